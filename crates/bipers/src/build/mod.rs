//! Bifiltrations from points, distances, images and graphs.
//!
//! A [`Recipe`] says which [`complex`] to build from some [`Data`]. The `x` axis is always the
//! function, and the `y` axis the scale.

#[macro_use]
mod filtrations;

mod core;
mod cubical;
mod delaunay;
mod mesh;
mod recipe;
mod rips;
pub(crate) mod view;

pub use filtrations::Filtration;
pub use recipe::Recipe;

pub(crate) use self::core::is_crowded;
pub use crate::data::{Data, Distances, Function, Graph, Image, Mesh, PointMetric, Points};

use crate::complex::Block;
use crate::{Axis, Complex, Context, Error, Grade, Result, Setting};

/// Builds a bifiltration from data.
///
/// [`Cell::vertices`](crate::Cell::vertices) gives the points or pixels under each cell.
///
/// # Errors
/// If the recipe does not suit the data, if the complex is too large for the memory budget, or if
/// the work is cancelled.
///
/// # Example
/// ```
/// use bipers::build::{self, Image, Recipe};
/// use bipers::{Context, Grade};
///
/// let image = Image::new(&[1, 2], &[0.0, 3.0, 1.0, 2.0])?.into();
/// let complex = build::complex(&image, &Recipe::new(), &Context::new())?;
/// assert_eq!(complex.cells(1).next().unwrap().grades(), [Grade::new(1.0, 3.0)]);
/// # Ok::<(), bipers::Error>(())
/// ```
pub fn complex(data: &Data, recipe: &Recipe, context: &Context) -> Result<Complex> {
    let filtration = recipe.filtration_for(data);
    recipe.check(filtration)?;
    let axes = recipe.axes(filtration);
    let build = |data: &Data, recipe: &Recipe| match data.kind() {
        kind if filtration.row().data.contains(&kind) => {
            builder!(filtration)(data, recipe, &axes, context)
        }
        kind => {
            Err(Error::argument(format!("the filtration {filtration} cannot be built from {kind}")))
        }
    };
    let complex = view::complex(data, recipe, context, build)?;
    debug_assert_eq!(complex.clone().validated().err().map(|error| error.to_string()), None);
    Ok(complex.with_axes(axes))
}

/// The vertices of degree-Rips with all their grades. Its [`complex`] leaves out those that change nothing.
pub(crate) fn vertices(data: &Data, recipe: &Recipe, context: &Context) -> Result<Complex> {
    view::complex(data, recipe, context, |data, recipe| rips::vertices(data, recipe, context))
}

/// The `x` of each point: the recipe's function, negated if `axis` descends. It may be infinite.
pub(crate) fn heights(
    data: &Data,
    recipe: &Recipe,
    axis: &Axis,
    context: &Context,
) -> Result<Vec<f64>> {
    let Some(function) = &recipe.function else {
        return Err(Error::argument(message!(
            "the filtration {} needs a function on the points: give {} their values, or a density \
             such as knn:10",
            recipe.filtration_for(data).to_string(),
            Setting::Function
        )));
    };
    let values = function.evaluate(data, context)?;
    Ok(values.into_iter().map(|value| oriented(value, axis)).collect())
}

/// A value as it is stored on `axis`: negated if that descends, and never a negative zero.
fn oriented(value: f64, axis: &Axis) -> f64 {
    if axis.is_descending() { 0.0 - value } else { value + 0.0 }
}

/// A block in which cells with an infinite grade keep their places, with no grade.
fn masked_block(grades: Vec<Grade>, faces: Vec<u32>) -> Block {
    Block::masked(grades, faces)
}
