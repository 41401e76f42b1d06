//! The least spanning forest of a growing graph, as the triplets of Smirnov and Morozov.

use std::cmp::{max, min};
use std::ops::Range;

/// For each vertex, an elder one, and the weight at which the two are joined. The elder is the less.
pub(crate) struct Elders(Vec<(u32, u32)>);

impl Elders {
    pub fn new(vertices: usize) -> Self {
        Self(vec![(0, u32::MAX); vertices])
    }

    /// The forest without the edges above `weights.end`, and with none lighter than `weights.start`.
    pub fn within(&self, weights: Range<u32>) -> Self {
        let moved =
            |weight| if weight > weights.end { u32::MAX } else { max(weight, weights.start) };
        Self(self.0.iter().map(|&(elder, weight)| (elder, moved(weight))).collect())
    }

    /// The weight at which a vertex is joined to an elder one, or `u32::MAX`.
    #[inline]
    pub fn joined(&self, vertex: u32) -> u32 {
        self.0[vertex as usize].1
    }

    /// The eldest vertex that edges up to a `weight` join to a vertex.
    #[inline]
    pub fn eldest(&mut self, mut vertex: u32, weight: u32) -> u32 {
        while let (elder, needed) = self.0[vertex as usize]
            && needed <= weight
        {
            let onward = self.0[elder as usize];
            let next = if onward.1 <= needed { onward.0 } else { elder };
            (self.0[vertex as usize].0, vertex) = (next, next);
        }
        vertex
    }

    /// Adds an edge. If it closes a cycle, returns the weight that leaves the forest.
    #[inline]
    pub fn join(&mut self, [mut a, mut b]: [u32; 2], mut weight: u32) -> Option<u32> {
        while weight != u32::MAX {
            (a, b) = (self.eldest(a, weight), self.eldest(b, weight));
            if a == b {
                return Some(weight);
            }
            let younger = &mut self.0[max(a, b) as usize];
            b = min(a, b);
            (a, weight) = std::mem::replace(younger, (b, weight));
        }
        None
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}
