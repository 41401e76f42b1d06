//! The part of the parameter plane that is in view.

use bipers::{Axis, Grade, Interval, Line};
use serde::Serialize;

/// A place in a drawing, or in the unit square that stands for a window.
pub(crate) type Point = [f64; 2];

/// A range of one axis. Its width is positive, finite, and more than rounding error.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Span {
    pub low: f64,
    pub high: f64,
    /// Whether the axis counts something, so that ticks between whole numbers would mislead.
    pub whole: bool,
    /// If the axis is logarithmic, the size below which it turns linear, so that it can hold 0.
    pub knee: Option<f64>,
}

impl Span {
    pub fn new(from: f64, to: f64) -> Self {
        let [low, high] = [from.min(to), from.max(to)].map(|end| end.clamp(-1e300, 1e300));
        let least = (low.abs().max(high.abs()) * 1e-12).max(1e-300);
        let margin = if high - low < least { least } else { 0.0 };
        Self { low: low - margin, high: high + margin, whole: false, knee: None }
    }

    /// The finite `values` with a margin, which is wider above, where the last ones take effect.
    pub fn around(values: impl Iterator<Item = f64>) -> Self {
        let (mut low, mut high, mut whole) = (f64::INFINITY, f64::NEG_INFINITY, true);
        for value in values.filter(|value| value.is_finite()) {
            (low, high, whole) = (low.min(value), high.max(value), whole && value.fract() == 0.0);
        }
        let margin = match high - low {
            f64::NEG_INFINITY => return Self::new(0.0, 1.0),
            0.0 if whole => 1.0,
            0.0 => low.abs() / 2.0,
            width => width * 0.04,
        };
        Self { whole, ..Self::new(low - margin, high + 2.0 * margin) }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// Where `value` lies: 0 at the low end, which stands for `-inf` too, and 1 at the high end.
    pub fn share(self, value: f64) -> f64 {
        match value {
            f64::NEG_INFINITY => 0.0,
            _ => {
                let [value, low, high] = [value, self.low, self.high].map(|it| self.warp(it));
                ((value - low) / (high - low)).clamp(-1e12, 1e12)
            }
        }
    }

    pub fn at(self, share: f64) -> f64 {
        let [low, high] = [self.low, self.high].map(|it| self.warp(it));
        let warped = low + share * (high - low);
        self.knee.map_or(warped, |knee| knee * warped.sinh())
    }

    fn warp(self, value: f64) -> f64 {
        self.knee.map_or(value, |knee| (value / knee).asinh())
    }
}

/// A rectangle of grades.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Window(pub [Span; 2]);

impl Window {
    /// The window that holds every finite end of the intervals off the diagonal.
    pub fn around(intervals: &[Interval]) -> Self {
        let proper = intervals.iter().filter(|interval| !interval.is_diagonal());
        let ends = proper.flat_map(|interval| [interval.birth(), interval.death()]);
        Self([Span::around(ends.clone().map(|end| end.x)), Span::around(ends.map(|end| end.y))])
    }

    /// The library's window.
    pub fn of(window: &bipers::Window) -> Self {
        let (low, high) = (window.low(), window.high());
        Self([Span::new(low.x, high.x), Span::new(low.y, high.y)])
    }

    /// This window, with axes that count if those of another do.
    pub fn counting_as(self, other: Self) -> Self {
        Self([0, 1].map(|axis| Span { whole: other.0[axis].whole, ..self.0[axis] }))
    }

    /// This window with other ranges, which are in the axes' own values.
    pub fn with(self, ranges: [Option<[f64; 2]>; 2], axes: &[Axis; 2]) -> Self {
        Self([0, 1].map(|axis| {
            let (span, sign) = (self.0[axis], if axes[axis].is_descending() { -1.0 } else { 1.0 });
            let chosen = |[from, to]: [f64; 2]| Span::new(sign * from, sign * to);
            let Span { low, high, .. } = ranges[axis].map_or(span, chosen);
            Span { low, high, ..span }
        }))
    }

    pub fn share(self, grade: Grade) -> Point {
        [self.0[0].share(grade.x), self.0[1].share(grade.y)]
    }

    /// The greater share of an axis that lies between two grades. Axes have units of their own, so
    /// this is the only length that compares them.
    pub fn length(self, from: Grade, to: Grade) -> f64 {
        let (from, to) = (self.share(from), self.share(to));
        (to[0] - from[0]).max(to[1] - from[1])
    }

    /// The times at which `line` enters and leaves, unless it misses.
    pub fn crossing(self, line: &Line) -> Option<[f64; 2]> {
        let [x, y] = self.0;
        let time = |x, y| line.entry(Grade::new(x, y));
        let leaves = time(x.high, f64::NEG_INFINITY).min(time(f64::NEG_INFINITY, y.high));
        let enters = time(x.low, y.low);
        (enters < leaves && (leaves - enters).is_finite()).then_some([enters, leaves])
    }

    /// A line from corner to corner, in as few digits as that takes.
    pub fn diagonal(self) -> bipers::Result<Line> {
        let [x, y] = self.0;
        let round = |value: f64, digits| format!("{value:.digits$e}").parse().unwrap_or(value);
        let lines = (1..17).filter_map(|digits| {
            let angle: f64 = round(y.width().atan2(x.width()).to_degrees(), digits);
            let (sin, cos) = angle.to_radians().sin_cos();
            Line::new(angle, round(y.at(0.5) * cos - x.at(0.5) * sin, digits)).ok()
        });
        let fits = |line: &Line| {
            self.crossing(line).is_some_and(|times| {
                let [from, to] = times.map(|time| self.share(line.at(time)));
                from[0].max(from[1]) < 0.01 && to[0].min(to[1]) > 0.99
            })
        };
        // No angle tells the diagonal from an axis if one range dwarfs the other.
        lines.into_iter().find(fits).map_or_else(|| Line::new(0.0, y.at(0.5)), Ok)
    }
}

/// The part of a segment that lies between the origin and `corner`.
pub(crate) fn clip([from, to]: [Point; 2], corner: Point) -> Option<[Point; 2]> {
    let (mut start, mut end) = (0.0f64, 1.0f64);
    for axis in 0..2 {
        let step = to[axis] - from[axis];
        if step != 0.0 {
            let (a, b) = (-from[axis] / step, (corner[axis] - from[axis]) / step);
            (start, end) = (start.max(a.min(b)), end.min(a.max(b)));
        } else if !(0.0..=corner[axis]).contains(&from[axis]) {
            return None;
        }
    }
    let at = |share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    (start <= end).then(|| [at(start), at(end)])
}
