//! The Hilbert function: the dimension of homology at each grade.

use super::{Diagram, Interval, consolidate};
use crate::Grid;
use crate::grid::ceiling;
use crate::{Error, Grade, Result};

/// The most points of a grid that the Hilbert function is taken on.
const MAX_POINTS: usize = 100_000_000;

/// A hook adds its multiplicity to the dimension above its birth, and takes it away above its death.
fn atoms(intervals: &[Interval]) -> impl Iterator<Item = (Grade, i64)> {
    let ends = intervals.iter().flat_map(|interval| {
        let multiplicity = interval.multiplicity;
        [(interval.birth, multiplicity), (interval.death, multiplicity.saturating_neg())]
    });
    ends.filter(|&(grade, _)| grade != Grade::TOP)
}

impl Diagram {
    /// The Hilbert function of one degree as a signed measure: the dimension of homology at a grade
    /// is the total weight at or below it.
    ///
    /// The grades are distinct and sorted by `x` and then `y`, and no weight is zero.
    ///
    /// # Errors
    /// If the diagram is known not to cover the degree.
    pub fn hilbert(&self, degree: u32) -> Result<Vec<(Grade, i64)>> {
        let point = |(birth, multiplicity)| Interval { degree, birth, death: birth, multiplicity };
        let mut points = atoms(self.try_intervals_in(degree)?).map(point).collect();
        consolidate(&mut points);
        Ok(points.into_iter().map(|point| (point.birth, point.multiplicity)).collect())
    }

    /// The dimension of homology of one degree at every point of a grid.
    ///
    /// The value at `(xs[i], ys[j])` is at position `i * ys.len() + j`.
    ///
    /// # Errors
    /// If the diagram is known not to cover the degree, or the grid has over 100,000,000 points.
    pub fn hilbert_on(&self, degree: u32, grid: &Grid) -> Result<Vec<i64>> {
        let (width, height) = (grid.xs().len(), grid.ys().len());
        if width.saturating_mul(height) > MAX_POINTS {
            return Err(Error::limit(format!(
                "a grid of {width} by {height} is over the limit of {MAX_POINTS} points"
            )));
        }
        let mut values = vec![0i64; width * height];
        for (grade, weight) in atoms(self.try_intervals_in(degree)?) {
            if let (Some(i), Some(j)) = (ceiling(grid.xs(), grade.x), ceiling(grid.ys(), grade.y)) {
                values[i * height + j] = values[i * height + j].saturating_add(weight);
            }
        }
        let mut left = vec![0i64; height];
        for column in values.chunks_mut(height) {
            let mut below = 0i64;
            for (value, left) in column.iter_mut().zip(&mut left) {
                below = below.saturating_add(*value);
                *left = left.saturating_add(below);
                *value = *left;
            }
        }
        Ok(values)
    }
}
