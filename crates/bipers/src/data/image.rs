//! Images and volumes.

use super::check::check_count;
use crate::{Error, Result};

/// A 2D or 3D array with two values a pixel.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    shape: Vec<usize>,
    pixels: Vec<[f64; 2]>,
}

impl Image {
    /// The image of a `shape` (height and width, or depth, height and width), whose `values` are
    /// the `x` and then the `y` of each pixel in row-major order. A shape of one length is a signal.
    ///
    /// A pixel with a value of `inf` (or of `-inf` on a descending axis) never enters, which masks it.
    ///
    /// # Errors
    /// If the shape has no length or more than three, the values do not fill it, or one is NaN.
    pub fn new(shape: &[usize], values: &[f64]) -> Result<Self> {
        if !(1..=3).contains(&shape.len()) {
            let axes = shape.len();
            return Err(Error::input(format!("an image has 1, 2 or 3 dimensions, not {axes}")));
        }
        if shape.iter().try_fold(2usize, |size, &side| size.checked_mul(side)) != Some(values.len())
        {
            let given = values.len();
            return Err(Error::input(format!(
                "{given} values are not two for each pixel of an image of shape {shape:?}"
            )));
        }
        check_count(values.len() / 2, "pixels")?;
        if let Some(place) = values.iter().position(|value| value.is_nan()) {
            return Err(Self::missing(shape, place / 2));
        }
        Ok(Self { shape: shape.to_vec(), pixels: values.as_chunks().0.to_vec() })
    }

    /// The error for a pixel that is NaN.
    pub(crate) fn missing(shape: &[usize], mut pixel: usize) -> Error {
        let mut place = Vec::new();
        for (side, name) in shape.iter().rev().zip(["column", "row", "slice"]) {
            place.insert(0, format!("{name} {}", pixel % side));
            pixel /= side;
        }
        let place = place.join(", ");
        Error::input(format!(
            "the pixel in {place} (counted from 0) has a value that is not a number (NaN)"
        ))
    }

    /// The length of each side.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The two values of each pixel, in row-major order.
    pub fn pixels(&self) -> &[[f64; 2]] {
        &self.pixels
    }
}
