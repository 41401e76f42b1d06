//! Points, one a row.

use rustc_hash::FxHashSet;

use super::cells::{drop_it, is_empty};
use super::words::is_word;
use super::{Sample, Table, classes};
use crate::build::{Points, Recipe};
use crate::io::text::counted;
use crate::io::{Input, ReadOptions};
use crate::{Context, Error, Message, Result, Setting};

/// Whether most rows hold more than words.
pub(crate) fn is_points(table: &Table, _: &ReadOptions) -> Result<bool> {
    let is_text = |&cell: &f64| is_empty(cell) || table.word(cell).is_some_and(is_word);
    let numeric = table.rows.iter().filter(|row| !row.iter().all(is_text)).count();
    Ok(numeric > 0 && 2 * numeric >= table.len())
}

pub(crate) fn read(table: &Table, options: &ReadOptions, context: &Context) -> Result<Input> {
    let declared = options.format.is_some() || !options.columns.is_empty();
    let sample = Sample::read(table, options, |table, columns| {
        let mut sample = sample(table, columns, declared)?;
        if options.columns.is_empty() {
            sample.account.extend(classes::hints(table, columns));
        }
        Ok(sample)
    })?;
    sample.finish(Recipe::new(), options, context)
}

/// Reads points from `columns`, which the user may have `declared` to be coordinates.
pub(crate) fn sample(table: &Table, columns: &[usize], declared: bool) -> Result<Sample> {
    let mut sample = plain(table, columns)?;
    let is_positions = || table.rows[0].iter().zip(0u32..).all(|(&cell, at)| cell == f64::from(at));
    if table.names.is_empty() && table.len() > 4 && table.width() > 1 && is_positions() {
        let doubt = message!(
            "the first row looks like pandas' header but is a point (see {})",
            Setting::Header
        );
        sample.account.push(doubt);
    }
    sample.account.extend(doubt_about_ids(table, columns, declared)?);
    sample.account.extend(resemblance(table).filter(|_| !declared));
    Ok(sample)
}

/// Reads points from `columns`, which cannot be anything else.
pub(crate) fn plain(table: &Table, columns: &[usize]) -> Result<Sample> {
    if columns.is_empty() && table.len() > 0 {
        return Err(Error::input("no column is left for the coordinates of the points"));
    }
    let mut coordinates = Vec::new();
    for row in 0..table.len() {
        for &column in columns {
            let value = table.real_or(row, column, drop_it)?;
            if value.is_infinite() {
                let title = table.title(column);
                return Err(table.fault(row, format!("the coordinate in {title} is infinite")));
            }
            coordinates.push(value);
        }
    }
    let (points, dimension) = (counted(table.len(), "point"), columns.len().max(1));
    let account = vec![message!("{points} in {}", counted(dimension, "dimension"))];
    Ok(Sample::new(Points::new(dimension, coordinates)?, account))
}

/// A warning if the table may be a list of edges or a grey image.
fn resemblance(table: &Table) -> Option<Message> {
    let (rows, width) = (table.len(), table.width());
    let is_whole = |&cell: &f64| cell >= 0.0 && cell.fract() == 0.0;
    let is_edge = |row: &[f64]| {
        row.len() > 1
            && row[0] != row[1]
            && row[..2].iter().all(|it| is_whole(it) || table.word(*it).is_some())
    };
    if rows > 2 && width <= 4 && !table.is_dates(0) && table.rows.iter().all(is_edge) {
        let [from, to] = [0, 1].map(|at| FxHashSet::from_iter(table.column(at).map(f64::to_bits)));
        let greatest = table.column(0).chain(table.column(1)).fold(0.0, f64::max);
        if !from.is_disjoint(&to) && 2.0 * from.union(&to).count() as f64 > greatest {
            return Some(message!("if the rows are edges, use {}", Setting::Format.to("edges")));
        }
    }
    let is_square = rows.min(width) >= 16 && rows.max(width) <= 2 * rows.min(width);
    (is_square && table.names.is_empty()).then(|| {
        message!(
            "if it is a grey image, it needs two values a pixel: give a second with {}",
            Setting::YImage
        )
    })
}

/// A warning if the first coordinate may be a list of ids, or an error if it probably is.
fn doubt_about_ids(table: &Table, columns: &[usize], declared: bool) -> Result<Option<Message>> {
    let [first, others @ ..] = columns else { return Ok(None) };
    let is_whole = |&column: &usize| table.is_whole(column);
    let rises =
        || (1..table.len()).all(|row| table.cell(row - 1, *first) < table.cell(row, *first));
    if others.is_empty() || table.len() < 3 || !is_whole(first) {
        return Ok(None);
    }
    let (title, next) = (table.title(*first), first + 2);
    let is_axis = |name: &str| ["x", "x0", "x1", "t", "time"].contains(&&*name.to_lowercase());
    let counts = table.numbers_rows(*first);
    let stands_out = !others.iter().all(is_whole) && !table.name(*first).is_some_and(is_axis);
    if counts && stands_out && table.len() >= 5 && !declared {
        return Err(Error::input(message!(
            "{title} counts the rows, and may be an id or a coordinate: leave it out with \
             {}, or keep it with {}",
            Setting::Columns.to(format!("{next}-")),
            Setting::Format.to("points")
        )));
    }
    Ok((counts || (stands_out && rises())).then(|| {
        message!("{title} looks like an id but is taken as a coordinate (see {})", Setting::Columns)
    }))
}
