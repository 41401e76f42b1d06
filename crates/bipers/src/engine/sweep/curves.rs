//! Takes the columns by rising x, and follows the birth curve of each from switch to switch.
//!
//! Adding v to W raises dim(C(a) ∩ W) by one exactly on U(v|W). So the part of the diagram that dies
//! at v's x is the change in v's curve as W rises through the other columns.

use super::descent::{Descents, Stop};
use super::holders::Holder;
use super::registers::{NEVER, Opener, Registers};
use super::store::{Store, Stored};
use super::sweeper::{Curves, Risen, Sweeper, Witness, Work};
use super::working::{Curve, Member, Working};
use crate::algebra::{Arithmetic, Corner};
use crate::reduce::Ranked;
use crate::{Error, Result};

pub(super) struct Sweep<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    registers: Registers<Stored>,
    chain: Working<F>,
    descents: Descents<F>,
    /// The curve of the column being taken, at the height it has risen to.
    curve: Curve,
    /// The corners that the curve is about to gain.
    fresh: Vec<Corner<Member>>,
    /// The curve at the column's own height, and the corners that higher columns gain. They are
    /// filed once the rise is over, since until then the registers must describe the columns
    /// without the one being taken.
    gains: Vec<(u32, Holder<Stored>)>,
    work: Work,
}

/// A corner's Y-line, and what is filed there.
fn held(&Corner { x, y, value }: &Corner<Member>, height: u32) -> (u32, Holder<Stored>) {
    (y, Holder { height, x, chain: value.chain })
}

impl<F: Arithmetic> Sweeper<F> for Sweep<'_, F> {
    const MOST_BANDS: usize = 4;

    /// Chains grow longer as they rise.
    fn share_below(work: f64) -> f64 {
        work * (2.0 - work)
    }

    fn warm(&self, terms: &[F::Term], corners: &[Corner<u32>]) {
        let (Registers { openers, holders, .. }, mut sum) = (&self.registers, 0);
        for x in terms.iter().map(|&term| F::index(term) as usize) {
            sum ^=
                holders.touch(self.matrix.rows.y_of[x]) ^ self.chain.store.touch(openers[x].chain);
        }
        corners.iter().for_each(|it| sum ^= holders.touch(it.y) ^ openers[it.x as usize].height);
        std::hint::black_box(sum);
    }

    fn take(&mut self, own: u32, terms: &[F::Term], witness: &mut impl Witness<F>) {
        self.tidy();
        self.find_first_curve(own, terms);
        if self.curve.corners().is_empty() {
            return;
        }
        self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, own, sign));
        witness.curve(own, &self.curve, &self.chain.store);
        self.rise(own, witness);
    }

    fn receive(&mut self, (corners, mut terms): Risen<'_, F>, witness: &mut impl Witness<F>) {
        self.tidy();
        self.curve.clear();
        let support = self.registers.floor;
        for &Corner { x, y, value: length } in corners {
            let chain =
                self.chain.store.push(terms.split_off(..length as usize).unwrap_or_default());
            self.chain.operations += u64::from(length);
            self.curve.push(Corner { x, y, value: Member { chain, support } });
        }
        self.rise(support, witness);
    }

    fn send(&self, curves: &mut Curves<F>) -> bool {
        for &Corner { x, y, value } in self.curve.corners() {
            let chain = &self.chain.store[value.chain];
            curves.corners.push(Corner { x, y, value: chain.len() as u32 });
            curves.terms.extend_from_slice(chain);
        }
        curves.close()
    }

    fn bytes(&self) -> Result<usize> {
        if self.chain.store.is_full() {
            return Err(Error::limit("the chains of the birth curves have over 2^32 terms"));
        }
        Ok(self.registers.bytes() + self.chain.store.bytes())
    }

    fn work(&self) -> Work {
        Work { operations: self.chain.operations, ..self.work }
    }
}

