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
        let name = |cell: usize| complex.vertex_names.get(cell).copied().unwrap_or(cell as u64);
        let cells =
            complex.blocks.first().into_iter().flat_map(|block| block.grades.iter().enumerate());
        Self::gathered(cells.map(|(cell, grades)| (name(cell), grades)).collect())
    }

    fn gathered(mut cells: Vec<(u64, &[Grade])>) -> Self {
        cells.sort_by_key(|cell| cell.0);
        let (mut vertices, mut grades) = (Self::default(), Vec::new());
        for copies in cells.chunk_by(|a, b| a.0 == b.0) {
            grades.extend(copies.iter().flat_map(|cell| cell.1));
            keep_minimal(&mut grades);
            vertices.names.push(copies[0].0);
            vertices.grades.push(grades.drain(..));
        }
        vertices
    }

    /// The same vertices under other names. Those that get one name are taken together.
    pub fn renamed(&self, name: impl Fn(u64) -> u64) -> Self {
        Self::gathered(self.iter().map(|(old, grades)| (name(old), grades)).collect())
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (u64, &[Grade])> {
        self.names.iter().copied().zip(self.grades.iter())
    }

    /// Whether `y` can be taken for a scale: every vertex is there from 0 on.
    pub fn have_scale(&self) -> bool {
        self.grades.iter().all(|grades| grades.last().is_none_or(|grade| grade.y == 0.0))
    }
}
