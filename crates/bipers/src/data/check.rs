//! The checks that all kinds of data share.

use crate::complex::MAX_CELLS;
use crate::{Error, Result};

pub(crate) fn check_count(count: usize, items: &str) -> Result<()> {
    if count <= MAX_CELLS {
        return Ok(());
    }
    Err(Error::limit(format!("{count} {items} are more than the limit of {MAX_CELLS}")))
}

/// Checks the weights of so many points. `at` makes the error for a fault at one of them.
pub(crate) fn check_weights(
    weights: &[f64],
    points: usize,
    at: impl FnOnce(usize, String) -> Error,
) -> Result<()> {
    if weights.len() != points {
        let count = weights.len();
        return Err(Error::input(format!("{points} points need as many weights, not {count}")));
    }
    if let Some(point) = weights.iter().position(|&weight| !weight.is_finite() || weight < 0.0) {
        let cause = if weights[point] < 0.0 { "negative" } else { "not finite" };
        return Err(at(point, format!("the weight {} is {cause}", weights[point])));
    }
    if points > 0 && weights.iter().all(|&weight| weight == 0.0) {
        return Err(Error::input("every weight is zero"));
    }
    Ok(())
}

pub(crate) fn check_values(values: &[f64], width: usize, item: &str) -> Result<()> {
    match values.iter().position(|value| value.is_nan()) {
        None => Ok(()),
        Some(place) => Err(Error::input(format!(
            "{item} {} (counted from 0) has a value that is not a number (NaN)",
            place / width
        ))),
    }
}
