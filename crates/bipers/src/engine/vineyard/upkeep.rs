//! Keeps V triangular at every corner, lazily.
//!
//! An entry V\[τ, σ\] at a corner of birth(σ) is *spurious* if τ is positive, or if birth(τ) passes
//! below that corner: a column of τ then clears it, and the corner stays where it is. It does no harm
//! until σ passes τ, so only then is it cleared. The bound pays for one such addition for each
//! square and each interval. When σ has used those up, it looks ahead for columns that need no more.

use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::tally::Count;
use super::{Curve, Vineyard};
use crate::Result;
use crate::algebra::{Arithmetic, Chain, Corner, Staircase};

/// The upkeep of the cell σ that enters across the present column of the grid.
#[derive(Default)]
pub(super) struct Upkeep {
    /// How many more additions are paid for.
    pub credit: usize,
    /// Once σ has looked ahead: columns for the corners that its curve is to have, each with a row of
    /// the grid above which its V holds σ alone.
    ahead: Option<FxHashMap<(u32, u32), (u32, Columns)>>,
}

impl Upkeep {
    pub fn new(credit: usize) -> Self {
        Self { credit, ahead: None }
    }
}

impl Vineyard<'_> {
    /// Clears the spurious entries V\[τ, σ\], as a negative σ is about to pass a τ of its degree.
    /// Returns whether there were any.
    pub(super) fn clear_spurious_entries(&mut self, sigma: u32, tau: u32) -> Result<bool> {
        let (mut left, mut any) = (0, false);
        let corners = [sigma, tau].map(|cell| self.curves[cell as usize].corners().len());
        self.tally.upkeep(corners[0] + corners[1]);
        for at in 0..corners[0] {
            let Corner { x, y, value } = &self.curves[sigma as usize].corners()[at];
            let of_tau = self.curves[tau as usize].corners();
            left += of_tau[left..].iter().take_while(|other| other.x <= *x).count();
            let is_above = of_tau[..left].last().is_some_and(|other| other.y <= *y);
            if (is_above || self.killers[tau as usize].is_some()) && value.v.coefficient(tau) != 0 {
                self.tally.note(Count::SpuriousEntry);
                let columns = match self.foreseen(sigma, (*x, *y))? {
                    Some(columns) => columns,
                    None => self.cleared(sigma, at, tau, left),
                };
                self.curves[sigma as usize].corners_mut()[at].value = columns;
                any = true;
            }
        }
        Ok(any)
    }

    /// The columns at a corner of birth(σ), cleared of τ by the cycle of τ, or else by the last of
    /// the `left` corners of birth(τ) that are not right of it.
    fn cleared(&mut self, sigma: u32, at: usize, tau: u32, left: usize) -> Columns {
        let own = &self.curves[sigma as usize].corners()[at].value;
        let (cleared, read) = match self.killers[tau as usize] {
            Some(beta) => {
                let cycle = &self.last_columns(beta).r;
                (own.clear_v_by_cycle(self.field, tau, cycle), cycle.terms().len())
            }
            None => {
                let other = &self.curves[tau as usize].corners()[left - 1].value;
                (own.clear_v(self.field, tau, other), other.terms())
            }
        };
        self.tally.upkeep(own.terms() + read);
        cleared
    }

    /// Spends a credit or, if there is none, gives what σ has foreseen for a corner.
    fn foreseen(&mut self, sigma: u32, corner: (u32, u32)) -> Result<Option<Columns>> {
        if self.upkeep.ahead.is_none() {
            if self.upkeep.credit > 0 {
                self.upkeep.credit -= 1;
                return Ok(None);
            }
            let mut climb = Climb::new(self, sigma);
            climb.rise()?;
            let (ahead, operations) = (climb.found, climb.operations);
            self.tally.note(Count::LookAhead);
            self.tally.upkeep(operations);
            let found = ahead.into_iter().map(|it| ((it.x, it.y), it.value));
            self.upkeep.ahead = Some(found.collect());
        }
        let found = self.upkeep.ahead.as_mut().and_then(|ahead| ahead.remove(&corner));
        let found = found.filter(|&(row, _)| row < self.square.1);
        // Only cells with several grades can hide a corner from the look ahead.
        debug_assert!(found.is_some() || self.grid.n as usize > self.killers.len());
        Ok(found.map(|(_, columns)| columns))
    }
}

/// The look ahead. It follows birth(σ) the other way, from the lower corner of σ up to the present
/// square, so that it meets each corner where that needs the fewest cells. In this direction no entry
/// of V has to be read, as a corner moves exactly when another curve has a corner on its row or column.
struct Climb<'a> {
    vineyard: &'a Vineyard<'a>,
    sigma: u32,
    /// Among the corners of the cells that are below σ by now, the lowest on each column of the grid
    /// and the leftmost on each row.
    on_column: Vec<Option<&'a Corner<Columns>>>,
    on_row: Vec<Option<&'a Corner<Columns>>>,
    /// Every corner so far, with the row at which it was met.
    found: Vec<Corner<(u32, Columns)>>,
    /// birth(σ), as places in `found`.
    curve: Staircase<usize>,
    operations: usize,
    terms: usize,
}

