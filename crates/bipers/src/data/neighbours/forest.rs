//! Minimum spanning forests, in memory that is linear in the points.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::graph::{self, Graph};
use super::growth::Growth;
use super::index::{FEW_AXES, Index, Reach, SCREENED, by_row};
use super::linkage::Linkage;
use super::merges::{Link, Merges, lightest};
use super::rounds::Rounds;
use super::screen::Screen;
use super::tree::Tree;
use crate::algebra::tasks;
use crate::data::ruler::greater;
use crate::data::space::BLOCK;
use crate::{Context, Result};

const PHASE: &str = "spanning trees";

/// A graph serves the floors that have no more points within them.
const LISTED: usize = 512;

enum Way<'a> {
    Rounds(&'a Tree),
    Pairs(Option<Screen<'a>>),
}

impl Index<'_> {
    /// The edges, at most `limit` long, that ever enter the minimum spanning forest as the rows in
    /// `order` are added in turn. Each has its later end last, and they go by that.
    pub fn growing_forest(
        &self,
        order: &[u32],
        limit: f64,
        context: &Context,
    ) -> Result<Vec<Link>> {
        if self.grows_by_search(limit) {
            let phase = context.phase(PHASE);
            return self.grow(order, limit, |done| phase.progress(done, order.len()));
        }
        let (mut linkage, mut links) = (Linkage::default(), Vec::new());
        self.lower_rows(order, context, |rows| {
            for row in rows {
                linkage.add(row.iter().copied(), limit);
                links.extend(linkage.links(row.len(), order));
            }
        })?;
        Ok(links)
    }

    /// For each list of `floors`, one a row, a minimum spanning forest by rising height. The height of
    /// an edge is the greatest of its length and the floors of its ends, and at most `limit`.
    pub fn forests(
        &self,
        floors: &[Vec<f64>],
        limit: f64,
        context: &Context,
    ) -> Result<Vec<Vec<Link>>> {
        let limit = limit.min(f64::MAX);
        if self.members.is_empty() || self.entries().is_some() {
            let forest = |level: usize| self.sparse_forest(&floors[level], limit, context);
            return each_level(floors.len(), context, &forest);
        }
        match self.way(floors.len(), limit) {
            Way::Rounds(tree) => {
                let rounds = Rounds::new(self, tree, context)?;
                let forest = |level: usize| rounds.forest(&floors[level], limit, context);
                each_level(floors.len(), context, &forest)
            }
            Way::Pairs(screen) => self.forests_of_all_pairs(floors, screen, limit, context),
        }
    }

    /// [Keeps](Self::keep) the neighbours that the [`radii`](Self::radii) at some ascending levels take,
    /// if the forests under those would list them again.
    pub fn keep_for_forests(
        &mut self,
        levels: &[usize],
        limit: f64,
        context: &Context,
    ) -> Result<()> {
        let is_listed = self.entries().is_none()
            && limit >= f64::MAX
            && matches!(self.way(levels.len(), f64::MAX), Way::Pairs(_));
        let Some(&most) = levels.last().filter(|&&most| is_listed && most <= LISTED) else {
            return Ok(());
        };
        graph::afford(self.space.len() * (most + 1), context)?;
        self.keep(most + 1, context)
    }

    /// How the forests of so many levels are best found, unless the matrix is sparse.
    fn way(&self, levels: usize, limit: f64) -> Way<'_> {
        let Some((points, tree)) = &self.tree else { return Way::Pairs(None) };
        // A sieve costs much the same for any number of levels. The rounds take a few searches for
        // each, and more as the boxes of the tree get looser.
        let searches = 1 + levels * points.width() / 16;
        let is_cut = || limit < f64::MAX && self.outruns(Reach::Within(limit), SCREENED * searches);
        let is_narrow = points.width() <= 2 * FEW_AXES || is_cut();
        let screen = if is_narrow { None } else { self.screen(Reach::Nearest(16), searches) };
        if is_narrow || screen.is_none() && self.outruns(Reach::Nearest(16), 8 * searches) {
            return Way::Rounds(tree);
        }
        Way::Pairs(screen)
    }

    /// As [`forests`](Self::forests). One graph serves the floors that have few points within them.
    fn forests_of_all_pairs(
        &self,
        floors: &[Vec<f64>],
        screen: Option<Screen>,
        limit: f64,
        context: &Context,
    ) -> Result<Vec<Vec<Link>>> {
        let floors = Vec::from_iter(floors.iter().map(Vec::as_slice));
        let counts = self.mean_counts(&floors, 16 * LISTED, limit);
        let is_low = |level: &usize| counts[*level] <= LISTED as f64;
        let (low, high): (Vec<usize>, _) = (0..floors.len()).partition(is_low);
        let [low, high] = [low, high].map(|it| Vec::from_iter(it.iter().map(|&at| floors[at])));
        // With no screen the graph takes all distances thrice, which only several levels repay.
        if low.len() < if screen.is_some() { 1 } else { 4 } {
            return self.linkages(&floors, limit, context);
        }
        let reach = |row| low.iter().map(|it| it[row]).fold(0.0, greater).min(limit.next_up());
        let reaches = (0..self.space.len()).map(reach).collect();
        let graph = Graph::new(self, screen.as_ref(), reaches, limit, context)?;
        let low = each_level(low.len(), context, &|level| Ok(graph.forest(low[level])))?;
        let mut both = [self.linkages(&high, limit, context)?, low].map(Vec::into_iter);
        Ok((0..floors.len()).filter_map(|at| both[usize::from(is_low(&at))].next()).collect())
    }

    /// As [`forests`](Self::forests), in quadratic time for each list of floors.
    fn linkages(&self, floors: &[&[f64]], limit: f64, context: &Context) -> Result<Vec<Vec<Link>>> {
        if floors.is_empty() {
            return Ok(Vec::new());
        }
        let points = self.space.len();
        let mut linkages: Vec<Linkage> = floors.iter().map(|_| Linkage::default()).collect();
        self.lower_rows(&self.members, context, |rows| {
            linkages.par_iter_mut().zip(floors).for_each(|(linkage, floors)| {
                for row in rows {
                    let own = floors[row.len()];
                    linkage.add(
                        row.iter()
                            .zip(*floors)
                            .map(|(&far, &floor)| greater(far, greater(floor, own))),
                        limit,
                    );
                }
            });
        })?;
        Ok(linkages
            .iter()
            .map(|it| lightest(points, it.links(0, &self.members).collect()))
            .collect())
    }

    /// One of the [`forests`](Self::forests), from the entries of a sparse matrix.
    fn sparse_forest(&self, floors: &[f64], limit: f64, context: &Context) -> Result<Vec<Link>> {
        context.poll()?;
        let entries = self.entries().into_iter().flatten().filter(|(a, b, _)| a < b);
        let links = entries.map(|&(a, b, length)| Link {
            height: length.max(floors[a as usize]).max(floors[b as usize]),
            ends: [a, b],
        });
        Ok(lightest(floors.len(), links.filter(|link| link.height <= limit).collect()))
    }

    /// Whether a search finds the few edges of each point sooner than a look at all before it.
    pub fn grows_by_search(&self, limit: f64) -> bool {
        self.prunes(Reach::Nearest(4)) || (limit < f64::MAX && self.prunes(Reach::Within(limit)))
    }

    /// As [`growing_forest`](Self::growing_forest), by a search for each new row.
    fn grow(
        &self,
        order: &[u32],
        limit: f64,
        report: impl Fn(usize) -> Result<()>,
    ) -> Result<Vec<Link>> {
        let (points, limit, mut links) = (self.space.len(), limit.min(f64::MAX), Vec::new());
        let in_turn = |add: &mut dyn FnMut(u32)| {
            order.chunks(STEP).enumerate().try_for_each(|(step, rows)| {
                report(step * STEP).map(|()| rows.iter().for_each(|&row| add(row)))
            })
        };
        if let Some((_, tree)) = &self.tree {
            let (places, mut growth) =
                (by_row(tree.rows(), (0..points as u32).collect()), Growth::new(tree, limit));
            in_turn(&mut |row| growth.add(places[row as usize], &mut links))?;
        } else {
            let (mut merges, mut present, mut near) =
                (Merges::new(points), vec![false; points], Vec::new());
            in_turn(&mut |row| {
                self.near(row as usize, Reach::Within(limit), &mut near);
                near.retain(|it| present[it.row as usize]);
                near.sort_by(|a, b| a.distance.total_cmp(&b.distance));
                let edges = near.iter().map(|it| Link { height: it.distance, ends: [it.row, row] });
                links.extend(edges.filter(|link| merges.join(link.ends[0], row, link.height)));
                present[row as usize] = true;
            })?;
        }
        Ok(links)
    }

    /// Shows the distances from each row in `order` to those before it, a few rows at a time.
    pub(super) fn lower_rows(
        &self,
        order: &[u32],
        context: &Context,
        mut visit: impl FnMut(&[Vec<f64>]),
    ) -> Result<()> {
        let phase = context.phase("distances");
        let mut rows = vec![Vec::new(); 2 * BLOCK * rayon::current_num_threads().min(8)];
        let pairs = |count: usize| ((count as u64).pow(2) >> 16) as usize;
        for start in (0..order.len()).step_by(rows.len()) {
            phase.progress(pairs(start), pairs(order.len()))?;
            rows.truncate(order.len() - start);
            rows.par_chunks_mut(BLOCK).enumerate().for_each(|(block, rows)| {
                let first = start + block * BLOCK;
                let end = first + rows.len();
                rows.iter_mut().for_each(Vec::clear);
                self.space.block(&order[first..end], &order[..end], |_, distances| {
                    rows.iter_mut().zip(distances).for_each(|(row, distance)| row.push(distance));
                });
                rows.iter_mut().zip(first..).for_each(|(row, place)| row.truncate(place));
            });
            visit(&rows);
        }
        Ok(())
    }
}

/// The `forest` of each of so many levels, side by side.
fn each_level(
    levels: usize,
    context: &Context,
    forest: &(dyn Fn(usize) -> Result<Vec<Link>> + Sync),
) -> Result<Vec<Vec<Link>>> {
    let (phase, done) = (context.phase(PHASE), AtomicUsize::new(0));
    let report = || phase.progress(done.fetch_add(1, Ordering::Relaxed) + 1, levels);
    tasks(levels, &|level| forest(level).and_then(|it| report().map(|()| it))).into_iter().collect()
}

/// The number of points that are added between two reports of progress.
const STEP: usize = 256;
