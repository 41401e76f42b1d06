//! Matches the cubes of an image without listing them.
//!
//! A cube is a pixel, its first corner, and a *kind*: one bit for each axis that it spans. Axis by
//! axis, every cube that is still free takes its near face if that is free and of its grade, and
//! then its far face (after Harker, Mischaikow and Spendlove). This makes no cycle, even with ties:
//! a path that took a step of the earliest stage could undo it only between a cube and a face that
//! this very stage would have matched.

mod graph;

use std::array::from_fn;
use std::sync::Arc;

use rayon::prelude::*;

use super::flow::{Fate, Graded, Matched};
use crate::Result;
use crate::algebra::{Arithmetic, tabulate};
use crate::complex::Cubes;
use crate::context::Phase;
use crate::values::{Join, Levels, Values};

/// The cubes at one pixel, as one bit for each kind.
#[derive(Clone, Copy, Default)]
struct Star {
    /// Those that enter and are not matched.
    free: u8,
    /// By axis, the kinds of the faces that go with the cube that they span with it: the near ones,
    /// and the far ones, which are one pixel on. Until that stage, those that have its grade.
    near: [u8; 3],
    far: [u8; 3],
}

pub(super) struct CubeMatching {
    pub values: Arc<Values>,
    pixels: Vec<Levels>,
    /// The axes along which there is more than one pixel, the shortest stride first.
    strides: Vec<usize>,
    stars: Vec<Star>,
}

impl Star {
    /// Compares the cubes at the first of some corners with their faces. Past the edge of the image,
    /// a corner is at the top.
    #[inline(always)]
    fn new<const KINDS: usize>(corners: [Levels; KINDS], top: Levels) -> Self {
        let mut star = Self::default();
        // Spelt out, so that every choice of corners is made when this is compiled.
        macro_rules! compare {
            ($($kind:literal)*) => { $(star.compare::<KINDS, $kind>(&corners, top);)* };
        }
        compare!(0 1 2 3 4 5 6 7);
        star
    }

    #[inline(always)]
    fn compare<const KINDS: usize, const KIND: usize>(
        &mut self,
        corners: &[Levels; KINDS],
        top: Levels,
    ) {
        if KIND >= KINDS {
            return;
        }
        let grade = |first: usize| {
            let mut grade = corners[first];
            for corner in 1..KINDS {
                if corner & !KIND == 0 {
                    grade = grade.join(corners[first | corner]);
                }
            }
            grade
        };
        let near = grade(0);
        self.free |= u8::from(near.is_under(top)) << KIND;
        for axis in 0..KINDS.ilog2() as usize {
            if KIND >> axis & 1 == 0 {
                let far = grade(1 << axis);
                self.near[axis] |= u8::from(far.is_below(near)) << KIND;
                self.far[axis] |= u8::from(near.is_below(far)) << KIND;
            }
        }
    }
}

impl CubeMatching {
    pub fn new(cubes: &Cubes, phase: &Phase<'_>) -> Result<Self> {
        let Cubes { sides: [depth, height, width], ref pixels, .. } = *cubes;
        let (values, [pixels]) = Values::of([pixels]);
        let top = values.top();
        let axes = [(width, 1), (height, width), (depth, width * height)];
        let (sides, strides): (Vec<_>, Vec<_>) = axes.into_iter().filter(|axis| axis.0 > 1).unzip();
        let mut stars = match sides.len() {
            0 => stars::<1>(&pixels, top, &sides, &strides),
            1 => stars::<2>(&pixels, top, &sides, &strides),
            2 => stars::<4>(&pixels, top, &sides, &strides),
            _ => stars::<8>(&pixels, top, &sides, &strides),
        };
        for (axis, (&side, &stride)) in sides.iter().zip(&strides).enumerate() {
            phase.progress(axis, sides.len())?;
            let up = 1 << axis;
            // Only the last axis joins pixels of different slices.
            let slices = stars.par_chunks_mut(side * stride);
            slices.with_min_len(4096usize.div_ceil(side * stride)).for_each(|stars| {
                for star in stars.iter_mut() {
                    star.near[axis] &= star.free & star.free >> up;
                    star.free &= !(star.near[axis] | star.near[axis] << up);
                }
                for at in 0..stars.len() {
                    let next = stars.get(at + stride).map_or(0, |next| next.free);
                    let far = stars[at].far[axis] & next & stars[at].free >> up;
                    (stars[at].far[axis], stars[at].free) = (far, stars[at].free & !(far << up));
                    if let Some(next) = stars.get_mut(at + stride) {
                        next.free &= !far;
                    }
                }
            });
        }
        Ok(Self { values: values.into(), pixels, strides, stars })
    }

    /// The grade of a cube that exists.
    #[inline]
    fn grade(&self, (pixel, kind): (usize, usize)) -> Levels {
        let step =
            |axis: usize| self.strides.get(axis).map_or(0, |stride| stride * (kind >> axis & 1));
        let edge = |at: usize| self.pixels[at].join(self.pixels[at + step(0)]);
        let square = |at: usize| edge(at).join(edge(at + step(1)));
        if kind < 4 { square(pixel) } else { square(pixel).join(square(pixel + step(2))) }
    }
}

