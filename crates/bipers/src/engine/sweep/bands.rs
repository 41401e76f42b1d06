//! A sweep that threads share, each taking a *band* of heights.
//!
//! A band keeps the curves of its own columns, and a *floor*: the holders just below it. A column that
//! is still independent at the top of one band is handed to the next with its curve. It rises on from
//! there, and its corners become the floor's holders on their lines. So no band repeats the arithmetic
//! of another, and none waits for those above it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::Scope;

use super::Side;
use super::curves::Sweep;
use super::dual::{self, Dual};
use super::forest::Forest;
use super::sweeper::{Curves, Sweeper, Witness, Work};
use super::tally::{Run, Tally};
use crate::algebra::Arithmetic;
use crate::context::Phase;
use crate::reduce::Ranked;
use crate::{Error, Result};

/// The columns that a band takes between two reports of progress.
const STRIDE: usize = 256;

/// The columns whose lines are read into the cache together.
const WARM: usize = 32;

/// How many bands the threads can use. One more than there are threads evens out their work, but for a
/// forest, which takes about as long to receive a column as to take it.
pub(super) fn count<F: Arithmetic>(matrix: &Ranked<F>, side: Side, phase: &Phase<'_>) -> usize {
    // A band has tables of about this size, and they may take half the budget.
    let room = phase.memory_budget() / 2 / (128 * matrix.rows.len().max(1) as u64);
    let most = (matrix.columns.len() / (8 * STRIDE)).min(room as usize).max(1);
    let threads = rayon::current_num_threads();
    most.min(threads + usize::from(threads > 1 && (side == Side::Joins || !matrix.is_graph())))
}

/// The finite intervals of a matrix, with its diagonal.
pub(super) fn runs<F: Arithmetic>(
    matrix: &Ranked<F>,
    side: Side,
    bands: usize,
    phase: &Phase<'_>,
) -> Result<(Vec<Run>, Work)> {
    let tally = || Tally::new(matrix, side);
    if side == Side::Joins {
        let forests = &dual::forests(matrix);
        Job::run(matrix, bands, phase, &|heights| (Dual::new(matrix, forests, heights), tally()))
    } else if matrix.is_graph() {
        Job::run(matrix, bands, phase, &|heights| (Forest::new(matrix, heights.start), tally()))
    } else {
        Job::run(matrix, bands, phase, &|heights| (Sweep::new(matrix, heights.start), tally()))
    }
}

/// What rises into a band on some X-lines.
struct Parcel<F: Arithmetic> {
    lines: Range<usize>,
    /// The X-line of each curve.
    risen: Vec<u32>,
    curves: Curves<F>,
}

impl<F: Arithmetic> Parcel<F> {
    fn new(lines: Range<usize>) -> Self {
        Self { lines, risen: Vec::new(), curves: Curves::default() }
    }
}

struct Job<'a, F: Arithmetic, S> {
    matrix: &'a Ranked<F>,
    phase: &'a Phase<'a>,
    start: &'a (dyn Fn(Range<u32>) -> (S, Tally<'a>) + Sync),
    /// For each band, the parcels that wait for it, and whether a thread is at work on them.
    inboxes: Vec<Mutex<(VecDeque<Parcel<F>>, bool)>>,
    /// Those that have begun and not ended.
    bands: Vec<Mutex<Option<Band<'a, S>>>>,
    ended: Mutex<(Vec<Run>, Work)>,
    fault: OnceLock<Error>,
    /// The columns that have been taken at their own heights.
    done: AtomicUsize,
    /// What the curves take and the intervals will, in all bands.
    bytes: AtomicUsize,
}

