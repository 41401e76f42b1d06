//! The nearest neighbours of all the points of a leaf, from one search of the tree.
//!
//! Near points have their `k`-th neighbours at much the same distance. So one point's gives a guess
//! at a radius, and each is measured against all that lie within that of the leaf. A point that finds
//! too few there has a search of its own.

use std::array::from_fn;
use std::ops::Range;

use super::tree::{LEAF, Neighbour, Node, SLACK, Tree};
use crate::algebra::widened;
use crate::data::space::BLOCK;

/// Room to work in.
#[derive(Default)]
pub(super) struct Leaves {
    /// The points about a leaf, and their positions: block after block, and in each axis after axis.
    rows: Vec<u32>,
    blocks: Vec<[f64; BLOCK]>,
    distances: Vec<[f64; BLOCK]>,
    within: Vec<Neighbour>,
    found: Vec<Neighbour>,
    starts: Vec<u32>,
}

impl Leaves {
    /// Shows `visit` each of `places` with its `k` nearest, by rising distance.
    pub fn nearest(
        &mut self,
        tree: &Tree,
        mut places: Range<usize>,
        k: usize,
        mut visit: impl FnMut(usize, &mut [Neighbour]),
    ) {
        // The count in a ball varies by its square root, and the radius by less in more dimensions.
        let width = tree.position(places.start).len();
        let margin = 1.0 + (0.15 + 3.0 / (k as f64).sqrt()) / width as f64;
        while !places.is_empty() {
            let leaf = tree.leaf(places.start);
            let own = places.start..places.end.min(leaf.1.end);
            let (mut radius, mut last) = (f64::NEG_INFINITY, 0.0);
            for place in own.clone() {
                let position = tree.position(place);
                if !self.is_found(tree, position, k, (last * margin).min(radius))
                    && !self.is_found(tree, position, k, radius)
                {
                    tree.nearest(position, k, &mut self.found);
                    self.found.sort_unstable_by_key(|it| it.distance.to_bits());
                }
                last = self.found[self.found.len() - 1].distance;
                visit(place, &mut self.found);
                if place == own.start {
                    self.rows.clear();
                    let most = 8 * (k + LEAF) * width;
                    if self.gather(tree, &tree.root(), tree.sides(&leaf), last * margin, most) {
                        radius = last * margin;
                    }
                }
            }
            places.start = own.end;
        }
    }

    /// Adds the leaves under `node` that are within `radius` of `sides`. False if they have more than
    /// `most` points, as where the density jumps or points repeat.
    fn gather(
        &mut self,
        tree: &Tree,
        node: &Node,
        sides: &[[f64; 2]],
        radius: f64,
        most: usize,
    ) -> bool {
        if tree.ruler.gap_between(tree.sides(node), sides) * (1.0 - SLACK) > radius {
            return true;
        }
        if let Some(children) = node.children() {
            return children.iter().all(|child| self.gather(tree, child, sides, radius, most));
        }
        for place in node.1.clone() {
            let (start, lane) = (self.rows.len() / BLOCK * sides.len(), self.rows.len() % BLOCK);
            if lane == 0 {
                self.blocks.truncate(start);
                self.blocks.extend(tree.position(place).iter().map(|&at| from_fn(|_| at)));
            }
            let axes = self.blocks[start..].iter_mut().zip(tree.position(place));
            axes.for_each(|(axis, &at)| axis[lane] = at);
            self.rows.push(tree.rows()[place]);
        }
        self.rows.len() <= most
    }

    /// Finds the `k` nearest to `position`, if they are within `radius`.
    fn is_found(&mut self, tree: &Tree, position: &[f64], k: usize, radius: f64) -> bool {
        if !(0.0..f64::MAX).contains(&radius) {
            return false;
        }
        let Self { rows, blocks, distances, within, .. } = self;
        distances.resize(rows.len().div_ceil(BLOCK), [0.0; BLOCK]);
        widened(
            #[inline(always)]
            || {
                for (distances, axes) in distances.iter_mut().zip(blocks.chunks(position.len())) {
                    *distances = tree.ruler.abreast(axes, position);
                }
            },
        );
        let (nobody, mut count) = (Neighbour { distance: 0.0, row: 0 }, 0);
        within.resize(within.len().max(rows.len()), nobody);
        for (&row, &distance) in rows.iter().zip(distances.as_flattened()) {
            within[count] = Neighbour { distance, row };
            count += usize::from(distance <= radius);
        }
        if count < k {
            return false;
        }
        // Dealing them into shells of equal area leaves them all but sorted.
        let within = &self.within[..count];
        let (shells, scale) = (2 * count, radius.recip().min(f64::MAX));
        let shell =
            |it: &Neighbour| ((it.distance * scale).powi(2) * (shells - 1) as f64) as u32 as usize;
        self.starts.clear();
        self.starts.resize(shells + 2, 0);
        within.iter().for_each(|it| self.starts[shell(it) + 1] += 1);
        let (mut sum, mut fullest) = (0, 0);
        for start in &mut self.starts {
            (sum, fullest) = (sum + *start, fullest.max(*start));
            *start = sum;
        }
        self.found.resize(count, nobody);
        for it in within {
            let next = &mut self.starts[shell(it)];
            (self.found[*next as usize], *next) = (*it, *next + 1);
        }
        let found = &mut self.found[..];
        if fullest > 32 {
            found.sort_unstable_by_key(|it| it.distance.to_bits());
        }
        for next in 1..count.min(k + 32) {
            let (item, mut at) = (found[next], next);
            while at > 0 && found[at - 1].distance > item.distance {
                (found[at], at) = (found[at - 1], at - 1);
            }
            found[at] = item;
        }
        self.found.truncate(k);
        true
    }
}
