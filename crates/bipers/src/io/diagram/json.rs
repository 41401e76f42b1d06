//! Diagrams as versioned JSON, with all that is known about them.

use std::fmt;
use std::io::{self, Write};

use serde::de::{self, Deserializer, Visitor};
use serde::{Deserialize, Serialize};

use super::csv;
use crate::grade::Extent;
use crate::io::text::Text;
use crate::io::text::{number, rows};
use crate::io::{Content, Input, ReadOptions};
use crate::{Axis, AxisKind, Diagram, Error, Field, Interval, Result};

const FORMAT: &str = "bipers-diagram";

/// It rises only when older releases would misread a file: they ignore keys that they do not know.
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Stamp {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
struct Document {
    field: Option<u64>,
    degrees: Vec<u32>,
    diagonal: bool,
    axes: [SavedAxis; 2],
    intervals: Vec<SavedInterval>,
}

#[derive(Serialize, Deserialize)]
struct SavedAxis {
    label: String,
    descending: bool,
    kind: Option<String>,
    extent: Option<SavedExtent>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct SavedExtent {
    least: f64,
    greatest: f64,
    distinct: u32,
}

#[derive(Deserialize)]
#[serde(try_from = "[Real; 6]")]
struct SavedInterval(Interval);

impl TryFrom<[Real; 6]> for SavedInterval {
    type Error = Error;

    fn try_from(values: [Real; 6]) -> Result<Self> {
        csv::interval(values.map(|value| value.0)).map(Self)
    }
}

/// A number, or a string for an infinity, which JSON has no number for.
struct Real(f64);

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(Real(0.0))
    }
}

impl Visitor<'_> for Real {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, \"inf\" or \"-inf\"")
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<Self, E> {
        Ok(Self(value))
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<Self, E> {
        Ok(Self(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> std::result::Result<Self, E> {
        Ok(Self(value as f64))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Self, E> {
        number::real(text, "the value").map(Self).map_err(E::custom)
    }
}

/// Writes a diagram as JSON, with its field, degrees and axes. It reads back as an equal diagram, in
/// this release and every later one.
///
/// # Errors
/// If `writer` fails.
pub fn write_json(diagram: &Diagram, mut writer: impl Write) -> io::Result<()> {
    let axis = |index: usize| {
        let (axis, extent) = (&diagram.axes[index], diagram.extents.map(|extents| extents[index]));
        let extent = extent.map(|Extent { least, greatest, distinct }| SavedExtent {
            least,
            greatest,
            distinct,
        });
        let (label, kind) = (axis.label().into(), Some(axis.kind().name().into()));
        ascii(&SavedAxis { label, descending: axis.is_descending(), kind, extent })
    };
    writeln!(writer, "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},")?;
    writeln!(writer, "  \"field\": {},", ascii(&diagram.field.map(Field::characteristic))?)?;
    writeln!(writer, "  \"degrees\": {},", ascii(&diagram.degrees)?)?;
    writeln!(writer, "  \"diagonal\": {},", diagram.diagonal)?;
    writeln!(writer, "  \"axes\": [\n    {},\n    {}\n  ],", axis(0)?, axis(1)?)?;
    write!(writer, "  \"columns\": {},\n  \"intervals\": [", ascii(&csv::COLUMNS)?)?;
    rows::write_runs(&mut writer, diagram.len(), &|run, row| {
        for (index, interval) in run.clone().zip(diagram.intervals.listed(run)) {
            let Interval { degree, birth, death, multiplicity } = interval;
            row.text(if index == 0 { "\n    [" } else { ",\n    [" }).integer(degree.into());
            for value in [birth.x, birth.y, death.x, death.y] {
                let quote = if value.is_finite() { "" } else { "\"" };
                row.text(",").text(quote).real(value).text(quote);
            }
            row.text(",").integer(multiplicity).text("]");
        }
    })?;
    writer.write_all(b"\n  ]\n}\n")
}

/// JSON in ASCII alone, which no change of encoding can harm.
pub(super) fn ascii(value: &impl Serialize) -> io::Result<String> {
    let escaped = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    Ok(serde_json::to_string(value)?.encode_utf16().map(escaped).collect())
}

pub(crate) fn read(text: &mut Text<'_>, _: &ReadOptions) -> Result<Input> {
    let (skipped, mut bytes, mut block) = (text.line(), Vec::new(), Vec::new());
    loop {
        text.next_block(&mut block)?;
        if block.is_empty() {
            break;
        }
        bytes.extend_from_slice(&block);
        text.context().afford(5.0 * bytes.len() as f64, "the diagram", "give a smaller one")?;
    }
    let malformed = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&message[..], |parts| parts.0);
        let fault = if error.is_eof() { "truncated" } else { "malformed" };
        let line = skipped + (error.line() - usize::from(error.is_eof())).max(1) as u64;
        Error::input(format!("the JSON is {fault}: {cause}")).at_line(line)
    };
    let stamp: Stamp = serde_json::from_slice(&bytes).map_err(malformed)?;
    match (stamp.format.as_deref(), stamp.version) {
        (Some(FORMAT), Some(VERSION)) => {}
        (Some(FORMAT), Some(version @ 2..)) => {
            return Err(Error::input(format!(
                "the diagram is of version {version}, and this release reads up to version \
                 {VERSION}; upgrade bipers"
            )));
        }
        _ => {
            return Err(Error::input(format!(
                "this JSON is not a saved diagram, which has the \"format\" \"{FORMAT}\" and a \
                 \"version\""
            )));
        }
    }
    let diagram = diagram(serde_json::from_slice(&bytes).map_err(malformed)?)?;
    let field = diagram.field.map_or(String::new(), |field| format!(" over {field}"));
    let account = vec![csv::account(&diagram) + &field];
    Ok(Input::new(Content::Diagram(diagram), account))
}

fn diagram(document: Document) -> Result<Diagram> {
    let Document { field, mut degrees, diagonal, axes, intervals } = document;
    let found = csv::merged(intervals.into_iter().map(|saved| saved.0).collect())?;
    degrees.sort_unstable();
    degrees.dedup();
    if let Some(degree) = found.degrees.iter().find(|at| degrees.binary_search(at).is_err()) {
        return Err(Error::input(format!(
            "an interval has degree {degree}, which \"degrees\" lacks"
        )));
    }
    if found.diagonal && !diagonal {
        return Err(Error::input("an interval lies on the diagonal, but \"diagonal\" is false"));
    }
    let extents = axes[0].extent.zip(axes[1].extent).map(|(x, y)| {
        [x, y].map(|SavedExtent { least, greatest, distinct }| Extent { least, greatest, distinct })
    });
    if extents.iter().flatten().any(|extent| extent.least > extent.greatest) {
        return Err(Error::input("an axis has an \"extent\" whose least value is not its least"));
    }
    let field = field.map(Field::new).transpose().map_err(|error| Error::input(error.message()))?;
    let axes = axes.map(|SavedAxis { label, descending, kind, .. }| {
        // A file with no kinds has the labels that builders give by default, or else others.
        let usual = if descending && label == "vertex degree" {
            "count"
        } else if label == "count" {
            ""
        } else {
            &label
        };
        let kind = AxisKind::named(kind.as_deref().unwrap_or(usual));
        Axis::new(label, descending).with_kind(kind)
    });
    Ok(Diagram { intervals: found.intervals, degrees, field, diagonal, axes, extents })
}
