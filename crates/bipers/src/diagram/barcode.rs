//! The barcode along a line or a path, as a pushforward of the diagram.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::{Diagram, Interval, Line, MonotonePath};
use crate::{Context, Error, Grade, Result};

/// A bar `[birth, death)` of a [`Barcode`]. Its ends are times on a [`Line`] or a [`MonotonePath`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    birth: f64,
    death: f64,
    multiplicity: i64,
}

impl Bar {
    /// The time at which it begins: `-inf` only if the input had such a grade.
    pub fn birth(&self) -> f64 {
        self.birth
    }

    /// The time at which it ends, which is later than its birth: `+inf` if it never does.
    pub fn death(&self) -> f64 {
        self.death
    }

    /// How many times it occurs, which is at least 1.
    pub fn multiplicity(&self) -> i64 {
        self.multiplicity
    }
}

/// The ordinary persistence barcode along a line or a path.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Barcode {
    bars: Vec<Bar>,
}

impl Barcode {
    /// The distinct bars, sorted by birth and then by death.
    pub fn bars(&self) -> &[Bar] {
        &self.bars
    }

    /// Moves both ends of every interval to their times of `entry`.
    ///
    /// That time must be the larger of two functions, one of each coordinate, that never fall even
    /// as rounded. The grades that have entered by any time are then exactly those below one point,
    /// so this is the barcode of a true filtration, and signed bars cancel with no tolerance.
    fn pushforward(intervals: &[Interval], entry: impl Fn(Grade) -> f64) -> Result<Self> {
        let bars = intervals.iter().map(|interval| Bar {
            birth: entry(interval.birth),
            death: entry(interval.death),
            multiplicity: interval.multiplicity,
        });
        let mut bars: Vec<Bar> = bars.filter(|bar| bar.birth < bar.death).collect();
        bars.sort_unstable_by(|a, b| {
            a.birth.total_cmp(&b.birth).then_with(|| a.death.total_cmp(&b.death))
        });
        bars.dedup_by(|next, kept| {
            let equal = (next.birth, next.death) == (kept.birth, kept.death);
            if equal {
                kept.multiplicity = kept.multiplicity.saturating_add(next.multiplicity);
            }
            equal
        });
        bars.retain(|bar| bar.multiplicity != 0);
        if let Some(Bar { birth, death, multiplicity }) = bars.iter().find(|b| b.multiplicity < 0) {
            return Err(Error::input(format!(
                "the bar from {birth} to {death} has multiplicity {multiplicity}, so this is not \
                 the whole diagram of a bifiltration: were intervals removed or rounded?"
            )));
        }
        bars.shrink_to_fit();
        Ok(Self { bars })
    }
}

impl Diagram {
    /// The barcode of one degree along a line.
    ///
    /// # Errors
    /// If the diagram is known not to cover the degree, or a bar comes out negative, which happens
    /// only if the intervals are not the whole diagram of a bifiltration.
    ///
    /// # Example
    /// ```
    /// use bipers::{Diagram, Grade, Interval, Line};
    ///
    /// let hook = Interval::new(0, Grade::new(1.0, 2.0), Grade::new(3.0, 5.0), 1)?;
    /// let diagram = Diagram::from_intervals(vec![hook]);
    /// let barcode = diagram.slice(0, &Line::new(0.0, 6.0)?)?;
    /// let [bar] = barcode.bars() else { unreachable!() };
    /// assert_eq!((bar.birth(), bar.death()), (1.0, 3.0));
    /// # Ok::<(), bipers::Error>(())
    /// ```
    pub fn slice(&self, degree: u32, line: &Line) -> Result<Barcode> {
        Barcode::pushforward(self.try_intervals_in(degree)?, |grade| line.entry(grade))
    }

    /// The barcodes of one degree along many lines, in their order, computed on all threads.
    ///
    /// # Errors
    /// As for [`slice`](Self::slice); or if the barcodes outgrow the memory budget, or the job is
    /// cancelled.
    pub fn slices(&self, degree: u32, lines: &[Line], context: &Context) -> Result<Vec<Barcode>> {
        self.try_intervals_in(degree)?;
        let phase = context.phase(format!("slicing, degree {degree}"));
        let (done, bars) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let slice = |line| {
            let held = bars.load(Ordering::Relaxed) as f64 * size_of::<Bar>() as f64;
            context.afford(held, "holding the barcodes", "ask for fewer lines at a time")?;
            phase.progress(done.fetch_add(1, Ordering::Relaxed), lines.len())?;
            let barcode = self.slice(degree, line)?;
            bars.fetch_add(barcode.bars.len(), Ordering::Relaxed);
            Ok(barcode)
        };
        lines.par_iter().map(slice).collect()
    }

    /// The barcode of one degree along a path. A class that outlives the path never dies.
    ///
    /// # Errors
    /// As for [`slice`](Self::slice).
    pub fn slice_path(&self, degree: u32, path: &MonotonePath) -> Result<Barcode> {
        Barcode::pushforward(self.try_intervals_in(degree)?, |grade| path.entry(grade))
    }
}
