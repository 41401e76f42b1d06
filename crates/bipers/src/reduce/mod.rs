//! From a complex to small graded matrices with the same homology.

mod boundary;
mod local;
mod ranked;

pub(crate) use boundary::Boundary;
pub(crate) use local::{Matrix, cancel};
pub(crate) use ranked::Ranked;
