//! From what a sweep reports to sorted intervals.
//!
//! Reports are dealt into buckets by birth, a [`Run`] at a time. Each bucket is then sorted by one
//! thread, within its cache. All of this is on integers, so the result does not depend on how the
//! work was shared.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Side;
use super::mirror::reflected;
use crate::algebra::{Arithmetic, positions, tasks};
use crate::context::Phase;
use crate::diagram::{Intervals, Pair};
use crate::reduce::{Ranked, Ranking};
use crate::values::{Levels, Values};
use crate::{Interval, Result};

/// The pairs of a run.
const RUN: usize = 1 << 15;

#[inline]
fn key(&Pair { birth, death, .. }: &Pair) -> [u64; 2] {
    [birth, death].map(|end| u64::from(end.x) << 32 | u64::from(end.y))
}

/// Cuts the births, in their order, into `1 << bits` buckets.
#[derive(Clone, Copy)]
struct Buckets {
    /// The bits of a level of y, and of both levels.
    widths: [u32; 2],
    bits: u32,
}

impl Buckets {
    fn new<F: Arithmetic>(Ranked { rows, columns, values, .. }: &Ranked<F>) -> Self {
        let [x, y] = [values.top().x, values.top().y].map(|top| top.ilog2() + 1);
        let bits = ((rows.len() + columns.len()) >> 8).clamp(1, 1 << 12).ilog2();
        Self { widths: [y, x + y], bits: bits.min(x + y) }
    }

    /// Both levels, with no bit to spare between them.
    #[inline]
    fn joined(self, levels: Levels) -> u64 {
        u64::from(levels.x) << self.widths[0] | u64::from(levels.y)
    }

    /// The leading bits of a pair, after those of its bucket.
    #[inline]
    fn leading(self, pair: &Pair) -> u64 {
        let [birth, death] =
            [pair.birth, pair.death].map(|it| self.joined(it) << (64 - self.widths[1]));
        birth << self.bits | death >> (self.widths[1] - self.bits).min(63)
    }

