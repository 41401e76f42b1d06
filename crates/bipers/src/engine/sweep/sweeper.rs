//! What the sweeps of chains, of a graph and of a dual graph have in common.

use std::ops::Add;

use super::store::Store;
use super::working::Curve;
use crate::Result;
use crate::algebra::Arithmetic;

/// Is told how the curve of the column being taken changes.
#[allow(unused_variables)]
pub(super) trait Witness<F: Arithmetic> {
    /// At `height`, the Möbius inversion of the curve changes by `sign` where two lines cross.
    fn corner(&mut self, x: u32, y: u32, height: u32, sign: i32) {}

    /// From `height` up, the curve is `curve`. Its chains stay in the store until the next column.
    fn curve(&mut self, height: u32, curve: &Curve, store: &Store<F>) {}
}

impl<F: Arithmetic> Witness<F> for () {}

/// How much work a sweep has done.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    pub switches: u64,
    /// Terms added to the working column.
    pub operations: u64,
    /// Curves that were started from a precedent.
    pub recalls: u64,
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            switches: self.switches + other.switches,
            operations: self.operations + other.operations,
            recalls: self.recalls + other.recalls,
        }
    }
}

/// The columns taken so far, each with its curve.
pub(super) trait Sweeper<F: Arithmetic> {
    /// About what it costs to take columns from the bottom up, as a share of sweeping them.
    const CATCHING_UP: f64;

    /// Takes a column, given by its height and its terms. The order is free, but only rising x
    /// gives the diagram.
    fn take(&mut self, height: u32, terms: &[F::Term], witness: &mut impl Witness<F>);

    /// Roughly the memory that the curves take. Fails if they are more than can be kept.
    fn bytes(&self) -> Result<usize>;

    fn work(&self) -> Work;
}
