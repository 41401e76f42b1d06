//! The metrics on points, and the position that each measures a point by.

use std::f64::consts::TAU;
use std::str::FromStr;

use super::ruler::norm;
use crate::names::choose;
use crate::{Error, Result};

table! {
    /// A distance between points. Each is as in SciPy's `pdist`, or else as in scikit-learn.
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
        /// The great-circle angle in radians, between places given by latitude and then longitude.
        Haversine "haversine",
        /// Of the coordinates that are not zero in either point, the share that are zero in the other.
        Jaccard "jaccard",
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
    /// Whether it is a length of the difference of the coordinates.
    pub(crate) fn is_norm(self) -> bool {
        matches!(self, Self::Euclidean | Self::Manhattan | Self::Chebyshev)
    }

    /// The unit vector that the cosine or the correlation measures a point by, if there is one.
    pub(super) fn direction(self, point: &[f64]) -> Option<impl Iterator<Item = f64>> {
        let greatest = point.iter().map(|value| value.abs()).fold(0.0, f64::max);
        let scaled = point.iter().map(move |value| value / greatest);
        let centred = self == Self::Correlation;
        let mean = if centred { scaled.clone().sum::<f64>() / point.len() as f64 } else { 0.0 };
        let length = norm(scaled.clone().map(|value| value - mean));
        (greatest > 0.0 && length > 0.0).then(|| scaled.map(move |value| (value - mean) / length))
    }
}

/// The unit vector at a latitude and a longitude, of which `turn` make a whole circle.
pub(super) fn on_sphere(latitude: f64, longitude: f64, turn: f64) -> [f64; 3] {
    let [(height, radius), (sin, cos)] =
        [latitude, reduced(longitude, turn)].map(|angle| (angle * (TAU / turn)).sin_cos());
    [radius * cos, radius * sin, height]
}

/// The number from 0 up to `period` that differs from `value` by whole periods.
pub(super) fn reduced(value: f64, period: f64) -> f64 {
    let rest = value.rem_euclid(period);
    if rest < period { rest } else { 0.0 }
}
