//! From what a sweep reports to sorted intervals.
//!
//! Reports are dealt into buckets by birth, a [`Run`] at a time. Each bucket is then sorted by one
//! thread, within its cache. All of this is on integers, so the result does not depend on how the
//! work was shared.

use super::mirror::reflected;
use crate::algebra::{Arithmetic, append_parts, sort_by, tasks};
use crate::context::Phase;
use crate::reduce::{Ranked, Ranking};
use crate::{Grade, Interval, Result};

/// The pairs of a run.
const RUN: usize = 1 << 15;

/// An interval whose ends are [levels](Ranking::levels) of the rows and of the columns.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Pair {
    birth: u64,
    death: u64,
    multiplicity: i32,
}

/// The death of a pair that counts the cycles which are born at a grade.
const TOP: u64 = u64::MAX;

impl Pair {
    #[inline]
    fn key(&self) -> u128 {
        u128::from(self.birth) << 64 | u128::from(self.death)
    }
}

/// Cuts the births, in their order, into `1 << bits` buckets, and each of those into bins.
#[derive(Clone, Copy)]
struct Buckets {
    /// The bits of a level of y, and of a level of x.
    widths: [u32; 2],
    bits: u32,
}

impl Buckets {
    fn new(rows: &Ranking, columns: &Ranking, is_mirrored: bool) -> Self {
        let births = if is_mirrored { columns } else { rows };
        let widths = [&births.ys, &births.xs].map(|values| values.len().max(1).ilog2() + 1);
        Self { widths, bits: ((rows.len() + columns.len()) >> 9).clamp(1, 1 << 12).ilog2() }
    }

    fn deal(self, pairs: &[Pair]) -> Run {
        Run::new(&[pairs], 1 << self.bits, |birth| self.of(birth, 0))
    }

    /// The bucket of a birth, followed by `more` bits.
    #[inline]
    fn of(self, birth: u64, more: u32) -> usize {
        let [y, x] = self.widths;
        let leading = (birth >> 32 << y | birth & u64::from(u32::MAX)) << (64 - y - x);
        (leading >> 1 >> (63 - self.bits - more)) as usize
    }
}

/// Some pairs, by bucket.
pub(super) struct Run {
    pairs: Vec<Pair>,
    starts: Vec<u32>,
}

