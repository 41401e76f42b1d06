//! Columns of R = DV, and the first decomposition.

use super::Vineyard;
use super::tally::Count;
use crate::algebra::{Arithmetic, Chain, Corner, Staircase};
use crate::context::Phase;
use crate::{Field, Result};

/// The columns of a negative cell τ that are kept at one lower corner of its birth curve.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    /// R\[τ\]. It is a cycle that ends in the cell σ paired with τ, so it serves as V\[σ\] too.
    pub r: Chain<Field>,
    /// V\[τ\].
    pub v: Chain<Field>,
}

impl Columns {
    pub fn terms(&self) -> usize {
        self.r.terms().len() + self.v.terms().len()
    }

    /// These columns plus the multiple of `other` that clears the entry of R in a row.
    pub fn clear_r(&self, field: Field, row: u32, other: &Self) -> Self {
        self.plus(field, field.cancelling(self.r.coefficient(row), other.r.coefficient(row)), other)
    }

    /// These columns plus the multiple of `other` that clears the entry of V in a row.
    pub fn clear_v(&self, field: Field, row: u32, other: &Self) -> Self {
        self.plus(field, field.cancelling(self.v.coefficient(row), other.v.coefficient(row)), other)
    }

    /// The matrix X of appendix A: V is cleared in a row by a cycle, so that R stays as it is.
    pub fn clear_v_by_cycle(&self, field: Field, row: u32, cycle: &Chain<Field>) -> Self {
        let factor = field.cancelling(self.v.coefficient(row), cycle.coefficient(row));
        Self { r: self.r.clone(), v: self.v.plus(field, factor, cycle) }
    }

    fn plus(&self, field: Field, factor: u32, other: &Self) -> Self {
        Self { r: self.r.plus(field, factor, &other.r), v: self.v.plus(field, factor, &other.v) }
    }
}

impl Vineyard<'_> {
    /// Lines 1 to 7 of appendix B: R = DV along the left and the top, and a birth curve of one corner
    /// for each pair.
    pub(super) fn decompose(&mut self, phase: &Phase<'_>) -> Result<()> {
        let (field, n) = (self.field, self.grid.n);
        let first_edges = self.grid.columns.iter().zip(0..).filter(|(edge, _)| edge.upper > n);
        let xs: Vec<u32> = first_edges.map(|(_, x)| x).collect();
        let curve = |birth: u32, value| {
            Staircase::generated_by(vec![Corner { x: xs[birth as usize], y: n, value }])
        };
        let unit = |cell: u32| Chain::sum(field, [(cell, 1)]);

        let (mut unpaired, mut terms) = (vec![None; xs.len()], 0);
        for cell in 0..xs.len() as u32 {
            phase.progress(cell as usize, xs.len())?;
            let r = self.grid.boundaries[cell as usize].clone();
            let mut columns = Columns { r, v: unit(cell) };
            while let Some(&(low, _)) = columns.r.terms().last()
                && let Some(earlier) = self.killers[low as usize]
            {
                let earlier = &self.curves[earlier as usize].corners()[0].value;
                self.tally.add(Count::Operations, columns.terms() + earlier.terms());
                columns = columns.clear_r(field, low, earlier);
            }
            terms += columns.terms();
            self.afford(terms)?;
            if let Some(&(low, _)) = columns.r.terms().last() {
                unpaired[low as usize] = None;
                self.killers[low as usize] = Some(cell);
                self.curves[cell as usize] = curve(low, columns);
            } else {
                unpaired[cell as usize] = Some(columns.v);
            }
        }

        for (cycle, cell) in unpaired.into_iter().zip(0..) {
            let Some(cycle) = cycle else { continue };
            let implicit = self.curves.len() as u32;
            self.tally.note(Count::ImplicitCell);
            self.killers[cell as usize] = Some(implicit);
            self.positions.push(implicit);
            self.grid.blocks.push(self.grid.blocks[cell as usize] + 1);
            self.grid.boundaries.push(cycle.clone());
            self.curves.push(curve(cell, Columns { r: cycle, v: unit(implicit) }));
        }
        Ok(())
    }
}
