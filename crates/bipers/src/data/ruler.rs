//! How far a position is from another, and from a box.

use std::array::from_fn;

use super::metric::PointMetric::{self, *};

/// A metric, with the periods at which positions wrap round.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Ruler {
    pub metric: PointMetric,
    /// Empty, or one for each axis, which is infinite if that does not wrap. On an axis that does,
    /// positions lie from 0 up to the period.
    pub periods: Vec<f64>,
}

impl Ruler {
    #[inline(always)]
    pub fn between(&self, a: &[f64], b: &[f64]) -> f64 {
        let differences = a.iter().zip(b).map(|(a, b)| a - b);
        match (a, b) {
            _ if !self.periods.is_empty() => self.wrapped(differences.map(|it| [it.abs(); 2])),
            _ if self.metric == Jaccard => {
                jaccard(differences.map(f64::abs), a.iter().zip(b).map(|(a, b)| a * b))
            }
            ([a, b], [c, d]) => self.length([a - c, b - d].iter().copied()),
            _ => self.length(differences),
        }
    }

    /// But for rounding, at most the distance from `point` to any position within `sides`.
    #[inline(always)]
    pub fn gap(&self, sides: &[[f64; 2]], point: &[f64]) -> f64 {
        let axes = sides.iter().zip(point);
        let common = axes.clone().map(|([_, high], at)| high * at);
        self.bound(axes.map(|(side, &at)| [nearest(side, at), farthest(side, at)]), common)
    }

    /// The same, from any position within `others`.
    #[inline(always)]
    pub fn gap_between(&self, sides: &[[f64; 2]], others: &[[f64; 2]]) -> f64 {
        let axes = sides.iter().zip(others);
        let common = axes.clone().map(|(side, other)| side[1] * other[1]);
        let ways = axes.map(|([low, high], [start, end])| {
            [greater(greater(low - end, start - high), 0.0), greater(end - low, high - start)]
        });
        self.bound(ways, common)
    }

    /// But for rounding, at least the distance from `point` to any position within `sides`.
    #[inline(always)]
    pub fn span(&self, sides: &[[f64; 2]], point: &[f64]) -> f64 {
        let axes = sides.iter().zip(point);
        let common = axes.clone().map(|([low, _], at)| low * at);
        self.bound(axes.map(|(side, &at)| [farthest(side, at), nearest(side, at)]), common)
    }

    /// A bound on a distance, from the `ways` of [`wrapped`](Self::wrapped), and for Jaccard's
    /// metric the opposite bounds on what two positions have in `common`.
    #[inline(always)]
    fn bound(
        &self,
        ways: impl Iterator<Item = [f64; 2]> + Clone,
        common: impl Iterator<Item = f64>,
    ) -> f64 {
        match self.metric {
            _ if !self.periods.is_empty() => self.wrapped(ways),
            Jaccard => jaccard(ways.map(|way| way[0]), common),
            _ => self.length(ways.map(|way| way[0])),
        }
    }

    /// The length of the shorter ways. Each axis gives the direct one, and what the one round the
    /// back lacks of a period.
    fn wrapped(&self, ways: impl Iterator<Item = [f64; 2]> + Clone) -> f64 {
        let ways = ways.zip(&self.periods);
        self.length(ways.map(|([direct, rest], period)| lesser(period - rest, direct)))
    }

    /// The distance between two positions that differ by `vector`. It grows with each entry's size.
    #[inline(always)]
    pub fn length(&self, vector: impl Iterator<Item = f64> + Clone) -> f64 {
        match self.metric {
            Euclidean => norm(vector),
            Manhattan | Jaccard => vector.map(f64::abs).sum(),
            Chebyshev => vector.map(f64::abs).fold(0.0, greater),
            // Between unit vectors this is one minus the cosine, without its cancellation.
            Cosine | Correlation => vector.map(|it| it * it).sum::<f64>() / 2.0,
            Haversine => arc(norm(vector)),
        }
    }

