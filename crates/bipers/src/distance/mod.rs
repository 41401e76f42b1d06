//! Distances and kernels between diagrams.
//!
//! ```
//! use bipers::distance::Metric;
//! use bipers::vector::{Measure, Window};
//! use bipers::{Context, Diagram, Grade, Interval};
//!
//! let hook = |x, y| Interval::new(1, Grade::new(0.0, 0.0), Grade::new(x, y), 1);
//! let a = Diagram::from_intervals(vec![hook(10.0, 10.0)?]);
//! let b = Diagram::from_intervals(vec![hook(13.0, 14.0)?]);
//! let window = Window::new(Grade::new(0.0, 0.0), Grade::new(20.0, 20.0))?;
//! let metric = Metric::wasserstein(Measure::Hilbert);
//! assert_eq!(metric.matrix(&[&a], Some(&[&b]), 1, &window, &Context::new())?, [5.0]);
//! # Ok::<(), bipers::Error>(())
//! ```

mod bottleneck;
mod sliced;
mod transport;

use rayon::prelude::*;

use crate::vector::{Atom, Measure, Window, check_bandwidth};
use crate::{Context, Diagram, Error, Grade, Line, Result, Setting};

/// The most directions, or lines, that are spread evenly.
const MAX_SLICES: usize = 1_000_000;

/// A distance between diagrams, with lengths in the units of a [`Window`].
#[derive(Clone, Debug, PartialEq)]
pub struct Metric(Kind);

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Sliced { measure: Measure, directions: usize },
    Wasserstein(Measure),
    Matching(Vec<Line>),
}

impl Metric {
    /// The mean, over evenly spread `directions`, of the 1-Wasserstein distance between the
    /// projections of two measures (Carrière, Cuturi and Oudot, 2017; Loiseaux et al., 2023).
    ///
    /// Each hook is balanced by an opposite mass at the nearest point of the diagonal, so that total
    /// masses are equal.
    ///
    /// # Errors
    /// If `directions` is not from 1 to 1,000,000.
    pub fn sliced_wasserstein(measure: Measure, directions: usize) -> Result<Self> {
        if !(1..=MAX_SLICES).contains(&directions) {
            return Err(Error::argument(message!(
                "{} must be from 1 to {MAX_SLICES}, not {directions}",
                Setting::Directions
            )));
        }
        Ok(Self(Kind::Sliced { measure, directions }))
    }

    /// The exact signed 1-Wasserstein distance: the least Euclidean cost of moving the positive part
    /// of the difference of two measures onto its negative part.
    ///
    /// Hooks may be moved to and from the diagonal, which makes up any difference in total mass.
    pub fn wasserstein(measure: Measure) -> Self {
        Self(Kind::Wasserstein(measure))
    }

    /// The greatest weighted bottleneck distance between the barcodes along one of `lines`: a lower
    /// bound on the matching distance, which takes all lines.
    ///
    /// Nothing is clamped, so it is infinite if the numbers of classes that never die differ. A
    /// horizontal or vertical line has weight zero.
    ///
    /// # Errors
    /// If there are no lines.
    pub fn matching(lines: Vec<Line>) -> Result<Self> {
        if lines.is_empty() {
            return Err(Error::argument("the matching distance needs at least one line"));
        }
        Ok(Self(Kind::Matching(lines)))
    }

    /// The distance in one degree from each of `rows` to each of `columns`, row after row.
    ///
    /// With no `columns`, the rows are compared with each other, in half the time.
    ///
    /// # Errors
    /// If a diagram is known not to cover the degree; if an exact Wasserstein distance is asked
    /// between measures that differ at over 20,000 points; if the job does not fit the memory
    /// budget; or if it is cancelled.
    pub fn matrix(
        &self,
        rows: &[&Diagram],
        columns: Option<&[&Diagram]>,
        degree: u32,
        window: &Window,
        context: &Context,
    ) -> Result<Vec<f64>> {
        let diagrams = [rows, columns.unwrap_or_default()].concat();
        let mut table = Table::new(rows.len(), columns.map(<[_]>::len), context)?;
        let phase = context.phase(format!("distances, degree {degree}"));
        let atoms = |measure: Measure| -> Result<Vec<Vec<Atom>>> {
            let of = |it: &&Diagram| Ok(measure.atoms(it.try_intervals_in(degree)?, window, 0.0));
            diagrams.par_iter().map(of).collect()
        };
        match self.0 {
            Kind::Sliced { measure, directions } => {
                let mut measures = atoms(measure)?;
                if measure == Measure::Hooks {
                    measures.iter_mut().for_each(sliced::balance);
                }
                for index in 0..directions {
                    phase.progress(index, directions)?;
                    let direction = sliced::direction(measure, index, directions);
                    let project = |atoms: &Vec<Atom>| sliced::project(atoms, direction);
                    let projections: Vec<_> = measures.par_iter().map(project).collect();
                    table.update(&projections, |sum, a, b| {
                        context.poll()?;
                        Ok(sum + sliced::area_between(a, b) / directions as f64)
                    })?;
                }
            }
            Kind::Wasserstein(measure) => {
                table.update(&atoms(measure)?, |_, a, b| {
                    transport::wasserstein(a, b, measure, context)
                })?;
            }
            Kind::Matching(ref lines) => {
                for (index, line) in lines.iter().enumerate() {
                    phase.progress(index, lines.len())?;
                    let bars = |it: &&Diagram| weighted_bars(it, degree, line, window, context);
                    let barcodes: Vec<_> = diagrams.par_iter().map(bars).collect::<Result<_>>()?;
                    table.update(&barcodes, |floor, a, b| {
                        bottleneck::at_least(floor, a, b, context)
                    })?;
                }
            }
        }
        Ok(table.finish())
    }
}

