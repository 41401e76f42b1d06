//! The finite intervals of a matrix, from a sweep that two threads can share.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::curves::{Sweep, Witness, Work};
use crate::algebra::Arithmetic;
use crate::context::Phase;
use crate::reduce::Ranked;
use crate::{Interval, Result};

/// An interval whose ends are levels of the rows and of the columns.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub birth: u64,
    pub death: u64,
    pub multiplicity: i64,
}

impl Pair {
    fn key(&self) -> u128 {
        u128::from(self.birth) << 64 | u128::from(self.death)
    }
}

/// The columns that a thread claims at a time.
const STRIDE: usize = 256;

/// The sorted finite intervals of a matrix, with its diagonal.
///
/// One thread sweeps from the left. If another is free in time, it takes over a slab on the right.
/// It must first take all the columns to the left of that, at about half the cost of sweeping them,
/// which is why more threads would gain little.
pub(super) fn pairs<F: Arithmetic>(
    matrix: &Ranked<F>,
    phase: &Phase<'_>,
) -> Result<(Vec<Pair>, Work)> {
    let job = Job { matrix, phase, done: AtomicUsize::new(0), bytes: AtomicUsize::new(0) };
    let left = Mutex::new(0..matrix.columns.len());
    let (left, right) = rayon::join(
        || job.sweep(0, &left),
        || {
            let slab = claim(&left, |rest| {
                let (start, end) = ((rest.start + rest.end) * 2 / 3, rest.end);
                (start + 4 * STRIDE < end).then(|| {
                    rest.end = start;
                    start..end
                })
            });
            slab.map(|slab| job.sweep(slab.start, &Mutex::new(slab))).transpose()
        },
    );
    let ((mut pairs, mut work), (more, more_work)) = (left?, right?.unwrap_or_default());
    pairs.extend(more);
    work.switches += more_work.switches;
    work.operations += more_work.operations;
    work.recalls += more_work.recalls;
    pairs.par_sort_by_key(Pair::key);
    merge(&mut pairs, 0);
    Ok((pairs, work))
}

/// The X-lines that a thread has yet to sweep.
type Slab = Mutex<Range<usize>>;

fn claim<T>(slab: &Slab, part: impl FnOnce(&mut Range<usize>) -> T) -> T {
    part(&mut slab.lock().unwrap_or_else(PoisonError::into_inner))
}

struct Job<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    phase: &'a Phase<'a>,
    done: AtomicUsize,
    /// What the curves take and the intervals will, on both threads.
    bytes: AtomicUsize,
}

impl<F: Arithmetic> Job<'_, F> {
    /// The intervals that die in a slab, which begins at `start`.
    fn sweep(&self, start: usize, slab: &Slab) -> Result<(Vec<Pair>, Work)> {
        let (matrix, columns) = (self.matrix, &self.matrix.columns);
        let mut charged = 0;
        let mut report = |swept: usize, bytes: usize| {
            let more = bytes.saturating_sub(charged);
            charged += more;
            self.phase.afford(self.bytes.fetch_add(more, Relaxed) + more, "the diagram")?;
            self.phase.progress(self.done.fetch_add(swept, Relaxed) + swept, columns.len())
        };
        let mut sweep = Sweep::new(matrix);
        // Taken from the bottom up, the columns to the left meet no switch.
        let earlier = (0..).zip(&columns.x_of).filter(|&(_, &x)| (x as usize) < start);
        for (taken, (height, _)) in earlier.take(start).enumerate() {
            if taken % STRIDE == 0 {
                report(0, sweep.bytes())?;
            }
            sweep.take(height, &mut ());
        }
        let (mut tally, mut merged) = (Tally { matrix, x: 0, pairs: Vec::new() }, 0);
        let next = |rest: &mut Range<usize>| {
            let end = rest.end.min(rest.start + STRIDE);
            Some(std::mem::replace(&mut rest.start, end)..end).filter(|part| !part.is_empty())
        };
        while let Some(part) = claim(slab, next) {
            let mut swept = 0;
            for x in part.clone() {
                tally.x = x as u32;
                sweep.take(columns.y_of[x], &mut tally);
                swept += 1;
                // Under heavy ties most of what is reported cancels, so it must not pile up.
                let piled = tally.pairs.len() > merged + (1 << 15);
                if piled {
                    tally.pairs[merged..].sort_unstable_by_key(Pair::key);
                    merge(&mut tally.pairs, merged);
                    merged = tally.pairs.len();
                }
                if piled || x + 1 == part.end {
                    let output = merged * (size_of::<Pair>() + size_of::<Interval>());
                    report(std::mem::take(&mut swept), sweep.bytes() + output)?;
                }
            }
        }
        Ok((tally.pairs, sweep.work))
    }
}

/// Adds up the equal pairs of a sorted tail, and drops those that come to zero.
fn merge(pairs: &mut Vec<Pair>, start: usize) {
    let mut kept = start;
    for next in start..pairs.len() {
        let mut pair = pairs[next];
        if kept > start && pairs[kept - 1].key() == pair.key() {
            kept -= 1;
            pair.multiplicity += pairs[kept].multiplicity;
        }
        pairs[kept] = pair;
        kept += usize::from(pair.multiplicity != 0);
    }
    pairs.truncate(kept);
}

struct Tally<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    /// The X-line of the column being taken.
    x: u32,
    pairs: Vec<Pair>,
}

impl<F: Arithmetic> Witness<F> for Tally<'_, F> {
    #[inline]
    fn corner(&mut self, x: u32, y: u32, height: u32, sign: i32) {
        let (birth, death) =
            (self.matrix.rows.levels(x, y), self.matrix.columns.levels(self.x, height));
        self.pairs.push(Pair { birth, death, multiplicity: sign.into() });
    }
}
