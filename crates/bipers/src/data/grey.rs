//! Second parameters for images that have only one value a pixel.

use super::Image;
use crate::{Error, Result};

/// How many pixels a neighbourhood reaches in each direction.
const REACH: usize = 2;

/// A grey signal, image or volume as an [`Image`]: `y` is a pixel's value, and `x` its *contrast*, by
/// which that exceeds the mean over the box of side 5 about it.
///
/// An infinite value masks its pixel, which then counts in no mean.
///
/// # Errors
/// If `values` do not fill the `shape`, and as [`Image::new`].
pub fn with_contrast(shape: &[usize], values: &[f64]) -> Result<Image> {
    paired(shape, values, |value, mean| value - mean)
}

/// The same, with the mean itself as `x`.
pub(crate) fn with_mean(shape: &[usize], values: &[f64]) -> Result<Image> {
    paired(shape, values, |_, mean| mean)
}

/// Whether `x` is just the mean that [`with_mean`] gives for `y`, so that there is but one channel.
pub(crate) fn is_grey(image: &Image) -> bool {
    let values = Vec::from_iter(image.pixels().iter().map(|pixel| pixel[1]));
    let is_alike = |(a, b): (&[f64; 2], &[f64; 2])| a == b || a[1].is_infinite();
    with_mean(image.shape(), &values)
        .is_ok_and(|it| it.pixels().iter().zip(image.pixels()).all(is_alike))
}

fn paired(shape: &[usize], values: &[f64], x: fn(f64, f64) -> f64) -> Result<Image> {
    if shape.iter().try_fold(1usize, |size, &side| size.checked_mul(side)) != Some(values.len()) {
        let fault = format!("{} values do not fill an image of shape {shape:?}", values.len());
        return Err(Error::input(fault));
    }
    // Sums and counts. No box has over 128 pixels, so that no sum overflows.
    let counted = |&value: &f64| if value.is_finite() { [value / 128.0, 1.0] } else { [0.0; 2] };
    let mut sums: Vec<[f64; 2]> = values.iter().map(counted).collect();
    let mut stride = 1;
    for &side in shape.iter().rev() {
        let along = |pixel: usize| {
            let at = pixel / stride % side;
            let near = at.saturating_sub(REACH)..side.min(at + REACH + 1);
            let terms = near.map(|other| sums[pixel - at * stride + other * stride]);
            terms.fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
        };
        sums = (0..values.len()).map(along).collect();
        stride = stride.saturating_mul(side);
    }
    let pixel = |(&value, [sum, count]): (&f64, [f64; 2])| {
        [if value.is_finite() { x(value, sum / count * 128.0) } else { value }, value]
    };
    Image::new(shape, &values.iter().zip(sums).flat_map(pixel).collect::<Vec<_>>())
}
