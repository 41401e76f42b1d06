//! The one number parser, and the one way that numbers are written.

use std::fmt;

use super::quoted;
use crate::{Error, Result};

/// A float that displays in the shortest form that reads back exactly: `1`, `0.1`, `1e-7`, `inf`.
///
/// ```
/// use bipers::io::Shortest;
///
/// assert_eq!(format!("{} {}", Shortest(3.0), Shortest(0.1 + 0.2)), "3 0.30000000000000004");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shortest(pub f64);

impl fmt::Display for Shortest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(shortest(&mut zmij::Buffer::new(), self.0))
    }
}

#[inline]
pub(crate) fn shortest(buffer: &mut zmij::Buffer, value: f64) -> &str {
    let text = buffer.format(value + 0.0);
    text.strip_suffix(".0").unwrap_or(text)
}

/// A finite number in the usual spelling at the start of `bytes`, with its length.
#[inline]
pub(crate) fn leading(bytes: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial(bytes).ok().filter(|&(value, _): &(f64, usize)| value.is_finite())
}

/// The number that `token` spells, which may be infinite or NaN. One comma is a decimal mark.
#[inline]
pub(crate) fn parse(token: &str) -> Option<f64> {
    match leading(token.as_bytes()) {
        Some((value, length)) if length == token.len() => Some(value),
        _ => parse_unusual(token),
    }
}

fn parse_unusual(token: &str) -> Option<f64> {
    const SPELLINGS: [(&str, &str); 10] = [
        ("\u{2212}", "-"),
        ("\u{2013}", "-"),
        (",", "."),
        ("1.#inf", "inf"),
        ("∞", "inf"),
        ("d", "e"),
        ("*^", "e"),
        ("*10^", "e"),
        ("×10^", "e"),
        ("x10^", "e"),
    ];
    let mut plain = unquoted(token).to_ascii_lowercase();
    if plain.ends_with(',') || plain.starts_with(',') {
        return None;
    }
    for (unusual, usual) in SPELLINGS {
        if plain.contains(unusual) {
            plain = plain.replace(unusual, usual);
        }
    }
    let value: f64 = fast_float2::parse(&plain).ok()?;
    // Digits that overflow do not mean infinity.
    (value.is_finite() || plain.contains('n')).then_some(value)
}

/// `token` without the blanks and quotation marks around it.
pub(crate) fn unquoted(token: &str) -> &str {
    let token = token.trim();
    let inside = |mark| token.strip_prefix(mark)?.strip_suffix(mark);
    inside('"').or_else(|| inside('\'')).map_or(token, str::trim)
}

/// The number that `token` spells, which may be infinite. An error calls it `what`.
#[inline]
pub(crate) fn real(token: &str, what: &str) -> Result<f64> {
    parse(token).filter(|value| !value.is_nan()).ok_or_else(|| not_a_number(token, what))
}

#[cold]
pub(crate) fn not_a_number(token: &str, what: &str) -> Error {
    let cause = match parse(token) {
        Some(_) => " (NaN)",
        None if fast_float2::parse::<f64, _>(token).is_ok() => " that fits a 64-bit float",
        None if token.contains(['[', ']', '(', ')']) => "; write numbers without brackets",
        None if is_grouped(token) => "; save it with no separators of thousands",
        None => "",
    };
    Error::input(format!("{what} {} is not a number{cause}", quoted(token)))
}

/// Whether `token` is digits in groups of three, as `1,200.5`, `1.200,5` and `1'200` are.
fn is_grouped(token: &str) -> bool {
    let is_mark = |c: char| c.is_whitespace() || ",.'’".contains(c);
    let groups: Vec<&str> = token.trim_start_matches(['-', '+']).split(is_mark).collect();
    let is_digits =
        |group: &&str| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit());
    groups.iter().all(is_digits)
        && groups[0].len() <= 3
        && groups.get(1).is_some_and(|it| it.len() == 3)
}

/// The integer that `token` spells, perhaps as a float such as `3.0`.
pub(crate) fn integer(token: &str) -> Option<i64> {
    token.parse().ok().or_else(|| {
        // `1,000` and `0,1` are more likely anything else than whole numbers with decimal commas.
        let value = parse(token).filter(|_| !token.contains(','))?;
        (value.fract() == 0.0 && value.abs() < (1u64 << 53) as f64).then_some(value as i64)
    })
}

/// The count or index that `token` spells. An error calls it `what`.
pub(crate) fn natural(token: &str, what: &str) -> Result<u64> {
    let value = token.parse().ok().or_else(|| integer(token)?.try_into().ok());
    value.ok_or_else(|| {
        let cause = match !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_digit()) {
            true => "is too large",
            false => "is not a whole number of 0 or more",
        };
        Error::input(format!("{what} {} {cause}", quoted(token)))
    })
}
