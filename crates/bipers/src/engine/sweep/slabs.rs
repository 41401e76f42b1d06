//! A sweep that threads share, each taking a *slab* of x.
//!
//! Before its slab, a thread must take all the columns to the left of it. From the bottom up, they
//! meet few switches and report nothing, so that costs less, as a rule, than sweeping them. That
//! share is the sweep's serial share, however many threads there are.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::curves::Sweep;
use super::dual::Dual;
use super::forest::Forest;
use super::sweeper::{Sweeper, Witness, Work};
use super::tally::{Run, Tally};
use crate::Result;
use crate::algebra::{Arithmetic, tasks};
use crate::context::Phase;
use crate::reduce::Ranked;

/// The columns that a thread claims at a time.
const STRIDE: usize = 256;

/// The finite intervals of a matrix, with its diagonal.
pub(super) fn runs<F: Arithmetic>(
    matrix: &Ranked<F>,
    is_mirrored: bool,
    phase: &Phase<'_>,
) -> Result<(Vec<Run>, Work)> {
    let tally = || Tally::new(matrix, false, is_mirrored);
    if matrix.is_graph() {
        Job::new(matrix, phase).run(|| Forest::new(matrix), tally)
    } else if let Some(graph) = &matrix.dual() {
        Job::new(graph, phase).run(|| Dual::new(graph), || Tally::new(matrix, true, is_mirrored))
    } else {
        Job::new(matrix, phase).run(|| Sweep::new(matrix), tally)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Stride {
    Free,
    /// A thread is on its way to start here, but another may get here first.
    Aimed,
    Claimed,
}

struct Job<'a, F: Arithmetic> {
    matrix: &'a Ranked<F>,
    phase: &'a Phase<'a>,
    strides: Mutex<Vec<Stride>>,
    done: AtomicUsize,
    /// What the curves take and the intervals will, on all threads.
    bytes: AtomicUsize,
}

impl<'a, F: Arithmetic> Job<'a, F> {
    fn new(matrix: &'a Ranked<F>, phase: &'a Phase<'a>) -> Self {
        let strides = Mutex::new(vec![Stride::Free; matrix.columns.len().div_ceil(STRIDE)]);
        Self { matrix, phase, strides, done: 0.into(), bytes: 0.into() }
    }

    fn run<S: Sweeper<F>>(
        &self,
        sweeper: impl Fn() -> S + Sync,
        tally: impl Fn() -> Tally<'a> + Sync,
    ) -> Result<(Vec<Run>, Work)> {
        // Each thread has registers of its own, of about this size, and they may take half the budget.
        let each = 128 * (self.matrix.rows.len() + self.matrix.columns.len()).max(1) as u64;
        let room = (self.phase.memory_budget() / 2 / each) as usize;
        let threads = rayon::current_num_threads().min(room).min(self.strides().len() / 8).max(1);
        let work = |thread| {
            let start = if thread == 0 { Some(0) } else { self.aim(0, S::CATCHING_UP) };
            let Some(start) = start else { return Ok(Default::default()) };
            let tally = tally();
            let (terms, ends) = Default::default();
            Worker { job: self, sweeper: sweeper(), tally, charged: 0, terms, ends }.run(start)
        };
        let (mut runs, mut sum) = (Vec::new(), Work::default());
        for part in tasks(threads, &work) {
            let (more, work) = part?;
            runs.extend(more);
            sum = sum + work;
        }
        Ok((runs, sum))
    }

    fn strides(&self) -> MutexGuard<'_, Vec<Stride>> {
        self.strides.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where a thread that has the strides before `reached` had best start next, if anywhere: so
    /// that it ends together with the thread that would otherwise end last. To catch up with a
    /// stride takes the `share` of the time that sweeping it does.
    fn aim(&self, reached: usize, share: f64) -> Option<usize> {
        let mut strides = self.strides();
        let (mut start, mut best) = (0, None);
        for slab in strides.chunk_by(|a, b| *a != Stride::Claimed && *b == Stride::Free) {
            let (first, end) = (start as f64, (start + slab.len()) as f64);
            start += slab.len();
            // Where its thread would be by now, were it sweeping.
            let at = if slab[0] == Stride::Aimed { first * (1.0 - share) } else { first };
            let aim = ((end + at - share * reached as f64) / (2.0 - share)).ceil();
            let gain = end - aim;
            let worthwhile = gain >= 2.0 + strides.len() as f64 / 40.0;
            if worthwhile && aim > first.max(reached as f64) && best < Some((end - at, aim)) {
                best = Some((end - at, aim));
            }
        }
        let aim = best?.1 as usize;
        strides[aim] = Stride::Aimed;
        Some(aim)
    }

    fn claim(&self, stride: usize) -> bool {
        let mut strides = self.strides();
        strides.get_mut(stride).is_some_and(|it| std::mem::replace(it, Stride::Claimed) != *it)
    }

    fn lines(&self, strides: Range<usize>) -> Range<usize> {
        let line = |stride| self.matrix.columns.len().min(stride * STRIDE);
        line(strides.start)..line(strides.end)
    }
}

/// One thread's part in a job.
struct Worker<'a, F: Arithmetic, S> {
    job: &'a Job<'a, F>,
    sweeper: S,
    tally: Tally<'a>,
    /// Its share of the job's bytes.
    charged: usize,
    /// The next columns, and where each ends.
    terms: Vec<F::Term>,
    ends: Vec<usize>,
}

