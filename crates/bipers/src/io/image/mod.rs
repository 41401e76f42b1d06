//! Images with two values a pixel, from two channels of one file or from two grey files.

mod picture;

use picture::Picture;

use super::table::{Expect, Sample, Table};
use super::text::Stream;
use super::text::npy::{self, Array};
use super::{Format, Input, ReadOptions};
use crate::build::{Image, Recipe};
use crate::{Error, Result, Setting};

/// Whether it is a picture or a deep array, or `options` say that it is an image.
pub(crate) fn is_image(head: &[u8], options: &ReadOptions) -> bool {
    let is_declared = options.format == Some(Format::Image) || options.y_image.is_some();
    is_declared || picture::is_png(head) || picture::is_tiff(head) || npy::axes(head) > Some(2)
}

/// Reads a PNG, a TIFF, an array, or a table of grey values.
fn decode(stream: Stream<'_>, options: &ReadOptions) -> Result<Picture> {
    let context = stream.context;
    if picture::is_png(stream.head()) {
        picture::png(&stream.into_bytes()?, context)
    } else if picture::is_tiff(stream.head()) {
        picture::tiff(&stream.into_bytes()?, context)
    } else if npy::is_npy(stream.head()) {
        Ok(Picture { array: npy::read(stream)?, channel_axis: None })
    } else {
        from_table(&Table::beside(stream, options, Expect::Anything)?)
    }
}

fn from_table(table: &Table) -> Result<Picture> {
    let (first, width) = (usize::from(table.is_index(0)), table.width());
    let cells = (0..table.len()).flat_map(|row| (first..width).map(move |at| table.real(row, at)));
    let shape = vec![table.len(), width.saturating_sub(first)];
    Ok(Picture {
        array: Array { shape, values: cells.collect::<Result<_>>()? },
        channel_axis: None,
    })
}

pub(crate) fn read(stream: Stream<'_>, options: &ReadOptions) -> Result<Input> {
    let (context, picture) = (stream.context, decode(stream, options)?);
    if let Some(format) = options.format.filter(|&format| format != Format::Image) {
        let shape = &picture.array.shape;
        return Err(Error::input(format!(
            "an image of shape {shape:?} is not of the format {format}"
        )));
    }
    let (x, y, origin) = match &options.y_image {
        Some(_) if options.channels.is_some() => {
            return Err(Error::argument(message!(
                "give {} or {}, not both",
                Setting::Channels,
                Setting::YImage
            )));
        }
        Some(path) => {
            let x = grey(picture)?;
            let y = options.open(path, context, |stream| grey(decode(stream, options)?))?;
            if x.shape != y.shape {
                let (x, y, path) = (sides(&x), sides(&y), path.display());
                return Err(Error::input(format!("the image is {x}, but {path} is {y}")));
            }
            (x, y, format!("x from its own values, y from {}", path.display()))
        }
        None => {
            let (axis, [x, y]) = channels(&picture, options)?;
            let origin = format!("x from channel {x}, y from channel {y}");
            (channel(&picture.array, axis, x), channel(&picture.array, axis, y), origin)
        }
    };
    let values: Vec<f64> = x.values.iter().zip(&y.values).flat_map(|(&x, &y)| [x, y]).collect();
    let account = vec![message!("an image of {}", sides(&x)), origin.into()];
    Sample::new(Image::new(&x.shape, &values)?, account).finish(Recipe::new(), options, context)
}

fn sides(array: &Array) -> String {
    array.shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" by ")
}

/// The axis that runs over channels, and the two that are wanted.
fn channels(picture: &Picture, options: &ReadOptions) -> Result<(usize, [usize; 2])> {
    let shape = &picture.array.shape;
    let is_declared = options.format.is_some() || options.channels.is_some();
    let axis = match (picture.channel_axis, &shape[..]) {
        (Some(axis), _) => axis,
        (None, [2..=4, _, .., 5..=usize::MAX]) if is_declared => 0,
        (None, [first @ 2..=4, _, .., 5..=usize::MAX]) => {
            return Err(Error::input(message!(
                "the shape is {shape:?}, and channels should come last; if there are {first} and \
                 they come first, choose two, as in {}",
                Setting::Channels.to("0,1")
            )));
        }
        (None, [_, 2] | [_, _, _, ..]) => shape.len() - 1,
        (None, _) => return Err(one_channel()),
    };
    let count = shape[axis];
    match options.channels {
        Some(channels) if channels.iter().all(|&channel| channel < count) => Ok((axis, channels)),
        None if count == 2 => Ok((axis, [0, 1])),
        _ if count < 2 => Err(one_channel()),
        Some(_) => Err(Error::argument(format!("the channels are numbered 0 to {}", count - 1))),
        None => Err(Error::input(message!(
            "the image has {count} channels: choose two, as in {}, or if it is grey, \
             give a second with {}",
            Setting::Channels.to("0,1"),
            Setting::YImage
        ))),
    }
}

fn one_channel() -> Error {
    Error::input(message!(
        "the image has one value a pixel, and needs two: give a second with {}",
        Setting::YImage
    ))
}

/// The part of `array` that has `index` on `axis`.
fn channel(array: &Array, axis: usize, index: usize) -> Array {
    let mut shape = array.shape.clone();
    let count = shape.remove(axis);
    if array.values.is_empty() {
        return Array { shape, values: Vec::new() };
    }
    let runs = array.values.chunks(shape[axis..].iter().product()).skip(index).step_by(count);
    Array { values: runs.flatten().copied().collect(), shape }
}

/// The one channel of a grey picture, which may have been saved with three and with an even alpha.
fn grey(Picture { array, channel_axis }: Picture) -> Result<Array> {
    let is_single = array.shape.len() > 2 && array.shape.last() == Some(&1);
    let Some(axis) = channel_axis.or(is_single.then(|| array.shape.len() - 1)) else {
        return Ok(array);
    };
    let (first, count) = (channel(&array, axis, 0), array.shape[axis]);
    let adds_nothing = |index: usize| {
        let other = channel(&array, axis, index).values;
        let is_alpha = index + 1 == count && matches!(count, 2 | 4);
        other == first.values || (is_alpha && other.iter().all(|&value| value == other[0]))
    };
    if !(1..count).all(adds_nothing) {
        return Err(Error::input(message!(
            "{} pairs two grey images, and this has {count} channels that differ",
            Setting::YImage
        )));
    }
    Ok(first)
}