struct Band<'a, S> {
    sweeper: S,
    tally: Tally<'a>,
    /// Its share of the job's bytes.
    charged: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a, F: Arithmetic, S: Sweeper<F> + Send> Job<'a, F, S> {
    fn run(
        matrix: &'a Ranked<F>,
        bands: usize,
        phase: &'a Phase<'a>,
        start: &'a (dyn Fn(Range<u32>) -> (S, Tally<'a>) + Sync),
    ) -> Result<(Vec<Run>, Work)> {
        let bands = bands.min(S::MOST_BANDS);
        let inboxes = Vec::from_iter((0..bands).map(|_| Mutex::default()));
        let bands = Vec::from_iter((0..bands).map(|_| Mutex::default()));
        let (ended, fault, done, bytes) = Default::default();
        let job = Self { matrix, phase, start, inboxes, bands, ended, fault, done, bytes };
        let columns = matrix.columns.len();
        let width = (columns / 128).clamp(STRIDE, 16 * STRIDE);
        let parcels =
            (0..columns).step_by(width).map(|at| Parcel::new(at..columns.min(at + width)));
        *lock(&job.inboxes[0]) = (parcels.collect(), true);
        rayon::scope(|scope| job.work(0, scope));
        let ended = std::mem::take(&mut *lock(&job.ended));
        job.fault.into_inner().map_or(Ok(ended), Err)
    }

    fn heights(&self, band: usize) -> Range<u32> {
        let share = |band: usize| S::share_below(band as f64 / self.bands.len() as f64);
        let floor = |band| (share(band) * self.matrix.columns.len() as f64).ceil() as u32;
        floor(band)..floor(band + 1)
    }

    /// Takes the parcels that wait for a band. No thread ever waits for one.
    fn work<'s>(&'s self, at: usize, scope: &Scope<'s>) {
        let next = || {
            let (parcels, is_busy) = &mut *lock(&self.inboxes[at]);
            *is_busy = !parcels.is_empty() && self.fault.get().is_none();
            parcels.pop_front().filter(|_| *is_busy)
        };
        while let Some(parcel) = next() {
            match (self.advance(at, parcel), self.inboxes.get(at + 1)) {
                (Ok(parcel), Some(above)) => {
                    let (parcels, is_busy) = &mut *lock(above);
                    parcels.push_back(parcel);
                    if !std::mem::replace(is_busy, true) {
                        scope.spawn(move |scope| self.work(at + 1, scope));
                    }
                }
                (Ok(_), None) => {}
                (Err(error), _) => _ = self.fault.set(error),
            }
        }
    }

    /// Takes a band over the X-lines of a parcel, and returns what rises out of it.
    fn advance(&self, at: usize, parcel: Parcel<F>) -> Result<Parcel<F>> {
        let (mut slot, columns) = (lock(&self.bands[at]), &self.matrix.columns);
        let band = slot.get_or_insert_with(|| {
            let (sweeper, tally) = (self.start)(self.heights(at));
            Band { sweeper, tally, charged: 0 }
        });
        let heights = match (S::RISES_FROM_BOTTOM, at) {
            (true, 0) => 0..u32::MAX,
            (true, _) => 0..0,
            (false, _) => self.heights(at),
        };
        let is_own = |&x: &u32| heights.contains(&columns.y_of[x as usize]);
        let own = Vec::from_iter(parcel.lines.clone().map(|x| x as u32).filter(is_own));
        let (terms, ends) = self.fetch(&own);

        let (mut risen, mut above) = (parcel.curves.iter(), Parcel::new(parcel.lines.clone()));
        let (mut taken, mut received, mut reported) = (0, 0, 0);
        loop {
            let runs = band.tally.runs();
            let next = |lines: &[u32], at: usize| lines.get(at).copied().unwrap_or(u32::MAX);
            let (x, other) = (next(&own, taken), next(&parcel.risen, received));
            band.tally.x = x.min(other);
            if x < other {
                if taken % WARM == 0 {
                    band.sweeper.warm(&terms[ends[taken]..ends[own.len().min(taken + WARM)]], &[]);
                }
                let terms = &terms[ends[taken]..ends[taken + 1]];
                band.sweeper.take(columns.y_of[x as usize], terms, &mut band.tally);
                taken += 1;
            } else if let Some(curve) = risen.next() {
                if received % WARM == 0 {
                    band.sweeper.warm(&[], parcel.curves.corners_of(received..received + WARM));
                }
                band.sweeper.receive(curve, &mut band.tally);
                received += 1;
            } else {
                break;
            }
            if at + 1 < self.bands.len() && band.sweeper.send(&mut above.curves) {
                above.risen.push(band.tally.x);
            }
            if (taken + received) % STRIDE == 0 || band.tally.runs() > runs {
                self.report(band, taken - std::mem::replace(&mut reported, taken))?;
            }
        }
        self.bytes.fetch_add(above.curves.bytes(), Relaxed);
        self.bytes.fetch_sub(parcel.curves.bytes(), Relaxed);
        self.report(band, taken - reported)?;

        if let Some(band) = slot.take_if(|_| parcel.lines.end == columns.len()) {
            self.bytes.fetch_sub(band.charged - band.tally.bytes(), Relaxed);
            let (runs, mut ended) = (band.tally.into_runs(), lock(&self.ended));
            ended.0.extend(runs);
            ended.1 = ended.1 + band.sweeper.work();
        }
        Ok(above)
    }

    /// The terms of the columns on some X-lines, and their bounds. In a loop of their own, the cache
    /// misses overlap.
    fn fetch(&self, lines: &[u32]) -> (Vec<F::Term>, Vec<usize>) {
        let column = |&x: &u32| self.matrix.column(self.matrix.columns.y_of[x as usize]);
        let (mut terms, mut ends) = (Vec::with_capacity(2 * lines.len()), vec![0]);
        for column in Vec::from_iter(lines.iter().map(column)) {
            terms.extend(column.iter().copied());
            ends.push(terms.len());
        }
        (terms, ends)
    }

    /// Notes that a band has `taken` more columns of its own.
    fn report(&self, band: &mut Band<'a, S>, taken: usize) -> Result<()> {
        let more = (band.sweeper.bytes()? + band.tally.bytes()).saturating_sub(band.charged);
        band.charged += more;
        self.phase.afford(self.bytes.fetch_add(more, Relaxed) + more, "the diagram")?;
        self.phase.progress(self.done.fetch_add(taken, Relaxed) + taken, self.matrix.columns.len())
    }
}

