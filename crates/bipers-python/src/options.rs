//! Keyword arguments, as the library's options. A key that old pickles lack needs a default.

use std::path::PathBuf;

use bipers::build::{Function, Recipe};
use bipers::io::ReadOptions;
use pyo3::prelude::*;

use crate::arrays::{Flat, Rounding};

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
    #[pyo3(default)]
    sample: Option<usize>,
    #[pyo3(default)]
    cover: Option<usize>,
    #[pyo3(default)]
    standardise: Option<bool>,
    #[pyo3(default)]
    series: Option<bool>,
    #[pyo3(default)]
    delays: Vec<usize>,
    #[pyo3(default)]
    spread: Option<bool>,
    #[pyo3(default)]
    principal_components: Option<usize>,
    #[pyo3(default)]
    spectral: Option<usize>,
    #[pyo3(default)]
    pub weights: Option<Flat<f64>>,
    cliques: Option<bool>,
    every_simplex: Option<bool>,
}

/// Applies `with` if there is a value.
fn set<T, V>(target: T, value: Option<V>, with: fn(T, V) -> T) -> T {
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
        let recipe = set(recipe, self.sample, Recipe::sample);
        let recipe = set(recipe, self.cover, Recipe::cover);
        let recipe = set(recipe, self.standardise, Recipe::standardise);
        let recipe = set(recipe, self.series, Recipe::series);
        let recipe = set(recipe, self.spread, Recipe::spread);
        let recipe = set(recipe, self.principal_components, Recipe::principal_components);
        let recipe = set(recipe, self.spectral, Recipe::spectral);
        let recipe = set(recipe.delays(self.delays), self.max_scale, Recipe::max_scale);
        let recipe = set(recipe, self.descending[0], Recipe::x_descending);
        let recipe = set(recipe, self.descending[1], Recipe::y_descending);
        let recipe = set(recipe, x_label, Recipe::x_label);
        let recipe = set(recipe, y_label, Recipe::y_label);
        let recipe = set(recipe, self.every_simplex, Recipe::every_simplex);
        Ok(set(recipe, self.cliques, Recipe::cliques))
    }
}

/// The keyword arguments of `bipers.read` that say how to read.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    format: Option<String>,
    encoding: Option<String>,
    header: Option<bool>,
    columns: Vec<String>,
    function: Option<String>,
    function_file: Option<PathBuf>,
    channels: Option<[usize; 2]>,
    y_image: Option<PathBuf>,
    grey: bool,
    descending: [Option<bool>; 2],
    labels: [Option<String>; 2],
    fill_faces: bool,
    degree_shift: i32,
    pub bins: Option<Rounding>,
    #[pyo3(default)]
    wanted: Vec<(String, String)>,
    #[pyo3(default)]
    drop_missing: bool,
    #[pyo3(default)]
    metric: Option<String>,
    #[pyo3(default)]
    mesh: bool,
    #[pyo3(default)]
    weights: Option<String>,
    #[pyo3(default)]
    wrap: Option<Vec<f64>>,
}

impl Reading {
    pub fn options(self) -> bipers::Result<ReadOptions> {
        let [x_label, y_label] = self.labels;
        let options = ReadOptions::new().columns(self.columns).fill_faces(self.fill_faces);
        let options =
            options.degree_shift(self.degree_shift).drop_missing(self.drop_missing).mesh(self.mesh);
        let options = self.wanted.into_iter().fold(options, |all, it| all.rows_where(it.0, it.1));
        let options =
            set(options, self.metric.map(|it| it.parse()).transpose()?, ReadOptions::metric);
        let options =
            set(options, self.format.map(|it| it.parse()).transpose()?, ReadOptions::format);
        let options = set(options, self.wrap, ReadOptions::wrap);
        let options = set(options, self.header, ReadOptions::header);
        let options = set(options, self.function, ReadOptions::function);
        let options = set(options, self.weights, ReadOptions::weights);
        let options = set(options, self.function_file, ReadOptions::function_file);
        let options = set(options, self.channels, |options, [x, y]| options.channels(x, y));
        let options = set(options.grey(self.grey), self.y_image, ReadOptions::y_image);
        let options = set(options, self.descending[0], ReadOptions::x_descending);
        let options = set(options, self.descending[1], ReadOptions::y_descending);
        let options = set(options, x_label, ReadOptions::x_label);
        let options = set(options, y_label, ReadOptions::y_label);
        self.encoding.iter().try_fold(options, |options, name| options.encoding(name))
    }
}
