//! Coarsening, of a diagram or of the complex before it.

use super::grid::{ceiling, divide};
use super::{Diagram, Grid, Interval, consolidate};
use crate::algebra::Ragged;
use crate::grade::{Extent, keep_minimal};
use crate::{Complex, Error, Grade, Result};

/// A way to round grades up: to bins, or to a given [`Grid`].
///
/// Coarsening a [`Complex`] and then computing gives the same diagram as computing and then
/// coarsening the [`Diagram`].
#[derive(Clone, Debug, PartialEq)]
pub struct Coarsening(Rule);

#[derive(Clone, Debug, PartialEq)]
enum Rule {
    Bins([usize; 2]),
    Grid(Grid),
}

impl Coarsening {
    /// RIVET's bins. On an axis with `n` bins, whose finite values in the complex run from `least`
    /// to `greatest`, each value moves up to the nearest `least + i (greatest - least) / n` with `i`
    /// from 1 to `n`. The axis is left as it is if `n` is 0 or at least its number of distinct values.
    ///
    /// # Errors
    /// If an axis is to have more than 10,000 bins.
    pub fn bins(nx: usize, ny: usize) -> Result<Self> {
        let most = Extent::MANY as usize - 1;
        if nx.max(ny) > most {
            return Err(Error::argument(format!(
                "an axis can have at most {most} bins, not {}; 0 leaves it exact",
                nx.max(ny)
            )));
        }
        Ok(Self(Rule::Bins([nx, ny])))
    }

    /// Each grade moves up to the first point of `grid` above it. A grade that has none never
    /// enters: a birth there is dropped, and a death there becomes infinite.
    pub fn grid(grid: Grid) -> Self {
        Self(Rule::Grid(grid))
    }

    fn over(&self, extents: [Extent; 2]) -> Rounding {
        Rounding([0, 1].map(|axis| match &self.0 {
            Rule::Grid(grid) => Some(grid.values[axis].clone()),
            Rule::Bins(bins) => {
                let Extent { least, greatest, distinct } = extents[axis];
                let changes = (1..distinct as usize).contains(&bins[axis]);
                changes.then(|| divide(least, greatest, bins[axis]).split_off(1))
            }
        }))
    }
}

/// For each axis, the ascending values that it is rounded up to, unless it is left as it is.
struct Rounding([Option<Vec<f64>>; 2]);

impl Rounding {
    fn grade(&self, grade: Grade) -> Grade {
        let round = |axis: usize, value| match &self.0[axis] {
            Some(values) => ceiling(values, value).map(|place| values[place]),
            None => Some(value).filter(|&value| value < f64::INFINITY),
        };
        round(0, grade.x).zip(round(1, grade.y)).map_or(Grade::TOP, Grade::from)
    }

    /// A rounded axis counts as having all the values of its grid, since a diagram cannot tell
    /// which of them its complex would use.
    fn extents(&self, before: [Extent; 2]) -> [Extent; 2] {
        let of = |values: &Vec<f64>| Extent::of(values.iter().copied());
        [0, 1].map(|axis| self.0[axis].as_ref().map_or(before[axis], of))
    }
}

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
        let rounded = self.intervals.iter().map(|&interval| Interval {
            birth: rounding.grade(interval.birth),
            death: rounding.grade(interval.death),
            ..interval
        });
        let mut intervals = rounded
            .filter(|moved| moved.birth != Grade::TOP && (self.diagonal || !moved.is_diagonal()))
            .collect();
        consolidate(&mut intervals);
        let (degrees, axes) = (self.degrees.clone(), self.axes.clone());
        Self { intervals, degrees, axes, extents: Some(rounding.extents(extents)), ..*self }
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

impl Complex {
    /// The same cells, with every grade rounded up.
    #[must_use]
    pub fn coarsen(mut self, coarsening: &Coarsening) -> Self {
        let extents = self.extents();
        let rounding = coarsening.over(extents);
        let mut rounded = Vec::new();
        for block in &mut self.blocks {
            let mut grades = Ragged::default();
            for cell in block.grades.iter() {
                rounded.extend(cell.iter().map(|&grade| rounding.grade(grade)));
                keep_minimal(&mut rounded);
                self.acyclic &= !rounded.is_empty();
                grades.push(rounded.drain(..));
            }
            block.grades = grades;
        }
        self.extents = Some(rounding.extents(extents));
        self
    }
}
