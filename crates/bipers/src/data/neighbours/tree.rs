//! A k-d tree, in any dimension.

use std::ops::Range;

use smallvec::SmallVec;

use crate::data::points::Points;
use crate::data::ruler::{Ruler, greater, lesser};

/// The most points in a leaf.
pub(super) const LEAF: usize = 16;

/// Covers the rounding in a distance to a box, so that no point is passed over wrongly.
pub(super) const SLACK: f64 = 1e-12;

/// Reorders `rows` so that each half, quarter and so on, down to a leaf, fills a box.
fn arrange(points: &Points, rows: &mut [u32]) {
    if rows.len() <= LEAF {
        return;
    }
    let coordinate = |row: u32, axis| points.position(row as usize)[axis];
    let mut sides = SmallVec::<[_; 4]>::from_elem(NOTHING, points.width());
    for &row in rows.iter().step_by(rows.len().div_ceil(64)) {
        widen(&mut sides, points.position(row as usize).iter().map(|&at| [at; 2]));
    }
    let widths = sides.iter().map(|[low, high]| high - low).zip(0..);
    let widest = widths.max_by(|a, b| a.0.total_cmp(&b.0));
    let (axis, middle) = (widest.map_or(0, |widest| widest.1), rows.len() / 2);
    rows.select_nth_unstable_by(middle, |&a, &b| {
        coordinate(a, axis).total_cmp(&coordinate(b, axis))
    });
    let (low, high) = rows.split_at_mut(middle);
    if middle > 1 << 10 {
        rayon::join(|| arrange(points, low), || arrange(points, high));
    } else {
        arrange(points, low);
        arrange(points, high);
    }
}

/// The side of an empty box.
pub(super) const NOTHING: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// Makes a box hold another.
#[inline]
pub(super) fn widen(sides: &mut [[f64; 2]], others: impl Iterator<Item = [f64; 2]>) {
    for (side, [low, high]) in sides.iter_mut().zip(others) {
        *side = [lesser(side[0], low), greater(side[1], high)];
    }
}

/// A point, and how far it is from another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    pub distance: f64,
    pub row: u32,
}

/// Finds the points near a point. Its distances are those of the metric, bit for bit.
pub(super) struct Tree {
    pub ruler: Ruler,
    dimension: usize,
    /// The points, leaf after leaf, and their positions.
    rows: Vec<u32>,
    coordinates: Vec<f64>,
    /// For each node, the least and the greatest coordinate on each axis.
    boxes: Vec<[f64; 2]>,
}

/// A node, numbered as in a binary heap, and the places of its points.
pub(super) struct Node(pub usize, pub Range<usize>);

impl Node {
    #[inline]
    pub fn children(&self) -> Option<[Self; 2]> {
        let Self(index, Range { start, end }) = *self;
        let middle = start + (end - start) / 2;
        (end - start > LEAF)
            .then_some([Self(2 * index + 1, start..middle), Self(2 * index + 2, middle..end)])
    }
}

impl Tree {
    pub fn new(points: &Points, mut rows: Vec<u32>) -> Self {
        let dimension = points.width();
        arrange(points, &mut rows);
        let mut coordinates = Vec::with_capacity(rows.len() * dimension);
        rows.iter().for_each(|&row| coordinates.extend_from_slice(points.position(row as usize)));
        let nodes = 2 * rows.len().div_ceil(LEAF).next_power_of_two();
        let boxes = vec![NOTHING; nodes * dimension];
        let mut tree = Self { ruler: points.ruler.clone(), dimension, rows, coordinates, boxes };
        tree.enclose(&tree.root());
        tree
    }

    /// The points, in an order in which near ones tend to be together.
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// Leaves in `found` the `k` nearest points, with the farthest last.
    ///
    /// Like the other searches, it returns the number of points that it looked at.
    pub fn nearest(&self, point: &[f64], k: usize, found: &mut Vec<Neighbour>) -> usize {
        found.clear();
        let work = self.descend(&self.root(), point, k, &mut None, found);
        keep_least(found, k);
        work
    }

    /// Leaves in `found` every point within `radius`.
    pub fn within(&self, point: &[f64], radius: f64, found: &mut Vec<Neighbour>) -> usize {
        found.clear();
        self.search(&self.root(), point, radius, &mut |node| {
            if node.children().is_none() {
                found.extend(self.members(node, point).filter(|it| it.distance <= radius));
            }
            true
        })
    }

