//! Matches the cubes of an image without listing them.
//!
//! A cube is a pixel, its first corner, and a *kind*: one bit for each axis that it spans. Axis by
//! axis, every cube that is still free takes its near face if that is free and of its grade, and
//! then its far face (after Harker, Mischaikow and Spendlove). This makes no cycle, even with ties:
//! a path that took a step of the earliest stage could undo it only between a cube and a face that
//! this very stage would have matched.

mod graph;

use std::sync::Arc;

use rayon::prelude::*;

use super::flow::{Fate, Graded, Matched};
use crate::Result;
use crate::algebra::{Arithmetic, widened};
use crate::complex::Cubes;
use crate::context::Phase;
use crate::values::{Join, Levels, Values};

/// The pixels that are compared at a time, within the cache.
const RUN: usize = 1 << 10;

/// Each byte is for the cubes at one pixel, and has a bit for each kind.
pub(super) struct CubeMatching {
    pub values: Arc<Values>,
    pixels: Vec<Levels>,
    /// The cubes that enter and are not matched.
    free: Vec<u8>,
    /// Those along which there is more than one pixel, the shortest stride first.
    axes: Vec<Axis>,
}

/// The faces that go with the cube that they span with an axis. Until its stage, those that have its grade.
struct Axis {
    stride: usize,
    near: Vec<u8>,
    /// These are one pixel on.
    far: Vec<u8>,
}

impl CubeMatching {
    pub fn new(cubes: &Cubes, phase: &Phase<'_>) -> Result<Self> {
        let Cubes { sides: [depth, height, width], ref pixels, .. } = *cubes;
        let (values, [pixels]) = Values::of([pixels]);
        let axes = [(width, 1), (height, width), (depth, width * height)];
        let (sides, strides): (Vec<_>, Vec<_>) = axes.into_iter().filter(|axis| axis.0 > 1).unzip();
        phase.progress(0, sides.len())?;
        let (mut free, mut axes) = compared(&pixels, values.top(), &strides);
        // A cube that would reach past the edge of the image does not exist.
        for ((side, stride), spanning) in sides.iter().zip(&strides).zip([0xaa, 0xcc, 0xf0]) {
            for slice in free.chunks_mut(side * stride) {
                slice[(side - 1) * stride..].iter_mut().for_each(|kinds| *kinds &= !spanning);
            }
        }
        for (axis, Axis { stride, near, far }) in axes.iter_mut().enumerate() {
            phase.progress(axis, sides.len())?;
            let (up, last) = (1 << axis, free.len() - *stride);
            for (near, free) in near.iter_mut().zip(&mut free) {
                *near &= *free & *free >> up;
                *free &= !(*near | *near << up);
            }
            far[last..].fill(0);
            let both = free.iter().zip(&free[*stride..]);
            far.iter_mut().zip(both).for_each(|(far, (own, next))| *far &= next & own >> up);
            free.iter_mut().zip(&*far).for_each(|(own, far)| *own &= !(far << up));
            free[*stride..].iter_mut().zip(&*far).for_each(|(next, far)| *next &= !far);
        }
        Ok(Self { values: values.into(), pixels, free, axes })
    }

    /// The grade of a cube that exists.
    #[inline]
    fn grade(&self, (pixel, kind): (usize, usize)) -> Levels {
        let step = |axis: usize| self.axes.get(axis).map_or(0, |it| it.stride * (kind >> axis & 1));
        let edge = |at: usize| self.pixels[at].join(self.pixels[at + step(0)]);
        let square = |at: usize| edge(at).join(edge(at + step(1)));
        if kind < 4 { square(pixel) } else { square(pixel).join(square(pixel + step(2))) }
    }
}

