//! The fast method: reduce each boundary matrix, then sweep its birth curves.
//!
//! # Words
//!
//! Grades are [levels](crate::values::Levels). Rows and columns are each put in two total orders, by `(x, y)` and by `(y, x)`.
//!
//! - **X-line**, **Y-line**: an item's place in the first order, and in the second. The X and the Y
//!   of a chain are the lines of its last rows, and together they give its grade.
//! - **Height**: the Y-line of a column.
//! - **Birth curve** U(v|W): for a chain v outside a subspace W, the upset of grades at which some
//!   chain of v + W exists. It is kept as its lower corners, with such a chain at each. A column's
//!   curve is its curve against the columns below it.
//! - **Registers**: the corners of all those curves, filed by the lines that they lie on.
//! - **Holder**: on a Y-line, the highest corner up to some height. **Opener**: on an X-line, the
//!   corner that is the first of its curve.
//! - **Switch**: a height at which a rising column meets one with a corner on a line of its curve.
//!   Only there does the curve change.
//! - **Band**: a range of heights, which one thread sweeps at a time. Its **floor** is the holders just
//!   below it.
//! - **Landmark**: a chain that a long reduction passed through. **Shortcut**: a landmark of a
//!   reduction that came to zero, and so a sum of columns. **Precedents**: all of these, with the
//!   curves that they led to, and the leaps.
//! - **Leap**: the sum of all that a very long reduction added on one stretch of its way.

mod bands;
mod curves;
mod descent;
mod dual;
mod features;
mod forest;
mod holders;
mod mirror;
mod precedents;
mod registers;
mod store;
mod sweeper;
mod tally;
mod working;

pub use features::{Feature, features};
use rayon::prelude::*;

use self::tally::{Run, Swept};
use super::Task;
use crate::algebra::{Arithmetic, Gf2};
use crate::diagram::{Intervals, consolidate};
use crate::reduce::{Matrix, Morse, Ranked, Reduced, kernel, levels};
use crate::{Context, Field, Interval, Result};

/// The matrices of some degrees. They are all that the intervals off the diagonal depend on, so the
/// complex may go before they are swept.
pub(super) enum Matrices {
    Binary(Vec<Degree<Gf2>>),
    Odd(Vec<Degree<Field>>),
}

pub(super) struct Degree<F: Arithmetic> {
    degree: u32,
    field: F,
    boundaries: Reduced<F>,
    cycles: Cycles<F>,
}

/// What is born in a degree.
enum Cycles<F: Arithmetic> {
    /// Each row is a cycle.
    Rows,
    /// Nothing that does not die.
    Bounding,
    /// The kernel of the boundary below.
    Kernel(Reduced<F>),
    /// The matrix is a graph with negated grades, whose components are the holes.
    Holes,
}

/// What is swept for a boundary. A dual graph has its levels counted from the top.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Own,
    /// The graph whose vertices are the columns: see [`dual`].
    Joins,
    /// The graph of what is left free: see [`mirror`].
    Holes,
}

impl Matrices {
    pub fn new(task: &Task<'_>) -> Result<Self> {
        match task.field {
            Field::GF2 => reduce(Gf2, task).map(Self::Binary),
            field => reduce(field, task).map(Self::Odd),
        }
    }

    /// The sorted intervals, but for the diagonal.
    pub fn intervals(self, context: &Context) -> Result<Intervals> {
        let swept = match self {
            Self::Binary(degrees) => sweep(degrees, context),
            Self::Odd(degrees) => sweep(degrees, context),
        }?;
        let mut intervals = Intervals::default();
        for swept in swept {
            let phase = context.phase(format!("assemble, degree {}", swept.degree));
            swept.append_to(&mut intervals, &phase)?;
        }
        Ok(intervals)
    }
}

fn count(context: &Context, degree: u32, name: &str, value: usize) {
    context.count(format_args!("degree {degree}: {name}"), value as u64);
}

fn reduce<F: Arithmetic>(field: F, task: &Task<'_>) -> Result<Vec<Degree<F>>> {
    let Task { complex, context, .. } = *task;
    let phase = |degree| context.phase(format!("reduce, degree {degree}"));
    let (mut degrees, mut rest) = (Vec::new(), Vec::new());
    for &(degree, block) in &task.degrees {
        let graph = match &complex.holes {
            Some((own, graph)) if *own == block => {
                let [rows, columns] = [0, 1].map(|at| graph.blocks[at].grades.items().to_vec());
                let ends = graph.blocks[1].faces.items().as_chunks().0;
                Some((Matrix::of_graph(field, rows, columns, ends), true))
            }
            _ if complex.triangulation.is_none() => None,
            _ => levels::graph(field, complex, block, &phase(degree))?,
        };
        match graph {
            Some((matrix, is_dual)) => {
                let cycles = if is_dual { Cycles::Holes } else { Cycles::Rows };
                let _phase = phase(degree);
                degrees.push(Degree { degree, field, boundaries: matrix.into(), cycles });
            }
            None => rest.push((degree, block)),
        }
    }
    if !rest.is_empty() {
        let blocks = Vec::from_iter(rest.iter().map(|&(_, block)| block));
        let morse = Morse::new(field, complex, &blocks, &context.phase("match"))?;
        for (degree, block) in rest {
            let phase = phase(degree);
            let boundaries = morse.reduce(block, false, &phase)?;
            let cycles = match block {
                0 => Cycles::Rows,
                _ if complex.acyclic => Cycles::Bounding,
                _ => Cycles::Kernel(morse.reduce(block - 1, true, &phase)?),
            };
            let (rows, columns) = morse.shape(block);
            count(context, degree, "rows", rows);
            count(context, degree, "columns", columns);
            degrees.push(Degree { degree, field, boundaries, cycles });
        }
    }
    degrees.sort_by_key(|it| it.degree);
    for Degree { degree, boundaries: Reduced { matrix, .. }, .. } in &degrees {
        count(context, *degree, "rows after reduction", matrix.rows.len());
        count(context, *degree, "columns after reduction", matrix.columns.len());
        count(context, *degree, "entries after reduction", matrix.entries.items().len());
    }
    Ok(degrees)
}

