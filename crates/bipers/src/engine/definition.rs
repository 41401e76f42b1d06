//! The diagram straight from its definition: dimensions on the whole grid, then Möbius inversion.
//!
//! This is the oracle for the other methods, so it shares no logic with them, not even arithmetic.

use super::Task;
use crate::complex::Block;
use crate::{Error, Grade, Interval, Result, Setting};

/// The most pairs of grid points whose values are held at once.
const MAX_PAIRS: f64 = 2e7;

/// The most field operations, as bounded before the work starts.
const MAX_OPERATIONS: f64 = 2e11;

pub(super) fn intervals(task: &Task<'_>) -> Result<Vec<Interval>> {
    let none = Block::default();
    let problems = task.degrees.iter().map(|&(degree, block)| {
        let blocks = &task.complex.blocks;
        let faces = block.checked_sub(1).map_or(0, |below| blocks[below].len());
        Problem::new(degree, faces, &blocks[block], blocks.get(block + 1).unwrap_or(&none))
    });
    let mut intervals = Vec::new();
    for problem in problems.collect::<Result<Vec<_>>>()? {
        problem.solve(task, &mut intervals)?;
    }
    Ok(intervals)
}

/// One degree, and the grid of all the coordinates that matter to it.
struct Problem<'a> {
    degree: u32,
    faces: usize,
    cells: &'a Block,
    cofaces: &'a Block,
    xs: Vec<f64>,
    ys: Vec<f64>,
}

impl<'a> Problem<'a> {
    fn new(degree: u32, faces: usize, cells: &'a Block, cofaces: &'a Block) -> Result<Self> {
        let axis = |coordinate: fn(&Grade) -> f64| {
            let grades = cells.grades.items().iter().chain(cofaces.grades.items());
            let mut values: Vec<f64> = grades.map(coordinate).collect();
            values.sort_unstable_by(f64::total_cmp);
            values.dedup();
            values
        };
        let (xs, ys) = (axis(|grade| grade.x), axis(|grade| grade.y));
        let points = xs.len() as f64 * ys.len() as f64;
        let (f, m, n) = (faces as f64, cells.len() as f64, cofaces.len() as f64);
        let pairs = points * (xs.len() + 1) as f64 / 2.0;
        let operations = points * m * (f * f.min(m) + n * n.min(m)) + pairs * m * n.min(m).powi(2);
        if points * points > MAX_PAIRS || operations > MAX_OPERATIONS || m * f.max(n) > MAX_PAIRS {
            let (cells, width, height) = (m + n, xs.len(), ys.len());
            return Err(Error::limit(message!(
                "degree {degree} has {cells} cells on a grid of {width} x {height}, too many for the \
                 method `definition`; use {}",
                Setting::Method.to("sweep")
            )));
        }
        Ok(Self { degree, faces, cells, cofaces, xs, ys })
    }

    fn grade(&self, point: usize) -> Grade {
        Grade::new(self.xs[point / self.ys.len()], self.ys[point % self.ys.len()])
    }

    fn solve(&self, task: &Task<'_>, intervals: &mut Vec<Interval>) -> Result<()> {
        let phase = task.context.phase(format!("definition, degree {}", self.degree));
        let p = u64::from(task.field.characteristic());
        let (width, height) = (self.xs.len(), self.ys.len());
        let points = width * height;
        // ZB[a, b] for every pair, comparable or not: where a is not below b it is ZB[min(a, b), b].
        let mut finite = vec![0; points * points];
        let mut infinite = vec![0; points];
        let mut operations = 0;
        for b in 0..points {
            phase.progress(b, points)?;
            let boundaries = span(self.cofaces, self.grade(b), self.cells.len(), p);
            let images = span(self.cells, self.grade(b), self.faces, p);
            operations += boundaries.operations + images.operations;
            operations += self.born_boundaries(&boundaries, b, &mut finite[b * points..][..points]);
            let cycles = present(self.cells, self.grade(b)).count() - images.basis.len();
            infinite[b] = cycles as i64;
        }
        // The top lies above the last grid point, so what is left for it is Z(a) less ZB[a, last].
        for a in 0..points {
            infinite[a] -= finite[(points - 1) * points + a];
        }
        for (stride, length) in [(1, height), (height, width)] {
            differences(&mut infinite, stride, length);
            differences(&mut finite, stride, length);
            differences(&mut finite, stride * points, length);
        }
        task.context.count(format_args!("degree {}: operations", self.degree), operations);
        let values = finite.into_iter().chain(infinite).enumerate();
        intervals.extend(values.filter(|&(_, value)| value != 0).map(|(pair, multiplicity)| {
            let (a, b) = (pair % points, pair / points);
            let death = if b < points { self.grade(b) } else { Grade::TOP };
            Interval { degree: self.degree, birth: self.grade(a), death, multiplicity }
        }));
        Ok(())
    }

