//! Point clouds.

use std::f64::consts::TAU;

use super::check::check_count;
use super::metric::{PointMetric, on_sphere, reduced};
use super::ruler::Ruler;
use crate::io::text::counted;
use crate::{Error, Result, Setting};

/// Points of any dimension, with a metric that is Euclidean unless another is set. They may repeat.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    dimension: usize,
    coordinates: Vec<f64>,
    wrap: Vec<f64>,
    /// Whether latitudes and longitudes are in degrees, and not in radians.
    in_degrees: bool,
    pub(super) ruler: Ruler,
    /// What the ruler measures the points by, unless that is their coordinates.
    positions: Vec<f64>,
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
        let (wrap, positions, ruler) = Default::default();
        Ok(Self { dimension, coordinates, wrap, in_degrees: false, ruler, positions })
    }

    /// The same points, with the metric by which Rips complexes, densities and clusters measure
    /// them. Filtrations that rest on a triangulation take only the Euclidean one.
    ///
    /// # Errors
    /// If the metric is the cosine and a point is the origin, or the correlation and all the
    /// coordinates of a point are equal. If it is the haversine, and the points are not a latitude
    /// and a longitude in radians. If the points [wrap](Self::with_wrap), and the metric cannot.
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
    pub fn with_metric(mut self, metric: PointMetric) -> Result<Self> {
        self.ruler.metric = metric;
        self.placed()
    }

    /// The same points, whose coordinates wrap round as angles do: two values that differ by a period
    /// are the same. Give one period for all coordinates, or one for each, with 0 where there is
    /// none. Filtrations that rest on a triangulation refuse such points.
    ///
    /// # Errors
    /// If a period is negative or not finite, if they are too few or too many, or if the metric is
    /// not the Euclidean, Manhattan or Chebyshev one.
    ///
    /// # Example
    /// ```
    /// use bipers::build::{Function, Points};
    ///
    /// let hours = Points::new(1, vec![23.0, 1.0, 9.0])?.with_wrap(&[24.0])?;
    /// let nearest = Function::NearestNeighbour(1).evaluate(&hours.into(), &bipers::Context::new());
    /// assert_eq!(nearest?, [2.0, 2.0, 8.0]);
    /// # Ok::<(), bipers::Error>(())
    /// ```
    pub fn with_wrap(mut self, periods: &[f64]) -> Result<Self> {
        if let Some(period) = periods.iter().find(|it| !(0.0..f64::INFINITY).contains(*it)) {
            return Err(Error::argument(message!(
                "{} takes positive periods, and 0 for a coordinate that does not wrap, not {period}",
                Setting::Wrap
            )));
        }
        if periods.len() > 1 && periods.len() != self.dimension {
            let (given, needed) = (periods.len(), counted(self.dimension, "coordinate"));
            return Err(Error::argument(message!(
                "{} has {given} periods, but the points have {needed}: give one for all, or one for \
                 each, with 0 where there is none",
                Setting::Wrap
            )));
        }
        let count = if periods.iter().any(|&period| period > 0.0) { self.dimension } else { 0 };
        self.wrap = periods.iter().copied().cycle().take(count).collect();
        self.ruler.periods =
            self.wrap.iter().map(|&it| if it > 0.0 { it } else { f64::INFINITY }).collect();
        self.placed()
    }

    /// The same points, of which the haversine will take the coordinates for degrees. They stay as
    /// they are, so that answers and figures speak in the user's units.
    pub(crate) fn in_degrees(self, in_degrees: bool) -> Self {
        Self { in_degrees, ..self }
    }

    /// Other points, measured in the same way.
    pub(crate) fn with_coordinates(&self, coordinates: Vec<f64>) -> Result<Self> {
        let (wrap, ruler) = (self.wrap.clone(), self.ruler.clone());
        Self { wrap, ruler, in_degrees: self.in_degrees, ..Self::new(self.dimension, coordinates)? }
            .placed()
    }

    /// The same points, with the positions that their ruler needs.
    fn placed(self) -> Result<Self> {
        let (metric, values) = (self.metric(), self.coordinates.iter().copied());
        if !self.wrap.is_empty() && !metric.is_norm() {
            return Err(Error::argument(message!(
                "{} applies to the metrics euclidean, manhattan and chebyshev, not to {metric}",
                Setting::Wrap
            )));
        }
        let positions = match metric {
            PointMetric::Cosine | PointMetric::Correlation => self.directions()?,
            PointMetric::Haversine => self.places_on_sphere()?,
            PointMetric::Jaccard => values.map(|value| f64::from(value != 0.0)).collect(),
            _ => (values.zip(self.wrap.iter().cycle()))
                .map(|(value, &period)| if period > 0.0 { reduced(value, period) } else { value })
                .collect(),
        };
        Ok(Self { positions, ..self })
    }

    fn directions(&self) -> Result<Vec<f64>> {
        let (metric, mut directions) = (self.metric(), Vec::with_capacity(self.coordinates.len()));
        for row in 0..self.len() {
            directions.extend(metric.direction(self.point(row)).ok_or_else(|| {
                let alike = if metric == PointMetric::Cosine { "zero" } else { "equal" };
                Error::input(format!(
                    "point {row} (counted from 0) has no {metric} with any other, since its \
                     coordinates are all {alike}"
                ))
            })?);
        }
        Ok(directions)
    }

    fn places_on_sphere(&self) -> Result<Vec<f64>> {
        if self.dimension != 2 {
            let given = counted(self.dimension, "coordinate");
            return Err(Error::input(format!(
                "the metric haversine takes two columns, latitude and then longitude, but the points \
                 have {given}: choose those two"
            )));
        }
        let turn = if self.in_degrees { 360.0 } else { TAU };
        let places = self.coordinates.as_chunks::<2>().0;
        // In single precision, a pole may be rounded up.
        if let Some(row) = places.iter().position(|it| it[0].abs() > turn / 4.0 * (1.0 + 1e-6)) {
            let advice = match self.in_degrees {
                true => "-90 to 90 degrees: put the latitude before the longitude",
                false => "-π/2 to π/2: give radians, not degrees, and the latitude first",
            };
            let latitude = places[row][0];
            return Err(Error::input(format!(
                "point {row} (counted from 0) has the latitude {latitude}, which is not from {advice}"
            )));
        }
        Ok(places.iter().flat_map(|it| on_sphere(it[0], it[1], turn)).collect())
    }

    /// How the distance between two of them is measured.
    pub fn metric(&self) -> PointMetric {
        self.ruler.metric
    }

    /// The period of each coordinate, with 0 where there is none. It is empty if none wraps.
    pub fn wrap(&self) -> &[f64] {
        &self.wrap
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

    /// The number of entries in a [`position`](Self::position).
    #[inline]
    pub(crate) fn width(&self) -> usize {
        if self.metric() == PointMetric::Haversine { 3 } else { self.dimension }
    }

    /// What the metric measures a point by: its coordinates, within one period if they wrap; or a
    /// unit vector; or zeros and ones.
    #[inline]
    pub(crate) fn position(&self, index: usize) -> &[f64] {
        match self.positions.is_empty() {
            true => self.point(index),
            false => &self.positions[index * self.width()..][..self.width()],
        }
    }

    /// The points in these rows, measured in the same way.
    pub(crate) fn select(&self, rows: &[u32]) -> Self {
        let pick = |all: &[f64], width| {
            let each = rows.iter().filter_map(|&row| all.chunks(width).nth(row as usize));
            each.flatten().copied().collect()
        };
        Self {
            coordinates: pick(&self.coordinates, self.dimension),
            positions: pick(&self.positions, self.width()),
            wrap: self.wrap.clone(),
            ruler: self.ruler.clone(),
            ..*self
        }
    }
}
