//! The samples of one page of a TIFF file.

use std::io::Read;

use super::tags::{Page, damaged};
use crate::io::image::picture::afford;
use crate::io::text::npy::float;
use crate::{Context, Error, Result};

/// How the samples of a page are stored. The numbers in calls are those of the TIFF specification.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Layout {
    pub height: usize,
    pub width: usize,
    pub samples: usize,
    /// Whether each channel comes whole before the next.
    pub planar: bool,
    pub bits: usize,
    /// 1 for unsigned, 2 for signed and 3 for floats.
    pub format: usize,
    /// 0 if zero is white, and 3 for a palette.
    pub photometric: usize,
}

impl Layout {
    pub fn of(page: &Page) -> Result<Self> {
        let samples = page.number(277, 1)?;
        let own = Self {
            height: page.number(257, 0)?,
            width: page.number(256, 0)?,
            samples,
            planar: page.number(284, 1)? == 2 && samples > 1,
            bits: page.number(258, 1)?,
            format: page.number(339, 1)?,
            photometric: page.number(262, 1)?,
        };
        if own.height.min(own.width).min(samples) == 0 {
            return Err(damaged("a page has no pixels"));
        }
        let cause = match (own.format, own.bits) {
            _ if page.number(32997, 1)? > 1 => "a volume in one page (ImageDepth)".into(),
            _ if page.count(33629) > 1 => "a stack in MetaMorph's STK".into(),
            _ if own.photometric == 6 && page.numbers(530)? != [1, 1] => {
                "subsampled colours".into()
            }
            (1 | 2 | 4, 1..=64) | (3, 16 | 32 | 64) => return Ok(own),
            (5 | 6, _) => "complex numbers".into(),
            (_, bits) => format!("samples of {bits} bits of an unusual type"),
        };
        Err(Error::input(format!(
            "the TIFF file has {cause}, which cannot be read; save it as plain TIFF, with a page \
             for each slice"
        )))
    }

    /// What the samples are, if they are colours other than red, green and blue.
    pub fn colours(&self) -> Option<&'static str> {
        match self.photometric {
            0 if self.samples > 1 => Some("channels in which zero is white"),
            5 => Some("CMYK or other inks"),
            6 if self.samples > 1 => Some("YCbCr"),
            8..=10 if self.samples > 1 => Some("Lab"),
            _ => None,
        }
    }

    /// Appends the samples in the order in which the page has them, whatever its strips or tiles.
    /// A page may stand for several that are stored end to end, of which this reads one `slice`.
    pub fn read(
        &self,
        page: &Page,
        slice: usize,
        values: &mut Vec<f64>,
        context: &Context,
    ) -> Result<()> {
        let &Self { height, width, samples, bits, .. } = self;
        let (across, down, tags) = match page.number(322, 0)? {
            0 => (width, page.number(278, u32::MAX.into())?.min(height), [273, 279]),
            across => (across, page.number(323, 0)?, [324, 325]),
        };
        let (planes, together) = if self.planar { (samples, 1) } else { (1, samples) };
        afford(across as f64 * down as f64 * together as f64, context)?;
        let (offsets, sizes) = (page.numbers(tags[0])?, page.numbers(tags[1])?);
        let (columns, rows) = (width.div_ceil(across), height.div_ceil(down.max(1)));
        if down == 0 || offsets.len().min(sizes.len()) < planes * rows * columns {
            return Err(damaged("strips or tiles are missing"));
        }
        let skipped = ((width * together * bits).div_ceil(8) * height * planes * slice) as u64;
        let (start, stride) = (values.len(), (across * together * bits).div_ceil(8));
        let (predictor, mut words) = (page.number(317, 1)?, vec![0; across * together]);
        for chunk in 0..planes * rows * columns {
            context.poll()?;
            let (plane, top, left) =
                (chunk / (rows * columns), chunk / columns % rows * down, chunk % columns * across);
            let (lines, kept) = (down.min(height - top), across.min(width - left) * together);
            let stored = page.bytes(offsets[chunk].saturating_add(skipped), sizes[chunk])?;
            let mut bytes = unpacked(page, stored, lines * stride)?;
            // Room is made only for what the file has proved to hold.
            values.resize(
                values.len().max(start + (plane * height + top + lines) * width * together),
                0.0,
            );
            for (line, bytes) in bytes.chunks_exact_mut(stride).enumerate() {
                self.words(page, bytes, predictor, together, &mut words)?;
                let place = start + ((plane * height + top + line) * width + left) * together;
                values[place..][..kept]
                    .iter_mut()
                    .zip(&words)
                    .for_each(|(it, &word)| *it = self.value(word));
            }
        }
        Ok(())
    }

    /// The bits of each sample of a row, which may be stored as differences from those `lag` before.
    fn words(
        &self,
        page: &Page,
        bytes: &mut [u8],
        predictor: usize,
        lag: usize,
        words: &mut [u64],
    ) -> Result<()> {
        let (bits, count) = (self.bits, words.len());
        match predictor {
            1 | 2 if bits.is_power_of_two() && bits >= 8 || bits == 24 => {
                words
                    .iter_mut()
                    .zip(bytes.chunks_exact(bits / 8))
                    .for_each(|(it, own)| *it = page.word(own));
            }
            1 | 2 => {
                let bit = |at: usize| u64::from(bytes[at / 8] >> (7 - at % 8) & 1);
                for (at, word) in words.iter_mut().enumerate() {
                    *word = (at * bits..(at + 1) * bits).fold(0, |word, at| word << 1 | bit(at));
                }
            }
            // The first bytes of all floats come first, then the second, all as differences.
            3 if bits.is_multiple_of(8) => {
                (lag..bytes.len())
                    .for_each(|at| bytes[at] = bytes[at].wrapping_add(bytes[at - lag]));
                for (at, word) in words.iter_mut().enumerate() {
                    *word = bytes[at..]
                        .iter()
                        .step_by(count)
                        .fold(0, |word, &it| word << 8 | u64::from(it));
                }
            }
            _ => {
                return Err(Error::input(format!(
                    "the TIFF file has the predictor {predictor}, which cannot be read"
                )));
            }
        }
        if predictor == 2 {
            (lag..count).for_each(|at| {
                words[at] = words[at].wrapping_add(words[at - lag]) & u64::MAX >> (64 - bits)
            });
        }
        Ok(())
    }

    fn value(&self, word: u64) -> f64 {
        match (self.format, self.bits) {
            (2, bits) => ((word << (64 - bits)) as i64 >> (64 - bits)) as f64,
            (3, 16) => float(word.into(), 5, 10),
            (3, 32) => f32::from_bits(word as u32).into(),
            (3, _) => f64::from_bits(word),
            _ => word as f64,
        }
    }
}

