//! Distance matrices.

use rustc_hash::FxHashMap;

use super::check::check_count;
use super::rounding::Rounding;
use crate::{Error, Result};

/// Symmetric distances between points, with `inf` for two that no edge ever joins.
///
/// Distinct points may be at distance zero, and the triangle inequality need not hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Distances {
    points: usize,
    stored: Stored,
}

#[derive(Clone, Debug, PartialEq)]
enum Stored {
    Upper(Vec<f64>),
    /// The finite distances off the diagonal, each in both directions, by row and then by column.
    Sparse(Vec<Entry>),
}

/// A row, a column and their distance.
pub(super) type Entry = (u32, u32, f64);

impl Distances {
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
        let rounding = Rounding::of(&upper);
        for ((row, column), distance) in pairs(points).zip(&mut upper) {
            *distance = rounding.lifted(*distance);
            check_distance(row, column, *distance)?;
        }
        Ok(Self { points, stored: Stored::Upper(upper) })
    }

    /// From a whole matrix, row after row. Where its two halves differ by no more than single
    /// precision's rounding, the upper one counts, and an entry that is as little below zero is zero.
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
        let rounding = Rounding::of(matrix);
        for row in 0..points {
            let entry = matrix[row * points + row];
            if !rounding.is_diagonal(entry) {
                return Err(apart_from_itself(row, entry));
            }
        }
        let upper = pairs(points).map(|(row, column)| {
            let (above, below) = (matrix[row * points + column], matrix[column * points + row]);
            let (above, below) = (rounding.lifted(above), rounding.lifted(below));
            check_distance(row, column, above)?;
            check_distance(column, row, below)?;
            if rounding.are_close(above, below) {
                return Ok(above);
            }
            Err(asymmetric(row, column, above, below))
        });
        Self::from_upper(points, upper.collect::<Result<_>>()?)
    }

    /// From the entries of a sparse matrix, each a row, a column and a distance, in any order. Two
    /// points with no entry are joined by no edge, and an entry of zero is an edge of length zero.
    /// Memory is linear in the entries.
    ///
    /// One direction is enough, so the graph of each point's nearest neighbours will do. Where a pair
    /// is listed again with a distance that differs by rounding alone, at most a ten-thousandth of
    /// itself or of the greatest, the least counts. The greatest counts as at most ten medians.
    ///
    /// # Errors
    /// If an entry names no point, is negative or NaN, or disagrees with another for the same pair,
    /// or if one on the diagonal is neither zero nor `inf`.
    ///
    /// # Example
    /// ```
    /// let path = bipers::build::Distances::from_entries(3, [(0, 1, 0.5), (2, 1, 2.0)])?;
    /// assert_eq!([path.between(1, 2), path.between(0, 2)], [2.0, f64::INFINITY]);
    /// # Ok::<(), bipers::Error>(())
    /// ```
    pub fn from_entries(
        points: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        // Searches for neighbours often work in single precision, and subtract large squares.
        const TOLERANCE: f64 = 1e-4;
        check_count(points, "points")?;
        let checked = entries.into_iter().map(|(row, column, distance)| {
            if row.max(column) >= points {
                return Err(Error::input(format!(
                    "there is an entry in row {row} and column {column} (counted from 0), but \
                     there are only {points} points"
                )));
            }
            if row != column {
                check_distance(row, column, distance)?;
            }
            Ok((row as u32, column as u32, distance + 0.0))
        });
        let mut entries: Vec<Entry> = checked.collect::<Result<_>>()?;
        entries.retain(|entry| entry.2 != f64::INFINITY);
        let distances = Vec::from_iter(entries.iter().map(|entry| entry.2));
        let scale = Rounding::of(&distances).greatest(&distances);
        drop(distances);
        let pair = |&(row, column, _): &Entry| (row.min(column), row.max(column));
        entries.sort_unstable_by_key(|entry| (pair(entry), entry.2.to_bits(), entry.0));
        for same in entries.chunk_by(|a, b| pair(a) == pair(b)) {
            let ((row, column, least), (other, _, greatest)) = (same[0], same[same.len() - 1]);
            let rounding = TOLERANCE * scale.max(least);
            if row == column && (greatest.is_nan() || greatest.abs().max(least) > rounding) {
                return Err(apart_from_itself(row as usize, greatest));
            } else if greatest - least > rounding && other != row {
                return Err(asymmetric(row as usize, column as usize, least, greatest));
            } else if greatest - least > rounding && row != column {
                return Err(Error::input(format!(
                    "the distance from point {row} to point {column} (counted from 0) is given \
                     twice, as {least} and as {greatest}"
                )));
            }
        }
        entries.retain(|entry| entry.0 != entry.1);
        entries.dedup_by_key(|entry| pair(entry));
        let both = entries.into_iter().flat_map(|(a, b, far)| [(a, b, far), (b, a, far)]);
        Ok(Self::sparse(points, both.collect()))
    }

    fn sparse(points: usize, mut entries: Vec<Entry>) -> Self {
        entries.sort_unstable_by_key(|&(row, column, _)| (row, column));
        Self { points, stored: Stored::Sparse(entries) }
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
        match &self.stored {
            Stored::Upper(upper) => upper[row * (2 * self.points - row - 1) / 2 + column - row - 1],
            Stored::Sparse(entries) => {
                let place =
                    entries.binary_search_by_key(&(row as u32, column as u32), |it| (it.0, it.1));
                place.map_or(f64::INFINITY, |place| entries[place].2)
            }
        }
    }

    /// If the matrix is sparse, its entries: each pair in both directions, by row and then by column.
    pub(super) fn entries(&self) -> Option<&[Entry]> {
        let Stored::Sparse(entries) = &self.stored else { return None };
        Some(entries)
    }

    /// The distances among these points, which must be distinct if the matrix is sparse.
    pub(crate) fn select(&self, rows: &[u32]) -> Self {
        let points = rows.len();
        let Some(entries) = self.entries() else {
            let upper =
                pairs(points).map(|(a, b)| self.between(rows[a] as usize, rows[b] as usize));
            return Self { points, stored: Stored::Upper(upper.collect()) };
        };
        let places: FxHashMap<u32, u32> = rows.iter().copied().zip(0..).collect();
        let kept = |(a, b, far): &Entry| Some((*places.get(a)?, *places.get(b)?, *far));
        Self::sparse(points, entries.iter().filter_map(kept).collect())
    }
}

fn apart_from_itself(row: usize, distance: f64) -> Error {
    Error::input(format!(
        "the distance from point {row} (counted from 0) to itself is {distance}, not 0"
    ))
}

fn asymmetric(row: usize, column: usize, there: f64, back: f64) -> Error {
    Error::input(format!(
        "the matrix is not symmetric: the distance from point {row} to point {column} \
         (counted from 0) is {there}, and back it is {back}"
    ))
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
