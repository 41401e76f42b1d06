//! The ground on which objects lie, and how much it varies by chance.
//!
//! The ground is a polynomial. It is fitted to the lowest pixels, and then takes in all that are not
//! far from it until no more come, as in Atkinson's forward search. In mere noise that is nearly all
//! of them. What the polynomial leaves of those pixels is the noise, be it white or smooth.

use std::ops::Range;

use super::raster::Raster;
use super::scale::GROUND;
use crate::algebra::{add_multiple, dot, quantile, scattered};

/// A pixel is ground up to so many deviations from it. With fewer the search would stall in Gaussian
/// noise, and with 3 it climbs the flanks of crowded objects.
const REACH: f64 = 2.5;
/// The share of a Gaussian's variance that is within that reach when the search ends.
const CLIPPED: f64 = 0.88;
/// The most terms of the polynomial: degree 6 in the plane, and 4 in space. That follows a vignette,
/// and more would follow objects.
const TERMS: usize = 35;
/// The most pixels that it is fitted to.
const SAMPLE: usize = 1 << 12;
/// Deviations below this are errors of arithmetic, as values are of about the size of 1.
const EXACT: f64 = 1e-11;

pub(super) struct Ground {
    basis: Basis,
    gram: Gram,
    /// Its value at each pixel.
    pub levels: Vec<f64>,
    /// The least and the greatest of those.
    pub range: [f64; 2],
    unevenness: f64,
    variance: f64,
    /// The variance as a constant plus a multiple of the level, since photon counts make it grow.
    law: [f64; 2],
    /// How many independent pixels the ground is worth.
    worth: f64,
    /// The mean square by which it would miss fresh pixels: Akaike's final prediction error.
    error: f64,
}

/// Products of Chebyshev polynomials in the coordinates.
struct Basis {
    raster: Raster,
    powers: Vec<[usize; 3]>,
    /// By axis, coordinate and power.
    tables: [Vec<Vec<f64>>; 3],
}

/// The Cholesky factor of the mean products of the terms over the ground, by rows.
struct Gram(Vec<Vec<f64>>);

impl Ground {
    /// The ground under `values`, of which some are not NaN.
    pub fn under(raster: Raster, values: &[f64]) -> Self {
        let mut sample = Vec::from_iter((0..values.len()).filter(|&it| !values[it].is_nan()));
        if sample.len() > SAMPLE {
            let from =
                |run| ((run as f64 + scattered(run as u64)) / SAMPLE as f64) * sample.len() as f64;
            sample = (0..SAMPLE).map(|run| sample[from(run) as usize]).collect();
        }
        let mut grounds = vec![Self::fit(Basis::new(raster, 0), values, &sample, None)];
        for basis in [2, 4, 6].map(|degree| Basis::new(raster, degree)) {
            let last = &grounds[grounds.len() - 1];
            if last.is_exact() || basis.powers.len() > TERMS.min(sample.len().isqrt()) {
                break;
            }
            grounds.push(Self::fit(basis, values, &sample, Some(last)));
        }
        grounds.into_iter().min_by(|a, b| a.error.total_cmp(&b.error)).expect("one is level")
    }

