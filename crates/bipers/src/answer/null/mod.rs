//! What chance reaches.
//!
//! Noise makes its widest gaps on a curve and its longest loops on a surface,
//! so those are simulated. The size of the data is not taken from its rows, but from its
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
    /// Voids are held to the standard of loops, which chance makes more easily.
    pub fn of(degree: u32, is_rips: bool) -> &'static Self {
        &table::TABLE[usize::from(is_rips)][degree.min(1) as usize]
    }

    /// How many classes with this much evidence noise has, on average.
    pub fn expected(&self, evidence: f64, rivals: usize) -> f64 {
        -(0.9_f64.ln()) * ((self.tenth(rivals) - evidence) / self.tail).exp()
    }

    /// The evidence that noise has so many classes with, on average.
    pub fn evidence(&self, expected: f64, rivals: usize) -> f64 {
        self.tenth(rivals) - self.tail * (expected / -(0.9_f64.ln())).ln()
    }

    /// Past the table it goes on as over the table's upper half, and no slower than if chance classes
    /// were in proportion to the rivals.
    fn tenth(&self, rivals: usize) -> f64 {
        let (at, last) = ((rivals as f64 + 1.0).log2(), self.tenths.len() - 1);
        let from = (at as usize).min(last);
        let slope = match self.tenths.get(from + 1) {
            Some(next) => next - self.tenths[from],
            None => ((self.tenths[last] - self.tenths[last / 2]) / (last - last / 2) as f64)
                .max(self.tail * std::f64::consts::LN_2),
        };
        self.tenths[from] + slope * (at - from as f64)
    }
}

/// The chance of at least one, of what comes so often on average.
pub(super) fn p_value(expected: f64) -> f64 {
    (-(-expected).exp_m1()).max(f64::MIN_POSITIVE)
}

/// How many necks with this much evidence one lump of so many points has, on average.
///
/// A line is the worst. Each of its gaps is `s` times the usual with the chance `exp(-s)`, and then has the
/// evidence `s - 1 - ln s`. Where that matters, `exp(-s)` is a 27th of `exp(-evidence)`, and the slabs
/// that hold more points about double it.
pub(super) fn necks(evidence: f64, points: usize) -> f64 {
    points as f64 / 12.0 * (-evidence).exp()
}
