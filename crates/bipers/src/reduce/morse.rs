//! The small matrices that a diagram is found from.

use std::sync::Arc;

use super::Matrix;
use super::cubes::{CubeBoundary, CubeMatching};
use super::flow::{Flowed, Graded, flow};
use super::matching::{Around, Matching};
use super::ranked::is_graph;
use super::resolved::Resolved;
use super::spanning::in_both_forests;
use crate::algebra::Arithmetic;
use crate::context::Phase;
use crate::values::{Join, Levels, Values};
use crate::{Complex, Grade, Result};

/// A matrix is reduced again as long as that cancels one column in so many. The sweep is right
/// whatever is left.
const WORTHWHILE: usize = 12;

/// With so many columns to a row, as in a Rips complex, it always pays to search for more rows to leave out.
const WIDE: usize = 4;

/// A complex whose cells of equal grade are matched.
pub(crate) struct Morse<'a, F> {
    field: F,
    cells: Cells<'a, F>,
}

/// For each block, the boundary whose rows it is. Those that are not needed are missing.
type Listed<'a, F> = Vec<Option<(Resolved<'a, F>, Matching)>>;

enum Cells<'a, F> {
    Listed(Listed<'a, F>),
    /// With the number of cubes of each degree.
    Image(CubeMatching, Vec<usize>),
}

/// A boundary, without the cells that cancel, and the rows that a cycle's other rows determine.
pub(crate) struct Reduced<F: Arithmetic> {
    pub matrix: Matrix<F, Levels>,
    pub values: Arc<Values>,
    /// Whether the matrix is the boundary's [dual graph](Matrix::dual).
    pub is_dual: bool,
    /// The grades at which it has a row more (+1) or less (-1) than the first matching leaves, each
    /// with a column of that grade, and so with a cycle.
    pub surplus: Vec<(Grade, i32)>,
}

impl<F: Arithmetic> From<Matrix<F>> for Reduced<F> {
    fn from(matrix: Matrix<F>) -> Self {
        let (matrix, values) = matrix.levelled();
        Self { matrix, values, is_dual: false, surplus: Vec::new() }
    }
}

/// A matrix, and its [surplus](Reduced::surplus).
type Smaller<F, G> = (Matrix<F, G>, Vec<(G, i32)>);

impl<'a, F: Arithmetic> Morse<'a, F> {
    /// Matches enough for the homology of some blocks.
    pub fn new(
        field: F,
        complex: &'a Complex,
        blocks: &[usize],
        phase: &Phase<'_>,
    ) -> Result<Self> {
        if let Some(cubes) = complex.blocks.cubes() {
            let cells = Cells::Image(CubeMatching::new(cubes, phase)?, complex.blocks.sizes());
            return Ok(Self { field, cells });
        }
        let (count, none) = (complex.blocks.len(), Matching::default());
        let mut listed = Vec::from_iter((0..=count).map(|_| None));
        for block in (0..count).rev().filter(|at| blocks.iter().any(|it| it.abs_diff(*at) <= 1)) {
            phase.progress(count - block, count)?;
            let boundary = Resolved::new(field, complex, block);
            let above = listed[block + 1].as_ref().map_or(&none, |(_, matching)| matching);
            let matching =
                Matching::new(&boundary, above, block > 0 && blocks.contains(&(block - 1)));
            listed[block] = Some((boundary, matching));
        }
        Ok(Self { field, cells: Cells::Listed(listed) })
    }

    /// The rows and columns of a boundary, before it is reduced.
    pub fn shape(&self, block: usize) -> (usize, usize) {
        match &self.cells {
            Cells::Listed(listed) => listed[block].as_ref().map_or((0, 0), |it| it.0.shape()),
            Cells::Image(_, sizes) => (sizes[block], sizes.get(block + 1).map_or(0, |&it| it)),
        }
    }

