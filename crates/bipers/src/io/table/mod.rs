//! Tables, and the data that they hold: points, distances and edges.

mod cells;
mod classes;
mod columns;
mod dates;
pub mod dictionaries;
pub mod edges;
mod layout;
pub mod market;
pub mod matrix;
pub mod phylip;
pub mod points;
mod rows;
mod sample;
mod scan;
mod separator;
mod words;

pub(crate) use cells::Table;
pub(crate) use columns::listed_columns;
pub(crate) use layout::Expect;
pub(crate) use sample::Sample;
pub(crate) use scan::Scanner;
pub(crate) use separator::Separator;
