//! Cancels the rows that [`cancel`](crate::reduce::cancel) leaves because their substitutes grow too
//! long.
//!
//! That length is mostly the fault of the pivots. In a running sum, `b[k] = b[k - 1] + a[k]`, each
//! `b` stands for many terms, but each `a` for two. So pivots are taken cheapest first, by Markowitz's
//! measure, and only what is dense whatever the pivot is reduced in the standard way.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::{Arithmetic, Column, Ragged};
use crate::context::Phase;
use crate::reduce::Matrix;
use crate::{Grade, Result};

/// A row that is in more columns than this is dense.
const DENSE: usize = 64;

/// About what an entry takes in the two hash tables.
const ENTRY_BYTES: usize = 32;

/// Cancels columns against rows of their own grade, until none has such a row. Returns also the
/// columns that are left, each of which has gained only columns that went.
pub(super) fn eliminate<F: Arithmetic>(
    field: F,
    matrix: Matrix<F>,
    phase: &Phase<'_>,
    operations: &mut usize,
) -> Result<(Matrix<F>, Vec<usize>)> {
    let is_local = |(terms, grade): (&[F::Term], &Grade)| {
        terms.iter().any(|&term| matrix.rows[F::index(term) as usize] == *grade)
    };
    *operations += matrix.entries.items().len();
    if !matrix.entries.iter().zip(&matrix.columns).any(is_local) {
        let all = (0..matrix.columns.len()).collect();
        return Ok((matrix, all));
    }
    phase.afford(matrix.entries.items().len() * ENTRY_BYTES, "the presentation")?;
    let mut elimination = Elimination::new(field, matrix);
    elimination.cheapest_first(phase)?;
    let left = elimination.in_order(phase);
    *operations += elimination.operations;
    left
}

struct Elimination<F: Arithmetic> {
    field: F,
    /// Its entries are in `columns`.
    matrix: Matrix<F>,
    /// The residues of each column, by row. One that has gone has none.
    columns: Vec<FxHashMap<u32, u32>>,
    /// The columns that each row is in.
    holders: Vec<FxHashSet<u32>>,
    gone_rows: Vec<bool>,
    gone_columns: Vec<bool>,
    entries: usize,
    operations: usize,
}

impl<F: Arithmetic> Elimination<F> {
    fn new(field: F, mut matrix: Matrix<F>) -> Self {
        let given = take(&mut matrix.entries);
        let mut holders = vec![FxHashSet::default(); matrix.rows.len()];
        let columns = given.iter().zip(0..).map(|(terms, column)| {
            terms.iter().for_each(|&term| _ = holders[F::index(term) as usize].insert(column));
            terms.iter().map(|&term| (F::index(term), F::coefficient(term))).collect()
        });
        let (columns, entries) = (columns.collect(), given.items().len());
        let [gone_rows, gone_columns] =
            [&matrix.rows, &matrix.columns].map(|it| vec![false; it.len()]);
        Self {
            field,
            matrix,
            columns,
            holders,
            gone_rows,
            gone_columns,
            entries,
            operations: entries,
        }
    }

    /// Takes the pivots in sparse rows, under a limit on their cost that rises whenever it must.
    fn cheapest_first(&mut self, phase: &Phase<'_>) -> Result<()> {
        let (mut limit, mut done) = (0, 0);
        loop {
            let (mut rows, mut least) = (Vec::from_iter(0..self.holders.len() as u32), usize::MAX);
            while let Some(row) = rows.pop() {
                match self.pivot(row) {
                    Some((cost, column)) if cost <= limit => {
                        phase.progress(done, self.columns.len())?;
                        phase.afford(self.entries * ENTRY_BYTES, "the presentation")?;
                        self.cancel(row, column, &mut rows);
                        done += 1;
                    }
                    Some((cost, _)) => least = least.min(cost),
                    None => {}
                }
            }
            if least == usize::MAX {
                return Ok(());
            }
            limit = 2 * limit.max(least);
        }
    }

    /// The least cost of cancelling a sparse row, and the column to do it with.
    fn pivot(&mut self, row: u32) -> Option<(usize, u32)> {
        let holders = Some(&self.holders[row as usize]).filter(|it| it.len() <= DENSE)?;
        self.operations += 1 + holders.len();
        let grade = self.matrix.rows[row as usize];
        let is_local = |&column: &usize| self.matrix.columns[column] == grade;
        let local = holders.iter().map(|&column| column as usize).filter(is_local);
        local.map(|column| ((holders.len() - 1) * self.columns[column].len(), column as u32)).min()
    }

