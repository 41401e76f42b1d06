//! The cubical complex of an image.

use rayon::prelude::*;

use super::{Data, Recipe, masked_block, oriented};
use crate::complex::Scope;
use crate::data::check_count;
use crate::{Axis, Complex, Context, Grade, Result};

/// Pixels are vertices, and a cube enters with the last of its corners in each coordinate.
pub(super) fn complex(
    data: &Data,
    recipe: &Recipe,
    axes: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    let Data::Image(image) = data else { unreachable!("the table admits only images") };
    let dimension = image.shape().len();
    let degrees = recipe.degree_range(dimension as u32 - 1);
    // The engine gains from the cells two degrees up, which show it dependent columns.
    let top = dimension.min(*degrees.end() as usize + 2);
    let mut sides = [0; 3];
    if !image.pixels().is_empty() {
        sides = [1; 3];
        sides[3 - dimension..].copy_from_slice(image.shape());
    }
    let layers: Vec<Layer> = (0..=top).map(|degree| Layer::new(sides, degree)).collect();

    let mut bytes = 0.0;
    for (degree, layer) in layers.iter().enumerate() {
        check_count(layer.len, "cells of one degree")?;
        bytes += layer.len as f64 * (size_of::<Grade>() + 8 * degree) as f64;
    }
    context.afford(bytes, "the cubical complex", "crop the image or scale it down")?;

    let phase = context.phase("cubical complex");
    let grade = |&[x, y]: &[f64; 2]| Grade::new(oriented(x, &axes[0]), oriented(y, &axes[1]));
    let mut cells = vec![(image.pixels().par_iter().map(grade).collect::<Vec<_>>(), Vec::new())];
    for degree in 1..=top {
        phase.progress(degree, top + 1)?;
        let faces = layers[degree].faces(&layers[degree - 1], degree);
        let below = &cells[degree - 1].0;
        // The first two faces are opposite, and so hold every corner.
        let grade = |faces: &[u32]| below[faces[0] as usize].join(below[faces[1] as usize]);
        cells.push((faces.par_chunks_exact(2 * degree).map(grade).collect(), faces));
    }
    let blocks = cells.into_iter().map(|(grades, faces)| masked_block(grades, faces));
    let (blocks, scope): (Vec<_>, _) = (blocks.collect(), Scope::Degrees(degrees));
    let acyclic = blocks[0].grades.items().len() == blocks[0].len();
    Ok(Complex { blocks, scope, geometric: true, acyclic, ..Complex::default() })
}

/// The cubes of one degree: a grid of them for each choice of the axes that they span.
struct Layer {
    grids: Vec<Grid>,
    len: usize,
}

/// The cubes that span the same axes, in row-major order of their first corners.
struct Grid {
    /// One bit for each axis.
    spanned: u8,
    sides: [usize; 3],
    start: usize,
}

impl Grid {
    fn len(&self) -> usize {
        self.sides.iter().product()
    }

    fn strides(&self) -> [usize; 3] {
        [self.sides[1] * self.sides[2], self.sides[2], 1]
    }
}

impl Layer {
    fn new(pixels: [usize; 3], degree: usize) -> Self {
        let mut layer = Self { grids: Vec::new(), len: 0 };
        for spanned in (0..8u8).filter(|spanned| spanned.count_ones() as usize == degree) {
            let side = |axis: usize| pixels[axis].saturating_sub(usize::from(spanned >> axis & 1));
            let grid = Grid { spanned, sides: [0, 1, 2].map(side), start: layer.len };
            layer.len += grid.len();
            layer.grids.push(grid);
        }
        layer
    }

    /// The faces of every cube, in an order that makes their signs alternate.
    fn faces(&self, below: &Self, degree: usize) -> Vec<u32> {
        let width = 2 * degree;
        let mut faces = vec![0; self.len * width];
        for grid in self.grids.iter().filter(|grid| grid.len() > 0) {
            // For each face: its index at the origin, and how that moves along each axis.
            let mut origins: Vec<(usize, [usize; 3])> = Vec::new();
            for (place, axis) in (0..3).filter(|axis| grid.spanned >> axis & 1 == 1).enumerate() {
                let spanned = grid.spanned ^ 1 << axis;
                for side in below.grids.iter().filter(|side| side.spanned == spanned) {
                    let (near, far) = (side.start, side.start + side.strides()[axis]);
                    let pair = if place % 2 == 0 { [far, near] } else { [near, far] };
                    origins.extend(pair.map(|origin| (origin, side.strides())));
                }
            }
            let rows = faces[grid.start * width..][..grid.len() * width]
                .par_chunks_exact_mut(grid.sides[2] * width);
            rows.enumerate().for_each(|(index, cubes)| {
                let (slab, row) = (index / grid.sides[1], index % grid.sides[1]);
                for (column, cube) in cubes.chunks_exact_mut(width).enumerate() {
                    for (face, (origin, strides)) in cube.iter_mut().zip(&origins) {
                        *face = (origin + slab * strides[0] + row * strides[1] + column) as u32;
                    }
                }
            });
        }
        faces
    }
}