/// The first `size` bytes that a strip or a tile holds.
fn unpacked(page: &Page, stored: &[u8], size: usize) -> Result<Vec<u8>> {
    let reversed = (page.number(266, 1)? == 2)
        .then(|| Vec::from_iter(stored.iter().map(|it| it.reverse_bits())));
    let (mut stored, mut bytes) = (reversed.as_deref().unwrap_or(stored), Vec::new());
    match page.number(259, 1)? {
        1 => bytes.extend_from_slice(&stored[..size.min(stored.len())]),
        5 => {
            let mut decoder =
                weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
            let mut block = [0; 1 << 14];
            while bytes.len() < size {
                let step = decoder.decode_bytes(stored, &mut block);
                bytes.extend_from_slice(&block[..step.consumed_out]);
                stored = &stored[step.consumed_in..];
                if !matches!(step.status, Ok(weezl::LzwStatus::Ok)) {
                    break;
                }
            }
        }
        8 | 32946 => {
            // One byte more lets the decoder reach its checksum.
            let mut decoder = flate2::bufread::ZlibDecoder::new(stored).take(size as u64 + 1);
            decoder
                .read_to_end(&mut bytes)
                .map_err(|_| damaged("its Deflate stream is corrupt"))?;
        }
        32773 => {
            while let (Some(&run), true) = (stored.split_off_first(), bytes.len() < size) {
                match run {
                    0..128 => {
                        bytes.extend(stored.split_off(..usize::from(run) + 1).unwrap_or_default())
                    }
                    128 => {}
                    _ => bytes.extend(
                        stored.split_off_first().into_iter().cycle().take(257 - usize::from(run)),
                    ),
                }
            }
        }
        code => {
            let name = match code {
                2..=4 => "CCITT".into(),
                6 | 7 => "JPEG".into(),
                33003..=33005 | 34712 => "JPEG 2000".into(),
                34925 => "LZMA".into(),
                50000 | 34926 => "zstd".into(),
                _ => format!("method {code}"),
            };
            return Err(Error::input(format!(
                "the TIFF file is compressed by {name}; save it uncompressed, or by LZW, Deflate or PackBits"
            )));
        }
    }
    if bytes.len() < size {
        return Err(damaged("a strip or a tile is too short"));
    }
    bytes.truncate(size);
    Ok(bytes)
}
