//! A minimum spanning forest by Borůvka's rounds, with a k-d tree to find its edges.
//!
//! In a round each component takes its lowest edge. A few near neighbours of each point, which are
//! found once for all lists of floors, offer most of those. A point searches the tree only if some
//! other edge of it could be lower than the best that its component has been offered.

use smallvec::SmallVec;

use super::index::{Index, Reach};
use super::labels::Labels;
use super::merges::Link;
use super::tree::{LEAF, NOTHING, Node, SLACK, Tree, widen};
use crate::data::ruler::greater;
use crate::{Context, Result};

/// The neighbours that are listed, the point itself among them.
const NEAR: usize = 10;

/// Points are places in the tree.
pub(super) struct Rounds<'a> {
    tree: &'a Tree,
    /// Each point's neighbours and their distances, the farthest last.
    near: Vec<([u32; NEAR], [f64; NEAR])>,
}

impl<'a> Rounds<'a> {
    pub fn new(index: &Index, tree: &'a Tree, context: &Context) -> Result<Self> {
        let mut places = vec![0; tree.rows().len()];
        (0..).zip(tree.rows()).for_each(|(place, &row)| places[row as usize] = place);
        let by_row = index.each(Reach::Nearest(NEAR), context, |_, near| {
            let at = |rank: usize| near[rank.min(near.len() - 1)];
            let place = |rank| places[at(rank).row as usize];
            (std::array::from_fn(place), std::array::from_fn(|rank| at(rank).distance))
        })?;
        Ok(Self { tree, near: tree.rows().iter().map(|&row| by_row[row as usize]).collect() })
    }

    /// One of the [`forests`](Index::forests), for a finite `limit`.
    pub fn forest(&self, floors: &[f64], limit: f64, context: &Context) -> Result<Vec<Link>> {
        let (tree, count) = (self.tree, self.near.len());
        let floors = Vec::from_iter(tree.rows().iter().map(|&row| floors[row as usize]));
        let unlisted = |(near, &floor): (&(_, [f64; NEAR]), &f64)| greater(near.1[NEAR - 1], floor);
        let none = Link { height: limit.next_up(), ends: [0; 2] };
        let mut round = Round {
            tree,
            labels: Labels::new(count),
            lowest: self.near.iter().zip(&floors).map(unlisted).collect(),
            floors,
            offers: vec![none; count],
            groups: vec![Group { floor: f64::INFINITY, label: None }; tree.nodes()],
            idle: u32::MAX,
        };
        let mut open = Vec::from_iter((0..count as u32).filter(|&at| round.floor(at) <= limit));
        let (mut components, mut links) = (open.clone(), Vec::with_capacity(count));
        while components.len() > 1 {
            context.poll()?;
            // The others are enough to halve the count, and the largest would cost the most.
            round.idle =
                components.iter().copied().max_by_key(|&it| round.labels.size(it)).unwrap_or(0);
            open.retain(|&point| round.offer_listed(point, &self.near[point as usize]));
            round.gather(&tree.root());
            round.search_from(&tree.root(), context)?;
            // A component with no edge is whole.
            components.retain(|&it| it == round.idle || round.offers[it as usize].height <= limit);
            for &label in &components {
                let link = std::mem::replace(&mut round.offers[label as usize], none);
                if label != round.idle && round.labels.join(link.ends) {
                    links.push(Link {
                        ends: link.ends.map(|end| tree.rows()[end as usize]),
                        ..link
                    });
                }
            }
            components.retain(|&it| round.labels.of(it) == it);
        }
        links.sort_unstable_by_key(|link| (link.height.to_bits(), link.ends));
        Ok(links)
    }
}

/// The points of a node.
#[derive(Clone, Copy)]
struct Group {
    /// The least of their floors.
    floor: f64,
    /// Their component, if they are all in one.
    label: Option<u32>,
}

struct Round<'a> {
    tree: &'a Tree,
    floors: Vec<f64>,
    labels: Labels,
    /// For each point, a height that no edge out of its component is below, but for listed ones.
    lowest: Vec<f64>,
    /// By label, the lowest edge out of a component so far.
    offers: Vec<Link>,
    groups: Vec<Group>,
    /// The component that sits this round out.
    idle: u32,
}

/// The points of one leaf and one component that search together.
struct Party {
    label: u32,
    points: SmallVec<[u32; LEAF]>,
    sides: SmallVec<[[f64; 2]; 4]>,
    /// The least of their [`lowest`](Round::lowest).
    lowest: f64,
}

