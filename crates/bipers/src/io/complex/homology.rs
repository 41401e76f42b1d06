//! Writes Betti numbers, and the birth curves and cycles of intervals.

use std::io::{self, Write};

use crate::io::text::rows::{self, Row};
use crate::{Complex, Feature, Grade, Presentation};

/// Writes the bigraded Betti numbers of a module as CSV, with the columns `index,x,y,multiplicity`.
///
/// # Errors
/// If `writer` fails.
pub fn write_betti(presentation: &Presentation, mut writer: impl Write) -> io::Result<()> {
    writeln!(writer, "index,x,y,multiplicity")?;
    (0..3).try_for_each(|index| {
        let runs: Vec<&[Grade]> = presentation.betti(index).chunk_by(Grade::eq).collect();
        rows::write(&mut writer, runs.len(), |at, row| {
            let Grade { x, y } = runs[at][0];
            row.integer(index.into()).text(",").real(x).text(",").real(y);
            row.text(",").integer(runs[at].len() as i64).text("\n");
        })
    })
}

/// Writes features of `complex` as a JSON array, one to a line.
///
/// Each has its interval's `degree`, `birth`, `death` and `multiplicity`, the lower corners of its
/// `curve`, and its `cycle`: a list of a `cell`'s position, its `coefficient` and its `vertices`.
///
/// # Errors
/// If `writer` fails.
pub fn write_features(
    complex: &Complex,
    features: &[Feature],
    mut writer: impl Write,
) -> io::Result<()> {
    writer.write_all(b"[")?;
    rows::write(&mut writer, features.len(), |at, row| {
        let (feature, interval) = (&features[at], features[at].interval());
        row.text(if at == 0 { "\n" } else { ",\n" });
        row.text("{\"degree\":").integer(interval.degree.into());
        grade(row.text(",\"birth\":"), interval.birth);
        grade(row.text(",\"death\":"), interval.death);
        row.text(",\"multiplicity\":").integer(interval.multiplicity);
        list(row.text(",\"curve\":"), feature.curve().iter().copied(), grade);
        list(row.text(",\"cycle\":"), feature.cycle(), |row, &(index, coefficient)| {
            row.text("{\"cell\":").integer(index as i64);
            row.text(",\"coefficient\":").integer(coefficient.into());
            let vertices = complex.cell(interval.degree, index).map(|cell| cell.vertices());
            list(row.text(",\"vertices\":"), vertices.unwrap_or_default(), |row, vertex| {
                row.text(itoa::Buffer::new().format(vertex));
            });
            row.text("}");
        });
        row.text("}");
    })?;
    writer.write_all(b"\n]\n")
}

fn list<T>(row: &mut Row, items: impl IntoIterator<Item = T>, write: impl Fn(&mut Row, T)) {
    row.text("[");
    for (at, item) in items.into_iter().enumerate() {
        write(row.text(if at == 0 { "" } else { "," }), item);
    }
    row.text("]");
}

/// JSON has no number for `-inf`, so that is a string.
fn grade(row: &mut Row, grade: Grade) {
    list(row, [grade.x, grade.y], |row, value| {
        let quote = if value.is_finite() { "" } else { "\"" };
        row.text(quote).real(value).text(quote);
    });
}
