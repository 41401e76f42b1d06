//! A k-d tree, in any dimension.

use std::ops::Range;

use crate::data::points::Points;
use crate::data::space::{euclidean, norm};

/// The most points in a leaf.
const LEAF: usize = 16;

/// Covers the rounding in a distance to a box, so that no point is passed over wrongly.
const SLACK: f64 = 1e-12;

/// Reorders `rows` so that each half, quarter and so on, down to `leaf` points, fills a box.
pub(crate) fn arrange(points: &Points, rows: &mut [u32], leaf: usize) {
    if rows.len() <= leaf {
        return;
    }
    let coordinate =
        |row: u32, axis| points.coordinates()[row as usize * points.dimension() + axis];
    let width = |axis| {
        let sample = rows.iter().step_by(rows.len().div_ceil(64));
        let [low, high] = bounds(sample.map(|&row| coordinate(row, axis)));
        (high - low, axis)
    };
    let widest = (0..points.dimension()).map(width).max_by(|a, b| a.0.total_cmp(&b.0));
    let (axis, middle) = (widest.map_or(0, |widest| widest.1), rows.len() / 2);
    rows.select_nth_unstable_by(middle, |&a, &b| {
        coordinate(a, axis).total_cmp(&coordinate(b, axis))
    });
    let (low, high) = rows.split_at_mut(middle);
    if middle > 1 << 10 {
        rayon::join(|| arrange(points, low, leaf), || arrange(points, high, leaf));
    } else {
        arrange(points, low, leaf);
        arrange(points, high, leaf);
    }
}

fn bounds(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let none = [f64::INFINITY, f64::NEG_INFINITY];
    values.fold(none, |[low, high], value| [low.min(value), high.max(value)])
}

/// A point, and how far it is from another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    pub distance: f64,
    pub row: u32,
}

/// Finds the points near a point. Its distances are those of [`euclidean`], bit for bit.
pub(super) struct Tree {
    dimension: usize,
    /// The points, leaf after leaf, and their coordinates.
    rows: Vec<u32>,
    coordinates: Vec<f64>,
    /// For each node, the least and the greatest coordinate on each axis.
    boxes: Vec<[f64; 2]>,
}

/// A node, numbered as in a binary heap, and the places of its points.
struct Node(usize, Range<usize>);

impl Node {
    fn children(&self) -> Option<[Self; 2]> {
        let Self(index, Range { start, end }) = *self;
        let middle = start + (end - start) / 2;
        (end - start > LEAF)
            .then_some([Self(2 * index + 1, start..middle), Self(2 * index + 2, middle..end)])
    }
}

impl Tree {
    pub fn new(points: &Points) -> Self {
        let dimension = points.dimension();
        let mut rows: Vec<u32> = (0..points.len() as u32).collect();
        arrange(points, &mut rows, LEAF);
        let coordinates = rows.iter().flat_map(|&row| points.point(row as usize));
        let coordinates = coordinates.copied().collect();
        let nodes = 2 * rows.len().div_ceil(LEAF).next_power_of_two();
        let boxes = vec![[0.0; 2]; nodes * dimension];
        let mut tree = Self { dimension, rows, coordinates, boxes };
        tree.enclose(&tree.root());
        tree
    }

    /// The points, in an order in which near ones tend to be together.
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    /// Leaves in `found` the `k` nearest points, with the farthest last.
    pub fn nearest(&self, point: &[f64], k: usize, found: &mut Vec<Neighbour>) {
        found.clear();
        let mut reach = None;
        self.descend(&self.root(), point, k, &mut reach, found);
        keep_least(found, k);
    }

    /// Visits the row of every point within `radius`, with its distance.
    pub fn within(&self, point: &[f64], radius: f64, mut visit: impl FnMut(u32, f64)) {
        self.search(&self.root(), point, radius, &mut |node| {
            if node.children().is_none() {
                let near = self.members(node, point).filter(|it| it.distance <= radius);
                near.for_each(|it| visit(it.row, it.distance));
            }
            true
        });
    }

