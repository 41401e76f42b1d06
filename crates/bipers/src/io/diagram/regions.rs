//! Regions as CSV and as JSON.

use std::io::{self, Write};

use super::json::ascii;
use crate::io::text::rows::{self, Row};
use crate::{Axis, Grade, Regions, Window};

/// Writes regions as CSV: for each its degree, its rank from 1, its prominence, and the ends of its
/// longest bar.
///
/// # Errors
/// If `writer` fails.
pub fn write_regions_csv(degrees: &[Regions], mut writer: impl Write) -> io::Result<()> {
    writeln!(writer, "degree,region,prominence,birth_x,birth_y,death_x,death_y")?;
    degrees.iter().try_for_each(|regions| {
        rows::write(&mut writer, regions.as_slice().len(), |index, row| {
            let region = &regions.as_slice()[index];
            let (birth, death) = (region.birth(), region.death());
            row.integer(regions.degree().into()).text(",").integer(index as i64 + 1);
            for value in [region.prominence(), birth.x, birth.y, death.x, death.y] {
                row.text(",").real(value);
            }
            row.text("\n");
        })
    })
}

/// Writes regions as JSON, with their staircases, their window and the diagram's axes.
///
/// # Errors
/// If `writer` fails.
pub fn write_regions_json(
    degrees: &[Regions],
    window: &Window,
    axes: &[Axis; 2],
    mut writer: impl Write,
) -> io::Result<()> {
    let (low, high) = (window.low(), window.high());
    let axes = axes.each_ref().map(
        |axis| serde_json::json!({ "label": axis.label(), "descending": axis.is_descending() }),
    );
    writeln!(writer, "{{\n  \"format\": \"bipers-regions\",\n  \"version\": 1,")?;
    writeln!(writer, "  \"axes\": {},", ascii(&axes)?)?;
    write!(writer, "  \"window\": {},\n  \"regions\": [", ascii(&[low.x, low.y, high.x, high.y])?)?;
    for (place, regions) in degrees.iter().filter(|it| !it.as_slice().is_empty()).enumerate() {
        rows::write(&mut writer, regions.as_slice().len(), |index, row| {
            let region = &regions.as_slice()[index];
            row.text(if place + index == 0 { "\n" } else { ",\n" });
            row.text("    {\"degree\":").integer(regions.degree().into());
            row.text(",\"region\":").integer(index as i64 + 1);
            row.text(",\"prominence\":").real(region.prominence());
            grade(row.text(",\"birth\":"), region.birth());
            grade(row.text(",\"death\":"), region.death());
            for (key, corners) in
                [(",\"births\":[", region.births()), ("],\"deaths\":[", region.deaths())]
            {
                row.text(key);
                for (at, &corner) in corners.iter().enumerate() {
                    grade(row.text(if at == 0 { "" } else { "," }), corner);
                }
            }
            row.text("]}");
        })?;
    }
    writer.write_all(b"\n  ]\n}\n")
}

fn grade(row: &mut Row, grade: Grade) {
    for (before, value) in [("[", grade.x), (",", grade.y)] {
        let quote = if value.is_finite() { "" } else { "\"" };
        row.text(before).text(quote).real(value).text(quote);
    }
    row.text("]");
}
