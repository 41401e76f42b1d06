//! Raw data, and the recipe that makes a complex of it.

use std::sync::Arc;

use bipers::build::{self, Distances, Function, Graph, Image, Points, Recipe};
use bipers::{Coarsening, Context};
use pyo3::prelude::*;

use crate::arrays::Flat;
use crate::complex::Complex;
use crate::diagram::Rounding;
use crate::job::{raise, run};

/// What a dictionary of keyword arguments says about a recipe.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    filtration: Option<String>,
    function: Option<String>,
    values: Option<Flat<f64>>,
    max_scale: Option<f64>,
    descending: [Option<bool>; 2],
    labels: [Option<String>; 2],
    vertex_degrees: Vec<u32>,
    cliques: Option<bool>,
    every_simplex: Option<bool>,
}

/// Applies `with` if there is a value.
pub fn set<T, V>(target: T, value: Option<V>, with: fn(T, V) -> T) -> T {
    value.into_iter().fold(target, with)
}

impl Settings {
    pub fn recipe(self) -> bipers::Result<Recipe> {
        let named = self.function.map(|name| name.parse()).transpose()?;
        let function = named.or(self.values.map(|values| Function::Values(values.0)));
        let filtration = self.filtration.map(|name| name.parse()).transpose()?;
        let [x_label, y_label] = self.labels;
        let recipe = Recipe::new().vertex_degrees(self.vertex_degrees);
        let recipe = set(recipe, filtration, Recipe::filtration);
        let recipe = set(recipe, function, Recipe::function);
        let recipe = set(recipe, self.max_scale, Recipe::max_scale);
        let recipe = set(recipe, self.descending[0], Recipe::x_descending);
        let recipe = set(recipe, self.descending[1], Recipe::y_descending);
        let recipe = set(recipe, x_label, Recipe::x_label);
        let recipe = set(recipe, y_label, Recipe::y_label);
        let recipe = set(recipe, self.every_simplex, Recipe::every_simplex);
        Ok(set(recipe, self.cliques, Recipe::cliques))
    }
}

/// A complex that is yet to be built.
#[pyclass(frozen, module = "bipers._core")]
#[derive(Clone)]
pub struct Data {
    data: Arc<build::Data>,
    recipe: Recipe,
    coarsenings: Vec<Coarsening>,
}

impl Data {
    pub fn of(data: build::Data, recipe: Recipe, bins: Option<Coarsening>) -> Self {
        Self { data: Arc::new(data), recipe, coarsenings: Vec::from_iter(bins) }
    }

    fn new<T: Into<build::Data>>(
        py: Python<'_>,
        make: impl FnOnce() -> bipers::Result<T> + Send,
    ) -> PyResult<Self> {
        let data = py.detach(|| make().map(Into::into)).map_err(raise)?;
        Ok(Self::of(data, Recipe::new(), None))
    }
}

#[pymethods]
impl Data {
    #[staticmethod]
    fn points(py: Python<'_>, dimension: usize, coordinates: Flat<f64>) -> PyResult<Self> {
        Self::new(py, || Points::new(dimension, coordinates.0))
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
    fn graph(
        py: Python<'_>,
        vertices: usize,
        edges: Flat<i64>,
        vertex_values: Option<(usize, Flat<f64>)>,
        edge_values: Option<(usize, Flat<f64>)>,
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
            Ok(graph)
        })
    }

    fn using(&self, settings: Settings) -> PyResult<Self> {
        // Building would find this too, but far from the call that is at fault.
        if let Some(values) = &settings.values {
            let function = Function::Values(values.0.clone());
            function.evaluate(&self.data, &Context::new()).map_err(raise)?;
        }
        let recipe = settings.recipe().map_err(raise)?.over(self.recipe.clone());
        Ok(Self { recipe, ..self.clone() })
    }

    fn coarsen(&self, rounding: Rounding) -> PyResult<Self> {
        let mut coarse = self.clone();
        coarse.coarsenings.push(rounding.coarsening().map_err(raise)?);
        Ok(coarse)
    }

    fn describe(&self) -> String {
        let items = match *self.data {
            build::Data::Image(_) => "pixels",
            build::Data::Graph(_) => "vertices",
            _ => "points",
        };
        format!("{} on {} {items}", self.recipe.filtration_for(&self.data), self.data.len())
    }

    fn evaluate(&self, py: Python<'_>, function: &str) -> PyResult<Flat<f64>> {
        run(py, |context| function.parse::<Function>()?.evaluate(&self.data, context).map(Flat))
    }

    fn build(&self, py: Python<'_>, degrees: Vec<u32>) -> PyResult<Complex> {
        let recipe = self.recipe.clone().degrees(degrees);
        run(py, |context| {
            let complex = build::complex(&self.data, &recipe, context)?;
            Ok(Complex(self.coarsenings.iter().fold(complex, bipers::Complex::coarsen)))
        })
    }
}
