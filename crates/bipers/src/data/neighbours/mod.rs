//! All questions about the neighbours of a point.
//!
//! An [`Index`] answers each in one of two ways, after a few trials, unless the neighbours that it has kept
//! are enough. None of that changes a distance.
//!
//! | | By the k-d `tree` | By a look at all pairs |
//! | --- | --- | --- |
//! | nearest neighbours | `leaves`, and `shells` for far ones | a `sieve`, with its `screen` |
//! | forests under floors | `rounds` | one `graph` and its `pieces`, or a `linkage` for high floors |
//! | a growing forest | `growth` | a `linkage` |

mod extent;
mod forest;
mod graph;
mod growth;
mod index;
mod labels;
mod leaves;
mod linkage;
mod merges;
mod order;
mod pieces;
mod radii;
mod rounds;
mod screen;
mod shells;
mod sieve;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use index::{Index, Reach, Table};
pub(crate) use merges::{Link, Merges};
pub(crate) use order::Order;
pub(crate) use tree::Neighbour;
