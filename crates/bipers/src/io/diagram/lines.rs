//! RIVET's line files, and its text for the barcodes along them.

use std::io::{self, Read, Write};

use crate::io::text::Stream;
use crate::io::text::Text;
use crate::io::text::number::real;
use crate::{Bar, Barcode, Context, Error, Line, Result};

/// Reads a RIVET line file: an angle and an offset on each line. Anything after them is ignored, as
/// are empty lines and those that start with `#`. Errors call the file `name`.
///
/// # Errors
/// If it cannot be read, holds no line, or holds one that [`Line::new`] refuses.
pub fn read_lines(reader: impl Read + Send, name: &str, context: &Context) -> Result<Vec<Line>> {
    let read = |stream| {
        let (mut text, mut lines) = (Text::new(stream, None), Vec::new());
        while let Some((number, row)) = text.next()? {
            lines.push(line(row).map_err(|error| error.at_line(number))?);
            let bytes = size_of_val(lines.as_slice()) as f64;
            context.afford(bytes, "the list of lines", "ask for fewer lines at a time")?;
        }
        if lines.is_empty() {
            return Err(Error::input("there are no lines: write an angle and an offset on each"));
        }
        Ok(lines)
    };
    Stream::new(reader, 0, context).and_then(read).map_err(|error| error.in_file(name))
}

fn line(row: &str) -> Result<Line> {
    // Between numbers that are set apart already, a comma is a decimal mark.
    let is_blank = |character: char| character.is_whitespace() || character == ';';
    let mut tokens: Vec<&str> = row.split(is_blank).filter(|token| !token.is_empty()).collect();
    if tokens.len() == 1 || tokens.get(1).is_some_and(|token| token.starts_with('#')) {
        tokens = tokens[0].split(',').collect();
    }
    let [angle, offset, ..] = tokens[..] else {
        return Err(Error::input("a line needs an angle and an offset"));
    };
    let angle = real(angle.trim_end_matches(','), "the angle")?;
    let offset = real(offset.trim_end_matches(','), "the offset")?;
    Line::new(angle, offset).map_err(|error| Error::input(error.message()))
}

/// Writes the barcode along a line as RIVET's `--barcodes` does: on one line of text, longest bar
/// first, with six significant digits.
///
/// # Errors
/// If `writer` fails.
///
/// # Example
/// ```
/// use bipers::{Diagram, Grade, Interval, Line, io};
///
/// let hook = Interval::new(0, Grade::new(1.0, 2.0), Grade::new(3.0, 5.0), 1)?;
/// let (diagram, line) = (Diagram::from_intervals(vec![hook]), Line::new(45.0, 0.0)?);
/// let mut text = Vec::new();
/// io::write_rivet_barcode(&line, &diagram.slice(0, &line)?, &mut text)?;
/// assert_eq!(text, b"45 0: 2.82843 7.07107 x1\n");
/// # Ok::<(), bipers::Error>(())
/// ```
pub fn write_rivet_barcode(
    line: &Line,
    barcode: &Barcode,
    mut writer: impl Write,
) -> io::Result<()> {
    let mut bars = barcode.bars().to_vec();
    let length = |bar: &Bar| bar.death() - bar.birth();
    bars.sort_by(|a, b| length(b).total_cmp(&length(a)));
    write!(writer, "{} {}: ", six_digits(line.angle()), six_digits(line.offset()))?;
    for (at, bar) in bars.iter().enumerate() {
        let (birth, death) = (six_digits(bar.birth()), six_digits(bar.death()));
        write!(
            writer,
            "{}{birth} {death} x{}",
            if at > 0 { ", " } else { "" },
            bar.multiplicity()
        )?;
    }
    writeln!(writer)
}

/// C's `%g`.
fn six_digits(value: f64) -> String {
    let text = format!("{value:.5e}");
    let Some((mantissa, exponent)) = text.split_once('e') else { return text };
    match exponent.parse().unwrap_or(0) {
        -4..=5 => text.parse().unwrap_or(value).to_string(),
        power => format!("{}e{power:+03}", mantissa.trim_end_matches('0').trim_end_matches('.')),
    }
}

#[test]
fn numbers_are_written_as_in_c() {
    let values =
        [0.0, -100.0, 999_999.4, 999_999.5, 1e-4, -4.68e-6, 2.0 / 3.0, 1.5e100, f64::INFINITY];
    let texts =
        ["0", "-100", "999999", "1e+06", "0.0001", "-4.68e-06", "0.666667", "1.5e+100", "inf"];
    assert_eq!(values.map(six_digits), texts);
}
