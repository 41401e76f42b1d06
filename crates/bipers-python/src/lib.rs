//! `bipers._core`: the library behind opaque handles.
//!
//! The package in `python/bipers` checks and converts arguments, and holds every public name. Arrays
//! cross the boundary flat and contiguous, and `_core.pyi` gives the signatures.

mod advice;
mod arrays;
mod cluster;
mod complex;
mod diagram;
mod job;
mod learning;
mod options;
mod plot;
mod source;
mod summary;

#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        advice::keywords,
        cluster::{clusters, predict, predict_from_distances},
        complex::Complex,
        diagram::Diagram,
        job::{cores, default_budget, resident},
        learning::{Metric, Vectorizer, Window, kernel, median_bandwidth, radius_derivatives},
        learning::{Slices, degree_and_heat, emptied, opposed_axes, with_contrast},
        plot::draw,
        source::Source,
        summary::Summary,
    };

    /// The names of the formats, and those of the filtrations.
    #[pyo3::pyfunction]
    fn choices() -> (Vec<String>, Vec<String>) {
        let formats = bipers::io::Format::ALL.iter().map(ToString::to_string);
        let filtrations = bipers::build::Filtration::ALL.iter().map(ToString::to_string);
        (formats.collect(), filtrations.collect())
    }

    /// Runs the command line, and gives its exit status.
    #[pyo3::pyfunction]
    fn command(py: pyo3::Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| bipers_cli::run(arguments.into_iter()))
    }

    /// Refuses a file's name that promises a format other than text and those `written`.
    #[pyo3::pyfunction]
    fn check_ending(path: std::path::PathBuf, written: Vec<String>) -> pyo3::PyResult<()> {
        let written = Vec::from_iter(written.iter().map(String::as_str));
        bipers::io::check_ending(path, &written).map_err(crate::job::raise)
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
