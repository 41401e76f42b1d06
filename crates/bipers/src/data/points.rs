//! Point clouds.

use super::check::check_count;
use crate::{Error, Result};

/// Points of a Euclidean space of any dimension. They may repeat.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    dimension: usize,
    coordinates: Vec<f64>,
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
        Ok(Self { dimension, coordinates })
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
}
