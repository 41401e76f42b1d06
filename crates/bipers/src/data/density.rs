//! The functions that are computed from distances.
//!
//! Sums are taken in fixed point, so that a value depends on the distances and not on their order:
//! points that are placed alike tie exactly, and a tree gives the same bits as a matrix.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::neighbours::Index;
use super::space::{Space, exponent, power_of_two};
use crate::{Context, Result};

/// One, in fixed point.
const ONE: f64 = power_of_two(62);

/// The number of bandwidths past which the Gaussian kernel is zero in fixed point.
const GAUSSIAN_REACH: f64 = 9.3;

pub(crate) fn nearest_neighbour(metric: Space, k: usize, context: &Context) -> Result<Vec<f64>> {
    let index = Index::new(metric);
    index.at_each(context, |point, found| index.nearest(point, k + 1, found)[k].distance)
}

pub(crate) fn distance_to_measure(metric: Space, k: usize, context: &Context) -> Result<Vec<f64>> {
    let index = Index::new(metric);
    index.at_each(context, |point, found| {
        power_mean(index.nearest(point, k, found).iter().map(|it| it.distance), 2.0)
    })
}

pub(crate) fn gaussian(metric: Space, width: Option<f64>, context: &Context) -> Result<Vec<f64>> {
    let width = width.map_or_else(|| default_radius(metric, context), Ok)?;
    let index = Index::new(metric);
    let density = |point, (): &mut ()| {
        let mut sum = 0;
        index.within(point, (GAUSSIAN_REACH * width).min(f64::MAX), |_, distance| {
            // The default bandwidth is zero where many points coincide.
            let ratio = if distance == 0.0 { 0.0 } else { distance / width };
            sum += fixed((-0.5 * ratio * ratio).exp());
        });
        sum as f64
    };
    index.at_each(context, density).map(normalized)
}

pub(crate) fn ball(metric: Space, radius: Option<f64>, context: &Context) -> Result<Vec<f64>> {
    let radius = radius.map_or_else(|| default_radius(metric, context), Ok)?.min(f64::MAX);
    let index = Index::new(metric);
    index.at_each(context, |point, ()| index.count(point, radius) as f64).map(normalized)
}

pub(crate) fn eccentricity(metric: Space, power: f64, context: &Context) -> Result<Vec<f64>> {
    Index::new(metric).at_each(context, |point, row: &mut Vec<f64>| {
        row.clear();
        row.extend(metric.row(point));
        power_mean(row.iter().copied(), power)
    })
}

/// A term from 0 to 1, in fixed point.
#[inline]
fn fixed(term: f64) -> u128 {
    (term * ONE) as i64 as u128
}

fn power_mean(values: impl ExactSizeIterator<Item = f64> + Clone, power: f64) -> f64 {
    let greatest = values.clone().fold(0.0, f64::max);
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
