//! All questions about the neighbours of a point.

mod index;
mod tree;

pub(crate) use index::Index;
pub(crate) use tree::arrange;
