//! From a complex to small graded matrices with the same homology.

mod boundary;
mod cubes;
mod flow;
mod homology;
pub(crate) mod kernel;
pub(crate) mod levels;
mod local;
mod matching;
mod matrix;
mod morse;
mod ranked;
mod resolved;
mod spanning;
mod substitutes;

pub(crate) use boundary::Boundary;
pub(crate) use homology::Homology;
pub(crate) use local::{Cancelled, Plan, cancel};
pub(crate) use matrix::Matrix;
pub(crate) use morse::{Morse, Reduced};
pub(crate) use ranked::{Ranked, Ranking};
