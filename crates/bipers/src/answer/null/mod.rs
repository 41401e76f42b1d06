//! What chance reaches.
//!
//! Noise makes its widest gaps on a curve, its longest loops on a surface and its largest voids in a
//! solid, so those are simulated. The size of the data is not taken from its rows, but from its
//! *rivals*: the faint classes that it has. Data that leaves chance few openings is then not held to
//! the standard of the worst.

#[cfg(test)]
mod simulate;
#[rustfmt::skip]
mod table;

/// The greatest evidence in noise, for one degree of one kind of complex.
pub(super) struct Reach {
    /// What it passes one time in ten, beside 0, 1, 3, 7 and so on rivals.
    tenths: &'static [f64],
    /// So much more evidence is rarer by a factor of e.
    tail: f64,
}

impl Reach {
    /// Holes of more dimensions are held to the standard of voids.
    pub fn of(degree: u32, is_rips: bool) -> &'static Self {
        &table::TABLE[usize::from(is_rips)][degree.min(2) as usize]
    }

    /// How many classes with this much evidence noise has, on average.
    pub fn expected(&self, evidence: f64, rivals: usize) -> f64 {
        -(0.9_f64.ln()) * ((self.tenth(rivals) - evidence) / self.tail).exp()
    }

    /// The evidence that noise has so many classes with, on average.
    pub fn evidence(&self, expected: f64, rivals: usize) -> f64 {
        self.tenth(rivals) - self.tail * (expected / -(0.9_f64.ln())).ln()
    }

    /// Past the table it goes on as over the table's upper half.
    fn tenth(&self, rivals: usize) -> f64 {
        let (at, last) = ((rivals as f64 + 1.0).log2(), self.tenths.len() - 1);
        let [low, high] =
            if at < last as f64 { [at as usize, at as usize + 1] } else { [last / 2, last] };
        self.tenths[low]
            + (self.tenths[high] - self.tenths[low]) * (at - low as f64) / (high - low) as f64
    }
}
