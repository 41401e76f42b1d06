//! Matches columns with rows of their own grade, all at once.
//!
//! Each column asks for its last such row, and each row goes to the first column that asks. So a
//! matched row is a sum of rows that are lower or earlier, and no substitution runs in a circle.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use super::flow::{Fate, Graded, Matched};
use crate::algebra::{Arithmetic, batches, tabulate};

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Matching {
    /// The column of each row.
    partners: Vec<AtomicU32>,
    matched: Vec<AtomicBool>,
    pub pairs: usize,
}

impl Matching {
    /// Leaves out the columns that are matched rows of the boundary `above`.
    pub fn new<F: Arithmetic>(matrix: &impl Graded<F>, above: &Self) -> Self {
        let (rows, columns) = matrix.shape();
        let partners = tabulate(rows, &|_| AtomicU32::new(NONE));
        batches(columns, |columns| {
            for column in columns.filter(|&column| above.partner(column).is_none()) {
                if let Some(row) = last_local_row(matrix, column)
                    && partners[row].load(Relaxed) > column as u32
                {
                    partners[row].fetch_min(column as u32, Relaxed);
                }
            }
        });
        let matched = tabulate(columns, &|_| AtomicBool::new(false));
        let mut matching = Self { partners, matched, pairs: 0 };
        let pairs = batches(rows, |rows| {
            let taken = rows.filter_map(|row| matching.partner(row));
            taken.inspect(|&column| matching.matched[column as usize].store(true, Relaxed)).count()
        });
        matching.pairs = pairs.into_iter().sum();
        matching
    }

    #[inline]
    pub fn partner(&self, row: usize) -> Option<u32> {
        self.partners.get(row).map(|column| column.load(Relaxed)).filter(|&column| column != NONE)
    }

    #[inline]
    fn is_matched(&self, column: usize) -> bool {
        self.matched.get(column).is_some_and(|matched| matched.load(Relaxed))
    }
}

#[inline]
fn last_local_row<F: Arithmetic>(matrix: &impl Graded<F>, column: usize) -> Option<usize> {
    let (field, grade) = (matrix.field(), matrix.column_grade(column));
    // One more than the row, and the sum of its entries.
    let (mut last, mut sum) = (0, 0);
    matrix.entries(column, |row, residue| {
        let local = (row + 1) * u32::from(matrix.row_grade(row as usize) == grade);
        let added = field.add(sum * u32::from(local <= last), residue * u32::from(local >= last));
        (last, sum) = (last.max(local), added);
    });
    (last > 0 && sum != 0).then(|| last as usize - 1)
}

/// The matchings of a boundary, and of those on either side of it. Each may be empty.
pub(super) struct Around<'a> {
    /// Its matched columns are rows whose coefficient in a cycle follows from the other rows.
    pub below: &'a Matching,
    pub own: &'a Matching,
    /// Its matched rows are columns that, at their own grade, are sums of other columns.
    pub above: &'a Matching,
}

impl Matched for Around<'_> {
    #[inline]
    fn fate(&self, row: usize) -> Fate {
        match self.own.partner(row) {
            Some(column) => Fate::Solved(column),
            None if self.below.is_matched(row) => Fate::Dropped,
            None => Fate::Kept,
        }
    }

    #[inline]
    fn is_critical(&self, column: usize) -> bool {
        !self.own.is_matched(column) && self.above.partner(column).is_none()
    }
}
