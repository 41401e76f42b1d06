//! Flat NumPy arrays, in and out.

use bipers::{Axis, Coarsening, Grade, Grid, Line};
use numpy::{Element, IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

/// A vector that is a one-dimensional array in Python.
///
/// It is copied on the way in, as other threads may write to the array once the GIL is released.
#[derive(Default)]
pub struct Flat<T>(pub Vec<T>);

impl<T: Element + Copy> FromPyObject<'_, '_> for Flat<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(object.extract::<PyReadonlyArray1<'_, T>>()?.as_slice()?.to_vec()))
    }
}

impl<'py, T: Element> IntoPyObject<'py> for Flat<T> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = std::convert::Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(self.0.into_pyarray(py).into_any())
    }
}

impl<T> FromIterator<T> for Flat<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl Flat<f64> {
    pub fn of(grades: impl IntoIterator<Item = Grade>) -> Self {
        grades.into_iter().flat_map(|grade| [grade.x, grade.y]).collect()
    }

    pub fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.0.as_chunks().0.iter().map(|&[x, y]| (x, y))
    }
}

/// Rows of any lengths: how many items each has, and all the items.
pub type Ragged<T> = (Flat<i64>, Flat<T>);

pub fn ragged<T>(rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>) -> Ragged<T> {
    let (mut lengths, mut items) = (Vec::new(), Vec::new());
    for row in rows {
        let start = items.len();
        items.extend(row);
        lengths.push((items.len() - start) as i64);
    }
    (Flat(lengths), Flat(items))
}

/// The rows of `items`, which have the given lengths.
pub fn rows<'a, T>(lengths: &'a Flat<i64>, mut items: &'a [T]) -> impl Iterator<Item = &'a [T]> {
    lengths.0.iter().map_while(move |&length| items.split_off(..length as usize))
}

/// Each axis as its label and whether it descends.
pub type Axes = [(String, bool); 2];

/// Each axis with the name of its kind as well.
pub type KnownAxes = [(String, bool, &'static str); 2];

pub fn axes_out(axes: &[Axis; 2]) -> KnownAxes {
    axes.each_ref().map(|axis| (axis.label().into(), axis.is_descending(), axis.kind().name()))
}

pub fn axes_in(axes: Axes) -> [Axis; 2] {
    axes.map(|(label, descending)| Axis::new(label, descending))
}

pub fn corners(low: Grade, high: Grade) -> ((f64, f64), (f64, f64)) {
    ((low.x, low.y), (high.x, high.y))
}

#[derive(FromPyObject)]
pub enum Rounding {
    Grid(Flat<f64>, Flat<f64>),
    Bins(usize, usize),
}

impl Rounding {
    pub fn coarsening(self) -> bipers::Result<Coarsening> {
        match self {
            Self::Grid(xs, ys) => Grid::new(xs.0, ys.0).map(Coarsening::grid),
            Self::Bins(nx, ny) => Coarsening::bins(nx, ny),
        }
    }
}

pub fn lines(pairs: &Flat<f64>) -> bipers::Result<Vec<Line>> {
    pairs.pairs().map(|(angle, offset)| Line::new(angle, offset)).collect()
}
