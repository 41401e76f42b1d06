//! Coarsening a diagram.

use super::{Diagram, Interval, consolidate};
use crate::grade::Extent;
use crate::{Coarsening, Grade};

impl Diagram {
    /// The diagram of the coarsened filtration: both ends of every interval are rounded up.
    ///
    /// Bins are laid over the values of the complex. A diagram read from CSV has no record of
    /// those, so there they are laid over its own coordinates.
    ///
    /// # Example
    /// ```
    /// use bipers::{Coarsening, Diagram, Grade, Grid, Interval};
    ///
    /// let hook = Interval::new(0, Grade::new(0.5, 1.5), Grade::new(3.0, 5.0), 1)?;
    /// let grid = Grid::new(vec![1.0, 4.0], vec![2.0, 4.0])?;
    /// let coarse = Diagram::from_intervals(vec![hook]).coarsen(&Coarsening::grid(grid));
    /// assert_eq!(coarse.intervals(), [Interval::new(0, Grade::new(1.0, 2.0), Grade::TOP, 1)?]);
    /// # Ok::<(), bipers::Error>(())
    /// ```
    #[must_use]
    pub fn coarsen(&self, coarsening: &Coarsening) -> Self {
        let extents = self.extents_or_own();
        let rounding = coarsening.over(extents);
        let rounded = self.intervals_at(0..self.len()).map(|interval| Interval {
            birth: rounding.grade(interval.birth),
            death: rounding.grade(interval.death),
            ..interval
        });
        let mut intervals = rounded
            .filter(|moved| moved.birth != Grade::TOP && (self.diagonal || !moved.is_diagonal()))
            .collect();
        consolidate(&mut intervals);
        let (degrees, axes) = (self.degrees.clone(), self.axes.clone());
        let (intervals, extents) = (intervals.into(), Some(rounding.extents(extents)));
        Self { intervals, degrees, axes, extents, ..*self }
    }

    /// The corners of the box that bins are laid over: see [`coarsen`](Self::coarsen). An axis with
    /// no finite value runs from 0 to 0.
    pub fn bounds(&self) -> (Grade, Grade) {
        let [x, y] = self.extents_or_own();
        (Grade::new(x.least, y.least), Grade::new(x.greatest, y.greatest))
    }

    fn extents_or_own(&self) -> [Extent; 2] {
        let ends = || self.intervals.iter().flat_map(|interval| [interval.birth, interval.death]);
        let own = || [Extent::of(ends().map(|end| end.x)), Extent::of(ends().map(|end| end.y))];
        self.extents.unwrap_or_else(own)
    }
}
