//! A bifiltration of only some of the points.

use super::{Data, Function, Recipe};
use crate::data::Space;
use crate::data::neighbours::Order;
use crate::{Cell, Complex, Context, Result};

/// The complex that `build` makes of the recipe's sample, with vertices named by the rows of `data`.
pub(super) fn complex(
    data: &Data,
    recipe: &Recipe,
    context: &Context,
    build: impl FnOnce(&Data, &Recipe) -> Result<Complex>,
) -> Result<Complex> {
    let (Some(size), Some(space)) = (recipe.sample.filter(|&it| it < data.len()), Space::of(data))
    else {
        return build(data, recipe);
    };
    let (rows, mut recipe) = (Order::new(space, context)?.sample(size), recipe.clone());
    if let Some(given @ Function::Values(_)) = &mut recipe.function {
        let values = given.evaluate(data, context)?;
        *given = Function::Values(rows.iter().map(|&row| values[row as usize]).collect());
    }
    let mut complex = build(&space.select(&rows), &recipe)?;
    let row = |vertex: Cell| u64::from(rows[vertex.vertices()[0] as usize]);
    complex.vertex_names = complex.cells(0).map(row).collect();
    Ok(complex)
}
