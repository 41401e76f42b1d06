//! The functions that are computed from distances.
//!
//! Sums are taken in fixed point, so that a value depends on the distances and not on their order:
//! points that are placed alike tie exactly, and a tree gives the same bits as a matrix.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::neighbours::{Index, Neighbour, Order, Reach};
use super::space::{Space, exponent, power_of_two};
use crate::{Context, Result};

/// One, in fixed point.
const ONE: f64 = power_of_two(62);

/// The number of bandwidths past which the Gaussian kernel is zero in fixed point.
const GAUSSIAN_REACH: f64 = 9.3;

/// The most distances that a function takes, over all points, before it is estimated from a sample:
/// those between some 93,000 points, which take a minute or more.
const MOST_DISTANCES: f64 = power_of_two(33);

/// A function of the distances from a point to all.
#[derive(Clone, Copy)]
pub(super) enum Density {
    Neighbour(usize),
    Measure(usize),
    Gaussian(Option<f64>),
    Ball(Option<f64>),
    Eccentricity(f64),
}

/// A density with its width, and the points that it is summed over.
pub(super) struct Plan<'a> {
    density: Density,
    /// The bandwidth or the radius, if there is one.
    width: f64,
    index: Index<'a>,
    /// The size of the sample that stands for the points, if one does.
    sample: Option<usize>,
    /// Whether the width is that of a sample.
    is_width_estimated: bool,
}

/// Whether any function of these points might be estimated.
fn is_large(space: Space) -> bool {
    (space.len() as f64).powi(2) > MOST_DISTANCES && space.entries().is_none()
}

impl<'a> Plan<'a> {
    pub fn new(density: Density, space: Space<'a>, context: &Context) -> Result<Self> {
        const WIDTH_SAMPLE: usize = 4096;
        let is_default = matches!(density, Density::Gaussian(None) | Density::Ball(None));
        let is_width_estimated = is_default && is_large(space);
        let width = match density {
            Density::Gaussian(Some(width)) | Density::Ball(Some(width)) => width,
            _ if is_width_estimated => {
                let sample = space.select(&Order::new(space, context)?.sample(WIDTH_SAMPLE));
                default_radius(Space::of(&sample).unwrap_or(space), context)?
            }
            _ if is_default => default_radius(space, context)?,
            _ => 0.0,
        };
        let mut plan =
            Self { density, width, index: Index::new(space), sample: None, is_width_estimated };
        plan.sample = is_large(space).then(|| plan.sample_size()).flatten();
        Ok(plan)
    }

    /// A sample that leaves each point some hundreds of the terms that matter, if all are too many.
    fn sample_size(&self) -> Option<usize> {
        let (index, points) = (&self.index, self.index.space.len() as f64);
        let within = |widths: f64| index.mean_count((widths * self.width).min(f64::MAX));
        let (terms, weighty) = match self.density {
            Density::Neighbour(k) | Density::Measure(k) => (k as f64, k as f64),
            Density::Gaussian(_) => (within(GAUSSIAN_REACH), within(2.0)),
            Density::Ball(_) => (within(1.0).min(index.work_to_count(self.width)), within(1.0)),
            Density::Eccentricity(_) => (points, points),
        };
        let size = (256.0 * points / weighty).max(1024.0).max(MOST_DISTANCES / 32.0 / points);
        let is_slow = self.is_width_estimated || terms * points > MOST_DISTANCES;
        (is_slow && 2.0 * size < points).then_some(size as usize)
    }

    /// What is estimated, if anything, as the end of a sentence about the function.
    pub fn estimate(&self) -> Option<String> {
        let whole = self.sample.map(|size| format!("is estimated from a sample of {size} points"));
        whole.or(self.is_width_estimated.then(|| "has its width estimated from a sample".into()))
    }

