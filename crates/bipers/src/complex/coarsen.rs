//! Coarsening a complex.

use super::Complex;
use crate::Coarsening;
use crate::algebra::Ragged;
use crate::grade::keep_minimal;

impl Complex {
    /// The same cells, with every grade rounded up.
    #[must_use]
    pub fn coarsen(mut self, coarsening: &Coarsening) -> Self {
        let extents = self.extents();
        let rounding = coarsening.over(extents);
        let mut rounded = Vec::new();
        for block in self.blocks.iter_mut() {
            let mut grades = Ragged::default();
            for cell in block.grades.iter() {
                rounded.extend(cell.iter().map(|&grade| rounding.grade(grade)));
                keep_minimal(&mut rounded);
                self.acyclic &= !rounded.is_empty();
                grades.push(rounded.drain(..));
            }
            block.grades = grades;
        }
        self.extents = Some(rounding.extents(extents));
        self
    }
}
