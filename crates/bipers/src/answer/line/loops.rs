//! A short loop for a bar of degree 1.
//!
//! The bar has a cocycle that is zero before its birth and holds until its death. A loop on which
//! that is not zero is born no sooner, and bounds nothing until then. The shortest such loops are
//! found as in de Pina's minimum cycle basis, which keeps them independent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cycles::{Class, Reduced};
use super::filtration::Turns;
use super::{Finder, Place, Sighting, Track};
use crate::Result;
use crate::algebra::{Arithmetic, Ragged, tabulate, tasks};

/// How many vertices the searches for one loop may reach in all, before its best so far is taken.
const EFFORT: usize = 200_000;

/// Vertices and edges, by their turns.
pub(super) struct Graph<'a, F> {
    field: F,
    finder: &'a Finder<'a>,
    vertices: &'a Turns,
    edges: &'a Turns,
    ends: Vec<[u32; 2]>,
    /// The edges at each vertex, rising.
    stars: Ragged<Ray>,
}

/// An edge, as it is seen from one end.
#[derive(Clone, Copy, Default)]
struct Ray {
    edge: u32,
    to: u32,
    /// Short costs add up exactly, so that ties fall alike in any unit.
    cost: f32,
}

/// A closed walk: each edge, after the vertex that it is left from.
type Walk = Vec<(u32, u32)>;

/// The cheapest known way from a root to a vertex.
#[derive(Clone, Copy)]
struct Way {
    cost: f64,
    /// The last edge.
    edge: Option<u32>,
    /// The sum of the cocycle along it.
    sum: u32,
    settled: bool,
}

const UNKNOWN: Way = Way { cost: f64::INFINITY, edge: None, sum: 0, settled: false };

impl<'a, F: Arithmetic> Graph<'a, F> {
    /// An edge costs the square of its scale, so that loops keep to where the points are dense.
    pub fn new(
        field: F,
        finder: &'a Finder<'a>,
        vertices: &'a Turns,
        edges: &'a Turns,
        ends: Vec<[u32; 2]>,
    ) -> Self {
        let length = |&cell: &u32| {
            finder.complex.blocks[1].grades[cell as usize]
                .last()
                .filter(|_| finder.has_scale)
                .map_or(1.0, |grade| grade.y)
        };
        let lengths = tabulate(edges.cells.len(), &|edge| length(&edges.cells[edge]));
        let unit = lengths.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let stars = Ragged::grouped(vertices.cells.len(), |visit| {
            for ((&[a, b], length), edge) in ends.iter().zip(&lengths).zip(0..) {
                let cost = (length / unit).powi(2) as f32;
                visit(a, Ray { edge, to: b, cost });
                visit(b, Ray { edge, to: a, cost });
            }
        });
        Self { field, finder, vertices, edges, ends, stars }
    }

    /// Finds a loop for each class, half way through its life.
    pub fn find(
        &self,
        mut classes: Vec<(usize, Class)>,
        boundaries: &Reduced<F>,
        cofaces: &Turns,
        track: &Track,
        places: &mut [Place],
    ) -> Result<()> {
        let field = self.field;
        classes.sort_by(|a, b| a.1.death.total_cmp(&b.1.death));
        // Loops seldom meet each other's cocycles, so all are first sought side by side.
        let alone = tasks(classes.len(), &|at| {
            let class @ &Class { birth, death, .. } = &classes[at].1;
            let time = track.halfway(&Sighting { track: 0, birth, death, merit: 0.0 });
            let cocycle = self.cocycle(class, boundaries, cofaces);
            let present = self.edges.times.partition_point(|&at| at <= time);
            self.shortest(&cocycle[..present]).map(|walk| (cocycle, present, Some(walk)))
        });
        let mut found: Vec<(Vec<u32>, Walk)> = Vec::new();
        for ((slot, _), alone) in classes.into_iter().zip(alone) {
            let (mut cocycle, mut present, mut own) = alone?;
            for (other, walk) in &found {
                let sum = self.sum(&cocycle, walk);
                if sum != 0 {
                    let factor = field.cancelling(sum, self.sum(other, walk));
                    for (value, &other) in cocycle.iter_mut().zip(other) {
                        *value = field.add(*value, field.multiply(factor, other));
                    }
                    (present, own) = (present.min(other.len()), None);
                }
            }
            cocycle.truncate(present);
            let Some(walk) = own.map_or_else(|| self.shortest(&cocycle), Ok)? else { continue };
            places[slot] = self.place(&walk);
            found.push((cocycle, walk));
        }
        Ok(())
    }

    /// The cochain that is 1 on a class's first edge, and 0 on all that bounds before its death.
    fn cocycle(&self, class: &Class, boundaries: &Reduced<F>, cofaces: &Turns) -> Vec<u32> {
        let (field, mut values) = (self.field, vec![0; self.ends.len()]);
        values[class.turn as usize] = 1;
        for (edge, column) in boundaries.by_pivot.iter().enumerate().skip(class.turn as usize + 1) {
            if let Some((turn, terms)) = column
                && cofaces.times[*turn as usize] < class.death
                && let Some((&pivot, rest)) = terms.split_last()
            {
                let value = |&it| field.multiply(F::coefficient(it), values[F::index(it) as usize]);
                let sum = rest.iter().map(value).fold(0, |sum, value| field.add(sum, value));
                values[edge] =
                    if sum == 0 { 0 } else { field.cancelling(sum, F::coefficient(pivot)) };
            }
        }
        values
    }

