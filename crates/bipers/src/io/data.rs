//! From a table to raw data: which kind it is, which columns count, and where the function is.

use std::collections::BTreeSet;

use super::layout::Expect;
use super::source::Source;
use super::table::{Table, is_empty};
use super::text::{Text, counted, quoted};
use super::{Content, Format, Input, ReadOptions, csv, edges, matrix, npy, points, with_file};
use crate::build::{Data, Function, Recipe};
use crate::{Context, Error, Result};

/// Reads a table that has no header of RIVET's.
pub(super) fn from_table(table: &Table, options: &ReadOptions, context: &Context) -> Result<Input> {
    let format = options.format.or_else(|| {
        let diagram = csv::is_diagram(table).then_some(Format::Diagram);
        diagram.or(edges::named_ends(table).map(|_| Format::Edges))
    });
    match format {
        Some(Format::Diagram) => csv::read(table),
        Some(Format::Edges) => {
            let (sample, labels) = edges::read(table, options, context)?;
            sample.finish(Recipe { labels, ..Recipe::new() }, options, context)
        }
        None if table.len() == 0 => Err(Error::input("there are no rows of numbers")),
        _ => Sample::read(table, format, None, options)?.finish(Recipe::new(), options, context),
    }
}

/// Raw data, before the options have had their say about its function.
pub(super) struct Sample {
    pub data: Data,
    /// The function that the file gives of itself.
    pub values: Option<Vec<f64>>,
    /// The column that the options choose for the function, with its name.
    pub column: Option<(Vec<f64>, Option<String>)>,
    /// The label of each point, if the table has a column of them.
    labels: Option<Vec<String>>,
    pub account: Vec<String>,
}

impl Sample {
    pub fn new(data: impl Into<Data>, account: Vec<String>) -> Self {
        Self { data: data.into(), values: None, column: None, labels: None, account }
    }

    /// Reads points or distances. Their `count` may be known from elsewhere.
    pub fn read(
        table: &Table,
        format: Option<Format>,
        count: Option<usize>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let function = function_column(table, options)?;
        let mut notes = table.notes.clone();
        let columns = chosen_columns(table, function, options, &mut notes)?;
        let mut sample = match format {
            Some(Format::Matrix) => matrix::read(table, &columns, count)?,
            Some(Format::Points) => points::read(table, &columns, true)?,
            None if matrix::is_triangle(table, &columns) => matrix::read(table, &columns, None)?,
            None => {
                matrix::refuse_square(table, &columns, function)?;
                points::read(table, &columns, !options.columns.is_empty())?
            }
            Some(format) => {
                return Err(Error::input(format!("this is a table, not of the format {format}")));
            }
        };
        if let Some(column) = function {
            sample.account.push(format!("function from {}", table.title(column)));
            sample.column = Some((table.reals(column)?, table.name(column).map(Into::into)));
        }
        if options.function_file.is_some() {
            let is_label = |at: &usize| !columns.contains(at) && (*at == 0 || table.is_label(*at));
            sample.labels = (0..table.width()).find(is_label).map(|column| table.labels(column));
        }
        sample.account.append(&mut notes);
        Ok(sample)
    }

    pub fn with_values(mut self, values: Option<Vec<f64>>) -> Result<Self> {
        values.iter().try_for_each(|values| self.check_count(values))?;
        self.values = values;
        Ok(self)
    }

    fn check_count(&self, values: &[f64]) -> Result<()> {
        if values.len() == self.data.len() {
            return Ok(());
        }
        let (values, points) = (counted(values.len(), "value"), counted(self.data.len(), "point"));
        Err(Error::input(format!("the function has {values}, for {points}")))
    }

    /// The values of a function, in one row or one column, with their name and a note for the account.
    fn function_in(&self, table: &Table) -> Result<(Vec<f64>, Option<String>, String)> {
        let (width, has_index) = (table.width(), table.is_index(0));
        let (column, note) = match width {
            2.. if table.len() == 1 && !has_index => {
                let values: Vec<_> =
                    (0..width).map(|at| table.real(0, at)).collect::<Result<_>>()?;
                return self.check_count(&values).map(|()| (values, None, String::new()));
            }
            0 | 1 => (0, String::new()),
            2 if table.name(1).is_some() && table.is_text(1) && !has_index => {
                (0, format!(", with its {}", set_aside(table, 1)))
            }
            2 if has_index || table.is_text(0) || table.counts_rows(0) => {
                (1, ", in the order of its rows and less its first column".into())
            }
            _ => {
                return Err(Error::input(format!(
                    "a file of function values has one row or one column, and this has {width} \
                     columns"
                )));
            }
        };
        let values = table.reals(column)?;
        self.check_count(&values)?;
        if column == 1 {
            self.check_order(table)?;
        }
        Ok((values, table.name(column).map(Into::into), note))
    }

