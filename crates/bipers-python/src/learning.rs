//! Windows, vectors and distances.

use bipers::{distance, vector};
use pyo3::prelude::*;

use crate::arrays::{Flat, corners, lines};
use crate::diagram::Diagram;
use crate::job::{raise, run};

fn borrow(diagrams: &[Py<Diagram>]) -> Vec<&bipers::Diagram> {
    diagrams.iter().map(|diagram| &*diagram.get().0).collect()
}

#[pyclass(frozen, module = "bipers._core")]
pub struct Window(vector::Window);

#[pymethods]
impl Window {
    #[new]
    fn new(low: (f64, f64), high: (f64, f64), normalize: bool) -> PyResult<Self> {
        let window = vector::Window::new(low.into(), high.into()).map_err(raise)?;
        Ok(Self(if normalize { window.normalized() } else { window }))
    }

    #[staticmethod]
    fn around(
        py: Python<'_>,
        diagrams: Vec<Py<Diagram>>,
        degree: u32,
        trim: f64,
    ) -> PyResult<((f64, f64), (f64, f64))> {
        run(py, |_| {
            let intervals = borrow(&diagrams).into_iter().map(|it| it.try_intervals_in(degree));
            let intervals: Vec<_> = intervals.collect::<Result<_, _>>()?;
            let window = vector::Window::around(intervals.into_iter().flatten(), trim)?;
            Ok(corners(window.low(), window.high()))
        })
    }

    fn bandwidth(&self) -> f64 {
        self.0.bandwidth()
    }

    fn lines(&self, angles: usize, offsets: usize) -> PyResult<Flat<f64>> {
        let lines = distance::lines(&self.0, angles, offsets).map_err(raise)?;
        Ok(lines.iter().flat_map(|line| [line.angle(), line.offset()]).collect())
    }
}

#[pyclass(frozen, module = "bipers._core")]
pub struct Vectorizer(vector::Vectorizer);

