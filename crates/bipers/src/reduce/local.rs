//! Cancels rows against columns of the same grade (the chunk reduction of Fugacci and Kerber).

use rayon::prelude::*;

use super::substitutes::{MAX_LENGTH, Substitutes, Sum};
use super::{Boundary, Matrix};
use crate::algebra::{Arithmetic, Ragged};
use crate::context::Phase;
use crate::{Error, Result};

/// The longest substitute that is worth having. A row with a longer one keeps its place and its
/// column, which bounds the fill-in by a constant factor.
pub(super) const LONGEST: usize = 256;

/// The columns that a thread takes between two reports of progress.
const BATCH: usize = 1 << 14;

/// What cancellation leaves of a boundary.
pub(crate) struct Cancelled<F: Arithmetic> {
    pub matrix: Matrix<F>,
    /// Marks the rows of the boundary that went, each with one column.
    pub rows: Vec<bool>,
    /// The column of the boundary that each column was; none for one that a row got back.
    pub sources: Vec<Option<u32>>,
    /// How many terms were read.
    pub operations: usize,
}

/// How to reduce a boundary.
#[derive(Clone, Copy, Default)]
pub(crate) struct Plan<'a> {
    /// Marks rows to leave out.
    pub no_rows: &'a [bool],
    /// Marks columns to leave out.
    pub no_columns: &'a [bool],
    /// Marks rows that must not be cancelled.
    pub pinned: &'a [bool],
    /// Keeps the columns that become zero, and so the kernel.
    pub keep_zero: bool,
    /// Cancels all it can, whatever the fill-in. Each column that is left is then its source plus
    /// columns that went, so that an element of the kernel keeps its coefficients on them.
    pub exhaustive: bool,
}

/// Reduces a boundary. The cokernel stays the same, and each new column is a sum of old ones.
pub(crate) fn cancel<F: Arithmetic>(
    boundary: &Boundary<'_, F>,
    plan: Plan<'_>,
    phase: &Phase<'_>,
) -> Result<Cancelled<F>> {
    let rows = boundary.rows();
    let (mut substitutes, global) = pair(boundary, plan, phase)?;

    let (mut columns, mut entries, mut sources) = (Vec::new(), Ragged::default(), Vec::new());
    let mut chain = Vec::new();
    let mut used = vec![false; rows.len()];
    for &column in &global {
        boundary.entries(column as usize, |row, _| used[row as usize] = true);
    }
    for row in (0..rows.len()).filter(|&row| used[row]) {
        substitutes.refresh(row as u32);
    }
    if plan.exhaustive && !substitutes.revived.is_empty() {
        return Err(Error::limit(format!("a chain has more than {MAX_LENGTH} terms")));
    }
    while let Some((row, relation)) = substitutes.revived.pop() {
        chain.clone_from(&relation);
        substitutes.apply(&mut chain);
        columns.push(rows[row as usize]);
        sources.push(None);
        entries.push(chain.iter().copied());
    }

    let mut cancelled = vec![false; rows.len()];
    let (mut origins, mut places) = (Vec::new(), vec![0; rows.len()]);
    for row in 0..rows.len() {
        if substitutes.is_kept(row as u32) {
            places[row] = origins.len() as u32;
            origins.push(row as u32);
        } else {
            cancelled[row] = plan.no_rows.get(row) != Some(&true);
        }
    }
    let placed = |&term: &F::Term| F::term(places[F::index(term) as usize], F::coefficient(term));
    entries.items_mut().iter_mut().for_each(|term| *term = placed(term));

    let mut operations = substitutes.operations();
    let width = BATCH * rayon::current_num_threads();
    for (round, wave) in global.chunks(width).enumerate() {
        phase.progress(round * width, global.len())?;
        phase.afford(size_of_val(entries.items()), "the reduced boundary matrix")?;
        let parts = wave.par_chunks(BATCH / 4).map_init(
            || (Vec::new(), Sum::new(boundary.field, rows.len())),
            |(chain, sum), part| {
                let (mut kept, mut entries) = (Vec::new(), Ragged::default());
                for &column in part {
                    boundary.load(column as usize, chain);
                    substitutes.apply_fresh(chain, sum);
                    if plan.keep_zero || !sum.terms.is_empty() {
                        kept.push(column);
                        entries.push(sum.terms.iter().map(placed));
                    }
                }
                (kept, entries, std::mem::take(&mut sum.operations))
            },
        );
        for (kept, more, read) in parts.collect::<Vec<_>>() {
            operations += read;
            columns.extend(kept.iter().map(|&column| boundary.grade(column as usize)));
            sources.extend(kept.into_iter().map(Some));
            entries.append(more);
        }
    }
    let rows = origins.iter().map(|&row| rows[row as usize]).collect();
    Ok(Cancelled {
        matrix: Matrix { rows, origins, columns, entries },
        rows: cancelled,
        sources,
        operations,
    })
}

/// Solves each column that has a row of its own grade for that row. Returns the other columns.
fn pair<F: Arithmetic>(
    boundary: &Boundary<'_, F>,
    plan: Plan<'_>,
    phase: &Phase<'_>,
) -> Result<(Substitutes<F>, Vec<u32>)> {
    let rows = boundary.rows();
    let longest = if plan.exhaustive { MAX_LENGTH } else { LONGEST };
    let mut substitutes = Substitutes::new(boundary.field, rows.len(), plan.no_rows, longest);
    let (mut chain, mut global) = (Vec::new(), Vec::new());
    for column in 0..boundary.columns() {
        if column % BATCH == 0 {
            phase.progress(column, boundary.columns())?;
            phase.afford(substitutes.bytes(), "the reduced boundary matrix")?;
        }
        if plan.no_columns.get(column) == Some(&true) {
            continue;
        }
        let grade = boundary.grade(column);
        let is_local = |term: &F::Term| {
            let row = F::index(*term) as usize;
            rows[row] == grade && plan.pinned.get(row) != Some(&true)
        };
        boundary.load(column, &mut chain);
        if chain.iter().any(is_local) {
            substitutes.apply(&mut chain);
            if let Some(pivot) = chain.iter().rposition(is_local) {
                substitutes.solve(&chain, pivot);
                continue;
            }
        }
        if plan.keep_zero || !chain.is_empty() {
            global.push(column as u32);
        }
    }
    Ok((substitutes, global))
}
