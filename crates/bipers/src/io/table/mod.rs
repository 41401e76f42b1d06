//! Tables, and the data that they hold: points, distances and edges.

mod cells;
mod columns;
pub mod edges;
mod layout;
pub mod matrix;
pub mod points;
mod sample;

pub(crate) use cells::Table;
pub(crate) use layout::{Expect, Separator};
pub(crate) use sample::Sample;
