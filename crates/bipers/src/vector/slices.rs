//! Persistence images (Adams et al., 2017) of the barcodes along a few lines.

use rayon::prelude::*;

use super::{MAX_ENTRIES, coarser};
use crate::{Bar, Context, Diagram, Error, Grade, Line, Result, Setting};

/// The share of the training diagrams whose bars all lie within a slice's ranges.
const COVERED: f64 = 0.97;
/// A diagram with no more values of `x` than this has levels, and not a function, on that axis.
const MAX_LEVELS: usize = 32;
/// A bar gains no more weight past this multiple of its slice's longest.
const MAX_LENGTH: f64 = 3.0;
const MAX_SLICES: usize = 1000;

/// A map from diagrams to vectors, learned from some diagrams: an image of the barcode along each
/// of a few vertical and horizontal lines.
///
/// Each image has ranges of its own, since bars on different lines differ widely in size. Short and
/// early bars are many, and get finer pixels: these are even in the square root of the length, and in
/// that power of the birth, from ½ to 1, which brings the median nearest the middle. A bar adds a
/// Gaussian one pixel wide, whose height is its length to the power 1.5. Births and lengths are taken
/// as shares of their ranges, and a bar that never dies has full length. An axis with no range has
/// one pixel.
///
/// ```
/// use bipers::vector::Slices;
/// use bipers::{Context, Diagram, Grade, Interval};
///
/// let hook = Interval::new(1, Grade::new(0.0, 1.0), Grade::new(0.0, 17.0), 1)?;
/// let (diagram, context) = (Diagram::from_intervals(vec![hook]), Context::new());
/// let slices = Slices::fit(&[&diagram], 1, 8, 2, &context)?;
/// let vector = slices.matrix(&[&diagram], &context)?;
/// // Of the two pixels, the one for longer bars is the brighter.
/// assert!(vector[1] > vector[0]);
/// assert_eq!(slices.places()[1], [Grade::new(0.0, 1.0), Grade::new(0.0, 10.0)]);
/// # Ok::<(), bipers::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Slices {
    degree: u32,
    slices: Vec<Slice>,
}

/// A line, and the pixels of its image.
#[derive(Clone, Debug, PartialEq)]
struct Slice {
    line: Line,
    earliest: f64,
    median: f64,
    latest: f64,
    /// Zero if no training bar dies.
    longest: f64,
    shape: [usize; 2],
}

impl Slices {
    /// The number of slices that suits most data.
    pub const COUNT: usize = 8;
    /// The number of pixels on each side of an image that suits most data.
    pub const RESOLUTION: usize = 12;

    /// Learns up to `count` lines, and the ranges of their images, from `diagrams`.
    ///
    /// If `x` has only a few values in each diagram, as in a core bifiltration, the lines are vertical
    /// and run through them. Otherwise half are vertical and half horizontal, at even quantiles of
    /// the births up to the last. A line on which no diagram has a bar is left out.
    ///
    /// # Errors
    /// If `count` is not from 1 to 1,000, and as [`Slices::new`] and [`Diagram::slice`].
    pub fn fit(
        diagrams: &[&Diagram],
        degree: u32,
        count: usize,
        resolution: usize,
        context: &Context,
    ) -> Result<Self> {
        if !(1..=MAX_SLICES).contains(&count) {
            let fault = format!("there must be from 1 to {MAX_SLICES} slices, not {count}");
            return Err(Error::argument(fault));
        }
        diagrams.iter().try_for_each(|diagram| diagram.try_intervals_in(degree).map(drop))?;
        let mut scales = Vec::new();
        for line in lines(diagrams, degree, count)? {
            let ranges = |diagram: &&Diagram| {
                context.poll()?;
                Ok(ranges(diagram.slice(degree, &line)?.bars()))
            };
            let each: Vec<[Option<f64>; 4]> =
                diagrams.par_iter().map(ranges).collect::<Result<_>>()?;
            let pooled = |range: usize, share| {
                quantile(&mut Vec::from_iter(each.iter().filter_map(|it| it[range])), share)
            };
            let births = [pooled(0, 1.0 - COVERED), pooled(1, 0.5), pooled(2, COVERED)];
            if let [Some(earliest), Some(median), Some(latest)] = births {
                let longest = pooled(3, COVERED).unwrap_or(0.0);
                scales.push([line.angle(), line.offset(), earliest, median, latest, longest]);
            }
        }
        Self::new(degree, &scales, resolution)
    }

