//! A flag complex that grows one vertex or one edge at a time, and a matching on its simplices.
//!
//! Each step adds a *base*, a vertex or an edge, joined to every clique of its *link*, the common
//! neighbours that it has by then. Let the *apex* be the first vertex of the link, provided that it
//! does not raise `x`. Cliques in the apex's star are paired by adding or removing the apex. Any other
//! clique has a last vertex outside that star, which joins the base, and the rule is applied again in
//! what is left of the link. A base that has no apex is *critical*.

use smallvec::{SmallVec, smallvec};

use super::network::Network;
use crate::Grade;

/// Positions in a [`Network`].
pub(super) type Simplex = SmallVec<[u32; 4]>;

/// When a simplex enters. Vertices enter after the edge that lets them in, in their own order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    /// The number of edges that are short enough by then.
    edges: u32,
    /// The vertex that enters, or none if it is the last of those edges.
    vertex: Option<u32>,
}

impl Step {
    fn of_edge(rank: u32) -> Self {
        Self { edges: rank + 1, vertex: None }
    }
}

/// The `x` of the level of degree-Rips whose vertices have `k` neighbours.
pub(super) fn x_of(k: usize) -> f64 {
    0.0 - k as f64
}

pub(super) struct Level<'a> {
    pub network: &'a Network,
    /// No simplex has a lower `x`.
    x: f64,
    /// The number of edges with which each vertex enters, or `u32::MAX`.
    entries: Vec<u32>,
}

impl<'a> Level<'a> {
    /// All vertices, from the start.
    pub fn whole(network: &'a Network) -> Self {
        Self { network, x: f64::NEG_INFINITY, entries: vec![0; network.len()] }
    }

    /// Each vertex from when it has `k` neighbours on.
    pub fn of_degree(network: &'a Network, arrivals: &[Vec<u32>], k: usize) -> Self {
        let entries =
            arrivals.iter().zip(0..).map(|(ranks, vertex)| network.entry(vertex, ranks, k));
        Self { network, x: x_of(k), entries: entries.collect() }
    }

    #[inline]
    fn entry(&self, vertex: u32) -> Step {
        Step { edges: self.entries[vertex as usize], vertex: Some(vertex) }
    }

    fn base(&self, step: Step) -> Simplex {
        match step.vertex {
            Some(vertex) => smallvec![vertex],
            None => Simplex::from_slice(&self.network.edges[step.edges as usize - 1].ends),
        }
    }

    /// Whether an edge is short enough at `step`.
    #[inline]
    fn joins(&self, step: Step, a: u32, b: u32) -> bool {
        self.network.rank(a, b) < step.edges
    }

    fn step(&self, simplex: &[u32]) -> Step {
        let mut step = self.entry(simplex[0]);
        for (place, &vertex) in simplex.iter().enumerate().skip(1) {
            let edges = simplex[..place].iter().map(|&other| self.network.rank(other, vertex));
            step = edges.map(Step::of_edge).fold(step.max(self.entry(vertex)), Step::max);
        }
        step
    }

    pub fn grade(&self, simplex: &[u32]) -> Grade {
        let last = self.step(simplex).edges.checked_sub(1);
        let y = last.map_or(f64::NEG_INFINITY, |rank| self.network.edges[rank as usize].length);
        let vertices = simplex.iter().map(|&vertex| self.network.vertices[vertex as usize].grade);
        vertices.fold(Grade::new(self.x, y), Grade::join)
    }

    /// The coface that a simplex is paired with, if any. Both are ascending, and have one grade.
    pub fn partner(&self, simplex: &[u32]) -> Option<Simplex> {
        let step = self.step(simplex);
        let base = self.base(step);
        let mut reach = self.network.reach(&base);
        let mut rest: Simplex = simplex.iter().copied().filter(|v| !base.contains(v)).collect();
        // Each vertex that has joined the base, with the apex whose star it was outside.
        let mut joined: SmallVec<[(u32, Option<u32>); 4]> = SmallVec::new();
        let joins = |a, b| self.joins(step, a, b);
        loop {
            let common = self.network.common(&base, step.edges, reach);
            let apex = common.filter(|&vertex| self.entry(vertex) < step).find(|&vertex| {
                joined.iter().all(|&(outside, apex)| {
                    joins(outside, vertex)
                        && (vertex < outside || apex.is_some_and(|apex| joins(apex, vertex)))
                })
            });
            let outside = match apex {
                None => rest.pop()?,
                Some(apex) if rest.contains(&apex) => return None,
                Some(apex) => match rest.iter().rposition(|&vertex| !joins(apex, vertex)) {
                    Some(place) => rest.remove(place),
                    None => {
                        let mut coface = Simplex::from_slice(simplex);
                        coface.insert(simplex.partition_point(|&vertex| vertex < apex), apex);
                        return Some(coface);
                    }
                },
            };
            reach = reach.max(self.network.reach(&[outside]));
            joined.push((outside, apex));
        }
    }
}
