//! Diagrams as vectors of a fixed length, for learning.
//!
//! ```
//! use bipers::vector::{Vectorizer, Window};
//! use bipers::{Context, Grade, Interval};
//!
//! let hook = [Interval::new(1, Grade::new(0.0, 0.0), Grade::new(3.0, 2.5), 1)?];
//! let window = Window::new(Grade::new(0.0, 0.0), Grade::new(4.0, 4.0))?;
//! let landscape = Vectorizer::landscape(1, [2, 2])?;
//! assert_eq!(landscape.shape(), [1, 2, 2]);
//! assert_eq!(landscape.vector(&hook, &window, &Context::new())?, [1.0, 1.0, 1.0, 0.0]);
//! # Ok::<(), bipers::Error>(())
//! ```

mod heat;
mod image;
mod landscape;
mod measure;
mod slices;

pub use crate::data::grey::with_contrast;
pub use heat::degree_and_heat;
use image::Gaussian;
pub use measure::Measure;
pub(crate) use measure::{Atom, merge};
use rayon::prelude::*;
pub use slices::Slices;

pub use crate::Window;
use crate::{Axis, Context, Diagram, Error, Interval, Message, Result, Setting};

/// The most entries that a vector can have.
const MAX_ENTRIES: f64 = 1e8;

/// A map from the intervals of one degree to an array, in a [`Window`]. Landscapes and images are
/// sampled at the centres of a grid of pixels that tile it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vectorizer {
    kind: Kind,
    resolution: [usize; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Landscape { levels: usize },
    Image { measure: Measure, bandwidth: f64, power: f64 },
    Regions { count: usize },
}

impl Vectorizer {
    /// The first `levels` multiparameter persistence landscapes, of shape (levels, x, y).
    ///
    /// Level `k` at `p` is the supremum of the ε for which the map from `p - εu` to `p + εu` has rank
    /// at least `k`, where `u` is [`Window::units`]. Nothing is clamped: a class that never dies is
    /// limited by its birth alone.
    ///
    /// # Errors
    /// If the array would have no entries, or over 10⁸.
    pub fn landscape(levels: usize, resolution: [usize; 2]) -> Result<Self> {
        Self { kind: Kind::Landscape { levels }, resolution }.checked()
    }

    /// The convolution of a measure with a Gaussian density whose deviation is `bandwidth` units.
    ///
    /// Its shape is (x, y) for the Hilbert measure, and (x, y, x, y) for hooks. Each interval is
    /// weighted by the distance from its birth to its death, to a `power`; 0 leaves it as it is.
    ///
    /// # Errors
    /// If `bandwidth` is not from 10⁻⁵⁰ to 10⁵⁰, `power` is not from 0 to 4, or the array would have
    /// no entries, or over 10⁸.
    pub fn image(
        measure: Measure,
        bandwidth: f64,
        power: f64,
        resolution: [usize; 2],
    ) -> Result<Self> {
        check_bandwidth(bandwidth)?;
        if !(0.0..=4.0).contains(&power) {
            return Err(Error::argument(message!(
                "{} must be from 0 to 4, not {power}",
                Setting::Power
            )));
        }
        Self { kind: Kind::Image { measure, bandwidth, power }, resolution }.checked()
    }

    /// The `count` most prominent [regions](Diagram::regions), of shape (count, 3).
    ///
    /// A row holds a region's prominence, and the `x` and `y` at which its longest bar is born. The
    /// window counts as the unit square, whatever its units. Rows past the last region are zero.
    ///
    /// # Errors
    /// If `count` is not from 1 to 1,000,000.
    pub fn regions(count: usize) -> Result<Self> {
        if !(1..=1_000_000).contains(&count) {
            let fault = format!("there must be from 1 to 1000000 regions, not {count}");
            return Err(Error::argument(fault));
        }
        Ok(Self { kind: Kind::Regions { count }, resolution: [1; 2] })
    }

    fn checked(self) -> Result<Self> {
        let shape = self.shape();
        match shape.iter().map(|&side| side as f64).product::<f64>() {
            0.0 => Err(Error::argument(format!("a vector of shape {shape:?} has no entries"))),
            entries if entries > MAX_ENTRIES => Err(Error::limit(message!(
                "a vector of shape {shape:?} is over the limit of 10^8 entries; {}",
                coarser
            ))),
            _ => Ok(self),
        }
    }

    /// The sides of the array. Vectors list it in row-major order.
    pub fn shape(&self) -> Vec<usize> {
        match self.kind {
            Kind::Landscape { levels } => [&[levels], self.resolution.as_slice()].concat(),
            Kind::Image { measure, .. } => self.resolution.repeat(measure.dimension() / 2),
            Kind::Regions { count } => vec![count, 3],
        }
    }

    /// The number of entries, once the budget is known to hold them.
    fn entries(&self, context: &Context) -> Result<usize> {
        let entries: usize = self.shape().iter().product();
        context.afford(32.0 * entries as f64, "the vector", coarser)?;
        Ok(entries)
    }