    /// The map with the given [`scales`](Self::scales), and `resolution` pixels on each side.
    ///
    /// # Errors
    /// If a row of `scales` is no line with finite ranges, if `resolution` is 0, or if a vector
    /// would have over 10⁸ entries.
    pub fn new(degree: u32, scales: &[[f64; 6]], resolution: usize) -> Result<Self> {
        if resolution == 0 {
            return Err(Error::argument(message!("{} must be at least 1", Setting::Resolution)));
        }
        if (resolution as f64).powi(2) * scales.len().max(1) as f64 > MAX_ENTRIES {
            let fault = message!("the images are over the limit of 10^8 entries; {}", coarser);
            return Err(Error::limit(fault));
        }
        let slice = |scale @ &[angle, offset, earliest, median, latest, longest]: &[f64; 6]| {
            if !scale.iter().all(|it| it.is_finite())
                || ![earliest, median, latest].is_sorted()
                || longest < 0.0
            {
                return Err(Error::argument(format!("{scale:?} are not the scales of a slice")));
            }
            let shape =
                [earliest < latest, longest > 0.0].map(|it| if it { resolution } else { 1 });
            Ok(Slice { line: Line::new(angle, offset)?, earliest, median, latest, longest, shape })
        };
        Ok(Self { degree, slices: scales.iter().map(slice).collect::<Result<_>>()? })
    }

    /// All that was learned. For each line: its angle and offset, the times of the earliest, the
    /// median and the latest birth, and the greatest length, which is 0 if no bar died.
    pub fn scales(&self) -> Vec<[f64; 6]> {
        let scale = |it: &Slice| {
            [it.line.angle(), it.line.offset(), it.earliest, it.median, it.latest, it.longest]
        };
        self.slices.iter().map(scale).collect()
    }

    /// For each entry of a vector: which slice it is of, and its pixel in birth and in length.
    pub fn pixels(&self) -> impl Iterator<Item = [usize; 3]> {
        self.slices.iter().enumerate().flat_map(|(slice, &Slice { shape: [rows, columns], .. })| {
            (0..rows * columns).map(move |pixel| [slice, pixel / columns, pixel % columns])
        })
    }

    /// For each entry of a vector, its place in the plane: the birth and the death of the bar at the
    /// centre of its pixel. The entry grows with the number of bars that are like that one.
    pub fn places(&self) -> Vec<[Grade; 2]> {
        let place = |[slice, row, column]: [usize; 3]| {
            let slice @ &Slice { line, earliest, latest, longest, shape, .. } = &self.slices[slice];
            let across = centre(row, shape[0]).powf(slice.power().recip());
            let up = centre(column, shape[1]);
            let birth = earliest * (1.0 - across) + latest * across;
            let length = if longest > 0.0 { longest * up * up } else { f64::INFINITY };
            [line.at(birth), line.at(birth + length)]
        };
        self.pixels().map(place).collect()
    }

    /// The vectors of `diagrams`, one after another, computed on all threads.
    ///
    /// # Errors
    /// As [`Diagram::slice`]; or if they do not fit the memory budget, or the work is cancelled.
    pub fn matrix(&self, diagrams: &[&Diagram], context: &Context) -> Result<Vec<f64>> {
        let entries: usize = self.slices.iter().map(Slice::len).sum();
        let bytes = 8.0 * entries as f64 * diagrams.len() as f64;
        context.afford(bytes, "holding the vectors", coarser)?;
        let mut matrix = vec![0.0; entries * diagrams.len()];
        matrix.par_chunks_mut(entries.max(1)).zip(diagrams).try_for_each(
            |(mut row, diagram)| {
                self.slices.iter().try_for_each(|slice| {
                    let image =
                        row.split_off_mut(..slice.len()).expect("the row holds every image");
                    slice.draw(diagram.slice(self.degree, &slice.line)?.bars(), image, context)
                })
            },
        )?;
        Ok(matrix)
    }
}

impl Slice {
    fn len(&self) -> usize {
        self.shape[0] * self.shape[1]
    }

    /// How far through the range of births a time is, from 0 to 1.
    fn share(&self, birth: f64) -> f64 {
        // The differences of halves cannot overflow.
        let [birth, earliest, latest] = [birth, self.earliest, self.latest].map(|time| time / 2.0);
        if birth > earliest { ((birth - earliest) / (latest - earliest)).min(1.0) } else { 0.0 }
    }

