//! The cubical complex of an image, as its pixels alone.

use super::Block;
use crate::Grade;

/// Pixels are vertices, and a cube enters with the last of its corners in each coordinate.
#[derive(Debug)]
pub(crate) struct Cubes {
    /// Depth, height and width, of which an image of fewer dimensions has the first ones 1.
    pub sides: [usize; 3],
    /// In row-major order. One with a coordinate of `+inf` never enters.
    pub pixels: Vec<Grade>,
    /// The highest degree of the cubes that count as cells.
    pub top: usize,
}

impl Cubes {
    /// The number of cubes of each degree.
    pub fn sizes(sides: [usize; 3], top: usize) -> Vec<usize> {
        (0..=top).map(|degree| Layer::new(sides, degree).len).collect()
    }

    /// Lists the cells. This takes one thread, as others may be waiting for it.
    pub(super) fn blocks(&self) -> Vec<Block> {
        let layers = Vec::from_iter((0..=self.top).map(|degree| Layer::new(self.sides, degree)));
        let mut cells = vec![(self.pixels.clone(), Vec::new())];
        for degree in 1..=self.top {
            let faces = layers[degree].faces(&layers[degree - 1], degree);
            let below = &cells[degree - 1].0;
            // The first two faces are opposite, and so hold every corner.
            let grade = |faces: &[u32]| below[faces[0] as usize].join(below[faces[1] as usize]);
            cells.push((faces.chunks_exact(2 * degree).map(grade).collect(), faces));
        }
        cells.into_iter().map(|(grades, faces)| Block::masked(grades, faces)).collect()
    }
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
                .chunks_exact_mut(grid.sides[2] * width);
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