    /// The forward search, which starts from the pixels of a rougher ground.
    fn fit(basis: Basis, values: &[f64], sample: &[usize], rough: Option<&Self>) -> Self {
        let rows = Vec::from_iter(sample.iter().map(|&pixel| basis.at(pixel)));
        let mut rests = Vec::from_iter(
            sample.iter().map(|&pixel| values[pixel] - rough.map_or(0.0, |it| it.levels[pixel])),
        );
        let floor = rough.map_or(f64::MIN, |it| -REACH * it.variance.sqrt());
        let (mut sums, mut kept) = (Sums::new(basis.powers.len()), vec![false; sample.len()]);
        let mut weights = Vec::new();
        for round in 0..24 {
            // A few rounds let the surface settle on the lowest pixels before it takes in more.
            let (is_growing, before) = (round > 4, kept.clone());
            let band = match is_growing {
                true => grown(&rests, &kept),
                false if round == 0 && rough.is_some() => floor..-floor,
                false => {
                    floor
                        ..quantile(rests.iter().copied().filter(|&it| it >= floor), GROUND)
                            .unwrap_or(0.0)
                            + EXACT
                }
            };
            kept = rests.iter().map(|rest| band.contains(rest)).collect();
            if is_growing && kept == before {
                break;
            }
            for at in (0..sample.len()).filter(|&at| kept[at] != before[at]) {
                sums.add(if kept[at] { 1.0 } else { -1.0 }, &rows[at], values[sample[at]]);
            }
            weights = sums.solve();
            rests = sample
                .iter()
                .zip(&rows)
                .map(|(&it, row)| values[it] - dot(row, &weights))
                .collect();
        }
        let (raster, levels, gram) = (basis.raster, basis.surface(&weights), sums.gram());
        let own = Vec::from_iter((0..sample.len()).filter(|&at| kept[at]));
        let variance = (mean(own.iter().map(|&at| rests[at].powi(2))) / CLIPPED).max(EXACT * EXACT);
        let rest = |pixel: usize| {
            Some(values[pixel] - levels[pixel]).filter(|it| it.abs() <= REACH * variance.sqrt())
        };
        let pixels = Vec::from_iter(own.iter().map(|&at| sample[at]));
        let area: f64 = raster.axes().map(|axis| length(raster, axis, &pixels, &rest)).product();
        let count = (0..values.len()).filter_map(rest).count() as f64;
        let worth = if variance > EXACT * EXACT { count / area } else { count }.max(1.0);
        // No object hides how far pixels fall below the ground.
        let dips = (0..sample.len())
            .filter(|&at| (-2.0 * REACH * variance.sqrt()..0.0).contains(&rests[at]));
        let law = line(&Vec::from_iter(dips.map(|at| [levels[sample[at]], rests[at].powi(2)])));
        let range =
            [f64::min, f64::max].map(|end| sample.iter().map(|&it| levels[it]).fold(f64::NAN, end));
        let middle = mean(sample.iter().map(|&it| levels[it]));
        let unevenness = mean(sample.iter().map(|&it| (levels[it] - middle).powi(2)));
        let mut ground =
            Self { basis, gram, levels, range, unevenness, variance, law, worth, error: 0.0 };
        let doubt = mean(rows.iter().map(|row| ground.doubt_of(row)));
        ground.error = (variance + doubt) * worth / ground.freedom();
        ground
    }

    /// How much of the picture it takes on itself: the variance of its level, and of its noise.
    pub fn burden(&self) -> f64 {
        self.unevenness + self.variance
    }

    fn is_exact(&self) -> bool {
        self.variance <= EXACT * EXACT
    }

    /// The variance of the noise at a pixel.
    pub fn variance(&self, pixel: usize) -> f64 {
        self.variance.max(self.law[0] + self.law[1] * self.levels[pixel])
    }

    /// The variance of its own level at a pixel, which is large far from all ground.
    pub fn doubt(&self, pixel: usize) -> f64 {
        self.doubt_of(&self.basis.at(pixel))
    }

    fn doubt_of(&self, terms: &[f64]) -> f64 {
        let scaled = self.gram.forward(terms);
        self.variance * dot(&scaled, &scaled) / self.worth.min(SAMPLE as f64)
    }

    /// The degrees of freedom of its variance.
    pub fn freedom(&self) -> f64 {
        (self.worth - self.basis.powers.len() as f64).max(1.0)
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let [sum, count] = values.fold([0.0; 2], |[sum, count], value| [sum + value, count + 1.0]);
    sum / count.max(1.0)
}

/// The band that the search comes to if the surface is only raised or lowered.
fn grown(rests: &[f64], kept: &[bool]) -> Range<f64> {
    let band = |own: Vec<f64>| {
        let middle = mean(own.iter().copied());
        let reach = REACH * mean(own.iter().map(|rest| (rest - middle).powi(2))).sqrt().max(EXACT);
        middle - reach..middle + reach
    };
    let first = band(rests.iter().zip(kept).filter(|it| *it.1).map(|it| *it.0).collect());
    (0..8)
        .fold(first, |last, _| band(rests.iter().copied().filter(|it| last.contains(it)).collect()))
}

/// The height and the slope of the least-squares line through some points.
fn line(points: &[[f64; 2]]) -> [f64; 2] {
    let [x, y] = [0, 1].map(|axis| mean(points.iter().map(|point| point[axis])));
    let [spread, joint] =
        [0, 1].map(|axis| mean(points.iter().map(|it| (it[0] - x) * (it[axis] - [x, y][axis]))));
    let slope = joint / spread.max(EXACT * EXACT);
    [y - slope * x, slope]
}

/// How many pixels along an axis are worth one in a variance: the sum of the squared correlations at
/// all lags, after Bartlett. Long lags are taken in runs.
fn length(
    raster: Raster,
    axis: usize,
    pixels: &[usize],
    rest: &dyn Fn(usize) -> Option<f64>,
) -> f64 {
    let (side, stride) = (raster.0[axis], raster.stride(axis));
    let starts = Vec::from_iter(
        pixels.iter().filter_map(|&it| Some((it, raster.place(it)[axis], rest(it)?))),
    );
    let run = |lags: Range<usize>| {
        let inside = starts.iter().filter(|it| it.1 + lags.start < side);
        let products = inside.filter_map(|it| Some(it.2 * rest(it.0 + lags.start * stride)?));
        let [sum, count] = products.fold([0.0; 2], |[sum, count], it| [sum + it, count + 1.0]);
        lags.len() as f64 * sum * sum / count.max(1.0)
    };
    let runs = std::iter::successors(Some(1..2), |it| Some(it.end..it.end + 1 + it.end / 4));
    let lagged: f64 = runs.take_while(|lags| lags.start < side).map(run).sum();
    1.0 + 2.0 * lagged / run(0..1).max(f64::MIN_POSITIVE)
}

impl Basis {
    fn new(raster: Raster, degree: usize) -> Self {
        let cube = Raster(raster.0.map(|side| side.min(degree + 1)));
        let powers = (0..cube.len()).map(|it| cube.place(it));
        let table = |side: usize| {
            let angle = |at: usize| ((2 * at + 1) as f64 / side as f64 - 1.0).acos();
            let powers = |at| (0..=degree).map(|power| (power as f64 * angle(at)).cos()).collect();
            (0..side).map(powers).collect()
        };
        let powers = powers.filter(|it| it.iter().sum::<usize>() <= degree).collect();
        Self { raster, powers, tables: raster.0.map(table) }
    }

