//! The cells of one degree.

use crate::Grade;
use crate::algebra::Ragged;

/// The cells of one degree, in flat arrays.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    /// Each cell's minimal grades by rising `x`, as `keep_minimal` leaves them. A cell with none
    /// never enters. No coordinate is NaN, `+inf` or a negative zero.
    pub grades: Ragged<Grade>,
    /// Each cell's faces, as positions in the block below. Every cell has a row, even a vertex.
    pub faces: Ragged<u32>,
    pub coefficients: Coefficients,
    pub lines: Lines,
}

/// The integer coefficients of the faces.
#[derive(Clone, Debug, Default)]
pub(crate) enum Coefficients {
    #[default]
    Ones,
    /// +1, -1, +1, ... within each cell.
    Alternating,
    /// One for each item of `faces`, none of them zero.
    Listed(Vec<i32>),
}

impl Block {
    /// Simplices or cubes with one grade each, whose faces are listed so that their signs alternate.
    pub fn oriented(grades: Vec<Grade>, faces: Vec<u32>) -> Self {
        Self {
            faces: Ragged::uniform(grades.len(), faces),
            grades: Ragged::uniform(grades.len(), grades),
            coefficients: Coefficients::Alternating,
            lines: Lines::default(),
        }
    }

    /// As [`oriented`](Self::oriented), but cells with an infinite grade keep their places with none.
    pub fn masked(grades: Vec<Grade>, faces: Vec<u32>) -> Self {
        let mut block = Self::oriented(grades, faces);
        if !block.grades.items().iter().all(Grade::is_reached) {
            let mut kept = Ragged::default();
            for &grade in block.grades.items() {
                kept.push(Some(grade).filter(Grade::is_reached));
            }
            block.grades = kept;
        }
        block
    }

    pub fn len(&self) -> usize {
        self.grades.len()
    }

    /// Whether every cell has exactly one grade.
    #[inline]
    pub fn is_one_critical(&self) -> bool {
        self.grades.width() == Some(1)
    }

    /// The cell that each of the grades belongs to.
    pub fn owners(&self) -> Vec<u32> {
        let cells = self.grades.iter().zip(0..);
        cells.flat_map(|(grades, cell)| std::iter::repeat_n(cell, grades.len())).collect()
    }

    /// The faces of a cell, with their integer coefficients.
    #[inline]
    pub fn boundary(&self, cell: usize) -> impl ExactSizeIterator<Item = (u32, i32)> {
        let span = self.faces.span(cell);
        let start = span.start;
        self.faces.items()[span].iter().enumerate().map(move |(place, &face)| {
            let coefficient = match &self.coefficients {
                Coefficients::Ones => 1,
                Coefficients::Alternating => 1 - 2 * (place as i32 & 1),
                Coefficients::Listed(listed) => listed[start + place],
            };
            (face, coefficient)
        })
    }
}

/// The line of its file that each cell was read from, stored as runs of consecutive lines.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lines(Vec<(usize, u64)>);

impl Lines {
    /// Notes that `cell` is on `line`, and the cells after it on the lines after. Cells must rise.
    pub fn note(&mut self, cell: usize, line: u64) {
        if self.of(cell) != Some(line) {
            self.0.push((cell, line));
        }
    }

    pub fn of(&self, cell: usize) -> Option<u64> {
        let runs = self.0.partition_point(|&(first, _)| first <= cell);
        self.0[..runs].last().map(|&(first, line)| line + (cell - first) as u64)
    }
}
