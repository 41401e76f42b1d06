//! The sweep of a graph, which needs no linear algebra.
//!
//! If every column is the difference of two rows, then so is every chain of the sweep, over any
//! field. One end is the line that it is filed on, and so the other is all there is to keep. The
//! openers are then a spanning forest that changes as x rises: each vertex points to an elder one,
//! with the height at which the two are joined (the triplets of Smirnov and Morozov).

use std::cmp::{max, min};

use super::holders::Holder;
use super::registers::{NEVER, Opener, Registers};
use super::sweeper::{Curves, Risen, Sweeper, Witness, Work};
use crate::Result;
use crate::algebra::{Arithmetic, Corner, Staircase};
use crate::reduce::Ranked;

/// As [`Sweep`](super::curves::Sweep), for a matrix that [is a graph](Ranked::is_graph).
pub(super) struct Forest<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    /// Each chain is the line of its lower end.
    registers: Registers<u32>,
    curve: Staircase<Watched>,
    fresh: Vec<Corner<Watched>>,
    /// The corners to file once the column has risen, each with its Y-line.
    gains: Vec<(u32, Holder<u32>)>,
    /// The X-lines that the column has descended to, as it rose. The last is that of its curve.
    opened: Vec<(u32, Opener<u32>)>,
    /// For each X-line, some far elder that it is known to be joined to. Empty until a path is long.
    jumps: Vec<Opener<u32>>,
    work: Work,
}

/// The chain of a corner, and the next height at which its Y-line has a new holder. A long curve then
/// needs no look at the registers but where it changes.
#[derive(Clone, Copy)]
struct Watched {
    chain: u32,
    until: u32,
}

fn bare(&Corner { x, y, value }: &Corner<Watched>) -> Corner<u32> {
    Corner { x, y, value: value.chain }
}

fn held(&Corner { x, y, value }: &Corner<Watched>, height: u32) -> (u32, Holder<u32>) {
    (y, Holder { height, x, chain: value.chain })
}

impl<F: Arithmetic> Sweeper<F> for Forest<'_, F> {
    const MOST_BANDS: usize = 8;

    fn share_below(work: f64) -> f64 {
        work
    }

    fn warm(&self, terms: &[F::Term], corners: &[Corner<u32>]) {
        let (Registers { openers, holders, .. }, rows) = (&self.registers, &self.matrix.rows);
        let mut sum = 0;
        for x in terms.iter().map(|&term| F::index(term) as usize) {
            let elder = openers[x].chain as usize;
            sum ^= holders.touch(rows.y_of[x])
                ^ holders.touch(rows.y_of[elder])
                ^ openers[elder].chain;
        }
        for corner in corners {
            sum ^= holders.touch(corner.y) ^ openers[corner.x as usize].height;
            sum ^= rows.x_of[corner.y as usize] ^ rows.x_of[corner.value as usize];
        }
        std::hint::black_box(sum);
    }

    fn take(&mut self, own: u32, terms: &[F::Term], witness: &mut impl Witness<F>) {
        self.curve.clear();
        if !self.trace_from_first(F::index(terms[0]), F::index(terms[1]), own) {
            return;
        }
        self.curve.corners_mut().append(&mut self.fresh);
        self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, own, sign));
        self.rise(own, witness);
    }

    fn receive(&mut self, (corners, _): Risen<'_, F>, witness: &mut impl Witness<F>) {
        self.curve.clear();
        let (Corner { x, y, value }, height) = (corners[0], self.registers.floor);
        for &Corner { x, y, value: chain } in corners {
            let until = self.registers.holders.at(y, height).1;
            self.curve.push(Corner { x, y, value: Watched { chain, until } });
        }
        let [a, b] = [y, value].map(|end| self.matrix.rows.x_of[end as usize]);
        self.opened.push((x, Opener { height, chain: min(a, b) }));
        self.rise(height, witness);
    }

    fn send(&self, curves: &mut Curves<F>) -> bool {
        curves.corners.extend(self.curve.corners().iter().map(bare));
        curves.close()
    }

    fn bytes(&self) -> Result<usize> {
        Ok(self.registers.bytes() + size_of_val(self.jumps.as_slice()))
    }

    fn work(&self) -> Work {
        self.work
    }
}

impl<'a, F: Arithmetic> Forest<'a, F> {
    pub fn new(matrix: &'a Ranked<F>, lowest: u32) -> Self {
        let registers = Registers::new(matrix.rows.len(), lowest);
        let (curve, fresh, gains, opened, jumps, work) = Default::default();
        Self { matrix, registers, curve, fresh, gains, opened, jumps, work }
    }

