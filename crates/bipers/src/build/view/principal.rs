//! Principal components of points, and of distances by classical scaling.

use rayon::prelude::*;

use crate::algebra::{add_multiple, dot, leading, quantile};
use crate::data::neighbours::Order;
use crate::data::{Points, Space};
use crate::{Context, Error, Result, Setting};

/// So many components are found at the least, so that the noise below the first few shows.
const FOUND: usize = 32;

/// The directions are those of an even sample of this size.
const FITTED: usize = 5_000;

pub(crate) struct Principal {
    /// Point after point.
    scores: Vec<f64>,
    /// As shares of the whole variance, falling.
    shares: Vec<f64>,
    /// How many directions the points have.
    pub dimension: usize,
    /// How many components stand above an even noise in all the rest.
    pub signal: usize,
}

impl Principal {
    /// At least `count` components, if there are so many.
    pub fn new(space: Space, count: usize, context: &Context) -> Result<Self> {
        let _phase = context.phase("principal components");
        let (order, count) = (Order::new(space, context)?, count.max(FOUND));
        let scaled;
        let points = match space {
            Space::Points(points) if points.wrap().is_empty() => points,
            _ => {
                scaled = scaling(space, &order.sample(4 * count))?;
                &scaled
            }
        };
        let (sample, width) = (trimmed(space, order.sample(FITTED)), points.width());
        let bytes = 8.0 * (sample.len() * width + points.len() * count.min(width)) as f64;
        context.afford(bytes, "the principal components", "take fewer columns")?;
        let mut centre = vec![0.0; width];
        let rows = || sample.iter().map(|&row| points.position(row as usize));
        rows().for_each(|row| add_multiple(&mut centre, 1.0 / sample.len() as f64, row));
        // In units of the greatest deviation, so that no square leaves the range of a float.
        let deviations = rows().flat_map(|row| row.iter().zip(&centre).map(|(a, b)| (a - b).abs()));
        let unit = deviations.fold(f64::MIN_POSITIVE, f64::max);
        let centred =
            |row: &[f64]| Vec::from_iter(row.iter().zip(&centre).map(|(a, b)| (a - b) / unit));
        let sample: Vec<Vec<f64>> = rows().map(centred).collect();
        let pairs = leading(width, count, 4, |vector| {
            let mut image = vec![0.0; width];
            sample.iter().for_each(|row| add_multiple(&mut image, dot(row, vector), row));
            image
        });
        context.poll()?;
        let total = sample.iter().map(|row| dot(row, row)).sum::<f64>().max(f64::MIN_POSITIVE);
        let scores = (0..points.len()).into_par_iter().flat_map_iter(|row| {
            let row = centred(points.position(row));
            pairs.iter().map(move |(_, direction)| unit * dot(&row, direction))
        });
        let shares: Vec<f64> = pairs.iter().map(|pair| pair.0.max(0.0) / total).collect();
        // Columns that never change hold no noise.
        let varying =
            (0..width).filter(|&axis| sample.iter().any(|row| row[axis] != sample[0][axis]));
        let dimension =
            shares.iter().position(|&share| share < 1e-12).filter(|&it| it + 1 < sample.len());
        let dimension = dimension.unwrap_or_else(|| varying.count());
        let signal = signal(&shares, dimension, sample.len());
        Ok(Self { scores: scores.collect(), shares, dimension, signal })
    }

    /// The points in the first `count` components.
    pub fn first(&self, count: usize) -> Result<Points> {
        let found = self.shares.len();
        if !(1..=found).contains(&count) {
            let fault = message!(
                "{} must be from 1 to {found} for this data, not {count}",
                Setting::PrincipalComponents
            );
            return Err(Error::argument(fault));
        }
        Points::new(
            count,
            self.scores.chunks(found).flat_map(|row| &row[..count]).copied().collect(),
        )
    }

    /// The share of the variance that the first `count` components hold.
    pub fn share(&self, count: usize) -> f64 {
        self.shares.iter().take(count).sum()
    }
}

