//! Minimal presentations and bigraded Betti numbers (after Lesnick and Wright, and Kerber and Rolle).

mod elimination;

use rayon::prelude::*;

use self::elimination::eliminate;
use crate::algebra::{Arithmetic, Column, Gf2, Ragged};
use crate::complex::{Block, Coefficients, Scope};
use crate::context::Phase;
use crate::reduce::{Boundary, Cancelled, Homology, Matrix, Plan, Ranked, cancel, kernel};
use crate::{Complex, Context, Field, Grade, Result};

/// The fewest generators and relations that describe one homology module.
#[derive(Clone, Debug)]
pub struct Presentation {
    complex: Complex,
    syzygies: Vec<Grade>,
}

impl Presentation {
    /// The generators as cells of degree 0 and the relations as cells of degree 1, each sorted by
    /// grade. The module is its homology in degree 0, over the field that it was computed over.
    pub fn complex(&self) -> &Complex {
        &self.complex
    }

    /// The same [complex](Self::complex), by value.
    pub fn into_complex(self) -> Complex {
        self.complex
    }

    /// The bigraded Betti number of this index, as sorted grades that repeat by its value: those of
    /// the generators (0), of the relations (1), and of the relations among those (2). All higher
    /// ones are empty.
    pub fn betti(&self, index: u32) -> &[Grade] {
        match index {
            0 | 1 => self.complex.blocks[index as usize].grades.items(),
            2 => &self.syzygies,
            _ => &[],
        }
    }
}

/// Computes a minimal presentation of the homology of a complex in one degree.
///
/// A [`diagram`](crate::diagram()) does not need one, and is usually found sooner.
///
/// # Errors
/// As for [`diagram`](crate::diagram()).
///
/// # Example
/// Two points that are joined along either of two edges:
/// ```
/// use bipers::{ComplexBuilder, Context, Field, Grade};
///
/// let mut builder = ComplexBuilder::new();
/// let a = builder.push(0, &[Grade::new(0.0, 0.0)], &[])?;
/// let b = builder.push(0, &[Grade::new(0.0, 0.0)], &[])?;
/// builder.push(1, &[Grade::new(1.0, 2.0)], &[(a, -1), (b, 1)])?;
/// builder.push(1, &[Grade::new(2.0, 1.0)], &[(a, -1), (b, 1)])?;
///
/// let module = bipers::presentation(&builder.build()?, 0, Field::GF2, &Context::new())?;
/// assert_eq!((module.betti(0).len(), module.betti(1).len()), (2, 2));
/// assert_eq!(module.betti(2), [Grade::new(2.0, 2.0)]);
/// # Ok::<(), bipers::Error>(())
/// ```
pub fn presentation(
    complex: &Complex,
    degree: u32,
    field: Field,
    context: &Context,
) -> Result<Presentation> {
    let block = complex.homology_block(degree)?;
    complex.check_boundaries(field)?;
    let (blocks, syzygies) = match (block, field) {
        (None, _) => Ok((vec![Block::default(); 2], Vec::new())),
        (Some(block), Field::GF2) => minimal(Gf2, complex, block, context),
        (Some(block), _) => minimal(field, complex, block, context),
    }
    .map_err(|error| complex.blame(error))?;
    let (axes, extents) = (complex.axes.clone(), Some(complex.extents()));
    let scope = Scope::OneModule;
    Ok(Presentation {
        complex: Complex { blocks: blocks.into(), scope, axes, extents, ..Complex::default() },
        syzygies,
    })
}