    /// Values go to the points in turn, so their index must not put them in another order.
    fn check_order(&self, table: &Table) -> Result<()> {
        let index = table.labels(0);
        let first = usize::from(!index.iter().any(|label| label == "0"));
        let counted = || (first..).take(index.len()).map(|row| row.to_string()).collect();
        let own = self.labels.clone().unwrap_or_else(counted);
        let is_reordered = BTreeSet::from_iter(&own) == BTreeSet::from_iter(&index);
        match own.iter().zip(&index).position(|(a, b)| a != b).filter(|_| is_reordered) {
            None => Ok(()),
            Some(row) => {
                let (found, expected) = (quoted(&index[row]), quoted(&own[row]));
                let advice = "put the values in the order of the points";
                Err(table.fault(row, format!("{found} stands where {expected} should: {advice}")))
            }
        }
    }

    /// The input, with what `options` ask for laid over the file's own `recipe`.
    pub fn finish(
        mut self,
        mut recipe: Recipe,
        options: &ReadOptions,
        context: &Context,
    ) -> Result<Input> {
        let (descending, labels) = (options.descending, options.labels.clone());
        let mut wanted = Recipe { descending, labels, ..Recipe::new() };
        let has_metric = matches!(self.data, Data::Points(_) | Data::Distances(_));
        let mut given = self.column.take();
        match (options.function.as_deref(), &options.function_file) {
            (Some(_), Some(_)) => {
                return Err(Error::argument("give `--function` or `--function-file`, not both"));
            }
            (_, Some(path)) if has_metric => {
                let (values, name, note) = with_file(path, context, |source| {
                    self.function_in(&table(source, options, Expect::OneColumn)?)
                })?;
                given = Some((values, name));
                self.account.push(format!("function from {}{note}", path.display()));
            }
            (Some("user"), _) if given.is_none() && self.values.is_some() => {
                recipe.filtration = None;
                recipe.function = None;
            }
            (Some(function), _) if given.is_none() && has_metric => {
                let function: Function = function.parse()?;
                self.account.push(format!("function {function}"));
                wanted.function = Some(function);
            }
            _ => {}
        }
        if let Some((values, name)) = given {
            wanted.function = Some(Function::Values(values));
            wanted.labels[0] = wanted.labels[0].take().or(name);
        }
        recipe.function = recipe.function.or(self.values.map(Function::Values));
        Ok(Input::new(Content::Data(self.data, wanted.over(recipe)), self.account))
    }
}

/// Reads a table that goes with the input, from text or an array.
pub(super) fn table(source: Source<'_>, options: &ReadOptions, expect: Expect) -> Result<Table> {
    match npy::is_npy(source.head()) {
        true => npy::read(source)?.into_table(),
        false => Table::read(&mut Text::new(source, options.encoding), None, expect),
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
        Error::argument(format!("{}; {others}, or come from `--function-file`", error.message()))
    })
}

/// The column with a name, or a number from 1.
fn column(table: &Table, name: &str) -> Result<usize> {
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
pub(super) fn listed_columns(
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

/// The columns that hold the data: those listed, or else all but the function and row names.
fn chosen_columns(
    table: &Table,
    function: Option<usize>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let mut columns = listed_columns(table, function, options)?;
    if !options.columns.is_empty() {
        return Ok(columns);
    }
    // A table in a spreadsheet need not start in its first column.
    let is_blank = |column| table.name(column).is_none() && table.column(column).all(is_empty);
    let width = table.width();
    let first = (0..width).find(|&column| !is_blank(column)).unwrap_or(0);
    let mut kept = width - first;
    for column in (first..width).filter(|&column| Some(column) != function) {
        if kept > 1 && table.is_label(column) {
            notes.push(set_aside(table, column));
            kept -= 1;
        } else {
            columns.push(column);
        }
    }
    Ok(columns)
}

/// The note for a column that is left out.
pub(super) fn set_aside(table: &Table, column: usize) -> String {
    format!("{} set aside as labels", table.title(column))
}
