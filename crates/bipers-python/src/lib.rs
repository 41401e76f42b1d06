//! `bipers._core`: the library behind opaque handles.
//!
//! The package in `python/bipers` checks and converts arguments, and holds every public name. Arrays
//! cross the boundary flat and contiguous, and `_core.pyi` gives the signatures.

mod arrays;
mod complex;
mod data;
mod diagram;
mod files;
mod job;
mod learning;
mod plot;

#[pyo3::pymodule(gil_used = true)]
mod _core {
    #[pymodule_export]
    use crate::{
        complex::Complex,
        data::Data,
        diagram::Diagram,
        files::read,
        job::cores,
        learning::{Metric, Vectorizer, Window, kernel},
        plot::draw,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
