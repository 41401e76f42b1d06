//! Writes many rows of text, formatted in parallel.

use std::io::{self, Write};
use std::mem;
use std::ops::Range;

use rayon::prelude::*;

use super::number::shortest;

/// The rows that one thread formats at a time, and how many such chunks it has to each write.
const CHUNK: usize = 1 << 10;
const BATCH: usize = 8;

/// The text of some rows. It is aligned so that threads share no cache line.
#[repr(align(128))]
pub(crate) struct Row {
    text: Vec<u8>,
    /// By a hash, the numbers written lately. Neighbouring rows repeat most of their grades.
    recent: [Written; 256],
}

#[derive(Clone, Copy)]
struct Written {
    bits: u64,
    length: u8,
    digits: [u8; 24],
}

impl Default for Row {
    fn default() -> Self {
        let zero = Written { bits: 0, length: 1, digits: [b'0'; 24] };
        Self { text: Vec::new(), recent: [zero; 256] }
    }
}

impl Row {
    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.text.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    pub fn real(&mut self, value: f64) -> &mut Self {
        let bits = value.to_bits();
        let slot = (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
        let written = &mut self.recent[slot as usize];
        if written.bits != bits {
            let mut buffer = zmij::Buffer::new();
            let digits = shortest(&mut buffer, value).as_bytes();
            written.digits[..digits.len()].copy_from_slice(digits);
            (written.bits, written.length) = (bits, digits.len() as u8);
        }
        // A copy of a fixed size needs no call.
        let end = self.text.len() + usize::from(written.length);
        self.text.extend_from_slice(&written.digits);
        self.text.truncate(end);
        self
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
    write_runs(writer, rows, &|run, text| run.for_each(|index| format(index, text)))
}

/// The same, for a `format` that takes a run of them.
pub(crate) fn write_runs(
    writer: &mut dyn Write,
    rows: usize,
    format: &(dyn Fn(Range<usize>, &mut Row) + Sync),
) -> io::Result<()> {
    let chunks = BATCH * rayon::current_num_threads();
    let fill = |start: usize, batch: &mut Vec<Row>| {
        batch.resize_with((rows - start).div_ceil(CHUNK).min(chunks), Row::default);
        batch.par_iter_mut().enumerate().for_each(|(chunk, text)| {
            let first = start + chunk * CHUNK;
            text.text.clear();
            format(first..rows.min(first + CHUNK), text);
        });
    };
    let mut flush = |batch: &[Row]| batch.iter().try_for_each(|text| writer.write_all(&text.text));
    let (mut ready, mut filling) = (Vec::new(), Vec::new());
    for start in (0..rows).step_by(CHUNK * chunks) {
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| fill(start, &mut filling));
            flush(&ready)
        })?;
        mem::swap(&mut ready, &mut filling);
    }
    flush(&ready)
}
