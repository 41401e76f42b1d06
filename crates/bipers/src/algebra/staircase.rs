//! Upsets of the integer plane, by their lower corners.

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

    /// Adds a corner to the right of and below all the others.
    pub fn push(&mut self, corner: Corner<T>) {
        debug_assert!(self.0.last().is_none_or(|last| last.x < corner.x && last.y > corner.y));
        self.0.push(corner);
    }

    /// The Möbius inversion of the upset: +1 at lower corners and -1 at upper corners.
    pub fn inversion(&self) -> impl Iterator<Item = (u32, u32, i32)> {
        let lower = self.0.iter().map(|corner| (corner.x, corner.y, 1));
        lower.chain(self.0.windows(2).map(|pair| (pair[1].x, pair[0].y, -1)))
    }
}
