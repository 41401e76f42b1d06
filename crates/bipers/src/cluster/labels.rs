//! Which points are noise, and the labels of those that a sample left out.

use std::cmp::Reverse;

use super::table::{GAUGE, Table};
use crate::data::Space;
use crate::data::neighbours::{Index, Reach};
use crate::{Context, Result};

/// The radii that are usual in one cluster.
struct Fence {
    median: f64,
    /// A point with a greater one is noise.
    limit: f64,
}

impl Fence {
    /// Tukey's fence on the logarithms, two interquartile ranges out, which suits any dimension. It
    /// grows from the denser half, so that outliers which follow the cluster do not widen it.
    fn new(mut radii: Vec<f64>) -> Self {
        radii.sort_unstable_by(f64::total_cmp);
        let mut inside = radii.len() / 2 + 1;
        loop {
            let [lower, median, upper] = [1, 2, 3].map(|quarters| radii[quarters * inside / 4]);
            let limit = (upper * (upper / lower).powi(2)).max(1.5 * median);
            let within = radii.partition_point(|&radius| radius <= limit);
            if within <= inside {
                return Self { median, limit };
            }
            inside = within;
        }
    }
}

/// The clusters of a sample.
pub(super) struct Membership {
    /// The neighbour whose distance is a point's radius.
    level: usize,
    /// For each point, the cluster that it follows, though it may be noise, and its radius.
    points: Vec<(Option<u32>, f64)>,
    fences: Vec<Fence>,
}

impl Membership {
    pub fn new(table: &Table, labels: Vec<Option<u32>>) -> Self {
        // The neighbours that gauge a small cluster must lie in it.
        let count = labels.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let level = GAUGE.min(table.depth()).min((labels.len() / count.max(1) / 2).max(1));
        let points = Vec::from_iter(
            labels
                .into_iter()
                .enumerate()
                .map(|(point, label)| (label, table.radius(point, level))),
        );
        let mut radii = vec![Vec::new(); count];
        for &(label, radius) in &points {
            label.into_iter().for_each(|label| radii[label as usize].push(radius));
        }
        Self { level, points, fences: radii.into_iter().map(Fence::new).collect() }
    }

    /// The labels and strengths of all points, of which the sample is `rows`, and the clusters' sizes.
    /// A point outside the sample follows the nearest one in it.
    pub fn of_all(
        &self,
        space: Space,
        rows: &[u32],
        context: &Context,
    ) -> Result<(Vec<i64>, Vec<f64>, Vec<usize>)> {
        let mut all = vec![(None, 0.0); space.len()];
        rows.iter().zip(&self.points).for_each(|(&row, &own)| all[row as usize] = own);
        if rows.len() < space.len() {
            let reach = Reach::Nearest(self.level.max(1));
            all = Index::among(space, rows.to_vec()).each(reach, context, |_, near| {
                let nearest = near.iter().min_by(|a, b| a.distance.total_cmp(&b.distance));
                let label = nearest
                    .filter(|it| it.distance.is_finite())
                    .and_then(|it| all[it.row as usize].0);
                (label, near.last().map_or(0.0, |it| it.distance))
            })?;
            rows.iter().zip(&self.points).for_each(|(&row, &own)| all[row as usize] = own);
        }
        let mut sizes = vec![0; self.fences.len()];
        for (label, radius) in &mut all {
            label.take_if(|label| *radius > self.fences[*label as usize].limit);
            label.iter().for_each(|&label| sizes[label as usize] += 1);
        }
        let mut by_size: Vec<usize> = (0..sizes.len()).collect();
        by_size.sort_by_key(|&label| Reverse(sizes[label]));
        let mut numbers = vec![0; sizes.len()];
        (0..).zip(&by_size).for_each(|(number, &label)| numbers[label] = number);
        let judged =
            all.into_iter().map(|(label, radius)| match label.map(|label| label as usize) {
                Some(label) => (numbers[label], (self.fences[label].median / radius).min(1.0)),
                None => (-1, 0.0),
            });
        let (labels, strengths) = judged.unzip();
        Ok((labels, strengths, by_size.into_iter().map(|label| sizes[label]).collect()))
    }
}
