//! A complex along one line.

use rayon::prelude::*;

use super::Track;
use crate::Complex;
use crate::algebra::{ordinal, positions};

/// The cells that enter along a line up to some time.
pub(super) struct Filtration<'a> {
    complex: &'a Complex,
    pub track: &'a Track,
    horizon: f64,
}

/// The cells of one block in the order of their entry. A cell's *turn* is its place in that order.
#[derive(Default)]
pub(super) struct Turns {
    pub times: Vec<f64>,
    pub cells: Vec<u32>,
    /// The turn of each cell that has one.
    pub of_cell: Vec<u32>,
}

impl<'a> Filtration<'a> {
    pub fn new(complex: &'a Complex, track: &'a Track, horizon: f64) -> Self {
        Self { complex, track, horizon: horizon.min(f64::MAX) }
    }

    pub fn turns(&self, block: usize) -> Turns {
        let Some(block) = self.complex.blocks.get(block) else { return Turns::default() };
        let entries = (0..block.len()).into_par_iter().filter_map(|cell| {
            let grades = &block.grades[cell];
            let (time, first, last) = (self.track.first(grades), grades.first()?, grades.last()?);
            // Ties go by the grades where they can, as those do not depend on the order of the input.
            (time <= self.horizon).then_some((time, first.y + last.y, cell as u32))
        });
        let entries: Vec<_> = entries.collect();
        let order = positions(
            &entries,
            |it| ordinal(it.0),
            |a, b| a.0.total_cmp(&b.0).then_with(|| a.1.total_cmp(&b.1)),
        );
        let (times, cells): (_, Vec<u32>) = order.map(|at| (entries[at].0, entries[at].2)).unzip();
        let mut of_cell = vec![u32::MAX; block.len()];
        cells.iter().zip(0..).for_each(|(&cell, turn)| of_cell[cell as usize] = turn);
        Turns { times, cells, of_cell }
    }

    /// The ends of each of the `edges` of a graph, as turns of its `vertices`.
    pub fn ends(&self, vertices: &Turns, edges: &Turns) -> Vec<[u32; 2]> {
        let ends = |&edge: &u32| {
            let faces = &self.complex.blocks[1].faces[edge as usize];
            [0, 1].map(|end| vertices.of_cell[faces[end] as usize])
        };
        edges.cells.iter().map(ends).collect()
    }
}

/// Components, each known by its least vertex.
pub(in crate::answer) struct Forest(Vec<u32>);

impl Forest {
    pub fn new(vertices: usize) -> Self {
        Self((0..vertices as u32).collect())
    }

    /// The components of a graph.
    pub fn of(vertices: usize, edges: impl IntoIterator<Item = [u32; 2]>) -> Self {
        let mut forest = Self::new(vertices);
        edges.into_iter().for_each(|ends| _ = forest.join(ends));
        forest
    }

    pub fn root(&mut self, mut vertex: u32) -> u32 {
        while self.0[vertex as usize] != vertex {
            self.0[vertex as usize] = self.0[self.0[vertex as usize] as usize];
            vertex = self.0[vertex as usize];
        }
        vertex
    }

    /// Adds an edge. If it joins two components, gives the elder and then the younger.
    pub fn join(&mut self, ends: [u32; 2]) -> Option<[u32; 2]> {
        let [a, b] = ends.map(|end| self.root(end));
        self.0[a.max(b) as usize] = a.min(b);
        (a != b).then_some([a.min(b), a.max(b)])
    }
}
