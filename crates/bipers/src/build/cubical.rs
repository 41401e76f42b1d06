//! The cubical complex of an image.

use rayon::prelude::*;

use super::{Data, Recipe, oriented};
use crate::complex::{Cubes, Scope};
use crate::data::check_count;
use crate::{Axis, Complex, Context, Grade, Result};

pub(super) fn complex(
    data: &Data,
    recipe: &Recipe,
    axes: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    let Data::Image(image) = data else { unreachable!("the table admits only images") };
    let dimension = image.shape().len();
    let degrees = recipe.degree_range(dimension as u32 - 1);
    // A reduction gains from the cells two degrees up, which show it dependent columns.
    let top = dimension.min(*degrees.end() as usize + 2);
    let mut sides = [0; 3];
    if !image.pixels().is_empty() {
        sides = [1; 3];
        sides[3 - dimension..].copy_from_slice(image.shape());
    }

    // A diagram needs no list of the cells, but whoever asks for one cannot be refused.
    let mut bytes = 0.0;
    for (degree, size) in Cubes::sizes(sides, top).into_iter().enumerate() {
        check_count(size, "cells of one degree")?;
        bytes += size as f64 * (size_of::<Grade>() + 8 * degree) as f64;
    }
    context.afford(bytes, "the cubical complex", "crop the image or scale it down")?;

    let _phase = context.phase("cubical complex");
    let grade = |&[x, y]: &[f64; 2]| Grade::new(oriented(x, &axes[0]), oriented(y, &axes[1]));
    let pixels: Vec<Grade> = image.pixels().par_iter().with_min_len(1 << 12).map(grade).collect();
    let acyclic = pixels.par_iter().with_min_len(1 << 12).all(Grade::is_reached);
    let (blocks, scope) = (Cubes { sides, pixels, top }.into(), Scope::Degrees(degrees));
    Ok(Complex { blocks, scope, geometric: true, acyclic, ..Complex::default() })
}