impl<F: Arithmetic> Witness<F> for Tally<'_> {
    #[inline]
    fn corner(&mut self, x: u32, y: u32, height: u32, sign: i32) {
        self.add(x, y, height, sign);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::ranked;
    use super::super::tally::Swept;
    use super::*;
    use crate::algebra::{Chain, Ragged};
    use crate::diagram::Intervals;
    use crate::reduce::Matrix;
    use crate::{Context, Field, Grade};

    /// A graph, the dual of one, or neither. Every other seed has many ties.
    fn matrix(seed: u64) -> (Field, Matrix<Field>) {
        let (rng, field) = (&mut Rng::with_seed(seed), Field::new(2 + seed / 6 % 2).unwrap());
        let most = if seed.is_multiple_of(5) { 500 } else { 30 };
        let (rows, minus) = (rng.u32(2..most), field.negate(1));
        let mut columns = vec![Vec::new(); rng.usize(2..2 * most as usize)];
        for at in 0..if seed % 3 == 1 { rows } else { columns.len() as u32 } {
            let count = if seed % 3 == 1 { columns.len() as u32 } else { rows };
            let first = rng.u32(..count);
            let second = (first + rng.u32(1..count)) % count;
            if seed % 3 == 1 {
                columns[first as usize].push((at, 1));
                columns[second as usize].extend((rng.u8(..5) > 0).then_some((at, minus)));
            } else {
                columns[at as usize].extend([(first, 1), (second, minus)]);
                columns[at as usize].extend((0..seed % 3).map(|_| (rng.u32(..rows), 1)));
            }
        }
        let mut entries = Ragged::default();
        columns
            .into_iter()
            .for_each(|terms| entries.push(Chain::sum(field, terms).terms().to_vec()));
        let mut value = || f64::from(rng.u32(..[5, 1 << 20][seed as usize % 2]));
        let mut grades = |count| (0..count).map(|_| Grade::new(value(), value())).collect();
        let (origins, columns) = ((0..rows).collect(), grades(entries.len()));
        (field, Matrix { rows: grades(rows as usize), origins, columns, entries })
    }

    #[test]
    fn neither_bands_nor_the_dual_change_anything() {
        let (context, mut found, mut duals) = (Context::new(), 0, 0);
        let phase = &context.phase("sweep");
        for seed in 0..420 {
            let [one, several] = [1, 2 + seed as usize % 7].map(|bands| {
                let ((field, matrix), mut intervals) = (matrix(seed), Intervals::default());
                let (matrix, side) = match bands {
                    1 => (Ranked::new(field, matrix), Side::Own),
                    _ => ranked(field, matrix.into(), false),
                };
                duals += u32::from(side == Side::Joins);
                let runs = runs(&matrix, side, bands, phase).unwrap().0;
                Swept::new(0, matrix, side, runs, None).append_to(&mut intervals, phase).unwrap();
                intervals
            });
            assert!(one == several, "seed {seed}");
            found += one.len();
        }
        assert!(found > 5000 && duals > 100, "{found} {duals}");
    }
}
