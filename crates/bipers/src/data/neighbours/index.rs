//! The choice between a tree and a look at every point.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::tree::{Neighbour, Tree, keep_least};
use crate::data::points::Points;
use crate::data::space::Space;
use crate::{Context, Result};

/// Finds the neighbours of the points of a space. How it does so changes no distance by a bit.
pub(crate) struct Index<'a> {
    pub space: Space<'a>,
    tree: Option<(&'a Points, Tree)>,
}

impl<'a> Index<'a> {
    pub fn new(space: Space<'a>) -> Self {
        let Space::Points(points) = space else { return Self { space, tree: None } };
        Self { space, tree: Some((points, Tree::new(points))) }
    }

    /// Whether the points within `radius` of each are found much sooner than all distances.
    pub fn prunes(&self, radius: f64) -> bool {
        let suits = |points: &Points| points.len() > 1000 && points.dimension() <= 16;
        radius < f64::MAX && self.tree.as_ref().is_some_and(|(points, _)| suits(points))
    }

    /// The `k` nearest points, `point` among them, with the farthest last.
    pub fn nearest<'b>(
        &self,
        point: usize,
        k: usize,
        found: &'b mut Vec<Neighbour>,
    ) -> &'b [Neighbour] {
        match &self.tree {
            Some((points, tree)) if k <= points.len() / 4 => {
                tree.nearest(points.point(point), k, found)
            }
            _ => {
                found.clear();
                found.extend(
                    self.space
                        .row(point)
                        .zip(0..)
                        .map(|(distance, row)| Neighbour { distance, row }),
                );
                keep_least(found, k);
            }
        }
        found
    }

    /// Visits the row of every point within `radius`, with its distance.
    pub fn within(&self, point: usize, radius: f64, mut visit: impl FnMut(u32, f64)) {
        match &self.tree {
            Some((points, tree)) => tree.within(points.point(point), radius, visit),
            None => {
                let near = self.space.row(point).zip(0..).filter(|&(far, _)| far <= radius);
                near.for_each(|(far, row)| visit(row, far));
            }
        }
    }

    /// The number of points within `radius`.
    pub fn count(&self, point: usize, radius: f64) -> usize {
        match &self.tree {
            Some((points, tree)) => tree.count(points.point(point), radius),
            None => self.space.row(point).filter(|&far| far <= radius).count(),
        }
    }

    /// The `value` of each point, which is lent something to work in.
    pub fn at_each<S: Default>(
        &self,
        context: &Context,
        value: impl Fn(usize, &mut S) -> f64 + Sync,
    ) -> Result<Vec<f64>> {
        const BATCH: usize = 32;
        let rows = match &self.tree {
            Some((_, tree)) => tree.rows().to_vec(),
            None => (0..self.space.len() as u32).collect(),
        };
        let (phase, done) = (context.phase("function"), AtomicUsize::new(0));
        let mut found = vec![0.0; rows.len()];
        let batches = found.par_chunks_mut(BATCH).zip(rows.par_chunks(BATCH));
        batches.try_for_each_init(S::default, |scratch, (found, batch)| {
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