/// A sample without the few points that are ten times as far out as all the rest. One wild value would
/// be the first component, and make the shape itself look like noise.
fn trimmed(space: Space, mut sample: Vec<u32>) -> Vec<u32> {
    let pivots = [1, 2, 3].map(|quarters| sample[quarters * sample.len() / 4] as usize);
    let out = |row: &u32| {
        quantile(pivots.map(|it| space.distance(it, *row as usize)), 0.5).unwrap_or(0.0)
    };
    let most = 10.0
        * quantile(sample.iter().map(out), 0.99).filter(|&it| it > 0.0).unwrap_or(f64::INFINITY);
    sample.retain(|row| out(row) <= most);
    sample
}

/// How many components pass the edge of Marchenko and Pastur's law for the rest, by two standard errors.
fn signal(shares: &[f64], dimension: usize, rows: usize) -> usize {
    let is_noise = |&kept: &usize| {
        let (left, rest) = ((dimension - kept) as f64, 1.0 - shares[..kept].iter().sum::<f64>());
        shares[kept] <= rest / left * (1.0 + (left.sqrt() + 2.0) / (rows as f64).sqrt()).powi(2)
    };
    let most = dimension.min(shares.len());
    // One direction alone is no even noise.
    (0..most.min(dimension.saturating_sub(1))).find(is_noise).unwrap_or(most)
}

/// Coordinates from the distances to some `pivots`, as in de Silva and Tenenbaum's landmark scaling.
fn scaling(space: Space, pivots: &[u32]) -> Result<Points> {
    let distances =
        |row: usize| pivots.iter().map(move |&pivot| space.distance(row, pivot as usize));
    let unit = (0..space.len()).flat_map(distances).fold(f64::MIN_POSITIVE, f64::max);
    if unit == f64::INFINITY {
        let fault =
            message!("{} needs every distance, and some are missing", Setting::PrincipalComponents);
        return Err(Error::argument(fault));
    }
    let centre = |mut vector: Vec<f64>| {
        let mean = vector.iter().sum::<f64>() / vector.len() as f64;
        vector.iter_mut().for_each(|value| *value -= mean);
        vector
    };
    let squares =
        |row: usize| centre(distances(row).map(|far| (far / unit).powi(2) / -2.0).collect());
    let gram: Vec<Vec<f64>> = pivots.iter().map(|&pivot| squares(pivot as usize)).collect();
    let apply = |vector: &[f64]| centre(gram.iter().map(|row| dot(row, vector)).collect());
    let mut pairs = leading(pivots.len(), pivots.len(), 1, apply);
    // What is no greater than the negative part is not Euclidean, but for chance.
    let floor = (-pairs[pairs.len() - 1].0).max(1e-12 * pairs[0].0);
    pairs.truncate(pairs.partition_point(|pair| pair.0 > floor).max(1));
    let place = |row| {
        let squares = squares(row);
        pairs
            .iter()
            .map(move |(value, vector)| unit * dot(&squares, vector) / value.max(1e-300).sqrt())
    };
    Points::new(pairs.len(), (0..space.len()).into_par_iter().flat_map_iter(place).collect())
}

/// The mean and the variance of each column.
pub(crate) fn variances(points: &Points) -> Vec<[f64; 2]> {
    let moments = |axis: usize| {
        let values = || points.coordinates().iter().skip(axis).step_by(points.dimension());
        let mean: f64 = values().map(|value| value / points.len() as f64).sum();
        [mean, values().map(|value| (value - mean).powi(2) / points.len() as f64).sum()]
    };
    (0..points.dimension()).map(moments).collect()
}

/// The points with each column at mean 0 and, unless it never changes, variance 1.
pub(crate) fn standardised(points: &Points) -> Result<Points> {
    let moments = variances(points);
    let scaled = points.coordinates().iter().zip(moments.iter().cycle()).map(
        |(value, &[mean, variance])| {
            if variance.sqrt() > 1e-12 * mean.abs() {
                (value - mean) / variance.sqrt()
            } else {
                0.0
            }
        },
    );
    points.with_coordinates(scaled.collect())
}