    /// Adds to `count` the number of points within `radius`.
    pub fn count(&self, point: &[f64], radius: f64, count: &mut usize) -> usize {
        self.search(&self.root(), point, radius, &mut |node| {
            let whole = self.span(node, point) * (1.0 + SLACK) < radius;
            if whole {
                *count += node.1.len();
            } else if node.children().is_none() {
                *count += self.members(node, point).filter(|it| it.distance <= radius).count();
            }
            !whole
        })
    }

    /// A bound on the numbers of the nodes.
    pub fn nodes(&self) -> usize {
        self.boxes.len() / self.dimension
    }

    pub fn root(&self) -> Node {
        Node(0, 0..self.rows.len())
    }

    /// The leaf that holds a place.
    pub fn leaf(&self, place: usize) -> Node {
        let mut node = self.root();
        while let Some([low, high]) = node.children() {
            node = if place < low.1.end { low } else { high };
        }
        node
    }

    /// The position of the point at a place.
    #[inline]
    pub fn position(&self, place: usize) -> &[f64] {
        &self.coordinates[place * self.dimension..][..self.dimension]
    }

    /// The least and the greatest coordinate of a node on each axis.
    #[inline]
    pub fn sides(&self, node: &Node) -> &[[f64; 2]] {
        &self.boxes[node.0 * self.dimension..][..self.dimension]
    }

    fn enclose(&mut self, node: &Node) {
        let (children, dimension) = (node.children(), self.dimension);
        children.iter().flatten().for_each(|child| self.enclose(child));
        let (boxes, later) = self.boxes.split_at_mut((node.0 + 1) * dimension);
        let sides = &mut boxes[node.0 * dimension..];
        match children {
            Some(both) => both.iter().for_each(|child| {
                widen(sides, later[(child.0 - node.0 - 1) * dimension..].iter().copied())
            }),
            None => node.1.clone().for_each(|place| {
                widen(sides, self.coordinates[place * dimension..].iter().map(|&at| [at; 2]))
            }),
        }
    }

    #[inline]
    pub fn members(&self, node: &Node, point: &[f64]) -> impl Iterator<Item = Neighbour> {
        let others = &self.coordinates[node.1.start * self.dimension..node.1.end * self.dimension];
        let others = others.chunks_exact(self.dimension).zip(&self.rows[node.1.clone()]);
        others.map(|(other, &row)| Neighbour { distance: self.ruler.between(point, other), row })
    }

    /// But for rounding, at least the distance to any point of a node.
    #[inline]
    pub fn span(&self, node: &Node, point: &[f64]) -> f64 {
        self.ruler.span(self.sides(node), point)
    }

    /// At most the distance to any point of a node.
    #[inline]
    pub fn gap(&self, node: &Node, point: &[f64]) -> f64 {
        self.ruler.gap(self.sides(node), point) * (1.0 - SLACK)
    }

    /// Offers the nodes within `radius` to `enter`, which says whether to go on to their children.
    pub fn search(
        &self,
        node: &Node,
        point: &[f64],
        radius: f64,
        enter: &mut impl FnMut(&Node) -> bool,
    ) -> usize {
        if self.gap(node, point) > radius || !enter(node) {
            return 0;
        }
        let Some([low, high]) = node.children() else { return node.1.len() };
        self.search(&low, point, radius, enter) + self.search(&high, point, radius, enter)
    }

    /// Adds the points nearer than `reach`, which once set is that of the `k`-th nearest seen.
    fn descend(
        &self,
        node: &Node,
        point: &[f64],
        k: usize,
        reach: &mut Option<f64>,
        found: &mut Vec<Neighbour>,
    ) -> usize {
        let Some(children) = node.children() else {
            let near = |it: &Neighbour| reach.is_none_or(|reach| it.distance < reach);
            found.extend(self.members(node, point).filter(near));
            if found.len() >= k + reach.map_or(0, |_| k / 2) {
                *reach = Some(keep_least(found, k));
            }
            return node.1.len();
        };
        let gaps = children.each_ref().map(|child| self.gap(child, point));
        let (nearer, mut work) = (usize::from(gaps[1] < gaps[0]), 0);
        for side in [nearer, 1 - nearer] {
            if reach.is_none_or(|reach| gaps[side] < reach) {
                work += self.descend(&children[side], point, k, reach, found);
            }
        }
        work
    }
}

/// Keeps the `k` nearest, and returns the distance of the farthest of them, which it puts last.
pub(super) fn keep_least(found: &mut Vec<Neighbour>, k: usize) -> f64 {
    let k = k.min(found.len());
    found.select_nth_unstable_by_key(k - 1, |it| it.distance.to_bits());
    found.truncate(k);
    found[k - 1].distance
}
