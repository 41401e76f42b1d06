//! Cycles and boundaries at one grade, by dense Gaussian elimination.

use bipers::{Cell, Complex, Field, Grade};

pub type Vector = Vec<i64>;

/// A subspace, as rows in echelon form.
#[derive(Clone)]
pub struct Span {
    p: i64,
    rows: Vec<(usize, Vector)>,
}

impl Span {
    pub fn of(field: Field, vectors: impl IntoIterator<Item = Vector>) -> Self {
        let mut span = Self { p: field.characteristic().into(), rows: Vec::new() };
        for vector in vectors {
            let rest = span.reduce(vector);
            span.rows.extend(rest.iter().position(|&a| a != 0).map(|pivot| (pivot, rest)));
        }
        span
    }

    fn reduce(&self, mut vector: Vector) -> Vector {
        vector.iter_mut().for_each(|a| *a = a.rem_euclid(self.p));
        for (pivot, row) in &self.rows {
            let (lead, factor) = (row[*pivot], vector[*pivot]);
            for (a, b) in vector.iter_mut().zip(row).filter(|_| factor != 0) {
                *a = (*a * lead - b * factor).rem_euclid(self.p);
            }
        }
        vector
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    pub fn contains(&self, vector: &Vector) -> bool {
        self.reduce(vector.clone()).iter().all(|&a| a == 0)
    }
}

fn present(complex: &Complex, degree: u32, at: Grade) -> impl Iterator<Item = Cell<'_>> {
    complex.cells(degree).filter(move |cell| cell.grades().iter().any(|grade| grade.is_below(at)))
}

pub fn vector(length: usize, terms: impl IntoIterator<Item = (usize, impl Into<i64>)>) -> Vector {
    let mut vector = vec![0; length];
    terms.into_iter().for_each(|(index, coefficient)| vector[index] += coefficient.into());
    vector
}

/// Vectors that span B(at).
pub fn boundaries(complex: &Complex, degree: u32, at: Grade) -> Vec<Vector> {
    let cells = complex.cells(degree).len();
    present(complex, degree + 1, at).map(|cell| vector(cells, cell.boundary())).collect()
}

/// A basis of Z(at).
pub fn cycles(complex: &Complex, degree: u32, field: Field, at: Grade) -> Vec<Vector> {
    let faces = degree.checked_sub(1).map_or(0, |below| complex.cells(below).len());
    let length = faces + complex.cells(degree).len();
    let augmented = present(complex, degree, at)
        .map(|cell| vector(length, cell.boundary().chain([(faces + cell.index(), 1)])));
    let rows = Span::of(field, augmented).rows.into_iter();
    rows.filter(|row| row.0 >= faces).map(|row| row.1[faces..].to_vec()).collect()
}
