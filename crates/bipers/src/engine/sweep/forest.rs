//! The sweep of a graph, which needs no linear algebra.
//!
//! If every column is the difference of two rows, then so is every chain of the sweep, over any
//! field. One end is the line that it is filed on, and so the other is all there is to keep. The
//! openers are then a spanning forest that changes as x rises: each vertex points to an elder one,
//! with the height at which the two are joined (the triplets of Smirnov and Morozov).

use std::cmp::{max, min};

use super::registers::{NEVER, Opener, Registers};
use super::sweeper::{Sweeper, Witness, Work};
use crate::Result;
use crate::algebra::{Arithmetic, Corner, Staircase};
use crate::reduce::Ranked;

/// As [`Sweep`](super::curves::Sweep), for a matrix that [is a graph](Ranked::is_graph).
pub(super) struct Forest<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    /// Each chain is the line of its lower end.
    registers: Registers<u32>,
    curve: Staircase<u32>,
    fresh: Vec<Corner<u32>>,
    own: Vec<Corner<u32>>,
    gains: Vec<(u32, Corner<u32>)>,
    /// The X-lines that the column has descended to, as it rose. The last is that of its curve.
    opened: Vec<(u32, Opener<u32>)>,
    work: Work,
}

impl<F: Arithmetic> Sweeper<F> for Forest<'_, F> {
    const CATCHING_UP: f64 = 0.25;

    fn take(&mut self, own: u32, terms: &[F::Term], witness: &mut impl Witness<F>) {
        self.curve.clear();
        if !self.trace_from_first(F::index(terms[0]), F::index(terms[1]), own) {
            return;
        }
        self.curve.corners_mut().append(&mut self.fresh);
        self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, own, sign));
        self.own.clear();
        self.own.extend_from_slice(self.curve.corners());
        let mut height = own;
        loop {
            let (next, first) = self.registers.next_switch(&self.curve, height);
            if next == NEVER {
                break;
            }
            self.work.switches += 1;
            height = next;
            let (x, Opener { chain: elder, .. }) = self.opened[self.opened.len() - 1];
            if self.registers.openers[x as usize].height > height {
                self.resume(first, height);
            } else if !self.trace_from_first(x, elder, height) {
                self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, height, -sign));
                self.registers.retire(height);
                break;
            }
            for corner in self.fresh.drain(..) {
                self.gains.push((height, corner));
                self.curve.insert(corner, |x, y, sign| witness.corner(x, y, height, sign));
            }
        }
        self.registers.enter(own, &self.own);
        for (height, corner) in self.gains.drain(..) {
            self.registers.extend(height, corner);
        }
        for (x, opener) in self.opened.drain(..) {
            self.registers.openers[x as usize] = opener;
        }
    }

    fn bytes(&self) -> Result<usize> {
        Ok(self.registers.bytes())
    }

    fn work(&self) -> Work {
        self.work
    }
}

impl<'a, F: Arithmetic> Forest<'a, F> {
    pub fn new(matrix: &'a Ranked<F>) -> Self {
        let registers = Registers::new(matrix.rows.len(), matrix.columns.len());
        let (curve, fresh, own, gains, opened, work) = Default::default();
        Self { matrix, registers, curve, fresh, own, gains, opened, work }
    }

    /// Traces the curve of the edge between two X-lines. False if they are joined up to `height`.
    #[inline]
    fn trace_from_first(&mut self, a: u32, b: u32, height: u32) -> bool {
        let (mut x, mut elder, openers) = (max(a, b), min(a, b), &mut self.registers.openers);
        while let Opener { height: joined, chain: mut next } = openers[x as usize]
            && joined <= height
        {
            // Skipping a vertex that has an elder by then halves the paths.
            let onward = openers[next as usize];
            if next > elder && onward.height <= joined {
                (next, openers[x as usize].chain) = (onward.chain, onward.chain);
            }
            self.work.operations += 2;
            if next == elder {
                return false;
            }
            (x, elder) = (max(next, elder), min(next, elder));
        }
        self.opened.push((x, Opener { height, chain: elder }));
        let [a, b] = [x, elder].map(|end| self.matrix.rows.y_of[end as usize]);
        if let Some(corner) = self.trace(Corner { x, y: max(a, b), value: min(a, b) }, None, height)
        {
            self.resume(corner, height);
        }
        true
    }

    /// Traces the curve anew from each corner, from the `first` on, that is not settled.
    fn resume(&mut self, mut first: usize, height: u32) {
        while let Some(at) = self.registers.unsettled(&self.curve, first, height) {
            let corner = self.curve.corners()[at];
            let Some(next) = self.trace(corner, Some(corner.y), height) else { return };
            first = next;
        }
    }

    /// Lowers the Y of an edge, and notes a corner wherever that raises X, unless it is the `known`
    /// one. Ends early at a corner of the old curve, which it returns.
    fn trace(&mut self, mut edge: Corner<u32>, known: Option<u32>, height: u32) -> Option<usize> {
        loop {
            let holder = self.registers.holder(edge.y, height).0;
            if holder.is_none_or(|u| u.x > edge.x) {
                if known != Some(edge.y) {
                    self.fresh.push(edge);
                }
                if let rejoins @ Some(_) = self.curve.corner_below(holder?.x, edge.y) {
                    return rejoins;
                }
            }
            let u = holder?;
            let (y, value) = (max(edge.value, u.chain), min(edge.value, u.chain));
            edge = Corner { x: edge.x.max(u.x), y, value };
            self.work.operations += 2;
        }
    }
}