    /// The power of a birth's share in which the pixels are even.
    fn power(&self) -> f64 {
        -1.0 / self.share(self.median).clamp(0.25, 0.5).log2()
    }

    fn draw(&self, bars: &[Bar], image: &mut [f64], context: &Context) -> Result<()> {
        let [mut rows, mut columns] = self.shape.map(|pixels| vec![0.0; pixels]);
        let power = self.power();
        for some in bars.chunks(1 + (1 << 20) / image.len()) {
            context.poll()?;
            for bar in some {
                let length = bar.death() - bar.birth();
                let dies = length.is_finite() && self.longest > 0.0;
                let length = if dies { (length / self.longest).min(MAX_LENGTH) } else { 1.0 };
                let weight = bar.multiplicity() as f64 * length * length.sqrt();
                blur(self.share(bar.birth()).powf(power), &mut rows);
                blur(length.min(1.0).sqrt(), &mut columns);
                for (line, row) in image.chunks_mut(columns.len()).zip(&rows) {
                    line.iter_mut().zip(&columns).for_each(|(sum, it)| *sum += weight * row * it);
                }
            }
        }
        Ok(())
    }
}

fn centre(pixel: usize, pixels: usize) -> f64 {
    (pixel as f64 + 0.5) / pixels as f64
}

/// Fills `pixels`, which tile 0 to 1, with a Gaussian about `share`.
fn blur(share: f64, pixels: &mut [f64]) {
    if let [only] = pixels {
        *only = 1.0;
        return;
    }
    let at = share * pixels.len() as f64 - 0.5;
    for (pixel, value) in pixels.iter_mut().enumerate() {
        *value = (-0.5 * (pixel as f64 - at).powi(2)).exp();
    }
}

/// The earliest, the median and the latest birth, and the greatest length, of those that are finite.
fn ranges(bars: &[Bar]) -> [Option<f64>; 4] {
    let births = || bars.iter().map(Bar::birth).filter(|birth| birth.is_finite());
    let lengths = bars.iter().map(|bar| bar.death() - bar.birth()).filter(|it| it.is_finite());
    [
        births().next(),
        births().nth(births().count() / 2),
        births().next_back(),
        lengths.reduce(f64::max),
    ]
}

fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let rank = (share * values.len().checked_sub(1)? as f64).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// The lines to slice along, by falling `x` and then by falling `y`.
fn lines(diagrams: &[&Diagram], degree: u32, count: usize) -> Result<Vec<Line>> {
    let intervals = |diagram| {
        Diagram::intervals_in(diagram, degree).iter().filter(|interval| !interval.is_diagonal())
    };
    let levels = |diagram| {
        let mut levels = Vec::new();
        for x in intervals(diagram).flat_map(|it| [it.birth.x, it.death.x]) {
            if x < f64::INFINITY && !levels.contains(&x) {
                (levels.len() < MAX_LEVELS).then(|| levels.push(x))?;
            }
        }
        Some(levels)
    };
    // A line at -inf is no line, and one at any other level shows what has entered there.
    let spread = |mut values: Vec<f64>, count: usize| {
        values.retain(|value| value.is_finite());
        values.sort_unstable_by(|a, b| b.total_cmp(a));
        let picks = (0..count).filter_map(|at| values.get(at * values.len() / count));
        let mut picks: Vec<f64> = picks.copied().collect();
        picks.dedup();
        picks
    };
    let (xs, ys) = match diagrams.iter().map(|&it| levels(it)).collect::<Option<Vec<_>>>() {
        Some(levels) => {
            let mut levels = levels.concat();
            levels.sort_unstable_by(f64::total_cmp);
            levels.dedup();
            (spread(levels, count), Vec::new())
        }
        None => {
            let births = || diagrams.iter().flat_map(|&it| intervals(it)).map(|it| it.birth);
            let xs = spread(births().map(|birth| birth.x).collect(), count.div_ceil(2));
            (xs, spread(births().map(|birth| birth.y).collect(), count / 2))
        }
    };
    let vertical = xs.into_iter().map(|x| Line::new(90.0, -x));
    vertical.chain(ys.into_iter().map(|y| Line::new(0.0, y))).collect()
}