    /// The distances from `N` positions, given axis after axis, to one more. They have the bits of
    /// [`between`](Self::between), but are summed side by side, which is several times as fast.
    #[inline(always)]
    pub fn abreast<const N: usize>(&self, axes: &[[f64; N]], other: &[f64]) -> [f64; N] {
        let (square, size) = (|total, it: f64| total + it * it, |total, it: f64| total + it.abs());
        match self.metric {
            Euclidean | Haversine => {
                let mut lengths = self.fold(axes, other, square);
                let mut is_tame = true;
                for length in &mut lengths {
                    is_tame &= (SQUARES.start <= *length) & (*length < SQUARES.end);
                    *length = length.sqrt();
                }
                if !is_tame {
                    lengths = self.norms(axes, other);
                }
                if self.metric == Haversine { lengths.map(arc) } else { lengths }
            }
            Manhattan => self.fold(axes, other, size),
            Chebyshev => self.fold(axes, other, |total, it| greater(total, it.abs())),
            Cosine | Correlation => self.fold(axes, other, square).map(|square| square / 2.0),
            Jaccard => {
                let (differing, mut common) = (self.fold(axes, other, size), [0.0; N]);
                for (values, _) in axes.iter().zip(other).filter(|it| *it.1 != 0.0) {
                    common = from_fn(|lane| common[lane] + values[lane]);
                }
                from_fn(|lane| jaccard([differing[lane]], [common[lane]]))
            }
        }
    }

    /// The Euclidean distances of [`abreast`](Self::abreast), one by one.
    #[inline(never)]
    fn norms<const N: usize>(&self, axes: &[[f64; N]], other: &[f64]) -> [f64; N] {
        let period = |axis| *self.periods.get(axis).unwrap_or(&f64::INFINITY);
        let axes = axes.iter().zip(other).enumerate();
        from_fn(|lane| {
            norm(axes.clone().map(|(axis, (values, at))| shorter(values[lane] - at, period(axis))))
        })
    }

    /// The distances from one position to four, as [`between`](Self::between) gives them. One sum would
    /// wait for each of its additions.
    #[inline]
    pub fn to_four(&self, from: &[f64], to: [&[f64]; 4]) -> [f64; 4] {
        let mut squares = [0.0; 4];
        if self.metric == Euclidean && self.periods.is_empty() {
            for ((((at, a), b), c), d) in from.iter().zip(to[0]).zip(to[1]).zip(to[2]).zip(to[3]) {
                let steps = [at - a, at - b, at - c, at - d];
                squares = from_fn(|lane| squares[lane] + steps[lane] * steps[lane]);
            }
        }
        from_fn(|lane| match squares[lane] {
            square if SQUARES.contains(&square) => square.sqrt(),
            _ => self.between(from, to[lane]),
        })
    }

    /// For each lane, what `add` makes of its differences from `other`.
    #[inline(always)]
    fn fold<const N: usize>(
        &self,
        axes: &[[f64; N]],
        other: &[f64],
        add: impl Fn(f64, f64) -> f64,
    ) -> [f64; N] {
        let mut totals = [0.0; N];
        if self.periods.is_empty() {
            for (values, at) in axes.iter().zip(other) {
                for lane in 0..N {
                    totals[lane] = add(totals[lane], values[lane] - at);
                }
            }
        }
        for ((values, at), &period) in axes.iter().zip(other).zip(&self.periods) {
            for lane in 0..N {
                totals[lane] = add(totals[lane], shorter(values[lane] - at, period));
            }
        }
        totals
    }
}

#[inline(always)]
fn nearest([low, high]: &[f64; 2], at: f64) -> f64 {
    greater(greater(low - at, at - high), 0.0)
}

#[inline(always)]
fn farthest([low, high]: &[f64; 2], at: f64) -> f64 {
    greater(at - low, high - at)
}

/// The shorter way round a circle between two positions on it that have this `difference`.
#[inline(always)]
fn shorter(difference: f64, period: f64) -> f64 {
    lesser(period - difference.abs(), difference.abs())
}

/// The angle under a chord of the unit sphere.
pub(super) fn arc(chord: f64) -> f64 {
    2.0 * (chord / 2.0).min(1.0).asin()
}

/// From the axes on which two positions of zeros and ones differ, and those on which both are one.
#[inline]
fn jaccard(differing: impl IntoIterator<Item = f64>, common: impl IntoIterator<Item = f64>) -> f64 {
    let differing: f64 = differing.into_iter().sum();
    if differing == 0.0 { 0.0 } else { differing / (differing + common.into_iter().sum::<f64>()) }
}

/// As `f64::max`, but one instruction, since there is no NaN to mind.
#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// As `f64::min`, but one instruction. Only `a` may be NaN.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The sums of squares that have lost nothing to the range of a float.
pub(super) const SQUARES: std::ops::Range<f64> = 1e-290..f64::INFINITY;

/// The Euclidean length, even where its square is out of range.
#[inline(always)]
pub(super) fn norm(vector: impl Iterator<Item = f64> + Clone) -> f64 {
    let square: f64 = vector.clone().map(|entry| entry * entry).sum();
    if SQUARES.contains(&square) {
        square.sqrt()
    } else {
        vector.filter(|&entry| entry != 0.0).fold(0.0, f64::hypot)
    }
}