impl Run {
    /// Sorts pairs by a digit below `digits`, and drops those that count for nothing.
    fn new(parts: &[&[Pair]], digits: usize, digit: impl Fn(u64) -> usize) -> Self {
        // Those that are dropped get a digit of their own.
        let digit = |pair: &Pair| if pair.multiplicity == 0 { digits } else { digit(pair.birth) };
        let mut starts = vec![0; digits + 3];
        parts.iter().copied().flatten().for_each(|pair| starts[digit(pair) + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut pairs = vec![Pair::default(); starts[digits + 1] as usize + 1];
        let spare = pairs.len() - 1;
        for pair in parts.iter().copied().flatten() {
            let next = &mut starts[digit(pair) + 1];
            pairs[spare.min(*next as usize)] = *pair;
            *next += 1;
        }
        pairs.pop();
        Self { pairs, starts }
    }

    fn span(&self, digit: usize) -> std::ops::Range<usize> {
        self.starts[digit] as usize..self.starts[digit + 1] as usize
    }

    /// So many births of cycles, each with its levels of the rows and its multiplicity.
    pub fn of_cycles<F: Arithmetic>(
        matrix: &Ranked<F>,
        count: usize,
        birth: impl Fn(usize) -> (u64, i32) + Sync,
    ) -> Vec<Self> {
        let buckets = Buckets::new(&matrix.rows, &matrix.columns, false);
        tasks(count.div_ceil(RUN), &|run| {
            let births = (run * RUN..count.min((run + 1) * RUN)).map(&birth);
            let pair = |(birth, multiplicity)| Pair { birth, death: TOP, multiplicity };
            buckets.deal(&Vec::from_iter(births.map(pair)))
        })
    }
}

/// One thread's reports.
pub(super) struct Tally<'a> {
    rows: &'a Ranking,
    columns: &'a Ranking,
    /// Whether the reports are on the lines of the [dual](Ranked::dual).
    is_dual: bool,
    /// Whether pairs are turned round, from the levels of a column to those of a row, each counted
    /// from the top.
    is_mirrored: bool,
    /// The columns before this X-line have only flat hooks, which are nothing in the mirror.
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
    pub fn new<F: Arithmetic>(
        Ranked { rows, columns, .. }: &'a Ranked<F>,
        is_dual: bool,
        is_mirrored: bool,
    ) -> Self {
        // Only reports of one x can cancel.
        let ties = columns.len() / columns.xs.len().max(1);
        let recent = vec![0; (64 * ties).clamp(64, RUN / 2).next_power_of_two()];
        let is_flat =
            |&level: &u32| is_mirrored && rows.xs.first() == columns.xs.get(level as usize);
        let first = columns.x_level.partition_point(is_flat) as u32;
        let (x, reports, pairs, runs, filed) = Default::default();
        Self { rows, columns, is_dual, is_mirrored, first, x, reports, pairs, recent, runs, filed }
    }

    pub fn runs(&self) -> usize {
        self.runs.len()
    }

    /// What its pairs take, and their intervals will.
    pub fn bytes(&self) -> usize {
        self.filed * (size_of::<Pair>() + size_of::<Interval>())
    }

    #[inline]
    pub fn add(&mut self, x: u32, y: u32, height: u32, sign: i32) {
        let mut lines = [x, y, self.x, height];
        if self.is_dual {
            let (row, column) = (self.rows.len() as u32 - 1, self.columns.len() as u32);
            lines = [row - self.x, row - height, column - x, column - y];
        }
        if lines[2] < self.first {
            return;
        }
        self.reports.push((lines, sign));
        if self.reports.len() == 512 {
            self.settle();
            if self.pairs.len() >= RUN {
                self.file();
            }
        }
    }

    /// Turns lines into levels, in a loop of its own so that the cache misses overlap.
    fn settle(&mut self) {
        let (start, shift) = (self.pairs.len(), 64 - self.recent.len().ilog2());
        self.pairs.extend(self.reports.drain(..).map(|([x, y, line, height], multiplicity)| {
            let (birth, death) = (self.rows.levels(x, y), self.columns.levels(line, height));
            Pair { birth, death, multiplicity }
        }));
        if self.is_mirrored {
            let [rows, columns] = [self.rows, self.columns].map(Ranking::top);
            for pair in &mut self.pairs[start..] {
                (pair.birth, pair.death) = (columns - pair.death, rows - pair.birth);
            }
        }
        let mut kept = start;
        for next in start..self.pairs.len() {
            let pair = self.pairs[next];
            let mixed = pair.birth.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ pair.death;
            let slot =
                &mut self.recent[(mixed.wrapping_mul(0xd6e8_feb8_6659_fd93) >> shift) as usize];
            match self.pairs[..kept].get_mut(usize::from(*slot)) {
                Some(old) if old.key() == pair.key() => old.multiplicity += pair.multiplicity,
                _ => (*slot, self.pairs[kept], kept) = (kept as u16, pair, kept + 1),
            }
        }
        self.pairs.truncate(kept);
    }

    fn file(&mut self) {
        let run = Buckets::new(self.rows, self.columns, self.is_mirrored).deal(&self.pairs);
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
    /// The coordinates of each level: x and y of the births, and then of the deaths.
    values: [Vec<f64>; 4],
    buckets: Buckets,
    runs: Vec<Run>,
    /// Whether the runs count the cycles. If not, it is known that all of them die.
    has_cycles: bool,
    is_mirrored: bool,
}

impl Swept {
    pub fn new<F: Arithmetic>(
        degree: u32,
        Ranked { rows, columns, .. }: Ranked<F>,
        is_mirrored: bool,
        mut runs: Vec<Run>,
        cycles: Option<Vec<Run>>,
    ) -> Self {
        let (buckets, has_cycles) = (Buckets::new(&rows, &columns, is_mirrored), cycles.is_some());
        runs.extend(cycles.into_iter().flatten());
        let mut values = [rows.xs, rows.ys, columns.xs, columns.ys];
        if is_mirrored {
            values.rotate_left(2);
            values.iter_mut().for_each(|values| values.reverse());
            values.iter_mut().flatten().for_each(|value| *value = 0.0 - *value);
        }
        Self { degree, values, buckets, runs, has_cycles, is_mirrored }
    }

    /// About how many intervals there are, and seldom less.
    pub fn size(&self) -> usize {
        self.runs.iter().map(|run| run.pairs.len()).sum()
    }

    /// Appends the sorted intervals, but for the diagonal.
    pub fn append_to(&self, intervals: &mut Vec<Interval>, phase: &Phase<'_>) -> Result<()> {
        let (buckets, width) = (1 << self.buckets.bits, 16 * rayon::current_num_threads());
        for start in (0..buckets).step_by(width) {
            phase.progress(start, buckets)?;
            let count = width.min(buckets - start);
            if self.is_mirrored {
                let hooks =
                    |at| self.sorted(start + at).iter().map(|it| self.interval(it)).collect();
                let parts = tasks(count, &|at| reflected(hooks(at)));
                let parts = Vec::from_iter(parts.iter().map(Vec::as_slice));
                append_parts(intervals, &parts, &|_, &interval| interval);
            } else {
                let sorted = tasks(count, &|at| self.sorted(start + at));
                let parts = Vec::from_iter(sorted.iter().map(Vec::as_slice));
                append_parts(intervals, &parts, &|_, pair| self.interval(pair));
            }
        }
        Ok(())
    }

    #[inline]
    fn interval(&self, &Pair { birth, death, multiplicity }: &Pair) -> Interval {
        let grade = |levels: u64, xs: &[f64], ys: &[f64]| Grade {
            x: xs[(levels >> 32) as usize],
            y: ys[levels as u32 as usize],
        };
        let [row_xs, row_ys, xs, ys] = &self.values;
        let death = if death == TOP { Grade::TOP } else { grade(death, xs, ys) };
        let (birth, multiplicity) = (grade(birth, row_xs, row_ys), multiplicity.into());
        Interval { degree: self.degree, birth, death, multiplicity }
    }

    /// The pairs of a bucket: sorted, added up, and with the cycles that never die.
    fn sorted(&self, bucket: usize) -> Vec<Pair> {
        let parts = Vec::from_iter(self.runs.iter().map(|run| &run.pairs[run.span(bucket)]));
        let size: usize = parts.iter().map(|part| part.len()).sum();
        let bits = size.clamp(1, 1 << 13).ilog2();
        let bin = |birth| self.buckets.of(birth, bits) & ((1 << bits) - 1);
        let mut run = Run::new(&parts, 1 << bits, bin);
        for ends in run.starts[..=1 << bits].windows(2).filter(|ends| ends[1] > ends[0] + 1) {
            let bin = &mut run.pairs[ends[0] as usize..ends[1] as usize];
            sort_by(bin, |a, b| a.key().cmp(&b.key()));
        }

        let mut sorted = Vec::with_capacity(size);
        for born in run.pairs.chunk_by(|a, b| { a.birth } == { b.birth }) {
            // Every cycle is born once. Those births that no finite pair accounts for never die.
            let (mut left, mut is_first) = (0, true);
            for equal in born.chunk_by(|a, b| { a.death } == { b.death }) {
                let multiplicity = equal.iter().map(|pair| pair.multiplicity).sum();
                let pair = Pair { multiplicity, ..equal[0] };
                left += if pair.death == TOP { multiplicity } else { -multiplicity };
                if pair.death != TOP
                    && multiplicity != 0
                    && !(std::mem::take(&mut is_first) && self.interval(&pair).is_diagonal())
                {
                    sorted.push(pair);
                }
            }
            if self.has_cycles && left != 0 {
                sorted.push(Pair { birth: born[0].birth, death: TOP, multiplicity: left });
            }
        }
        sorted
    }
}
