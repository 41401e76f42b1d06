//! One channel of a picture at each scale: binned, smoothed, and with the grain of its pixels.

use super::raster::Raster;
use crate::algebra::quantile;

/// The least share of a picture that is ground. With less, a valley in smooth noise would do.
pub(super) const GROUND: f64 = 0.25;
/// The numbers of pixels of the coarsest scale, and at most of the finest, which bounds the work.
const PIXELS: [usize; 2] = [1 << 8, 1 << 20];
/// The least kernel that smooths and shifts nothing.
const KERNEL: [f64; 3] = [0.25, 0.5, 0.25];

/// A channel in blocks. A masked block has the value NaN.
pub(super) struct Scale {
    pub raster: Raster,
    /// The side of a block, in pixels of the picture.
    pub bin: usize,
    /// In a unit that makes them of about the size of 1, so that no power of one overflows.
    pub values: Vec<f64>,
    pub unit: f64,
    /// `None` for a drawing, which has no noise and is not smoothed.
    pub grain: Option<Grain>,
}

/// What is known of the noise in smoothed values from how each pixel differs from its neighbours.
pub(super) struct Grain {
    /// Its variance near each pixel.
    pub variances: Vec<f64>,
    /// How many times the usual variance each pixel has for being a mean of fewer, as at a border.
    pub excesses: Vec<f64>,
    /// Its third cumulants, as its dark and its bright tail give them.
    pub tails: [f64; 2],
}

/// Means of blocks, and the share of a full block that each is a mean of.
struct Blocks {
    raster: Raster,
    bin: usize,
    means: Vec<f64>,
    shares: Vec<f64>,
}

/// The scales of a channel, from fine to coarse.
pub(super) fn scales(raster: Raster, mut values: Vec<f64>) -> Vec<Scale> {
    let greatest = values.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
    let unit = greatest.log2().floor().min(1023.0).exp2();
    values.iter_mut().for_each(|value| *value /= unit);
    let shares = values.iter().map(|value| f64::from(!value.is_nan())).collect();
    let step = step(raster, &values);
    let mut blocks = Blocks { raster, bin: 1, means: values, shares };
    let is_drawing = blocks.is_drawing();
    while blocks.raster.len() > PIXELS[1] {
        blocks = blocks.halved();
    }
    if is_drawing {
        let Blocks { raster, bin, means, .. } = blocks;
        return vec![Scale { raster, bin, values: means, unit, grain: None }];
    }
    let mut scales = Vec::new();
    while scales.is_empty() || blocks.raster.len() >= PIXELS[0] {
        let (residues, tails) = blocks.despeckle();
        scales.push(blocks.smoothed(&residues, tails, step, unit));
        blocks = blocks.halved();
    }
    scales
}

/// The step to which values were rounded. Two tones alone are not taken for rounding.
fn step(raster: Raster, values: &[f64]) -> f64 {
    let rises = raster.axes().flat_map(|axis| values.iter().zip(&values[raster.stride(axis)..]));
    let least =
        rises.map(|(a, b)| (a - b).abs()).filter(|&rise| rise > 0.0).fold(f64::MAX, f64::min);
    let [low, high] = [f64::min, f64::max].map(|end| values.iter().copied().fold(f64::NAN, end));
    if least < high - low { least } else { 0.0 }
}

impl Blocks {
    /// Calls `visit` with each unmasked pixel and the values around it, ascending.
    fn visit(&self, mut visit: impl FnMut(usize, &[f64])) {
        let mut around = Vec::new();
        for pixel in (0..self.raster.len()).filter(|&pixel| self.shares[pixel] > 0.0) {
            self.raster.around(pixel, &self.means, &mut around);
            around.sort_unstable_by(f64::total_cmp);
            if !around.is_empty() {
                visit(pixel, &around);
            }
        }
    }

    /// Whether the ground is flat, and there is no sign of noise: neither a lone pixel amid equal
    /// ones, nor both a pixel above all its neighbours and one below.
    fn is_drawing(&self) -> bool {
        let (mut around, mut flat, mut seen) = (Vec::new(), 0.0, [false; 2]);
        for (pixel, &value) in self.means.iter().enumerate().filter(|it| !it.1.is_nan()) {
            self.raster.around(pixel, &self.means, &mut around);
            let Some(&first) = around.first() else { continue };
            let is_even = around.iter().all(|&other| other == first);
            seen[0] |= around.iter().all(|&other| other > value);
            seen[1] |= around.iter().all(|&other| other < value);
            if seen == [true; 2] || (is_even && value != first) {
                return false;
            }
            flat += f64::from(is_even);
        }
        flat >= GROUND * self.shares.iter().sum::<f64>()
    }

