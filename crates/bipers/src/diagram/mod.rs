//! Diagrams, and all that is read off them.

mod barcode;
mod coarsen;
mod frame;
mod hilbert;
mod line;
mod longest;
mod packed;
mod path;
mod rank;
mod rectangle;
mod regions;
mod window;

use std::cmp::Ordering;
use std::ops::Range;

pub use barcode::{Bar, Barcode};
pub use line::Line;
pub(crate) use packed::{Intervals, Pair};
pub use path::MonotonePath;
pub use rectangle::Rectangle;
pub use regions::{Region, Regions};
pub use window::Window;

use crate::algebra::sort_by;
use crate::grade::Extent;
use crate::{Axis, Error, Field, Grade, Result};

/// A signed interval of a [`Diagram`].
///
/// Off the diagonal it stands for a *hook*: the grades above its birth that are not above its death.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub(crate) degree: u32,
    pub(crate) birth: Grade,
    pub(crate) death: Grade,
    pub(crate) multiplicity: i64,
}

impl Interval {
    /// The interval from `birth` to `death`, which is [`Grade::TOP`] for a class that never dies.
    ///
    /// # Errors
    /// If a coordinate is NaN, the birth is not below the death, or a coordinate is `+inf` other
    /// than in a death at the top.
    pub fn new(degree: u32, birth: Grade, death: Grade, multiplicity: i64) -> Result<Self> {
        let (birth, death) = (Grade::new(birth.x, birth.y), Grade::new(death.x, death.y));
        let cause = if [birth.x, birth.y, death.x, death.y].iter().any(|value| value.is_nan()) {
            "has a coordinate that is not a number"
        } else if !birth.is_reached() {
            "is born at infinity"
        } else if !death.is_reached() && death != Grade::TOP {
            "dies at infinity in one coordinate only"
        } else if !birth.is_below(death) {
            "dies at a grade that is not above its birth"
        } else {
            return Ok(Self { degree, birth, death, multiplicity });
        };
        Err(Error::input(format!("the interval from {birth} to {death} {cause}")))
    }

    /// The degree of homology.
    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// The lower end. A coordinate is `-inf` only if the input had such a grade.
    pub fn birth(&self) -> Grade {
        self.birth
    }

    /// The upper end: [`Grade::TOP`] for a class that never dies.
    pub fn death(&self) -> Grade {
        self.death
    }

    /// The signed multiplicity.
    pub fn multiplicity(&self) -> i64 {
        self.multiplicity
    }

    /// Whether the class never dies.
    pub fn is_infinite(&self) -> bool {
        self.death == Grade::TOP
    }

    /// Whether birth and death are the same grade.
    pub fn is_diagonal(&self) -> bool {
        self.birth == self.death
    }

    fn order(&self, other: &Self) -> Ordering {
        (self.degree.cmp(&other.degree))
            .then_with(|| self.birth.lexicographic(&other.birth))
            .then_with(|| self.death.lexicographic(&other.death))
    }
}

/// Sorts intervals, adds up the multiplicities of equal ones, and drops those that come to zero.
pub(crate) fn consolidate(intervals: &mut Vec<Interval>) {
    sort_by(intervals, Interval::order);
    intervals.dedup_by(|next, kept| {
        let equal = next.order(kept).is_eq();
        if equal {
            kept.multiplicity = kept.multiplicity.saturating_add(next.multiplicity);
        }
        equal
    });
    intervals.retain(|interval| interval.multiplicity != 0);
}

/// A generalized persistence diagram: the Möbius inversion of the birth-death function.
///
/// Its intervals are sorted by degree, birth and death. They are distinct, and none has
/// multiplicity zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagram {
    pub(crate) intervals: Intervals,
    /// Ascending. A degree may be here and have no intervals.
    pub(crate) degrees: Vec<u32>,
    pub(crate) field: Option<Field>,
    pub(crate) diagonal: bool,
    pub(crate) axes: [Axis; 2],
    /// Those of the complex, so that bins fall in the same places before and after computing.
    pub(crate) extents: Option<[Extent; 2]>,
}