    /// Sorts pairs by bucket, and drops those that count for nothing.
    fn deal(self, pairs: &[Pair]) -> Run {
        // Those that are dropped get a bucket of their own.
        let (count, shift) = (1 << self.bits, self.widths[1] - self.bits);
        let bucket = |pair: &Pair| match pair.multiplicity {
            0 => count,
            _ => self.joined(pair.birth).unbounded_shr(shift) as usize,
        };
        let mut starts = vec![0; count + 3];
        pairs.iter().for_each(|pair| starts[bucket(pair) + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let spare = starts[count + 1] as usize;
        let mut dealt = vec![Pair::default(); spare + 1];
        for pair in pairs {
            let next = &mut starts[bucket(pair) + 1];
            dealt[spare.min(*next as usize)] = *pair;
            *next += 1;
        }
        dealt.pop();
        Run { pairs: dealt, starts }
    }
}

/// Some pairs, by bucket.
pub(super) struct Run {
    pairs: Vec<Pair>,
    starts: Vec<u32>,
}

impl Run {
    fn bucket(&self, at: usize) -> &[Pair] {
        &self.pairs[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    /// Births of cycles, each with its multiplicity. They are pairs that die at the top.
    pub fn of_cycles<F: Arithmetic>(matrix: &Ranked<F>, births: &[(Levels, i32)]) -> Vec<Self> {
        let (buckets, death) = (Buckets::new(matrix), matrix.values.top());
        tasks(births.len().div_ceil(RUN), &|run| {
            let pair = |&(birth, multiplicity)| Pair { birth, death, multiplicity };
            buckets.deal(&Vec::from_iter(births[run * RUN..].iter().take(RUN).map(pair)))
        })
    }
}

/// One thread's reports.
pub(super) struct Tally<'a> {
    rows: &'a Ranking,
    columns: &'a Ranking,
    buckets: Buckets,
    side: Side,
    top: Levels,
    /// The columns before this X-line have only flat hooks, which are no holes.
    first: u32,
    /// The X-line of the column being taken.
    pub x: u32,
    /// The lines of a birth and of a death, and a sign.
    reports: Vec<([u32; 4], i32)>,
    pairs: Vec<Pair>,
    /// By a hash, the place of a recent pair. Under heavy ties most reports cancel, and this keeps
    /// them from piling up.
    recent: Vec<u16>,
    runs: Vec<Run>,
    filed: usize,
}

impl<'a> Tally<'a> {
    pub fn new<F: Arithmetic>(matrix: &'a Ranked<F>, side: Side) -> Self {
        let (Ranked { rows, columns, values, .. }, buckets) = (matrix, Buckets::new(matrix));
        // Only reports of one x can cancel.
        let (top, ties) = (values.top(), columns.len() / values.top().x as usize);
        let recent = vec![0; (64 * ties).clamp(256, RUN / 2).next_power_of_two()];
        let is_flat = |level: &u32| side == Side::Holes && rows.x_level.first() == Some(level);
        let first = columns.x_level.partition_point(is_flat) as u32;
        let (x, reports, pairs, runs, filed) = Default::default();
        Self { rows, columns, buckets, side, top, first, x, reports, pairs, recent, runs, filed }
    }

    pub fn runs(&self) -> usize {
        self.runs.len()
    }

    /// What its pairs take, and their intervals will if they are listed.
    pub fn bytes(&self) -> usize {
        self.filed * (size_of::<Pair>() + size_of::<Interval>())
    }

    #[inline]
    pub fn add(&mut self, x: u32, y: u32, height: u32, sign: i32) {
        if self.x < self.first {
            return;
        }
        self.reports.push(([x, y, self.x, height], sign));
        if self.reports.len() == 512 {
            self.settle();
        }
    }

    /// Turns lines into levels, in a loop of its own so that the cache misses overlap.
    #[inline(never)]
    fn settle(&mut self) {
        let (start, shift) = (self.pairs.len(), 64 - self.recent.len().ilog2());
        self.pairs.extend(self.reports.drain(..).map(|([x, y, line, height], multiplicity)| {
            let (birth, death) = (self.rows.levels(x, y), self.columns.levels(line, height));
            Pair { birth, death, multiplicity }
        }));
        if self.side != Side::Own {
            for Pair { birth, death, multiplicity } in &mut self.pairs[start..] {
                (*birth, *death) = (death.mirrored(self.top), birth.mirrored(self.top));
                *multiplicity *= i32::from(self.side == Side::Joins || birth.is_under(*death));
            }
        }
        let (pairs, recent, mut kept) = (&mut self.pairs[..], &mut self.recent[..], start);
        for next in start..pairs.len() {
            let (pair, [birth, death]) = (pairs[next], key(&pairs[next]));
            let mixed = birth.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ death;
            let slot = &mut recent[(mixed.wrapping_mul(0xd6e8_feb8_6659_fd93) >> shift) as usize];
            // It is added to the old pair or else to nothing at the end, with no branch on which.
            pairs[kept] = Pair { multiplicity: 0, ..pair };
            let old = kept.min(usize::from(*slot));
            let [old_birth, old_death] = key(&pairs[old]);
            let is_same = (old_birth ^ birth) | (old_death ^ death) == 0;
            let place = std::hint::select_unpredictable(is_same, old, kept);
            pairs[place].multiplicity += pair.multiplicity;
            (*slot, kept) = (place as u16, kept + usize::from(place == kept));
        }
        self.pairs.truncate(kept);
        if kept >= RUN {
            self.file();
        }
    }

    fn file(&mut self) {
        let run = self.buckets.deal(&self.pairs);
        self.filed += run.pairs.len();
        self.runs.push(run);
        self.pairs.clear();
    }

    pub fn into_runs(mut self) -> Vec<Run> {
        self.settle();
        self.file();
        self.runs
    }
}

/// All that is known of one degree, once it is swept.
pub(super) struct Swept {
    pub degree: u32,
    values: Arc<Values>,
    buckets: Buckets,
    runs: Vec<Run>,
    /// Whether the runs count the cycles. If not, it is known that all of them die.
    has_cycles: bool,
    side: Side,
}

impl Swept {
    pub fn new<F: Arithmetic>(
        degree: u32,
        matrix: Ranked<F>,
        side: Side,
        mut runs: Vec<Run>,
        cycles: Option<Vec<Run>>,
    ) -> Self {
        let (buckets, has_cycles) = (Buckets::new(&matrix), cycles.is_some());
        runs.extend(cycles.into_iter().flatten());
        let values =
            if side == Side::Holes { matrix.values.negated().into() } else { matrix.values };
        Self { degree, values, buckets, runs, has_cycles, side }
    }

    /// Appends the sorted intervals, but for the diagonal.
    ///
    /// Many pairs are sorted in rounds from the last bucket down, and the runs give up what is done.
    pub fn append_to(mut self, intervals: &mut Intervals, phase: &Phase<'_>) -> Result<()> {
        let (buckets, done) = (1_usize << self.buckets.bits, AtomicUsize::new(0));
        let (mut parts, width) =
            (Vec::new(), buckets.div_ceil(self.runs.len() / 64 + 1).max(buckets / 16));
        for first in (0..buckets).step_by(width).rev() {
            let own = tasks(width.min(buckets - first), &|at| {
                phase.progress(done.fetch_add(1, Relaxed), buckets)?;
                let mut pairs = self.sorted(first + at);
                if self.side == Side::Holes {
                    pairs = reflected(&pairs, self.values.top());
                }
                pairs.shrink_to_fit();
                Ok(pairs)
            });
            parts.extend(own.into_iter().rev().collect::<Result<Vec<_>>>()?);
            for Run { pairs, starts } in &mut self.runs {
                pairs.truncate(starts[first] as usize);
                pairs.shrink_to_fit();
            }
        }
        parts.into_iter().rev().for_each(|part| intervals.push(self.degree, &self.values, part));
        Ok(())
    }

    /// The pairs of a bucket: sorted, added up, and with the cycles that never die.
    fn sorted(&self, bucket: usize) -> Vec<Pair> {
        let dealt = Vec::from_iter(self.runs.iter().map(|run| run.bucket(bucket))).concat();
        let order = positions(&dealt, |it| self.buckets.leading(it), |a, b| key(a).cmp(&key(b)));
        let mut pairs = Vec::from_iter(order.map(|at| dealt[at]));
        let (top, mut kept, mut sum, mut left) = (self.values.top(), 0, 0, 0);
        // Every cycle is born once. Those births that no finite pair accounts for never die. Each pair is
        // written whether it is wanted or not, since no processor can foresee that.
        let mut sorted = dealt;
        sorted.resize(
            if self.has_cycles { 2 * pairs.len() + 1 } else { pairs.len() + 1 },
            Pair::default(),
        );
        pairs.push(Pair { birth: top, death: top, multiplicity: 0 });
        for both in pairs.windows(2) {
            let (pair, [birth, death], next) = (both[0], key(&both[0]), key(&both[1]));
            let (ends_birth, is_cycles) = (next[0] != birth, self.has_cycles & (pair.death == top));
            let ends = ends_birth | (next[1] != death);
            sum += pair.multiplicity;
            left += if is_cycles { pair.multiplicity } else { -pair.multiplicity };
            sorted[kept] = Pair { multiplicity: sum, ..pair };
            kept += usize::from(ends & !is_cycles & (sum != 0) & (birth != death));
            sorted[kept] = Pair { birth: pair.birth, death: top, multiplicity: left };
            kept += usize::from(ends_birth & self.has_cycles & (left != 0));
            (sum, left) = (sum * i32::from(!ends), left * i32::from(!ends_birth));
        }
        sorted.truncate(kept);
        sorted
    }
}