    /// Reduces the boundary whose rows are a block: one of those asked for, or the one below it.
    /// With `keep_zero` its kernel is that of the unmatched columns.
    pub fn reduce(&self, block: usize, keep_zero: bool, phase: &Phase<'_>) -> Result<Reduced<F>> {
        let (field, matching) = match &self.cells {
            Cells::Image(matching, _) => (self.field, matching),
            Cells::Listed(listed) => {
                let flowed = self.flow(listed, block, keep_zero, phase)?;
                let (matrix, surplus) =
                    again(self.field, flowed.matrix, flowed.revived, keep_zero, phase)?;
                return Ok(Reduced { surplus, ..matrix.into() });
            }
        };
        let (matrix, revived, is_dual) = match !keep_zero && matching.has_graph(block) {
            true => (matching.graph(field, block > 0), Vec::new(), block > 0),
            false => {
                let boundary = CubeBoundary::new(field, matching, block);
                let Flowed { matrix, revived, .. } = flow(&boundary, &boundary, keep_zero, phase)?;
                (matrix, revived, false)
            }
        };
        let ((matrix, surplus), values) =
            (again(field, matrix, revived, keep_zero, phase)?, matching.values.clone());
        let surplus = surplus.into_iter().map(|(levels, count)| (values.grade(levels), count));
        Ok(Reduced { matrix, surplus: surplus.collect(), values, is_dual })
    }

    fn flow(
        &self,
        listed: &Listed<'_, F>,
        block: usize,
        keep_zero: bool,
        phase: &Phase<'_>,
    ) -> Result<Flowed<F, Grade>> {
        let Some((boundary, own)) = &listed[block] else { unreachable!("it was matched") };
        let none = &Matching::default();
        let above = listed[block + 1].as_ref().map_or(none, |(_, matching)| matching);
        let below = listed[..block].last().and_then(Option::as_ref).map(|it| &it.1);
        let (rows, columns) = boundary.shape();
        let is_wide = columns - own.pairs - above.pairs > WIDE * (rows - own.pairs);
        // With no cells above, the columns are a dual graph, and no chain grows long.
        let needless = match block == 1 && below.is_some() && (is_wide || above.pairs > 0) {
            true => self.needless_edges(listed, rows, phase)?,
            false => Vec::new(),
        };
        let around = Around { below: below.unwrap_or(none), own, above, keep_zero };
        flow(boundary, &(&around, needless.as_slice()), keep_zero, phase)
    }

    /// If the lowest boundary is a graph, marks those of its `edges` that end no cycle.
    fn needless_edges(
        &self,
        listed: &Listed<'_, F>,
        edges: usize,
        phase: &Phase<'_>,
    ) -> Result<Vec<bool>> {
        let (Flowed { matrix, sources, .. }, mut marks) =
            (self.flow(listed, 0, false, phase)?, vec![false; edges]);
        if is_graph(self.field, &matrix.entries) {
            in_both_forests(&matrix)
                .into_iter()
                .for_each(|at| marks[sources[at as usize] as usize] = true);
        }
        Ok(marks)
    }
}

/// Matches and reduces a matrix, which has some `revived` rows, for as long as that pays.
fn again<F: Arithmetic, G: Join>(
    field: F,
    mut matrix: Matrix<F, G>,
    revived: Vec<G>,
    keep_zero: bool,
    phase: &Phase<'_>,
) -> Result<Smaller<F, G>> {
    let none = &Matching::default();
    let mut surplus = Vec::from_iter(revived.into_iter().map(|grade| (grade, 1)));
    loop {
        let (columns, own) = (matrix.columns.len(), &Matching::new(&(field, &matrix), none, false));
        if own.pairs * WORTHWHILE <= columns {
            return Ok((matrix, surplus));
        }
        let solved = (0..matrix.rows.len()).filter(|&row| own.partner(row).is_some());
        surplus.extend(solved.map(|row| (matrix.rows[row], -1)));
        let around = Around { below: none, own, above: none, keep_zero };
        let smaller = flow(&(field, &matrix), &around, keep_zero, phase)?;
        surplus.extend(smaller.revived.into_iter().map(|grade| (grade, 1)));
        matrix = smaller.matrix;
        if (columns - matrix.columns.len()) * WORTHWHILE <= columns {
            return Ok((matrix, surplus));
        }
    }
}

impl<F: Arithmetic, G: Join> Graded<F> for (F, &Matrix<F, G>) {
    type Grade = G;

    fn field(&self) -> F {
        self.0
    }

    fn shape(&self) -> (usize, usize) {
        (self.1.rows.len(), self.1.columns.len())
    }

    #[inline]
    fn row_grade(&self, row: usize) -> G {
        self.1.rows[row]
    }

    #[inline]
    fn column_grade(&self, column: usize) -> G {
        self.1.columns[column]
    }

    #[inline]
    fn entries(&self, column: usize, mut visit: impl FnMut(u32, u32)) {
        self.1.entries[column].iter().for_each(|&term| visit(F::index(term), F::coefficient(term)));
    }
}
