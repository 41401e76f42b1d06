//! Monotone paths of the parameter plane.

use crate::{Error, Grade, Result};

/// A path of straight segments on which neither coordinate falls.
///
/// A *time* is an arc length from its first point. What lies below that point enters at time zero,
/// and what does not lie below its last point never enters.
///
/// ```
/// use bipers::{Grade, MonotonePath};
///
/// let path = MonotonePath::new([(0.0, 0.0), (3.0, 4.0), (3.0, 9.0)])?;
/// assert_eq!(path.entry(Grade::new(1.0, 6.0)), 7.0);
/// assert_eq!(path.at(7.0), Grade::new(3.0, 6.0));
/// # Ok::<(), bipers::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct MonotonePath {
    points: Vec<Grade>,
    /// The time at each point.
    times: Vec<f64>,
}

impl MonotonePath {
    /// The path through `points`, in order.
    ///
    /// # Errors
    /// If there are no points, one is not finite, or one is not below the next.
    pub fn new(points: impl IntoIterator<Item = impl Into<Grade>>) -> Result<Self> {
        let points: Vec<Grade> = points.into_iter().map(Into::into).collect();
        if points.is_empty() {
            return Err(Error::argument("a path needs at least one point"));
        }
        if let Some(point) = points.iter().find(|p| !(p.x.is_finite() && p.y.is_finite())) {
            return Err(Error::argument(format!("the point {point} of the path is not finite")));
        }
        let (mut times, mut time) = (vec![0.0], 0.0);
        for step in points.windows(2) {
            let (from, to) = (step[0], step[1]);
            if !from.is_below(to) {
                return Err(Error::argument(format!(
                    "a path must not fall in either coordinate, but it goes from {from} to {to}"
                )));
            }
            time += length(from, to);
            times.push(time);
        }
        if time == f64::INFINITY {
            return Err(Error::argument("the length of the path is too large to represent"));
        }
        Ok(Self { points, times })
    }

    /// The points that it was made from.
    pub fn points(&self) -> &[Grade] {
        &self.points
    }

    /// The first time at which the path is above `grade`, or `+inf` if it never is.
    pub fn entry(&self, grade: Grade) -> f64 {
        self.reaches(grade.x, |point| point.x).max(self.reaches(grade.y, |point| point.y))
    }

    /// The point at a time: [`Grade::TOP`] at `+inf`, and otherwise the nearer end if it is outside.
    pub fn at(&self, time: f64) -> Grade {
        if time == f64::INFINITY {
            return Grade::TOP;
        }
        let next = self.times.partition_point(|&passed| passed <= time);
        let from = self.points[next.saturating_sub(1)];
        let Some(&to) = self.points.get(next).filter(|_| next > 0) else { return from };
        let (elapsed, length) = (time - self.times[next - 1], length(from, to));
        let value = |from: f64, to: f64| (from + rescale(elapsed, length, to - from)).min(to);
        Grade::new(value(from.x, to.x), value(from.y, to.y))
    }

    /// The first time at which one coordinate is at least `value`.
    fn reaches(&self, value: f64, coordinate: impl Fn(Grade) -> f64) -> f64 {
        match self.points.partition_point(|&point| coordinate(point) < value) {
            0 => 0.0,
            next if next == self.points.len() => f64::INFINITY,
            next => {
                let (from, to) = (self.points[next - 1], self.points[next]);
                let (part, whole) = (value - coordinate(from), coordinate(to) - coordinate(from));
                self.times[next - 1] + rescale(part, whole, length(from, to))
            }
        }
    }
}

fn length(from: Grade, to: Grade) -> f64 {
    (to.x - from.x).hypot(to.y - from.y)
}

/// The share of `other` that `part` is of `whole`. Dividing first gives a point on a segment the
/// same time by both of its coordinates, and a segment along an axis is not rounded at all.
fn rescale(part: f64, whole: f64, other: f64) -> f64 {
    if whole == other { part } else { part / whole * other }
}
