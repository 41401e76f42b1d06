//! Which rows of a table count.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::cells::Table;
use super::columns::column;
use super::words::plainly;
use crate::io::ReadOptions;
use crate::io::text::{counted, number, quoted};
use crate::{Error, Message, Result, Setting};

/// The rows that `options` choose, if not all. A row that lacks a cell of `needed` may be dropped.
pub(crate) fn chosen(
    table: &Table,
    needed: &[usize],
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Option<Vec<usize>>> {
    let total = has_total(table, needed, notes);
    if options.wanted.is_empty() && !options.drop_missing && !total {
        return Ok(None);
    }
    let mut rows: Vec<usize> = (0..table.len() - usize::from(total)).collect();
    for (name, values) in &options.wanted {
        let has_value = have_any(table, column(table, name)?, values, notes)?;
        rows.retain(|&row| has_value[row]);
    }
    if !options.wanted.is_empty() {
        notes.push(message!(
            "{} chosen of {}",
            counted(rows.len(), "row"),
            table.len().to_string()
        ));
    }
    let before = rows.len();
    rows.retain(|&row| {
        !options.drop_missing || !needed.iter().any(|&at| table.is_missing(row, at))
    });
    notes.extend(dropped(before - rows.len()));
    if rows.is_empty() && table.len() > 0 {
        let cause = if before == 0 { Setting::Where } else { Setting::DropMissing };
        return Err(Error::input(message!("{} leaves no row", cause)));
    }
    Ok(Some(rows))
}

/// Whether each row has one of `values` in a column. A value that no row spells alike may be a
/// number in another spelling, unless it is so long that floats cannot tell it from the next.
fn have_any(
    table: &Table,
    column: usize,
    values: &[String],
    notes: &mut Vec<Message>,
) -> Result<Vec<bool>> {
    let labels = Vec::from_iter(table.labels(column).iter().map(|it| it.nfc().collect::<String>()));
    let (mut chosen, title) = (vec![false; table.len()], table.title(column));
    for value in values {
        let spelling: String = value.nfc().collect();
        let is_spelt = labels.contains(&spelling);
        let number = number::parse(value).filter(|it| it.abs() < 2f64.powi(53) || it.is_infinite());
        let is = |&row: &usize| match is_spelt {
            true => labels[row] == spelling,
            false => number == Some(table.cell(row, column)),
        };
        if (0..table.len()).filter(is).map(|row| chosen[row] = true).count() == 0 {
            let known = BTreeSet::from_iter(&labels);
            let more = if known.len() > 12 { ", ..." } else { "" };
            let known = Vec::from_iter(known.iter().take(12).map(|it| quoted(it))).join(", ");
            let value = quoted(value);
            return Err(Error::input(format!("no row has {value} in {title}, only {known}{more}")));
        }
    }
    let is_alike = |label: &str, value: &str| {
        let number = number::parse(label).filter(|it| it.abs() < 2f64.powi(53));
        plainly(label) == plainly(value) || (number.is_some() && number == number::parse(value))
    };
    let others: BTreeSet<&String> =
        labels.iter().zip(&chosen).filter(|it| !it.1).map(|it| it.0).collect();
    let alike = others.into_iter().find(|label| values.iter().any(|value| is_alike(label, value)));
    notes.extend(alike.map(|it| message!("rows with {} in {title} are not chosen", quoted(it))));
    Ok(chosen)
}

pub(super) fn dropped(rows: usize) -> Option<Message> {
    (rows > 0).then(|| message!("{} with a missing value dropped", counted(rows, "row")))
}

/// Whether the last row is called a total or a mean, and is one. If only one holds, that is noted.
fn has_total(table: &Table, needed: &[usize], notes: &mut Vec<Message>) -> bool {
    const NAMES: [&str; 8] =
        ["total", "totals", "grand total", "sum", "mean", "average", "avg", "all"];
    let Some(last) = table.len().checked_sub(1).filter(|&last| last > 1) else { return false };
    let others = (0..table.rows[last].len()).filter(|at| !needed.contains(at));
    let mut words = others.filter_map(|at| table.word(table.cell(last, at)));
    let name =
        words.find(|word| NAMES.contains(&word.trim_end_matches(':').to_lowercase().as_str()));
    let numeric = || needed.iter().filter(|&&at| !table.cell(last, at).is_nan());
    let is_sum_over = |count: usize, tolerance: f64| {
        numeric().all(|&at| {
            let sum = table.column(at).take(last).sum::<f64>() / count as f64;
            (sum - table.cell(last, at)).abs() <= tolerance * sum.abs()
        })
    };
    let is_total = name.is_some() && (is_sum_over(1, 1e-3) || is_sum_over(last, 1e-3));
    match name.map(quoted) {
        Some(name) if is_total => {
            notes.push(message!("the last row ({name}) set aside as a total"))
        }
        Some(name) => notes.push(message!("the last row ({name}) may be a total, but is kept")),
        None if last > 3 && numeric().count() > 1 && is_sum_over(1, 1e-6) => {
            notes.push("the last row is the total of the others, but is kept".into());
        }
        None => {}
    }
    is_total
}