    /// The other end of an edge, and the value of a cochain on the way there.
    fn step(&self, cochain: &[u32], from: u32, edge: u32) -> (u32, u32) {
        let [first, second] = self.ends[edge as usize];
        let value = cochain.get(edge as usize).copied().unwrap_or(0);
        let (to, end) = if from == first { (second, 1) } else { (first, 0) };
        let is_forward = || {
            let cell = self.edges.cells[edge as usize] as usize;
            self.finder.complex.blocks[1].boundary(cell).nth(end).is_some_and(|face| face.1 > 0)
        };
        (to, if value == 0 || is_forward() { value } else { self.field.negate(value) })
    }

    fn sum(&self, cochain: &[u32], walk: &Walk) -> u32 {
        let values = walk.iter().map(|&(from, edge)| self.step(cochain, from, edge).1);
        values.fold(0, |sum, value| self.field.add(sum, value))
    }

    /// A cheap loop on which a cocycle is not zero, among the edges that it has values for.
    fn shortest(&self, cocycle: &[u32]) -> Result<Option<Walk>> {
        let mut search = Search { ways: vec![UNKNOWN; self.stars.len()], reached: Vec::new() };
        let support = cocycle.iter().zip(&self.ends).filter(|(value, _)| **value != 0);
        let mut closings = Vec::new();
        for (_, ends) in support {
            if closings.is_empty() && !search.ways[ends[0] as usize].settled {
                closings = search.run(self, cocycle, ends[0], f64::INFINITY);
            }
        }
        let Some(&(mut cost, edge)) = closings.first() else { return Ok(None) };
        let (mut best, mut effort) = (search.walk(self, edge), 0);
        // Every loop that would do passes through one of those edges.
        for (_, edge) in closings {
            self.finder.context.poll()?;
            search.clear();
            let closings = search.run(self, cocycle, self.ends[edge as usize][0], cost / 2.0);
            if let Some(&(lower, edge)) = closings.first().filter(|closing| closing.0 < cost) {
                (cost, best) = (lower, search.walk(self, edge));
            }
            effort += search.reached.len();
            if effort > EFFORT {
                break;
            }
        }
        Ok(Some(best))
    }

    fn place(&self, walk: &Walk) -> Place {
        let name = |&(from, _): &(u32, u32)| self.finder.name(self.vertices.cells[from as usize]);
        Place { points: walk.iter().map(name).collect(), is_walk: true, ..Place::default() }
    }
}

/// Dijkstra's search, which carries the sum of a cocycle.
struct Search {
    ways: Vec<Way>,
    reached: Vec<u32>,
}

impl Search {
    fn clear(&mut self) {
        self.reached.drain(..).for_each(|vertex| self.ways[vertex as usize] = UNKNOWN);
    }

    /// The edges that close a loop through `root` with a sum that is not zero, by the rising cost of
    /// that loop. It goes no farther from the root than `reach`.
    fn run<F: Arithmetic>(
        &mut self,
        graph: &Graph<F>,
        cocycle: &[u32],
        root: u32,
        reach: f64,
    ) -> Vec<(f64, u32)> {
        // Costs are not negative, so their bits are in their order.
        let (mut queue, mut closings) = (BinaryHeap::from([Reverse((0, root))]), Vec::new());
        self.ways[root as usize].cost = 0.0;
        self.reached.push(root);
        while let Some(Reverse((_, from))) = queue.pop() {
            let here = self.ways[from as usize];
            if here.cost > reach {
                break;
            } else if std::mem::replace(&mut self.ways[from as usize].settled, true) {
                continue;
            }
            let star = graph.stars[from as usize].iter();
            for &Ray { edge, to, cost } in star.take_while(|it| (it.edge as usize) < cocycle.len())
            {
                let value =
                    if cocycle[edge as usize] == 0 { 0 } else { graph.step(cocycle, from, edge).1 };
                let (cost, sum) = (here.cost + f64::from(cost), graph.field.add(here.sum, value));
                let there = &mut self.ways[to as usize];
                if there.settled && there.sum != sum {
                    closings.push((cost + there.cost, edge));
                } else if !there.settled && cost < there.cost {
                    self.reached.extend(there.edge.is_none().then_some(to));
                    *there = Way { cost, edge: Some(edge), sum, settled: false };
                    queue.push(Reverse((cost.to_bits(), to)));
                }
            }
        }
        closings.sort_by(|a, b| a.0.total_cmp(&b.0));
        closings
    }

    /// The loop that an edge closes, without the stalk that leads to it from the root.
    fn walk<F: Arithmetic>(&self, graph: &Graph<F>, closing: u32) -> Walk {
        let ends = graph.ends[closing as usize];
        let [mut down, mut up] = ends.map(|mut from| {
            let mut path = Walk::new();
            while let Some(edge) = self.ways[from as usize].edge {
                path.push((from, edge));
                from = graph.step(&[], from, edge).0;
            }
            path
        });
        while down.last().is_some() && down.last() == up.last() {
            (_, _) = (down.pop(), up.pop());
        }
        let down = down.iter().rev().map(|&(to, edge)| (graph.step(&[], to, edge).0, edge));
        down.chain([(ends[0], closing)]).chain(up).collect()
    }
}