    /// Adds a column to the others on a row, and drops both. Rows that this leaves in a few columns
    /// only are added to `rows`.
    fn cancel(&mut self, row: u32, column: u32, rows: &mut Vec<u32>) {
        let (field, pivot) = (self.field, take(&mut self.columns[column as usize]));
        pivot.keys().for_each(|&row| _ = self.holders[row as usize].remove(&column));
        for other in take(&mut self.holders[row as usize]) {
            let terms = &mut self.columns[other as usize];
            let (factor, before) = (field.cancelling(terms[&row], pivot[&row]), terms.len());
            for (&row, &residue) in &pivot {
                let sum = terms.entry(row).or_default();
                *sum = field.add(*sum, field.multiply(factor, residue));
                if *sum == 0 {
                    terms.remove(&row);
                    self.holders[row as usize].remove(&other);
                } else {
                    self.holders[row as usize].insert(other);
                }
            }
            self.entries = self.entries + terms.len() - before;
            self.operations += pivot.len();
        }
        (self.gone_rows[row as usize], self.gone_columns[column as usize]) = (true, true);
        self.entries -= pivot.len();
        self.operations += pivot.len();
        rows.extend(pivot.keys().filter(|&&row| matches!(self.holders[row as usize].len(), 1..=3)));
    }

    /// Cancels each local column that is left against its last row by grade, which is local.
    fn in_order(&mut self, phase: &Phase<'_>) -> Result<(Matrix<F>, Vec<usize>)> {
        let (field, Matrix { rows, origins, columns, .. }) = (self.field, &self.matrix);
        self.holders = Vec::new();
        let mut order = Vec::from_iter((0..rows.len()).filter(|&row| !self.gone_rows[row]));
        order.sort_by(|&a, &b| Grade::lexicographic(&rows[a], &rows[b]));
        let mut places = vec![0; rows.len()];
        order.iter().zip(0..).for_each(|(&row, place)| places[row] = place);

        let (mut owners, mut sum) =
            (vec![Vec::new(); order.len()], Column::new(field, order.len()));
        let (mut left, mut stored) = (Vec::new(), 0);
        let check = |column: usize, stored: usize| {
            phase.progress(column, columns.len())?;
            phase.afford(stored * size_of::<F::Term>(), "the presentation")
        };
        for column in (0..columns.len()).filter(|&column| !self.gone_columns[column]) {
            check(column, stored)?;
            for (row, residue) in take(&mut self.columns[column]) {
                sum.add_term(places[row as usize], residue);
            }
            let is_local =
                |&(place, _): &(u32, u32)| rows[order[place as usize]] == columns[column];
            while let Some((place, residue)) = sum.pivot().filter(is_local)
                && let owner @ [_, ..] = &owners[place as usize][..]
            {
                sum.cancel(residue, owner);
                self.operations += owner.len();
            }
            let (local, mut terms) = (sum.pivot().filter(is_local), Vec::new());
            sum.drain_into(&mut terms);
            stored += terms.len();
            match local {
                Some((place, _)) => owners[place as usize] = terms,
                None => left.push((column, terms)),
            }
        }

        let mut kept = Vec::new();
        for (place, &row) in order.iter().enumerate().filter(|it| owners[it.0].is_empty()) {
            places[place] = kept.len() as u32;
            kept.push(row);
        }
        let mut entries = Ragged::default();
        for (column, terms) in &mut left {
            check(*column, stored + entries.items().len())?;
            sum.add(1, &take(terms), |place| place);
            let mut terms = Vec::new();
            while let Some((place, residue)) = sum.pivot() {
                let owner = &owners[place as usize];
                if owner.is_empty() {
                    sum.add_term(place, field.negate(residue));
                    terms.push(F::term(places[place as usize], residue));
                } else {
                    sum.cancel(residue, owner);
                }
                self.operations += owner.len().max(1);
            }
            entries.push(terms.into_iter().rev());
        }
        let matrix = Matrix {
            rows: kept.iter().map(|&row| rows[row]).collect(),
            origins: kept.iter().map(|&row| origins[row]).collect(),
            columns: left.iter().map(|&(column, _)| columns[column]).collect(),
            entries,
        };
        Ok((matrix, left.into_iter().map(|(column, _)| column).collect()))
    }
}