    pub fn evaluate(self, context: &Context) -> Result<Vec<f64>> {
        let Self { density, width, mut index, sample, .. } = self;
        let space = index.space;
        let mut is_member = vec![sample.is_none(); space.len()];
        if let Some(size) = sample {
            let rows = Order::new(space, context)?.sample(size);
            rows.iter().for_each(|&row| is_member[row as usize] = true);
            index = Index::among(space, rows);
        }
        let count = sample.unwrap_or(space.len());
        let share = count as f64 / space.len() as f64;
        // A point counts for itself alone, and each other one for as many as it stands for.
        let whole = |point: usize, sum: f64, own: f64| match sample {
            Some(_) => own + (sum - if is_member[point] { own } else { 0.0 }) / share,
            None => sum,
        };
        match density {
            Density::Neighbour(k) => {
                Ok(index.radii(&[(k as f64 * share) as usize], context)?.remove(0))
            }
            Density::Measure(k) => {
                let k = (k as f64 * share).round() as usize;
                index.each(Reach::Nearest(k), context, |_, near| power_mean(near, k, 2.0))
            }
            Density::Gaussian(_) => {
                let term = |&Neighbour { distance, .. }: &Neighbour| {
                    // The default bandwidth is zero where many points coincide.
                    let ratio = if distance == 0.0 { 0.0 } else { distance / width };
                    fixed((-0.5 * ratio * ratio).exp())
                };
                let sum = |point, near: &mut [Neighbour]| {
                    whole(point, near.iter().map(term).sum::<u128>() as f64, ONE)
                };
                index
                    .each(Reach::Within((GAUSSIAN_REACH * width).min(f64::MAX)), context, sum)
                    .map(normalized)
            }
            Density::Ball(_) => {
                let counts = index.counts(width.min(f64::MAX), context)?.into_iter().enumerate();
                Ok(normalized(
                    counts.map(|(point, count)| whole(point, count as f64, 1.0)).collect(),
                ))
            }
            Density::Eccentricity(power) => {
                index.each(Reach::Within(f64::INFINITY), context, |_, all| {
                    power_mean(all, count, power)
                })
            }
        }
    }
}

/// A term from 0 to 1, in fixed point.
#[inline]
fn fixed(term: f64) -> u128 {
    (term * ONE) as i64 as u128
}

/// The mean of `count` distances, of which those that `near` lacks are infinite.
fn power_mean(near: &[Neighbour], count: usize, power: f64) -> f64 {
    let values = near.iter().map(|it| it.distance);
    let greatest =
        values.clone().fold(if near.len() < count { f64::INFINITY } else { 0.0 }, f64::max);
    if greatest == 0.0 || greatest == f64::INFINITY {
        return greatest;
    }
    // Dividing by a power of two is exact, but a high power of the quotient would vanish.
    let exact = power <= 2.0 && exponent(greatest) < 1023;
    let unit = if exact { power_of_two(exponent(greatest) + 1) } else { greatest };
    let ratios = values.clone().map(|value| value / unit);
    let mean = |sum: u128| sum as f64 / ONE / values.len() as f64;
    unit * if power == 1.0 {
        mean(ratios.map(fixed).sum())
    } else if power == 2.0 {
        mean(ratios.map(|ratio| fixed(ratio * ratio)).sum()).sqrt()
    } else {
        mean(ratios.map(|ratio| fixed(ratio.powf(power))).sum()).powf(power.recip())
    }
}

/// The distance a fifth of the way through all of them and one zero.
///
/// They may be too many to store, so its bits are found from the top, by counting.
fn default_radius(metric: Space, context: &Context) -> Result<f64> {
    const DIGIT: u32 = 16;
    const FEW: u64 = 1 << 18;
    let points = metric.len();
    let mut left = points as u64 * (points as u64 - 1) / 2;
    let Some(mut place) = ((left + 1) / 5).checked_sub(1) else { return Ok(0.0) };
    if let Some(entries) = metric.entries() {
        let mut finite: Vec<f64> = entries.iter().filter(|it| it.0 < it.1).map(|it| it.2).collect();
        finite.sort_unstable_by(f64::total_cmp);
        return Ok(finite.get(place as usize).copied().unwrap_or(f64::INFINITY));
    }
    let phase = context.phase("default radius");
    let (mut prefix, mut unknown) = (0, u64::BITS);
    while unknown > 0 {
        let done = AtomicUsize::new(0);
        let row = |point| {
            phase.progress(done.fetch_add(1, Ordering::Relaxed), points)?;
            let bits = metric.row(point).take(point).map(f64::to_bits);
            Ok(bits.filter(move |bits| bits.checked_shr(unknown).unwrap_or(0) == prefix))
        };
        if left <= FEW {
            let rows = (0..points).into_par_iter().map(|point| row(point).map(Vec::from_iter));
            let mut all = rows.collect::<Result<Vec<_>>>()?.concat();
            return Ok(f64::from_bits(*all.select_nth_unstable(place as usize).1));
        }
        let shares = rayon::current_num_threads();
        let count = |share| {
            let mut counts = vec![0u64; 1 << DIGIT];
            for point in (share..points).step_by(shares) {
                row(point)?
                    .for_each(|bits| counts[(bits >> (unknown - DIGIT)) as u16 as usize] += 1);
            }
            Ok(counts)
        };
        let counts = (0..shares).into_par_iter().map(count).collect::<Result<Vec<_>>>()?;
        for digit in 0..1 << DIGIT {
            left = counts.iter().map(|counts| counts[digit]).sum();
            if place < left {
                (prefix, unknown) = (prefix << DIGIT | digit as u64, unknown - DIGIT);
                break;
            }
            place -= left;
        }
    }
    Ok(f64::from_bits(prefix))
}

fn normalized(mut values: Vec<f64>) -> Vec<f64> {
    let total: f64 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    values
}
