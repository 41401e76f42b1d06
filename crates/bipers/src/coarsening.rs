//! Ways to round grades up.

use crate::grade::Extent;
use crate::grid::{Grid, ceiling, divide};
use crate::{Error, Grade, Result};

/// A way to round grades up: to bins, or to a given [`Grid`].
///
/// Coarsening a [`Complex`](crate::Complex) and then computing gives the same diagram as computing and then
/// coarsening the [`Diagram`](crate::Diagram).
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

    pub(crate) fn is_bins(&self) -> bool {
        matches!(self.0, Rule::Bins(_))
    }

    pub(crate) fn over(&self, extents: [Extent; 2]) -> Rounding {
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
pub(crate) struct Rounding([Option<Vec<f64>>; 2]);

impl Rounding {
    pub(crate) fn grade(&self, grade: Grade) -> Grade {
        let round = |axis: usize, value| match &self.0[axis] {
            Some(values) => ceiling(values, value).map(|place| values[place]),
            None => Some(value).filter(|&value| value < f64::INFINITY),
        };
        round(0, grade.x).zip(round(1, grade.y)).map_or(Grade::TOP, Grade::from)
    }

    /// A rounded axis counts as having all the values of its grid, since a diagram cannot tell
    /// which of them its complex would use.
    pub(crate) fn extents(&self, before: [Extent; 2]) -> [Extent; 2] {
        let of = |values: &Vec<f64>| Extent::of(values.iter().copied());
        [0, 1].map(|axis| self.0[axis].as_ref().map_or(before[axis], of))
    }
}
