//! Figures and an interactive page for bipers diagrams.
//!
//! A [`Figure`] holds the settings, and draws any [`Diagram`](bipers::Diagram) as SVG, as PNG, or as
//! a web page on which a line can be dragged. Given an input or its
//! [`Summary`](bipers::Summary), it also shows where in the data each feature lies.
//!
//! ```
//! use bipers::{Diagram, Grade, Interval, Line};
//! use bipers_plot::Figure;
//!
//! let hook = Interval::new(1, Grade::new(1.0, 2.0), Grade::new(3.0, 5.0), 1)?;
//! let diagram = Diagram::from_intervals(vec![hook]);
//! let svg = Figure::new().line(Line::new(45.0, 1.0)?).svg(&diagram)?;
//! assert!(svg.to_lowercase().contains("degree 1"));
//! # Ok::<(), bipers::Error>(())
//! ```

// Data flows one way: a figure's settings and a subject give scenes, which are laid out as one
// drawing, which is written as SVG or rasterised. The page draws for itself, from the diagram.
mod badge;
mod chart;
mod clusters;
mod cover;
mod cut;
mod data;
mod draw;
mod drawing;
mod figure;
mod font;
mod heat;
mod layout;
mod page;
mod patches;
mod ranks;
mod raster;
mod scene;
mod style;
mod subject;
mod svg;
mod text;
mod window;

pub use clusters::Grouping;
pub use figure::{Figure, Format, Layer};
