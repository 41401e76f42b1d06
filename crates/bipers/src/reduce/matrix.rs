//! A matrix with graded rows and columns.

use std::sync::Arc;

use super::ranked::is_graph;
use crate::Grade;
use crate::algebra::{Arithmetic, Ragged};
use crate::values::{Levels, Values};

pub(crate) struct Matrix<F: Arithmetic, G = Grade> {
    pub rows: Vec<G>,
    /// The row of the [`Boundary`](super::Boundary) that each row was, if that is of any use.
    pub origins: Vec<u32>,
    pub columns: Vec<G>,
    /// Each column's terms, no row twice. [`cancel`](super::cancel) leaves them by rising row.
    pub entries: Ragged<F::Term>,
}

impl<F: Arithmetic, G> Matrix<F, G> {
    /// The boundary of a graph that has no loops.
    pub fn of_graph(field: F, rows: Vec<G>, columns: Vec<G>, ends: &[[u32; 2]]) -> Self {
        let terms = ends.iter().map(|&[a, b]| [F::term(a, 1), F::term(b, field.negate(1))]);
        let entries = Ragged::uniform(columns.len(), Vec::from_iter(terms).into_flattened());
        Self { rows, origins: Vec::new(), columns, entries }
    }
}

impl<F: Arithmetic> Matrix<F> {
    /// The same with integer grades, and what those stand for.
    pub fn levelled(self) -> (Matrix<F, Levels>, Arc<Values>) {
        let (values, [rows, columns]) = Values::of([&self.rows, &self.columns]);
        (Matrix { rows, origins: self.origins, columns, entries: self.entries }, values.into())
    }
}

impl<F: Arithmetic> Matrix<F, Levels> {
    /// If it is no graph, but each row is in one column or in two with opposite entries: the *dual
    /// graph*, whose edges the rows are. Its vertices are the outside, at the `top`, and the columns.
    pub fn dual(&self, field: F, top: Levels) -> Option<Self> {
        if self.entries.items().len() > 2 * self.rows.len() || is_graph(field, &self.entries) {
            return None;
        }
        let (mut ends, mut residues) = (vec![[0; 2]; self.rows.len()], vec![0; self.rows.len()]);
        for (terms, vertex) in self.entries.iter().zip(1..) {
            for &term in terms {
                let (row, residue) = (F::index(term) as usize, F::coefficient(term));
                match &mut ends[row] {
                    [first @ 0, _] => (*first, residues[row]) = (vertex, residue),
                    [_, second @ 0] if field.add(residues[row], residue) == 0 => *second = vertex,
                    _ => return None,
                }
            }
        }
        let edges = self.rows.iter().zip(ends).filter(|(_, ends)| ends[0] > 0);
        let (columns, ends): (Vec<Levels>, Vec<_>) = edges.unzip();
        Some(Self::of_graph(field, [&[top][..], &self.columns].concat(), columns, &ends))
    }
}
