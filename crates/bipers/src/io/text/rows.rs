//! Writes many rows of text, formatted in parallel.

use std::io::{self, Write};
use std::mem;

use rayon::prelude::*;

use super::number::shortest;

/// The rows that one thread formats at a time, and how many such chunks are written together.
const CHUNK: usize = 1 << 10;
const BATCH: usize = 16;

/// The text of some rows. It is aligned so that threads share no cache line.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Row(Vec<u8>);

impl Row {
    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    pub fn real(&mut self, value: f64) -> &mut Self {
        self.text(shortest(&mut zmij::Buffer::new(), value))
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> &mut Self {
        self.text(itoa::Buffer::new().format(value))
    }
}

/// Writes what `format` makes of each index below `rows`, in order.
pub(crate) fn write(
    writer: &mut dyn Write,
    rows: usize,
    format: impl Fn(usize, &mut Row) + Sync,
) -> io::Result<()> {
    let fill = |start: usize, batch: &mut Vec<Row>| {
        batch.resize_with((rows - start).div_ceil(CHUNK).min(BATCH), Row::default);
        batch.par_iter_mut().enumerate().for_each(|(chunk, text)| {
            let first = start + chunk * CHUNK;
            text.0.clear();
            (first..rows.min(first + CHUNK)).for_each(|index| format(index, text));
        });
    };
    let mut flush = |batch: &[Row]| batch.iter().try_for_each(|text| writer.write_all(&text.0));
    let (mut ready, mut filling) = (Vec::new(), Vec::new());
    for start in (0..rows).step_by(CHUNK * BATCH) {
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| fill(start, &mut filling));
            flush(&ready)
        })?;
        mem::swap(&mut ready, &mut filling);
    }
    flush(&ready)
}
