//! One view of points and of distance matrices.

use std::array::from_fn;

use super::distances::{Distances, Entry};
use super::kinds::Data;
use super::points::Points;
use crate::algebra::widened;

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
            Data::Image(_) | Data::Graph(_) | Data::Mesh(_) => None,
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
            Self::Points(points) => points.ruler.between(points.position(a), points.position(b)),
            Self::Distances(distances) => distances.between(a, b),
        }
    }

    /// Shows `visit` the distances from one point to some others, in their order.
    #[inline]
    pub fn measure(self, point: usize, others: &[u32], mut visit: impl FnMut(f64)) {
        let mut rest = others;
        if let Self::Points(points) = self {
            let (fours, from) = (others.as_chunks::<4>(), points.position(point));
            for four in fours.0 {
                let to = from_fn(|lane| points.position(four[lane] as usize));
                points.ruler.to_four(from, to).into_iter().for_each(&mut visit);
            }
            rest = fours.1;
        }
        rest.iter().for_each(|&other| visit(self.distance(point, other as usize)));
    }

    /// The distances from one point to all, itself included.
    pub fn row(self, point: usize) -> impl ExactSizeIterator<Item = f64> {
        (0..self.len()).map(move |other| self.distance(point, other))
    }

    /// The points in these rows, which in a sparse matrix must be distinct.
    pub fn select(self, rows: &[u32]) -> Data {
        match self {
            Self::Points(points) => points.select(rows).into(),
            Self::Distances(distances) => distances.select(rows).into(),
        }
    }

    /// The finite distances, in both directions and by row, if they are those of a sparse matrix.
    pub fn entries(self) -> Option<&'a [Entry]> {
        let Self::Distances(distances) = self else { return None };
        distances.entries()
    }

    /// The distances from each of `points`, at most [`BLOCK`] of them, to each of `others`.
    pub fn block(self, points: &[u32], others: &[u32], mut visit: impl FnMut(u32, [f64; BLOCK])) {
        let rows: [usize; BLOCK] = from_fn(|lane| points[lane.min(points.len() - 1)] as usize);
        let Self::Points(cloud) = self else {
            let column = |other: u32| rows.map(|row| self.distance(row, other as usize));
            return others.iter().for_each(|&other| visit(other, column(other)));
        };
        let axis = |axis| rows.map(|row| cloud.position(row)[axis]);
        let axes: Vec<_> = (0..cloud.width()).map(axis).collect();
        let mut found = [[0.0; BLOCK]; 32];
        for others in others.chunks(found.len()) {
            widened(
                #[inline(always)]
                || {
                    for (found, &other) in found.iter_mut().zip(others) {
                        *found = cloud.ruler.abreast(&axes, cloud.position(other as usize));
                    }
                },
            );
            others.iter().zip(&found).for_each(|(&other, &distances)| visit(other, distances));
        }
    }
}

/// The number of points whose distances are found side by side.
pub(crate) const BLOCK: usize = 8;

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
