//! Exact generalized persistence diagrams of 2-parameter filtrations.
//!
//! The diagram is that of Morozov and Patel: the Möbius inversion of the birth-death function
//! `dim (Z(a) ∩ B(b))`. It is a list of [`Interval`]s, each with a birth [`Grade`], a death grade and
//! a multiplicity that may be negative. No grade is rounded, and every barcode, rank and dimension of
//! the homology can be read off it.
//!
//! # Example
//!
//! Twelve points on a circle, and an outlier at its centre that enters later:
//!
//! ```
//! use bipers::build::{self, Function, Points, Recipe};
//! use bipers::{Context, Grade, Options};
//!
//! let angles = (0..12).map(|step| f64::from(step) * std::f64::consts::TAU / 12.0);
//! let mut coordinates: Vec<f64> = angles.flat_map(|angle| [angle.cos(), angle.sin()]).collect();
//! coordinates.extend([0.0, 0.0]);
//! let mut values = vec![0.0; 12];
//! values.push(1.0);
//!
//! let context = Context::new();
//! let recipe = Recipe::new().function(Function::Values(values));
//! let complex = build::complex(&Points::new(2, coordinates)?.into(), &recipe, &context)?;
//! let diagram = bipers::diagram(&complex, &Options::new().degrees([1]), &context)?;
//!
//! // The loop lasts to a distance of 1.5 without the outlier, but not with it.
//! let birth = Grade::new(0.0, 0.6);
//! assert_eq!(diagram.rank(1, birth, Grade::new(0.0, 1.5))?, 1);
//! assert_eq!(diagram.rank(1, birth, Grade::new(1.0, 1.5))?, 0);
//! # Ok::<(), bipers::Error>(())
//! ```
//!
//! # Where to look
//!
//! | To | Use |
//! | --- | --- |
//! | ask how many clusters and loops stand out, and where | [`Summary`] |
//! | go from any file to its diagram | [`Source`] |
//! | read a file of any format, or write one | [`io`] |
//! | make a [`Complex`] from points, distances, an image or a graph | [`build`] |
//! | make one from its cells | [`SimplicialBuilder`], [`ComplexBuilder`] |
//! | compute its diagram | [`diagram()`], with [`Options`] |
//! | read barcodes, ranks and coarser diagrams off that | the methods of [`Diagram`] |
//! | find where an interval is in the data | [`features`], [`Origin`] |
//! | get a minimal presentation and Betti numbers | [`presentation()`] |
//! | give each point a cluster | [`cluster`] |
//! | compare diagrams, or learn from them | [`distance`], [`vector`] |
//!
//! Figures are in the crate `bipers-plot`.
//!
//! # Threads, memory and errors
//!
//! Work runs on the current `rayon` pool, and its result does not depend on the number of threads. Long
//! calls take a [`Context`], which holds a memory budget and may hold an [`Observer`] that follows the
//! work or stops it. The library never prints. Bad input, and a job that cannot fit, give an [`Error`]
//! that names the cause.

// Unit tests borrow the random complexes of the integration tests.
#[cfg(test)]
extern crate self as bipers;

#[macro_use]
mod message;
#[macro_use]
mod names;

mod algebra;
mod answer;
pub mod build;
mod coarsening;
mod complex;
mod context;
mod data;
mod diagram;
pub mod distance;
mod engine;
mod error;
mod grade;
mod grid;
pub mod io;
pub mod memory;
mod origin;
mod presentation;
mod reduce;
mod source;
mod values;
pub mod vector;

pub use algebra::Field;
pub use answer::{cluster, summary};
pub use coarsening::Coarsening;
pub use complex::{Cell, Complex, ComplexBuilder, SimplicialBuilder};
pub use context::{Context, Observer};
pub use diagram::{
    Bar, Barcode, Diagram, Interval, Line, MonotonePath, Rectangle, Region, Regions, Window,
};
pub use engine::{Feature, Method, Options, diagram, features};
pub use error::{Error, ErrorKind, Result};
pub use grade::{Axis, AxisKind, Grade};
pub use grid::Grid;
pub use message::{Advice, Draft, Message, Setting};
pub use origin::{Origin, radius_derivatives};
pub use presentation::{Presentation, presentation};
pub use source::{Loaded, Source};
pub use summary::Summary;
