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
    let whole = Mutex::new(0..matrix.columns.len());
    let (left, right) = rayon::join(|| Worker::new(&job).run(&whole), || job.relieve(&whole));
    let ((mut pairs, mut work), (more, more_work)) = (left?, right?);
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
    /// Takes over the right of another thread's slab, unless that thread gets there first.
    fn relieve(&self, other: &Slab) -> Result<(Vec<Pair>, Work)> {
        let columns = &self.matrix.columns;
        let start = claim(other, |rest| (rest.start + rest.end) * 2 / 3);
        if start + 4 * STRIDE >= columns.len() {
            return Ok(Default::default());
        }
        let mut worker = Worker::new(self);
        // Taken from the bottom up, the columns to the left meet no switch.
        let earlier = (0..).zip(&columns.x_of).filter(|&(_, &x)| (x as usize) < start);
        for (taken, (height, _)) in earlier.enumerate() {
            if taken % STRIDE == 0 {
                worker.report(0, 0)?;
                if claim(other, |rest| rest.start > start) {
                    return Ok(Default::default());
                }
            }
            worker.sweep.take(height, &mut ());
        }
        let split = |rest: &mut Range<usize>| {
            (rest.start <= start).then(|| start..std::mem::replace(&mut rest.end, start))
        };
        worker.run(&Mutex::new(claim(other, split).unwrap_or_default()))
    }
}

/// One thread's part in a job.
struct Worker<'a, F: Arithmetic> {
    job: &'a Job<'a, F>,
    sweep: Sweep<'a, F>,
    /// Its share of the job's bytes.
    charged: usize,
}

impl<'a, F: Arithmetic> Worker<'a, F> {
    fn new(job: &'a Job<'a, F>) -> Self {
        Self { job, sweep: Sweep::new(job.matrix), charged: 0 }
    }

    /// Notes that more columns are swept, and that so many pairs are found by now.
    fn report(&mut self, swept: usize, pairs: usize) -> Result<()> {
        let Job { matrix, phase, done, bytes } = self.job;
        let own = self.sweep.bytes() + pairs * (size_of::<Pair>() + size_of::<Interval>());
        let more = own.saturating_sub(self.charged);
        self.charged += more;
        phase.afford(bytes.fetch_add(more, Relaxed) + more, "the diagram")?;
        phase.progress(done.fetch_add(swept, Relaxed) + swept, matrix.columns.len())
    }

    /// The intervals that die in a slab. All columns to its left must have been taken.
    fn run(mut self, slab: &Slab) -> Result<(Vec<Pair>, Work)> {
        let matrix = self.job.matrix;
        let (mut tally, mut merged) = (Tally { matrix, x: 0, pairs: Vec::new() }, 0);
        let next = |rest: &mut Range<usize>| {
            let end = rest.end.min(rest.start + STRIDE);
            Some(std::mem::replace(&mut rest.start, end)..end).filter(|part| !part.is_empty())
        };
        while let Some(part) = claim(slab, next) {
            let mut swept = 0;
            for x in part.clone() {
                tally.x = x as u32;
                self.sweep.take(matrix.columns.y_of[x], &mut tally);
                swept += 1;
                // Under heavy ties most of what is reported cancels, so it must not pile up.
                let piled = tally.pairs.len() > merged + (1 << 15);
                if piled {
                    tally.pairs[merged..].sort_unstable_by_key(Pair::key);
                    merge(&mut tally.pairs, merged);
                    merged = tally.pairs.len();
                }
                if piled || x + 1 == part.end {
                    self.report(std::mem::take(&mut swept), merged)?;
                }
            }
        }
        Ok((tally.pairs, self.sweep.work))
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
