//! Lower bounds on Euclidean distances, from products of matrices in single precision.
//!
//! As |a - b|² = |a|² + |b|² - 2 a·b, a bound costs one fused multiply-add an axis, which the
//! processor does sixteen or more at a time. The bounds differ from one processor to the next, so
//! they only ever rule pairs out. What is left is measured by the ruler.

use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use crate::data::metric::PointMetric;
use crate::data::points::Points;
use crate::data::ruler::greater;
use crate::data::space::{exponent, power_of_two};

/// The points of a *panel*, which has one [`Lanes`] for each axis, and a last for their squares.
pub(super) const LANES: usize = 32;

/// A number for each point of a panel.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes([f32; LANES]);

/// How positions are moved and scaled into single precision.
pub(super) struct Screen<'a> {
    points: &'a Points,
    centre: Vec<f64>,
    scale: f64,
    /// Whether positions are such small whole numbers that nothing is rounded. A bound is then the
    /// very square of the distance on every processor, so that ties need no second look.
    pub is_exact: bool,
    arch: Arch,
}

impl<'a> Screen<'a> {
    /// None if the metric does not grow with the Euclidean one, or the points are of an extreme size.
    pub fn new(points: &'a Points) -> Option<Self> {
        use PointMetric::{Correlation, Cosine, Euclidean};
        let is_suited = matches!(points.metric(), Euclidean | Cosine | Correlation);
        if !is_suited || !points.wrap().is_empty() || points.is_empty() {
            return None;
        }
        // Rounding grows with the distance from the centre, which a median keeps among the points.
        let (rows, width) = (0..points.len(), points.width());
        let median = |axis: usize| {
            let sample = rows.clone().step_by(rows.len().div_ceil(63));
            let mut values = Vec::from_iter(sample.map(|row| points.position(row)[axis]));
            let middle = values.len() / 2;
            *values.select_nth_unstable_by(middle, f64::total_cmp).1
        };
        let centre = Vec::from_iter((0..width).map(median));
        let positions = rows.map(|row| points.position(row));
        let offsets = positions.clone().map(|it| it.iter().zip(&centre).map(|(at, by)| at - by));
        let is_exact = positions.flatten().all(|it| it.fract() == 0.0)
            && offsets.clone().all(|own| own.map(|it| it * it).sum::<f64>() <= power_of_two(21));
        let size = exponent(offsets.flatten().map(f64::abs).fold(0.0, greater));
        let scale = match size {
            _ if is_exact => 1.0,
            -200..=200 => power_of_two(30 - size),
            _ => return None,
        };
        Some(Self { points, centre, scale, is_exact, arch: Arch::new() })
    }

    #[cfg(test)]
    pub fn on(self, arch: Arch) -> Self {
        Self { arch, ..self }
    }

    /// The length of a panel.
    pub fn stride(&self) -> usize {
        self.centre.len() + 1
    }

    /// The points in these rows, panel after panel.
    pub fn panels(&self, rows: &[u32]) -> Vec<Lanes> {
        let width = self.centre.len();
        // Twice what rounding can add to a bound, as a share of the two squares. The constant is for
        // products that underflow.
        let (share, least) = match self.is_exact {
            true => (0.0, 0.0),
            false => ((width + 16) as f64 * f64::from(f32::EPSILON), power_of_two(-90)),
        };
        let mut panels = vec![Lanes([0.0; LANES]); rows.len().div_ceil(LANES) * self.stride()];
        let each = panels.par_chunks_mut(self.stride()).zip(rows.par_chunks(LANES));
        each.with_min_len(16).for_each(|(panel, rows)| {
            panel[width] = Lanes([f32::INFINITY; LANES]);
            for (lane, &row) in rows.iter().enumerate() {
                let (position, mut square) = (self.points.position(row as usize), 0.0);
                for ((axis, at), by) in panel.iter_mut().zip(position).zip(&self.centre) {
                    let value = (at - by) * self.scale;
                    (axis.0[lane], square) = (value as f32, square + value * value);
                }
                panel[width].0[lane] = (square * (1.0 - share) - least) as f32;
            }
        });
        panels
    }

    /// The *bar* that the bound of every distance less than `radius` is below.
    #[inline]
    pub fn bar(&self, radius: f64) -> f32 {
        let is_euclidean = self.points.metric() == PointMetric::Euclidean;
        let square = match is_euclidean {
            true => (radius * self.scale).powi(2),
            false => 2.0 * radius * self.scale * self.scale,
        };
        if radius <= 0.0 {
            f32::NEG_INFINITY
        } else if self.is_exact {
            let whole = square.round();
            let distance = if is_euclidean { whole.sqrt() } else { whole / 2.0 };
            (whole + f64::from(distance < radius)) as f32
        } else {
            (square as f32).next_up()
        }
    }

