//! What the sweeps of chains, of a graph and of a dual graph have in common.

use std::ops::{Add, Range};

use super::store::Store;
use super::working::Curve;
use crate::Result;
use crate::algebra::{Arithmetic, Corner};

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

/// Curves on their way from one band to the next.
pub(super) struct Curves<F: Arithmetic> {
    /// A value is the length of the corner's chain, unless it is all the chain.
    pub corners: Vec<Corner<u32>>,
    pub terms: Vec<F::Term>,
    /// Where the corners and the terms of each curve end.
    ends: Vec<[usize; 2]>,
}

/// The corners and the terms of one of those.
pub(super) type Risen<'a, F> = (&'a [Corner<u32>], &'a [<F as Arithmetic>::Term]);

impl<F: Arithmetic> Default for Curves<F> {
    fn default() -> Self {
        Self { corners: Vec::new(), terms: Vec::new(), ends: vec![[0, 0]] }
    }
}

impl<F: Arithmetic> Curves<F> {
    /// Ends a curve, unless it has no corner.
    #[inline]
    pub fn close(&mut self) -> bool {
        let has_corners = self.ends[self.ends.len() - 1][0] < self.corners.len();
        self.ends.extend(has_corners.then_some([self.corners.len(), self.terms.len()]));
        has_corners
    }

    /// The corners of as many of some curves as there are.
    pub fn corners_of(&self, Range { start, end }: Range<usize>) -> &[Corner<u32>] {
        &self.corners[self.ends[start][0]..self.ends[end.min(self.ends.len() - 1)][0]]
    }

    pub fn iter(&self) -> impl Iterator<Item = Risen<'_, F>> {
        let ends = self.ends.windows(2);
        ends.map(|it| (&self.corners[it[0][0]..it[1][0]], &self.terms[it[0][1]..it[1][1]]))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.corners.as_slice()) + size_of_val(self.terms.as_slice())
    }
}

/// The columns taken so far in one band, each with its curve. They must come by rising x.
pub(super) trait Sweeper<F: Arithmetic> {
    /// Past so many, the floors cost more than the bands save.
    const MOST_BANDS: usize;

    /// Whether every column starts in the lowest band, whatever its height.
    const RISES_FROM_BOTTOM: bool = false;

    /// About what share of the columns lies below the height up to which a share of the `work` is done.
    fn share_below(work: f64) -> f64;

    /// Reads into the cache what some columns will need first: those with these terms, and those that
    /// have risen with these corners. In a loop of their own, the cache misses overlap.
    #[allow(unused_variables)]
    fn warm(&self, terms: &[F::Term], corners: &[Corner<u32>]) {}

    /// Takes a column of the band, given by its height and its terms.
    fn take(&mut self, height: u32, terms: &[F::Term], witness: &mut impl Witness<F>);

    /// Takes a column that has risen out of the band below.
    fn receive(&mut self, curve: Risen<'_, F>, witness: &mut impl Witness<F>);

    /// Adds the curve that the last column has at the top of the band, if it has one.
    fn send(&self, curves: &mut Curves<F>) -> bool;

    /// Roughly the memory that the curves take. Fails if they are more than can be kept.
    fn bytes(&self) -> Result<usize>;

    fn work(&self) -> Work;
}
