//! Which columns of a table count, and which hold the function and the weights.

use super::cells::{Table, is_empty};
use crate::build::Function;
use crate::io::ReadOptions;
use crate::io::text::quoted;
use crate::{Error, Message, Result, Setting};

/// The columns that hold the data, the function and the weights, with notes on the rest.
pub(super) struct Choice {
    pub columns: Vec<usize>,
    pub function: Option<usize>,
    pub weights: Option<usize>,
    pub notes: Vec<Message>,
}

impl Choice {
    /// The data is in the columns listed, or else in all but the function, the weights and labels.
    pub fn new(table: &Table, options: &ReadOptions) -> Result<Self> {
        let (function, mut notes) = (function_column(table, options)?, table.notes.clone());
        let weights = options.weights.as_deref().map(|name| column(table, name)).transpose()?;
        let mut columns = listed_columns(table, function, options)?;
        let width = if options.columns.is_empty() { table.width() } else { 0 };
        let is_blank = |&column: &usize| table.column(column).all(is_empty);
        let (blank, filled): (Vec<_>, Vec<_>) = (0..width).partition(is_blank);
        let past =
            (width > 0 && (table.ends_empty || table.name(width).is_some())).then_some(width);
        notes.extend(
            blank.into_iter().chain(past).map(|at| message!("{} is empty", table.title(at))),
        );
        // A column that chooses rows is no coordinate.
        let chooses =
            |at| options.wanted.iter().any(|it| column(table, it.0).is_ok_and(|own| own == at));
        let mut kept = filled.len();
        for column in filled.into_iter().filter(|&at| Some(at) != weights) {
            if kept > 1 && Some(column) != function && (chooses(column) || table.is_label(column)) {
                notes.push(set_aside(table, column));
                kept -= 1;
            } else if Some(column) != function {
                columns.push(column);
            }
        }
        columns.retain(|&at| Some(at) != weights);
        Ok(Self { columns, function, weights, notes })
    }
}

/// The column that `options` take the function from, if they name one and not a density.
fn function_column(table: &Table, options: &ReadOptions) -> Result<Option<usize>> {
    let Some(function) = options.function.as_deref() else { return Ok(None) };
    let by_name = table.named(function).filter(|_| !table.names_are_doubtful);
    let computed = function == "user" || function.contains([':', '[']);
    if by_name.is_none() && (computed || function.parse::<Function>().is_ok()) {
        return Ok(None);
    }
    column(table, function).map(Some).map_err(|error| {
        let others = "a function may also be knn:K, dtm:K, gaussian, ball or eccentricity";
        Error::argument(message!(
            "{}; {others}, or come from {}",
            error.cause(),
            Setting::FunctionFile
        ))
    })
}

/// The column with a name, or a number from 1.
pub(super) fn column(table: &Table, name: &str) -> Result<usize> {
    let width = table.width().max(table.names.len()).max(1);
    let numbered = || match name {
        "first" => (0..width).find(|&column| !table.is_label(column)),
        // A last column that has a name and no values must not pass its part to the one before.
        "last" if table.name(table.width()).is_some() && width == table.width() + 1 => {
            Some(width - 1)
        }
        "last" => (0..table.width().max(1)).rfind(|&column| !table.is_label(column)),
        _ => name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width),
    };
    table.named(name).or_else(numbered).ok_or_else(|| {
        let names: Vec<String> = (0..width).filter_map(|at| table.name(at)).map(quoted).collect();
        let known = match names.len() {
            1..=12 => format!("the columns are {}", names.join(", ")),
            _ => format!("the columns are numbered 1 to {width}"),
        };
        Error::argument(format!("there is no column {}: {known}", quoted(name)))
    })
}

/// The columns that `options` list, if any. A range leaves out the `function`.
pub(crate) fn listed_columns(
    table: &Table,
    function: Option<usize>,
    options: &ReadOptions,
) -> Result<Vec<usize>> {
    let mut columns = Vec::new();
    for name in &options.columns {
        match name.split_once('-').filter(|_| table.named(name).is_none()) {
            Some((first, last)) => {
                let last = match last {
                    "" => table.width().max(1) - 1,
                    _ => column(table, last)?,
                };
                columns.extend((column(table, first)?..=last).filter(|&at| Some(at) != function));
            }
            None => columns.push(column(table, name)?),
        }
    }
    Ok(columns)
}

/// The note for a column that is left out.
pub(crate) fn set_aside(table: &Table, column: usize) -> Message {
    let kind = if table.is_dates(column) { "dates" } else { "labels" };
    message!("{} set aside as {kind}", table.title(column))
}
