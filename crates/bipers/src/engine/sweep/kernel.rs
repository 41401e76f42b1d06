//! The grades of a basis of a kernel (after Lesnick and Wright).

use crate::algebra::{Arithmetic, Column};
use crate::context::Phase;
use crate::reduce::Ranked;
use crate::{Grade, Result};

/// The grades of a basis of the kernel of a matrix, which is a free module.
///
/// Columns are taken by rising x into a matrix that is kept reduced by rising height. One that meets
/// the pivot of a higher column takes it over, and the higher one is reduced in its stead.
pub(super) fn grades<F: Arithmetic>(matrix: &Ranked<F>, phase: &Phase<'_>) -> Result<Vec<Grade>> {
    let (field, rows, columns) = (matrix.field, &matrix.rows, &matrix.columns);
    let mut owners: Vec<(u32, Vec<F::Term>)> = vec![(u32::MAX, Vec::new()); rows.len()];
    let mut column = Column::new(field, rows.len());
    let (mut terms, mut grades) = (Vec::new(), Vec::new());
    'columns: for (x, &own) in columns.y_of.iter().enumerate() {
        if x % 1024 == 0 {
            phase.progress(x, columns.len())?;
        }
        let mut height = own;
        column.add(1, matrix.column(own), |row| rows.x_of[row as usize]);
        while let Some((pivot, mut coefficient)) = column.pivot() {
            let (owner, chain) = &mut owners[pivot as usize];
            if *owner > height {
                column.drain_into(&mut terms);
                std::mem::swap(owner, &mut height);
                column.add(1, chain, |row| row);
                let displaced = chain.last().copied();
                chain.clone_from(&terms);
                let Some(displaced) = displaced else { continue 'columns };
                coefficient = F::coefficient(displaced);
            }
            let factor = field.cancelling(coefficient, F::coefficient(chain[chain.len() - 1]));
            column.add(factor, chain, |row| row);
        }
        grades.push(columns.grade(x as u32, height));
    }
    Ok(grades)
}
