//! All questions about the neighbours of a point.

mod extent;
mod forest;
mod growth;
mod index;
mod linkage;
mod merges;
mod order;
mod radii;
mod shells;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use index::{Index, Reach};
pub(crate) use merges::Link;
pub(crate) use order::Order;
pub(crate) use tree::Neighbour;
