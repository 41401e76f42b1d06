//! Takes the columns by rising x, and follows the birth curve of each from switch to switch.
//!
//! Adding v to W raises dim(C(a) ∩ W) by one exactly on U(v|W). So the part of the diagram that dies
//! at v's x is the change in v's curve as W rises through the other columns.

use std::ops::Add;

use super::precedents::{Curve, Landmark, Leap, Member, Precedents, SAMPLES};
use super::registers::{NEVER, Opener, Registers};
use super::store::{Store, Stored};
use crate::algebra::{Arithmetic, Column, Corner};
use crate::reduce::Ranked;
use crate::{Error, Result};

/// Is told how the curve of the column being taken changes.
#[allow(unused_variables)]
pub(super) trait Witness<F: Arithmetic> {
    /// At `height`, the Möbius inversion of the curve changes by `sign` where two lines cross.
    fn corner(&mut self, x: u32, y: u32, height: u32, sign: i32) {}

    /// From `height` up, the curve is `curve`. Its chains stay in the store until the next column.
    fn curve(&mut self, height: u32, curve: &Curve, store: &Store<F>) {}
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

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            switches: self.switches + other.switches,
            operations: self.operations + other.operations,
            recalls: self.recalls + other.recalls,
        }
    }
}

/// The columns taken so far, each with its curve.
pub(super) trait Sweeper<F: Arithmetic> {
    /// About what it costs to take columns from the bottom up, as a share of sweeping them.
    const CATCHING_UP: f64;

    /// Takes a column, given by its height and its terms. The order is free, but only rising x
    /// gives the diagram.
    fn take(&mut self, height: u32, terms: &[F::Term], witness: &mut impl Witness<F>);

    /// Roughly the memory that the curves take. Fails if they are more than can be kept.
    fn bytes(&self) -> Result<usize>;

    fn work(&self) -> Work;
}

/// Where a reduction by X stopped.
enum Stop {
    Vanished,
    /// On an X-line that has no opener.
    Free(u32),
    /// At a chain that differs from a landmark of this class by a sum of columns.
    Known(usize),
}

/// How far a reduction by X has come.
#[derive(Default)]
struct Descent {
    additions: u32,
    /// The highest column of the leap that it is leaving, if any.
    support: Option<u32>,
    /// The count of operations at which that leap is to end, or the next to begin.
    due: u64,
}

pub(super) struct Sweep<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    registers: Registers<Stored>,
    precedents: Precedents,
    pub store: Store<F>,
    column: Column<F>,
    /// The support of `column`, as a [`Member`].
    support: u32,
    terms: Vec<F::Term>,
    /// The working column, as it was where the leap that is being left began.
    start: Vec<F::Term>,
    /// The landmarks of the column being taken, each with its X.
    trail: Vec<(u32, Member)>,
    /// The curve of the column being taken, at the height it has risen to.
    curve: Curve,
    /// The corners that the curve is about to gain.
    fresh: Vec<Corner<Member>>,
    /// The curve at the column's own height, and the corners that higher columns gain. They are
    /// filed once the rise is over, since until then the registers must describe the columns
    /// without the one being taken.
    own: Vec<Corner<Stored>>,
    gains: Vec<(u32, Corner<Stored>)>,
    /// The additions after which a reduction leaves its first landmark. The gaps then double.
    stride: u32,
    /// The additions after which a reduction looks for leaps, and leaves them.
    far: u32,
    work: Work,
}

fn bare(&Corner { x, y, value }: &Corner<Member>) -> Corner<Stored> {
    Corner { x, y, value: value.chain }
}

