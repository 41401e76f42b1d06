//! The non-degenerate refinement (section 3): every grade gets a column and a row of its own.

use std::ops::Range;

use crate::algebra::{Arithmetic, Chain};
use crate::{Complex, Field, Grade};

/// The piece of an appearance curve that lies on one column, or one row, of the grid.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Edge {
    pub cell: u32,
    /// The coordinate of the input that this column or row refines.
    pub value: f64,
    /// Where along the column or row the curve has its lower corner.
    pub lower: u32,
    /// Where it has its upper corner: `n + 1` if it runs to the end of the grid.
    pub upper: u32,
}

impl Edge {
    /// Whether the cell enters a path that steps onto this column or row at `place`.
    pub fn spans(&self, place: u32) -> bool {
        (self.lower..self.upper).contains(&place)
    }
}

/// A filtration over the grid from (0, 0) to (n, n). Nothing enters on column 0 or row 0.
///
/// Cells are numbered in the order of the first path, which runs along the left and the top.
pub(super) struct Refinement {
    pub n: u32,
    pub columns: Vec<Edge>,
    pub rows: Vec<Edge>,
    /// The block of the complex that each cell is from.
    pub blocks: Vec<usize>,
    /// The matrix D.
    pub boundaries: Vec<Chain<Field>>,
}

/// One minimal grade of one cell.
#[derive(Clone, Copy)]
struct Entry {
    grade: Grade,
    block: usize,
    index: usize,
}

impl Refinement {
    /// Refines some blocks of a complex. The lowest of them loses its boundaries.
    pub fn new(complex: &Complex, blocks: Range<usize>, field: Field) -> Self {
        let mut entries = Vec::new();
        for block in blocks.clone() {
            for (index, grades) in complex.blocks[block].grades.iter().enumerate() {
                entries.extend(grades.iter().map(|&grade| Entry { grade, block, index }));
            }
        }
        let n = entries.len() as u32;
        let (by_x, xs) = break_ties(&entries, |grade| (grade.x, grade.y));
        let (_, ys) = break_ties(&entries, |grade| (grade.y, grade.x));
        let same_cell = |a: usize, b: usize| {
            let cell = |at: usize| entries.get(at).map(|entry| (entry.block, entry.index));
            cell(a) == cell(b)
        };

        let mut numbers: Vec<Vec<u32>> = vec![Vec::new(); blocks.end];
        blocks.clone().for_each(|block| numbers[block].resize(complex.blocks[block].len(), 0));
        let edges = vec![Edge::default(); entries.len() + 1];
        let (columns, rows) = (edges.clone(), edges);
        let mut refined = Self { n, columns, rows, blocks: Vec::new(), boundaries: Vec::new() };
        for at in by_x {
            let Entry { grade, block, index } = entries[at];
            let previous = at.checked_sub(1).filter(|&previous| same_cell(at, previous));
            if previous.is_none() {
                numbers[block][index] = refined.blocks.len() as u32;
                let faces = complex.blocks[block].boundary(index).filter(|_| block > blocks.start);
                let terms = faces.map(|(i, c)| (numbers[block - 1][i as usize], field.residue(c)));
                refined.boundaries.push(Chain::sum(field, terms));
                refined.blocks.push(block);
            }
            let (cell, x, y) = (numbers[block][index], xs[at], ys[at]);
            let top = previous.map_or(n + 1, |previous| ys[previous]);
            let right = if same_cell(at, at + 1) { xs[at + 1] } else { n + 1 };
            refined.columns[x as usize] = Edge { cell, value: grade.x, lower: y, upper: top };
            refined.rows[y as usize] = Edge { cell, value: grade.y, lower: x, upper: right };
        }
        refined
    }

    /// The grade of the input that a point of the grid is pushed forward to (section 2.7).
    pub fn grade(&self, x: u32, y: u32) -> Grade {
        Grade::new(self.columns[x as usize].value, self.rows[y as usize].value)
    }
}

/// The entries in the order of one coordinate, with faces first among ties, and the place of each
/// in that order, counted from 1.
fn break_ties(entries: &[Entry], key: fn(Grade) -> (f64, f64)) -> (Vec<usize>, Vec<u32>) {
    let mut order: Vec<usize> = (0..entries.len()).collect();
    order.sort_by(|&a, &b| {
        let (a, b) = (entries[a], entries[b]);
        let (p, q) = (key(a.grade), key(b.grade));
        p.0.total_cmp(&q.0).then(a.block.cmp(&b.block)).then(p.1.total_cmp(&q.1))
    });
    let mut places = vec![0; entries.len()];
    order.iter().zip(1..).for_each(|(&entry, place)| places[entry] = place);
    (order, places)
}
