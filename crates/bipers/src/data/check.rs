//! The checks that all kinds of data share.

use crate::complex::MAX_CELLS;
use crate::{Error, Result};

pub(crate) fn check_count(count: usize, items: &str) -> Result<()> {
    if count <= MAX_CELLS {
        return Ok(());
    }
    Err(Error::limit(format!("{count} {items} are more than the limit of {MAX_CELLS}")))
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
