//! The intervals that stand out.

use super::{Diagram, Interval};
use crate::grade::Extent;
use crate::{Grade, Result};

impl Diagram {
    /// The `count` longest finite intervals of a degree, longest first, without the diagonal.
    ///
    /// The axes have units of their own, so a length is the greater share of an axis that an interval
    /// spans, where an axis runs over the finite coordinates of that degree.
    ///
    /// # Errors
    /// If the diagram was computed without that degree.
    pub fn longest(&self, degree: u32, count: usize) -> Result<Vec<Interval>> {
        let mut intervals = self.try_intervals_in(degree)?.to_vec();
        intervals.retain(|interval| !interval.is_diagonal());
        // Halves cannot overflow.
        let halves = [|at: Grade| at.x / 2.0, |at: Grade| at.y / 2.0].map(|half| {
            let axis =
                Extent::of(intervals.iter().flat_map(|one| [one.birth, one.death]).map(half));
            (half, axis.greatest - axis.least)
        });
        let length = |one: &Interval| {
            let shares = halves.map(|(half, range)| (half(one.death) - half(one.birth)) / range);
            shares.into_iter().fold(0.0, f64::max)
        };
        intervals.retain(|interval| !interval.is_infinite());
        intervals.sort_by(|a, b| length(b).total_cmp(&length(a)));
        intervals.truncate(count);
        Ok(intervals)
    }
}
