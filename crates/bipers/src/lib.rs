//! Exact generalized persistence diagrams of 2-parameter filtrations.

// Unit tests borrow the random complexes of the integration tests.
#[cfg(test)]
extern crate self as bipers;

mod algebra;
pub mod build;
mod complex;
mod context;
mod diagram;
pub mod distance;
mod engine;
mod error;
mod grade;
pub mod io;
mod origin;
mod presentation;
mod reduce;
pub mod vector;

pub use algebra::Field;
pub use complex::{Cell, Complex, ComplexBuilder, SimplicialBuilder};
pub use context::{Context, Observer};
pub use diagram::{
    Bar, Barcode, Coarsening, Diagram, Grid, Interval, Line, MonotonePath, Rectangle,
};
pub use engine::{Feature, Method, Options, diagram, features};
pub use error::{Error, ErrorKind, Result};
pub use grade::{Axis, Grade};
pub use origin::Origin;
pub use presentation::{Presentation, presentation};