/// Turns each distance `d` into `exp(-d / bandwidth)`.
///
/// For the sliced Wasserstein distance this is a positive definite kernel.
///
/// # Errors
/// If `bandwidth` is not from 10⁻⁵⁰ to 10⁵⁰.
pub fn kernel(mut distances: Vec<f64>, bandwidth: f64) -> Result<Vec<f64>> {
    check_bandwidth(bandwidth)?;
    distances.iter_mut().for_each(|distance| *distance = (-*distance / bandwidth).exp());
    Ok(distances)
}

/// Lines across a window: at each of `angles` slopes, evenly spaced in its units strictly between
/// horizontal and vertical, one through each of `offsets` evenly spaced points of its falling diagonal.
///
/// # Errors
/// If that is no line, or over 1,000,000.
pub fn lines(window: &Window, angles: usize, offsets: usize) -> Result<Vec<Line>> {
    if !(1..=MAX_SLICES).contains(&angles.saturating_mul(offsets)) {
        return Err(Error::argument(format!(
            "there must be from 1 to {MAX_SLICES} lines, not {angles} angles by {offsets} offsets"
        )));
    }
    let (low, high, [x, y]) = (window.low(), window.high(), window.units());
    let line = |index: usize| {
        let turn = (index / offsets + 1) as f64 / (angles + 1) as f64;
        let (sin, cos) = (90.0 * turn).to_radians().sin_cos();
        let angle = (sin * y).atan2(cos * x);
        let part = ((index % offsets) as f64 + 0.5) / offsets as f64;
        let point = Grade::new(low.x + part * (high.x - low.x), high.y - part * (high.y - low.y));
        Line::new(angle.to_degrees(), point.y * angle.cos() - point.x * angle.sin())
    };
    (0..angles * offsets).map(line).collect()
}

/// The bars along a line, longest first, scaled so that moving a grade by one unit on both axes
/// moves an end by at most 1.
fn weighted_bars(
    diagram: &Diagram,
    degree: u32,
    line: &Line,
    window: &Window,
    context: &Context,
) -> Result<Vec<bottleneck::Bar>> {
    let barcode = diagram.slice(degree, line)?;
    let (sin, cos) = line.angle().to_radians().sin_cos();
    let weight = (cos / window.units()[0]).min(sin / window.units()[1]);
    if weight == 0.0 || line.angle() == 90.0 {
        return Ok(Vec::new());
    }
    let count: f64 = barcode.bars().iter().map(|bar| bar.multiplicity() as f64).sum();
    context.afford(96.0 * count, "matching the bars", "use the sliced Wasserstein distance")?;
    let copies = barcode.bars().iter().flat_map(|bar| {
        let ends = [weight * bar.birth(), weight * bar.death()];
        std::iter::repeat_n(ends, bar.multiplicity() as usize)
    });
    let mut bars: Vec<_> = copies.filter(|[birth, death]| birth < death).collect();
    bars.sort_by(|&a, &b| bottleneck::half_length(b).total_cmp(&bottleneck::half_length(a)));
    Ok(bars)
}

/// A matrix of distances in the making. With no columns of its own, only its upper half is filled.
struct Table {
    values: Vec<f64>,
    rows: usize,
    columns: Option<usize>,
}

impl Table {
    fn new(rows: usize, columns: Option<usize>, context: &Context) -> Result<Self> {
        let width = columns.unwrap_or(rows);
        let bytes = 8.0 * rows as f64 * width as f64;
        context.afford(bytes, "the matrix of distances", "compare fewer diagrams at a time")?;
        Ok(Self { values: vec![0.0; rows * width], rows, columns })
    }

    /// Replaces each value by a function of it and of its two `items`: the rows', then the columns'.
    fn update<T: Sync>(
        &mut self,
        items: &[T],
        step: impl Fn(f64, &T, &T) -> Result<f64> + Sync,
    ) -> Result<()> {
        let (rows, columns) = (self.rows, self.columns);
        let width = columns.unwrap_or(rows);
        self.values.par_iter_mut().enumerate().try_for_each(|(at, value)| {
            let (row, column) = (at / width, at % width + columns.map_or(0, |_| rows));
            if row < column {
                *value = step(*value, &items[row], &items[column])?;
            }
            Ok(())
        })
    }

    fn finish(mut self) -> Vec<f64> {
        if self.columns.is_none() {
            for (row, column) in (0..self.rows).flat_map(|row| (0..row).map(move |at| (row, at))) {
                self.values[row * self.rows + column] = self.values[column * self.rows + row];
            }
        }
        self.values
    }
}

/// A bandwidth for [`kernel`]: the median of the `distances` that are positive, or else 1.
pub fn median_bandwidth(distances: &[f64]) -> f64 {
    let mut positive: Vec<f64> = distances.iter().copied().filter(|&it| it > 0.0).collect();
    positive.sort_unstable_by(f64::total_cmp);
    let middle = |last: usize| positive[last / 2].midpoint(positive[last.div_ceil(2)]);
    positive.len().checked_sub(1).map_or(1.0, middle)
}
