//! How far apart two points are.

use std::str::FromStr;

use crate::names::choose;
use crate::{Error, Result};

table! {
    /// A distance between points. Each is as in SciPy's `pdist`.
    #[derive(Default)]
    PointMetric {
        /// The length of the straight line.
        @default Euclidean "euclidean",
        /// The sum of the differences of the coordinates.
        Manhattan "manhattan",
        /// The greatest difference of a coordinate.
        Chebyshev "chebyshev",
        /// One minus the cosine of the angle at the origin.
        Cosine "cosine",
        /// One minus the correlation of the coordinates.
        Correlation "correlation",
    }
}

impl FromStr for PointMetric {
    type Err = Error;

    /// Reads scikit-learn's other names too: `l2`, `l1`, `cityblock` and `infinity`.
    fn from_str(name: &str) -> Result<Self> {
        match name.to_lowercase().as_str() {
            "l2" => Ok(Self::Euclidean),
            "l1" | "cityblock" => Ok(Self::Manhattan),
            "infinity" => Ok(Self::Chebyshev),
            spelling => choose(Self::ALL, spelling, format_args!("metric `{name}` on points")),
        }
    }
}

impl PointMetric {
    /// Whether it is measured between unit vectors, as half the square of their distance. That is
    /// one minus the cosine, without its cancellation, and it breaks the triangle inequality.
    pub(crate) fn is_angular(self) -> bool {
        matches!(self, Self::Cosine | Self::Correlation)
    }

    /// The unit vector that an angular metric measures a point by, if there is one.
    pub(super) fn direction(self, point: &[f64]) -> Option<impl Iterator<Item = f64>> {
        let greatest = Self::Chebyshev.length(point.iter().copied());
        let scaled = point.iter().map(move |value| value / greatest);
        let centred = self == Self::Correlation;
        let mean = if centred { scaled.clone().sum::<f64>() / point.len() as f64 } else { 0.0 };
        let length = norm(scaled.clone().map(|value| value - mean));
        (greatest > 0.0 && length > 0.0).then(|| scaled.map(move |value| (value - mean) / length))
    }

    /// The distance between two positions that differ by `vector`. It grows with each entry's size.
    #[inline(always)]
    pub(super) fn length(self, vector: impl Iterator<Item = f64> + Clone) -> f64 {
        match self {
            Self::Euclidean => norm(vector),
            Self::Manhattan => vector.map(f64::abs).sum(),
            Self::Chebyshev => vector.map(f64::abs).fold(0.0, greater),
            Self::Cosine | Self::Correlation => vector.map(|it| it * it).sum::<f64>() / 2.0,
        }
    }

    #[inline(always)]
    pub(super) fn between(self, a: &[f64], b: &[f64]) -> f64 {
        match (a, b) {
            ([a, b], [c, d]) => self.length([a - c, b - d].iter().copied()),
            _ => self.length(a.iter().zip(b).map(|(a, b)| a - b)),
        }
    }

    /// The distances from `N` positions, given axis after axis, to one more. They have the bits of
    /// [`between`](Self::between), but are summed side by side, which is several times as fast.
    #[inline]
    pub(super) fn abreast<const N: usize>(self, axes: &[[f64; N]], other: &[f64]) -> [f64; N] {
        #[inline(always)]
        fn fold<const N: usize>(
            axes: &[[f64; N]],
            other: &[f64],
            add: impl Fn(f64, f64) -> f64,
        ) -> [f64; N] {
            let mut totals = [0.0; N];
            for (values, at) in axes.iter().zip(other) {
                for lane in 0..N {
                    totals[lane] = add(totals[lane], values[lane] - at);
                }
            }
            totals
        }
        let squares = || fold(axes, other, |total, it| total + it * it);
        match self {
            Self::Euclidean => match squares() {
                squares if squares.iter().all(|it| SQUARES.contains(it)) => squares.map(f64::sqrt),
                _ => std::array::from_fn(|lane| {
                    norm(axes.iter().zip(other).map(|(values, at)| values[lane] - at))
                }),
            },
            Self::Manhattan => fold(axes, other, |total, it| total + it.abs()),
            Self::Chebyshev => fold(axes, other, |total, it| greater(total, it.abs())),
            Self::Cosine | Self::Correlation => squares().map(|square| square / 2.0),
        }
    }
}

/// As `f64::max`, but one instruction, since there is no NaN to mind.
#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The sums of squares that have lost nothing to the range of a float.
pub(super) const SQUARES: std::ops::Range<f64> = 1e-290..f64::INFINITY;

/// The Euclidean length, even where its square is out of range.
#[inline(always)]
fn norm(vector: impl Iterator<Item = f64> + Clone) -> f64 {
    let square: f64 = vector.clone().map(|entry| entry * entry).sum();
    if SQUARES.contains(&square) {
        square.sqrt()
    } else {
        vector.filter(|&entry| entry != 0.0).fold(0.0, f64::hypot)
    }
}
