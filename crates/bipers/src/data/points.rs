//! Point clouds.

use super::check::check_count;
use super::metric::PointMetric;
use crate::{Error, Result};

/// Points of any dimension, with a metric that is Euclidean unless another is set. They may repeat.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    dimension: usize,
    coordinates: Vec<f64>,
    metric: PointMetric,
    /// The points as unit vectors, if the metric is angular.
    directions: Vec<f64>,
}

impl Points {
    /// The points whose `coordinates` are listed point after point.
    ///
    /// # Errors
    /// If the dimension is zero or does not divide the number of coordinates, or if one of them is
    /// not finite.
    pub fn new(dimension: usize, coordinates: Vec<f64>) -> Result<Self> {
        if dimension == 0 {
            return Err(Error::input("points need at least one coordinate each"));
        }
        if !coordinates.len().is_multiple_of(dimension) {
            let count = coordinates.len();
            return Err(Error::input(format!(
                "{count} coordinates do not make whole points of dimension {dimension}"
            )));
        }
        check_count(coordinates.len() / dimension, "points")?;
        if let Some(place) = coordinates.iter().position(|value| !value.is_finite()) {
            return Err(Error::input(format!(
                "point {} (counted from 0) has the coordinate {}, which is not a finite number",
                place / dimension,
                coordinates[place],
            )));
        }
        Ok(Self { dimension, coordinates, metric: PointMetric::Euclidean, directions: Vec::new() })
    }

    /// The same points, with the metric by which Rips complexes, densities and clusters measure
    /// them. Filtrations that rest on a triangulation take only the Euclidean one.
    ///
    /// # Errors
    /// If the metric is the cosine and a point is the origin, or the correlation and all the
    /// coordinates of a point are equal.
    ///
    /// # Example
    /// ```
    /// use bipers::build::{Function, PointMetric, Points};
    ///
    /// let points = Points::new(2, vec![0.0, 0.0, 3.0, 4.0])?.with_metric(PointMetric::Manhattan)?;
    /// let nearest = Function::NearestNeighbour(1).evaluate(&points.into(), &bipers::Context::new());
    /// assert_eq!(nearest?, [7.0, 7.0]);
    /// # Ok::<(), bipers::Error>(())
    /// ```
    pub fn with_metric(self, metric: PointMetric) -> Result<Self> {
        let count = if metric.is_angular() { self.len() } else { 0 };
        let mut directions = Vec::with_capacity(count * self.dimension);
        for row in 0..count {
            directions.extend(metric.direction(self.point(row)).ok_or_else(|| {
                let alike = if metric == PointMetric::Cosine { "zero" } else { "equal" };
                Error::input(format!(
                    "point {row} (counted from 0) has no {metric} with any other, since its \
                     coordinates are all {alike}"
                ))
            })?);
        }
        Ok(Self { metric, directions, ..self })
    }

    /// How the distance between two of them is measured.
    pub fn metric(&self) -> PointMetric {
        self.metric
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The number of coordinates of each point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// All coordinates, point after point.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    #[inline]
    pub(crate) fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// What the metric measures a point by: its coordinates, or its direction.
    #[inline]
    pub(crate) fn position(&self, index: usize) -> &[f64] {
        let all = if self.metric.is_angular() { &self.directions } else { &self.coordinates };
        &all[index * self.dimension..][..self.dimension]
    }

    /// The points in these rows, with the same metric.
    pub(crate) fn select(&self, rows: &[u32]) -> Self {
        let pick = |all: &[f64]| {
            let each = rows.iter().filter_map(|&row| all.chunks(self.dimension).nth(row as usize));
            each.flatten().copied().collect()
        };
        Self { coordinates: pick(&self.coordinates), directions: pick(&self.directions), ..*self }
    }
}