/// The generators and relations of a minimal presentation, and the grades of its syzygies.
fn minimal<F: Arithmetic>(
    field: F,
    complex: &Complex,
    block: usize,
    context: &Context,
) -> Result<(Vec<Block>, Vec<Grade>)> {
    let phase = context.phase("reduce");
    let homology = Homology::new(field, complex, block);
    let boundaries = homology.boundaries(&phase)?;
    drop(phase);

    let phase = context.phase("cycles");
    let mut operations = boundaries.operations;
    let matrix = match &homology.outgoing {
        Some(outgoing) => in_cycles(outgoing, boundaries, &phase, &mut operations)?,
        None => boundaries.matrix,
    };
    drop(phase);

    // A generator is needless if a relation of its own grade has it.
    let phase = context.phase("minimise");
    let (matrix, _) = cancel_all(field, matrix, false, &phase, &mut operations)?;

    // A relation is needless if it is the last of a syzygy in both orders.
    let (mut needed, mut syzygies) = (vec![true; matrix.columns.len()], Vec::new());
    let (small, sources) = with_kernel_of(field, &matrix, &phase, &mut operations)?;
    let columns = &small.columns;
    operations += kernel::basis(&small, &[], &phase, |x, height, _| {
        match columns.y_of[x as usize] == height {
            true => needed[sources[columns.items[height as usize] as usize] as usize] = false,
            false => syzygies.push(small.column_grade(x, height)),
        }
    })?;
    drop(small);
    syzygies.sort_unstable_by(Grade::lexicographic);
    context.count("presentation: operations", operations as u64);

    let matrix = Ranked::new(field, matrix);
    let (rows, columns) = (&matrix.rows, &matrix.columns);
    let is_needed = |&(_, &height): &(usize, &u32)| needed[columns.items[height as usize] as usize];
    let (mut relations, mut entries, mut terms) = (Vec::new(), Ragged::default(), Vec::new());
    for (x, &height) in columns.y_of.iter().enumerate().filter(is_needed) {
        terms.extend_from_slice(matrix.column(height));
        terms.sort_unstable();
        entries.push(terms.drain(..));
        relations.push(matrix.column_grade(x as u32, height));
    }
    let generators = (0..).zip(&rows.y_of).map(|(x, &y)| matrix.row_grade(x, y));
    Ok((blocks(field, generators.collect(), relations, entries), syzygies))
}

/// Cancels as far as substitutes stay short. Each column that is left is its source, which is
/// returned, plus columns that went.
fn cancel_short<F: Arithmetic>(
    boundary: &Boundary<'_, F>,
    plan: Plan<'_>,
    phase: &Phase<'_>,
    operations: &mut usize,
) -> Result<(Matrix<F>, Vec<u32>)> {
    let mut cancelled = cancel(boundary, plan, phase)?;
    *operations += cancelled.operations;
    if cancelled.sources.contains(&None) {
        // A row that got its column back leaves that with no one source, unless it stays from the start.
        let pinned: Vec<bool> = { cancelled }.rows.iter().map(|went| !went).collect();
        cancelled = cancel(boundary, Plan { pinned: &pinned, exhaustive: true, ..plan }, phase)?;
        *operations += cancelled.operations;
    }
    Ok((cancelled.matrix, cancelled.sources.into_iter().flatten().collect()))
}

/// The same for a matrix, until no column has a row of its own grade.
fn cancel_all<F: Arithmetic>(
    field: F,
    Matrix { rows, columns, entries, .. }: Matrix<F>,
    keep_zero: bool,
    phase: &Phase<'_>,
    operations: &mut usize,
) -> Result<(Matrix<F>, Vec<u32>)> {
    let blocks = blocks(field, rows, columns, entries).into();
    let (loose, plan) =
        (Complex { blocks, ..Complex::default() }, Plan { keep_zero, ..Plan::default() });
    let (matrix, sources) =
        cancel_short(&Boundary::new(field, &loose, 0), plan, phase, operations)?;
    drop(loose);
    let (matrix, kept) = eliminate(field, matrix, phase, operations)?;
    Ok((matrix, kept.into_iter().map(|column| sources[column]).collect()))
}

/// A smaller matrix with the same kernel, and the source of each of its columns. An element of the
/// kernel has the same coefficient on a column as on its source.
fn with_kernel_of<F: Arithmetic>(
    field: F,
    matrix: &Matrix<F>,
    phase: &Phase<'_>,
    operations: &mut usize,
) -> Result<(Ranked<F>, Vec<u32>)> {
    // The kernel does not depend on the grades of the rows, so each may rise until it meets a column.
    let mut rows = vec![Grade::new(f64::MAX, f64::MAX); matrix.rows.len()];
    for (terms, grade) in matrix.entries.iter().zip(&matrix.columns) {
        for &term in terms {
            let row = &mut rows[F::index(term) as usize];
            *row = Grade::new(row.x.min(grade.x), row.y.min(grade.y));
        }
    }
    let (columns, entries) = (matrix.columns.clone(), matrix.entries.clone());
    let raised = Matrix { rows, origins: Vec::new(), columns, entries };
    let (small, sources) = cancel_all(field, raised, true, phase, operations)?;
    Ok((Ranked::new(field, small), sources))
}