impl<F: Arithmetic> Sweeper<F> for Sweep<'_, F> {
    const CATCHING_UP: f64 = 0.5;

    fn take(&mut self, own: u32, terms: &[F::Term], witness: &mut impl Witness<F>) {
        if self.store.is_due() {
            self.store.collect(|visit| {
                self.registers.for_each_chain(&mut *visit);
                self.precedents.for_each_chain(visit);
            });
        }
        if !self.first_curve(own, terms) {
            return;
        }
        self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, own, sign));
        self.own.clear();
        self.own.extend(self.curve.corners().iter().map(bare));
        let mut height = own;
        loop {
            witness.curve(height, &self.curve, &self.store);
            let (next, first) = self.registers.next_switch(&self.curve, height);
            if next == NEVER {
                break;
            }
            self.work.switches += 1;
            height = next;
            if !self.retrace(first, height) {
                self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, height, -sign));
                witness.curve(height, &Curve::default(), &self.store);
                self.registers.retire(height);
                break;
            }
            // Both columns gain the same region, and one chain serves both at each new corner.
            for corner in self.fresh.drain(..) {
                self.gains.push((height, bare(&corner)));
                self.curve.insert(corner, |x, y, sign| witness.corner(x, y, height, sign));
            }
        }
        self.registers.enter(own, &self.own);
        self.open(own, self.own[0]);
        for at in 0..self.gains.len() {
            let (height, corner) = self.gains[at];
            if self.registers.extend(height, corner) {
                self.open(height, corner);
            }
        }
        self.gains.clear();
    }

    fn bytes(&self) -> Result<usize> {
        if self.store.is_full() {
            return Err(Error::limit("the chains of the birth curves have over 2^32 terms"));
        }
        Ok(self.registers.bytes() + self.store.bytes())
    }

    fn work(&self) -> Work {
        self.work
    }
}

impl<'a, F: Arithmetic> Sweep<'a, F> {
    pub fn new(matrix: &'a Ranked<F>) -> Self {
        let rows = matrix.rows.len();
        Self {
            matrix,
            registers: Registers::new(rows, matrix.columns.len()),
            precedents: Precedents::new(rows),
            store: Store::new(16 * rows),
            column: Column::new(matrix.field, rows),
            support: 0,
            terms: Vec::new(),
            start: Vec::new(),
            trail: Vec::new(),
            curve: Curve::default(),
            fresh: Vec::new(),
            own: Vec::new(),
            gains: Vec::new(),
            stride: 128,
            far: 256,
            work: Work::default(),
        }
    }

    /// Takes no leaps, and so keeps the chains that cycles have always been read from.
    pub fn without_leaps(self) -> Self {
        Self { far: u32::MAX, ..self }
    }

    /// Makes the first corner of a curve the opener of its X-line.
    #[inline]
    fn open(&mut self, height: u32, corner: Corner<Stored>) {
        let x_of = &self.matrix.rows.x_of;
        let by_x = |&term| F::term(x_of[F::index(term) as usize], F::coefficient(term));
        self.terms.clear();
        self.terms.extend(self.store[corner.value].iter().map(by_x));
        // Over GF(2), no one looks for the pivot.
        if let Some(at) =
            self.terms.iter().position(|&term| !F::BINARY && F::index(term) == corner.x)
        {
            let last = self.terms.len() - 1;
            self.terms.swap(at, last);
        }
        let chain = self.store.push(&self.terms);
        self.registers.openers[corner.x as usize] = Opener { height, chain };
    }

