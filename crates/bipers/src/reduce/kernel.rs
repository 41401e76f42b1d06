//! A basis of the kernel of a graded matrix, which is a free module (after Lesnick and Wright).

use super::Ranked;
use crate::algebra::{Arithmetic, Column, Elders};
use crate::context::Phase;
use crate::{Grade, Result};

/// The grades of a basis.
pub(crate) fn grades<F: Arithmetic>(matrix: &Ranked<F>, phase: &Phase<'_>) -> Result<Vec<Grade>> {
    let (mut grades, columns) = (Vec::new(), &matrix.columns);
    if !matrix.is_graph_with_loops() {
        basis(matrix, &[], phase, |x, height, _| grades.push(matrix.column_grade(x, height)))?;
        return Ok(grades);
    }
    // A cycle is born at the height of its highest edge.
    let mut forest = Elders::new(matrix.rows.len());
    for (x, &own) in columns.y_of.iter().enumerate() {
        if x % 4096 == 0 {
            phase.progress(x, columns.len())?;
        }
        let highest = match *matrix.column(own) {
            [a, b] => forest.join([F::index(a), F::index(b)], own),
            _ => Some(own),
        };
        grades.extend(highest.map(|height| matrix.column_grade(x as u32, height)));
    }
    Ok(grades)
}

/// Visits each element of a basis, with the X-line and the Y-line of its last columns, and with its
/// coefficients on the heights that are marked in `tracked`. No two have the same Y-line.
/// Returns the number of terms that were added.
///
/// Columns are taken by rising x into a matrix that is kept reduced by rising height. One that meets
/// the pivot of a higher column takes it over, and the higher one is reduced in its stead.
pub(crate) fn basis<F: Arithmetic>(
    matrix: &Ranked<F>,
    tracked: &[bool],
    phase: &Phase<'_>,
    mut visit: impl FnMut(u32, u32, &[F::Term]),
) -> Result<usize> {
    let (field, rows, columns) = (matrix.field, &matrix.rows, &matrix.columns);
    // A chain holds its coefficients on the columns below those on the rows.
    let first_row = tracked.len() as u32;
    let mut owners: Vec<(u32, Vec<F::Term>)> = vec![(u32::MAX, Vec::new()); rows.len()];
    let mut column = Column::new(field, tracked.len() + rows.len());
    let (mut terms, mut stored, mut added) = (Vec::new(), 0, 0);
    'columns: for (x, &own) in columns.y_of.iter().enumerate() {
        if x % 256 == 0 {
            phase.progress(x, columns.len())?;
            phase.afford(stored * size_of::<F::Term>(), "the basis of the cycles")?;
        }
        let mut height = own;
        added += matrix.column(own).len();
        column.add(1, matrix.column(own), |row| first_row + row);
        if tracked.get(own as usize) == Some(&true) {
            column.add_term(own, 1);
        }
        while let Some((pivot, mut coefficient)) = column.pivot().filter(|top| top.0 >= first_row) {
            let (owner, chain) = &mut owners[(pivot - first_row) as usize];
            added += chain.len();
            if *owner > height {
                column.drain_into(&mut terms);
                std::mem::swap(owner, &mut height);
                column.add(1, chain, |row| row);
                let displaced = chain.last().copied();
                stored = stored + terms.len() - chain.len();
                chain.clone_from(&terms);
                added += chain.len();
                let Some(displaced) = displaced else { continue 'columns };
                coefficient = F::coefficient(displaced);
            }
            column.cancel(coefficient, chain);
        }
        column.drain_into(&mut terms);
        visit(x as u32, height, &terms);
    }
    Ok(added)
}
