//! All questions about the neighbours of a point.

mod index;
mod order;
mod radii;
mod shells;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use index::{Index, Reach};
#[allow(unused_imports)]
pub(crate) use order::Order;
#[allow(unused_imports)]
pub(crate) use radii::EXACT_LEVELS;
pub(crate) use tree::Neighbour;