    fn halved(&self) -> Self {
        let raster = self.raster.binned(2);
        let full = f64::from(1 << self.raster.axes().count());
        let mean = |block| {
            let pixels = self.raster.block(2, block).filter(|&it| self.shares[it] > 0.0);
            let [sum, share] = pixels.fold([0.0; 2], |[sum, share], it| {
                [sum + self.shares[it] * self.means[it], share + self.shares[it]]
            });
            (sum / share, share / full)
        };
        let (means, shares) = (0..raster.len()).map(mean).unzip();
        Self { raster, bin: 2 * self.bin, means, shares }
    }

    /// Tames hot pixels. A pixel's *spike* is how far it is beyond all its neighbours but one, which is
    /// 0 along an edge or a line. The highest tenth of the spikes are cut down to the rest.
    ///
    /// Gives how far each pixel then is from the median there, and the mean cubes of the dark and the
    /// bright spikes.
    fn despeckle(&mut self) -> (Vec<f64>, [f64; 2]) {
        let (mut spikes, mut medians) = (vec![0.0; self.raster.len()], self.means.clone());
        self.visit(|pixel, around| {
            let (value, last) = (self.means[pixel], around.len() - 1);
            let within = |rank: usize| value.clamp(around[rank], around[last - rank]);
            (spikes[pixel], medians[pixel]) = (value - within(1.min(last / 2)), within(last / 2));
        });
        let sizes = spikes.iter().map(|spike| spike.abs()).filter(|&size| size > 0.0);
        let (most, count) = (quantile(sizes, 0.9).unwrap_or(0.0), self.shares.iter().sum::<f64>());
        let mut cubes = [0.0; 2];
        for (mean, spike) in self.means.iter_mut().zip(spikes) {
            let kept = spike.clamp(-most, most);
            *mean += kept - spike;
            cubes[usize::from(kept > 0.0)] += kept.abs().powi(3) / count;
        }
        (self.means.iter().zip(medians).map(|(mean, median)| mean - median).collect(), cubes)
    }

    fn smoothed(&self, residues: &[f64], cubes: [f64; 2], step: f64, unit: f64) -> Scale {
        let Self { raster, bin, ref shares, .. } = *self;
        let sum = |term: &dyn Fn(usize) -> f64, kernel: &[f64]| {
            let weighted = |it| if shares[it] > 0.0 { shares[it] * term(it) } else { 0.0 };
            raster.convolve((0..raster.len()).map(weighted), kernel)
        };
        let ratios = |above: Vec<f64>, below: &[f64]| {
            let ratio = |it: usize| if shares[it] > 0.0 { above[it] / below[it] } else { f64::NAN };
            Vec::from_iter((0..raster.len()).map(ratio))
        };
        // Smoothing multiplies a cumulant of white noise by the sum of that power of the weights.
        let gain = |order| {
            KERNEL.iter().map(|it| it.powi(order)).sum::<f64>().powi(raster.axes().count() as i32)
        };
        let weights = sum(&|_| 1.0, &KERNEL);
        let values = ratios(sum(&|it| self.means[it], &KERNEL), &weights);
        let usual = Vec::from_iter(weights.iter().map(|weight| weight * weight * gain(2)));
        let excesses = ratios(sum(&|_| 1.0, &KERNEL.map(|it| it * it)), &usual);
        // The pixels that a smoothed value is a mean of, and their neighbours.
        let near = [1.0; KERNEL.len() + 2];
        let counts = sum(&|it| 1.0 / shares[it], &near);
        let squares = ratios(sum(&|it| residues[it].powi(2), &near), &counts);
        let variance = |(square, excess)| f64::max(gain(2) * square * excess, step * step / 12.0);
        let variances = squares.iter().zip(&excesses).map(variance).collect();
        let grain = Grain { variances, excesses, tails: cubes.map(|cube| cube * gain(3)) };
        Scale { raster, bin, values, unit, grain: Some(grain) }
    }
}
