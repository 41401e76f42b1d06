//! Minimal presentations against the definition and against Koszul homology.

use bipers::{Complex, ComplexBuilder, Context, Field, Grade, Method, Options, Presentation};
use fastrand::Rng;

use crate::dense::{self, Span, Vector};
use crate::random::{self, Shape};
use crate::sweep::{compute, field, presentation};

fn minimal(complex: &Complex, degree: u32, field: Field) -> Presentation {
    bipers::presentation(complex, degree, field, &Context::new()).unwrap()
}

/// The Betti numbers at an integer grade: the homology of H(corner) → H(left) ⊕ H(down) → H(at).
fn koszul(complex: &Complex, degree: u32, field: Field, at: Grade) -> [usize; 3] {
    let [corner, left, down, at] =
        [(1.0, 1.0), (1.0, 0.0), (0.0, 1.0), (0.0, 0.0)].map(|(x, y)| {
            let at = Grade::new(at.x - x, at.y - y);
            (dense::cycles(complex, degree, field, at), dense::boundaries(complex, degree, at))
        });
    let rank = |parts: &[&[Vector]]| Span::of(field, parts.concat()).rank();
    let dimension =
        |(cycles, boundaries): &(Vec<Vector>, Vec<Vector>)| cycles.len() - rank(&[boundaries]);
    let placed = |vectors: &[Vector], signs: [i64; 2]| -> Vec<Vector> {
        let place =
            |vector: &Vector| signs.map(|s| vector.iter().map(|a| s * a).collect::<Vec<_>>());
        vectors.iter().map(|vector| place(vector).concat()).collect()
    };
    let dead = [placed(&left.1, [1, 0]), placed(&down.1, [0, 1])].concat();
    let first = rank(&[&placed(&corner.0, [1, -1]), &dead]) - rank(&[&dead]);
    let second = rank(&[&left.0, &down.0, &at.1]) - rank(&[&at.1]);
    let middle = dimension(&left) + dimension(&down) - first - second;
    [dimension(&at) - second, middle, dimension(&corner) - first]
}

fn check(complex: &Complex, degree: u32, field: Field, seed: u64) -> Presentation {
    let module = minimal(complex, degree, field);
    let options = Options::new().field(field).degrees([degree]);
    let expected = compute(complex, &options.clone().method(Method::Definition));
    assert_eq!(compute(module.complex(), &options), expected, "seed {seed}");

    let cells = (0..=degree + 1).flat_map(|degree| complex.cells(degree));
    let top = cells.flat_map(|cell| cell.grades()).fold(Grade::default(), |a, &b| a.join(b));
    for (x, y) in (0..=top.x as u32).flat_map(|x| (0..=top.y as u32).map(move |y| (x, y))) {
        let at = Grade::new(x.into(), y.into());
        let betti = [0, 1, 2].map(|i| module.betti(i).iter().filter(|&&one| one == at).count());
        assert_eq!(betti, koszul(complex, degree, field, at), "seed {seed} at {at}");
        assert_eq!(betti, koszul(module.complex(), 0, field, at), "seed {seed} at {at}");
    }
    module
}

#[test]
fn betti_numbers_are_koszul_homology_on_simplicial_complexes() {
    let mut syzygies = [0; 3];
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let shape = Shape::small(&mut rng);
        let complex = random::complex(&mut rng, shape);
        for degree in 0..3 {
            syzygies[degree as usize] += check(&complex, degree, field(seed), seed).betti(2).len();
        }
    }
    assert!(syzygies.iter().all(|&count| count > 10), "{syzygies:?}");
}

#[test]
fn betti_numbers_are_koszul_homology_on_presentations() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let (size, values, entries) = (rng.usize(1..20), rng.u32(1..8), rng.usize(1..5));
        let complex = presentation(&mut rng, size, values, entries);
        (0..2).for_each(|degree| drop(check(&complex, degree, field(seed), seed)));
    }
}

#[test]
fn a_large_presentation_has_the_diagram_of_its_complex() {
    for seed in 0..12 {
        let values = [5, 40, 10_000][seed as usize % 3];
        let shape = Shape {
            vertices: 22,
            dimension: 3,
            density: 0.8,
            values,
            grades: 1 + seed as usize % 2,
        };
        let (complex, field) = (random::complex(&mut Rng::with_seed(seed), shape), field(seed / 2));
        for degree in 0..3 {
            let module = minimal(&complex, degree, field);
            let options = Options::new().field(field).degrees([degree]);
            assert!(
                compute(module.complex(), &options) == compute(&complex, &options),
                "seed {seed}"
            );
            let again = minimal(module.complex(), 0, field);
            assert!((0..3).all(|index| again.betti(index) == module.betti(index)), "seed {seed}");
        }
    }
}

#[test]
fn the_zero_module_has_no_generators() {
    let empty = ComplexBuilder::new().build().unwrap();
    let point = presentation(&mut Rng::with_seed(0), 1, 1, 1);
    for (complex, degree) in [(&empty, 0), (&point, 5)] {
        let module = minimal(complex, degree, Field::GF2);
        assert!(module.complex().is_empty() && (0..4).all(|index| module.betti(index).is_empty()));
        assert!(compute(module.complex(), &Options::new()).intervals().is_empty());
    }
}

/// Substitutes of hundreds of terms, among rows that are sparse or dense, at a few grades.
#[test]
fn long_local_columns_are_all_cancelled() {
    for seed in 0..12 {
        let (rng, field) = (&mut Rng::with_seed(seed), field(seed));
        let mut builder = ComplexBuilder::new();
        let grade = |level: usize| Grade::new((level % 2) as f64, (level / 2) as f64);
        let rows: Vec<_> = (0..900).map(|_| rng.usize(..4)).collect();
        rows.iter().for_each(|&level| _ = builder.push(0, &[grade(level)], &[]).unwrap());
        let mut columns: Vec<(usize, Vec<(usize, i32)>)> = Vec::new();
        for _ in 0..[40, 400][seed as usize % 2] {
            let (level, is_long) = (rng.usize(1..4), rng.u32(..4) > 0);
            let faces = (0..rows.len()).filter(|&row| rows[row] & !level == 0);
            let faces =
                faces.map(|row| (row, rng.i32(-3..=3) * i32::from(is_long || row % 99 == 0)));
            let mut boundary: Vec<_> = faces.collect();
            if columns.len() > 1 && rng.u32(..4) == 0 {
                let earlier = columns.iter().filter(|it| it.0 & !level == 0 && rng.u32(..20) == 0);
                boundary = earlier.take(2).flat_map(|it| it.1.clone()).collect();
            }
            builder.push(1, &[grade(level)], &boundary).unwrap();
            columns.push((level, boundary));
        }
        let complex = builder.build().unwrap();
        for degree in 0..2 {
            let (module, options) = (minimal(&complex, degree, field), Options::new().field(field));
            let options = options.degrees([degree]);
            assert_eq!(compute(module.complex(), &options), compute(&complex, &options));
            let module = module.complex();
            for relation in module.cells(1) {
                let mut faces = relation.boundary().map(|(face, _)| module.cell(0, face).unwrap());
                assert!(faces.all(|face| face.grades() != relation.grades()), "seed {seed}");
            }
        }
    }
}