    /// Fills in dim(Z(a) ∩ B(b)) for every a, and returns the operations taken. A boundary is a cycle
    /// of F(a) if it vanishes on the cells absent from F(a), and each such cell is one equation.
    fn born_boundaries(&self, boundaries: &Span, b: usize, values: &mut [i64]) -> u64 {
        let height = self.ys.len();
        let mut operations = 0;
        for i in 0..=b / height {
            let mut equations = Span::new(boundaries.p);
            let mut absent = vec![false; self.cells.len()];
            let level = i * height + b % height;
            for a in (i * height..=level).rev() {
                for (cell, absent) in absent.iter_mut().enumerate() {
                    if !*absent && !is_present(self.cells, cell, self.grade(a)) {
                        *absent = true;
                        equations.insert(boundaries.basis.iter().map(|v| v.1[cell]).collect());
                    }
                }
                values[a] = (boundaries.basis.len() - equations.basis.len()) as i64;
            }
            let value = values[level];
            values[level..(i + 1) * height].fill(value);
            operations += equations.operations + (height * absent.len()) as u64;
        }
        for a in (b / height + 1) * height..values.len() {
            values[a] = values[a - height];
        }
        operations
    }
}

fn is_present(block: &Block, cell: usize, grade: Grade) -> bool {
    block.grades[cell].iter().any(|entry| entry.is_below(grade))
}

fn present(block: &Block, grade: Grade) -> impl Iterator<Item = usize> {
    (0..block.len()).filter(move |&cell| is_present(block, cell, grade))
}

/// The span of the boundaries of the cells present at a grade.
fn span(block: &Block, grade: Grade, faces: usize, p: u64) -> Span {
    let mut span = Span::new(p);
    for cell in present(block, grade) {
        let mut vector = vec![0; faces];
        for (face, coefficient) in block.boundary(cell) {
            let entry = &mut vector[face as usize];
            *entry = (*entry as i64 + i64::from(coefficient)).rem_euclid(p as i64) as u64;
        }
        span.insert(vector);
    }
    span
}

/// Möbius inversion along one axis of a flat array.
fn differences(values: &mut [i64], stride: usize, length: usize) {
    for at in (0..values.len()).rev().filter(|at| !(at / stride).is_multiple_of(length)) {
        values[at] -= values[at - stride];
    }
}

/// A subspace of GF(p)ⁿ, as a dense echelon basis with the pivot of each vector.
struct Span {
    p: u64,
    basis: Vec<(usize, Vec<u64>)>,
    operations: u64,
}

impl Span {
    fn new(p: u64) -> Self {
        Self { p, basis: Vec::new(), operations: 0 }
    }

    fn insert(&mut self, mut vector: Vec<u64>) {
        for (pivot, other) in &self.basis {
            let (ours, theirs) = (vector[*pivot], other[*pivot]);
            if ours != 0 {
                for (a, b) in vector.iter_mut().zip(other) {
                    *a = (*a * theirs + (self.p - ours) * b) % self.p;
                }
                self.operations += vector.len() as u64;
            }
        }
        if let Some(pivot) = vector.iter().position(|&entry| entry != 0) {
            self.basis.push((pivot, vector));
        }
    }
}
