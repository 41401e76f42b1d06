//! Takes the columns by rising x, and follows the birth curve of each from switch to switch.
//!
//! Adding v to W raises dim(C(a) ∩ W) by one exactly on U(v|W). So the part of the diagram that dies
//! at v's x is the change in v's curve as W rises through the other columns.

use super::precedents::{Curve, Member, Precedents};
use super::registers::{NEVER, Registers, Shared};
use crate::algebra::{Arithmetic, Column, Corner};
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
    /// Curves that were started from a precedent.
    pub recalls: u64,
}

/// Where a reduction by X stopped.
enum Stop {
    Vanished,
    /// On an X-line that has no holder.
    Free(u32),
    /// At a chain that differs from a landmark of this class by a sum of columns.
    Known(usize),
}

pub(super) struct Sweep<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    registers: Registers<F>,
    precedents: Precedents<F>,
    column: Column<F>,
    /// The support of `column`, as a [`Member`].
    support: u32,
    terms: Vec<F::Term>,
    /// The landmarks of the column being taken.
    trail: Vec<Member<F>>,
    /// The curve of the column being taken, at the height it has risen to.
    curve: Curve<F>,
    /// The corners that the curve is about to gain.
    fresh: Vec<Corner<Member<F>>>,
    /// The corners that columns gain. They are filed once the rise is over, since until then the
    /// registers must describe the columns without the one being taken.
    gains: Vec<(u32, Corner<Shared<F>>)>,
    /// The additions after which a reduction leaves its first landmark. The gaps then double.
    stride: u32,
    pub work: Work,
}

impl<'a, F: Arithmetic> Sweep<'a, F> {
    pub fn new(matrix: &'a Ranked<F>) -> Self {
        let rows = matrix.rows.len();
        Self {
            matrix,
            registers: Registers::new(rows, matrix.columns.len()),
            precedents: Precedents::new(rows),
            column: Column::new(matrix.field, rows),
            support: 0,
            terms: Vec::new(),
            trail: Vec::new(),
            curve: Curve::default(),
            fresh: Vec::new(),
            gains: Vec::new(),
            stride: 128,
            work: Work::default(),
        }
    }

    /// Roughly the memory that the curves take.
    pub fn bytes(&self) -> usize {
        self.registers.bytes
    }

