//! A minimum spanning forest that grows a point at a time, with a k-d tree to find its edges.
//!
//! A new point needs an edge only to a point that it is not connected to by the edge's height. Each
//! node knows a height at which all its points so far are connected. If the new point is connected
//! to one of them by then, and none is nearer than that, the node is passed over.

use super::merges::{Link, Merges};
use super::tree::{Node, Tree};

/// The points of a node so far.
#[derive(Clone, Copy)]
struct Group {
    /// One of them.
    point: u32,
    /// A height at which they are all connected. Heights only fall, so it holds until another comes.
    spread: f64,
    /// How often the node has been searched since `spread` was found.
    visits: u32,
}

/// The number of searches of a node after which it pays to look for a lower spread.
const PATIENCE: u32 = 4;

/// Points are places in the tree.
pub(super) struct Growth<'a> {
    tree: &'a Tree,
    limit: f64,
    merges: Merges,
    present: Vec<bool>,
    groups: Vec<Option<Group>>,
    /// The point that is being added, and each edge's other end and height.
    new: u32,
    edges: Vec<(u32, f64)>,
}

impl<'a> Growth<'a> {
    /// A forest with no points, whose edges will be no higher than the finite `limit`.
    pub fn new(tree: &'a Tree, limit: f64) -> Self {
        let (points, groups) = (tree.rows().len(), vec![None; tree.nodes()]);
        let (merges, present) = (Merges::new(points), vec![false; points]);
        Self { tree, limit, merges, present, groups, new: 0, edges: Vec::new() }
    }

    /// Adds a point, and appends the edges that it needs.
    pub fn add(&mut self, new: u32, links: &mut Vec<Link>) {
        self.new = new;
        self.search(&self.tree.root(), 0.0);
        for (other, height) in self.edges.drain(..) {
            // An edge that was found later may have taken its place.
            if self.merges.height(new, other) == height {
                links.push(Link {
                    height,
                    ends: [other, new].map(|end| self.tree.rows()[end as usize]),
                });
            }
        }
        self.present[new as usize] = true;
        self.settle(&self.tree.root());
    }

    /// Joins the new point to a node, which is at least `gap` from it, wherever that connects anything.
    fn search(&mut self, node: &Node, gap: f64) {
        let Some(group) = self.groups[node.0].filter(|_| gap <= self.limit) else { return };
        let (tree, new) = (self.tree, self.new);
        if group.spread <= gap
            && self.merges.leader(new, gap) == self.merges.leader(group.point, gap)
        {
            return;
        }
        let position = tree.position(new as usize);
        if let Some([low, high]) = node.children() {
            let (first, second) = (tree.gap(&low, position), tree.gap(&high, position));
            let both = if first <= second {
                [(low, first), (high, second)]
            } else {
                [(high, second), (low, first)]
            };
            both.iter().for_each(|(child, gap)| self.search(child, *gap));
        } else {
            let mut connected = group.spread.max(self.merges.height(new, group.point));
            for place in node.1.clone().filter(|&place| self.present[place]) {
                let height = tree.ruler.between(position, tree.position(place));
                if height < connected
                    && height <= self.limit
                    && self.merges.join(new, place as u32, height)
                {
                    self.edges.push((place as u32, height));
                    connected = group.spread.max(height);
                }
            }
        }
        self.groups[node.0] = match group.visits + 1 {
            PATIENCE => self.group(node),
            visits => Some(Group { visits, ..group }),
        };
    }

    /// Counts the new point among those of the nodes that hold it.
    fn settle(&mut self, node: &Node) {
        let is_home = |child: &Node| child.1.contains(&(self.new as usize));
        if let Some(home) = node.children().into_iter().flatten().find(is_home) {
            self.settle(&home);
        }
        let (point, spread) =
            self.groups[node.0].map_or((self.new, 0.0), |it| (it.point, it.spread));
        self.groups[node.0] = match node.children() {
            Some(_) => self.group(node),
            None => {
                let visits = self.groups[node.0].map_or(0, |it| it.visits);
                Some(Group {
                    point,
                    spread: spread.max(self.merges.height(self.new, point)),
                    visits,
                })
            }
        };
    }

    fn group(&mut self, node: &Node) -> Option<Group> {
        let Self { merges, groups, present, .. } = self;
        let unite = |a: Group, b: Group| {
            let spread = a.spread.max(b.spread).max(merges.height(a.point, b.point));
            Group { point: a.point, spread, visits: 0 }
        };
        let alone = |place: usize| Group { point: place as u32, spread: 0.0, visits: 0 };
        let group = match node.children() {
            Some(children) => children.iter().filter_map(|child| groups[child.0]).reduce(unite),
            None => node.1.clone().filter(|&place| present[place]).map(alone).reduce(unite),
        };
        group.map(|group| Group { visits: 0, ..group })
    }
}
