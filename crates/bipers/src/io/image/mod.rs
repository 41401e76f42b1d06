//! Images with two values a pixel, from two channels of one file, two grey files, or one and its means.

mod picture;
mod png;
mod tiff;

use picture::{Picture, brightness, channel, channels, grey};

use super::table::{Expect, Sample, Table};
use super::text::npy::{self, Array};
use super::text::{Stream, counted};
use super::{Format, Input, ReadOptions};
use crate::build::{Image, Recipe};
use crate::data::grey::with_mean;
use crate::{Context, Error, Result, Setting};

/// Whether it is a picture or a deep array, or `options` say that it is an image.
pub(crate) fn is_image(head: &[u8], options: &ReadOptions) -> bool {
    let is_declared = options.format == Some(Format::Image) || options.y_image.is_some();
    is_declared || png::is_png(head) || tiff::is_tiff(head) || npy::axes(head) > Some(2)
}

/// Reads a PNG, a TIFF, an array, or a table of grey values.
fn decode(stream: Stream<'_>, options: &ReadOptions) -> Result<Picture> {
    let context = stream.context;
    if png::is_png(stream.head()) {
        png::read(&stream.into_bytes()?, context)
    } else if tiff::is_tiff(stream.head()) {
        tiff::read(&stream.into_bytes()?, options, context)
    } else if npy::is_npy(stream.head()) {
        npy::read(stream).map(|array| Picture::new(array.shape, array.values, None))
    } else {
        from_table(&Table::beside(stream, options, Expect::Anything)?, options)
    }
}

/// The shape of a Perseus bitmap: one column with the number of sides, their lengths and the values.
/// Unless the table `is_image` for certain, only an ordinary picture or volume counts.
fn bitmap(table: &Table, is_image: bool) -> Option<Vec<usize>> {
    let cells =
        Some(table.rows.items()).filter(|_| table.width() == 1 && table.names.is_empty())?;
    let (mut counts, least) = if is_image { (1..=8, 1.0) } else { (2..=3, 2.0) };
    let count = counts.find(|&count| cells.first() == Some(&(count as f64)))?;
    let sides = cells
        .get(1..=count)
        .filter(|it| it.iter().all(|side| side.fract() == 0.0 && side.abs() >= least))?;
    let fits = sides.iter().product::<f64>().abs() == (cells.len() - count - 1) as f64;
    fits.then(|| sides.iter().rev().map(|side| side.abs() as usize).collect())
}

pub(crate) fn is_bitmap(table: &Table, _: &ReadOptions) -> Result<bool> {
    Ok(bitmap(table, false).is_some())
}

pub(crate) fn read_table(table: &Table, options: &ReadOptions, context: &Context) -> Result<Input> {
    let input = from_table(table, options).and_then(|picture| image(picture, options, context));
    input.map_err(|error| {
        error.followed_by(message!(
            " (it is read as a Perseus bitmap; {} reads numbers)",
            Setting::Format.to("points")
        ))
    })
}

fn from_table(table: &Table, options: &ReadOptions) -> Result<Picture> {
    let value = |row, at| {
        if options.drop_missing && table.is_missing(row, at) {
            Ok(f64::NAN)
        } else {
            table.real(row, at)
        }
    };
    if let Some(mut shape) = bitmap(table, true) {
        if (1..=shape.len()).any(|row| table.cell(row, 0) < 0.0) {
            return Err(Error::input(
                "a negative length makes the bitmap periodic, which an image cannot be",
            ));
        }
        let mut values =
            (shape.len() + 1..table.len()).map(|row| value(row, 0)).collect::<Result<Vec<_>>>()?;
        // Perseus counts from 1, and marks a cube that is absent by -1.
        let has_gaps = values.contains(&-1.0)
            && values.iter().all(|&it| it == -1.0 || (it >= 1.0 && it.fract() == 0.0));
        values.iter_mut().filter(|it| has_gaps && **it == -1.0).for_each(|it| *it = f64::NAN);
        let note = format!(
            "a Perseus bitmap{}",
            if has_gaps { ", whose -1 is a missing value" } else { "" }
        );
        // The format has no channels, however short its last side.
        let (axis, notes) = (shape.len(), vec![note.into()]);
        shape.push(1);
        return Ok(Picture { notes, has_gaps, ..Picture::new(shape, values, Some(axis)) });
    }
    let (first, width) = (usize::from(table.is_index(0)), table.width());
    let cells = (0..table.len()).flat_map(|row| (first..width).map(move |at| value(row, at)));
    let picture = Picture::new(
        vec![table.len(), width.saturating_sub(first)],
        cells.collect::<Result<_>>()?,
        None,
    );
    let index = (first > 0).then(|| "column 1 set aside as labels".into());
    Ok(Picture { notes: table.notes.iter().cloned().chain(index).collect(), ..picture })
}