    /// Shows `visit` the pairs of one of `ours` and one of `theirs` at `places`, whose bound is below
    /// the bar of ours: the two places, the bound, and that bar, which it may lower. They come in
    /// one order on every processor, and for each of ours by rising place.
    pub fn sift(
        &self,
        (ours, bars): (&[Lanes], &mut [[f32; LANES]]),
        (theirs, places): (&[Lanes], Range<usize>),
        mut visit: impl FnMut(usize, usize, f32, &mut f32),
    ) {
        let (stride, bounds) = (self.stride(), &mut [Lanes([0.0; LANES]); LANES]);
        for first in (places.start / LANES * LANES..places.end).step_by(LANES) {
            let theirs = &theirs[first / LANES * stride..][..stride];
            let lanes = places.start.max(first) - first..(places.end - first).min(LANES);
            let wanted = (u32::MAX >> (LANES - lanes.end)) & (u32::MAX << lanes.start);
            for (panel, (ours, bars)) in ours.chunks(stride).zip(&mut *bars).enumerate() {
                if bars.iter().all(|&bar| bar == f32::NEG_INFINITY) {
                    continue;
                }
                let tile = Tile { ours, theirs, lanes: lanes.clone(), bars, bounds };
                let passed = self.arch.dispatch(tile);
                let any = |all, lane: usize| all | u32::from(passed[lane] & wanted != 0) << lane;
                for own in ones((0..LANES).fold(0, any)) {
                    for other in ones(passed[own] & wanted) {
                        let (bound, bar) = (bounds[other].0[own], &mut bars[own]);
                        if bound < *bar {
                            visit(panel * LANES + own, first + other, bound, bar);
                        }
                    }
                }
            }
        }
    }
}

#[inline]
fn ones(bits: u32) -> impl Iterator<Item = usize> {
    crate::algebra::ones(0, bits.into())
}

/// The bounds between one panel and some `lanes` of another.
struct Tile<'a> {
    ours: &'a [Lanes],
    theirs: &'a [Lanes],
    lanes: Range<usize>,
    bars: &'a [f32; LANES],
    /// For each of theirs, the bounds to ours.
    bounds: &'a mut [Lanes; LANES],
}

impl WithSimd for Tile<'_> {
    /// For each of ours, a bit for each of theirs whose bound is below the bar.
    type Output = [u32; LANES];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        // The sums take half the registers.
        if S::REGISTER_COUNT >= 32 { self.fill::<S, 8>(simd) } else { self.fill::<S, 4>(simd) }
    }
}

impl Tile<'_> {
    /// Takes two vectors of ours and `N` of theirs at a time.
    #[inline(always)]
    fn fill<S: Simd, const N: usize>(self, simd: S) -> [u32; LANES] {
        let (mut passed, width) = ([0; LANES], self.ours.len() - 1);
        let vectors =
            |lanes: &[f32; LANES], at: usize| S::as_simd_f32s(lanes).0.as_chunks::<2>().0[at];
        for group in self.lanes.start / N..self.lanes.end.div_ceil(N).min(LANES / N) {
            for at in 0..LANES / S::F32_LANES / 2 {
                let mut sums = [[simd.splat_f32s(0.0); 2]; N];
                for (ours, theirs) in self.ours[..width].iter().zip(&self.theirs[..width]) {
                    let (ours, theirs) =
                        (vectors(&ours.0, at), &theirs.0.as_chunks::<N>().0[group]);
                    for other in 0..N {
                        let theirs = simd.splat_f32s(theirs[other]);
                        sums[other][0] = simd.mul_add_e_f32s(ours[0], theirs, sums[other][0]);
                        sums[other][1] = simd.mul_add_e_f32s(ours[1], theirs, sums[other][1]);
                    }
                }
                let (squares, bars) = (vectors(&self.ours[width].0, at), vectors(self.bars, at));
                let passed = &mut S::as_mut_simd_u32s(&mut passed).0[2 * at..];
                for (other, sums) in (group * N..).zip(sums) {
                    let square = simd.splat_f32s(self.theirs[width].0[other]);
                    let bounds = &mut S::as_mut_simd_f32s(&mut self.bounds[other].0).0[2 * at..];
                    for half in 0..2 {
                        let both = simd.add_f32s(squares[half], square);
                        bounds[half] = simd.mul_add_e_f32s(simd.splat_f32s(-2.0), sums[half], both);
                        let is_below = simd.less_than_f32s(bounds[half], bars[half]);
                        let marked = simd.or_u32s(passed[half], simd.splat_u32s(1 << other));
                        passed[half] = simd.select_u32s(is_below, marked, passed[half]);
                    }
                }
            }
        }
        passed
    }
}
