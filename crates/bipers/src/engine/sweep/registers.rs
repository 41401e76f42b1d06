//! The birth curves of the columns taken so far, filed by the lines that their corners lie on.

use super::holders::Holders;
use crate::algebra::{Corner, Staircase};

/// A height above every column.
pub(super) const NEVER: u32 = u32::MAX;

/// The corner that opens an X-line. Its chain, of type `C`, is on X-lines.
#[derive(Clone, Copy)]
pub(super) struct Opener<C> {
    /// That of its column, or [`NEVER`] if no corner opens the line.
    pub height: u32,
    pub chain: C,
}

pub(super) struct Registers<C> {
    /// The height of a column that has risen out of the band below.
    pub floor: u32,
    /// The first corner of a curve opens a new X-line, and no other corner does. Those first
    /// corners alone are enough to reduce by X, so the others are not filed.
    pub openers: Vec<Opener<C>>,
    pub holders: Holders<C>,
}

impl<C: Copy + Default> Registers<C> {
    /// For a band that starts at the `lowest` height.
    pub fn new(rows: usize, lowest: u32) -> Self {
        Self {
            floor: lowest.saturating_sub(1),
            openers: vec![Opener { height: NEVER, chain: C::default() }; rows],
            holders: Holders::new(rows),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.openers.as_slice()) + self.holders.bytes()
    }

    /// Visits the chain of every corner.
    pub fn for_each_chain(&mut self, mut visit: impl FnMut(&mut C)) {
        let openers = self.openers.iter_mut().filter(|opener| opener.height != NEVER);
        openers.for_each(|opener| visit(&mut opener.chain));
        self.holders.for_each_chain(visit);
    }

    /// The lowest column above `height` with a corner on a line of a curve, and the first corner of
    /// that line. Only the first X-line needs a look: a column that meets another also meets the
    /// Y-line of the corner before it.
    #[inline]
    pub fn next_switch<T>(&self, curve: &Staircase<T>, height: u32) -> (u32, usize) {
        let corners = curve.corners();
        let above = |(at, corner): (_, &Corner<T>)| (self.holders.at(corner.y, height).1, at);
        let opener = (self.openers[corners[0].x as usize].height, 0);
        corners.iter().enumerate().map(above).fold(opener, Ord::min)
    }

    /// The first corner of a curve, from the `first` on, that is not settled at `height`. A corner
    /// is settled when the holder of its Y-line is at the upper corner that follows it.
    #[inline]
    pub fn unsettled<T>(&self, curve: &Staircase<T>, first: usize, height: u32) -> Option<usize> {
        let corners = curve.corners();
        (first..corners.len()).find(|&at| {
            let holder = self.holders.at(corners[at].y, height).0;
            holder.map(|u| u.x) != corners.get(at + 1).map(|next| next.x)
        })
    }
}
