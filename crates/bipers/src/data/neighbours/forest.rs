//! Minimum spanning forests, in memory that is linear in the points.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::growth::Growth;
use super::index::{Index, Reach, by_row};
use super::linkage::Linkage;
use super::merges::{Link, Merges, lightest};
use crate::data::ruler::greater;
use crate::data::space::BLOCK;
use crate::{Context, Result};

const PHASE: &str = "spanning trees";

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
            return self.grow(order, |_| 0.0, limit, |done| phase.progress(done, order.len()));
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
        let (points, limit) = (self.space.len(), limit.min(f64::MAX));
        if self.grows_by_search(limit) {
            let (phase, done) = (context.phase(PHASE), AtomicUsize::new(0));
            let report =
                |_| phase.progress(done.fetch_add(STEP, Ordering::Relaxed), points * floors.len());
            let forest = |floors: &Vec<f64>| {
                // In this order, the floor of an edge is that of its later end.
                let rows = self.tree.as_ref().map_or(&self.members[..], |(_, tree)| tree.rows());
                let mut order: Vec<u32> =
                    rows.iter().copied().filter(|&row| floors[row as usize] <= limit).collect();
                order.sort_by(|&a, &b| floors[a as usize].total_cmp(&floors[b as usize]));
                Ok(lightest(points, self.grow(&order, |row| floors[row as usize], limit, report)?))
            };
            return floors.par_iter().with_max_len(1).map(forest).collect();
        }
        let mut linkages: Vec<Linkage> = floors.iter().map(|_| Linkage::default()).collect();
        self.lower_rows(&self.members, context, |rows| {
            linkages.par_iter_mut().zip(floors).for_each(|(linkage, floors)| {
                for row in rows {
                    let own = floors[row.len()];
                    linkage.add(
                        row.iter()
                            .zip(floors)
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

    /// Whether a search finds the few edges of each point sooner than a look at all before it.
    pub fn grows_by_search(&self, limit: f64) -> bool {
        self.prunes(Reach::Nearest(4)) || (limit < f64::MAX && self.prunes(Reach::Within(limit)))
    }

    /// As [`growing_forest`](Self::growing_forest), with a `floor` under the edges of each new row.
    fn grow(
        &self,
        order: &[u32],
        floor: impl Fn(u32) -> f64,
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
            in_turn(&mut |row| growth.add(places[row as usize], floor(row), &mut links))?;
        } else {
            let (mut merges, mut present, mut near) =
                (Merges::new(points), vec![false; points], Vec::new());
            in_turn(&mut |row| {
                self.near(row as usize, Reach::Within(limit), &mut near);
                near.retain(|it| present[it.row as usize]);
                near.sort_by(|a, b| a.distance.total_cmp(&b.distance));
                let edges = near
                    .iter()
                    .map(|it| Link { height: it.distance.max(floor(row)), ends: [it.row, row] });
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

/// The number of points that are added between two reports of progress.
const STEP: usize = 256;
