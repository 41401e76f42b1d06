//! NumPy's `.npy` arrays, of any real type, byte order and memory order.

use super::{Stream, quoted};
use crate::{Error, Result};

/// Values in row-major order.
pub(crate) struct Array {
    pub shape: Vec<usize>,
    pub values: Vec<f64>,
}

pub(crate) fn is_npy(head: &[u8]) -> bool {
    head.starts_with(b"\x93NUMPY")
}

/// The number of axes of the array in a file that opens with `head`, if it holds one.
pub(crate) fn axes(head: &[u8]) -> Option<usize> {
    let header = String::from_utf8_lossy(split(head).filter(|_| is_npy(head))?.0);
    Some(shape(entry(&header, "shape")?)?.len())
}

pub(crate) fn read(stream: Stream<'_>) -> Result<Array> {
    let context = stream.context;
    let bytes = stream.into_bytes()?;
    let damaged = || Error::input("the header of the .npy file is truncated or damaged");
    let (header, body) = split(&bytes).ok_or_else(damaged)?;
    let header = String::from_utf8_lossy(header);
    let descr = entry(&header, "descr").ok_or_else(damaged)?;
    let kind = Kind::new(descr)?;
    let is_fortran = entry(&header, "fortran_order").ok_or_else(damaged)?.starts_with("True");
    let shape = entry(&header, "shape").and_then(shape).ok_or_else(damaged)?;

    let count = shape.iter().try_fold(1usize, |count, &side| count.checked_mul(side));
    let needed = count.and_then(|count| count.checked_mul(kind.size));
    if needed != Some(body.len()) {
        let is_short = needed.is_none_or(|needed| needed > body.len());
        let cause = if is_short { "is truncated" } else { "has more after its array" };
        return Err(Error::input(format!(
            "the .npy file {cause}: it has {} bytes for the shape {shape:?}, of {} bytes a value",
            body.len(),
            kind.size
        )));
    }
    let count = body.len() / kind.size;
    context.afford((bytes.len() + 16 * count) as f64, "the array", "give a smaller one")?;
    let values = kind.decode(body);
    Ok(Array { values: if is_fortran { row_major(&shape, &values) } else { values }, shape })
}

/// The header and the data.
fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    match *bytes.get(6..)? {
        [1, _, a, b, ref rest @ ..] => rest.split_at_checked(u16::from_le_bytes([a, b]).into()),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => {
            rest.split_at_checked(u32::from_le_bytes([a, b, c, d]) as usize)
        }
        _ => None,
    }
}

/// The header from the value of `key` on.
fn entry<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let rest = header.split_once(key)?.1.strip_prefix(['\'', '"'])?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

fn shape(entry: &str) -> Option<Vec<usize>> {
    let sides = entry.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
    // Python 2 wrote long integers with an L.
    let sides = sides.filter(|side| !side.is_empty()).map(|side| side.trim_end_matches('L'));
    sides.map(|side| side.parse().ok()).collect::<Option<Vec<usize>>>().filter(|s| s.len() <= 64)
}

/// Reorders values whose first index runs fastest.
fn row_major(shape: &[usize], values: &[f64]) -> Vec<f64> {
    let stream = |mut place: usize| {
        shape.iter().rev().fold(0, |stream, &side| {
            let index = place % side;
            place /= side;
            stream * side + index
        })
    };
    (0..values.len()).map(|place| values[stream(place)]).collect()
}

/// The type of a value.
struct Kind {
    letter: u8,
    size: usize,
    big_endian: bool,
}

impl Kind {
    fn new(entry: &str) -> Result<Self> {
        let name = entry.split(['\'', '"']).nth(1).filter(|_| !entry.starts_with('['));
        let Some(name) = name else {
            return Err(Error::input("the array has named fields; save it as a plain array"));
        };
        let code = name.trim_start_matches(['<', '>', '|', '=']);
        match (code.bytes().next(), code.get(1..).and_then(|size| size.parse().ok())) {
            (Some(letter @ (b'b' | b'i' | b'u')), Some(size @ (1 | 2 | 4 | 8)))
            | (Some(letter @ b'f'), Some(size @ (2 | 4 | 8 | 12 | 16))) => {
                Ok(Self { letter, size, big_endian: name.starts_with('>') })
            }
            (letter, _) => {
                let held = match letter {
                    Some(b'c') => "complex numbers",
                    Some(b'O') => "Python objects",
                    Some(b'U' | b'S') => "text",
                    _ => "values of another type",
                };
                let name = quoted(name);
                Err(Error::input(format!("the array holds {held} ({name}), not real numbers")))
            }
        }
    }

    fn decode(&self, body: &[u8]) -> Vec<f64> {
        if let (b'f', 8, false) = (self.letter, self.size, self.big_endian) {
            return body.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
        }
        let words = body.chunks_exact(self.size).map(|bytes| {
            let shift_in = |word: u128, &byte: &u8| word << 8 | u128::from(byte);
            match self.big_endian {
                true => bytes.iter().fold(0, shift_in),
                false => bytes.iter().rev().fold(0, shift_in),
            }
        });
        // A long double is Intel's 80 bits with padding, whose leading 1 is written out, or else
        // IEEE's 128, whose bits seldom fit that rule. The file does not say which.
        let is_intel = |word: u128| (word >> 63 & 1 == 1) == (word >> 64 & 0x7fff != 0);
        let has_digits = || words.clone().any(|word| word as u64 != 0);
        let intel =
            self.size == 12 || (self.size == 16 && words.clone().all(is_intel) && has_digits());
        let spare = 128 - 8 * self.size as u32;
        let value = |word: u128| match (self.letter, self.size) {
            (b'b', _) => f64::from(word != 0),
            (b'i', _) => ((word << spare) as i128 >> spare) as f64,
            (b'f', 2) => float(word, 5, 10),
            (b'f', 4) => f32::from_bits(word as u32).into(),
            (b'f', 8) => f64::from_bits(word as u64),
            (b'f', _) if intel => {
                float((word >> 64 & 0xffff) << 63 | word & (u128::MAX >> 65), 15, 63)
            }
            (b'f', _) => float(word, 15, 112),
            _ => word as f64,
        };
        words.map(value).collect()
    }
}

/// The IEEE float with so many bits of exponent and of fraction.
pub(crate) fn float(word: u128, exponent_bits: u32, fraction_bits: u32) -> f64 {
    let (top, fraction) = ((1 << exponent_bits) - 1, word & ((1 << fraction_bits) - 1));
    let exponent = (word >> fraction_bits) as i32 & top;
    let magnitude = if exponent == top {
        if fraction == 0 { f64::INFINITY } else { f64::NAN }
    } else {
        let digits = (u128::from(exponent > 0) << fraction_bits | fraction) as f64;
        let power = exponent.max(1) - top / 2;
        // In steps, so that no factor overflows where the product does not.
        digits / (1u128 << fraction_bits) as f64
            * 2f64.powi(power / 2)
            * 2f64.powi(power - power / 2)
    };
    if word >> (exponent_bits + fraction_bits) & 1 == 1 { -magnitude } else { magnitude }
}