impl<'a> Climb<'a> {
    fn new(vineyard: &'a Vineyard<'a>, sigma: u32) -> Self {
        let none = vec![None; vineyard.grid.n as usize + 1];
        let (found, curve, operations, terms) = Default::default();
        let (on_column, on_row) = (none.clone(), none);
        Self { vineyard, sigma, on_column, on_row, found, curve, operations, terms }
    }

    fn rise(&mut self) -> Result<()> {
        let Vineyard { grid, curves, square: (i, j), .. } = self.vineyard;
        let lowest = grid.columns[*i as usize].lower;
        for row in 1..*j {
            let edge = grid.rows[row as usize];
            let is_peer = grid.blocks[edge.cell as usize] == grid.blocks[self.sigma as usize];
            let is_below = is_peer && edge.cell != self.sigma && edge.spans(*i);
            self.operations += 1;
            if is_below {
                self.file(&curves[edge.cell as usize]);
            }
            if row == lowest || (row > lowest && is_below) {
                self.retrace(row);
                self.vineyard.afford(self.terms)?;
                self.vineyard.task.context.poll()?;
            }
        }
        Ok(())
    }

    fn file(&mut self, curve: &'a Curve) {
        self.operations += curve.corners().len();
        for corner in curve.corners() {
            if self.on_column[corner.x as usize].is_none_or(|held| corner.y < held.y) {
                self.on_column[corner.x as usize] = Some(corner);
            }
            if self.on_row[corner.y as usize].is_none_or(|held| corner.x < held.x) {
                self.on_row[corner.y as usize] = Some(corner);
            }
        }
    }

    /// Follows the curve from the left, and keeps the corners that have not moved.
    fn retrace(&mut self, row: u32) {
        let Vineyard { grid, field, square: (i, j), .. } = self.vineyard;
        let old = std::mem::take(&mut self.curve);
        let (mut x, mut from) = match old.corners().first() {
            Some(first) => (first.x, first.value),
            None => {
                let r = grid.boundaries[self.sigma as usize].clone();
                let columns =
                    Columns { r, v: Chain::sum(*field, [(self.sigma, field.residue(1))]) };
                self.found.push(Corner { x: *i, y: *j, value: (row, columns) });
                (*i, 0)
            }
        };
        let mut left = 0;
        loop {
            let place = self.settle(from, x, row);
            let Corner { x: own, y, .. } = self.found[place];
            self.curve.push(Corner { x: own, y, value: place });
            // The next corner is where the cell that holds this one up can be left out or cancelled.
            let holder = self.on_row[y as usize].map_or(u32::MAX, |holder| holder.x);
            x = holder.min(grid.rows[y as usize].upper);
            if x >= *i || x <= own {
                return;
            }
            left += old.corners()[left..].iter().take_while(|corner| corner.x <= x).count();
            from = old.corners()[..left].last().filter(|it| it.y < y).map_or(place, |it| it.value);
        }
    }

    /// Takes the columns of a corner to the column `x`, and then as far down as they can go, or first
    /// as far left if the curve has no corner yet. Returns their place.
    fn settle(&mut self, from: usize, mut x: u32, row: u32) -> usize {
        let Vineyard { grid, field, square: (_, top), .. } = self.vineyard;
        let Corner { x: old_x, y: old_y, value: (_, old) } = &self.found[from];
        let (mut y, mut moved) = (*old_y, None::<Columns>);
        // Whether the chain can do without a cell, after adding the holder's if need be.
        let mut without = |cell: Option<u32>, holder: Option<&Corner<Columns>>| {
            let columns = moved.as_ref().unwrap_or(old);
            self.operations += 1;
            let Some(cell) = cell.filter(|&cell| columns.r.coefficient(cell) != 0) else {
                return true;
            };
            let Some(holder) = holder.filter(|it| it.value.r.coefficient(cell) != 0) else {
                return false;
            };
            self.operations += columns.terms() + holder.value.terms();
            moved = Some(columns.clear_r(*field, cell, &holder.value));
            true
        };
        if self.curve.corners().is_empty() {
            let mut leaves = |x: u32| {
                let (edge, holder) = (grid.columns[x as usize], self.on_column[x as usize]);
                without(edge.spans(*top).then_some(edge.cell), holder.filter(|it| it.y <= *top))
            };
            while x > 0 && leaves(x) {
                (x, y) = (x - 1, *top);
            }
        }
        while y > 0
            && let (edge, holder) = (grid.rows[y as usize], self.on_row[y as usize])
            && without(edge.spans(x).then_some(edge.cell), holder.filter(|it| it.x <= x))
        {
            y -= 1;
        }
        if (x, y) == (*old_x, *old_y) {
            return from;
        }
        let columns = moved.unwrap_or_else(|| old.clone());
        self.operations += columns.terms();
        self.terms += columns.terms();
        self.found.push(Corner { x, y, value: (row, columns) });
        self.found.len() - 1
    }
}
