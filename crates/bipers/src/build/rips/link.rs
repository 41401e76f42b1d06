//! The links of a growing graph, as sets of bits: in one matrix if it is dense, or one at a time.

use super::bits::{Table, contains, fill, members};
use super::network::Network;
use crate::algebra::ones;

/// A network as it grows, in all levels at once. A set holds *members*, in the order of the vertices.
///
/// The *standing* of a vertex is the number of levels that it is in so far: always the first ones.
pub(super) trait Links {
    /// Adds the next edge.
    fn join(&mut self, ends: [u32; 2]);

    /// Adds a vertex to its next level.
    fn admit(&mut self, vertex: u32, level: u32);

    /// Turns to the link of a vertex or an edge in the levels below `end`. Returns the words in a set.
    fn open(&mut self, base: &[u32], end: u32, standing: &[u32]) -> usize;

    /// Writes that link, as it is in one level.
    fn link(&self, base: &[u32], level: u32, set: &mut [u64]);

    /// The position of a member in the network.
    fn vertex(&self, member: usize) -> u32;

    /// The members that are in a level.
    fn present(&self, level: u32) -> &[u64];

    fn joins(&self, a: usize, b: usize) -> bool;

    /// The members of `set` that are next to `member`, ascending.
    fn neighbours(&self, member: usize, set: &[u64]) -> impl Iterator<Item = usize>;

    /// The same, as a set.
    fn near(&self, member: usize, set: &[u64]) -> impl Iterator<Item = u64>;

    /// Takes the neighbours of `member` out of `set`, save those that are `spared`.
    fn strip(&self, member: usize, set: &mut [u64], spared: Option<&[u64]>);
}

/// Every vertex is a member.
#[derive(Default)]
pub(super) struct Dense {
    adjacency: Table,
    levels: Table,
}

impl Dense {
    pub fn bytes(vertices: usize, levels: usize) -> f64 {
        (vertices + levels) as f64 * vertices as f64 / 8.0
    }

    pub fn new(vertices: usize, levels: usize) -> Self {
        let mut dense = Self::default();
        dense.adjacency.reset(vertices, vertices);
        dense.levels.reset(levels, vertices);
        dense
    }
}

impl Links for Dense {
    #[inline]
    fn join(&mut self, [a, b]: [u32; 2]) {
        self.adjacency.insert(a, b as usize);
        self.adjacency.insert(b, a as usize);
    }

    #[inline]
    fn admit(&mut self, vertex: u32, level: u32) {
        self.levels.insert(level, vertex as usize);
    }

    #[inline]
    fn open(&mut self, _: &[u32], _: u32, _: &[u32]) -> usize {
        self.adjacency.words()
    }

    #[inline]
    fn link(&self, base: &[u32], level: u32, set: &mut [u64]) {
        let [a, b] = [0, base.len() - 1].map(|end| self.adjacency.row(base[end]));
        fill(
            set,
            a.iter().zip(b).zip(self.present(level)).map(|((a, b), present)| a & b & present),
        );
    }

    #[inline]
    fn vertex(&self, member: usize) -> u32 {
        member as u32
    }

    #[inline]
    fn present(&self, level: u32) -> &[u64] {
        self.levels.row(level)
    }

    #[inline]
    fn joins(&self, a: usize, b: usize) -> bool {
        contains(self.adjacency.row(a as u32), b)
    }

    #[inline]
    fn neighbours(&self, member: usize, set: &[u64]) -> impl Iterator<Item = usize> {
        members(self.near(member, set))
    }

    #[inline]
    fn near(&self, member: usize, set: &[u64]) -> impl Iterator<Item = u64> {
        self.adjacency.row(member as u32).iter().zip(set).map(|(row, set)| row & set)
    }

    #[inline]
    fn strip(&self, member: usize, set: &mut [u64], spared: Option<&[u64]>) {
        let words = set.iter_mut().zip(self.adjacency.row(member as u32));
        match spared {
            None => words.for_each(|(set, row)| *set &= !row),
            Some(spared) => {
                words.zip(spared).for_each(|((set, row), spared)| *set &= !row | spared)
            }
        }
    }
}

/// Only the vertices of the open link are members, and their edges are looked up as needed.
pub(super) struct Sparse<'a> {
    network: &'a Network,
    /// The number of edges so far.
    edges: u32,
    vertices: Vec<u32>,
    levels: Table,
}

impl<'a> Sparse<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, edges: 0, vertices: Vec::new(), levels: Table::default() }
    }

    /// The neighbours of `member` in one word of a set.
    #[inline]
    fn near_in(&self, member: usize, place: usize, word: u64) -> u64 {
        ones(place, word)
            .fold(0, |near, other| near | u64::from(self.joins(member, other)) << (other % 64))
    }
}

impl Links for Sparse<'_> {
    fn join(&mut self, _: [u32; 2]) {
        self.edges += 1;
    }

    fn admit(&mut self, _: u32, _: u32) {}

    fn open(&mut self, base: &[u32], end: u32, standing: &[u32]) -> usize {
        self.vertices.clear();
        self.vertices.extend(self.network.common(base, self.edges, u32::MAX));
        self.levels.reset(end as usize, self.vertices.len());
        for (member, &vertex) in self.vertices.iter().enumerate() {
            if let Some(last) = standing[vertex as usize].min(end).checked_sub(1) {
                self.levels.insert(last, member);
            }
        }
        self.levels.accumulate();
        self.levels.words()
    }

    fn link(&self, _: &[u32], level: u32, set: &mut [u64]) {
        set.copy_from_slice(self.present(level));
    }

    fn vertex(&self, member: usize) -> u32 {
        self.vertices[member]
    }

    fn present(&self, level: u32) -> &[u64] {
        self.levels.row(level)
    }

    #[inline]
    fn joins(&self, a: usize, b: usize) -> bool {
        self.network.rank(self.vertices[a], self.vertices[b]) < self.edges
    }

    fn neighbours(&self, member: usize, set: &[u64]) -> impl Iterator<Item = usize> {
        members(set.iter().copied()).filter(move |&other| self.joins(member, other))
    }

    fn near(&self, member: usize, set: &[u64]) -> impl Iterator<Item = u64> {
        set.iter().enumerate().map(move |(place, &word)| self.near_in(member, place, word))
    }

    fn strip(&self, member: usize, set: &mut [u64], spared: Option<&[u64]>) {
        for (place, word) in set.iter_mut().enumerate() {
            *word ^= self.near_in(member, place, *word & !spared.map_or(0, |spared| spared[place]));
        }
    }
}
