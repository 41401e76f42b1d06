//! Files of cells: scc2020, and RIVET's bifiltrations and fireps.

pub mod bifiltration;
mod cells;
pub mod firep;
pub mod homology;
pub mod scc;
