//! Bifiltered chain complexes.

mod block;
mod blocks;
mod builder;
mod coarsen;
mod cubes;
mod extents;
mod simplicial;
mod validate;

use std::ops::RangeInclusive;

pub(crate) use block::{Block, Coefficients};
pub(crate) use blocks::Blocks;
pub use builder::ComplexBuilder;
pub(crate) use cubes::Cubes;
pub use simplicial::SimplicialBuilder;

use crate::data::neighbours::Table;
use crate::grade::Extent;
use crate::{Axis, Error, Grade, Result};

/// The most cells, or grades of cells, that one degree can have.
pub(crate) const MAX_CELLS: usize = (1 << 31) - 1;

/// The highest degree that a cell can have.
pub(crate) const MAX_DEGREE: u32 = 1_000;

/// A chain complex with integer coefficients, whose cells enter at grades of the plane.
///
/// A cell is present at every grade above one of its own, and never before its faces. Simplicial and
/// cubical complexes are of this kind, and so are presentations of modules. Make one with a
/// [`ComplexBuilder`], read it from a file, or build it from data.
#[derive(Clone, Debug, Default)]
pub struct Complex {
    pub(crate) blocks: Blocks,
    /// The degree of the first block: -1 if it holds only the faces of degree 0, as in a firep.
    pub(crate) first_degree: i32,
    pub(crate) scope: Scope,
    pub(crate) axes: [Axis; 2],
    /// What bins are laid over, if not the grades of the cells: a builder may have left cells out.
    pub(crate) extents: Option<[Extent; 2]>,
    /// Whether the cells are simplices or cubes, so that ∂∂ = 0 over the integers needs no check.
    pub(crate) geometric: bool,
    /// Whether, once all cells have entered, it is known to have no homology above degree 0.
    pub(crate) acyclic: bool,
    /// The dimension of a convex set, if these are the lowest cells of a triangulation of it, but for
    /// loose edges, and if each grade has the x of some vertex's. Cells that never enter count too.
    pub(crate) triangulation: Option<usize>,
    /// A block that lacks its cells, and the dual graph that stands for its homology, with negated grades.
    pub(crate) holes: Option<(usize, Box<Complex>)>,
    /// The nearest of each point, if they were found on the way and cluster labels will want them.
    pub(crate) nearest: Table,
    /// The input's own name for each vertex; empty if that is its position.
    pub(crate) vertex_names: Vec<u64>,
    pub(crate) file: Option<String>,
}

/// The degrees in which a complex has the homology that it stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scope {
    #[default]
    All,
    /// Cells that other degrees need are missing.
    Degrees(RangeInclusive<u32>),
    /// There is one module, in degree 0, which answers to any degree asked for.
    OneModule,
}

impl Complex {
    /// The complex of `blocks`, once each cell is known to have its faces, and in time.
    ///
    /// Readers call this last, so that its errors can name files, lines and vertices.
    pub(crate) fn validated(self) -> Result<Self> {
        validate::faces(&self)?;
        Ok(self)
    }

    /// The number of cells, of all degrees.
    pub fn len(&self) -> usize {
        self.blocks.sizes().iter().sum()
    }

    /// Whether there are no cells.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The degrees that a diagram covers unless others are asked for.
    pub fn degrees(&self) -> Vec<u32> {
        let first = self.first_degree.max(0) as u32;
        match &self.scope {
            Scope::All => (first..=self.dimension().unwrap_or(first)).collect(),
            Scope::Degrees(degrees) => degrees.clone().collect(),
            Scope::OneModule => vec![0],
        }
    }

    /// The highest degree of a cell, if there is one.
    pub fn dimension(&self) -> Option<u32> {
        let top = self.blocks.sizes().iter().rposition(|&size| size > 0)?;
        u32::try_from(top as i32 + self.first_degree).ok()
    }

    /// The `x` axis and the `y` axis.
    pub fn axes(&self) -> &[Axis; 2] {
        &self.axes
    }

    /// The same complex with other axes. No grade changes.
    #[must_use]
    pub fn with_axes(mut self, axes: [Axis; 2]) -> Self {
        self.axes = axes;
        self
    }

    /// The cells of a degree, in the order of the input.
    pub fn cells(&self, degree: u32) -> impl ExactSizeIterator<Item = Cell<'_>> {
        let block = self.place(degree).unwrap_or(usize::MAX);
        let cells = self.blocks.sizes().get(block).copied().unwrap_or(0);
        (0..cells).map(move |index| Cell { complex: self, block, index })
    }

    /// The cell at a position among those of its degree.
    pub fn cell(&self, degree: u32, index: usize) -> Option<Cell<'_>> {
        let block = self.place(degree)?;
        (index < self.blocks[block].len()).then_some(Cell { complex: self, block, index })
    }

    /// The position in `blocks` of a degree.
    fn place(&self, degree: u32) -> Option<usize> {
        let place = usize::try_from(i64::from(degree) - i64::from(self.first_degree)).ok()?;
        (place < self.blocks.len()).then_some(place)
    }

    /// The block whose homology is that of `degree`, or none if that is zero for want of cells.
    pub(crate) fn homology_block(&self, degree: u32) -> Result<Option<usize>> {
        match &self.scope {
            Scope::OneModule => Ok(self.place(0)),
            Scope::Degrees(known) if !known.contains(&degree) => {
                let (first, last) = (known.start(), known.end());
                let known = match first == last {
                    true => format!("degree {first}"),
                    false => format!("degrees {first} to {last}"),
                };
                Err(self.blame(Error::argument(format!(
                    "degree {degree} was asked for, but this complex has the cells for {known} only"
                ))))
            }
            _ => Ok(self.place(degree)),
        }
    }

    /// Names in `error` the file that the complex was read from.
    pub(crate) fn blame(&self, error: Error) -> Error {
        match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        }
    }
}

/// One cell of a [`Complex`].
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    complex: &'a Complex,
    block: usize,
    index: usize,
}

impl<'a> Cell<'a> {
    /// Its degree, or dimension.
    pub fn degree(self) -> u32 {
        (self.block as i32 + self.complex.first_degree) as u32
    }

    /// Its position among the cells of its degree.
    pub fn index(self) -> usize {
        self.index
    }

    /// The minimal grades at which it is present, by rising `x`; none if it never enters.
    pub fn grades(self) -> &'a [Grade] {
        &self.complex.blocks[self.block].grades[self.index]
    }

    /// Its faces, as positions among the cells one degree lower, with their coefficients.
    pub fn boundary(self) -> impl ExactSizeIterator<Item = (usize, i32)> + 'a {
        let boundary = self.complex.blocks[self.block].boundary(self.index);
        boundary.map(|(face, coefficient)| (face as usize, coefficient))
    }

    /// The cells of the lowest degree under it, ascending, by the input's own names.
    ///
    /// In a complex built from data, these are rows of the points or the matrix, or pixels counted
    /// in row-major order.
    pub fn vertices(self) -> Vec<u64> {
        let mut cells = vec![self.index as u32];
        for block in self.complex.blocks[1..=self.block].iter().rev() {
            cells = cells.iter().flat_map(|&cell| &block.faces[cell as usize]).copied().collect();
            cells.sort_unstable();
            cells.dedup();
        }
        let names = &self.complex.vertex_names;
        let name = |cell: u32| names.get(cell as usize).copied().unwrap_or(cell.into());
        let mut vertices: Vec<u64> = cells.into_iter().map(name).collect();
        vertices.sort_unstable();
        vertices
    }
}

impl std::fmt::Debug for Cell<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cell").field("degree", &self.degree()).field("index", &self.index).finish()
    }
}
