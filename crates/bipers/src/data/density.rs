//! The functions that are computed from distances.
//!
//! Sums are taken in fixed point, so that a value depends on the distances and not on their order:
//! points that are placed alike tie exactly, and a tree gives the same bits as a matrix.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::neighbours::{Tree, keep_least};
use super::{Space, exponent, power_of_two};
use crate::{Context, Result};

/// One, in fixed point.
const ONE: f64 = power_of_two(62);

/// The number of bandwidths past which the Gaussian kernel is zero in fixed point.
const GAUSSIAN_REACH: f64 = 9.3;

pub(crate) fn nearest_neighbour(metric: Space, k: usize, context: &Context) -> Result<Vec<f64>> {
    let index = Index::new(metric, k < metric.len() / 4);
    index.at_each(context, |point, found| index.nearest(point, k + 1, found)[k])
}

pub(crate) fn distance_to_measure(metric: Space, k: usize, context: &Context) -> Result<Vec<f64>> {
    let index = Index::new(metric, k < metric.len() / 4);
    index.at_each(context, |point, found| power_mean(index.nearest(point, k, found), 2.0))
}

pub(crate) fn gaussian(metric: Space, width: Option<f64>, context: &Context) -> Result<Vec<f64>> {
    let width = width.map_or_else(|| default_radius(metric, context), Ok)?;
    let index = Index::new(metric, true);
    let density = |point, _: &mut _| {
        let mut sum = 0;
        index.within(point, (GAUSSIAN_REACH * width).min(f64::MAX), |distance| {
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
    let index = Index::new(metric, true);
    index.at_each(context, |point, _| index.count(point, radius) as f64).map(normalized)
}

pub(crate) fn eccentricity(metric: Space, power: f64, context: &Context) -> Result<Vec<f64>> {
    Index::new(metric, false).at_each(context, |point, row| {
        row.clear();
        row.extend(metric.row(point));
        power_mean(row, power)
    })
}

/// A metric, with a tree if it is one of points and the tree is wanted.
enum Index<'a> {
    Rows(Space<'a>),
    Tree(&'a super::Points, Tree),
}

impl<'a> Index<'a> {
    fn new(metric: Space<'a>, tree: bool) -> Self {
        match metric {
            Space::Points(points) if tree => Self::Tree(points, Tree::new(points)),
            _ => Self::Rows(metric),
        }
    }

    /// The distances to the `k` nearest points, `point` among them, with the greatest last.
    fn nearest<'b>(&self, point: usize, k: usize, found: &'b mut Vec<f64>) -> &'b [f64] {
        match self {
            Self::Tree(points, tree) => tree.nearest(points.point(point), k, found),
            Self::Rows(metric) => {
                found.clear();
                found.extend(metric.row(point));
                keep_least(found, k);
            }
        }
        found
    }

    fn within(&self, point: usize, radius: f64, mut visit: impl FnMut(f64)) {
        match self {
            Self::Tree(points, tree) => {
                tree.within(points.point(point), radius, |_, far| visit(far))
            }
            Self::Rows(metric) => metric.row(point).filter(|&far| far <= radius).for_each(visit),
        }
    }

    fn count(&self, point: usize, radius: f64) -> usize {
        match self {
            Self::Tree(points, tree) => tree.count(points.point(point), radius),
            Self::Rows(metric) => metric.row(point).filter(|&far| far <= radius).count(),
        }
    }

    /// The `value` of each point, which is lent a vector to work in.
    fn at_each(
        &self,
        context: &Context,
        value: impl Fn(usize, &mut Vec<f64>) -> f64 + Sync,
    ) -> Result<Vec<f64>> {
        const BATCH: usize = 32;
        let rows = match self {
            Self::Tree(_, tree) => tree.rows().to_vec(),
            Self::Rows(metric) => (0..metric.len() as u32).collect(),
        };
        let (phase, done) = (context.phase("function"), AtomicUsize::new(0));
        let mut found = vec![0.0; rows.len()];
        let batches = found.par_chunks_mut(BATCH).zip(rows.par_chunks(BATCH));
        batches.try_for_each_init(Vec::new, |scratch, (found, batch)| {
            for (found, &row) in found.iter_mut().zip(batch) {
                *found = value(row as usize, scratch);
            }
            phase.progress(done.fetch_add(batch.len(), Ordering::Relaxed), rows.len())
        })?;
        let mut values = vec![0.0; rows.len()];
        rows.iter().zip(found).for_each(|(&row, value)| values[row as usize] = value);
        Ok(values)
    }
}

/// A term from 0 to 1, in fixed point.
#[inline]
fn fixed(term: f64) -> u128 {
    (term * ONE) as i64 as u128
}

fn power_mean(values: &[f64], power: f64) -> f64 {
    let greatest = values.iter().copied().fold(0.0, f64::max);
    if greatest == 0.0 || greatest == f64::INFINITY {
        return greatest;
    }
    // Dividing by a power of two is exact, but a high power of the quotient would vanish.
    let exact = power <= 2.0 && exponent(greatest) < 1023;
    let unit = if exact { power_of_two(exponent(greatest) + 1) } else { greatest };
    let ratios = values.iter().map(|value| value / unit);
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
