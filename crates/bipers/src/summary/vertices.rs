//! When each point of a complex is present.

use crate::algebra::Ragged;
use crate::grade::keep_minimal;
use crate::{Complex, Grade};

/// The vertices of a complex by rising name, with the copies of each taken together.
#[derive(Clone, Debug, Default)]
pub(super) struct Vertices {
    names: Vec<u64>,
    grades: Ragged<Grade>,
}

impl Vertices {
    pub fn of(complex: &Complex) -> Self {
        let mut vertices = Self::default();
        let Some(block) = complex.blocks.first() else { return vertices };
        let name = |cell: usize| complex.vertex_names.get(cell).copied().unwrap_or(cell as u64);
        let mut cells: Vec<usize> = (0..block.len()).collect();
        cells.sort_by_key(|&cell| name(cell));
        let mut grades = Vec::new();
        for copies in cells.chunk_by(|&a, &b| name(a) == name(b)) {
            grades.extend(copies.iter().flat_map(|&cell| &block.grades[cell]));
            keep_minimal(&mut grades);
            vertices.names.push(name(copies[0]));
            vertices.grades.push(grades.drain(..));
        }
        vertices
    }

    pub fn names(&self) -> &[u64] {
        &self.names
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u64, &[Grade])> {
        self.names.iter().copied().zip(self.grades.iter())
    }

    /// Whether `y` can be taken for a scale: every vertex is there from 0 on.
    pub fn have_scale(&self) -> bool {
        self.grades.iter().all(|grades| grades.last().is_none_or(|grade| grade.y == 0.0))
    }
}
