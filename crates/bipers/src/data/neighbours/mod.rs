//! All questions about the neighbours of a point.

mod tree;

pub(crate) use tree::{Tree, arrange, keep_least};
