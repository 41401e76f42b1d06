//! A complex of free modules, with the homology of a multi-critical one.
//!
//! The boundary of the boundary of a copy is zero on cells, but not on copies: it may meet two copies
//! of one face. Adding the relations between them makes it so. The relations of each degree are then
//! cells of the next, which can be matched like any others, and most of them are.

use std::num::NonZeroU32;

use super::Boundary;
use super::flow::Graded;
use crate::algebra::Arithmetic;
use crate::{Complex, Grade};

/// A [`Boundary`] that has a row for each column of the boundary below.
pub(super) struct Resolved<'a, F> {
    own: Boundary<'a, F>,
    /// The boundary below, if it has relations, and the one that follows each of its rows.
    below: Option<(Boundary<'a, F>, Vec<Option<NonZeroU32>>)>,
}

impl<'a, F: Arithmetic> Resolved<'a, F> {
    pub fn new(field: F, complex: &'a Complex, block: usize) -> Self {
        let own = Boundary::new(field, complex, block);
        let below = block.checked_sub(1).map(|below| Boundary::new(field, complex, below));
        let below = below.filter(|below| !below.relations().is_empty());
        let below = below.map(|below| {
            // One more than its column.
            let mut following = vec![None; below.rows().len()];
            for (&row, column) in below.relations().iter().zip(below.copies().len() as u32..) {
                following[row as usize] = NonZeroU32::new(column + 1);
            }
            (below, following)
        });
        Self { own, below }
    }
}

impl<F: Arithmetic> Graded<F> for Resolved<'_, F> {
    type Grade = Grade;

    fn field(&self) -> F {
        self.own.field
    }

    fn shape(&self) -> (usize, usize) {
        let rows = self.below.as_ref().map_or(self.own.rows().len(), |below| below.0.columns());
        (rows, self.own.columns())
    }

    #[inline]
    fn row_grade(&self, row: usize) -> Grade {
        match &self.below {
            Some((below, _)) => below.grade(row),
            None => self.own.rows()[row],
        }
    }

    #[inline]
    fn column_grade(&self, column: usize) -> Grade {
        self.own.grade(column)
    }

    #[inline]
    fn entries(&self, column: usize, mut visit: impl FnMut(u32, u32)) {
        let Some((below, following)) = &self.below else { return self.own.entries(column, visit) };
        let (field, x) = (self.own.field, self.own.grade(column).x);
        self.own.entries(column, |copy, outer| {
            visit(copy, outer);
            // Each face is carried to its last copy up to x, where its terms cancel.
            below.entries(copy as usize, |face, inner| {
                let (mut face, residue) =
                    (face as usize, field.negate(field.multiply(outer, inner)));
                while let Some(relation) = following[face]
                    && below.rows()[face + 1].x <= x
                {
                    visit(relation.get() - 1, residue);
                    face += 1;
                }
            });
        });
    }
}
