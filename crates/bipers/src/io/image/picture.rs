//! PNG and TIFF files, decoded to arrays of their own samples with no scaling or colour correction.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use crate::io::text::npy::Array;
use crate::{Context, Error, Result};

/// An array, and which of its axes runs over channels if the file says.
pub(crate) struct Picture {
    pub array: Array,
    pub channel_axis: Option<usize>,
}

pub(crate) fn is_png(head: &[u8]) -> bool {
    head.starts_with(b"\x89PNG")
}

pub(crate) fn is_tiff(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

/// A sample is held as a float twice over, beside its bytes.
fn afford(samples: f64, context: &Context) -> Result<()> {
    context.afford(24.0 * samples, "the picture", "crop it or scale it down")?;
    context.poll()
}

pub(crate) fn png(bytes: &[u8], context: &Context) -> Result<Picture> {
    let fault = |error| Error::input(format!("the PNG file is truncated or damaged ({error})"));
    let limits = png::Limits { bytes: context.memory_budget().try_into().unwrap_or(usize::MAX) };
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(bytes), limits);
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(fault)?.size();
    afford(f64::from(width) * f64::from(height), context)?;
    let mut reader = decoder.read_info().map_err(fault)?;
    let channels = reader.output_color_type().0.samples();
    afford(f64::from(width) * f64::from(height) * channels as f64, context)?;
    let mut buffer = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut buffer).map_err(fault)?;
    buffer.truncate(frame.buffer_size());
    let values = match frame.bit_depth {
        png::BitDepth::Sixteen => {
            buffer.as_chunks().0.iter().map(|&bytes| u16::from_be_bytes(bytes).into()).collect()
        }
        _ => buffer.into_iter().map(f64::from).collect(),
    };
    let shape = vec![frame.height as usize, frame.width as usize, channels];
    Ok(Picture { array: Array { shape, values }, channel_axis: Some(2) })
}

pub(crate) fn tiff(bytes: &[u8], context: &Context) -> Result<Picture> {
    // The decoder's own arithmetic can overflow on damaged sizes.
    catch_unwind(AssertUnwindSafe(|| pages(bytes, context)))
        .unwrap_or_else(|_| Err(Error::input("the TIFF file cannot be read (it is damaged)")))
}

/// Pages make a first axis, or two if ImageJ says that they alternate between channels.
fn pages(bytes: &[u8], context: &Context) -> Result<Picture> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = context.memory_budget().try_into().unwrap_or(usize::MAX);
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(unreadable)?;
    let description = decoder.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
    let (mut values, mut pages, mut sides) = (Vec::new(), 0usize, None);
    let sides = loop {
        let (width, height) = decoder.dimensions().map_err(unreadable)?;
        let samples = decoder.colortype().map_err(unreadable)?.num_samples();
        let own = [height as usize, width as usize, samples.into()];
        if *sides.get_or_insert(own) != own {
            return Err(Error::input("the pages of the TIFF file differ in size or channels"));
        }
        pages += 1;
        afford(own.iter().fold(pages as f64, |all, &side| all * side as f64), context)?;
        // The generous limit is for pixels alone, and not for what tags claim.
        decoder = decoder.with_limits(limits.clone());
        page(&mut decoder, own, &mut values)?;
        decoder = decoder.with_limits(Limits::default());
        if !decoder.more_images() {
            break own;
        }
        decoder.next_image().map_err(unreadable)?;
    };
    let channels =
        description.lines().find_map(|line| line.strip_prefix("channels=")?.parse().ok());
    let (shape, channel_axis) = match (pages, sides, channels) {
        (1, sides, _) => (sides.to_vec(), Some(2)),
        (_, [height, width, 1], Some(channels)) if channels == pages => {
            (vec![pages, height, width], Some(0))
        }
        (_, [height, width, 1], Some(channels @ 2..)) if pages.is_multiple_of(channels) => {
            (vec![pages / channels, channels, height, width], Some(1))
        }
        (_, [height, width, 1], _) => (vec![pages, height, width], None),
        (_, [height, width, samples], _) => (vec![pages, height, width, samples], Some(3)),
    };
    Ok(Picture { array: Array { shape, values }, channel_axis })
}

fn unreadable(error: tiff::TiffError) -> Error {
    Error::input(format!("the TIFF file cannot be read ({error})"))
}

/// Appends the samples of a page, pixel after pixel.
fn page(
    decoder: &mut Decoder<Cursor<&[u8]>>,
    [height, width, samples]: [usize; 3],
    values: &mut Vec<f64>,
) -> Result<()> {
    let bits = usize::from(decoder.colortype().map_err(unreadable)?.bit_depth());
    let mut result = DecodingResult::U8(Vec::new());
    let planes = decoder.read_image_to_buffer(&mut result).map_err(unreadable)?.planes.max(1);
    let row = width * samples / planes;
    let stored: Vec<f64> = match result {
        DecodingResult::U8(packed) if matches!(bits, 1 | 2 | 4) && row > 0 => {
            let sample = |line: &[u8], bit: usize| (line[bit / 8] << (bit % 8)) >> (8 - bits);
            let lines = packed.chunks_exact((row * bits).div_ceil(8));
            lines.flat_map(|line| (0..row).map(move |at| sample(line, at * bits).into())).collect()
        }
        _ if !matches!(bits, 8 | 16 | 32 | 64) => Vec::new(),
        DecodingResult::U8(stored) => widened(stored),
        DecodingResult::U16(stored) => widened(stored),
        DecodingResult::U32(stored) => widened(stored),
        DecodingResult::U64(stored) => stored.into_iter().map(|value| value as f64).collect(),
        DecodingResult::I8(stored) => widened(stored),
        DecodingResult::I16(stored) => widened(stored),
        DecodingResult::I32(stored) => widened(stored),
        DecodingResult::I64(stored) => stored.into_iter().map(|value| value as f64).collect(),
        DecodingResult::F16(stored) => widened(stored),
        DecodingResult::F32(stored) => widened(stored),
        DecodingResult::F64(stored) => stored,
    };
    let pixels = height * width;
    if stored.len() != pixels * samples || (planes != 1 && planes != samples) {
        return Err(Error::input(format!(
            "the TIFF file has {samples} samples of {bits} bits a pixel, in a layout that cannot be \
             read; save it with 8, 16 or 32 bits"
        )));
    }
    let place = |at: usize| if planes == 1 { at } else { at % samples * pixels + at / samples };
    values.extend((0..stored.len()).map(|at| stored[place(at)]));
    Ok(())
}

fn widened(values: Vec<impl Into<f64>>) -> Vec<f64> {
    values.into_iter().map(Into::into).collect()
}
