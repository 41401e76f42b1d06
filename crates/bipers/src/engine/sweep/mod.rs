//! The fast method: reduce each boundary matrix, then sweep its birth curves.
//!
//! # Words
//!
//! Rows and columns are each put in two total orders, by `(x, y)` and by `(y, x)`.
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
//! - **Landmark**: a chain that a long reduction passed through. **Shortcut**: a landmark of a
//!   reduction that came to zero, and so a sum of columns. **Precedents**: all of these, with the
//!   curves that they led to.

mod curves;
mod features;
mod finite;
mod precedents;
mod registers;

pub use features::{Feature, features};
use rayon::prelude::*;

use super::Task;
use crate::algebra::{Arithmetic, Gf2};
use crate::diagram::consolidate;
use crate::reduce::{Cancelled, Homology, Plan, Ranked, cancel, kernel};
use crate::{Field, Grade, Interval, Result};

pub(super) fn intervals(task: &Task<'_>) -> Result<Vec<Interval>> {
    let off_diagonal = |degree, block| match task.field {
        Field::GF2 => off_diagonal(Gf2, task, degree, block),
        field => off_diagonal(field, task, degree, block),
    };
    if task.diagonal {
        return with_diagonal(task, off_diagonal);
    }
    let degrees = task.degrees.par_iter().with_max_len(1);
    let each = degrees.map(|&(degree, block)| off_diagonal(degree, block));
    each.try_reduce_with(|mut intervals, mut more| {
        intervals.append(&mut more);
        Ok(intervals)
    })
    .unwrap_or(Ok(Vec::new()))
}

/// The sorted intervals of one degree, but for the diagonal.
fn off_diagonal<F: Arithmetic>(
    field: F,
    task: &Task<'_>,
    degree: u32,
    block: usize,
) -> Result<Vec<Interval>> {
    let Task { complex, context, .. } = *task;
    let count =
        |name, value: usize| context.count(format_args!("degree {degree}: {name}"), value as u64);

    let phase = context.phase(format!("reduce, degree {degree}"));
    let homology = Homology::new(field, complex, block);
    count("rows", homology.incoming.rows().len());
    count("columns", homology.incoming.columns());
    let Cancelled { matrix, rows: cancelled, .. } = homology.boundaries(&phase)?;
    let matrix = Ranked::new(field, matrix);
    count("rows after reduction", matrix.rows.len());
    count("columns after reduction", matrix.columns.len());
    count("entries after reduction", matrix.terms());
    drop(phase);

    // Every cycle is born once. Those births that no finite interval accounts for never die.
    let all_die = complex.acyclic && block > 0;
    let cycles = || -> Result<Vec<Grade>> {
        let Some(outgoing) = &homology.outgoing else { return Ok(matrix.rows.grades().collect()) };
        if all_die {
            return Ok(Vec::new());
        }
        let phase = context.phase(format!("cycles, degree {degree}"));
        let plan = Plan { no_columns: &cancelled, keep_zero: true, ..Plan::default() };
        let outgoing = Ranked::new(field, cancel(outgoing, plan, &phase)?.matrix);
        let mut cycles = kernel::grades(&outgoing, &phase)?;
        cycles.par_sort_unstable_by(Grade::lexicographic);
        Ok(cycles)
    };
    let pairs = || finite::pairs(&matrix, &context.phase(format!("sweep, degree {degree}")));
    let (pairs, cycles) = rayon::join(pairs, cycles);
    let ((pairs, work), cycles) = (pairs?, cycles?);
    count("switches", work.switches as usize);
    count("curves recalled", work.recalls as usize);
    count("operations", work.operations as usize);

    let _phase = context.phase(format!("assemble, degree {degree}"));
    let mut cycles = cycles.chunk_by(Grade::eq).peekable();
    let mut intervals = Vec::with_capacity(pairs.len());
    let mut push = |birth, death, multiplicity| {
        if multiplicity != 0 && birth != death {
            intervals.push(Interval { degree, birth, death, multiplicity });
        }
    };
    for born in pairs.chunk_by(|a, b| a.birth == b.birth) {
        let birth = matrix.rows.grade_at(born[0].birth);
        while let Some(early) = cycles.next_if(|run| run[0].lexicographic(&birth).is_lt()) {
            push(early[0], Grade::TOP, early.len() as i64);
        }
        let mut left = cycles.next_if(|run| run[0] == birth).map_or(0, |run| run.len() as i64);
        for pair in born {
            push(birth, matrix.columns.grade_at(pair.death), pair.multiplicity);
            left -= pair.multiplicity;
        }
        push(birth, Grade::TOP, if all_die { 0 } else { left });
    }
    cycles.for_each(|run| push(run[0], Grade::TOP, run.len() as i64));
    Ok(intervals)
}

/// The intervals with the diagonal, which the rest of them and the grades of the cells determine.
///
/// The births of a degree, its diagonal included, are the Möbius inversion of dim Z. Its deaths are
/// that of dim B, and dim Z = dim C - dim B of the degree below.
fn with_diagonal(
    task: &Task<'_>,
    off_diagonal: impl Fn(u32, usize) -> Result<Vec<Interval>>,
) -> Result<Vec<Interval>> {
    let (mut intervals, mut deaths) = (Vec::new(), Vec::<Interval>::new());
    let blocks = task.degrees.last().map_or(0, |&(_, block)| block + 1);
    for (block, cells) in task.complex.blocks[..blocks].iter().enumerate() {
        let degree = (block as i32 + task.complex.first_degree).max(0) as u32;
        let at =
            |grade, multiplicity| Interval { degree, birth: grade, death: grade, multiplicity };
        let mut own = off_diagonal(degree, block)?;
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
