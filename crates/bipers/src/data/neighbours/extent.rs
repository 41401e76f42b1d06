//! The range of the distances, which bins are laid over, without a list of them.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::index::{Index, Reach};
use super::tree::{SLACK, Tree};
use crate::algebra::tasks;
use crate::data::space::BLOCK;
use crate::grade::Extent;
use crate::{Context, Result};

impl Index<'_> {
    /// The extent of the distances up to `limit`, with the zero from each point to itself.
    pub fn extent(&self, limit: f64, context: &Context) -> Result<Extent> {
        let (limit, mut rows) = (limit.min(f64::MAX), self.members.clone());
        if let Some((points, tree)) = &self.tree {
            rows.copy_from_slice(tree.rows());
            rows.dedup_by_key(|row| points.position(*row as usize));
        }
        // Once there are too many to count, which is soon unless the data is a small grid, only the
        // greatest is left to find.
        let (mut seen, mut done) = (FxHashSet::default(), 0);
        let searches = self.prunes(Reach::Within(limit));
        while done < rows.len() {
            let end = rows.len().min((2 * done).clamp(BLOCK, done + 64 * BLOCK));
            let each = tasks((end - done).div_ceil(BLOCK), &|block| {
                let first = done + block * BLOCK;
                context.poll().map(|()| self.distinct(&rows[first..], searches, limit))
            });
            for own in each {
                seen.extend(own?);
            }
            if seen.len() >= Extent::MANY as usize {
                let greatest = self.greatest(&rows, limit, context)?;
                return Ok(Extent { least: 0.0, greatest, distinct: Extent::MANY });
            }
            done = end;
        }
        Ok(Extent::of(seen.into_iter().map(|bits| f64::from_bits(Extent::folded(bits)))))
    }

    /// The distances up to `limit` from the first block of `rows` to all of them, or at least many. They
    /// are [folded](Extent::folded).
    fn distinct(&self, rows: &[u32], searches: bool, limit: f64) -> FxHashSet<u64> {
        let (block, mut seen, mut near) =
            (&rows[..rows.len().min(BLOCK)], FxHashSet::default(), Vec::new());
        let mut note = |distance: f64| {
            if distance <= limit && seen.len() < Extent::MANY as usize {
                seen.insert(Extent::folded(distance.to_bits()));
            }
        };
        if searches {
            for &row in block {
                self.near(row as usize, Reach::Within(limit), &mut near);
                near.iter().for_each(|it| note(it.distance));
            }
        } else {
            self.space.block(block, rows, |_, distances| distances.into_iter().for_each(&mut note));
        }
        seen
    }

    fn greatest(&self, rows: &[u32], limit: f64, context: &Context) -> Result<f64> {
        let keep =
            |greatest: f64, far: f64| if greatest < far && far <= limit { far } else { greatest };
        let mut greatest = 0.0;
        match (&self.tree, self.entries()) {
            (_, Some(entries)) => greatest = entries.iter().map(|it| it.2).fold(0.0, keep),
            (Some((points, tree)), _) if self.grows_by_search(limit) => {
                let bits = AtomicU64::new(0);
                let search =
                    |&row: &u32| farthest(tree, points.position(row as usize), limit, &bits);
                // A few from all over give a bound that spares most of the others their search.
                rows.iter().step_by(rows.len().div_ceil(64)).for_each(search);
                rows.par_chunks(256)
                    .try_for_each(|rows| context.poll().map(|()| rows.iter().for_each(search)))?;
                greatest = f64::from_bits(bits.into_inner());
            }
            _ => self.lower_rows(rows, context, |rows| {
                greatest = rows.iter().flatten().copied().fold(greatest, keep)
            })?,
        }
        Ok(greatest)
    }
}

/// Raises the distance whose `bits` are given to the greatest from `point` that is within `limit`.
fn farthest(tree: &Tree, point: &[f64], limit: f64, bits: &AtomicU64) {
    tree.search(&tree.root(), point, limit, &mut |node| {
        let known = f64::from_bits(bits.load(Ordering::Relaxed));
        let promising = known < limit && tree.span(node, point) * (1.0 + SLACK) > known;
        if promising && node.children().is_none() {
            for farther in
                tree.members(node, point).filter(|it| known < it.distance && it.distance <= limit)
            {
                bits.fetch_max(farther.distance.to_bits(), Ordering::Relaxed);
            }
        }
        promising
    });
}
