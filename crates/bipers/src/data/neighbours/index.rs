//! The choice between a tree, the entries of a sparse matrix, and a look at every point.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::leaves::Leaves;
use super::screen::Screen;
use super::sieve::{BATCH, Sieve};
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

/// For each point, its nearest by distance and then by row.
pub(crate) type Table = Vec<Vec<Neighbour>>;

/// The points whose searches stand for those of all.
const TRIALS: usize = 16;

/// In up to so many dimensions, a box has few more neighbours than a point.
pub(super) const FEW_AXES: usize = 3;

/// A distance in a search costs about as much as so many bounds of a screen.
pub(super) const SCREENED: usize = 32;

/// Finds the neighbours of the points of a space. How it does so changes no distance by a bit.
pub(crate) struct Index<'a> {
    pub space: Space<'a>,
    /// The points that count as neighbours.
    pub(super) members: Vec<u32>,
    pub(super) tree: Option<(&'a Points, Tree)>,
    /// Empty until some are [kept](Self::keep).
    pub(super) table: Table,
}

impl<'a> Index<'a> {
    pub fn new(space: Space<'a>) -> Self {
        Self::among(space, (0..space.len() as u32).collect())
    }

    /// An index in which only `members` count as neighbours, though any point may ask.
    pub fn among(space: Space<'a>, members: Vec<u32>) -> Self {
        let tree = match space {
            Space::Points(points) => Some((points, Tree::new(points, members.clone()))),
            Space::Distances(_) => None,
        };
        Self { space, members, tree, table: Vec::new() }
    }

    /// Finds so many nearest of each point, which then answer all that they can.
    pub fn keep(&mut self, k: usize, context: &Context) -> Result<()> {
        self.table = self.each(Reach::Nearest(k), context, |_, near| {
            near.sort_unstable_by_key(|it| (it.distance.to_bits(), it.row));
            near.to_vec()
        })?;
        Ok(())
    }

    /// The same index, which keeps a table that was found before.
    pub fn with_kept(self, table: Table) -> Self {
        Self { table, ..self }
    }

    /// The table of just `k` for each point, which is empty unless so many are kept.
    pub fn into_kept(self, k: usize) -> Table {
        let first = |kept: &Vec<Neighbour>| kept.get(..k).filter(|_| k > 0).map(<[_]>::to_vec);
        self.table.iter().map(first).collect::<Option<_>>().unwrap_or_default()
    }

    /// Those that are kept of a point, by distance and then by row.
    #[inline]
    pub fn kept(&self, point: usize) -> &[Neighbour] {
        &self.table[point]
    }

    /// Whether these neighbours are found much sooner than the distances to all points.
    pub fn prunes(&self, reach: Reach) -> bool {
        self.outruns(reach, self.dearer())
    }

    /// Whether a search for these neighbours is quicker than a look at all points, though each
    /// distance in it is so many times `dearer`.
    pub(super) fn outruns(&self, reach: Reach, dearer: usize) -> bool {
        let Some((_, tree)) = &self.tree else { return self.entries().is_some() };
        let (found, mut work) = (&mut Vec::new(), 0);
        // A trial that looks at everything is slow, so they end as soon as the answer is known.
        !self.members.is_empty()
            && self.trials().all(|place| {
                work += dearer
                    * match reach {
                        Reach::Nearest(k) => tree.nearest(tree.position(place), k, found),
                        Reach::Within(radius) => tree.within(tree.position(place), radius, found),
                    };
                work < TRIALS * self.members.len()
            })
    }

    /// A distance costs several times as much in a search as in a block.
    fn dearer(&self) -> usize {
        self.tree.as_ref().map_or(1, |(points, _)| points.width().clamp(2, 3))
    }

