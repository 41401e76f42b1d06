//! The distance to a far neighbour, without a list of the nearer ones, in up to three dimensions.
//!
//! If the `k`-th neighbour of the centre of a box of radius `s` is at `r`, then that of any point in
//! the box is within `s` of `r`. So the points nearer to the centre than `r - 2s` need only be counted,
//! and those past `r + 2s` not even that. The *shell* between them thins as the box is halved.

use std::array::from_fn;

use super::index::by_row;
use super::tree::{Node, SLACK, Tree};
use crate::data::metric::PointMetric;
use crate::data::points::Points;
use crate::data::ruler::{Ruler, SQUARES, arc};
use crate::{Context, Result};

type Position = [f64; 3];

/// Whether the shells of these points get thin.
pub(super) fn suit(points: &Points) -> bool {
    points.width() <= 3 && (points.metric().is_norm() || points.metric() == PointMetric::Haversine)
}

/// For each point, the distance to the point that has `rank` before it. `tree` holds them all.
pub(super) fn radii(
    (points, tree): &(&Points, Tree),
    rank: usize,
    context: &Context,
) -> Result<Vec<f64>> {
    let shell: Vec<Position> =
        tree.rows().iter().map(|&row| padded(points.position(row as usize))).collect();
    let mut radii = vec![f64::INFINITY; points.len()];
    if rank < shell.len() {
        // The centre of a box is off the sphere, so the search there is by chords.
        let is_sphere = points.metric() == PointMetric::Haversine;
        let ruler = if is_sphere { &Ruler::default() } else { &tree.ruler };
        Search { tree, ruler, context }.descend(
            &tree.root(),
            &shell,
            rank,
            &mut radii,
            &mut Vec::new(),
        )?;
        if is_sphere {
            radii.iter_mut().for_each(|radius| *radius = arc(*radius));
        }
    }
    Ok(by_row(tree.rows(), radii))
}

fn padded(position: &[f64]) -> Position {
    from_fn(|axis| position.get(axis).copied().unwrap_or(0.0))
}

struct Search<'a> {
    tree: &'a Tree,
    ruler: &'a Ruler,
    context: &'a Context,
}

impl Search<'_> {
    fn descend(
        &self,
        node: &Node,
        outer: &[Position],
        rank: usize,
        radii: &mut [f64],
        room: &mut Vec<u64>,
    ) -> Result<()> {
        let sides = self.tree.sides(node);
        let centre = from_fn(|axis| sides.get(axis).map_or(0.0, |&[low, high]| low.midpoint(high)));
        let radius = self.radius(centre, outer, rank, room);
        let size = self.ruler.span(sides, &centre);
        if size == 0.0 {
            radii.fill(radius);
            return Ok(());
        }
        // A way round the back is rounded as its period is.
        let period: f64 = self.ruler.periods.iter().filter(|it| it.is_finite()).sum();
        let margin = 2.0 * size + SLACK * (size + radius + period) + f64::MIN_POSITIVE;
        // Past the range of a float the margin is infinite, and all points stay.
        let (inner, last) = (radius.min(f64::MAX) - margin, radius + margin);
        let (mut shell, mut kept, mut inside) = (vec![[0.0; 3]; outer.len()], 0, 0);
        for (&position, distance) in outer.iter().zip(self.distances(centre, outer)) {
            shell[kept] = position;
            kept += usize::from((inner <= distance) & (distance <= last));
            inside += usize::from(distance < inner);
        }
        let (shell, rank) = (&shell[..kept], rank - inside);
        let Some([low, high]) = node.children() else {
            for (place, radius) in node.1.clone().zip(radii) {
                *radius = self.radius(padded(self.tree.position(place)), shell, rank, room);
            }
            return Ok(());
        };
        let (left, right) = radii.split_at_mut(low.1.len());
        if node.1.len() < 1 << 10 {
            self.descend(&low, shell, rank, left, room)?;
            return self.descend(&high, shell, rank, right, room);
        }
        self.context.poll()?;
        let (left, right) = rayon::join(
            || self.descend(&low, shell, rank, left, room),
            || self.descend(&high, shell, rank, right, &mut Vec::new()),
        );
        left.and(right)
    }

    /// The distance from `at` that has `rank` before it.
    fn radius(&self, at: Position, shell: &[Position], rank: usize, room: &mut Vec<u64>) -> f64 {
        if self.ruler.metric == PointMetric::Euclidean && self.ruler.periods.is_empty() {
            let [x, y, z] = at;
            let square = |it: &Position| {
                let (x, y, z) = (x - it[0], y - it[1], z - it[2]);
                x * x + y * y + z * z
            };
            let square = select(shell.iter().map(square), rank, room);
            if SQUARES.contains(&square) {
                return square.sqrt();
            }
        }
        select(self.distances(at, shell), rank, room)
    }

    #[inline]
    fn distances(&self, at: Position, shell: &[Position]) -> impl Iterator<Item = f64> {
        shell.iter().map(move |other| self.ruler.between(&at, other))
    }
}

/// The distance that has `rank` before it.
#[inline]
fn select(distances: impl Iterator<Item = f64>, rank: usize, room: &mut Vec<u64>) -> f64 {
    room.clear();
    room.extend(distances.map(f64::to_bits));
    f64::from_bits(*room.select_nth_unstable(rank).1)
}
