//! PNG files.

use std::io::Cursor;

use super::picture::{Picture, afford};
use crate::{Context, Error, Result};

pub(super) fn is_png(head: &[u8]) -> bool {
    head.starts_with(b"\x89PNG")
}

pub(super) fn read(bytes: &[u8], context: &Context) -> Result<Picture> {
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
    let mut values: Vec<f64> = match frame.bit_depth {
        png::BitDepth::Sixteen => {
            buffer.as_chunks().0.iter().map(|&bytes| u16::from_be_bytes(bytes).into()).collect()
        }
        _ => buffer.into_iter().map(f64::from).collect(),
    };
    // One transparent value is no channel, though the decoder makes one of it.
    let stored = reader.info().color_type;
    let (kept, mut places) = (
        if stored == png::ColorType::Indexed { channels } else { stored.samples() },
        (0..channels).cycle(),
    );
    values.retain(|_| places.next() < Some(kept));
    let mut picture =
        Picture::new(vec![frame.height as usize, frame.width as usize, kept], values, Some(2));
    picture.has_alpha = stored == png::ColorType::GrayscaleAlpha;
    picture
        .notes
        .extend(reader.info().is_animated().then(|| "only its first frame is read".into()));
    Ok(picture)
}
