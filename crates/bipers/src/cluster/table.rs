//! The nearest neighbours of each point, from which all lines are read.

use crate::data::neighbours::{Index, Neighbour, Reach};
use crate::{Context, Result};

/// The most neighbours that a chosen line asks for. More would show little else, at a cost.
const DEEPEST: usize = 128;

/// The neighbour whose distance tells how dense it is at a point, and so whether that is noise.
pub(super) const GAUGE: usize = 10;

pub(super) struct Table {
    /// For each point those at a finite distance, itself too, by rising distance.
    pub rows: Vec<Vec<Neighbour>>,
    depth: usize,
    /// No radius is taken to be less. Data that is rounded to a grid says nothing finer than its step.
    resolution: f64,
}

impl Table {
    /// With enough neighbours for the lines that are chosen, and at least `wanted`.
    pub fn new(index: &Index, wanted: Option<usize>, context: &Context) -> Result<Self> {
        let points = index.space.len();
        let reach = wanted.unwrap_or(0).max(Self::deepest(points)).max(GAUGE).min(points - 1);
        let listed = index.space.entries().map_or(f64::INFINITY, |it| (it.len() + points) as f64);
        let bytes = 16.0 * listed.min(points as f64 * (reach + 1) as f64) + 800.0 * points as f64;
        context.afford(
            bytes,
            "the table of neighbours",
            "take fewer points or a line with fewer neighbours",
        )?;
        let rows: Vec<Vec<Neighbour>> =
            index.each(Reach::Nearest(reach + 1), context, |_, near| {
                near.sort_unstable_by_key(|it| (it.distance.to_bits(), it.row));
                near[..near.partition_point(|it| it.distance.is_finite())].to_vec()
            })?;
        let depth = median(rows.iter().map(|row| row.len() as f64)).map_or(0, |it| it as usize - 1);
        let repeats = |row: &Vec<Neighbour>| row.partition_point(|it| it.distance == 0.0);
        let sites: f64 = rows.iter().map(|row| (repeats(row) as f64).recip()).sum();
        let steps = rows.iter().filter_map(|row| Some(row.get(repeats(row))?.distance));
        // A few sites that are each taken many times are no grid, but the clusters themselves.
        let resolution =
            steps.reduce(f64::min).filter(|_| sites * sites > points as f64).unwrap_or(0.0);
        Ok(Self { rows, depth, resolution })
    }

    /// The most neighbours that a chosen line asks for, among so many points.
    pub fn deepest(points: usize) -> usize {
        (points / 6).clamp(4, DEEPEST)
    }

    /// The number of neighbours that are listed for most points.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The distance from a point to its `k`-th nearest other, which is infinite if that is not listed.
    pub fn radius(&self, point: usize, k: usize) -> f64 {
        let listed = self.rows[point].get(k).map_or(f64::INFINITY, |it| it.distance);
        if k == 0 { 0.0 } else { listed.max(self.resolution) }
    }

    /// The median of the radii at level `k`.
    pub fn typical(&self, k: usize) -> f64 {
        median((0..self.rows.len()).map(|point| self.radius(point, k))).unwrap_or(0.0)
    }

    /// The power of `k` with which radii grow up to level `k`: one over the dimension at that scale.
    pub fn growth(&self, k: usize) -> f64 {
        let k = k.max(4).min(self.depth);
        let ratios = (0..self.rows.len())
            .map(|point| (self.radius(point, k) / self.radius(point, k / 2)).ln());
        let ratios: Vec<f64> = ratios.filter(|ratio| ratio.is_finite()).collect();
        // On a grid, most radii may tie.
        let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
        let typical = median(ratios.into_iter()).into_iter().chain([mean]).find(|&it| it > 1e-9);
        typical.map_or(1.0, |it| (it / (k as f64 / (k / 2) as f64).ln()).max(0.02))
    }
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
