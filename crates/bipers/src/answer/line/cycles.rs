//! The cycle behind a bar, by the standard reduction.

use super::filtration::{Filtration, Forest, Turns};
use super::{Finder, Place, Wanted, loops};
use crate::Result;
use crate::algebra::{Arithmetic, Column};

/// A class of an ordinary filtration.
pub(super) struct Class {
    /// The turn of the cell that it is born with.
    pub turn: u32,
    pub birth: f64,
    pub death: f64,
}

/// A reduced boundary matrix, by the turns of its rows.
pub(super) struct Reduced<F: Arithmetic> {
    /// The turn of the column that ends on each row, and its terms.
    pub by_pivot: Vec<Option<Owner<F::Term>>>,
}

type Owner<T> = (u32, Box<[T]>);

pub(super) fn find<F: Arithmetic>(
    field: F,
    finder: &Finder,
    filtration: &Filtration,
    block: usize,
    wanted: &[Wanted],
    places: &mut [Place],
) -> Result<()> {
    let [cells, cofaces, above] = [0, 1, 2].map(|up| filtration.turns(block + up));
    let matrix = |block, rows, columns| Matrix { field, finder, block, rows, columns };
    let cleared = matrix(block + 2, &cofaces, &above).reduce(None, false)?;
    let boundaries = matrix(block + 1, &cells, &cofaces).reduce(Some(&cleared), false)?;
    drop(cleared);
    let class = |turn: u32, death| Class { turn, birth: cells.times[turn as usize], death };
    let finite =
        boundaries.by_pivot.iter().zip(0..).filter_map(|(column, turn)| {
            Some(class(turn, cofaces.times[column.as_ref()?.0 as usize]))
        });
    let mut classes: Vec<Class> = finite.filter(|class| class.birth < class.death).collect();
    let take = |classes: &mut Vec<Class>| -> Vec<(usize, Class)> {
        let ends = |class: &Class| (class.birth, class.death);
        wanted.iter().filter_map(|bar| Some((bar.slot, bar.take(classes, ends)?))).collect()
    };
    let never_dies = wanted.iter().any(|it| it.bar.death == f64::INFINITY);
    let faces = block.checked_sub(1).map(|below| filtration.turns(below)).unwrap_or_default();

    if block == 1 && finder.is_graph() {
        let (ends, mut forest) = (filtration.ends(&faces, &cells), Forest::new(faces.cells.len()));
        let closing = (0..).zip(&ends).filter(|(_, ends)| forest.join(**ends).is_none());
        let lasting = closing.filter(|&(turn, _)| boundaries.by_pivot[turn as usize].is_none());
        classes.extend(lasting.filter(|_| never_dies).map(|(turn, _)| class(turn, f64::INFINITY)));
        let graph = loops::Graph::new(field, finder, &faces, &cells, ends);
        return graph.find(take(&mut classes), &boundaries, &cofaces, filtration.track, places);
    }

    let mut cycles = Reduced { by_pivot: Vec::new() };
    if never_dies {
        cycles = matrix(block, &faces, &cells).reduce(Some(&boundaries), true)?;
        let lasting = (0..cells.cells.len()).filter(|&turn| cycles.by_pivot[turn].is_some());
        classes.extend(lasting.map(|turn| class(turn as u32, f64::INFINITY)));
    }
    let degree = (block as i32 + finder.complex.first_degree) as u32;
    for (slot, class) in take(&mut classes) {
        let source = if class.death.is_finite() { &boundaries } else { &cycles };
        let terms = source.by_pivot[class.turn as usize].iter().flat_map(|column| &column.1);
        let cell =
            |&term| finder.complex.cell(degree, cells.cells[F::index(term) as usize] as usize);
        let Place { points, cells, .. } = &mut places[slot];
        cells.extend(terms.filter_map(cell).map(|cell| cell.vertices()));
        cells.sort_unstable();
        points.extend(cells.iter().flatten());
        points.sort_unstable();
        points.dedup();
    }
    Ok(())
}

/// The boundaries of the cells of one block.
struct Matrix<'a, F> {
    field: F,
    finder: &'a Finder<'a>,
    block: usize,
    rows: &'a Turns,
    columns: &'a Turns,
}

impl<F: Arithmetic> Matrix<'_, F> {
    /// Reduces the columns but for the pivots of the matrix `above`, which would come to zero.
    ///
    /// If they are `tracked`, an identity matrix is put before the rows. A column that comes to zero
    /// then ends on its own turn, and is a cycle.
    fn reduce(&self, above: Option<&Reduced<F>>, tracked: bool) -> Result<Reduced<F>> {
        let Self { field, finder, block, rows, columns } = *self;
        let shift = if tracked { columns.cells.len() } else { 0 };
        let mut reduced = Reduced { by_pivot: vec![None; shift + rows.cells.len()] };
        let mut column = Column::new(field, reduced.by_pivot.len());
        let (mut terms, mut bytes) = (Vec::new(), 0);
        for (&cell, turn) in columns.cells.iter().zip(0..) {
            if turn % 1024 == 0 {
                finder.context.poll()?;
                finder.context.afford(bytes as f64, "finding a cycle", "use a smaller input")?;
            }
            if above.is_some_and(|above| above.by_pivot[turn as usize].is_some()) {
                continue;
            }
            if tracked {
                column.add_term(turn, 1);
            }
            for (face, coefficient) in finder.complex.blocks[block].boundary(cell as usize) {
                if field.residue(coefficient) != 0 {
                    let row = rows.of_cell[face as usize] + shift as u32;
                    column.add_term(row, field.residue(coefficient));
                }
            }
            while let Some((pivot, coefficient)) = column.pivot() {
                if let Some((_, other)) = &reduced.by_pivot[pivot as usize] {
                    column.cancel(coefficient, other);
                    continue;
                }
                column.drain_into(&mut terms);
                bytes += size_of_val(terms.as_slice());
                reduced.by_pivot[pivot as usize] = Some((turn, terms.as_slice().into()));
            }
        }
        Ok(reduced)
    }
}
