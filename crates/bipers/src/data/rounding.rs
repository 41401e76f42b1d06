//! What rounding does to a matrix of distances.

/// The errors of single precision, for distances of some typical size.
///
/// Distances are often roots of differences, so the error is in their squares, and a zero may come
/// out as a thousandth.
#[derive(Clone, Copy)]
pub(crate) struct Rounding {
    typical: f64,
}

impl Rounding {
    /// For a matrix with these entries. Their median is typical: the greatest may stand for no edge.
    pub fn of(entries: &[f64]) -> Self {
        let sample = entries.iter().step_by((entries.len() / 1000) | 1).copied();
        let mut sample: Vec<f64> = sample.filter(|&it| it > 0.0 && it.is_finite()).collect();
        sample.sort_unstable_by(f64::total_cmp);
        Self { typical: sample.get(sample.len() / 2).copied().unwrap_or(0.0) }
    }

    /// Whether two entries can be one distance.
    pub fn are_close(self, a: f64, b: f64) -> bool {
        let squares = (a - b).abs() / self.typical * ((a.abs() + b.abs()) / self.typical);
        a == b || (a - b).abs() <= 1e-6 * a.min(b) || squares <= 4e-6
    }

    /// The greatest of `entries`, but at most ten times the typical.
    pub fn greatest(self, entries: &[f64]) -> f64 {
        entries.iter().copied().fold(0.0, f64::max).min(10.0 * self.typical)
    }

    /// Whether an entry can be the distance of a point from itself, which may be written `inf`.
    pub fn is_diagonal(self, entry: f64) -> bool {
        entry == f64::INFINITY || self.are_close(self.lifted(entry), 0.0)
    }

    /// An entry, or zero if rounding alone has made it negative.
    #[inline]
    pub fn lifted(self, entry: f64) -> f64 {
        if entry <= 0.0 && -entry <= (2e-6 * self.typical).max(1e-15) { 0.0 } else { entry }
    }
}