fn sweep<F: Arithmetic>(degrees: Vec<Degree<F>>, context: &Context) -> Result<Vec<Swept>> {
    // What it takes to rank a row or a column. The degrees are ranked side by side.
    const RANKING: usize = 40;
    let matrices = degrees.iter().flat_map(|degree| match &degree.cycles {
        Cycles::Kernel(below) => [Some(&degree.boundaries), Some(below)],
        _ => [Some(&degree.boundaries), None],
    });
    let items = matrices.flatten().map(|it| it.matrix.rows.len() + it.matrix.columns.len());
    context.expect(RANKING * items.sum::<usize>())?;
    degrees.into_par_iter().with_max_len(1).map(|degree| degree.sweep(context)).collect()
}

/// The matrix to sweep for a boundary, or for a graph `of_holes`.
fn ranked<F: Arithmetic>(field: F, boundaries: Reduced<F>, of_holes: bool) -> (Ranked<F>, Side) {
    let (Reduced { mut matrix, values, is_dual, .. }, mut side) = (boundaries, Side::Own);
    let top = values.top();
    if of_holes {
        side = Side::Holes;
    } else if is_dual {
        side = Side::Joins;
    } else if let Some(dual) = matrix.dual(field, top) {
        (matrix, side) = (dual, Side::Joins);
    }
    if side == Side::Joins {
        matrix.rows.iter_mut().chain(&mut matrix.columns).for_each(|it| *it = it.mirrored(top));
    }
    (Ranked::of_levels(field, matrix, values), side)
}

impl<F: Arithmetic> Degree<F> {
    fn sweep(self, context: &Context) -> Result<Swept> {
        let Self { degree, field, mut boundaries, cycles } = self;
        let phase = |name| context.phase(format!("{name}, degree {degree}"));
        let (ranking, surplus) = (phase("rank"), std::mem::take(&mut boundaries.surplus));
        let rows = || Vec::from_iter(boundaries.matrix.rows.iter().map(|&row| (row, 1)));
        let rows = matches!(cycles, Cycles::Rows).then(rows);
        let (matrix, side) = ranked(field, boundaries, matches!(cycles, Cycles::Holes));
        drop(ranking);

        let births = || {
            let Cycles::Kernel(below) = cycles else {
                return Ok(rows.map(|rows| Run::of_cycles(&matrix, &rows)));
            };
            let phase = phase("cycles");
            let basis =
                kernel::grades(&Ranked::of_levels(field, below.matrix, below.values), &phase)?;
            // The cycles that are left lie on the rows. Those at other grades come to nothing.
            let births = basis.into_iter().map(|grade| (grade, 1)).chain(surplus);
            let births =
                births.filter_map(|(grade, count)| Some((matrix.values.levels(grade)?, count)));
            Ok(Some(Run::of_cycles(&matrix, &Vec::from_iter(births))))
        };
        let runs = || {
            let phase = phase("sweep");
            bands::runs(&matrix, side, bands::count(&matrix, side, &phase), &phase)
        };
        let (runs, births): (_, Result<_>) = rayon::join(runs, births);
        let (runs, work) = runs?;
        count(context, degree, "switches", work.switches as usize);
        count(context, degree, "curves recalled", work.recalls as usize);
        count(context, degree, "operations", work.operations as usize);
        Ok(Swept::new(degree, matrix, side, runs, births?))
    }
}

/// The intervals with the diagonal, which the rest of them and the grades of the cells determine.
///
/// The births of a degree, its diagonal included, are the Möbius inversion of dim Z. Its deaths are
/// that of dim B, and dim Z = dim C - dim B of the degree below.
pub(super) fn with_diagonal(task: &Task<'_>) -> Result<Vec<Interval>> {
    let (mut intervals, mut deaths) = (Vec::new(), Vec::<Interval>::new());
    let blocks = task.degrees.last().map_or(0, |&(_, block)| block + 1);
    for (block, cells) in task.complex.blocks[..blocks].iter().enumerate() {
        let degree = (block as i32 + task.complex.first_degree).max(0) as u32;
        let at =
            |grade, multiplicity| Interval { degree, birth: grade, death: grade, multiplicity };
        let alone = Task { degrees: vec![(degree, block)], ..*task };
        let mut own = Matrices::new(&alone)?.intervals(task.context)?.into_vec();
        let mut diagonal: Vec<_> =
            deaths.iter().map(|one| at(one.death, -one.multiplicity)).collect();
        for grades in cells.grades.iter() {
            diagonal.extend(grades.iter().map(|&grade| at(grade, 1)));
            diagonal.extend(grades.windows(2).map(|pair| at(pair[0].join(pair[1]), -1)));
        }
        diagonal.extend(own.iter().map(|one| at(one.birth, -one.multiplicity)));
        consolidate(&mut diagonal);
        own.append(&mut diagonal);
        for &(degree, _) in task.degrees.iter().filter(|wanted| wanted.1 == block) {
            intervals.extend(own.iter().map(|&one| Interval { degree, ..one }));
        }
        own.retain(|one| !one.is_infinite());
        deaths = own;
    }
    Ok(intervals)
}
