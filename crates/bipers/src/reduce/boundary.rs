//! One boundary map of a complex, as a map of free modules.

use rayon::prelude::*;

use crate::algebra::{Arithmetic, Chain};
use crate::complex::Block;
use crate::{Complex, Grade};

/// The boundaries among the cells of one block, as a matrix with one grade to a row or column.
///
/// There is a row for each grade of each cell: a *copy* of that cell. The columns are the copies of
/// the cells one degree up, and then, for each two neighbouring copies of a cell, a relation that
/// equates them at their join. So the cokernel is the module of chains modulo boundaries.
pub(crate) struct Boundary<'a, F> {
    pub field: F,
    cells: &'a Block,
    cofaces: Option<&'a Block>,
    /// The cell of each copy of a coface; empty if each has exactly one.
    owners: Vec<u32>,
    relations: Vec<u32>,
}

impl<'a, F: Arithmetic> Boundary<'a, F> {
    pub fn new(field: F, complex: &'a Complex, block: usize) -> Self {
        let (cells, cofaces) = (&complex.blocks[block], complex.blocks.get(block + 1));
        let mut relations = Vec::new();
        if !cells.is_one_critical() {
            let copies = (0..cells.len()).flat_map(|cell| cells.grades.span(cell).skip(1));
            relations.extend(copies.map(|second| second as u32 - 1));
        }
        let owners = cofaces.filter(|cofaces| !cofaces.is_one_critical()).map(Block::owners);
        Self { field, cells, cofaces, owners: owners.unwrap_or_default(), relations }
    }

    pub fn rows(&self) -> &'a [Grade] {
        self.cells.grades.items()
    }

    /// The grades of the columns that are copies of cofaces, which come first.
    pub fn copies(&self) -> &'a [Grade] {
        self.cofaces.map_or(&[], |cofaces| cofaces.grades.items())
    }

    /// The first of the two copies that each relation equates.
    pub fn relations(&self) -> &[u32] {
        &self.relations
    }

    pub fn columns(&self) -> usize {
        self.copies().len() + self.relations.len()
    }

    #[inline]
    pub fn grade(&self, column: usize) -> Grade {
        self.copies().get(column).copied().unwrap_or_else(|| {
            let first = self.relations[column - self.copies().len()] as usize;
            self.rows()[first].join(self.rows()[first + 1])
        })
    }

    /// Visits the `(row, residue)` entries of a column. A row may repeat, and a residue may be zero.
    #[inline]
    pub fn entries(&self, column: usize, mut visit: impl FnMut(u32, u32)) {
        let (Some(cofaces), Some(grade)) = (self.cofaces, self.copies().get(column)) else {
            let first = self.relations[column - self.copies().len()];
            visit(first, 1);
            return visit(first + 1, self.field.negate(1));
        };
        let cell = self.owners.get(column).map_or(column, |&cell| cell as usize);
        let one_critical = self.cells.is_one_critical();
        let place =
            if self.owners.is_empty() { 0 } else { column - cofaces.grades.span(cell).start };
        for (mut row, coefficient) in cofaces.boundary(cell) {
            if !one_critical {
                let copies = self.cells.grades.span(row as usize);
                let (first, copies) = (copies.start, &self.rows()[copies]);
                // Where x takes a few levels, a cell and its faces tend to have a copy at each.
                row = match copies.get(place) {
                    Some(copy) if copy.x == grade.x => first + place,
                    _ => first + copies.partition_point(|copy| copy.x <= grade.x) - 1,
                } as u32;
            }
            visit(row, self.field.residue(coefficient));
        }
    }

    /// Replaces `terms` with those of a column, which may repeat.
    #[inline]
    pub fn load(&self, column: usize, terms: &mut Vec<F::Term>) {
        terms.clear();
        self.entries(column, |row, residue| {
            if residue != 0 {
                terms.push(F::term(row, residue));
            }
        });
    }

    /// Visits the `(column, residue)` terms of the one element of the kernel that has the given
    /// terms on the copies, which must make a cycle of cells.
    pub fn complete(
        &self,
        copies: impl Iterator<Item = (u32, u32)> + Clone,
        mut visit: impl FnMut(usize, u32),
    ) {
        copies.clone().for_each(|(column, residue)| visit(column as usize, residue));
        if self.relations.is_empty() {
            return;
        }
        let (field, mut image) = (self.field, Vec::new());
        for (column, outer) in copies {
            self.entries(column as usize, |row, inner| {
                image.push((row, field.multiply(outer, inner)));
            });
        }
        // The image comes to zero on the copies of each face. Relations carry it from one to the next.
        let mut carried = 0;
        for pair in Chain::sum(field, image).terms().windows(2) {
            carried = field.add(carried, F::coefficient(pair[0]));
            if carried != 0 {
                let (from, to) = (F::index(pair[0]), F::index(pair[1]));
                let first = self.copies().len() + self.relations.partition_point(|&row| row < from);
                (first..first + (to - from) as usize)
                    .for_each(|at| visit(at, field.negate(carried)));
            }
        }
    }

    /// The part of a column on rows of its own grade.
    #[inline]
    fn local_part(&self, column: usize) -> Chain<F> {
        let (grade, rows) = (self.grade(column), self.rows());
        let mut local = smallvec::SmallVec::<[(u32, u32); 8]>::new();
        self.entries(column, |row, residue| {
            if rows[row as usize] == grade {
                local.push((row, residue));
            }
        });
        Chain::sum(self.field, local)
    }

    /// Marks the rows that are in a relation.
    pub fn related_rows(&self) -> Vec<bool> {
        let mut related = vec![false; self.rows().len()];
        self.relations.iter().for_each(|&first| related[first as usize..][..2].fill(true));
        related
    }

    /// Marks rows that, at their own grade, equal a sum of other rows modulo the columns.
    ///
    /// As columns of the boundary below, they are redundant. Each is the last local entry of some
    /// column, so that no two of them lean on each other.
    pub fn redundant_rows(&self) -> Vec<bool> {
        let last = |column| self.local_part(column).terms().last().map(|&term| F::index(term));
        let rows: Vec<u32> = (0..self.copies().len()).into_par_iter().filter_map(last).collect();
        let mut redundant = vec![false; self.rows().len()];
        rows.into_iter().for_each(|row| redundant[row as usize] = true);
        redundant
    }

    /// Marks copies whose coefficient in a cycle follows from those of cells of no higher grade.
    ///
    /// As rows of the boundary above, they can be left out. Each is the first local entry of some
    /// row. Relations between rows would break the argument, so with them none is marked.
    pub fn determined_copies(&self) -> Vec<bool> {
        let mut determined = vec![false; self.copies().len()];
        if self.relations.is_empty() {
            let mut seen = vec![false; self.rows().len()];
            for (column, determined) in determined.iter_mut().enumerate() {
                for &term in self.local_part(column).terms() {
                    *determined |= !std::mem::replace(&mut seen[F::index(term) as usize], true);
                }
            }
        }
        determined
    }
}