fn stars<const KINDS: usize>(
    pixels: &[Levels],
    top: Levels,
    sides: &[usize],
    strides: &[usize],
) -> Vec<Star> {
    let spanned = |kind: usize| (0..sides.len()).filter(move |axis| kind >> axis & 1 == 1);
    let offsets: [usize; KINDS] = from_fn(|kind| spanned(kind).map(|axis| strides[axis]).sum());
    // Divisions of 32 bits are the quicker, and there are no more pixels than that.
    let [width, height, depth] = from_fn(|axis| sides.get(axis).map_or(1, |&side| side as u32));
    let star = |pixel: usize| {
        let (column, row) = (pixel as u32 % width, pixel as u32 / width);
        let at_edge = usize::from(column + 1 == width)
            | usize::from(row % height + 1 == height) << 1
            | usize::from(row / height + 1 == depth) << 2;
        Star::new::<KINDS>(
            from_fn(|kind| match kind & at_edge {
                0 => pixels[pixel + offsets[kind]],
                _ => top,
            }),
            top,
        )
    };
    tabulate(pixels.len(), &star)
}

/// The cubes of one degree, numbered by pixel and then by kind, whether they exist or not.
struct Numbering {
    kinds: Vec<usize>,
}

impl Numbering {
    fn new(axes: usize, degree: usize) -> Self {
        Self {
            kinds: (0..1usize << axes).filter(|kind| kind.count_ones() == degree as u32).collect(),
        }
    }

    /// The pixel of a cube, and the place of its kind.
    #[inline]
    fn split(&self, cube: usize) -> (usize, usize) {
        match self.kinds.len() {
            3 => (cube / 3, cube % 3),
            2 => (cube / 2, cube % 2),
            _ => (cube, 0),
        }
    }

    #[inline]
    fn cube(&self, cube: usize) -> (usize, usize) {
        let (pixel, place) = self.split(cube);
        (pixel, self.kinds[place])
    }

    fn number(&self, pixel: usize, kind: usize) -> u32 {
        (pixel * self.kinds.len() + self.kinds.partition_point(|&other| other < kind)) as u32
    }
}

/// The boundary from the cubes of one degree to those of the degree below.
pub(super) struct CubeBoundary<'a, F> {
    field: F,
    matching: &'a CubeMatching,
    rows: Numbering,
    columns: Numbering,
    /// For each kind of column, its entries if it is at the first pixel.
    faces: Vec<Vec<(u32, u32)>>,
}

impl<'a, F: Arithmetic> CubeBoundary<'a, F> {
    pub fn new(field: F, matching: &'a CubeMatching, degree: usize) -> Self {
        let strides = &matching.strides;
        let [rows, columns] = [degree, degree + 1].map(|it| Numbering::new(strides.len(), it));
        let faces = |&kind: &usize| {
            let spanned = (0..strides.len()).filter(|axis| kind >> axis & 1 == 1);
            let pairs = spanned.zip([1, -1, 1]).flat_map(|(axis, sign)| {
                let face =
                    |pixel, sign| (rows.number(pixel, kind ^ 1 << axis), field.residue(sign));
                [face(strides[axis], sign), face(0, -sign)]
            });
            pairs.collect()
        };
        let faces = columns.kinds.iter().map(faces).collect();
        Self { field, matching, rows, columns, faces }
    }
}

impl<F: Arithmetic> Graded<F> for CubeBoundary<'_, F> {
    type Grade = Levels;

    fn field(&self) -> F {
        self.field
    }

    fn shape(&self) -> (usize, usize) {
        let pixels = self.matching.pixels.len();
        (pixels * self.rows.kinds.len(), pixels * self.columns.kinds.len())
    }

    fn row_grade(&self, row: usize) -> Levels {
        self.matching.grade(self.rows.cube(row))
    }

    fn column_grade(&self, column: usize) -> Levels {
        self.matching.grade(self.columns.cube(column))
    }

    #[inline]
    fn entries(&self, column: usize, mut visit: impl FnMut(u32, u32)) {
        let (pixel, place) = self.columns.split(column);
        let first = (pixel * self.rows.kinds.len()) as u32;
        self.faces[place].iter().for_each(|&(face, residue)| visit(first + face, residue));
    }
}

impl<F: Arithmetic> Matched for CubeBoundary<'_, F> {
    #[inline]
    fn fate(&self, row: usize) -> Fate {
        let (CubeMatching { stars, strides, .. }, (pixel, kind)) =
            (self.matching, self.rows.cube(row));
        let has = |kinds: u8| kinds >> kind & 1 == 1;
        if has(stars[pixel].free) {
            return Fate::Kept;
        }
        for (axis, &stride) in strides.iter().enumerate() {
            let solved = |pixel| Fate::Solved(self.columns.number(pixel, kind | 1 << axis));
            if has(stars[pixel].near[axis]) {
                return solved(pixel);
            }
            if pixel >= stride && has(stars[pixel - stride].far[axis]) {
                return solved(pixel - stride);
            }
        }
        Fate::Dropped
    }

    #[inline]
    fn is_critical(&self, column: usize) -> bool {
        let (pixel, kind) = self.columns.cube(column);
        self.matching.stars[pixel].free >> kind & 1 == 1
    }
}
