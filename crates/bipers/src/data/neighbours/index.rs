//! The choice between a tree, the entries of a sparse matrix, and a look at every point.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::tree::{Neighbour, Tree, keep_least};
use crate::data::points::Points;
use crate::data::space::{BLOCK, Space};
use crate::{Context, Result};

/// Which neighbours of a point are wanted. The point itself is one.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// So many, with the farthest last, or all if there are fewer.
    Nearest(usize),
    /// Those within a radius, but for the pairs that a sparse matrix lacks.
    Within(f64),
}

impl Reach {
    /// Leaves of `found` those that are wanted.
    fn keep(self, found: &mut Vec<Neighbour>) {
        match self {
            Self::Nearest(k) => _ = keep_least(found, k),
            Self::Within(radius) => found.retain(|it| it.distance <= radius),
        }
    }
}

/// Finds the neighbours of the points of a space. How it does so changes no distance by a bit.
pub(crate) struct Index<'a> {
    pub space: Space<'a>,
    /// The points that count as neighbours.
    pub(super) members: Vec<u32>,
    pub(super) tree: Option<(&'a Points, Tree)>,
}

impl<'a> Index<'a> {
    pub fn new(space: Space<'a>) -> Self {
        Self::among(space, (0..space.len() as u32).collect())
    }

    /// An index in which only `members` count as neighbours, though any point may ask.
    pub fn among(space: Space<'a>, members: Vec<u32>) -> Self {
        let Space::Points(points) = space else { return Self { space, members, tree: None } };
        let tree = Tree::new(points, members.clone());
        Self { space, members, tree: Some((points, tree)) }
    }

    /// Whether these neighbours are found much sooner than the distances to all points.
    pub fn prunes(&self, reach: Reach) -> bool {
        self.beats_blocks(self.work(reach))
    }

    /// About how many distances it takes to find these neighbours of one point.
    pub fn work(&self, reach: Reach) -> f64 {
        let found = &mut Vec::new();
        self.probe(|tree, point| match reach {
            Reach::Nearest(k) => tree.nearest(point, k, found),
            Reach::Within(radius) => tree.within(point, radius, found),
        })
    }

    /// About how many distances it takes to count the points within `radius` of one.
    pub fn work_to_count(&self, radius: f64) -> f64 {
        self.probe(|tree, point| tree.count(point, radius, &mut 0))
    }

    /// About how many points lie within `radius` of one.
    pub fn mean_count(&self, radius: f64) -> f64 {
        self.probe(|tree, point| {
            let mut count = 0;
            tree.count(point, radius, &mut count);
            count
        })
    }

    /// The mean number of points that a `search` looks at, from a few trials.
    fn probe(&self, mut search: impl FnMut(&Tree, &[f64]) -> usize) -> f64 {
        const TRIALS: usize = 16;
        let count = self.members.len();
        match (&self.tree, self.entries()) {
            (Some((_, tree)), _) if count > 0 => {
                let places = (0..TRIALS).map(|trial| (2 * trial + 1) * count / (2 * TRIALS));
                places.map(|place| search(tree, tree.position(place)) as f64 / TRIALS as f64).sum()
            }
            (_, Some(entries)) => entries.len() as f64 / count.max(1) as f64,
            _ => count as f64,
        }
    }

    /// A distance costs several times as much in a search as in a block.
    fn beats_blocks(&self, work: f64) -> bool {
        let dearer = self.tree.as_ref().map_or(1, |(points, _)| points.width().clamp(2, 3));
        self.entries().is_some() || work * (dearer as f64) < self.members.len() as f64
    }

