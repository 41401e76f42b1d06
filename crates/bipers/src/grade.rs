//! Points of the parameter plane, and its two axes.

use std::cmp::Ordering;
use std::fmt;

/// A point of the parameter plane. Grades are ordered coordinate by coordinate.
///
/// ```
/// use bipers::Grade;
///
/// let (a, b) = (Grade::new(1.0, 2.0), Grade::new(2.0, 1.0));
/// assert!(!a.is_below(b) && !b.is_below(a));
/// assert_eq!(a.join(b), Grade::new(2.0, 2.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Grade {
    /// The first parameter: the function, in a bifiltration built from data.
    pub x: f64,
    /// The second parameter: the scale, in a bifiltration built from data.
    pub y: f64,
}

impl Grade {
    /// The grade above all others, at which a class that never dies is said to die.
    pub const TOP: Self = Self { x: f64::INFINITY, y: f64::INFINITY };

    /// The grade `(x, y)`, with a negative zero made positive.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x: x + 0.0, y: y + 0.0 }
    }

    /// Whether this grade is at most `other` in both coordinates.
    pub fn is_below(self, other: Self) -> bool {
        self.x <= other.x && self.y <= other.y
    }

    /// The least grade above both.
    #[must_use]
    pub fn join(self, other: Self) -> Self {
        Self { x: self.x.max(other.x), y: self.y.max(other.y) }
    }

    /// Whether anything can enter here: no coordinate is `+inf`.
    #[inline]
    pub(crate) fn is_reached(&self) -> bool {
        self.x < f64::INFINITY && self.y < f64::INFINITY
    }

    /// The total order by `x`, then `y`.
    pub(crate) fn lexicographic(&self, other: &Self) -> Ordering {
        self.x.total_cmp(&other.x).then_with(|| self.y.total_cmp(&other.y))
    }
}

impl From<(f64, f64)> for Grade {
    fn from((x, y): (f64, f64)) -> Self {
        Self::new(x, y)
    }
}

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.x, self.y)
    }
}

/// Leaves the lower corners of the upset that `grades` generate, by rising `x`.
///
/// Nothing enters at a grade with a coordinate of `+inf`, so those go too.
pub(crate) fn keep_minimal(grades: &mut Vec<Grade>) {
    grades.sort_unstable_by(Grade::lexicographic);
    let mut lowest = f64::INFINITY;
    grades.retain(|grade| {
        let minimal = grade.y < lowest && grade.x < f64::INFINITY;
        lowest = lowest.min(grade.y);
        minimal
    });
}

/// What one parameter stands for.
///
/// A descending axis is stored negated, so that every filtration grows with both coordinates. All
/// grades, in results and in queries, are the negated values; only figures turn them back.
///
/// Axes are equal if their labels and directions are.
#[derive(Clone, Debug, Default, Eq)]
pub struct Axis {
    pub(crate) label: String,
    descending: bool,
    kind: AxisKind,
}

impl PartialEq for Axis {
    fn eq(&self, other: &Self) -> bool {
        (&self.label, self.descending) == (&other.label, other.descending)
    }
}

/// What an [`Axis`] measures, whatever it is called. A [summary](crate::Summary) goes by this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AxisKind {
    /// Any values.
    #[default]
    Function,
    /// A number of neighbours.
    Count,
    /// The radius of balls about the points.
    Radius,
    /// The distance between two points.
    Distance,
}

impl AxisKind {
    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        ["function", "count", "radius", "distance"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Self {
        [Self::Count, Self::Radius, Self::Distance]
            .into_iter()
            .find(|it| it.name() == name)
            .unwrap_or_default()
    }
}

impl Axis {
    /// An axis with a label, which may be empty.
    pub fn new(label: impl Into<String>, descending: bool) -> Self {
        Self { label: label.into(), descending, kind: AxisKind::Function }
    }

    /// The same axis, as one of this kind.
    #[must_use]
    pub fn with_kind(self, kind: AxisKind) -> Self {
        Self { kind, ..self }
    }

    /// What it measures.
    pub fn kind(&self) -> AxisKind {
        self.kind
    }

    /// The label, which may be empty.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Whether coordinates on this axis are the negatives of the data's own values.
    pub fn is_descending(&self) -> bool {
        self.descending
    }
}

/// The finite values that a complex has on one axis, as far as binning needs to know them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Extent {
    pub least: f64,
    pub greatest: f64,
    /// The number of distinct values, counted up to [`Extent::MANY`].
    pub distinct: u32,
}

impl Extent {
    /// One more than the most bins that an axis can have.
    pub const MANY: u32 = 10_001;

    /// The key of a value's bits in a set of distinct values, and its own inverse. Small whole numbers
    /// differ only in their high bits, and would all hash alike.
    #[inline]
    pub fn folded(bits: u64) -> u64 {
        bits ^ bits >> 32
    }

    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        for value in values.into_iter().filter(|value| value.is_finite()) {
            (least, greatest) = (least.min(value), greatest.max(value));
            if seen.len() < Self::MANY as usize {
                seen.insert(value.to_bits());
            }
        }
        if seen.is_empty() {
            return Self::default();
        }
        Self { least, greatest, distinct: seen.len() as u32 }
    }
}
