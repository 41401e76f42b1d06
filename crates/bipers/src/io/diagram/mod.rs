//! Saved diagrams, and the files of queries on them.

pub mod csv;
pub mod json;
pub mod lines;
pub mod regions;
