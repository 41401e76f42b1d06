//! Any input, from arrays or the bytes of files, and the complex and the diagram that it yields.

use std::path::PathBuf;

use bipers::build::{Data, Distances, Function, Graph, Image, Mesh, Points};
use bipers::{Field, Loaded};
use pyo3::prelude::*;

use crate::advice::spelt;
use crate::arrays::{Flat, Ragged, Rounding, rows};
use crate::complex::Complex;
use crate::diagram::Diagram;
use crate::job::{raise, run};
use crate::options::{Reading, Settings};

#[pyclass(frozen, module = "bipers._core")]
pub struct Source(pub Loaded);

impl Source {
    fn new<T: Into<Data>>(
        py: Python<'_>,
        make: impl FnOnce() -> bipers::Result<T> + Send,
    ) -> PyResult<Self> {
        py.detach(|| make().map(|data| Self(data.into().into()))).map_err(raise)
    }
}

#[pymethods]
impl Source {
    /// Reads the first of `files`. The rest are those that `reading` names.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        files: Vec<(PathBuf, Bound<'_, pyo3::types::PyBytes>)>,
        mut reading: Reading,
    ) -> PyResult<Self> {
        let files: Vec<_> = files.iter().map(|(path, bytes)| (path, bytes.as_bytes())).collect();
        run(py, |context| {
            let bins = reading.bins.take().map(Rounding::coarsening).transpose()?;
            let options = files.iter().fold(reading.options()?, |all, it| all.file(it.0, it.1));
            let source = bipers::Source::path(files[0].0).reading(options);
            bins.into_iter().fold(source, bipers::Source::bins).load(context).map(Self)
        })
    }

    #[staticmethod]
    fn cells(complex: &Complex) -> Self {
        Self(complex.0.clone().into())
    }

    #[staticmethod]
    fn intervals(diagram: &Diagram) -> Self {
        Self(diagram.0.clone().into())
    }

    #[staticmethod]
    #[pyo3(signature = (dimension, coordinates, metric = "euclidean", wrap = None))]
    fn points(
        py: Python<'_>,
        dimension: usize,
        coordinates: Flat<f64>,
        metric: &str,
        wrap: Option<Vec<f64>>,
    ) -> PyResult<Self> {
        Self::new(py, || {
            let points = Points::new(dimension, coordinates.0)?.with_metric(metric.parse()?)?;
            wrap.iter().try_fold(points, |points, periods| points.with_wrap(periods))
        })
    }

    #[staticmethod]
    fn sparse(py: Python<'_>, points: usize, ends: Flat<i64>, values: Flat<f64>) -> PyResult<Self> {
        let entries = ends.0.as_chunks().0.iter().zip(values.0);
        Self::new(py, || {
            Distances::from_entries(
                points,
                entries.map(|(&[a, b], it)| (a as usize, b as usize, it)),
            )
        })
    }

    #[staticmethod]
    fn mesh(py: Python<'_>, faces: Ragged<i64>, values: Flat<f64>) -> PyResult<Self> {
        let corners: Vec<usize> = faces.1.0.iter().map(|&vertex| vertex as usize).collect();
        Self::new(py, || Mesh::new(&values.0, rows(&faces.0, &corners)))
    }

    #[staticmethod]
    fn square(py: Python<'_>, points: usize, matrix: Flat<f64>) -> PyResult<Self> {
        Self::new(py, || Distances::from_square(points, &matrix.0))
    }

    #[staticmethod]
    fn condensed(py: Python<'_>, points: usize, upper: Flat<f64>) -> PyResult<Self> {
        Self::new(py, || Distances::from_upper(points, upper.0))
    }

    #[staticmethod]
    fn image(py: Python<'_>, shape: Vec<usize>, values: Flat<f64>) -> PyResult<Self> {
        Self::new(py, || Image::new(&shape, &values.0))
    }

    #[staticmethod]
    #[pyo3(signature = (vertices, edges, vertex_values, edge_values, names = None))]
    fn graph(
        py: Python<'_>,
        vertices: usize,
        edges: Flat<i64>,
        vertex_values: Option<(usize, Flat<f64>)>,
        edge_values: Option<(usize, Flat<f64>)>,
        names: Option<Flat<i64>>,
    ) -> PyResult<Self> {
        Self::new(py, || {
            let edges = edges.0.as_chunks().0.iter().map(|ends| ends.map(|end| end as usize));
            let mut graph = Graph::new(vertices, edges)?;
            if let Some((width, values)) = vertex_values {
                graph = graph.with_vertex_values(width, values.0)?;
            }
            if let Some((width, values)) = edge_values {
                graph = graph.with_edge_values(width, values.0)?;
            }
            names.into_iter().try_fold(graph, |graph, names| {
                graph.with_names(names.0.iter().map(|&it| it as u64).collect())
            })
        })
    }

    fn using(&self, mut settings: Settings) -> PyResult<Self> {
        let weighed = settings
            .weights
            .take()
            .into_iter()
            .try_fold(self.0.clone(), |it, all| it.with_weights(all.0));
        weighed.and_then(|it| it.with_recipe(settings.recipe()?)).map(Self).map_err(raise)
    }

    fn coarsen(&self, py: Python<'_>, rounding: Rounding) -> PyResult<Self> {
        run(py, |_| Ok(Self(self.0.clone().coarsen(rounding.coarsening()?))))
    }

    /// How its file was understood, and the degrees that the file asks for.
    fn notes(&self) -> (String, Vec<u32>) {
        (spelt(self.0.account(), true), self.0.degrees().to_vec())
    }

    /// What is still to be built, if anything is.
    fn describe(&self) -> Option<String> {
        let items = match self.0.data()? {
            Data::Image(_) => "pixels",
            Data::Graph(_) | Data::Mesh(_) => "vertices",
            _ => "points",
        };
        Some(format!("{} on {} {items}", self.0.filtration()?, self.0.data()?.len()))
    }

    fn evaluate(&self, py: Python<'_>, function: &str) -> PyResult<Flat<f64>> {
        let data = self.0.data().expect("Python asks this of points and distances alone");
        run(py, |context| function.parse::<Function>()?.evaluate(data, context).map(Flat))
    }

    fn saved(&self) -> Option<Diagram> {
        self.0.saved().cloned().map(Diagram)
    }

    fn skips_complex(&self, degrees: Vec<u32>) -> bool {
        self.0.clone().with_degrees(degrees).skips_complex()
    }

    /// The same input with its cells fixed, and those cells.
    fn built(&self, py: Python<'_>, degrees: Vec<u32>) -> PyResult<(Self, Complex)> {
        run(py, |context| {
            let built = self.0.clone().with_degrees(degrees).built(context)?;
            built.complex_on_rows(context).map(|complex| (Self(built), Complex(complex)))
        })
    }

    fn diagram(
        &self,
        py: Python<'_>,
        degrees: Vec<u32>,
        field: Option<u64>,
        method: &str,
        diagonal: bool,
    ) -> PyResult<Diagram> {
        run(py, |context| {
            let wanted = self.0.clone().with_degrees(degrees).with_method(method.parse()?);
            let wanted =
                field.map(Field::new).transpose()?.into_iter().fold(wanted, Loaded::with_field);
            wanted.with_diagonal(diagonal).diagram(context).map(Diagram)
        })
    }
}