    /// A screen, if the points have one and it is quicker than so many `searches` for these neighbours.
    pub(super) fn screen(&self, reach: Reach, searches: usize) -> Option<Screen<'a>> {
        let (points, _) = self.tree.as_ref().filter(|it| it.0.width() > FEW_AXES)?;
        (!self.outruns(reach, SCREENED * searches)).then(|| Screen::new(points)).flatten()
    }

    /// The members, with near ones together if there is a tree.
    pub(super) fn rows(&self) -> &[u32] {
        self.tree.as_ref().map_or(&self.members, |(_, tree)| tree.rows())
    }

    /// A few places in [`rows`](Self::rows), from all over.
    fn trials(&self) -> impl Iterator<Item = usize> {
        (0..TRIALS).map(|trial| (2 * trial + 1) * self.members.len() / (2 * TRIALS))
    }

    /// For each list of `radii`, one a row, about how many points are nearer to one than its radius
    /// and within `limit`. No more than the `most` nearest count.
    pub(super) fn mean_counts(&self, radii: &[&[f64]], most: usize, limit: f64) -> Vec<f64> {
        let (mut counts, near) = (vec![0.0; radii.len()], &mut Vec::new());
        for row in self.trials().map(|place| self.rows()[place] as usize) {
            self.near(row, Reach::Nearest(most), near);
            for (count, radii) in counts.iter_mut().zip(radii) {
                let is_nearer = |it: &&Neighbour| it.distance < radii[row] && it.distance <= limit;
                *count += near.iter().filter(is_nearer).count() as f64 / TRIALS as f64;
            }
        }
        counts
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
        let count = self.members.len();
        match (&self.tree, self.entries()) {
            (Some((_, tree)), _) if count > 0 => self
                .trials()
                .map(|place| search(tree, tree.position(place)) as f64 / TRIALS as f64)
                .sum(),
            (_, Some(entries)) => entries.len() as f64 / count.max(1) as f64,
            _ => count as f64,
        }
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
        let is_whole = self.members.len() == self.space.len();
        if let Reach::Nearest(k) = reach
            && !self.table.is_empty()
            && self.table.iter().all(|kept| k <= kept.len())
        {
            let own = |found: &mut Vec<_>, (row, kept): (usize, &Vec<Neighbour>)| {
                kept[..k].clone_into(found);
                value(row, found)
            };
            return Ok(self.table.par_iter().enumerate().map_init(Vec::new, own).collect());
        }
        // A screen saves nothing if most distances must be measured anyway.
        if let Reach::Nearest(k) = reach
            && k <= self.members.len() / 8
            && let Some(screen) = self.screen(reach, 1)
        {
            let sieve = Sieve::new(self.space, Some(&screen), self.rows());
            return self.by_batches(BATCH, context, |first, rows, values, found: &mut Vec<_>| {
                found.resize(rows.len(), Vec::new());
                sieve.nearest(&sieve.like(rows), k, if is_whole { first } else { 0 }, found);
                for ((&row, slot), found) in rows.iter().zip(values).zip(found) {
                    *slot = value(row as usize, found);
                }
                Ok(())
            });
        }
        let prunes = self.prunes(reach);
        if let (Reach::Nearest(k), Some((points, tree))) = (reach, &self.tree)
            && is_whole
            && points.width() <= FEW_AXES
            && prunes
        {
            return self.by_batches(BATCH, context, |first, rows, values, room: &mut Leaves| {
                room.nearest(tree, first..first + rows.len(), k, |place, found| {
                    values[place - first] = value(rows[place - first] as usize, found);
                });
                Ok(())
            });
        }
        self.by_batches(4 * BLOCK, context, |_, rows, values, found: &mut [Vec<_>; BLOCK]| {
            for (rows, values) in rows.chunks(BLOCK).zip(values.chunks_mut(BLOCK)) {
                if !prunes {
                    self.near_block(rows, reach, found);
                }
                for ((&row, slot), found) in rows.iter().zip(values).zip(&mut *found) {
                    if prunes {
                        self.near(row as usize, reach, found);
                    }
                    *slot = value(row as usize, found);
                }
            }
            Ok(())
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
        let work = || self.work_to_count(radius) * self.dearer() as f64;
        match &self.tree {
            Some((points, tree)) if work() < self.members.len() as f64 => {
                self.by_batches(4 * BLOCK, context, |_, rows, counts, ()| {
                    for (&row, count) in rows.iter().zip(counts) {
                        tree.count(points.position(row as usize), radius, count);
                    }
                    Ok(())
                })
            }
            _ => self.each(Reach::Within(radius), context, |_, near| near.len()),
        }
    }

    /// The values that `fill` gives to the points, `size` at a time. It is told how many came before,
    /// which is their place in [`rows`](Self::rows) if all are members, and is lent room to work in.
    pub(super) fn by_batches<T: Send + Default, S: Default>(
        &self,
        size: usize,
        context: &Context,
        fill: impl Fn(usize, &[u32], &mut [T], &mut S) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let rows = match self.members.len() == self.space.len() {
            true => self.rows().to_vec(),
            false => (0..self.space.len() as u32).collect(),
        };
        let (phase, done) = (context.phase("neighbours"), AtomicUsize::new(0));
        let mut found: Vec<T> = rows.iter().map(|_| T::default()).collect();
        let batches = found.par_chunks_mut(size).zip(rows.par_chunks(size)).enumerate();
        batches.try_for_each_init(S::default, |room, (at, (found, batch))| {
            fill(at * size, batch, found, room)?;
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