impl Round<'_> {
    #[inline]
    fn floor(&self, point: u32) -> f64 {
        self.floors[point as usize]
    }

    #[inline]
    fn offer(&mut self, label: u32, ends: [u32; 2], length: f64) {
        let height = greater(length, greater(self.floor(ends[0]), self.floor(ends[1])));
        if height < self.offers[label as usize].height {
            self.offers[label as usize] = Link { height, ends };
        }
    }

    /// Offers a point's listed edges. False if none of them leaves its component, nor ever will.
    #[inline]
    fn offer_listed(&mut self, point: u32, (others, lengths): &([u32; NEAR], [f64; NEAR])) -> bool {
        let (label, mut leaves) = (self.labels.of(point), false);
        if label == self.idle || self.floor(point) >= self.offers[label as usize].height {
            return true;
        }
        for (&other, &length) in others.iter().zip(lengths) {
            if self.labels.of(other) != label {
                self.offer(label, [point, other], length);
                leaves = true;
            }
        }
        leaves
    }

    fn gather(&mut self, node: &Node) -> Group {
        let unite = |a: Group, b: Group| Group {
            floor: a.floor.min(b.floor),
            label: a.label.filter(|_| a.label == b.label),
        };
        let alone =
            |at: usize| Group { floor: self.floors[at], label: Some(self.labels.of(at as u32)) };
        self.groups[node.0] = match node.children() {
            Some([low, high]) => unite(self.gather(&low), self.gather(&high)),
            None => node.1.clone().map(alone).fold(alone(node.1.start), unite),
        };
        self.groups[node.0]
    }

    /// Lets the points of a node search, if they need to.
    fn search_from(&mut self, node: &Node, context: &Context) -> Result<()> {
        if self.groups[node.0].label == Some(self.idle) {
            return Ok(());
        }
        if let Some(children) = node.children() {
            if node.1.len() > 1 << 10 {
                context.poll()?;
            }
            return children.iter().try_for_each(|child| self.search_from(child, context));
        }
        let mut waiting = SmallVec::<[u32; LEAF]>::new();
        waiting.extend((node.1.start as u32..node.1.end as u32).filter(|&point| {
            let label = self.labels.of(point);
            label != self.idle && self.lowest[point as usize] < self.offers[label as usize].height
        }));
        while let Some(&first) = waiting.first() {
            let (label, width) = (self.labels.of(first), self.tree.sides(node).len());
            let sides = SmallVec::from_elem(NOTHING, width);
            let mut party = Party { label, points: SmallVec::new(), sides, lowest: f64::INFINITY };
            waiting.retain(|&mut point| {
                let joins = self.labels.of(point) == label;
                if joins {
                    party.points.push(point);
                    party.lowest = party.lowest.min(self.lowest[point as usize]);
                    widen(
                        &mut party.sides,
                        self.tree.position(point as usize).iter().map(|&at| [at; 2]),
                    );
                }
                !joins
            });
            self.search(&self.tree.root(), 0.0, &party);
            for point in party.points {
                let lowest = &mut self.lowest[point as usize];
                *lowest = lowest.max(self.offers[label as usize].height);
            }
        }
        Ok(())
    }

    /// Offers the edges from a party to a node, none of which is lower than `bound`.
    fn search(&mut self, node: &Node, bound: f64, party: &Party) {
        let (tree, label) = (self.tree, party.label);
        if greater(bound, party.lowest) >= self.offers[label as usize].height {
            return;
        }
        if let Some(children) = node.children() {
            let bounds = children.each_ref().map(|child| match self.groups[child.0] {
                group if group.label == Some(label) => f64::INFINITY,
                Group { floor, .. } => {
                    let gap = tree.ruler.gap_between(tree.sides(child), &party.sides);
                    greater(gap * (1.0 - SLACK), floor)
                }
            });
            let nearer = usize::from(bounds[1] < bounds[0]);
            for side in [nearer, 1 - nearer] {
                self.search(&children[side], bounds[side], party);
            }
            return;
        }
        let mut others = SmallVec::<[u32; LEAF]>::new();
        others.extend((node.1.start as u32..node.1.end as u32).filter(|&other| {
            self.labels.of(other) != label && self.floor(other) < self.offers[label as usize].height
        }));
        for &point in party.points.iter().filter(|_| !others.is_empty()) {
            let (position, best) =
                (tree.position(point as usize), self.offers[label as usize].height);
            if self.lowest[point as usize] < best && tree.gap(node, position) < best {
                for &other in &others {
                    let length = tree.ruler.between(position, tree.position(other as usize));
                    self.offer(label, [point, other], length);
                }
            }
        }
    }
}
