//! The two boundary maps around one degree, each reduced with the help of the other.

use super::{Boundary, Cancelled, Plan, cancel};
use crate::algebra::Arithmetic;
use crate::context::Phase;
use crate::{Complex, Result};

/// The homology of one block: the kernel of `outgoing` modulo the image of `incoming`.
pub(crate) struct Homology<'a, F> {
    /// Its rows are the copies of the block's cells.
    pub incoming: Boundary<'a, F>,
    /// Its first columns are those same copies. The lowest block has none.
    pub outgoing: Option<Boundary<'a, F>>,
    above: Option<Boundary<'a, F>>,
}

impl<'a, F: Arithmetic> Homology<'a, F> {
    pub fn new(field: F, complex: &'a Complex, block: usize) -> Self {
        let boundary = |block| Boundary::new(field, complex, block);
        Self {
            incoming: boundary(block),
            outgoing: block.checked_sub(1).map(boundary),
            above: (block + 1 < complex.blocks.len()).then(|| boundary(block + 1)),
        }
    }

    /// The reduced `incoming`, without the rows that a cycle's other rows determine.
    pub fn boundaries(&self, phase: &Phase<'_>) -> Result<Cancelled<F>> {
        let (no_rows, no_columns) = rayon::join(
            || self.outgoing.as_ref().map(Boundary::determined_copies).unwrap_or_default(),
            || self.redundant_columns(),
        );
        let plan = Plan { no_rows: &no_rows, no_columns: &no_columns, ..Plan::default() };
        cancel(&self.incoming, plan, phase)
    }

    /// The reduced `incoming`, whose columns are whole boundaries and whose relations are intact.
    pub fn whole_boundaries(&self, phase: &Phase<'_>) -> Result<Cancelled<F>> {
        let (pinned, no_columns) = (self.incoming.related_rows(), self.redundant_columns());
        let plan = Plan { pinned: &pinned, no_columns: &no_columns, ..Plan::default() };
        cancel(&self.incoming, plan, phase)
    }

    fn redundant_columns(&self) -> Vec<bool> {
        self.above.as_ref().map(Boundary::redundant_rows).unwrap_or_default()
    }
}