/// How a curve is found.
impl<F: Arithmetic> Sweep<'_, F> {
    /// Follows the curve from switch to switch, from the height `own` to the top of the band.
    fn rise(&mut self, own: u32, witness: &mut impl Witness<F>) {
        self.gains.extend(self.curve.corners().iter().map(|corner| held(corner, own)));
        let mut switch = self.registers.next_switch(&self.curve, own);
        while let (height, first) = switch
            && height != NEVER
        {
            self.work.switches += 1;
            if !self.retrace(first, height) {
                self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, height, -sign));
                self.curve.clear();
                witness.curve(height, &self.curve, &self.chain.store);
                break;
            }
            // Both columns gain the same region, and one chain serves both at each new corner.
            for corner in self.fresh.drain(..) {
                self.gains.push(held(&corner, height));
                self.curve.insert(corner, |x, y, sign| witness.corner(x, y, height, sign));
            }
            witness.curve(height, &self.curve, &self.chain.store);
            switch = self.registers.next_switch(&self.curve, height);
        }
        self.file(own);
    }

    /// Finds the curve of a column at its own height. It is empty if that depends on those below.
    fn find_first_curve(&mut self, height: u32, terms: &[F::Term]) {
        self.curve.clear();
        self.chain.column.add(1, terms, |x| x);
        self.chain.operations += terms.len() as u64;
        let stop = self.descents.first(&mut self.chain, (&self.registers.openers, height));
        match stop {
            Stop::Vanished => {}
            Stop::Free(x) => {
                self.trace_from_first(x, height);
                self.fresh.drain(..).for_each(|corner| self.curve.push(corner));
            }
            Stop::Known(class) => {
                self.work.recalls += 1;
                let corners = self.descents.precedents.corners(class, height);
                corners.for_each(|&corner| self.curve.push(corner));
                if !self.retrace(0, height) {
                    self.curve.clear();
                }
                self.fresh.drain(..).for_each(|corner| self.curve.insert(corner, |_, _, _| ()));
            }
        }
        self.descents.record(&mut self.chain, stop, &self.curve);
    }

    /// Finds the corners that the curve lacks at `height`, given that it lacks none before the
    /// `first`. False if the column has become dependent.
    fn retrace(&mut self, first: usize, height: u32) -> bool {
        let (corner, openers) = (self.curve.corners()[0], &self.registers.openers);
        if first > 0 || openers[corner.x as usize].height > height {
            self.resume(first, height);
            return true;
        }
        self.chain.load(corner.value, |y| self.matrix.rows.x_of[y as usize]);
        let least = self.descents.descend(&mut self.chain, (openers, height), u64::MAX);
        least.map(|x| self.trace_from_first(x, height)).is_some()
    }

    /// Traces the curve from the working chain, which is by X and has the least X there is.
    fn trace_from_first(&mut self, x: u32, height: u32) {
        self.chain.reorder(|x| self.matrix.rows.y_of[x as usize]);
        if let Some(corner) = self.trace(x, None, height) {
            self.resume(corner, height);
        }
    }

    /// Traces the curve anew from each corner, from the `first` on, that is not settled.
    fn resume(&mut self, mut first: usize, height: u32) {
        while let Some(at) = self.registers.unsettled(&self.curve, first, height) {
            let Corner { x, y, value } = self.curve.corners()[at];
            self.chain.load(value, |y| y);
            let Some(next) = self.trace(x, Some(y), height) else { return };
            first = next;
        }
    }

    /// Lowers the Y of the working chain, whose X is `x`, and notes a corner wherever that raises
    /// X, unless it is the `known` one. Ends early at a corner of the old curve, which it returns.
    fn trace(&mut self, mut x: u32, known: Option<u32>, height: u32) -> Option<usize> {
        // The chain is independent of the holders, so it never vanishes.
        while let Some((y, coefficient)) = self.chain.column.pivot() {
            let holder = self.registers.holders.at(y, height).0;
            if holder.is_none_or(|u| u.x > x) {
                let rejoins = holder.and_then(|u| self.curve.corner_below(u.x, y));
                let ends = holder.is_none() || rejoins.is_some();
                if known != Some(y) {
                    self.fresh.push(Corner { x, y, value: self.chain.keep_corner(y, ends) });
                } else if ends {
                    self.chain.clear();
                }
                if ends {
                    return rejoins;
                }
            }
            let u = holder?;
            self.chain.cancel(coefficient, Member { chain: u.chain, support: u.height });
            x = x.max(u.x);
        }
        None
    }
}

/// Where curves are kept.
impl<'a, F: Arithmetic> Sweep<'a, F> {
    pub fn new(matrix: &'a Ranked<F>, lowest: u32) -> Self {
        let (field, rows) = (matrix.field, matrix.rows.len());
        let registers = Registers::new(rows, lowest);
        let (chain, descents) = (Working::new(field, rows), Descents::new(field, rows));
        let (curve, fresh, gains, work) = Default::default();
        Self { matrix, registers, chain, descents, curve, fresh, gains, work }
    }

    /// Takes no leaps, and so keeps the chains that cycles have always been read from.
    pub fn without_leaps(mut self) -> Self {
        self.descents.far = u32::MAX;
        self
    }

    pub fn store(&self) -> &Store<F> {
        &self.chain.store
    }

    /// Drops the chains that are no longer needed, if they are many.
    #[inline]
    fn tidy(&mut self) {
        if self.chain.store.is_due() {
            self.chain.store.collect(|visit| {
                self.registers.for_each_chain(&mut *visit);
                self.descents.precedents.for_each_chain(visit);
            });
        }
    }

    /// Files the gains of the column at the height `own`. The first corner of a higher column's curve is
    /// one whose X-line no lower column opens.
    #[inline]
    fn file(&mut self, own: u32) {
        for at in 0..self.gains.len() {
            let (y, corner) = self.gains[at];
            self.registers.holders.file(y, corner);
            let opener = self.registers.openers[corner.x as usize].height;
            if at == 0 || (opener >= corner.height && corner.height > own) {
                self.open(corner);
            }
        }
        self.gains.clear();
    }

    /// Makes the first corner of a curve the opener of its X-line.
    #[inline]
    fn open(&mut self, corner: Holder<Stored>) {
        let (Working { store, terms, .. }, x_of) = (&mut self.chain, &self.matrix.rows.x_of);
        let by_x = |&term| F::term(x_of[F::index(term) as usize], F::coefficient(term));
        terms.clear();
        terms.extend(store[corner.chain].iter().map(by_x));
        let (height, chain) = (corner.height, self.chain.store_terms(corner.x));
        self.registers.openers[corner.x as usize] = Opener { height, chain };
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
                let mut sweep = Sweep::new(&matrix, 0);
                sweep.chain.store = Store::new(if stride == 1 { 0 } else { usize::MAX });
                (sweep.descents.stride, sweep.descents.far) = (stride, stride);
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