    /// The number of points within `radius`.
    pub fn count(&self, point: &[f64], radius: f64) -> usize {
        let mut count = 0;
        self.search(&self.root(), point, radius, &mut |node| {
            let farthest = self.to_box(node, point, |[low, high], at| (at - low).max(high - at));
            let whole = farthest * (1.0 + SLACK) < radius;
            if whole {
                count += node.1.len();
            } else if node.children().is_none() {
                count += self.members(node, point).filter(|it| it.distance <= radius).count();
            }
            !whole
        });
        count
    }

    fn root(&self) -> Node {
        Node(0, 0..self.rows.len())
    }

    fn enclose(&mut self, node: &Node) {
        let (children, dimension) = (node.children(), self.dimension);
        children.iter().flatten().for_each(|child| self.enclose(child));
        for axis in 0..dimension {
            self.boxes[node.0 * dimension + axis] = match &children {
                Some(both) => {
                    bounds(both.iter().flat_map(|it| self.boxes[it.0 * dimension + axis]))
                }
                None => bounds(node.1.clone().map(|at| self.coordinates[at * dimension + axis])),
            };
        }
    }

    #[inline]
    fn members(&self, node: &Node, point: &[f64]) -> impl Iterator<Item = Neighbour> {
        let others = &self.coordinates[node.1.start * self.dimension..node.1.end * self.dimension];
        let others = others.chunks_exact(self.dimension).zip(&self.rows[node.1.clone()]);
        others.map(|(other, &row)| Neighbour { distance: euclidean(point, other), row })
    }

    #[inline]
    fn to_box(&self, node: &Node, point: &[f64], side: impl Fn([f64; 2], f64) -> f64) -> f64 {
        let sides = &self.boxes[node.0 * self.dimension..][..self.dimension];
        norm(sides.iter().zip(point).map(|(&ends, &at)| side(ends, at)))
    }

    /// At most the distance to any point of a node.
    #[inline]
    fn gap(&self, node: &Node, point: &[f64]) -> f64 {
        self.to_box(node, point, |[low, high], at| (low - at).max(at - high).max(0.0))
            * (1.0 - SLACK)
    }

    /// Offers the nodes within `radius` to `enter`, which says whether to go on to their children.
    fn search(
        &self,
        node: &Node,
        point: &[f64],
        radius: f64,
        enter: &mut impl FnMut(&Node) -> bool,
    ) {
        if self.gap(node, point) <= radius && enter(node) {
            for child in node.children().iter().flatten() {
                self.search(child, point, radius, enter);
            }
        }
    }

    /// Adds the points nearer than `reach`, which once set is that of the `k`-th nearest seen.
    fn descend(
        &self,
        node: &Node,
        point: &[f64],
        k: usize,
        reach: &mut Option<f64>,
        found: &mut Vec<Neighbour>,
    ) {
        let Some(children) = node.children() else {
            let near = |it: &Neighbour| reach.is_none_or(|reach| it.distance < reach);
            found.extend(self.members(node, point).filter(near));
            if found.len() >= k + reach.map_or(0, |_| k / 2) {
                *reach = Some(keep_least(found, k));
            }
            return;
        };
        let gaps = children.each_ref().map(|child| self.gap(child, point));
        let nearer = usize::from(gaps[1] < gaps[0]);
        for side in [nearer, 1 - nearer] {
            if reach.is_none_or(|reach| gaps[side] < reach) {
                self.descend(&children[side], point, k, reach, found);
            }
        }
    }
}

/// Keeps the `k` nearest, and returns the distance of the farthest of them, which it puts last.
pub(super) fn keep_least(found: &mut Vec<Neighbour>, k: usize) -> f64 {
    found.select_nth_unstable_by_key(k - 1, |it| it.distance.to_bits());
    found.truncate(k);
    found[k - 1].distance
}