#[pymethods]
impl Vectorizer {
    #[staticmethod]
    fn landscape(levels: usize, resolution: [usize; 2]) -> PyResult<Self> {
        vector::Vectorizer::landscape(levels, resolution).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn image(
        measure: &str,
        bandwidth: f64,
        power: f64,
        resolution: Option<[usize; 2]>,
    ) -> PyResult<Self> {
        let measure: vector::Measure = measure.parse().map_err(raise)?;
        let resolution = resolution.unwrap_or(measure.resolution());
        vector::Vectorizer::image(measure, bandwidth, power, resolution).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn regions(count: usize) -> PyResult<Self> {
        vector::Vectorizer::regions(count).map(Self).map_err(raise)
    }

    fn shape(&self) -> Vec<usize> {
        self.0.shape()
    }

    fn vectors(
        &self,
        py: Python<'_>,
        diagrams: Vec<Py<Diagram>>,
        degree: u32,
        window: &Window,
    ) -> PyResult<Flat<f64>> {
        run(py, |context| self.0.matrix(&borrow(&diagrams), degree, &window.0, context).map(Flat))
    }

    /// The slopes of all intervals, which are zero in other degrees.
    fn gradient(
        &self,
        py: Python<'_>,
        diagram: &Diagram,
        degree: u32,
        window: &Window,
        weights: Flat<f64>,
    ) -> PyResult<Flat<f64>> {
        run(py, |context| {
            let (all, own) = (diagram.0.intervals(), diagram.0.try_intervals_in(degree)?);
            let mut slopes = vec![[0.0; 4]; all.partition_point(|it| it.degree() < degree)];
            slopes.extend(self.0.gradient(own, &window.0, &weights.0, context)?);
            slopes.resize(all.len(), [0.0; 4]);
            Ok(Flat(slopes.into_flattened()))
        })
    }
}

#[pyclass(frozen, module = "bipers._core")]
pub struct Slices(vector::Slices);

#[pymethods]
impl Slices {
    #[new]
    fn new(degree: u32, scales: Flat<f64>, resolution: usize) -> PyResult<Self> {
        vector::Slices::new(degree, scales.0.as_chunks().0, resolution).map(Self).map_err(raise)
    }

    /// The scales that `diagrams` give.
    #[staticmethod]
    fn fit(
        py: Python<'_>,
        diagrams: Vec<Py<Diagram>>,
        degree: u32,
        count: usize,
        resolution: usize,
    ) -> PyResult<Flat<f64>> {
        run(py, |context| {
            let slices =
                vector::Slices::fit(&borrow(&diagrams), degree, count, resolution, context);
            Ok(Flat(slices?.scales().into_flattened()))
        })
    }

    fn pixels(&self) -> Vec<[usize; 3]> {
        self.0.pixels().collect()
    }

    fn places(&self) -> Flat<f64> {
        Flat::of(self.0.places().into_flattened())
    }

    fn vectors(&self, py: Python<'_>, diagrams: Vec<Py<Diagram>>) -> PyResult<Flat<f64>> {
        run(py, |context| self.0.matrix(&borrow(&diagrams), context).map(Flat))
    }
}

/// The contrast and the value of each pixel.
#[pyfunction]
pub fn with_contrast(py: Python<'_>, shape: Vec<usize>, values: Flat<f64>) -> PyResult<Flat<f64>> {
    let image = py.detach(|| vector::with_contrast(&shape, &values.0)).map_err(raise)?;
    Ok(Flat(image.pixels().as_flattened().to_vec()))
}

/// The degree and the heat kernel signature of each vertex.
#[pyfunction]
pub fn degree_and_heat(py: Python<'_>, vertices: usize, edges: Flat<i64>) -> PyResult<Flat<f64>> {
    run(py, |context| {
        let edges = edges.0.as_chunks().0.iter().map(|ends| ends.map(|end| end as usize));
        let graph = bipers::build::Graph::new(vertices, edges)?;
        Ok(Flat(vector::degree_and_heat(&graph, context)?.into_flattened()))
    })
}

#[pyfunction]
pub fn opposed_axes(diagrams: Vec<Py<Diagram>>) -> Option<String> {
    vector::opposed_axes(&borrow(&diagrams))
}

/// A diagram's axes and field, without its intervals.
#[pyfunction]
pub fn emptied(diagram: &Diagram) -> PyResult<Diagram> {
    let empty = bipers::Diagram::clone(&diagram.0).into_degrees(&[]).map_err(raise)?;
    Ok(Diagram(empty.into()))
}

#[pyclass(frozen, module = "bipers._core")]
pub struct Metric(distance::Metric);

#[pymethods]
impl Metric {
    #[staticmethod]
    fn sliced_wasserstein(measure: &str, directions: usize) -> PyResult<Self> {
        let measure = measure.parse().map_err(raise)?;
        distance::Metric::sliced_wasserstein(measure, directions).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn wasserstein(measure: &str) -> PyResult<Self> {
        measure.parse().map(distance::Metric::wasserstein).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn matching(pairs: Flat<f64>) -> PyResult<Self> {
        lines(&pairs).and_then(distance::Metric::matching).map(Self).map_err(raise)
    }

    fn matrix(
        &self,
        py: Python<'_>,
        rows: Vec<Py<Diagram>>,
        columns: Option<Vec<Py<Diagram>>>,
        degree: u32,
        window: &Window,
    ) -> PyResult<Flat<f64>> {
        let (rows, columns) = (borrow(&rows), columns.as_deref().map(borrow));
        run(py, |context| {
            self.0.matrix(&rows, columns.as_deref(), degree, &window.0, context).map(Flat)
        })
    }
}

#[pyfunction]
pub fn kernel(distances: Flat<f64>, bandwidth: f64) -> PyResult<Flat<f64>> {
    distance::kernel(distances.0, bandwidth).map(Flat).map_err(raise)
}

#[pyfunction]
pub fn median_bandwidth(distances: Flat<f64>) -> f64 {
    distance::median_bandwidth(&distances.0)
}

/// For each simplex of `size` corners, the gradient of its radius and then the rows of the Hessian.
#[pyfunction]
pub fn radius_derivatives(size: usize, dimension: usize, corners: Flat<f64>) -> Flat<f64> {
    let simplices = corners.0.chunks_exact(size * dimension);
    simplices.flat_map(|corners| bipers::radius_derivatives(corners, dimension)).collect()
}
