//! Prime fields, sparse chains and staircases.

mod chain;
mod column;
mod eigen;
mod elders;
mod field;
mod lists;
mod parallel;
mod ragged;
mod staircase;
mod statistics;

pub(crate) use chain::{Chain, sum_terms};
pub(crate) use column::{Column, ones};
pub(crate) use eigen::{add_multiple, dot, jacobi, leading};
pub(crate) use elders::Elders;
pub use field::Field;
pub(crate) use field::{Arithmetic, Gf2};
pub(crate) use lists::Lists;
pub(crate) use parallel::{append_parts, batches, sort_by, tabulate, tasks};
pub(crate) use ragged::Ragged;
pub(crate) use staircase::{Corner, Staircase};
pub(crate) use statistics::{quantile, scattered};
