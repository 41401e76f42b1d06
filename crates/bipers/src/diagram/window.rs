//! The box of grades in which diagrams are compared.

use crate::{Error, Grade, Interval, Result, Setting};

/// A box of grades, with a unit of length for each axis.
///
/// Vectors sample it, and measures are clamped to it. The two axes of a bifiltration seldom measure
/// the same thing, so [`Window::normalized`] takes the box's own sides as units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    low: Grade,
    high: Grade,
    units: [f64; 2],
}

/// Sides stay within this factor of 1, so that no square or product of lengths overflows.
const LONGEST: f64 = 1e50;

impl Window {
    /// The box from `low` to `high`, with lengths in the units of the grades.
    ///
    /// # Errors
    /// Unless both sides have a length from 10⁻⁵⁰ to 10⁵⁰.
    pub fn new(low: Grade, high: Grade) -> Result<Self> {
        let window = Self { low, high, units: [1.0; 2] };
        if window.sides().iter().all(|side| (1.0 / LONGEST..=LONGEST).contains(side)) {
            return Ok(window);
        }
        let (x, y) = ((low.x, high.x), (low.y, high.y));
        Err(Error::argument(format!(
            "a window must rise on both axes, by 1e-50 to 1e50, but x spans {x:?} and y spans {y:?}"
        )))
    }

    /// The least box around the finite coordinates of `intervals`, widened by 5% on every side.
    ///
    /// A `trim` above zero first sets aside that fraction of the coordinates at each end of each
    /// axis. An axis with one value or none is widened by that value's size, or by 1 if that is more.
    ///
    /// # Errors
    /// If `trim` is not at least 0 and below 0.5, or the box is not one that [`Window::new`] takes.
    pub fn around<'a>(
        intervals: impl IntoIterator<Item = &'a Interval>,
        trim: f64,
    ) -> Result<Self> {
        if !(0.0..0.5).contains(&trim) {
            return Err(Error::argument(message!(
                "{} must be at least 0 and below 0.5, not {trim}",
                Setting::Trim
            )));
        }
        let (mut xs, mut ys) = (Vec::new(), Vec::new());
        for interval in intervals.into_iter().filter(|interval| !interval.is_diagonal()) {
            xs.extend([interval.birth.x, interval.death.x]);
            ys.extend([interval.birth.y, interval.death.y]);
        }
        let [x, y] = [xs, ys].map(|mut values| {
            values.retain(|value| value.is_finite());
            let Some(last) = values.len().checked_sub(1) else { return (-1.0, 1.0) };
            let skipped = (trim * last as f64) as usize;
            let [least, greatest] = [skipped, last - skipped]
                .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);
            let margin =
                if least < greatest { 0.05 * (greatest - least) } else { least.abs().max(1.0) };
            (least - margin, greatest + margin)
        });
        Self::new(Grade::new(x.0, y.0), Grade::new(x.1, y.1))
    }

    /// The same box, with lengths measured as if it were the unit square.
    #[must_use]
    pub fn normalized(mut self) -> Self {
        self.units = self.sides();
        self
    }

    /// The lower left corner.
    pub fn low(&self) -> Grade {
        self.low
    }

    /// The upper right corner.
    pub fn high(&self) -> Grade {
        self.high
    }

    /// The difference in `x`, and in `y`, that counts as a length of 1.
    pub fn units(&self) -> [f64; 2] {
        self.units
    }

    /// A bandwidth that suits images of this window: a twentieth of its longer side, in units.
    pub fn bandwidth(&self) -> f64 {
        let [width, height] = self.size();
        width.max(height) / 20.0
    }

    /// The width and the height, in the units of the grades.
    pub(crate) fn sides(&self) -> [f64; 2] {
        [self.high.x - self.low.x, self.high.y - self.low.y]
    }

    /// The width and the height, in units.
    pub(crate) fn size(&self) -> [f64; 2] {
        self.place(self.high)
    }

    /// The way from the lower left corner to `grade`, in units. It may be infinite.
    pub(crate) fn place(&self, grade: Grade) -> [f64; 2] {
        [(grade.x - self.low.x) / self.units[0], (grade.y - self.low.y) / self.units[1]]
    }

    /// The places of an interval's birth and death, each moved to the nearest point of the box.
    pub(crate) fn clamp(&self, interval: &Interval) -> [f64; 4] {
        let ([a, b], [c, d]) = (self.place(interval.birth), self.place(interval.death));
        let [width, height] = self.size();
        [a.clamp(0.0, width), b.clamp(0.0, height), c.clamp(0.0, width), d.clamp(0.0, height)]
    }

    /// The places of the centres of `resolution` equal pixels, on each axis.
    pub(crate) fn centres(&self, resolution: [usize; 2]) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| {
            let step = self.size()[axis] / resolution[axis] as f64;
            (0..resolution[axis]).map(|pixel| (pixel as f64 + 0.5) * step).collect()
        })
    }
}
