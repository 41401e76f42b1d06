//! TIFF files: their pages, and the axes that ImageJ, OME and tifffile declare for them.
//!
//! They are decoded here, as the `tiff` crate (0.11) reads no palette and ignores the order of bits.

mod samples;
mod tags;

use samples::Layout;
use tags::{Page, damaged};

use super::picture::{Picture, afford};
use crate::io::ReadOptions;
use crate::{Context, Error, Result};

/// Each axis by its letter and its length: T is time, Z depth, and C and S are channels.
type Axes = Vec<(char, usize)>;

pub(super) fn is_tiff(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

pub(super) fn read(file: &[u8], options: &ReadOptions, context: &Context) -> Result<Picture> {
    let mut pages = tags::pages(file)?;
    let description = pages.first().ok_or_else(|| damaged("it has no page"))?.text(270);
    let all = pages.len();
    // Reduced copies and masks are no part of the picture.
    let is_whole = |page: &Page| page.number(254, 0).is_ok_and(|kind| kind & 5 == 0);
    if pages.iter().any(is_whole) {
        pages.retain(is_whole);
    }
    let layout = Layout::of(&pages[0])?;
    // ImageJ's palette is only a way to show the values.
    let has_palette =
        layout.photometric == 3 && layout.samples == 1 && !description.starts_with("ImageJ");
    let painted = Layout { samples: if has_palette { 3 } else { layout.samples }, ..layout };
    let axes = axes(&description, &painted, pages.len());
    let each = layout.height as f64 * layout.width as f64 * painted.samples as f64;
    afford(total(&axes).max(each), context)?;
    let slices = (total(&axes) / each) as usize;
    // ImageJ and tifffile may write only the first page's tags, and all slices end to end.
    let is_abridged = pages.len() == 1
        && (description.starts_with("ImageJ") || is_truncated(&description))
        && pages[0].number(259, 1)? == 1
        && pages[0].count(322) == 0;
    if slices != pages.len() && !(is_abridged && slices > 0) {
        return Err(Error::input(format!(
            "the TIFF file has {} pages, and its axes call for {slices}; save one whole image in it",
            pages.len()
        )));
    }
    let mut values = Vec::new();
    for (slice, page) in pages.iter().cycle().take(slices).enumerate() {
        if Layout::of(page)? != layout {
            return Err(Error::input("the pages of the TIFF file differ in size or channels"));
        }
        let start = values.len();
        layout.read(page, slice / pages.len(), &mut values, context)?;
        if has_palette {
            let indices = values.split_off(start);
            paint(&indices, &page.numbers(320)?, &mut values)?;
        }
    }
    let is_inverted = layout.photometric == 0 && layout.samples == 1;
    if is_inverted {
        let white = match layout.format {
            2 => -1.0,
            3 => 1.0,
            _ => 2f64.powi(layout.bits as i32) - 1.0,
        };
        values.iter_mut().for_each(|value| *value = white - *value);
    }
    let mut picture = arranged(axes, values, options)?;
    picture.has_alpha = layout.samples == 2 && matches!(pages[0].numbers(338)?[..], [1 | 2]);
    picture.colours = layout.colours();
    picture.notes.extend(
        is_inverted.then(|| "zero is white in the file, so its values are inverted".into()),
    );
    picture
        .notes
        .extend((pages.len() < all).then(|| "its thumbnails and masks are passed over".into()));
    Ok(picture)
}

/// Appends the red, green and blue of each index, in 8 bits.
fn paint(indices: &[f64], palette: &[u64], values: &mut Vec<f64>) -> Result<()> {
    // Some writers put 8 bits where 16 belong.
    let (count, shift) =
        (palette.len() / 3, if palette.iter().any(|&it| it > 255) { 8 } else { 0 });
    for &index in indices {
        if !(0.0..count as f64).contains(&index) {
            return Err(damaged("a pixel is not in the palette"));
        }
        values.extend(
            (0..3).map(|colour| (palette[colour * count + index as usize] >> shift) as f64),
        );
    }
    Ok(())
}

/// The axes of the samples as they are stored. Q is one that the file does not name.
fn axes(description: &str, layout: &Layout, pages: usize) -> Axes {
    let after =
        |key: &str| description.split_once(key).map(|it| it.1.trim_start_matches(['"', '\'']));
    let size = |key: &str| after(key)?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
    let mut page = vec![('Y', layout.height), ('X', layout.width)];
    page.insert(if layout.planar { 0 } else { 2 }, ('S', layout.samples));
    let stack: Axes = if description.starts_with("ImageJ") {
        let keys = [('T', "\nframes="), ('Z', "\nslices="), ('C', "\nchannels=")];
        let stack =
            Axes::from_iter(keys.into_iter().filter_map(|(axis, key)| Some((axis, size(key)?))));
        if stack.is_empty() { vec![('Q', size("\nimages=").unwrap_or(pages))] } else { stack }
    } else if let Some(order) = after("DimensionOrder=").and_then(|order| order.get(2..5)) {
        let length = |axis| {
            size(&format!(" Size{axis}=")).unwrap_or(1)
                / if axis == 'C' { layout.samples } else { 1 }
        };
        order.chars().rev().map(|axis| (axis, length(axis).max(1))).collect()
    } else if let Some(own) = shaped(description).filter(|own| {
        let slices = total(own) / total(&page);
        slices == pages as f64 || (is_truncated(description) && slices.fract() == 0.0)
    }) {
        if own.iter().all(|axis| axis.0 != 'Q') || layout.samples == 1 {
            return own;
        }
        vec![('Q', (total(&own) / total(&page)) as usize)]
    } else {
        vec![('Q', pages)]
    };
    [stack, page].concat()
}

fn total(axes: &Axes) -> f64 {
    axes.iter().map(|axis| axis.1 as f64).product()
}

fn is_truncated(description: &str) -> bool {
    serde_json::from_str(description).is_ok_and(|json: serde_json::Value| json["truncated"] == true)
}

/// The axes in a description of tifffile's.
fn shaped(description: &str) -> Option<Axes> {
    let json: serde_json::Value = serde_json::from_str(description).ok()?;
    let letters = json["axes"].as_str().unwrap_or_default().chars().chain(std::iter::repeat('Q'));
    let letters = letters.map(|it| if "TZCYXS".contains(it) { it } else { 'Q' });
    letters
        .zip(json["shape"].as_array()?)
        .map(|(axis, side)| Some((axis, side.as_u64()? as usize)))
        .collect()
}

fn arranged(mut axes: Axes, values: Vec<f64>, options: &ReadOptions) -> Result<Picture> {
    axes.retain(|&(letter, length)| length > 1 || "YX".contains(letter));
    let count = |letters: &str| axes.iter().filter(|axis| letters.contains(axis.0)).count();
    if count("TZ") > 1 || count("CS") > 1 {
        let letters: String = axes.iter().map(|axis| axis.0).collect();
        return Err(Error::input(format!(
            "the TIFF file has the axes {letters}, and an image has depth or time, and one axis of channels; \
             save a part of it"
        )));
    }
    let is_film = count("T") > 0;
    // An unnamed axis may hold channels, as that of an array may. Pages do so only if the user asks.
    let is_grey = options.channels.is_none() && (options.grey || options.y_image.is_some());
    let is_asked =
        |count| options.channels.is_some() || (count == 2 && options.format.is_some() && !is_grey);
    match axes[..] {
        _ if count("CS") > 0 => {}
        [('Q', pages), ('Y', _), ('X', _)] if is_asked(pages) => axes[0].0 = 'C',
        [_, ('Y', _), ('X', _)] => axes.push(('S', 1)),
        [_, _, ('Q', 3..)] if is_grey => axes.push(('S', 1)),
        _ if count("Q") == 0 || axes.len() < 3 => axes.push(('S', 1)),
        _ => {}
    }
    let channel_axis = axes.iter().position(|axis| "CS".contains(axis.0));
    let mut picture = Picture::new(axes.iter().map(|axis| axis.1).collect(), values, channel_axis);
    picture.notes.extend(is_film.then(|| "its frames in time are taken as depth".into()));
    Ok(picture)
}