    /// Takes the column at a height. The order is free, but only rising x gives the diagram.
    pub fn take(&mut self, mut height: u32, witness: &mut impl Witness<F>) {
        if !self.first_curve(height) {
            return;
        }
        let gain = |height, corner: &Corner<Member<F>>| {
            (height, Corner { x: corner.x, y: corner.y, value: corner.value.chain.clone() })
        };
        self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, height, sign));
        self.gains.extend(self.curve.corners().iter().map(|corner| gain(height, corner)));
        loop {
            witness.curve(height, &self.curve);
            let (next, first) = self.next_switch(height);
            if next == NEVER {
                break;
            }
            self.work.switches += 1;
            height = next;
            if !self.retrace(first, height) {
                self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, height, -sign));
                witness.curve(height, &Curve::default());
                self.registers.retire(height);
                break;
            }
            // Both columns gain the same region, and one chain serves both at each new corner.
            for corner in self.fresh.drain(..) {
                self.gains.push(gain(height, &corner));
                self.curve.insert(corner, |x, y, sign| witness.corner(x, y, height, sign));
            }
        }
        for (height, corner) in self.gains.drain(..) {
            self.registers.extend(height, corner, &self.matrix.rows.x_of);
        }
    }

    /// Finds the curve of a column at its own height. False if it depends on those below it.
    fn first_curve(&mut self, height: u32) -> bool {
        self.curve.clear();
        self.column.add(1, self.matrix.column(height), |x| x);
        self.work.operations += self.matrix.column(height).len() as u64;
        let class = match self.descend_by_landmarks(height) {
            Stop::Vanished => return self.vanish(),
            Stop::Free(x) => {
                self.support = 0;
                self.trace_from_first(x, height);
                None
            }
            Stop::Known(class) => {
                self.work.recalls += 1;
                for corner in self.precedents.corners(class, height) {
                    self.curve.push(corner.clone());
                }
                if !self.retrace(0, height) {
                    return self.vanish();
                }
                Some(class)
            }
        };
        self.fresh.drain(..).for_each(|corner| self.curve.insert(corner, |_, _, _| ()));
        if class.is_some() || !self.trail.is_empty() {
            self.precedents.record(class, &self.curve, &mut self.trail);
        }
        true
    }

    /// Notes that the column has come to zero, and so has no curve.
    fn vanish(&mut self) -> bool {
        self.raise_trail();
        self.precedents.record_zero(&mut self.trail);
        false
    }

    /// The lowest column above `height` with a corner on a line of the curve, and the first corner
    /// of that line. Only the first X-line needs a look: a column that meets another also meets the
    /// Y-line of the corner before it.
    fn next_switch(&self, height: u32) -> (u32, usize) {
        let corners = self.curve.corners();
        let above = |(at, corner): (_, &Corner<_>)| (self.registers.holder(corner.y, height).1, at);
        let opener = (self.registers.opener(corners[0].x).height, 0);
        corners.iter().enumerate().map(above).fold(opener, Ord::min)
    }

    /// Finds the corners that the curve lacks at `height`, given that it lacks none before the
    /// `first`. False if the column has become dependent.
    fn retrace(&mut self, first: usize, height: u32) -> bool {
        let corner = &self.curve.corners()[0];
        if first > 0 || self.registers.opener(corner.x).height > height {
            self.resume(first, height);
            return true;
        }
        let Member { chain, support } = &corner.value;
        self.column.add(1, chain, |y| self.matrix.rows.x_of[y as usize]);
        self.work.operations += chain.len() as u64;
        self.support = *support;
        self.descend(height, u64::MAX).map(|x| self.trace_from_first(x, height)).is_some()
    }

    /// Cancels the X of the working column, unless the columns up to `height` cannot.
    #[inline]
    fn cancel_x(&mut self, (x, coefficient): (u32, u32), height: u32) -> bool {
        if let Some(Member { chain, support }) = self.precedents.shortcut(x, &self.column, height) {
            self.column.cancel(coefficient, chain);
            self.support = self.support.max(*support);
            self.work.operations += chain.len() as u64;
            return true;
        }
        let u = self.registers.opener(x);
        if u.height <= height {
            let factor = self.matrix.field.cancelling(coefficient, u.other);
            self.column.add(factor, &u.chain, |x| x);
            self.support = self.support.max(u.height);
            self.work.operations += u.chain.len() as u64;
        }
        u.height <= height
    }

    /// Lowers the X of the working column as far as it goes, or until the count of operations passes
    /// `deadline`. None if the column vanishes.
    fn descend(&mut self, height: u32, deadline: u64) -> Option<u32> {
        loop {
            let pivot = self.column.pivot()?;
            if self.work.operations > deadline || !self.cancel_x(pivot, height) {
                return Some(pivot.0);
            }
        }
    }

    /// As [`descend`](Self::descend), but leaves landmarks, and stops at one that fits.
    fn descend_by_landmarks(&mut self, height: u32) -> Stop {
        /// To refute a landmark can take a whole descent, so all the tests together get no more than
        /// this many times the work of the descent itself.
        const PATIENCE: u64 = 4;
        let (mut additions, mut due, mut refuted) = (0, self.stride, None);
        let (start, mut wasted) = (self.work.operations, 0);
        self.support = 0;
        let stop = loop {
            let Some(pivot) = self.column.pivot() else { return Stop::Vanished };
            if let Some(landmark) = self.precedents.landmark(pivot.0, &self.column, height)
                && refuted != Some(landmark.class)
            {
                let (class, member) = (landmark.class, landmark.member.clone());
                let before = self.work.operations;
                let deadline = start + (PATIENCE + 1) * (before - start - wasted);
                if self.is_alike(&member, pivot.1, height, deadline) {
                    break Stop::Known(class);
                }
                wasted += self.work.operations - before;
                refuted = Some(class);
            }
            if additions == due {
                self.raise_trail();
                self.column.copy_into(&mut self.terms);
                self.trail.push(Member { chain: Shared::new(&self.terms), support: 0 });
                due = due.saturating_mul(2);
            }
            if !self.cancel_x(pivot, height) {
                break Stop::Free(pivot.0);
            }
            additions += 1;
        };
        self.raise_trail();
        stop
    }

    /// Charges the columns used since the last landmark to every landmark so far.
    fn raise_trail(&mut self) {
        let support = std::mem::take(&mut self.support);
        self.trail.iter_mut().for_each(|member| member.support = member.support.max(support));
    }

    /// Whether the working column proves, by the `deadline`, to be a multiple of a landmark with the
    /// same X, modulo the columns up to `height`. If so, it is left zero; if not, as it was.
    #[cold]
    fn is_alike(
        &mut self,
        landmark: &Member<F>,
        coefficient: u32,
        height: u32,
        deadline: u64,
    ) -> bool {
        let (support, mut saved) = (self.support, Vec::new());
        self.column.copy_into(&mut saved);
        // A long chain may hold a small class as one of its parts.
        if saved.len() > 2 * landmark.chain.len() {
            return false;
        }
        self.column.cancel(coefficient, &landmark.chain);
        self.work.operations += landmark.chain.len() as u64;
        self.support = support.max(landmark.support);
        if self.descend(height, deadline).is_none() {
            return true;
        }
        self.column.drain_into(&mut self.terms);
        self.column.add(1, &saved, |x| x);
        self.support = support;
        false
    }

    /// Traces the curve from the working column, which is by X and has the least X there is.
    fn trace_from_first(&mut self, x: u32, height: u32) {
        self.column.drain_into(&mut self.terms);
        self.column.add(1, &self.terms, |x| self.matrix.rows.y_of[x as usize]);
        if let Some(corner) = self.trace(x, None, height) {
            self.resume(corner, height);
        }
    }

    /// Traces the curve anew from each corner, from the `first` on, that is not settled. A corner is
    /// settled when the holder of its Y-line is at the upper corner that follows it.
    fn resume(&mut self, mut first: usize, height: u32) {
        loop {
            let corners = self.curve.corners();
            let unsettled = (first..corners.len()).find(|&at| {
                let holder = self.registers.holder(corners[at].y, height).0;
                holder.map(|u| u.other) != corners.get(at + 1).map(|next| next.x)
            });
            let Some(Corner { x, y, value }) = unsettled.map(|at| &corners[at]) else { return };
            self.column.add(1, &value.chain, |row| row);
            self.support = value.support;
            self.work.operations += value.chain.len() as u64;
            let Some(next) = self.trace(*x, Some(*y), height) else { return };
            first = next;
        }
    }

    /// Lowers the Y of the working column, whose X is `x`, and notes a corner wherever that raises
    /// X, unless it is the `known` one. Ends early at a corner of the old curve, which it returns.
    fn trace(&mut self, mut x: u32, known: Option<u32>, height: u32) -> Option<usize> {
        // The column is independent of the holders, so it never vanishes.
        while let Some((y, coefficient)) = self.column.pivot() {
            let holder = self.registers.holder(y, height).0;
            if holder.is_none_or(|u| u.other > x) {
                let corners = self.curve.corners();
                let rejoins = holder
                    .and_then(|u| corners.binary_search_by_key(&u.other, |corner| corner.x).ok())
                    .filter(|&old| corners[old].y < y);
                let ends = holder.is_none() || rejoins.is_some();
                if ends {
                    self.column.drain_into(&mut self.terms);
                } else if known != Some(y) {
                    self.column.copy_into(&mut self.terms);
                }
                if known != Some(y) {
                    let value = Member { chain: Shared::new(&self.terms), support: self.support };
                    self.fresh.push(Corner { x, y, value });
                }
                if ends {
                    return rejoins;
                }
            }
            let u = holder?;
            self.column.cancel(coefficient, &u.chain);
            (x, self.support) = (x.max(u.other), self.support.max(u.height));
            self.work.operations += u.chain.len() as u64;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use fastrand::Rng;

    use super::*;
    use crate::algebra::Ragged;
    use crate::reduce::Matrix;
    use crate::{Field, Grade};

    /// Net multiplicities, by the lines of the birth and the height of the death.
    impl<F: Arithmetic> Witness<F> for BTreeMap<[u32; 3], i32> {
        fn corner(&mut self, x: u32, y: u32, height: u32, sign: i32) {
            *self.entry([x, y, height]).or_default() += sign;
        }
    }

    /// Columns that are sums of a few others, give or take a row, so that many are alike.
    fn kindred(rng: &mut Rng, field: Field) -> Ranked<Field> {
        let (rows, p) = (rng.u32(10..60), field.characteristic());
        let mut columns = Vec::<Vec<(u32, u32)>>::new();
        for _ in 0..rng.u32(rows..2 * rows) {
            let mut terms = Vec::new();
            for _ in 0..rng.usize(..3).min(columns.len()) {
                let (factor, old) = (rng.u32(1..p), &columns[rng.usize(..columns.len())]);
                terms.extend(old.iter().map(|&term| field.scale(factor, term)));
            }
            terms.extend((0..rng.usize(..4)).map(|_| (rng.u32(..rows), rng.u32(1..p))));
            columns.push(crate::algebra::Chain::sum(field, terms).terms().to_vec());
        }
        let mut entries = Ragged::default();
        columns.into_iter().for_each(|terms| entries.push(terms));
        let mut grades = |count| (0..count).map(|_| Grade::new(rng.f64(), rng.f64())).collect();
        let (origins, columns) = ((0..rows).collect(), grades(entries.len()));
        Ranked::new(field, Matrix { rows: grades(rows as usize), origins, columns, entries })
    }

    #[test]
    fn landmarks_change_nothing_but_the_work() {
        let mut affected = 0;
        for seed in 0..600 {
            let field = Field::new([2, 3, 5][seed as usize % 3]).unwrap();
            let matrix = kindred(&mut Rng::with_seed(seed), field);
            let [eager, never] = [1, u32::MAX].map(|stride| {
                let mut sweep = Sweep { stride, ..Sweep::new(&matrix) };
                let changes = matrix.columns.y_of.iter().map(|&height| {
                    let mut changes = BTreeMap::new();
                    sweep.take(height, &mut changes);
                    changes.retain(|_, sign| *sign != 0);
                    changes
                });
                (changes.collect::<Vec<_>>(), sweep.work.recalls)
            });
            assert_eq!(eager.0, never.0, "seed {seed}");
            affected += u32::from(eager.1 > never.1);
        }
        assert!(affected > 200, "{affected}");
    }
}
