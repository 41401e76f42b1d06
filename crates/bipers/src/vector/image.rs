//! Images: a signed measure convolved with a Gaussian.

use rayon::prelude::*;

use super::{Atom, Measure, Window};
use crate::{Context, Interval, Result};

/// A Gaussian of one bandwidth, sampled at the centres of the pixels.
pub(super) struct Gaussian {
    centres: [Vec<f64>; 2],
    bandwidth: f64,
}

impl Gaussian {
    pub fn new(window: &Window, resolution: [usize; 2], bandwidth: f64) -> Self {
        Self { centres: window.centres(resolution), bandwidth }
    }

    /// For each pixel along `axis`, the density of a unit mass `at` a place, and its slope in `at`.
    fn along(&self, axis: usize, at: f64) -> impl Iterator<Item = (f64, f64)> {
        let peak = 1.0 / (self.bandwidth * std::f64::consts::TAU.sqrt());
        self.centres[axis % 2].iter().map(move |centre| {
            let z = (centre - at) / self.bandwidth;
            let density = peak * (-0.5 * z * z).exp();
            (density, density * z / self.bandwidth)
        })
    }

    /// Adds to `image`, which spans the axes from `axis` on, the convolution of sorted `atoms`.
    ///
    /// The Gaussian is a product over axes, so atoms that share a coordinate share most of the work.
    pub fn convolve(
        &self,
        atoms: &[Atom],
        axes: std::ops::Range<usize>,
        image: &mut [f64],
        context: &Context,
    ) -> Result<()> {
        let axis = axes.start;
        if axes.is_empty() {
            image[0] += atoms.iter().map(|atom| atom.mass).sum::<f64>();
            return Ok(());
        }
        let mut inner = vec![0.0; image.len() / self.centres[axis % 2].len()];
        for shared in atoms.chunk_by(|a, b| a.at[axis] == b.at[axis]) {
            context.poll()?;
            inner.fill(0.0);
            self.convolve(shared, axis + 1..axes.end, &mut inner, context)?;
            let densities = self.along(axis, shared[0].at[axis]);
            for (slab, (density, _)) in image.chunks_mut(inner.len()).zip(densities) {
                slab.iter_mut().zip(&inner).for_each(|(sum, value)| *sum += density * value);
            }
        }
        Ok(())
    }

    /// The product of `weights` with the image of a unit mass, and its slope in each coordinate.
    fn pair(&self, weights: &[f64], at: &[f64]) -> (f64, [f64; 4]) {
        // Contract one axis at a time. Tensor 0 has no derivative, and tensor i + 1 one in axis i.
        let contract = |tensor: &[f64], factors: &[f64]| {
            let mut sums = vec![0.0; tensor.len() / factors.len()];
            for (slab, factor) in tensor.chunks(sums.len()).zip(factors) {
                sums.iter_mut().zip(slab).for_each(|(sum, value)| *sum += factor * value);
            }
            sums
        };
        let mut tensors = vec![std::borrow::Cow::Borrowed(weights)];
        for (axis, &place) in at.iter().enumerate() {
            let (densities, slopes): (Vec<f64>, Vec<f64>) = self.along(axis, place).unzip();
            let derived = contract(&tensors[0], &slopes);
            tensors.iter_mut().for_each(|tensor| *tensor = contract(tensor, &densities).into());
            tensors.push(derived.into());
        }
        (tensors[0][0], std::array::from_fn(|axis| tensors.get(axis + 1).map_or(0.0, |it| it[0])))
    }

    /// The slope of the product of `weights` with the image, in the places of each interval's ends.
    pub fn gradient(
        &self,
        intervals: &[Interval],
        window: &Window,
        (measure, power): (Measure, f64),
        weights: &[f64],
        context: &Context,
    ) -> Result<Vec<[f64; 4]>> {
        let slopes = |interval: &Interval| {
            context.poll()?;
            let Some(hook) = Atom::hook(interval, window) else { return Ok([0.0; 4]) };
            let (value, slopes) = match measure {
                Measure::Hooks => self.pair(weights, &hook.at),
                Measure::Hilbert => {
                    let (birth, [a, b, ..]) = self.pair(weights, &hook.at[..2]);
                    let (death, [c, d, ..]) = self.pair(weights, &hook.at[2..]);
                    (birth - death, [a, b, -c, -d])
                }
            };
            let free = [window.place(interval.birth), window.place(interval.death)];
            let (free, length) = (free.as_flattened(), hook.length());
            Ok(std::array::from_fn(|i| {
                if free[i] != hook.at[i] {
                    return 0.0;
                }
                let stretch = (hook.at[i] - hook.at[i ^ 2]) / length / length;
                hook.mass * length.powf(power) * (slopes[i] + value * power * stretch)
            }))
        };
        intervals.par_iter().map(slopes).collect()
    }
}