    /// Follows the curve from switch to switch, from the height `own` to the top of the band.
    fn rise(&mut self, own: u32, witness: &mut impl Witness<F>) {
        self.gains.extend(self.curve.corners().iter().map(|corner| held(corner, own)));
        loop {
            let (x, Opener { chain: elder, .. }) = self.opened[self.opened.len() - 1];
            let opener = self.registers.openers[x as usize].height;
            let height = self.curve.corners().iter().map(|it| it.value.until).fold(opener, min);
            if height == NEVER {
                break;
            }
            self.work.switches += 1;
            if opener > height {
                self.resume(0, height);
            } else if !self.trace_from_first(x, elder, height) {
                self.curve.inversion().for_each(|(x, y, sign)| witness.corner(x, y, height, -sign));
                self.curve.clear();
                break;
            }
            for corner in self.fresh.drain(..) {
                self.gains.push(held(&corner, height));
                self.curve.insert(corner, |x, y, sign| witness.corner(x, y, height, sign));
            }
        }
        self.gains.drain(..).for_each(|(y, holder)| self.registers.holders.file(y, holder));
        for (x, opener) in self.opened.drain(..) {
            self.registers.openers[x as usize] = opener;
        }
    }

    /// The eldest X-line that one is joined to up to `height`. Where the heights rise along a path,
    /// its openers cannot be shortened, and so it is the jumps that are halved.
    #[inline(never)]
    fn eldest(&mut self, mut x: u32, height: u32) -> u32 {
        let openers = &self.registers.openers;
        self.jumps.resize(openers.len(), Opener { height: NEVER, chain: 0 });
        loop {
            let step = |x: u32| {
                let ways = [&self.jumps[x as usize], &openers[x as usize]];
                ways.into_iter().find(|way| way.height <= height).copied()
            };
            let Some(first) = step(x) else { return x };
            let Some(second) = step(first.chain) else { return first.chain };
            self.jumps[x as usize] = Opener { height: max(first.height, second.height), ..second };
            x = second.chain;
            self.work.operations += 4;
        }
    }

    /// Traces the curve of the edge between two X-lines. False if they are joined up to `height`.
    #[inline]
    fn trace_from_first(&mut self, a: u32, b: u32, height: u32) -> bool {
        const LONG: u32 = 12;
        let (mut x, mut elder, mut steps) = (max(a, b), min(a, b), 0);
        while let Opener { height: joined, chain: mut next } = self.registers.openers[x as usize]
            && joined <= height
        {
            // Skipping a vertex that has an elder by then halves the paths.
            let openers = &mut self.registers.openers;
            let onward = openers[next as usize];
            if next > elder && onward.height <= joined {
                (next, openers[x as usize].chain) = (onward.chain, onward.chain);
            }
            steps += 1;
            if steps > LONG {
                next = self.eldest(next, height);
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

    /// Traces the curve anew from each corner, from the `first` on, whose line has a new holder.
    fn resume(&mut self, mut first: usize, height: u32) {
        while let corners = &mut self.curve.corners_mut()[first..]
            && let Some(corner) = corners.iter_mut().find(|it| it.value.until == height)
        {
            corner.value.until = self.registers.holders.at(corner.y, height).1;
            let corner = bare(corner);
            let Some(next) = self.trace(corner, Some(corner.y), height) else { return };
            first = next;
        }
    }

    /// Lowers the Y of an edge, and notes a corner wherever that raises X, unless it is the `known`
    /// one. Ends early at a corner of the old curve, which it returns.
    fn trace(&mut self, mut edge: Corner<u32>, known: Option<u32>, height: u32) -> Option<usize> {
        loop {
            let (holder, until) = self.registers.holders.at(edge.y, height);
            if holder.is_none_or(|u| u.x > edge.x) {
                if known != Some(edge.y) {
                    let value = Watched { chain: edge.value, until };
                    self.fresh.push(Corner { x: edge.x, y: edge.y, value });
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

#[test]
fn a_path_that_rises_is_not_walked_again_and_again() {
    use crate::algebra::{Gf2, Ragged};
    use crate::{Grade, reduce::Matrix};

    const LENGTH: u32 = 2000;
    let rows = (0..=LENGTH).map(|at| Grade::new(-f64::from(at), 0.0)).collect();
    let path = (0..LENGTH).map(|at| (Grade::new(0.0, at.into()), [at, at + 1]));
    let chords = (1..LENGTH).map(|at| (Grade::new(at.into(), LENGTH.into()), [0, LENGTH]));
    let (columns, ends): (Vec<_>, Vec<_>) = path.chain(chords).unzip();
    let (origins, entries) = ((0..=LENGTH).collect(), Ragged::uniform(ends.len(), ends.concat()));
    let matrix = Ranked::new(Gf2, Matrix { rows, origins, columns, entries });
    let mut forest = Forest::new(&matrix, 0);
    matrix.columns.y_of.iter().for_each(|&at| forest.take(at, matrix.column(at), &mut ()));
    assert!(forest.work.operations < 100 * u64::from(LENGTH), "{:?}", forest.work);
}
