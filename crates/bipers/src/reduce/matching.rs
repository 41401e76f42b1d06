//! Matches columns with rows of their own grade, all at once.
//!
//! Each column asks for its last such row, and each row goes to the first column that asks. So a
//! matched row is a sum of rows that are lower or earlier, and no substitution runs in a circle.
//!
//! A column with no row of its own grade may still have one that is above all its others. The boundary of
//! that row is then a sum of theirs, so that one degree down it is a column to leave out.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use super::flow::{Fate, Graded, Matched};
use crate::algebra::{Arithmetic, batches, tabulate};
use crate::values::Join;

const NONE: u32 = u32::MAX;
/// In place of a partner, marks a row that is a sum of lower or earlier ones modulo a later column.
const SUM: u32 = NONE - 1;

#[derive(Default)]
pub(super) struct Matching {
    /// The column of each row.
    partners: Vec<AtomicU32>,
    matched: Vec<AtomicBool>,
    pub pairs: usize,
}

impl Matching {
    /// Leaves out the columns that the boundary `above` shows to be sums. If it `marks_sums`, it does the
    /// like for the boundary below.
    pub fn new<F: Arithmetic>(matrix: &impl Graded<F>, above: &Self, marks_sums: bool) -> Self {
        let (rows, columns) = matrix.shape();
        let partners = tabulate(rows, &|_| AtomicU32::new(NONE));
        batches(columns, |columns| {
            for column in columns.filter(|&column| !above.is_sum(column)) {
                let matched = last_row(matrix, column, matrix.column_grade(column));
                let sum = || marks_sums.then(|| greatest_row(matrix, column)).flatten();
                if let Some((row, asker)) =
                    matched.zip(Some(column as u32)).or_else(|| sum().zip(Some(SUM)))
                    && partners[row].load(Relaxed) > asker
                {
                    partners[row].fetch_min(asker, Relaxed);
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
        self.partners.get(row).map(|column| column.load(Relaxed)).filter(|&column| column < SUM)
    }

    /// Whether a row, as a column of the boundary below, is a sum of others at its own grade.
    #[inline]
    fn is_sum(&self, row: usize) -> bool {
        self.partners.get(row).is_some_and(|column| column.load(Relaxed) != NONE)
    }

    #[inline]
    fn is_matched(&self, column: usize) -> bool {
        self.matched.get(column).is_some_and(|matched| matched.load(Relaxed))
    }
}

/// The last row of a column that has some `grade`.
#[inline]
fn last_row<F: Arithmetic, M: Graded<F>>(
    matrix: &M,
    column: usize,
    grade: M::Grade,
) -> Option<usize> {
    // One more than the row, and the sum of its entries.
    let (field, mut last, mut sum) = (matrix.field(), 0, 0);
    matrix.entries(column, |row, residue| {
        let local = (row + 1) * u32::from(matrix.row_grade(row as usize) == grade);
        let added = field.add(sum * u32::from(local <= last), residue * u32::from(local >= last));
        (last, sum) = (last.max(local), added);
    });
    (last > 0 && sum != 0).then(|| last as usize - 1)
}

/// The last of a column's rows that is above all the others.
#[inline]
fn greatest_row<F: Arithmetic, M: Graded<F>>(matrix: &M, column: usize) -> Option<usize> {
    let mut join = None;
    matrix.entries(column, |row, _| {
        let grade = matrix.row_grade(row as usize);
        join = Some(join.map_or(grade, |join: M::Grade| join.join(grade)));
    });
    last_row(matrix, column, join?)
}

/// The matchings of a boundary, and of those on either side of it. Each may be empty.
pub(super) struct Around<'a> {
    /// Its matched columns are rows whose coefficient in a cycle follows from the other rows.
    pub below: &'a Matching,
    pub own: &'a Matching,
    /// Its matched and marked rows are columns that, at their own grade, are sums of other columns.
    pub above: &'a Matching,
    /// Whether the marked ones stay, as they must for the kernel.
    pub keep_zero: bool,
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
        let is_left_out = match self.keep_zero {
            true => self.above.partner(column).is_some(),
            false => self.above.is_sum(column),
        };
        !self.own.is_matched(column) && !is_left_out
    }
}
