//! Prime fields, sparse chains and staircases, and the sorts and searches that all else shares.

mod chain;
mod column;
mod eigen;
mod elders;
mod field;
mod parallel;
mod paths;
mod radix;
mod ragged;
mod staircase;
mod statistics;
mod wide;

pub(crate) use chain::{Chain, sum_terms};
pub(crate) use column::{Column, ones};
pub(crate) use eigen::{add_multiple, dot, jacobi, leading};
pub(crate) use elders::Elders;
pub use field::Field;
pub(crate) use field::{Arithmetic, Gf2};
pub(crate) use parallel::{append_parts, batches, sort_by, tabulate, tasks};
pub(crate) use paths::{Star, nearest_along};
pub(crate) use radix::{ordinal, positions, sort_keys};
pub(crate) use ragged::Ragged;
pub(crate) use staircase::{Corner, Staircase};
pub(crate) use statistics::{quantile, scattered};
pub(crate) use wide::widened;
