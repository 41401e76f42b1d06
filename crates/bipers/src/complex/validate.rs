//! The conditions that make a list of cells a bifiltered chain complex.

use rayon::prelude::*;

use super::{Cell, Coefficients, Complex, MAX_CELLS};
use crate::algebra::{Arithmetic, Column, Gf2, sum_terms};
use crate::{Error, Field, Grade, Message, Result, Setting};

/// Checks that every face exists, and is present at every grade of its cell.
pub(super) fn faces(complex: &Complex) -> Result<()> {
    for (block, cells) in complex.blocks.iter().enumerate() {
        if cells.len().max(cells.grades.items().len()) > MAX_CELLS {
            let message = format!("one degree has more than {MAX_CELLS} cells or grades");
            return Err(complex.blame(Error::limit(message)));
        }
        let below = block.checked_sub(1).map(|below| &complex.blocks[below].grades);
        let count = below.map_or(0, |grades| grades.len());
        first_fault(complex, block, Default::default, |(), cell| {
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
        match field {
            Field::GF2 => boundaries(self, Gf2, field),
            _ => boundaries(self, field, field),
        }
    }
}

fn boundaries<F: Arithmetic>(complex: &Complex, arithmetic: F, field: Field) -> Result<()> {
    (2..complex.blocks.len()).try_for_each(|block| {
        let room = || (Column::new(arithmetic, complex.blocks[block - 2].len()), Vec::new());
        first_fault(complex, block, room, |(column, terms), cell| {
            twice_boundary(arithmetic, cell, terms);
            column.add(1, terms, |index| index);
            terms.iter().any(|&term| column.contains(F::index(term))).then(|| {
                column.drain_into(terms);
                open_boundary(cell, field)
            })
        })
    })
}

/// The first cell of a block that `fault` objects to, as an error at that cell's line.
fn first_fault<R, M: Into<Message> + Send>(
    complex: &Complex,
    block: usize,
    room: impl Fn() -> R + Send + Sync,
    fault: impl Fn(&mut R, Cell<'_>) -> Option<M> + Sync,
) -> Result<()> {
    const BATCH: usize = 1 << 12;
    let cells = &complex.blocks[block];
    let faults = (0..cells.len().div_ceil(BATCH)).into_par_iter().map_init(room, |room, batch| {
        (batch * BATCH..cells.len().min((batch + 1) * BATCH))
            .find_map(|index| Some((index, fault(room, Cell { complex, block, index })?)))
    });
    let found = faults.find_map_first(|fault| fault);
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

/// Replaces `terms` with those of the boundary of a cell's boundary, not yet added up.
#[inline]
fn twice_boundary<F: Arithmetic>(field: F, cell: Cell<'_>, terms: &mut Vec<F::Term>) {
    let below = &cell.complex.blocks[cell.block - 1];
    terms.clear();
    for (face, outer) in cell.boundary() {
        for (index, inner) in below.boundary(face) {
            match field.multiply(field.residue(outer), field.residue(inner)) {
                0 => {}
                residue => terms.push(F::term(index, residue)),
            }
        }
    }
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
fn open_boundary(cell: Cell<'_>, field: Field) -> Message {
    let unsigned = cell.complex.blocks.iter().all(|block| match &block.coefficients {
        Coefficients::Ones => true,
        Coefficients::Alternating => false,
        Coefficients::Listed(listed) => listed.iter().all(|&coefficient| coefficient == 1),
    });
    let mut terms = Vec::new();
    twice_boundary(Gf2, cell, &mut terms);
    let advice = match unsigned && sum_terms(Gf2, &mut terms) == 0 {
        true => message!(
            "; the boundaries are unsigned, as scc files usually are, and so hold over GF(2) only: \
             use {}, or give signs as in `0:1 1:-1`",
            Setting::Field.to(2)
        ),
        false => Message::default(),
    };
    message!("the boundary of the boundary of {} is not zero over {field}{}", name(cell), advice)
}
