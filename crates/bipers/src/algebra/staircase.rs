//! Upsets of the integer plane, by their lower corners.

use std::ops::Range;

/// A lower corner, and what is kept at it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner<T> {
    pub x: u32,
    pub y: u32,
    pub value: T,
}

/// An upset, as its lower corners by rising `x` and so by falling `y`.
#[derive(Clone, Debug)]
pub(crate) struct Staircase<T>(Vec<Corner<T>>);

impl<T> Default for Staircase<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Staircase<T> {
    /// The upset that `corners` generate. Of equal corners, the first is kept.
    pub fn generated_by(mut corners: Vec<Corner<T>>) -> Self {
        corners.sort_by_key(|corner| (corner.x, corner.y));
        corners.dedup_by(|next, kept| next.y >= kept.y);
        Self(corners)
    }

    pub fn corners(&self) -> &[Corner<T>] {
        &self.0
    }

    /// The corners, for a change that leaves them in order.
    pub fn corners_mut(&mut self) -> &mut Vec<Corner<T>> {
        &mut self.0
    }

    /// Adds a corner to the right of and below all the others.
    pub fn push(&mut self, corner: Corner<T>) {
        debug_assert!(self.0.last().is_none_or(|last| last.x < corner.x && last.y > corner.y));
        self.0.push(corner);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The positions of the corners above a point that lies outside the upset.
    #[inline]
    pub fn covered_by(&self, x: u32, y: u32) -> Range<usize> {
        let corners = &self.0;
        corners.partition_point(|corner| corner.x < x)
            ..corners.partition_point(|corner| corner.y >= y)
    }

    /// The position of the corner that is straight below a point, if there is one.
    #[inline]
    pub fn corner_below(&self, x: u32, y: u32) -> Option<usize> {
        self.0.binary_search_by_key(&x, |corner| corner.x).ok().filter(|&at| self.0[at].y < y)
    }

    /// Puts a corner in the place of those that it [covers](Self::covered_by).
    #[inline]
    pub fn replace(&mut self, covered: Range<usize>, corner: Corner<T>) {
        if covered.is_empty() {
            self.0.insert(covered.start, corner);
        } else {
            self.0[covered.start] = corner;
            self.0.drain(covered.start + 1..covered.end);
        }
    }

    /// Adds a corner that lies outside the upset, and reports how the inversion changes.
    #[inline]
    pub fn insert(&mut self, corner: Corner<T>, mut report: impl FnMut(u32, u32, i32)) {
        let covered = self.covered_by(corner.x, corner.y);
        let (left, right) = (self.0[..covered.start].last(), self.0.get(covered.end));
        let gone = &self.0[covered.clone()];
        report(corner.x, corner.y, 1);
        gone.iter().for_each(|old| report(old.x, old.y, -1));
        gone.windows(2).for_each(|pair| report(pair[1].x, pair[0].y, 1));
        if let Some(left) = left
            && gone.first().is_none_or(|first| first.x != corner.x)
        {
            report(corner.x, left.y, -1);
            gone.first().or(right).inspect(|next| report(next.x, left.y, 1));
        }
        if let Some(right) = right
            && gone.last().is_none_or(|last| last.y != corner.y)
        {
            report(right.x, corner.y, -1);
            gone.last().inspect(|last| report(right.x, last.y, 1));
        }
        self.replace(covered, corner);
    }

    /// The Möbius inversion of the upset: +1 at lower corners and -1 at upper corners.
    pub fn inversion(&self) -> impl Iterator<Item = (u32, u32, i32)> {
        let lower = self.0.iter().map(|corner| (corner.x, corner.y, 1));
        lower.chain(self.0.windows(2).map(|pair| (pair[1].x, pair[0].y, -1)))
    }
}
