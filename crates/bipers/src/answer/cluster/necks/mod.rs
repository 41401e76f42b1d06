//! Clusters that touch, or that a thin gap parts.
//!
//! A ball does not fit into a thin gap, so the counts of neighbours hardly show one. A slab does. So the
//! points of each cluster are [joined](pieces) everywhere but at necks, where the [`flux`] through a slab dips.

mod flux;
mod groups;
mod pieces;

use self::pieces::Pieces;
use super::labels::{Core, Neighbours};
use crate::answer::null;
use crate::build::Points;
use crate::data::neighbours::Link;
use crate::{Context, Result};

/// The densest share of a piece is its core. Its rim is shared out afresh, as joining leaves that ragged.
const HEART: f64 = 0.3;

/// The `cores`, but that a cluster with necks gives one for each piece. Each point has `followed` a core.
/// Chance may be `expected` to make so many necks.
pub(super) fn cut(
    cores: Vec<Core>,
    followed: &[Option<u32>],
    (points, near, links): (&Points, &Neighbours, &[Link]),
    expected: f64,
    context: &Context,
) -> Result<Vec<Core>> {
    let (_phase, dispersion) = (context.phase("necks"), dispersion(near));
    let mut pieces = Pieces::new(points, near, links, followed);
    pieces.join(dispersion * (null::necks(0.0, points.len()) / expected).ln(), context)?;
    let mut parted = vec![Vec::new(); cores.len()];
    for (mut members, evidence) in pieces.parted() {
        let Some(label) = followed[members[0] as usize] else { continue };
        let radius =
            |&point: &u32| near.of(point as usize).last().map_or(0, |it| it.distance.to_bits());
        members.sort_by_cached_key(radius);
        members.truncate((HEART * members.len() as f64).ceil() as usize);
        let p_value = Some(null::p_value(null::necks(evidence / dispersion, points.len())));
        parted[label as usize].push((radius(&members[0]), Core { points: members, p_value }));
    }
    let each = cores.into_iter().zip(parted).flat_map(|(core, mut pieces)| {
        // The densest piece is the elder, and so is what was parted from the other clusters.
        pieces.sort_by_key(|it| it.0);
        let mut pieces = Vec::from_iter(pieces.into_iter().map(|it| it.1));
        match pieces.first_mut() {
            Some(eldest) => eldest.p_value = core.p_value,
            None => pieces.push(core),
        }
        pieces
    });
    Ok(each.collect())
}

/// How much the counts of points vary, as a share of what independent points do, if it is surely less.
/// Things that take up room, as cells do, are more evenly spread, and chance leaves fewer gaps among them.
///
/// From one neighbour to the next, the logarithm of a ball's volume grows by an exponential variable of
/// mean `1 / k`. So the relative variance of its growth is known in any dimension.
fn dispersion(near: &Neighbours) -> f64 {
    const RANKS: std::ops::Range<usize> = 4..16;
    let growth = |point| (near.radius(point, RANKS.end) / near.radius(point, RANKS.start)).ln();
    let growths =
        Vec::from_iter((0..near.index.space.len()).map(growth).filter(|it| it.is_finite()));
    let count = growths.len() as f64;
    let [sum, squares] = [1, 2].map(|power| growths.iter().map(|it| it.powi(power)).sum::<f64>());
    let [mean, variance] = [1, 2].map(|power| RANKS.map(|k| (k as f64).powi(-power)).sum::<f64>());
    let share = (count * squares / (sum * sum) - 1.0) * mean * mean / variance;
    // That is about two standard errors more. Near a lattice, few neighbours say little of many.
    if share < 1.0 { (share * (1.0 + 4.0 / count.sqrt())).clamp(0.25, 1.0) } else { 1.0 }
}
