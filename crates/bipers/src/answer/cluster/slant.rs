//! A line through degree-Rips that is not horizontal, as a sample of the points sees it.
//!
//! Clustering along such lines is from Rolle and Scoccola.

use crate::{Error, Line, Result};

#[derive(Clone, Copy)]
pub(super) struct Slant {
    pub line: Line,
    /// The neighbours that it asks for at the distance 0.
    neighbours: f64,
    /// The distance at which it asks for none, which is infinite if it is vertical.
    distance: f64,
}

impl Slant {
    /// The sample holds a `share` of the points.
    pub fn new(line: Line, share: f64) -> Self {
        let offset = line.offset().max(0.0);
        let (sin, cos) =
            (line.angle().to_radians().sin(), (90.0 - line.angle()).to_radians().sin());
        Self { line, neighbours: share * offset / sin, distance: offset / cos }
    }

    /// The line on which a point needs `k` neighbours in the sample.
    pub fn vertical(k: usize, share: f64) -> Self {
        Self::new(Line::new(90.0, k as f64 / share).expect("the offset is finite"), share)
    }

    /// The most neighbours that a point ever needs.
    pub fn reach(self) -> usize {
        (self.neighbours * (1.0 - 1e-9)).ceil() as usize
    }

    /// The distance from which `k` neighbours are enough.
    fn allows(self, k: usize) -> f64 {
        if k >= self.reach() { 0.0 } else { self.distance * (1.0 - k as f64 / self.neighbours) }
    }

    /// The distance at which a point enters, given that to its `k`-th neighbour for `k` up to `most`.
    pub fn entry(self, most: usize, radius: impl Fn(usize) -> f64) -> f64 {
        let (mut low, mut high) = (0, self.reach().min(most));
        while low < high {
            let k = low.midpoint(high);
            (low, high) = if radius(k) >= self.allows(k) { (low, k) } else { (k + 1, high) };
        }
        radius(low).min(low.checked_sub(1).map_or(f64::INFINITY, |fewer| self.allows(fewer)))
    }
}

/// The least sample of so many points among which a line keeps four neighbours, if it suits them.
pub(super) fn least_sample(line: Line, points: usize) -> Result<usize> {
    let slant = Slant::new(line, 1.0);
    let fault = if line.angle() == 0.0 {
        "clusters need a line along which the distance grows, and this is horizontal".into()
    } else if line.angle() == 90.0 && slant.reach() >= points {
        format!(
            "the line asks for {} neighbours, but a point has only {}",
            slant.reach(),
            points - 1
        )
    } else {
        return Ok((4.0 * points as f64 / slant.neighbours).round() as usize);
    };
    Err(Error::argument(fault))
}
