//! Clusters that touch, or that a thin gap parts.
//!
//! A ball does not fit into a thin gap, so the counts of neighbours hardly show one. A slab does. So the
//! points are [joined](joining) everywhere but at necks, where the [`flux`] through a slab dips.

mod flux;
mod groups;
mod joining;

use self::joining::Joining;
use super::neighbours::Neighbours;
use super::null;
use crate::build::Points;
use crate::data::Space;
use crate::data::neighbours::Order;
use crate::{Context, Result};

/// Necks are sought in a sample of so many points. Among more, a ball fits into all but the thinnest gaps.
const SAMPLE: usize = 10_000;

/// Points that no neck parts.
pub(super) struct Piece {
    /// Those of the sample.
    pub points: Vec<u32>,
    pub seed: Option<u32>,
    /// Its weakest, if it has any.
    pub neck: Option<Neck>,
}

#[derive(Clone, Copy)]
pub(super) struct Neck {
    pub evidence: f64,
    /// How many as strong one lump has on average.
    pub expected: f64,
}

/// The pieces of some points, the largest first. Those with different `seed`s are kept apart. A neck has
/// so many times less flux as the `contrast`, and chance may be `expected` to make so many.
pub(super) fn pieces(
    points: &Points,
    seed: impl Fn(u32) -> Option<u32>,
    contrast: f64,
    expected: f64,
    context: &Context,
) -> Result<Vec<Piece>> {
    // The sample has an order of its own, so that ties do not fall by the rows.
    let rows = Order::new(Space::Points(points), context)?.sample(SAMPLE);
    let (points, count) = (points.select(&rows), rows.len());
    let near = Neighbours::new(Space::Points(&points), 0, Vec::new(), context)?;
    let links = near.index.forests(&[vec![0.0; count]], f64::INFINITY, context)?.remove(0);
    let (_phase, dispersion) = (context.phase("necks"), dispersion(&near));
    let mut joining =
        Joining::new(&points, &near, &links, rows.iter().map(|&it| seed(it)).collect());
    let needed = dispersion * (null::necks(0.0, count) / expected).ln();
    // Between the rows of a lattice there are empty slabs, as wide as its points are apart. In many dimensions
    // scattered points are farther apart than any gap is wide.
    let may_be_lattice = points.dimension() <= 3 || dispersion < 0.5;
    let spacings =
        Vec::from_iter((0..count).map(|it| if may_be_lattice { near.radius(it, 2) } else { 0.0 }));
    joining.join(needed, &flux::Demands { contrast, spacings }, context)?;
    let mut pieces = joining.pieces(dispersion);
    pieces.iter_mut().flat_map(|it| &mut it.points).for_each(|it| *it = rows[*it as usize]);
    pieces.sort_by_key(|it| std::cmp::Reverse(it.points.len()));
    Ok(pieces)
}

/// How much the counts of points vary, as a share of what independent points do, if it is surely less.
/// Things that take up room, as cells do, are more evenly spread, and chance leaves fewer gaps among them.
///
/// From one neighbour to the next, the logarithm of a ball's volume grows by an exponential variable of
/// mean `1 / k`. So the relative variance of its growth is known in any dimension.
fn dispersion(near: &Neighbours) -> f64 {
    const RANKS: std::ops::Range<usize> = 4..16;
    let growth = |point| (near.radius(point, RANKS.end) / near.radius(point, RANKS.start)).ln();
    let growths = Vec::from_iter((0..near.len()).map(growth).filter(|it| it.is_finite()));
    let count = growths.len() as f64;
    let [sum, squares] = [1, 2].map(|power| growths.iter().map(|it| it.powi(power)).sum::<f64>());
    let [mean, variance] = [1, 2].map(|power| RANKS.map(|k| (k as f64).powi(-power)).sum::<f64>());
    let share = (count * squares / (sum * sum) - 1.0) * mean * mean / variance;
    // That is about two standard errors more. Near a lattice, few neighbours say little of many.
    if share < 1.0 { (share * (1.0 + 4.0 / count.sqrt())).clamp(0.25, 1.0) } else { 1.0 }
}
