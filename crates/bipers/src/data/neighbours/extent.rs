//! The range of the distances, which bins are laid over, without a list of them.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::index::{Index, Reach};
use super::tree::{SLACK, Tree};
use crate::grade::Extent;
use crate::{Context, Result};

impl Index<'_> {
    /// The extent of the distances up to `limit`, with the zero from each point to itself.
    pub fn extent(&self, limit: f64, context: &Context) -> Result<Extent> {
        let (limit, mut near) = (limit.min(f64::MAX), Vec::new());
        let mut rows = self.members.clone();
        if let Some((points, tree)) = &self.tree {
            rows.copy_from_slice(tree.rows());
            rows.dedup_by_key(|row| points.position(*row as usize));
        }
        // Once there are too many to count, which is soon unless the data is a small grid, only the
        // greatest is left to find.
        let mut seen = rustc_hash::FxHashSet::default();
        for &row in &rows {
            context.poll()?;
            self.near(row as usize, Reach::Within(limit), &mut near);
            seen.extend(near.iter().map(|it| it.distance.to_bits()));
            if seen.len() >= Extent::MANY as usize {
                let greatest = self.greatest(&rows, limit, context)?;
                return Ok(Extent { least: 0.0, greatest, distinct: Extent::MANY });
            }
        }
        Ok(Extent::of(seen.into_iter().map(f64::from_bits)))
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