    /// The vector of `intervals`, such as [`Diagram::intervals_in`](crate::Diagram::intervals_in)
    /// gives. Their degrees are ignored, and so are those on the diagonal.
    ///
    /// # Errors
    /// If it does not fit the memory budget, or the work is cancelled; and as [`Diagram::regions`].
    pub fn vector(
        &self,
        intervals: &[Interval],
        window: &Window,
        context: &Context,
    ) -> Result<Vec<f64>> {
        let mut vector = vec![0.0; self.entries(context)?];
        match self.kind {
            Kind::Landscape { levels } => {
                let tents = landscape::tents(intervals, window, self.resolution, levels, context)?;
                for (entry, tent) in by_level(&tents, levels) {
                    vector[entry] = tent.height;
                }
            }
            Kind::Image { measure, bandwidth, power } => {
                let atoms = measure.atoms(intervals, window, power);
                let gaussian = Gaussian::new(window, self.resolution, bandwidth);
                gaussian.convolve(&atoms, 0..measure.dimension(), &mut vector, context)?;
            }
            Kind::Regions { .. } => {
                let alike = intervals.iter().map(|&interval| Interval { degree: 0, ..interval });
                let regions =
                    Diagram::from_intervals(alike.collect()).regions(0, window, context)?;
                for (row, region) in vector.chunks_mut(3).zip(regions.as_slice()) {
                    let [x, y] = window.normalized().place(region.birth());
                    row.copy_from_slice(&[region.prominence(), x, y]);
                }
            }
        }
        Ok(vector)
    }

    /// The vectors of `diagrams` in one degree, one after another, computed on all threads.
    ///
    /// # Errors
    /// If a diagram is known not to cover the degree, and as [`Vectorizer::vector`].
    pub fn matrix(
        &self,
        diagrams: &[&Diagram],
        degree: u32,
        window: &Window,
        context: &Context,
    ) -> Result<Vec<f64>> {
        let entries = self.entries(context)?;
        let bytes = 8.0 * entries as f64 * diagrams.len() as f64;
        context.afford(bytes, "holding the vectors", coarser)?;
        let mut matrix = vec![0.0; entries * diagrams.len()];
        matrix.par_chunks_mut(entries).zip(diagrams).try_for_each(|(row, diagram)| {
            let vector = self.vector(diagram.try_intervals_in(degree)?, window, context);
            vector.map(|vector| row.copy_from_slice(&vector))
        })?;
        Ok(matrix)
    }

    /// The gradient of the scalar product of `weights` with the vector: for each interval, the slope
    /// in its birth x, birth y, death x and death y.
    ///
    /// Intervals share coordinates, and must move together to stay the diagram of a module. For a
    /// landscape only the sum of the slopes over each shared value has a meaning.
    ///
    /// # Errors
    /// If `weights` is not as long as the vector, if it is one of regions, and as [`Vectorizer::vector`].
    pub fn gradient(
        &self,
        intervals: &[Interval],
        window: &Window,
        weights: &[f64],
        context: &Context,
    ) -> Result<Vec<[f64; 4]>> {
        let entries = self.entries(context)?;
        if weights.len() != entries {
            return Err(Error::argument(format!(
                "there are {} weights for a vector of {entries} entries",
                weights.len()
            )));
        }
        let slopes = match self.kind {
            Kind::Landscape { levels } => {
                let tents = landscape::tents(intervals, window, self.resolution, levels, context)?;
                let mut slopes = vec![[0.0; 4]; intervals.len()];
                for (entry, tent) in by_level(&tents, levels) {
                    if tent.height > 0.0 && tent.height.is_finite() {
                        let sign = if tent.coordinate < 2 { -1.0 } else { 1.0 };
                        slopes[tent.interval][tent.coordinate] += sign * weights[entry];
                    }
                }
                slopes
            }
            Kind::Image { measure, bandwidth, power } => {
                let gaussian = Gaussian::new(window, self.resolution, bandwidth);
                gaussian.gradient(intervals, window, (measure, power), weights, context)?
            }
            Kind::Regions { .. } => return Err(Error::argument("regions have no gradient")),
        };
        let [x, y] = window.units();
        Ok(slopes.into_iter().map(|[a, b, c, d]| [a / x, b / y, c / x, d / y]).collect())
    }
}

/// A warning if an axis descends in some of `diagrams` and ascends in others. A descending axis is
/// stored negated, so their vectors and distances then compare unlike things.
///
/// A diagram with no field and no axes, such as one read from CSV, says nothing either way.
pub fn opposed_axes(diagrams: &[&Diagram]) -> Option<String> {
    let known =
        || diagrams.iter().filter(|it| it.field().is_some() || it.axes != <[Axis; 2]>::default());
    let opposed = |axis: usize| {
        let [down, up] = [true, false].map(|descends| {
            known().map(|it| &it.axes[axis]).find(|it| it.is_descending() == descends)
        });
        let [down, up] = [down?, up?].map(|axis| match axis.label() {
            "" => String::new(),
            label => format!(" ({})", label.escape_debug()),
        });
        Some(format!(
            "{} descends in some diagrams{down} and ascends in others{up}",
            ["x", "y"][axis]
        ))
    };
    let faults: Vec<String> = (0..2).filter_map(opposed).collect();
    (!faults.is_empty()).then(|| {
        format!(
            "{}: their axes run in different directions, so they are not comparable",
            faults.join(", and ")
        )
    })
}

/// Pairs items listed by pixel, then level, with their positions in a list by level, then pixel.
fn by_level<T>(items: &[T], levels: usize) -> impl Iterator<Item = (usize, &T)> {
    let pixels = items.len() / levels;
    items.iter().enumerate().map(move |(at, item)| (at % levels * pixels + at / levels, item))
}

pub(crate) fn check_bandwidth(bandwidth: f64) -> Result<()> {
    if (1e-50..=1e50).contains(&bandwidth) {
        return Ok(());
    }
    Err(Error::argument(message!(
        "{} must be positive, from 1e-50 to 1e50, not {bandwidth:?}",
        Setting::Bandwidth
    )))
}

fn coarser() -> Message {
    message!("lower {}", Setting::Resolution)
}
