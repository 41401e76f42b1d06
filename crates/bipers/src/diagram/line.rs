//! Lines of the parameter plane, by RIVET's angle and offset.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use crate::{Error, Grade, Result};

/// A line that does not fall: `-x sin(angle) + y cos(angle) = offset`, as in RIVET.
///
/// The angle is in degrees from the `x` axis. The offset is the distance to the origin, positive if
/// the line passes above or left of it. A *time* is an arc length along the line. Time zero is on
/// the `y` axis if the line is horizontal, on the `x` axis if it is vertical, and otherwise where it
/// enters the first quadrant.
///
/// ```
/// use bipers::{Grade, Line};
///
/// let line = Line::new(90.0, -2.0)?;
/// assert_eq!(line.entry(Grade::new(1.0, 5.0)), 5.0);
/// assert_eq!(line.at(5.0), Grade::new(2.0, 5.0));
/// assert_eq!(line.entry(Grade::new(3.0, 5.0)), f64::INFINITY);
/// # Ok::<(), bipers::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    angle: f64,
    offset: f64,
    origin: Grade,
    direction: Grade,
}

impl Line {
    /// The line at `angle` degrees and `offset` from the origin.
    ///
    /// # Errors
    /// If the angle is not from 0 to 90, or the line meets the axes at no finite point.
    pub fn new(angle: f64, offset: f64) -> Result<Self> {
        if !(0.0..=90.0).contains(&angle) {
            return Err(Error::argument(format!(
                "the angle of a line must be from 0 to 90 degrees, not {angle}"
            )));
        }
        let (sin, cos) = sin_cos(angle);
        let origin = match sin == 0.0 || (cos > 0.0 && offset >= 0.0) {
            true => Grade::new(0.0, offset / cos),
            false => Grade::new(-offset / sin, 0.0),
        };
        if !(origin.x.is_finite() && origin.y.is_finite()) {
            return Err(Error::argument(format!(
                "the line at angle {angle} and offset {offset} meets the axes at no finite point"
            )));
        }
        let direction = Grade::new(cos, sin);
        Ok(Self { angle: angle + 0.0, offset: offset + 0.0, origin, direction })
    }

    /// The line through `grade` that goes `run` to the right as it goes `rise` up.
    pub(super) fn through(grade: Grade, [run, rise]: [f64; 2]) -> Result<Self> {
        let angle = rise.atan2(run).to_degrees().min(90.0);
        let (sin, cos) = sin_cos(angle);
        Self::new(angle, grade.y * cos - grade.x * sin)
    }

    /// The angle from the `x` axis, in degrees.
    pub fn angle(&self) -> f64 {
        self.angle
    }

    /// The signed distance to the origin.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// The first time at which the line is above `grade`, or `+inf` if it never is.
    #[inline]
    pub fn entry(&self, grade: Grade) -> f64 {
        let time = |value: f64, origin: f64, speed: f64| match speed > 0.0 {
            true => (value - origin) / speed,
            false if value <= origin => f64::NEG_INFINITY,
            false => f64::INFINITY,
        };
        let Self { origin, direction, .. } = self;
        time(grade.x, origin.x, direction.x).max(time(grade.y, origin.y, direction.y)) + 0.0
    }

    /// The point at a time: [`Grade::TOP`] at `+inf`.
    pub fn at(&self, time: f64) -> Grade {
        if time == f64::INFINITY {
            return Grade::TOP;
        }
        let value = |origin: f64, speed: f64| origin + if speed > 0.0 { time * speed } else { 0.0 };
        Grade::new(value(self.origin.x, self.direction.x), value(self.origin.y, self.direction.y))
    }
}

/// The sine and cosine of an angle from 0 to 90 degrees, by their series.
///
/// Platforms round their own `sin` differently. Plain arithmetic gives the same bits everywhere,
/// and in the interactive page, which repeats these steps. The lines at 0, 45 and 90 degrees can
/// pass through several grades exactly, and are not tilted by rounding.
fn sin_cos(angle: f64) -> (f64, f64) {
    if angle == 45.0 {
        return (FRAC_1_SQRT_2, FRAC_1_SQRT_2);
    }
    let x = angle.min(90.0 - angle) * (PI / 180.0);
    let (mut sin, mut cos) = (1.0, 1.0);
    for k in (1..=10).rev().map(|k| f64::from(2 * k)) {
        sin = 1.0 - x * x / (k * (k + 1.0)) * sin;
        cos = 1.0 - x * x / (k * (k - 1.0)) * cos;
    }
    if angle < 45.0 { (x * sin, cos) } else { (cos, x * sin) }
}

#[test]
fn the_series_agree_with_the_platform() {
    for angle in (0..=9000).map(|hundredths| f64::from(hundredths) / 100.0) {
        let ((sin, cos), expected) = (sin_cos(angle), angle.to_radians().sin_cos());
        assert!((sin - expected.0).abs().max((cos - expected.1).abs()) < 4e-16, "{angle}");
    }
}
