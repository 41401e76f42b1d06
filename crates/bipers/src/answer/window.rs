//! The window in which a summary measures prominence.

use super::vertices::Vertices;
use crate::algebra::quantile;
use crate::{AxisKind, Complex, Diagram, Grade, Result, Window};

/// The window that a summary takes for a diagram, and for the complex that it came from if that is
/// at hand. It is a rule of thumb.
///
/// | Axes | `x` runs | `y` runs |
/// | --- | --- | --- |
/// | neighbours and a scale | over all levels | from 0 until 95% of the points are in at the highest level, and in a summary to the last feature |
/// | a function and a scale | over the values, but past the median by at most six times the way to it from the lower quartile | from 0 to the last death |
/// | any others | over the values | over the values |
///
/// In the last two, if classes above degree 0 never die, the window goes on by a quarter so that
/// they have room. Without the complex it is [`Diagram::window`], but over all levels.
///
/// # Errors
/// If the grades are too far apart, or too close together, for a [`Window`].
pub fn window(diagram: &Diagram, complex: Option<&Complex>) -> Result<Window> {
    of(diagram, &complex.map(Vertices::of).unwrap_or_default(), 0.0)
}

/// The same. Where `x` counts neighbours, `y` runs at least to `top`.
pub(super) fn of(diagram: &Diagram, vertices: &Vertices, top: f64) -> Result<Window> {
    let firsts = || vertices.iter().filter_map(|(_, grades)| grades.first());
    let births = || diagram.intervals.iter().map(|interval| interval.birth);
    let last_death = |right: f64| {
        let early = diagram.intervals.iter().filter(|interval| interval.birth.x <= right);
        let lasting = early.filter(|interval| interval.birth.y < interval.death.y);
        span(lasting.flat_map(|interval| [interval.birth.y, interval.death.y]))[1]
    };
    let [x, y] = if diagram.axes[0].kind() == AxisKind::Count {
        let left = span(births().chain(firsts().copied()).map(|grade| grade.x))[0];
        let highest = firsts().filter(|grade| grade.x == left).map(|grade| grade.y);
        let own = quantile(highest, 0.95).filter(|&own| own > 0.0);
        [[left, 0.0], [0.0, own.unwrap_or_else(|| last_death(0.0)).max(top)]]
    } else if let Some(extents) = diagram.extents.filter(|_| firsts().next().is_some()) {
        let [mut x, mut y] = extents.map(|extent| [extent.least, extent.greatest]);
        if vertices.have_scale() {
            // Outliers enter late, and the holes between them would dwarf all else.
            let at = |share| {
                quantile(firsts().map(|grade| grade.x).filter(|x| x.is_finite()), share)
                    .unwrap_or(x[1])
            };
            let (quartile, median) = (at(0.25), at(0.5));
            if quartile < median {
                x[1] = x[1].min(median + 6.0 * (median - quartile));
            }
            y[1] = last_death(x[1]);
        }
        let never_dies = diagram.intervals.iter().any(|one| one.degree > 0 && one.is_infinite());
        [x, y].map(|[low, high]| [low, if never_dies { high + (high - low) / 4.0 } else { high }])
    } else {
        return diagram.window();
    };
    let [x, y] = [x, y].map(
        |[low, high]| {
            if low < high { [low, high] } else { [low, low + low.abs().max(1.0)] }
        },
    );
    Window::new(Grade::new(x[0], y[0]), Grade::new(x[1], y[1]))
}

/// The least and the greatest of the finite values, or zeros.
fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let spans = values.filter(|value| value.is_finite()).map(|value| [value; 2]);
    spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
}
