//! The window of a diagram whose data is not at hand.

use super::{Diagram, Interval, Window};
use crate::{Grade, Result};

/// A diagram with fewer intervals is shown whole.
const MANY: usize = 100;

impl Diagram {
    /// A window for [`regions`](Self::regions), from the diagram alone. It is a rule of thumb.
    ///
    /// Outliers enter late and leave large holes, so `x` runs from the first birth to the upper
    /// quartile of the births. Then `y` runs over the intervals born by then that last along it.
    /// If that leaves no box, or there are under 100 intervals, it is [`Window::around`] them all.
    ///
    /// # Errors
    /// If the grades are too far apart for a [`Window`].
    pub fn window(&self) -> Result<Window> {
        let intervals = || self.intervals.iter().filter(|interval| !interval.is_diagonal());
        let mut xs: Vec<f64> =
            intervals().map(|one| one.birth.x).filter(|x| x.is_finite()).collect();
        if xs.len() >= MANY {
            let quartile = xs.len() * 3 / 4;
            let right = *xs.select_nth_unstable_by(quartile, f64::total_cmp).1;
            let left = xs.into_iter().fold(right, f64::min);
            let counts = |one: &&Interval| one.birth.x <= right && one.birth.y < one.death.y;
            let ys = intervals().filter(counts).flat_map(|one| [one.birth.y, one.death.y]);
            let span = |(low, high): (f64, f64), y: f64| (low.min(y), high.max(y));
            let (bottom, top) = ys.filter(|y| y.is_finite()).fold((f64::MAX, f64::MIN), span);
            if let Ok(window) = Window::new(Grade::new(left, bottom), Grade::new(right, top)) {
                return Ok(window);
            }
        }
        Window::around(intervals(), 0.0)
    }
}
