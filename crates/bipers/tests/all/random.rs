//! Seeded random bifiltrations.

use std::collections::BTreeMap;

use bipers::{Complex, ComplexBuilder, Grade};
use fastrand::Rng;

/// The kind of simplicial complex to draw.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub vertices: usize,
    pub dimension: usize,
    /// The chance that a simplex whose faces are all there is added.
    pub density: f64,
    /// Coordinates are integers of about this size; a small one makes ties.
    pub values: u32,
    /// The most grades drawn for one simplex.
    pub grades: usize,
}

impl Shape {
    /// A shape that is small enough for the definition.
    pub fn small(rng: &mut Rng) -> Self {
        Self {
            vertices: rng.usize(1..=7),
            dimension: rng.usize(1..=4),
            density: [0.7, 0.9, 1.0][rng.usize(..3)],
            values: [1, 2, 3, 5, 8][rng.usize(..5)],
            grades: rng.usize(1..=3),
        }
    }
}

/// A simplicial complex with signed boundaries, valid over every field.
pub fn complex(rng: &mut Rng, shape: Shape) -> Complex {
    let mut builder = ComplexBuilder::new();
    let mut below = BTreeMap::from([(Vec::new(), (0, vec![Grade::new(0.0, 0.0)]))]);
    for degree in 0..=shape.dimension {
        let mut cells = BTreeMap::new();
        for base in below.keys() {
            for vertex in base.last().map_or(0, |last| last + 1)..shape.vertices {
                let simplex = [base.as_slice(), &[vertex]].concat();
                let face = |i: usize| below.get(&[&simplex[..i], &simplex[i + 1..]].concat());
                let Some(faces) = (0..=degree).map(face).collect::<Option<Vec<_>>>() else {
                    continue;
                };
                if degree > 0 && rng.f64() >= shape.density {
                    continue;
                }
                let grades: Vec<Grade> = (0..rng.usize(1..=shape.grades))
                    .map(|_| {
                        let pick = |grades: &[Grade]| grades[rng.usize(..grades.len())];
                        let entries = faces.iter().map(|face| face.1.as_slice()).map(pick);
                        let least = entries.reduce(Grade::join).unwrap();
                        let mut delay = || match degree == 0 || rng.bool() {
                            true => f64::from(rng.u32(..shape.values)),
                            false => 0.0,
                        };
                        let damping = if degree == 0 { 1.0 } else { 2.0 };
                        let (dx, dy) = ((delay() / damping).ceil(), (delay() / damping).ceil());
                        Grade::new(least.x + dx, least.y + dy)
                    })
                    .collect();
                let signed = faces.iter().zip([1, -1].into_iter().cycle());
                let boundary: Vec<_> =
                    signed.filter(|_| degree > 0).map(|(face, sign)| (face.0, sign)).collect();
                let index = builder.push(degree as u32, &grades, &boundary).unwrap();
                cells.insert(simplex, (index, grades));
            }
        }
        below = cells;
    }
    builder.build().unwrap()
}

/// Relations above all the generators, so that birth curves are long and meet often.
pub fn dense_presentation(rng: &mut Rng) -> Complex {
    let mut builder = ComplexBuilder::new();
    let generators = rng.usize(3..9);
    for _ in 0..generators {
        builder.push(0, &[Grade::new(rng.f64(), rng.f64())], &[]).unwrap();
    }
    for _ in 0..rng.usize(3..11) {
        let boundary: Vec<_> = (0..generators).map(|face| (face, rng.i32(-2..=2))).collect();
        builder.push(1, &[Grade::new(1.0 + rng.f64(), 1.0 + rng.f64())], &boundary).unwrap();
    }
    builder.build().unwrap()
}