    fn at(&self, pixel: usize) -> Vec<f64> {
        let place = self.raster.place(pixel);
        let [a, b, c] = [0, 1, 2].map(|axis| &self.tables[axis][place[axis]]);
        self.powers.iter().map(|&[i, j, k]| a[i] * b[j] * c[k]).collect()
    }

    /// A sum of the terms at every pixel. Along a row it is a polynomial in the column alone.
    fn surface(&self, weights: &[f64]) -> Vec<f64> {
        let [slices, rows, columns] = &self.tables;
        let mut levels = Vec::with_capacity(self.raster.len());
        for (a, b) in slices.iter().flat_map(|a| rows.iter().map(move |b| (a, b))) {
            let mut own = vec![0.0; a.len()];
            self.powers.iter().zip(weights).for_each(|(&[i, j, k], it)| own[k] += it * a[i] * b[j]);
            levels.extend(columns.iter().map(|powers| dot(powers, &own)));
        }
        levels
    }
}

/// The normal equations of least squares, to which rows come and go.
struct Sums {
    /// The lower triangle. The first term is 1, so the first product counts the rows.
    products: Vec<Vec<f64>>,
    moments: Vec<f64>,
}

impl Sums {
    fn new(terms: usize) -> Self {
        Self { products: (1..=terms).map(|it| vec![0.0; it]).collect(), moments: vec![0.0; terms] }
    }

    fn add(&mut self, sign: f64, terms: &[f64], value: f64) {
        for (sums, term) in self.products.iter_mut().zip(terms) {
            add_multiple(sums, sign * term, terms);
        }
        add_multiple(&mut self.moments, sign * value, terms);
    }

    fn count(&self) -> f64 {
        self.products[0][0].max(1.0)
    }

    fn gram(&self) -> Gram {
        let mut gram = Gram(Vec::new());
        for products in &self.products {
            let means = Vec::from_iter(products.iter().map(|it| it / self.count()));
            let mut row = gram.forward(&means);
            // The ground may be too small to tell the terms apart.
            row.push((means[row.len()] - dot(&row, &row)).max(EXACT).sqrt());
            gram.0.push(row);
        }
        gram
    }

    fn solve(&self) -> Vec<f64> {
        let gram = self.gram();
        let mut weights =
            gram.forward(&Vec::from_iter(self.moments.iter().map(|it| it / self.count())));
        for (at, row) in gram.0.iter().enumerate().rev() {
            let weight = weights[at] / row[at];
            add_multiple(&mut weights[..at], -weight, row);
            weights[at] = weight;
        }
        weights
    }
}

impl Gram {
    /// Divides a vector by the factor.
    fn forward(&self, vector: &[f64]) -> Vec<f64> {
        self.0.iter().zip(vector).fold(Vec::new(), |mut solved, (row, value)| {
            let at = solved.len();
            solved.push((value - dot(&row[..at], &solved)) / row[at]);
            solved
        })
    }
}