impl<F: Arithmetic, S: Sweeper<F>> Worker<'_, F, S> {
    fn run(mut self, mut start: usize) -> Result<(Vec<Run>, Work)> {
        let (job, mut reached) = (self.job, 0);
        while self.catch_up(reached..start)? {
            reached = start;
            while job.claim(reached) {
                self.sweep(job.lines(reached..reached + 1))?;
                reached += 1;
            }
            let Some(next) = job.aim(reached, S::CATCHING_UP) else { break };
            start = next;
        }
        Ok((self.tally.into_runs(), self.sweeper.work()))
    }

    /// Takes the columns of some strides in silence. False if nothing is left to their right.
    fn catch_up(&mut self, strides: Range<usize>) -> Result<bool> {
        let (columns, lines) = (&self.job.matrix.columns, self.job.lines(strides.clone()));
        let mut heights = Vec::new();
        for (batch, x_of) in columns.x_of.chunks(4 * STRIDE).enumerate() {
            if lines.is_empty() {
                break;
            }
            if self.job.strides()[strides.end..].iter().rev().all(|&it| it == Stride::Claimed) {
                return Ok(false);
            }
            let all = ((batch * 4 * STRIDE) as u32..).zip(x_of);
            heights.clear();
            heights.extend(all.filter(|it| lines.contains(&(*it.1 as usize))).map(|it| it.0));
            self.fetch(&heights);
            for (&height, ends) in heights.iter().zip(self.ends.windows(2)) {
                self.sweeper.take(height, &self.terms[ends[0]..ends[1]], &mut ());
            }
            self.report(0)?;
        }
        Ok(true)
    }

    /// Finds the intervals that die on some X-lines. All columns to their left must have been taken.
    fn sweep(&mut self, lines: Range<usize>) -> Result<()> {
        let heights = &self.job.matrix.columns.y_of[lines.clone()];
        self.fetch(heights);
        for (at, &height) in heights.iter().enumerate() {
            let (terms, runs) = (&self.terms[self.ends[at]..self.ends[at + 1]], self.tally.runs());
            self.tally.x = (lines.start + at) as u32;
            self.sweeper.take(height, terms, &mut self.tally);
            if self.tally.runs() > runs {
                self.report(0)?;
            }
        }
        self.report(lines.len())
    }

    /// Copies some columns. In a loop of its own, the cache misses overlap.
    fn fetch(&mut self, heights: &[u32]) {
        self.terms.clear();
        self.ends.clear();
        self.ends.push(0);
        let columns = Vec::from_iter(heights.iter().map(|&height| self.job.matrix.column(height)));
        for column in columns {
            self.terms.extend(column.iter().copied());
            self.ends.push(self.terms.len());
        }
    }

    /// Notes that more columns are swept.
    fn report(&mut self, swept: usize) -> Result<()> {
        let Job { matrix, phase, done, bytes, .. } = self.job;
        let more = (self.sweeper.bytes()? + self.tally.bytes()).saturating_sub(self.charged);
        self.charged += more;
        phase.afford(bytes.fetch_add(more, Relaxed) + more, "the diagram")?;
        phase.progress(done.fetch_add(swept, Relaxed) + swept, matrix.columns.len())
    }
}

impl<F: Arithmetic> Witness<F> for Tally<'_> {
    #[inline]
    fn corner(&mut self, x: u32, y: u32, height: u32, sign: i32) {
        self.add(x, y, height, sign);
    }
}
