//! Diagrams as CSV.

use std::io::{self, Write};

use crate::io::table::Table;
use crate::io::text::counted;
use crate::io::text::rows;
use crate::io::{Content, Input, ReadOptions};
use crate::{Context, Diagram, Error, Grade, Interval, Result};

pub(crate) const COLUMNS: [&str; 6] =
    ["degree", "birth_x", "birth_y", "death_x", "death_y", "multiplicity"];

/// Writes a diagram as CSV: a header, then one interval a row, each float in its [shortest exact
/// form](crate::io::Shortest). The field and the axes are not kept; [`write_json`](crate::io::write_json)
/// keeps them.
///
/// # Errors
/// If `writer` fails.
pub fn write_csv(diagram: &Diagram, mut writer: impl Write) -> io::Result<()> {
    writeln!(writer, "{}", COLUMNS.join(","))?;
    rows::write_runs(&mut writer, diagram.len(), &|run, row| {
        for Interval { degree, birth, death, multiplicity } in diagram.intervals.listed(run) {
            row.integer(degree.into());
            for value in [birth.x, birth.y, death.x, death.y] {
                row.text(",").real(value);
            }
            row.text(",").integer(multiplicity).text("\n");
        }
    })
}

/// Whether the header has a column of the kind that only our own results have.
pub(crate) fn is_diagram(table: &Table, _: &ReadOptions) -> Result<bool> {
    let has = |name| table.named(name).is_some();
    Ok(has("birth_x") || (has("degree") && has("multiplicity")))
}

pub(crate) fn read(table: &Table, options: &ReadOptions, _: &Context) -> Result<Input> {
    let mut columns = [0, 1, 2, 3, 4, 5];
    if !table.names_are_doubtful || is_diagram(table, options)? {
        for (column, name) in columns.iter_mut().zip(COLUMNS) {
            *column = table.named(name).ok_or_else(|| {
                Error::input(format!(
                    "a saved diagram has a column \"{name}\", and this table has none; only hooks \
                     can be read back, not rectangles, Hilbert measures or barcodes"
                ))
            })?;
        }
    }
    let intervals = (0..table.len()).map(|row| {
        let mut values = [0.0; 6];
        for (value, column) in values.iter_mut().zip(columns) {
            *value = table.real(row, column)?;
        }
        interval(values).map_err(|error| table.fault(row, error.message()))
    });
    let diagram = merged(intervals.collect::<Result<_>>()?)?;
    let mut account = vec![account(&diagram).into()];
    account.extend(table.notes.iter().filter(|note| !note.as_str().starts_with("header")).cloned());
    Ok(Input::new(Content::Diagram(diagram), account))
}

/// What floats count exactly to. It also keeps any sum of multiplicities within 64 bits.
const MOST: u128 = 1 << 53;

/// The diagram of `intervals`, unless they are too many to be written and read again.
pub(crate) fn merged(intervals: Vec<Interval>) -> Result<Diagram> {
    if intervals.iter().map(|it| u128::from(it.multiplicity.unsigned_abs())).sum::<u128>() >= MOST {
        return Err(Error::input("the sizes of the multiplicities add up to 2^53 or more"));
    }
    Ok(Diagram::from_intervals(intervals))
}

pub(crate) fn account(diagram: &Diagram) -> String {
    format!("a saved diagram of {}", counted(diagram.len(), "interval"))
}

/// The interval with these values in its [`COLUMNS`].
pub(crate) fn interval([degree, bx, by, dx, dy, multiplicity]: [f64; 6]) -> Result<Interval> {
    if f64::from(degree as u32) != degree {
        return Err(Error::input(format!(
            "the degree {degree} is not a whole number of 0 or more"
        )));
    }
    if multiplicity.fract() != 0.0 || multiplicity.abs() >= MOST as f64 {
        let message =
            format!("the multiplicity {multiplicity} is not an integer of a size below 2^53");
        return Err(Error::input(message));
    }
    Interval::new(degree as u32, Grade::new(bx, by), Grade::new(dx, dy), multiplicity as i64)
}
