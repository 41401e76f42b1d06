//! The birth curves of the columns taken so far, filed by the lines that their corners lie on.
//!
//! A sweep waits for memory far more than it computes, so these tables are as small as can be.

use std::ops::Range;

use crate::algebra::{Corner, Lists, Staircase};

/// A height above every column.
pub(super) const NEVER: u32 = u32::MAX;

/// The corner that opens an X-line. Its chain, of type `C`, is on X-lines.
#[derive(Clone, Copy)]
pub(super) struct Opener<C> {
    /// That of its column, or [`NEVER`] if no corner opens the line.
    pub height: u32,
    pub chain: C,
}

/// A corner on a Y-line. Its chain is on Y-lines.
#[derive(Clone, Copy)]
pub(super) struct Holder<C> {
    pub height: u32,
    pub x: u32,
    pub chain: C,
}

pub(super) struct Registers<C> {
    /// The lowest height of the band. The corners of its floor are filed one below.
    lowest: u32,
    /// By height. A column that depends on those below it has an empty curve.
    curves: Lists<Corner<()>>,
    /// The first corner of a curve opens a new X-line, and no other corner does. Those first
    /// corners alone are enough to reduce by X, so the others are not filed.
    pub openers: Vec<Opener<C>>,
    /// All the corners on each Y-line, by rising height and so by falling X.
    holders: Lists<Holder<C>>,
}

impl<C: Copy + Default> Registers<C> {
    pub fn new(rows: usize, heights: Range<u32>) -> Self {
        Self {
            lowest: heights.start,
            curves: Lists::new(heights.len()),
            openers: vec![Opener { height: NEVER, chain: C::default() }; rows],
            holders: Lists::new(rows),
        }
    }

    pub fn bytes(&self) -> usize {
        self.curves.bytes() + size_of_val(self.openers.as_slice()) + self.holders.bytes()
    }

    /// The height of a column that has risen out of the band below.
    pub fn floor(&self) -> u32 {
        self.lowest - 1
    }

    /// Visits the chain of every corner.
    pub fn for_each_chain(&mut self, mut visit: impl FnMut(&mut C)) {
        let openers = self.openers.iter_mut().filter(|opener| opener.height != NEVER);
        openers.for_each(|opener| visit(&mut opener.chain));
        self.holders.for_each_mut(|holder| visit(&mut holder.chain));
    }

    /// The highest corner on a Y-line up to `height`, and the height of the next one above it.
    #[inline(always)]
    pub fn holder(&self, y: u32, height: u32) -> (Option<Holder<C>>, u32) {
        let line = &self.holders[y as usize];
        let below = line.partition_point(|holder| holder.height <= height);
        (line[..below].last().copied(), line.get(below).map_or(NEVER, |holder| holder.height))
    }

    /// The lowest column above `height` with a corner on a line of a curve, and the first corner of
    /// that line. Only the first X-line needs a look: a column that meets another also meets the
    /// Y-line of the corner before it.
    #[inline]
    pub fn next_switch<T>(&self, curve: &Staircase<T>, height: u32) -> (u32, usize) {
        let corners = curve.corners();
        let above = |(at, corner): (_, &Corner<T>)| (self.holder(corner.y, height).1, at);
        let opener = (self.openers[corners[0].x as usize].height, 0);
        corners.iter().enumerate().map(above).fold(opener, Ord::min)
    }

    /// The first corner of a curve, from the `first` on, that is not settled at `height`. A corner
    /// is settled when the holder of its Y-line is at the upper corner that follows it.
    #[inline]
    pub fn unsettled<T>(&self, curve: &Staircase<T>, first: usize, height: u32) -> Option<usize> {
        let corners = curve.corners();
        (first..corners.len()).find(|&at| {
            let holder = self.holder(corners[at].y, height).0;
            holder.map(|u| u.x) != corners.get(at + 1).map(|next| next.x)
        })
    }

    /// Files the curve of a new column, but for its opener. On the floor, only the last corner
    /// has a line that is new, and the others take the place of the old holders.
    #[inline]
    pub fn enter(&mut self, height: u32, corners: &[Corner<C>]) {
        let Some(place) = height.checked_sub(self.lowest) else {
            for (at, &Corner { x, y, value: chain }) in corners.iter().enumerate() {
                let old = 0..usize::from(at + 1 < corners.len());
                self.holders.splice(y as usize, old, Some(Holder { height, x, chain }));
            }
            return;
        };
        let bare = corners.iter().map(|&Corner { x, y, .. }| Corner { x, y, value: () });
        self.curves.fill(place as usize, bare);
        corners.iter().for_each(|&corner| self.file(height, corner, false));
    }

    /// Adds a corner, which must lie outside it, to the curve of the column at `height`. True if it
    /// is now the first, and so must be made an opener.
    #[inline]
    pub fn extend(&mut self, height: u32, corner: Corner<C>) -> bool {
        let Corner { x, y, .. } = corner;
        let place = (height - self.lowest) as usize;
        let curve = &self.curves[place];
        let covered = Staircase::covered_among(curve, x, y);
        let mut replaces = false;
        for old in &curve[covered.clone()] {
            match old.y == y {
                true => replaces = true,
                false => withdraw(&mut self.holders, old.y, height),
            }
        }
        self.curves.splice(place, covered.clone(), Some(Corner { x, y, value: () }));
        self.file(height, corner, replaces);
        covered.start == 0
    }

    /// Takes away the curve of a column that has become dependent. A lower one gets its X-line.
    #[inline]
    pub fn retire(&mut self, height: u32) {
        let place = (height - self.lowest) as usize;
        let curve = &self.curves[place];
        curve.iter().for_each(|old| withdraw(&mut self.holders, old.y, height));
        self.curves.splice(place, 0..curve.len(), None);
    }

    #[inline]
    fn file(&mut self, height: u32, Corner { x, y, value: chain }: Corner<C>, replaces: bool) {
        let at = self.holders[y as usize].partition_point(|holder| holder.height < height);
        let holder = Holder { height, x, chain };
        self.holders.splice(y as usize, at..at + usize::from(replaces), Some(holder));
    }
}

#[inline]
fn withdraw<C: Copy>(holders: &mut Lists<Holder<C>>, y: u32, height: u32) {
    let at = holders[y as usize].partition_point(|holder| holder.height < height);
    holders.splice(y as usize, at..at + 1, None);
}
