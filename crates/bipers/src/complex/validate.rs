//! The conditions that make a list of cells a bifiltered chain complex.

use rayon::prelude::*;

use super::{Cell, Coefficients, Complex, MAX_CELLS};
use crate::algebra::{Arithmetic, Chain, Gf2};
use crate::{Error, Field, Grade, Result};

/// Checks that every face exists, and is present at every grade of its cell.
pub(super) fn faces(complex: &Complex) -> Result<()> {
    for (block, cells) in complex.blocks.iter().enumerate() {
        if cells.len().max(cells.grades.items().len()) > MAX_CELLS {
            let message = format!("one degree has more than {MAX_CELLS} cells or grades");
            return Err(complex.blame(Error::limit(message)));
        }
        let below = block.checked_sub(1).map(|below| &complex.blocks[below].grades);
        let count = below.map_or(0, |grades| grades.len());
        first_fault(complex, block, |cell| {
            let grades = cell.grades();
            cells.faces[cell.index].iter().find_map(|&face| {
                let index = face as usize;
                let Some(entries) = below.filter(|_| index < count).map(|below| &below[index])
                else {
                    return Some(out_of_range(cell, index, count));
                };
                let early = grades.iter().find(|&&grade| !is_present(entries, grade))?;
                Some(late_face(cell, *early, Cell { complex, block: block - 1, index }))
            })
        })?;
    }
    Ok(())
}

impl Complex {
    /// Checks that the boundary of every boundary is zero over `field`.
    pub(crate) fn check_boundaries(&self, field: Field) -> Result<()> {
        if self.geometric {
            return Ok(());
        }
        (2..self.blocks.len()).try_for_each(|block| {
            first_fault(self, block, |cell| {
                let closed = match field {
                    Field::GF2 => has_closed_boundary(Gf2, cell),
                    _ => has_closed_boundary(field, cell),
                };
                (!closed).then(|| open_boundary(cell, field))
            })
        })
    }
}

/// The first cell of a block that `fault` objects to, as an error at that cell's line.
fn first_fault(
    complex: &Complex,
    block: usize,
    fault: impl Fn(Cell<'_>) -> Option<String> + Sync,
) -> Result<()> {
    const BATCH: usize = 1 << 12;
    let cells = &complex.blocks[block];
    let found = (0..cells.len().div_ceil(BATCH)).into_par_iter().find_map_first(|batch| {
        (batch * BATCH..cells.len().min((batch + 1) * BATCH))
            .find_map(|index| Some((index, fault(Cell { complex, block, index })?)))
    });
    let Some((index, message)) = found else { return Ok(()) };
    let error = complex.blame(Error::input(message));
    Err(match cells.lines.of(index) {
        Some(line) => error.at_line(line),
        None => error,
    })
}

#[inline]
fn is_present(entries: &[Grade], grade: Grade) -> bool {
    if let [entry] = entries {
        return entry.is_below(grade);
    }
    let left = entries.partition_point(|entry| entry.x <= grade.x);
    left > 0 && entries[left - 1].y <= grade.y
}

fn has_closed_boundary<F: Arithmetic>(field: F, cell: Cell<'_>) -> bool {
    let below = &cell.complex.blocks[cell.block - 1];
    let terms = cell.boundary().flat_map(|(face, outer)| {
        below.boundary(face).map(move |(index, inner)| {
            (index, field.multiply(field.residue(outer), field.residue(inner)))
        })
    });
    Chain::sum(field, terms).is_zero()
}

fn name(cell: Cell<'_>) -> String {
    if !cell.complex.geometric {
        return match cell.block as i32 + cell.complex.first_degree {
            ..0 => format!("cell {} of the last block", cell.index),
            degree => format!("cell {} of degree {degree}", cell.index),
        };
    }
    let vertices: Vec<String> = cell.vertices().iter().map(u64::to_string).collect();
    let kind = ["vertex", "edge", "triangle", "tetrahedron"].get(cell.block).unwrap_or(&"simplex");
    format!("the {kind} [{}]", vertices.join(" "))
}

#[cold]
fn out_of_range(cell: Cell<'_>, face: usize, count: usize) -> String {
    let range = match count {
        0 => "there are no cells one degree lower".into(),
        _ => format!("the cells one degree lower are numbered 0 to {}", count - 1),
    };
    format!("the face index {face} of {} is out of range: {range}", name(cell))
}

#[cold]
fn late_face(cell: Cell<'_>, grade: Grade, face: Cell<'_>) -> String {
    const SHOWN: usize = 4;
    let mut entries: Vec<String> = face.grades().iter().take(SHOWN).map(Grade::to_string).collect();
    if face.grades().len() > SHOWN {
        entries.push(format!("{} more", face.grades().len() - SHOWN));
    }
    let enters = match entries.is_empty() {
        true => "never enters".into(),
        false => format!("enters at {}", entries.join(" and ")),
    };
    let line = face.complex.blocks[face.block].lines.of(face.index);
    let line = line.map_or(String::new(), |line| format!(" on line {line}"));
    let (cell, face) = (name(cell), name(face));
    format!("{cell} enters at {grade}, before its face, {face}{line}, which {enters}")
}

#[cold]
fn open_boundary(cell: Cell<'_>, field: Field) -> String {
    let unsigned = cell.complex.blocks.iter().all(|block| match &block.coefficients {
        Coefficients::Ones => true,
        Coefficients::Alternating => false,
        Coefficients::Listed(listed) => listed.iter().all(|&coefficient| coefficient == 1),
    });
    let advice = match unsigned && has_closed_boundary(Gf2, cell) {
        true => {
            "; the boundaries are unsigned, as scc files usually are, and so hold over GF(2) only: \
             use `--field 2`, or give signs as in `0:1 1:-1`"
        }
        false => "",
    };
    format!("the boundary of the boundary of {} is not zero over {field}{advice}", name(cell))
}