    pub(super) fn entries(&self) -> Option<&'a [(u32, u32, f64)]> {
        self.space.entries().filter(|_| self.members.len() == self.space.len())
    }

    /// Leaves in `found` the neighbours of one point. For those of all, [`each`](Self::each) is faster.
    pub fn near(&self, point: usize, reach: Reach, found: &mut Vec<Neighbour>) {
        match (&self.tree, reach) {
            (Some((points, tree)), Reach::Nearest(k)) => {
                _ = tree.nearest(points.position(point), k, found)
            }
            (Some((points, tree)), Reach::Within(radius)) => {
                _ = tree.within(points.position(point), radius, found)
            }
            (None, _) => {
                let to = |row: u32, distance| Neighbour { distance, row };
                found.clear();
                if let Some(entries) = self.entries() {
                    let own = &entries[entries.partition_point(|it| (it.0 as usize) < point)..];
                    found.extend(
                        own.iter().take_while(|it| it.0 as usize == point).map(|it| to(it.1, it.2)),
                    );
                    found.push(to(point as u32, 0.0));
                } else {
                    found.extend(
                        self.members
                            .iter()
                            .map(|&row| to(row, self.space.distance(point, row as usize))),
                    );
                }
                reach.keep(found);
            }
        }
    }

    /// For each point of the space, a `value` of its row and its neighbours.
    pub fn each<T: Send + Default>(
        &self,
        reach: Reach,
        context: &Context,
        value: impl Fn(usize, &mut [Neighbour]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let prunes = self.prunes(reach);
        self.by_blocks(context, |rows, values, found: &mut [Vec<Neighbour>; BLOCK]| {
            if !prunes {
                self.near_block(rows, reach, found);
            }
            for ((&row, slot), found) in rows.iter().zip(values).zip(found) {
                if prunes {
                    self.near(row as usize, reach, found);
                }
                *slot = value(row as usize, found);
            }
        })
    }

    /// The neighbours of a block of points, from their distances to all.
    fn near_block(&self, rows: &[u32], reach: Reach, found: &mut [Vec<Neighbour>; BLOCK]) {
        let (most, radius) = match reach {
            Reach::Nearest(k) => (k, f64::INFINITY),
            Reach::Within(radius) => (self.members.len(), radius),
        };
        let mut radii = [radius; BLOCK];
        found.iter_mut().for_each(Vec::clear);
        self.space.block(rows, &self.members, |row, distances| {
            for ((found, radius), distance) in found.iter_mut().zip(&mut radii).zip(distances) {
                if distance <= *radius {
                    found.push(Neighbour { distance, row });
                    if found.len() > 2 * most + 16 {
                        *radius = keep_least(found, most).next_down();
                    }
                }
            }
        });
        if let Reach::Nearest(_) = reach {
            found.iter_mut().for_each(|found| reach.keep(found));
        }
    }

    /// For each point of the space, the number of points within `radius`.
    pub fn counts(&self, radius: f64, context: &Context) -> Result<Vec<usize>> {
        match &self.tree {
            Some((points, tree)) if self.beats_blocks(self.work_to_count(radius)) => self
                .by_blocks(context, |rows, counts, ()| {
                    for (&row, count) in rows.iter().zip(counts) {
                        tree.count(points.position(row as usize), radius, count);
                    }
                }),
            _ => self.each(Reach::Within(radius), context, |_, near| near.len()),
        }
    }

    /// The values that `fill` gives to the points, a block at a time. It is lent room to work in.
    fn by_blocks<T: Send + Default, S: Default>(
        &self,
        context: &Context,
        fill: impl Fn(&[u32], &mut [T], &mut S) + Sync,
    ) -> Result<Vec<T>> {
        let rows = match &self.tree {
            Some((_, tree)) if self.members.len() == self.space.len() => tree.rows().to_vec(),
            _ => (0..self.space.len() as u32).collect(),
        };
        let (phase, done) = (context.phase("neighbours"), AtomicUsize::new(0));
        let mut found: Vec<T> = rows.iter().map(|_| T::default()).collect();
        let batches = found.par_chunks_mut(4 * BLOCK).zip(rows.par_chunks(4 * BLOCK));
        batches.try_for_each_init(S::default, |room, (found, batch)| {
            let blocks = batch.chunks(BLOCK).zip(found.chunks_mut(BLOCK));
            blocks.for_each(|(rows, found)| fill(rows, found, room));
            phase.progress(done.fetch_add(batch.len(), Ordering::Relaxed), rows.len())
        })?;
        Ok(by_row(&rows, found))
    }
}

/// The values of `rows`, which are all rows in some order, in the order of the data.
pub(super) fn by_row<T: Default>(rows: &[u32], found: Vec<T>) -> Vec<T> {
    let mut values: Vec<T> = rows.iter().map(|_| T::default()).collect();
    rows.iter().zip(found).for_each(|(&row, value)| values[row as usize] = value);
    values
}
