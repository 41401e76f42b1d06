//! The table of neighbours, from which necks and labels are read.

use crate::data::Space;
use crate::data::neighbours::{Index, Neighbour};
use crate::{Context, Result};

/// The neighbour whose distance tells how dense it is at a point, and so whether that is noise.
pub(super) const GAUGE: usize = 10;

/// The nearest neighbours of each point of a sample.
pub(super) struct Neighbours<'a> {
    pub index: Index<'a>,
}

pub(super) fn sorted(near: &mut [Neighbour]) -> &[Neighbour] {
    near.sort_unstable_by_key(|it| (it.distance.to_bits(), it.row));
    finite(near, near.len())
}

/// Of the `most` first of some sorted neighbours, those at a finite distance.
#[inline]
fn finite(near: &[Neighbour], most: usize) -> &[Neighbour] {
    let first = &near[..near.len().min(most)];
    &first[..first.iter().rposition(|it| it.distance.is_finite()).map_or(0, |last| last + 1)]
}

impl<'a> Neighbours<'a> {
    /// With at least so many for each.
    pub fn new(space: Space<'a>, wanted: usize, context: &Context) -> Result<Self> {
        let (mut index, points) = (Index::new(space), space.len());
        let reach = wanted.max(2 * GAUGE).min(points - 1) + 1;
        let listed = space.entries().map_or(f64::INFINITY, |it| (it.len() + points) as f64);
        let bytes = 16.0 * listed.min(points as f64 * reach as f64) + 200.0 * points as f64;
        context.afford(
            bytes,
            "the table of neighbours",
            "take fewer points or a line with fewer neighbours",
        )?;
        index.keep(reach, context).map(|()| Self { index })
    }

    /// The distance from a point to its `k`-th nearest other, which is infinite if that is not listed.
    pub fn radius(&self, point: usize, k: usize) -> f64 {
        self.index.kept(point).get(k).map_or(f64::INFINITY, |it| it.distance)
    }

    /// A point and its nearest others, twice as many as gauge it.
    pub fn of(&self, point: usize) -> &[Neighbour] {
        finite(self.index.kept(point), 2 * GAUGE + 1)
    }

    /// A point and the others that gauge it.
    pub fn nearest(&self, point: usize) -> &[Neighbour] {
        finite(self.index.kept(point), GAUGE + 1)
    }

    pub fn len(&self) -> usize {
        self.index.space.len()
    }
}