/// The cubes that are under the `top`, and the faces that have their grades. Past the edge of the image
/// this is nonsense.
fn compared(pixels: &[Levels], top: Levels, strides: &[usize]) -> (Vec<u8>, Vec<Axis>) {
    let mut planes = vec![vec![0_u8; pixels.len()]; 1 + 2 * strides.len()];
    let mut chunks = Vec::from_iter(planes.iter_mut().map(|plane| plane.chunks_mut(RUN)));
    let runs = (0..pixels.len().div_ceil(RUN))
        .map(|_| chunks.iter_mut().flat_map(|it| it.next()).collect());
    Vec::<Vec<&mut [u8]>>::from_iter(runs).into_par_iter().enumerate().for_each(
        |(run, mut planes)| {
            let [mut near, mut far] = [[top; RUN]; 2];
            widened(
                #[inline(always)]
                || {
                    for kind in 0..1 << strides.len() {
                        join_corners(pixels, strides, (run * RUN, kind), &mut near);
                        for (kinds, near) in planes[0].iter_mut().zip(&near) {
                            *kinds |= u8::from(near.is_under(top)) << kind;
                        }
                        for (axis, faces) in planes[1..].as_chunks_mut().0.iter_mut().enumerate() {
                            if let ([nears, fars], 0) = (faces, kind >> axis & 1) {
                                join_corners(
                                    pixels,
                                    strides,
                                    (run * RUN + strides[axis], kind),
                                    &mut far,
                                );
                                for ((nears, fars), (&near, &far)) in
                                    nears.iter_mut().zip(&mut **fars).zip(near.iter().zip(&far))
                                {
                                    *nears |= u8::from(far.is_below(near)) << kind;
                                    *fars |= u8::from(near.is_below(far)) << kind;
                                }
                            }
                        }
                    }
                },
            );
        },
    );
    let mut planes = planes.into_iter();
    let mut next = || planes.next().unwrap_or_default();
    (next(), strides.iter().map(|&stride| Axis { stride, near: next(), far: next() }).collect())
}

/// Leaves in `grades` those of the cubes of one kind, from some pixel on.
#[inline(always)]
fn join_corners(
    pixels: &[Levels],
    strides: &[usize],
    (first, kind): (usize, usize),
    grades: &mut [Levels],
) {
    grades.fill(Levels::default());
    for corner in (0..=kind).filter(|corner| corner & !kind == 0) {
        let offset: usize =
            strides.iter().enumerate().map(|(axis, it)| it * (corner >> axis & 1)).sum();
        for (grade, &pixel) in grades.iter_mut().zip(&pixels[pixels.len().min(first + offset)..]) {
            *grade = grade.join(pixel);
        }
    }
}

/// The cubes of one degree, numbered by pixel and then by kind, whether they exist or not.
struct Numbering {
    kinds: Vec<usize>,
    /// The place of each kind among those.
    places: [usize; 8],
}

impl Numbering {
    fn new(axes: usize, degree: usize) -> Self {
        let kinds =
            Vec::from_iter((0..1usize << axes).filter(|it| it.count_ones() == degree as u32));
        Self { places: std::array::from_fn(|kind| kinds.partition_point(|&it| it < kind)), kinds }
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
        (pixel * self.kinds.len() + self.places[kind]) as u32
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
        let strides = Vec::from_iter(matching.axes.iter().map(|it| it.stride));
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
        let (CubeMatching { free, axes, .. }, (pixel, kind)) = (self.matching, self.rows.cube(row));
        let (has, mut column) = (|kinds: u8| kinds >> kind & 1 == 1, usize::MAX);
        for (axis, Axis { stride, near, far }) in axes.iter().enumerate() {
            let (back, place) =
                (pixel.wrapping_sub(*stride), self.columns.places[kind | 1 << axis]);
            for (kinds, pixel) in [(near[pixel], pixel), (far.get(back).map_or(0, |&it| it), back)]
            {
                let own = pixel.wrapping_mul(self.columns.kinds.len()).wrapping_add(place);
                column = std::hint::select_unpredictable(has(kinds), own, column);
            }
        }
        match column {
            usize::MAX if has(free[pixel]) => Fate::Kept,
            usize::MAX => Fate::Dropped,
            _ => Fate::Solved(column as u32),
        }
    }

    #[inline]
    fn is_critical(&self, column: usize) -> bool {
        let (pixel, kind) = self.columns.cube(column);
        self.matching.free[pixel] >> kind & 1 == 1
    }
}