impl Diagram {
    /// The sum of `intervals`, in any order, with no field and no axis labels.
    ///
    /// It covers the degrees that occur, and has a diagonal if any interval lies on it.
    pub fn from_intervals(mut intervals: Vec<Interval>) -> Self {
        consolidate(&mut intervals);
        let mut degrees: Vec<u32> = intervals.iter().map(Interval::degree).collect();
        degrees.dedup();
        let diagonal = intervals.iter().any(Interval::is_diagonal);
        Self { intervals: intervals.into(), degrees, diagonal, ..Self::default() }
    }

    /// The intervals of all degrees.
    pub fn intervals(&self) -> &[Interval] {
        &self.intervals
    }

    /// The number of intervals, of all degrees.
    pub fn len(&self) -> usize {
        self.intervals.len()
    }

    /// Whether there are no intervals.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Those of the [`intervals`](Self::intervals) that are at some positions, as far as there are any.
    ///
    /// A diagram that has just been computed is packed into 20 bytes an interval. This reads it as it
    /// is, whereas the first call that returns a slice, or the first query, takes 48 more for each.
    ///
    /// ```
    /// use bipers::{Diagram, Grade, Interval};
    ///
    /// let class = |x| Interval::new(0, Grade::new(x, 0.0), Grade::TOP, 1);
    /// let diagram = Diagram::from_intervals(vec![class(1.0)?, class(2.0)?]);
    /// assert!(diagram.intervals_at(1..5).eq([class(2.0)?]));
    /// # Ok::<(), bipers::Error>(())
    /// ```
    pub fn intervals_at(&self, positions: Range<usize>) -> impl Iterator<Item = Interval> {
        self.intervals.at(positions)
    }

    /// The intervals of one degree.
    pub fn intervals_in(&self, degree: u32) -> &[Interval] {
        let start = self.intervals.partition_point(|interval| interval.degree < degree);
        let end = self.intervals.partition_point(|interval| interval.degree <= degree);
        &self.intervals[start..end]
    }

    /// The intervals of one degree, as every query takes them.
    ///
    /// # Errors
    /// If the diagram was computed without that degree. One with no [`field`](Self::field), such as
    /// one read from CSV, does not know what was computed, and a missing degree is empty.
    pub fn try_intervals_in(&self, degree: u32) -> Result<&[Interval]> {
        if self.field.is_some() && !self.degrees.contains(&degree) {
            let known: Vec<String> = self.degrees.iter().map(u32::to_string).collect();
            let known = match known.len() {
                0 => "no degree".into(),
                1 => format!("degree {} only", known[0]),
                _ => format!("degrees {} only", known.join(", ")),
            };
            return Err(Error::argument(format!(
                "degree {degree} was asked for, but this diagram covers {known}"
            )));
        }
        Ok(self.intervals_in(degree))
    }

    /// The part of the diagram in some degrees.
    ///
    /// # Errors
    /// As for [`try_intervals_in`](Self::try_intervals_in).
    pub fn into_degrees(mut self, degrees: &[u32]) -> Result<Self> {
        degrees.iter().try_for_each(|&degree| self.try_intervals_in(degree).map(drop))?;
        let kept = self.intervals_at(0..self.len()).filter(|it| degrees.contains(&it.degree));
        self.intervals = Vec::from_iter(kept).into();
        self.degrees = degrees.to_vec();
        self.degrees.sort_unstable();
        self.degrees.dedup();
        Ok(self)
    }

    /// The degrees that it covers, ascending. Some may have no intervals.
    pub fn degrees(&self) -> &[u32] {
        &self.degrees
    }

    /// The field that it was computed over, if that is known. A CSV file does not say.
    pub fn field(&self) -> Option<Field> {
        self.field
    }

    /// Whether the intervals on the diagonal are included.
    pub fn has_diagonal(&self) -> bool {
        self.diagonal
    }

    /// The `x` axis and the `y` axis.
    pub fn axes(&self) -> &[Axis; 2] {
        &self.axes
    }

    /// The same diagram with other axes. No grade changes.
    #[must_use]
    pub fn with_axes(mut self, axes: [Axis; 2]) -> Self {
        self.axes = axes;
        self
    }
}
