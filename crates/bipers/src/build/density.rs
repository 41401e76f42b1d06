//! The functions that are computed from distances.

use rayon::prelude::*;

use super::Metric;
use crate::{Context, Result};

pub(super) fn nearest_neighbour(metric: Metric, k: usize, context: &Context) -> Result<Vec<f64>> {
    from_nearest(metric, k + 1, context, |nearest| nearest[k])
}

pub(super) fn distance_to_measure(metric: Metric, k: usize, context: &Context) -> Result<Vec<f64>> {
    from_nearest(metric, k, context, |nearest| power_mean(nearest, 2.0))
}

pub(super) fn gaussian(metric: Metric, width: Option<f64>, context: &Context) -> Result<Vec<f64>> {
    let width = width.unwrap_or_else(|| default_radius(metric));
    let kernel = |distance: &f64| (-0.5 * (distance / width).powi(2)).exp();
    from_nearest(metric, metric.len(), context, |row| row.iter().map(kernel).sum()).map(normalized)
}

pub(super) fn ball(metric: Metric, radius: Option<f64>, context: &Context) -> Result<Vec<f64>> {
    let radius = radius.unwrap_or_else(|| default_radius(metric));
    let count = |row: &[f64]| row.partition_point(|&distance| distance <= radius) as f64;
    from_nearest(metric, metric.len(), context, count).map(normalized)
}

pub(super) fn eccentricity(metric: Metric, exponent: f64, context: &Context) -> Result<Vec<f64>> {
    from_nearest(metric, metric.len(), context, |row| power_mean(row, exponent))
}

fn from_nearest(
    metric: Metric,
    count: usize,
    context: &Context,
    value: impl Fn(&[f64]) -> f64 + Sync,
) -> Result<Vec<f64>> {
    let at = |point| {
        context.poll()?;
        let mut row: Vec<f64> = metric.row(point).collect();
        row.sort_unstable_by(f64::total_cmp);
        Ok(value(&row[..count]))
    };
    (0..metric.len()).into_par_iter().map(at).collect()
}

fn power_mean(values: &[f64], exponent: f64) -> f64 {
    let sum: f64 = values.iter().map(|value| value.powf(exponent)).sum();
    (sum / values.len() as f64).powf(exponent.recip())
}

fn default_radius(metric: Metric) -> f64 {
    let pairs = (0..metric.len()).flat_map(|point| metric.row(point).take(point));
    let mut all: Vec<f64> = pairs.chain([0.0]).collect();
    let place = all.len() / 5;
    *all.select_nth_unstable_by(place, f64::total_cmp).1
}

fn normalized(mut values: Vec<f64>) -> Vec<f64> {
    let total: f64 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    values
}
