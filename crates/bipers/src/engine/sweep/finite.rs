//! The finite intervals of a matrix, from sweeps of slabs of x on as many threads as there are.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::curves::{Sweep, Witness, Work};
use crate::Result;
use crate::algebra::Arithmetic;
use crate::context::Phase;
use crate::reduce::Ranked;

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

/// The fewest columns that are worth a thread.
const NARROWEST: usize = 2_000;

/// The sorted finite intervals of a matrix, with its diagonal.
pub(super) fn pairs<F: Arithmetic>(
    matrix: &Ranked<F>,
    phase: &Phase<'_>,
) -> Result<(Vec<Pair>, Work)> {
    let columns = matrix.columns.len();
    let slabs = rayon::current_num_threads().min(columns / NARROWEST).max(1);
    let done = AtomicUsize::new(0);
    let results = (0..slabs).into_par_iter().map(|slab| {
        let range = columns * slab / slabs..columns * (slab + 1) / slabs;
        sweep_slab(matrix, range, |more| {
            phase.progress(done.fetch_add(more, Ordering::Relaxed) + more, columns)
        })
    });
    let (mut pairs, mut work) = (Vec::new(), Work::default());
    for (more, done) in results.collect::<Result<Vec<_>>>()? {
        pairs = if pairs.is_empty() { more } else { [pairs, more].concat() };
        work.switches += done.switches;
        work.operations += done.operations;
    }
    pairs.par_sort_by_key(Pair::key);
    merge(&mut pairs, 0);
    Ok((pairs, work))
}

/// The intervals that die on a range of X-lines of the columns.
fn sweep_slab<F: Arithmetic>(
    matrix: &Ranked<F>,
    range: Range<usize>,
    advance: impl Fn(usize) -> Result<()>,
) -> Result<(Vec<Pair>, Work)> {
    const STRIDE: usize = 256;
    let columns = &matrix.columns;
    let mut sweep = Sweep::new(matrix);
    // Taken from the bottom up, the columns to the left meet no switch.
    for (height, &x) in columns.x_of.iter().enumerate() {
        if height % STRIDE == 0 {
            advance(0)?;
        }
        if (x as usize) < range.start {
            sweep.take(height as u32, &mut ());
        }
    }
    let mut tally = Tally { matrix, x: 0, pairs: Vec::new() };
    let mut merged = 0;
    for x in range {
        if x % STRIDE == 0 {
            advance(STRIDE)?;
        }
        tally.x = x as u32;
        sweep.take(columns.y_of[x], &mut tally);
        // Under heavy ties most of what is reported cancels, so it must not pile up.
        if tally.pairs.len() > merged + (1 << 15) {
            tally.pairs[merged..].sort_unstable_by_key(Pair::key);
            merge(&mut tally.pairs, merged);
            merged = tally.pairs.len();
        }
    }
    Ok((tally.pairs, sweep.work))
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