    /// Finds the curve of a column at its own height. False if it depends on those below it.
    fn first_curve(&mut self, height: u32, terms: &[F::Term]) -> bool {
        self.curve.clear();
        self.column.add(1, terms, |x| x);
        self.work.operations += terms.len() as u64;
        let class = match self.descend_by_landmarks(height) {
            Stop::Vanished => return self.vanish(),
            Stop::Free(x) => {
                self.support = 0;
                self.trace_from_first(x, height);
                self.fresh.drain(..).for_each(|corner| self.curve.push(corner));
                None
            }
            Stop::Known(class) => {
                self.work.recalls += 1;
                self.precedents.corners(class, height).for_each(|&corner| self.curve.push(corner));
                if !self.retrace(0, height) {
                    return self.vanish();
                }
                self.fresh.drain(..).for_each(|corner| self.curve.insert(corner, |_, _, _| ()));
                Some(class)
            }
        };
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

    /// Finds the corners that the curve lacks at `height`, given that it lacks none before the
    /// `first`. False if the column has become dependent.
    fn retrace(&mut self, first: usize, height: u32) -> bool {
        let corner = self.curve.corners()[0];
        if first > 0 || self.registers.openers[corner.x as usize].height > height {
            self.resume(first, height);
            return true;
        }
        let chain = &self.store[corner.value.chain];
        self.column.add(1, chain, |y| self.matrix.rows.x_of[y as usize]);
        self.work.operations += chain.len() as u64;
        self.support = corner.value.support;
        self.descend(height, u64::MAX).map(|x| self.trace_from_first(x, height)).is_some()
    }

    /// Cancels the X of the working column, unless the columns up to `height` cannot.
    #[inline(always)]
    fn cancel_x(
        &mut self,
        (x, coefficient): (u32, u32),
        height: u32,
        descent: &mut Descent,
    ) -> bool {
        descent.additions += 1;
        if descent.additions > self.far && self.leap((x, coefficient), height, descent) {
            return true;
        }
        let opener = self.registers.openers[x as usize];
        let mut member = Member { chain: opener.chain, support: opener.height };
        if self.precedents.is_marked(x) {
            let shortcut = self.precedents.shortcut(x, (&self.store, &self.column), height);
            member = shortcut.unwrap_or(member);
        }
        if member.support <= height {
            let chain = &self.store[member.chain];
            self.column.cancel(coefficient, chain);
            self.support = self.support.max(member.support);
            self.work.operations += chain.len() as u64;
            descent.support = descent.support.map(|support| support.max(member.support));
        }
        member.support <= height
    }

    /// Takes a leap, if one fits. Ends the one that is being left, if it is due.
    #[inline(never)]
    fn leap(&mut self, (x, coefficient): (u32, u32), height: u32, descent: &mut Descent) -> bool {
        let known = self.precedents.is_marked(x);
        let leap = known.then(|| self.precedents.leap(x, (&self.store, &self.column), height));
        let (leap, is_due) = (leap.flatten(), self.work.operations >= descent.due);
        if (leap.is_some() || is_due)
            && let Some(support) = descent.support.take()
        {
            self.record_leap(support);
        }
        let far = u64::from(self.far);
        if let Some(Leap { sample, difference }) = leap {
            let chain = &self.store[difference];
            self.column.cancel(coefficient, chain);
            self.support = self.support.max(sample.support);
            self.work.operations += chain.len() as u64;
            // What follows may well be another leap, so none is begun for a while.
            descent.due = self.work.operations + far;
        } else if is_due {
            self.column.copy_into(&mut self.start);
            descent.support = Some(0);
            descent.due = self.work.operations + 2 * (self.start.len() as u64 + far);
        }
        leap.is_some()
    }

    /// Keeps the leap from `start` to the working column.
    fn record_leap(&mut self, support: u32) {
        let (start, x) = (&self.start, F::index(self.start[self.start.len() - 1]));
        self.column.add(self.matrix.field.negate(1), start, |x| x);
        self.column.copy_into(&mut self.terms);
        self.column.add(1, start, |x| x);
        let sample: [_; SAMPLES] = std::array::from_fn(|at| start[at * start.len() / SAMPLES]);
        let sample = Member { chain: self.store.push(&sample), support };
        self.precedents.record_leap(x, Leap { sample, difference: self.store.push(&self.terms) });
    }

    /// Lowers the X of the working column as far as it goes, or until the count of operations passes
    /// `deadline`. None if the column vanishes.
    fn descend(&mut self, height: u32, deadline: u64) -> Option<u32> {
        let mut descent = Descent::default();
        loop {
            let pivot = self.column.pivot()?;
            if self.work.operations > deadline || !self.cancel_x(pivot, height, &mut descent) {
                return Some(pivot.0);
            }
        }
    }

    /// As [`descend`](Self::descend), but leaves landmarks, and stops at one that fits.
    fn descend_by_landmarks(&mut self, height: u32) -> Stop {
        /// To refute a landmark can take a whole descent, so all the tests together get no more than
        /// this many times the work of the descent itself.
        const PATIENCE: u64 = 4;
        let (mut descent, mut due, mut refuted) = (Descent::default(), self.stride, None);
        let (start, mut wasted) = (self.work.operations, 0);
        self.support = 0;
        let stop = loop {
            let Some(pivot) = self.column.pivot() else { return Stop::Vanished };
            if self.precedents.is_marked(pivot.0)
                && let Some(Landmark { member, class }) =
                    self.precedents.landmark(pivot.0, (&self.store, &self.column), height)
                && refuted != Some(class)
            {
                let before = self.work.operations;
                let deadline = start + (PATIENCE + 1) * (before - start - wasted);
                if self.is_alike(member, pivot.1, height, deadline) {
                    break Stop::Known(class);
                }
                wasted += self.work.operations - before;
                // The proof may have left leaps of its own, and so another `start`.
                (refuted, descent.support) = (Some(class), None);
            }
            if descent.additions == due {
                self.raise_trail();
                self.column.copy_into(&mut self.terms);
                let chain = self.store.push(&self.terms);
                self.trail.push((pivot.0, Member { chain, support: 0 }));
                due = due.saturating_mul(2);
            }
            if !self.cancel_x(pivot, height, &mut descent) {
                break Stop::Free(pivot.0);
            }
        };
        self.raise_trail();
        stop
    }

    /// Charges the columns used since the last landmark to every landmark so far.
    fn raise_trail(&mut self) {
        let support = std::mem::take(&mut self.support);
        self.trail.iter_mut().for_each(|(_, member)| member.support = member.support.max(support));
    }

    /// Whether the working column proves, by the `deadline`, to be a multiple of a landmark with the
    /// same X, modulo the columns up to `height`. If so, it is left zero; if not, as it was.
    #[cold]
    fn is_alike(&mut self, landmark: Member, coefficient: u32, height: u32, deadline: u64) -> bool {
        let (support, mut saved, chain) = (self.support, Vec::new(), &self.store[landmark.chain]);
        self.column.copy_into(&mut saved);
        // A long chain may hold a small class as one of its parts.
        if saved.len() > 2 * chain.len() {
            return false;
        }
        self.column.cancel(coefficient, chain);
        self.work.operations += chain.len() as u64;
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

    /// Traces the curve anew from each corner, from the `first` on, that is not settled.
    fn resume(&mut self, mut first: usize, height: u32) {
        while let Some(at) = self.registers.unsettled(&self.curve, first, height) {
            let Corner { x, y, value } = self.curve.corners()[at];
            let chain = &self.store[value.chain];
            self.column.add(1, chain, |row| row);
            self.support = value.support;
            self.work.operations += chain.len() as u64;
            let Some(next) = self.trace(x, Some(y), height) else { return };
            first = next;
        }
    }

    /// Lowers the Y of the working column, whose X is `x`, and notes a corner wherever that raises
    /// X, unless it is the `known` one. Ends early at a corner of the old curve, which it returns.
    fn trace(&mut self, mut x: u32, known: Option<u32>, height: u32) -> Option<usize> {
        // The column is independent of the holders, so it never vanishes.
        while let Some((y, coefficient)) = self.column.pivot() {
            let holder = self.registers.holder(y, height).0;
            if holder.is_none_or(|u| u.x > x) {
                let rejoins = holder.and_then(|u| self.curve.corner_below(u.x, y));
                let ends = holder.is_none() || rejoins.is_some();
                if ends {
                    self.column.drain_into(&mut self.terms);
                } else if known != Some(y) {
                    self.column.copy_into(&mut self.terms);
                }
                if known != Some(y) {
                    let value =
                        Member { chain: self.store.push(&self.terms), support: self.support };
                    self.fresh.push(Corner { x, y, value });
                }
                if ends {
                    return rejoins;
                }
            }
            let u = holder?;
            let chain = &self.store[u.chain];
            self.column.cancel(coefficient, chain);
            (x, self.support) = (x.max(u.x), self.support.max(u.height));
            self.work.operations += chain.len() as u64;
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
    fn precedents_change_nothing_but_the_work() {
        let mut affected = 0;
        for seed in 0..600 {
            let field = Field::new([2, 3, 5][seed as usize % 3]).unwrap();
            let matrix = kindred(&mut Rng::with_seed(seed), field);
            let [eager, never] = [1, u32::MAX].map(|stride| {
                // The eager one also collects its chains as often as it can.
                let store = Store::new(if stride == 1 { 0 } else { usize::MAX });
                let mut sweep = Sweep { stride, far: stride, store, ..Sweep::new(&matrix) };
                let changes = matrix.columns.y_of.iter().map(|&height| {
                    let mut changes = BTreeMap::new();
                    sweep.take(height, matrix.column(height), &mut changes);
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
