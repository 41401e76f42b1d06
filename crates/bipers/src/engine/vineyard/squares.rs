//! The update at one square (section 5.1 and appendix A), one function for each case.
//!
//! As in the paper, σ enters across the square's column and τ across its row, so the order τσ
//! becomes στ. While σ is positive, the last corner of its pair's birth curve slides down with it.

use std::mem;

use super::Vineyard;
use super::columns::Columns;
use super::tally::Count;
use crate::Result;
use crate::algebra::Corner;

impl Vineyard<'_> {
    /// Moves the path from the left and top of the square below (i, j) to its bottom and right.
    pub(super) fn square(&mut self, i: u32, j: u32) -> Result<()> {
        let (column, row) = (self.grid.columns[i as usize], self.grid.rows[j as usize]);
        let (sigma, tau) = (column.cell, row.cell);
        self.square = (i, j);
        self.tally.note(Count::Operations);
        if j == column.lower {
            self.lower_corner(sigma);
        } else if j == column.upper {
            self.upper_corner(sigma);
        } else if column.spans(j) && !row.spans(i) {
            self.lone_cell(sigma);
        } else if column.spans(j) {
            self.positions.swap(sigma as usize, tau as usize);
            match (self.killers[sigma as usize], self.killers[tau as usize]) {
                (Some(alpha), Some(beta)) => self.both_positive(sigma, tau, alpha, beta),
                (Some(alpha), None) => self.positive_negative(sigma, tau, alpha),
                (None, Some(_)) => self.negative_positive(sigma, tau)?,
                (None, None) => self.both_negative(sigma, tau)?,
            }
        }
        Ok(())
    }

    /// A lower corner of the appearance curve of σ. If σ is positive, the sliding corner stops here.
    fn lower_corner(&mut self, sigma: u32) {
        if self.killers[sigma as usize].is_some() {
            self.tally.note(Count::PositiveLowerCorner);
        } else {
            self.tally.note(Count::NegativeLowerCorner);
            self.output_curve(sigma, 1);
        }
    }

    /// An upper corner of the appearance curve of σ. If σ is positive, a new corner starts to slide.
    fn upper_corner(&mut self, sigma: u32) {
        if let Some(alpha) = self.killers[sigma as usize] {
            self.tally.note(Count::PositiveUpperCorner);
            let copy = self.last_columns(alpha).clone();
            self.tally.add(Count::Operations, copy.terms());
            self.start_corner(alpha, copy);
        } else {
            self.tally.note(Count::NegativeUpperCorner);
            self.output_curve(sigma, -1);
        }
    }

    /// Only σ enters. If its birth curve has a corner on this row, that corner is about to be above
    /// σ: it is removed, and leaves two flat intervals.
    fn lone_cell(&mut self, sigma: u32) {
        if let Some(alpha) = self.killers[sigma as usize] {
            self.slide(alpha);
        } else if let [first, second, ..] = self.curves[sigma as usize].corners()
            && first.y == self.square.1
        {
            let (left, right, j) = (first.x, second.x, first.y);
            self.tally.note(Count::FlatAlongRow);
            self.output(sigma, (left, j), 1);
            self.output(sigma, (right, j), -1);
            self.curves[sigma as usize].corners_mut().remove(0);
        }
    }

    /// The mirror image of [`lone_cell`](Self::lone_cell), once column `i` is finished: a cell that
    /// enters on it, and whose birth curve has gained a corner on it, ends two flat intervals.
    pub(super) fn finish_column(&mut self, i: u32) {
        for j in 1..=self.grid.n {
            let row = self.grid.rows[j as usize];
            if row.spans(i)
                && let [.., previous, last] = self.curves[row.cell as usize].corners()
                && last.x == i
            {
                let (low, high) = (last.y, previous.y);
                self.square = (i, j);
                self.tally.note(Count::FlatAlongColumn);
                self.output(row.cell, (i, low), 1);
                self.output(row.cell, (i, high), -1);
            }
        }
    }

    /// σ is paired with α, and τ with β (case 1 of appendix A).
    fn both_positive(&mut self, sigma: u32, tau: u32, alpha: u32, beta: u32) {
        let (of_alpha, of_beta) = (self.last_columns(alpha), self.last_columns(beta));
        if of_alpha.r.coefficient(tau) == 0 {
            self.tally.note(Count::BothPositive);
            return self.slide(alpha);
        }
        // Both columns of R now end in τ, and the later one is reduced by the earlier.
        let operations = of_alpha.terms() + of_beta.terms();
        if self.positions[beta as usize] < self.positions[alpha as usize] {
            let reduced = of_alpha.clear_r(self.field, tau, of_beta);
            self.tally.note(Count::BothPositiveUpdate);
            self.curves[alpha as usize].corners_mut().pop();
            self.start_corner(alpha, reduced);
        } else {
            // This grade is a lower corner of birth(α), and an upper corner of birth(β).
            let reduced = of_beta.clear_r(self.field, tau, of_alpha);
            self.tally.note(Count::BothPositiveSwitch);
            self.killers.swap(sigma as usize, tau as usize);
            self.start_corner(beta, reduced);
        }
        self.tally.add(Count::Operations, operations);
    }

    /// σ is paired with α, and τ is negative (case 3 of appendix A).
    fn positive_negative(&mut self, sigma: u32, tau: u32, alpha: u32) {
        if self.last_columns(alpha).r.coefficient(tau) == 0 {
            self.tally.note(Count::PositiveNegative);
            return self.slide(alpha);
        }
        // This grade is a lower corner of birth(α), and σ takes over the birth curve of τ.
        self.tally.note(Count::PositiveNegativeSwitch);
        let cycle = self.last_columns(alpha).r.clone();
        let mut corners = mem::take(self.curves[tau as usize].corners_mut());
        for corner in &mut corners {
            self.tally.add(Count::Operations, corner.value.terms() + cycle.terms().len());
            corner.value = corner.value.clear_v_by_cycle(self.field, tau, &cycle);
        }
        *self.curves[sigma as usize].corners_mut() = corners;
        self.killers.swap(sigma as usize, tau as usize);
        self.pair(sigma);
        self.output_curve(sigma, -1);
    }

    /// σ is negative, and τ is positive. The pairing cannot switch, but V must stay triangular.
    fn negative_positive(&mut self, sigma: u32, tau: u32) -> Result<()> {
        let is_updated = self.grid.blocks[sigma as usize] == self.grid.blocks[tau as usize]
            && self.clear_spurious_entries(sigma, tau)?;
        let case = if is_updated { Count::NegativePositiveUpdate } else { Count::NegativePositive };
        self.tally.note(case);
        Ok(())
    }

    /// The columns of a negative cell along the current path.
    pub(super) fn last_columns(&self, cell: u32) -> &Columns {
        let corners = self.curves[cell as usize].corners();
        &corners[corners.len() - 1].value
    }

    /// Gives birth(α) a sliding corner at the bottom of the square.
    fn start_corner(&mut self, alpha: u32, value: Columns) {
        let (i, j) = self.square;
        self.curves[alpha as usize].push(Corner { x: i, y: j - 1, value });
    }

    /// Lowers the sliding corner of birth(α) to the bottom of the square.
    fn slide(&mut self, alpha: u32) {
        if let Some(last) = self.curves[alpha as usize].corners_mut().last_mut() {
            last.y -= 1;
        }
    }

    /// Pairs a negative cell of this square with the cell at which the path enters its birth curve.
    pub(super) fn pair(&mut self, cell: u32) {
        if let Some(last) = self.curves[cell as usize].corners().last() {
            self.killers[self.grid.rows[last.y as usize].cell as usize] = Some(cell);
        }
    }
}
