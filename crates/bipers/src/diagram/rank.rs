//! The rank invariant and the birth-death function, as sums over the diagram.

use super::{Diagram, Interval};
use crate::{Axis, Error, Grade, Result, Setting};

impl Diagram {
    /// The rank of the map on homology from one grade to another above it.
    ///
    /// Coordinates may be infinite. The rank to [`Grade::TOP`] counts the classes that never die.
    ///
    /// # Errors
    /// If `from` is not below `to`, or the diagram is known not to cover the degree.
    ///
    /// # Example
    /// ```
    /// use bipers::{Diagram, Grade, Interval};
    ///
    /// let hook = Interval::new(0, Grade::new(1.0, 2.0), Grade::new(3.0, 5.0), 1)?;
    /// let diagram = Diagram::from_intervals(vec![hook]);
    /// assert_eq!(diagram.rank(0, Grade::new(1.0, 2.0), Grade::new(9.0, 4.0))?, 1);
    /// assert_eq!(diagram.rank(0, Grade::new(1.0, 2.0), Grade::new(3.0, 5.0))?, 0);
    /// # Ok::<(), bipers::Error>(())
    /// ```
    pub fn rank(&self, degree: u32, from: Grade, to: Grade) -> Result<i64> {
        self.count_born(degree, from, to, |hook| hook.is_infinite() || !hook.death.is_below(to))
    }

    /// The birth-death function: the dimension of the cycles at `from` that are boundaries at `to`.
    ///
    /// At [`Grade::TOP`] every cycle is a boundary.
    ///
    /// # Errors
    /// As for [`rank`](Self::rank), or if the diagram lacks its diagonal.
    pub fn birth_death(&self, degree: u32, from: Grade, to: Grade) -> Result<i64> {
        if !self.diagonal {
            return Err(Error::argument(message!(
                "the birth-death function needs the diagonal, and this diagram has none: compute \
                 it with {}",
                Setting::Diagonal
            )));
        }
        self.count_born(degree, from, to, |interval| interval.death.is_below(to))
    }

    /// The total multiplicity of the intervals born by `from` for which `counts` holds.
    fn count_born(
        &self,
        degree: u32,
        from: Grade,
        to: Grade,
        counts: impl Fn(&Interval) -> bool,
    ) -> Result<i64> {
        if !from.is_below(to) {
            let descends = self.axes.iter().any(Axis::is_descending);
            let advice =
                if descends { "; on a descending axis, give the negated values" } else { "" };
            return Err(Error::argument(format!(
                "there is no map from {from} to {to}: the first grade must be at most the second \
                 in both coordinates{advice}"
            )));
        }
        let intervals = self.try_intervals_in(degree)?.iter();
        let left = intervals.take_while(|interval| interval.birth.x <= from.x);
        let counted = left.filter(|interval| interval.birth.y <= from.y && counts(interval));
        Ok(counted.fold(0, |sum, interval| interval.multiplicity.saturating_add(sum)))
    }
}
