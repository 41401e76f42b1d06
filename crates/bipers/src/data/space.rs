//! One view of points and of distance matrices.

use super::distances::Distances;
use super::kinds::Data;
use super::points::Points;

/// A finite set with distances, which are symmetric bit for bit and may be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Space<'a> {
    Points(&'a Points),
    Distances(&'a Distances),
}

impl<'a> Space<'a> {
    pub fn of(data: &'a Data) -> Option<Self> {
        match data {
            Data::Points(points) => Some(Self::Points(points)),
            Data::Distances(distances) => Some(Self::Distances(distances)),
            Data::Image(_) | Data::Graph(_) => None,
        }
    }

    pub fn len(self) -> usize {
        match self {
            Self::Points(points) => points.len(),
            Self::Distances(distances) => distances.len(),
        }
    }

    #[inline]
    pub fn distance(self, a: usize, b: usize) -> f64 {
        match self {
            Self::Points(points) => euclidean(points.point(a), points.point(b)),
            Self::Distances(distances) => distances.between(a, b),
        }
    }

    /// The distances from one point to all, itself included.
    pub fn row(self, point: usize) -> impl ExactSizeIterator<Item = f64> {
        (0..self.len()).map(move |other| self.distance(point, other))
    }
}

/// The distance between two points, even where its square is out of range.
#[inline]
pub(crate) fn euclidean(a: &[f64], b: &[f64]) -> f64 {
    norm(a.iter().zip(b).map(|(a, b)| a - b))
}

#[inline]
pub(crate) fn norm(vector: impl Iterator<Item = f64> + Clone) -> f64 {
    let square: f64 = vector.clone().map(|entry| entry * entry).sum();
    if (1e-290..f64::INFINITY).contains(&square) {
        square.sqrt()
    } else {
        vector.fold(0.0, f64::hypot)
    }
}

/// The exponent of the greatest power of two that is at most `value`: -1023 if that is subnormal.
#[inline]
pub(crate) fn exponent(value: f64) -> i32 {
    (value.abs().to_bits() >> 52) as i32 - 1023
}

/// Two to the power of an exponent from -1022 to 1023.
#[inline]
pub(crate) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}
