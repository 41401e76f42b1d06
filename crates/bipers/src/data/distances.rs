//! Distance matrices.

use super::check::check_count;
use crate::{Error, Result};

/// Symmetric distances between points, with `inf` for two that no edge ever joins.
///
/// Distinct points may be at distance zero, and the triangle inequality need not hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Distances {
    points: usize,
    upper: Vec<f64>,
}

impl Distances {
    /// How far a square matrix may be from symmetric, relatively: single precision's rounding.
    const TOLERANCE: f64 = 1e-6;

    /// From the entries above the diagonal, row after row, as SciPy's `pdist` gives them.
    ///
    /// # Errors
    /// If their number is not that of the pairs of points, or one is negative or NaN.
    pub fn from_upper(points: usize, mut upper: Vec<f64>) -> Result<Self> {
        check_count(points, "points")?;
        let count = points as u64 * points.saturating_sub(1) as u64 / 2;
        if upper.len() as u64 != count {
            let given = upper.len();
            return Err(Error::input(format!(
                "{points} points have {count} distances, but {given} were given"
            )));
        }
        for ((row, column), distance) in pairs(points).zip(&mut upper) {
            check_distance(row, column, *distance)?;
            *distance += 0.0;
        }
        Ok(Self { points, upper })
    }

    /// From a whole matrix, row after row. Where its two halves differ by rounding alone, at most a
    /// millionth, the upper one counts.
    ///
    /// # Errors
    /// If the matrix is not square or not symmetric, if an entry is negative or NaN, or if one on
    /// the diagonal is neither zero nor `inf`.
    pub fn from_square(points: usize, matrix: &[f64]) -> Result<Self> {
        if points.checked_mul(points) != Some(matrix.len()) {
            let given = matrix.len();
            return Err(Error::input(format!(
                "{given} entries do not make a matrix of {points} rows and {points} columns"
            )));
        }
        let largest = matrix.iter().copied().filter(|entry| entry.is_finite()).fold(0.0, f64::max);
        for row in 0..points {
            let entry = matrix[row * points + row];
            if !(entry.abs() <= Self::TOLERANCE * largest || entry == f64::INFINITY) {
                return Err(Error::input(format!(
                    "the distance from point {row} (counted from 0) to itself is {entry}, not 0"
                )));
            }
        }
        let upper = pairs(points).map(|(row, column)| {
            let (above, below) = (matrix[row * points + column], matrix[column * points + row]);
            check_distance(row, column, above)?;
            check_distance(column, row, below)?;
            if above == below || (above - below).abs() <= Self::TOLERANCE * above.min(below) {
                return Ok(above);
            }
            Err(Error::input(format!(
                "the matrix is not symmetric: the distance from point {row} to point {column} \
                 (counted from 0) is {above}, and back it is {below}"
            )))
        });
        Self::from_upper(points, upper.collect::<Result<_>>()?)
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.points
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.points == 0
    }

    /// The distance between two points.
    ///
    /// # Panics
    /// If there is no such point.
    #[inline]
    pub fn between(&self, a: usize, b: usize) -> f64 {
        let (row, column) = (a.min(b), a.max(b));
        assert!(column < self.points, "there is no point {column}");
        if row == column {
            return 0.0;
        }
        self.upper[row * (2 * self.points - row - 1) / 2 + column - row - 1]
    }
}

/// Each pair of points, in the order of [`Distances::from_upper`].
pub(crate) fn pairs(points: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..points).flat_map(move |row| (row + 1..points).map(move |column| (row, column)))
}

fn check_distance(row: usize, column: usize, distance: f64) -> Result<()> {
    if distance >= 0.0 {
        return Ok(());
    }
    let cause = if distance.is_nan() { "not a number" } else { "negative" };
    Err(Error::input(format!(
        "the distance from point {row} to point {column} (counted from 0) is {cause}: {distance}"
    )))
}