pub(crate) fn read(stream: Stream<'_>, options: &ReadOptions) -> Result<Input> {
    let context = stream.context;
    image(decode(stream, options)?, options, context)
}

fn image(mut picture: Picture, options: &ReadOptions, context: &Context) -> Result<Input> {
    let mut notes = std::mem::take(&mut picture.notes);
    if let Some(format) = options.format.filter(|&format| format != Format::Image) {
        let shape = &picture.array.shape;
        return Err(Error::input(format!(
            "an image of shape {shape:?} is not of the format {format}"
        )));
    }
    let is_alone = options.grey && options.channels.is_none() && options.y_image.is_none();
    let alone = if is_alone { brightness(&picture, &mut notes)? } else { None };
    let mut masks = options.drop_missing || picture.has_gaps;
    let (x, y, origin) = match (&options.y_image, alone) {
        (_, Some(y)) => {
            let masked = y.values.iter().map(|&it| if it.is_nan() { f64::INFINITY } else { it });
            let means = with_mean(&y.shape, &Vec::from_iter(masked))?;
            let values = means.pixels().iter().map(|pixel| pixel[0]).collect();
            if options.descending == [None; 2] {
                let bright = Setting::Descending.to("xy");
                notes.push(message!("dark pixels enter first, and bright ones with {}", bright));
            }
            let origin =
                message!("y from its brightness, x from the local mean ({})", Setting::Grey);
            (Array { shape: y.shape.clone(), values }, y, origin)
        }
        (Some(_), _) if options.channels.is_some() => {
            return Err(Error::argument(message!(
                "give {} or {}, not both",
                Setting::Channels,
                Setting::YImage
            )));
        }
        (Some(path), _) => {
            let x = grey(picture)?;
            let y = options.open(path, context, |stream| {
                let picture = decode(stream, options)?;
                masks |= picture.has_gaps;
                notes.extend(picture.notes.iter().map(|it| message!("in the second, {}", it)));
                grey(picture)
            })?;
            if x.shape != y.shape {
                let (x, y, path) = (sides(&x), sides(&y), path.display());
                return Err(Error::input(format!("the image is {x}, but {path} is {y}")));
            }
            (x, y, format!("x from its own values, y from {}", path.display()).into())
        }
        (None, _) => {
            let (axis, [x, y]) = channels(&picture, options)?;
            let origin = format!("x from channel {x}, y from channel {y}");
            let Picture { array, .. } = picture;
            (channel(&array, axis, x), channel(&array, axis, y), origin.into())
        }
    };
    let mut account = vec![message!("an image of {}", sides(&x)), origin];
    let mut values: Vec<f64> =
        x.values.into_iter().zip(y.values).flat_map(|(x, y)| [x, y]).collect();
    if let Some(first) = values.iter().position(|value| value.is_nan()) {
        if !masks {
            let advice =
                message!("; {} masks such pixels, so that they never enter", Setting::DropMissing);
            return Err(Image::missing(&x.shape, first / 2).followed_by(advice));
        }
        let never = options
            .descending
            .map(|it| if it == Some(true) { -f64::INFINITY } else { f64::INFINITY });
        let missing = values.as_chunks_mut().0.iter_mut().filter(|[x, y]| x.is_nan() || y.is_nan());
        let count = missing.map(|pixel| *pixel = never).count();
        notes.push(message!("{} with a missing value masked", counted(count, "pixel")));
    }
    account.append(&mut notes);
    Sample::new(Image::new(&x.shape, &values)?, account).finish(Recipe::new(), options, context)
}

fn sides(array: &Array) -> String {
    array.shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" by ")
}
