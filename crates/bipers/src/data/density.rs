//! The functions that are computed from distances.
//!
//! Sums are taken in fixed point, so that a value depends on the distances and not on their order:
//! points that are placed alike tie exactly, and a tree gives the same bits as a matrix.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::neighbours::{Index, Neighbour, Reach};
use super::space::{Space, exponent, power_of_two};
use crate::{Context, Result};

/// One, in fixed point.
const ONE: f64 = power_of_two(62);

/// The number of bandwidths past which the Gaussian kernel is zero in fixed point.
const GAUSSIAN_REACH: f64 = 9.3;

pub(crate) fn nearest_neighbour(metric: Space, k: usize, context: &Context) -> Result<Vec<f64>> {
    Ok(Index::new(metric).radii(&[k], context)?.remove(0))
}

pub(crate) fn distance_to_measure(metric: Space, k: usize, context: &Context) -> Result<Vec<f64>> {
    Index::new(metric).each(Reach::Nearest(k), context, |_, near| power_mean(near, k, 2.0))
}

pub(crate) fn gaussian(metric: Space, width: Option<f64>, context: &Context) -> Result<Vec<f64>> {
    let width = width.map_or_else(|| default_radius(metric, context), Ok)?;
    let term = |&Neighbour { distance, .. }: &Neighbour| {
        // The default bandwidth is zero where many points coincide.
        let ratio = if distance == 0.0 { 0.0 } else { distance / width };
        fixed((-0.5 * ratio * ratio).exp())
    };
    let reach = Reach::Within((GAUSSIAN_REACH * width).min(f64::MAX));
    let sum = |_, near: &mut [Neighbour]| near.iter().map(term).sum::<u128>() as f64;
    Index::new(metric).each(reach, context, sum).map(normalized)
}

pub(crate) fn ball(metric: Space, radius: Option<f64>, context: &Context) -> Result<Vec<f64>> {
    let radius = radius.map_or_else(|| default_radius(metric, context), Ok)?.min(f64::MAX);
    let counts = Index::new(metric).counts(radius, context)?;
    Ok(normalized(counts.into_iter().map(|count| count as f64).collect()))
}

pub(crate) fn eccentricity(metric: Space, power: f64, context: &Context) -> Result<Vec<f64>> {
    let all = Reach::Within(f64::INFINITY);
    Index::new(metric).each(all, context, |_, all| power_mean(all, metric.len(), power))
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
