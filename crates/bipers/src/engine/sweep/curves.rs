//! Takes the columns by rising x, and follows the birth curve of each from switch to switch.
//!
//! For a chain v outside a subspace W, the *birth curve* U(v|W) is the upset of grades at which some
//! chain of v + W exists. Adding v to W raises dim(C(a) ∩ W) by one exactly there. So the part of
//! the diagram that dies at v's x is the change in v's curve as W rises through the other columns.

use super::registers::{Curve, NEVER, Registers, Shared};
use crate::algebra::{Arithmetic, Column, Corner, Staircase};
use crate::reduce::Ranked;

/// Is told how the curve of the column being taken changes.
#[allow(unused_variables)]
pub(super) trait Witness<F: Arithmetic> {
    /// At `height`, the Möbius inversion of the curve changes by `sign` where two lines cross.
    fn corner(&mut self, x: u32, y: u32, height: u32, sign: i32) {}

    /// From `height` up, the curve is `curve`.
    fn curve(&mut self, height: u32, curve: &Curve<F>) {}
}

impl<F: Arithmetic> Witness<F> for () {}

/// How much work a sweep has done.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    pub switches: u64,
    /// Terms added to the working column.
    pub operations: u64,
}

pub(super) struct Sweep<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    registers: Registers<F>,
    column: Column<F>,
    terms: Vec<F::Term>,
    /// The curve of the column being taken, at the height it has risen to.
    curve: Curve<F>,
    /// The corners that columns gain. They are filed once the rise is over, since until then the
    /// registers must describe the columns without the one being taken.
    gains: Vec<(u32, Corner<Shared<F>>)>,
    pub work: Work,
}

impl<'a, F: Arithmetic> Sweep<'a, F> {
    pub fn new(matrix: &'a Ranked<F>) -> Self {
        Self {
            matrix,
            registers: Registers::new(matrix.rows.len(), matrix.columns.len()),
            column: Column::new(matrix.field, matrix.rows.len()),
            terms: Vec::new(),
            curve: Staircase::default(),
            gains: Vec::new(),
            work: Work::default(),
        }
    }

    /// Takes the column at a height. The order is free, but only rising x gives the diagram.
    pub fn take(&mut self, own: u32, witness: &mut impl Witness<F>) {
        let mut height = own;
        let mut independent = self.descend(self.matrix.column(own), height);
        let mut filed = 0;
        while independent {
            for (_, corner) in &self.gains[filed..] {
                self.curve.insert(corner.clone(), |x, y, sign| witness.corner(x, y, height, sign));
            }
            filed = self.gains.len();
            witness.curve(height, &self.curve);
            let (next, first) = self.next_switch(height);
            if next == NEVER {
                break;
            }
            self.work.switches += 1;
            height = next;
            match first {
                Some(corner) => self.resume(corner, height),
                None => independent = self.descend(&self.curve.corners()[0].value.clone(), height),
            }
        }
        if !independent && height != own {
            self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, height, -sign));
            witness.curve(height, &Staircase::default());
            self.registers.retire(height);
        }
        self.curve.clear();
        for (height, corner) in self.gains.drain(..) {
            self.registers.extend(height, corner, &self.matrix.rows.y_of);
        }
    }

    /// The lowest column above `height` with a corner on a line of the curve, and the first corner
    /// whose Y-line that is; none if it opens the curve's first X-line. The other X-lines need no
    /// look, since a column that meets one also meets the Y-line of the corner before.
    fn next_switch(&self, height: u32) -> (u32, Option<usize>) {
        let corners = self.curve.corners();
        let mut next = (self.registers.opener(corners[0].x).map_or(NEVER, |u| u.height), None);
        for (at, corner) in corners.iter().enumerate() {
            let above = self.registers.holder(corner.y, height).1;
            if above < next.0 {
                next = (above, Some(at));
            }
        }
        next
    }

    /// Lowers the X of a chain as far as the columns up to `height` allow, and traces the curve from
    /// there. False if the chain vanishes.
    fn descend(&mut self, chain: &[F::Term], height: u32) -> bool {
        let (field, rows) = (self.matrix.field, &self.matrix.rows);
        let x_of = |row: u32| rows.x_of[row as usize];
        self.column.add(1, chain, x_of);
        self.work.operations += chain.len() as u64;
        let x = loop {
            let Some((x, coefficient)) = self.column.pivot() else { return false };
            let Some(u) = self.registers.opener(x).filter(|u| u.height <= height) else { break x };
            self.column.add(field.cancelling(coefficient, u.other), &u.chain, x_of);
            self.work.operations += u.chain.len() as u64;
        };
        self.column.drain_into(&mut self.terms);
        self.column.add(1, &self.terms, |x| rows.y_of[x as usize]);
        if let Some(corner) = self.trace(x, None, height) {
            self.resume(corner, height);
        }
        true
    }

    /// Retraces the curve from each corner, from the `first` on, whose Y-line changes hands at `height`.
    fn resume(&mut self, mut first: usize, height: u32) {
        loop {
            let shared = |corner: &Corner<_>| {
                self.registers.holder(corner.y, height).0.is_some_and(|u| u.height == height)
            };
            let Some(corner) = self.curve.corners()[first..].iter().find(|corner| shared(corner))
            else {
                return;
            };
            self.column.add(1, &corner.value, |row| row);
            self.work.operations += corner.value.len() as u64;
            match self.trace(corner.x, Some(corner.y), height) {
                Some(next) => first = next,
                None => return,
            }
        }
    }

    /// Lowers the Y of the working column, whose X is `x`, and gains a corner wherever that raises
    /// X, unless it is the `known` one. Ends early at a corner of the old curve, which it returns.
    fn trace(&mut self, mut x: u32, known: Option<u32>, height: u32) -> Option<usize> {
        let field = self.matrix.field;
        // The holders are independent of the column, so it never vanishes.
        while let Some((y, coefficient)) = self.column.pivot() {
            let holder = self.registers.holder(y, height).0;
            if holder.is_none_or(|u| u.other > x) {
                self.column.drain_into(&mut self.terms);
                if known != Some(y) {
                    self.gains.push((height, Corner { x, y, value: self.terms.as_slice().into() }));
                }
                x = holder?.other;
                let corners = self.curve.corners();
                let old = corners.binary_search_by_key(&x, |corner| corner.x).ok();
                if let Some(old) = old.filter(|&old| corners[old].y < y) {
                    return Some(old);
                }
                self.column.add(1, &self.terms, |row| row);
            }
            let chain = &holder?.chain;
            let factor = field.cancelling(coefficient, F::coefficient(chain[chain.len() - 1]));
            self.column.add(factor, chain, |row| row);
            self.work.operations += chain.len() as u64;
        }
        None
    }
}
