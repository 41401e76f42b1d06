//! The table of neighbours, from which necks and labels are read.

use crate::data::Space;
use crate::data::neighbours::{Index, Neighbour, Table};
use crate::{Context, Result};

/// The neighbour whose distance tells how dense it is at a point, and so whether that is noise.
pub(super) const GAUGE: usize = 10;

/// A point and its nearest others, twice as many as gauge it.
pub(super) const LISTED: usize = 2 * GAUGE + 1;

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
    /// With at least so many for each. They are sought unless those that are `known` will do.
    pub fn new(space: Space<'a>, wanted: usize, known: Table, context: &Context) -> Result<Self> {
        let (mut index, points) = (Index::new(space), space.len());
        let reach = (wanted + 1).max(LISTED).min(points);
        if known.first().is_some_and(|it| it.len() >= reach) {
            return Ok(Self { index: index.with_kept(known) });
        }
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

    /// Those that are [`LISTED`].
    pub fn of(&self, point: usize) -> &[Neighbour] {
        finite(self.index.kept(point), LISTED)
    }

    /// A point and the others that gauge it.
    pub fn nearest(&self, point: usize) -> &[Neighbour] {
        finite(self.index.kept(point), GAUGE + 1)
    }

    pub fn len(&self) -> usize {
        self.index.space.len()
    }
}
