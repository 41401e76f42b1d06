//! Grids of the parameter plane.

use crate::{Error, Grade, Result};

/// The product of a list of `x` values and a list of `y` values.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    pub(crate) values: [Vec<f64>; 2],
}

impl Grid {
    /// The most values that [`Grid::regular`] puts on one axis.
    const MAX_REGULAR: usize = 1_000_000;

    /// The grid of the given values.
    ///
    /// # Errors
    /// If a list is empty, falls anywhere, or holds NaN or `+inf`.
    pub fn new(xs: Vec<f64>, ys: Vec<f64>) -> Result<Self> {
        let mut values = [xs, ys];
        for (values, axis) in values.iter_mut().zip(["x", "y"]) {
            let fault = |cause| Error::argument(format!("the {axis} values of a grid {cause}"));
            if values.is_empty() {
                return Err(fault("must not be empty".into()));
            }
            if let Some(value) = values.iter().find(|v| v.is_nan() || **v == f64::INFINITY) {
                return Err(fault(format!("must not include {value}")));
            }
            if let Some(pair) = values.windows(2).find(|pair| pair[0] > pair[1]) {
                return Err(fault(format!("must rise, but {} follows {}", pair[1], pair[0])));
            }
            values.iter_mut().for_each(|value| *value += 0.0);
        }
        Ok(Self { values })
    }

    /// `nx` by `ny` evenly spaced points from `low` to `high`, both included. An axis with one
    /// value has that of `high`.
    ///
    /// # Errors
    /// If `low` is not below `high`, either is not finite, or a count is not from 1 to 1,000,000.
    pub fn regular(low: Grade, high: Grade, nx: usize, ny: usize) -> Result<Self> {
        if !low.is_below(high) || ![low.x, low.y, high.x, high.y].iter().all(|v| v.is_finite()) {
            return Err(Error::argument(format!(
                "a grid must rise from one finite grade to another, not from {low} to {high}"
            )));
        }
        if ![nx, ny].iter().all(|count| (1..=Self::MAX_REGULAR).contains(count)) {
            return Err(Error::argument(format!(
                "a grid must have from 1 to {} values on each axis, not {nx} by {ny}",
                Self::MAX_REGULAR
            )));
        }
        Self::new(divide(low.x, high.x, nx - 1), divide(low.y, high.y, ny - 1))
    }

    /// The `x` values, ascending.
    pub fn xs(&self) -> &[f64] {
        &self.values[0]
    }

    /// The `y` values, ascending.
    pub fn ys(&self) -> &[f64] {
        &self.values[1]
    }
}

/// The position of the first of the ascending `values` that is at least `value`, if there is one.
pub(crate) fn ceiling(values: &[f64], value: f64) -> Option<usize> {
    Some(values.partition_point(|&other| other < value)).filter(|&place| place < values.len())
}

/// The `parts + 1` values that cut the range from `low` to `high` evenly.
///
/// They are worked out from the ends as decimals and rounded once, so that a value written in a file
/// which lies on a cut is equal to it, as it is in RIVET's rational arithmetic.
pub(crate) fn divide(low: f64, high: f64, parts: usize) -> Vec<f64> {
    let ((a, a_exponent), (b, b_exponent)) = (decimal(low), decimal(high));
    let exponent = a_exponent.min(b_exponent);
    let align =
        |digits: i128, own: i32| digits.checked_mul(10i128.checked_pow((own - exponent) as u32)?);
    let ends = align(a, a_exponent).zip(align(b, b_exponent));
    let exact = |part: usize| {
        let (a, b) = ends?;
        let sum =
            a.checked_mul((parts - part) as i128)?.checked_add(b.checked_mul(part as i128)?)?;
        let (sign, sum, parts) =
            (if sum < 0 { "-" } else { "" }, sum.unsigned_abs(), parts as u128);
        let (whole, fraction) = (sum / parts, sum % parts * 10u128.pow(30) / parts);
        format!("{sign}{whole}.{fraction:030}e{exponent}").parse().ok()
    };
    let rounded = |part: usize| {
        let share = part as f64 / parts as f64;
        (low * (1.0 - share) + high * share).clamp(low, high)
    };
    let cuts = (0..parts).map(|part| exact(part).unwrap_or_else(|| rounded(part)) + 0.0);
    let mut cuts: Vec<f64> = cuts.chain([high]).collect();
    cuts.sort_by(f64::total_cmp);
    cuts
}

/// The digits and the power of ten of the shortest decimal that reads as the finite `value`.
fn decimal(value: f64) -> (i128, i32) {
    let text = format!("{value:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}").parse().unwrap_or(0);
    (digits, exponent.parse().unwrap_or(0) - fraction.len() as i32)
}
