//! Raw data, checked once when it is made, with its distances, neighbours and densities.

mod check;
mod density;
mod distances;
mod function;
mod graph;
pub(crate) mod grey;
mod image;
mod kinds;
mod mesh;
mod metric;
pub(crate) mod neighbours;
mod points;
mod rounding;
mod ruler;
mod space;

pub(crate) use check::{check_count, check_weights};
pub use distances::Distances;
pub(crate) use distances::pairs;
pub use function::Function;
pub use graph::Graph;
pub(crate) use graph::Values;
pub use image::Image;
pub use kinds::Data;
pub(crate) use kinds::Kind;
pub use mesh::Mesh;
pub use metric::PointMetric;
pub use points::Points;
pub(crate) use rounding::Rounding;
pub(crate) use space::{Space, exponent, power_of_two};