/// Rewrites boundaries in a basis of the cycles.
fn in_cycles<F: Arithmetic>(
    outgoing: &Boundary<'_, F>,
    boundaries: Cancelled<F>,
    phase: &Phase<'_>,
    operations: &mut usize,
) -> Result<Matrix<F>> {
    let field = outgoing.field;
    let plan = Plan { no_columns: &boundaries.rows, keep_zero: true, ..Plan::default() };
    let (matrix, sources) = cancel_short(outgoing, plan, phase, operations)?;
    let (matrix, kept) = with_kernel_of(field, &{ matrix }, phase, operations)?;
    let size = matrix.columns.len();

    // A cycle is known by its coefficients on the columns that end the cycles of a basis.
    let mut ends = vec![false; size];
    *operations += kernel::basis(&matrix, &[], phase, |_, height, _| ends[height as usize] = true)?;
    let (mut rows, mut basis, mut ending) = (Vec::new(), Ragged::default(), vec![0; size]);
    *operations += kernel::basis(&matrix, &ends, phase, |x, height, cycle| {
        ending[height as usize] = rows.len() as u32;
        rows.push(matrix.column_grade(x, height));
        basis.push(cycle.iter().copied());
    })?;
    let mut heights = vec![None; outgoing.columns()];
    for (height, &item) in matrix.columns.items.iter().enumerate().filter(|end| ends[end.0]) {
        heights[sources[kept[item as usize] as usize] as usize] = Some(height as u32);
    }

    let Matrix { origins, columns, entries: chains, .. } = boundaries.matrix;
    let express = |column: &mut Column<F>, index: usize| {
        let copies = chains[index].iter();
        let copies = copies.map(|&term| (origins[F::index(term) as usize], F::coefficient(term)));
        outgoing.complete(copies, |source, residue| {
            heights[source].inspect(|&height| column.add_term(height, residue));
        });
        let mut terms = Vec::new();
        while let Some((height, coefficient)) = column.pivot() {
            let cycle = ending[height as usize];
            column.add(field.negate(coefficient), &basis[cycle as usize], |height| height);
            terms.push(F::term(cycle, coefficient));
        }
        terms
    };
    let mut entries = Ragged::default();
    for start in (0..columns.len()).step_by(1 << 12) {
        phase.progress(start, columns.len())?;
        phase.afford(2 * size_of_val(entries.items()), "the presentation")?;
        let batch = (start..columns.len().min(start + (1 << 12))).into_par_iter();
        let batch: Vec<_> = batch.map_init(|| Column::new(field, size), express).collect();
        batch.into_iter().for_each(|terms| entries.push(terms));
    }
    let added = entries.items().iter().map(|&term| basis[F::index(term) as usize].len());
    *operations += added.sum::<usize>();
    Ok(Matrix { rows, origins: Vec::new(), columns, entries })
}

/// A matrix as cells of degrees 0 and 1.
fn blocks<F: Arithmetic>(
    field: F,
    rows: Vec<Grade>,
    columns: Vec<Grade>,
    entries: Ragged<F::Term>,
) -> Vec<Block> {
    let block = |grades: Vec<Grade>, faces, coefficients| Block {
        grades: Ragged::uniform(grades.len(), grades),
        faces,
        coefficients,
        ..Block::default()
    };
    let signed = |&term| field.signed(F::coefficient(term));
    let coefficients = match F::BINARY {
        true => Coefficients::Ones,
        false => Coefficients::Listed(entries.items().iter().map(signed).collect()),
    };
    let no_faces = Ragged::uniform(rows.len(), Vec::new());
    vec![
        block(rows, no_faces, Coefficients::Ones),
        block(columns, entries.map(F::index), coefficients),
    ]
}
