//! Raw data as a file gives it, and the function that goes with it.

use std::collections::BTreeSet;

use super::cells::{Table, drop_it};
use super::columns::{Choice, set_aside};
use super::layout::Expect;
use super::rows;
use crate::build::{Data, Function, PointMetric, Recipe};
use crate::data::{Space, check_weights};
use crate::io::text::{counted, quoted};
use crate::io::{Content, Input, ReadOptions};
use crate::names::listed;
use crate::{Context, Error, Message, Result, Setting};

/// Raw data, before the options have had their say about its function.
pub(crate) struct Sample {
    pub data: Data,
    /// The function that the file gives of itself.
    pub values: Option<Vec<f64>>,
    /// The column that the options choose for the function, with its name.
    pub column: Option<(Vec<f64>, Option<String>)>,
    weights: Option<Vec<f64>>,
    /// The name of each point, if the file has a column of them.
    pub names: Option<Vec<String>>,
    /// The header of each column that is read, or an empty name.
    columns: Vec<String>,
    /// If rows of the file are left out: the row of each point, and the number of all.
    rows: Option<(Vec<usize>, usize)>,
    pub account: Vec<Message>,
}

impl Sample {
    pub fn new(data: impl Into<Data>, account: Vec<Message>) -> Self {
        let (data, columns, weights) = (data.into(), Vec::new(), None);
        Self {
            data,
            values: None,
            column: None,
            weights,
            names: None,
            columns,
            rows: None,
            account,
        }
    }

    /// What `read` makes of the rows and columns of a table that `options` choose.
    pub fn read(
        whole: &Table,
        options: &ReadOptions,
        read: impl FnOnce(&Table, &[usize]) -> Result<Self>,
    ) -> Result<Self> {
        let Choice { columns, function, weights, mut notes } = Choice::new(whole, options)?;
        let needed: Vec<usize> = columns.iter().copied().chain(function).chain(weights).collect();
        let rows = rows::chosen(whole, &needed, options, &mut notes)?;
        let part = rows.as_ref().map(|rows| whole.select(rows));
        let table = part.as_ref().unwrap_or(whole);
        let mut sample = read(table, &columns)?;
        if let Some(column) = function {
            let values = (0..table.len()).map(|row| table.real_or(row, column, drop_it));
            sample.account.push(message!("function from {}", table.title(column)));
            sample.column =
                Some((values.collect::<Result<_>>()?, table.name(column).map(Into::into)));
        }
        if let Some(column) = weights {
            sample.weights = Some(weights_in(table, column, sample.data.len())?);
            sample.account.push(message!("weights from {}", table.title(column)));
        }
        let (dates, others): (Vec<usize>, Vec<usize>) = (0..whole.width())
            .filter(|at| !needed.contains(at))
            .partition(|&at| whole.is_dates(at));
        let is_distinct = |&at: &usize| BTreeSet::from_iter(table.labels(at)).len() == table.len();
        let mut labels = others.iter().copied().filter(|&at| at == 0 || whole.is_label(at));
        let names = (others.iter().copied().find(|&at| whole.is_index(at)))
            .or_else(|| labels.find(is_distinct))
            .or_else(|| dates.iter().copied().find(is_distinct))
            .or(dates.first().copied());
        if let Some(column) = names.filter(|at| dates.contains(at)) {
            notes.retain(|note| *note != set_aside(whole, column));
            notes.push(message!("the dates or times in {} name the rows", whole.title(column)));
        }
        sample.names = names.map(|at| table.labels(at)).filter(|it| it.len() == sample.data.len());
        sample.columns =
            columns.iter().map(|&at| table.name(at).unwrap_or_default().into()).collect();
        sample.rows = rows.map(|rows| (rows, whole.len()));
        sample.account.append(&mut notes);
        Ok(sample)
    }

    pub fn with_values(mut self, values: Option<Vec<f64>>) -> Result<Self> {
        let own = |values: Vec<f64>| {
            Ok::<_, Error>(self.places(values.len())?.map(|at| values[at]).collect())
        };
        self.values = values.map(own).transpose()?;
        Ok(self)
    }

    /// The place of each point among so many values, which are for the points or for all rows.
    fn places(&self, count: usize) -> Result<impl Iterator<Item = usize>> {
        let rows = self.rows.as_ref().filter(|rows| rows.1 == count);
        if rows.is_none() && count != self.data.len() {
            let (values, points) = (counted(count, "value"), counted(self.data.len(), "point"));
            return Err(Error::input(format!("the function has {values}, for {points}")));
        }
        Ok((0..self.data.len()).map(move |point| rows.map_or(point, |rows| rows.0[point])))
    }

    /// Leaves out the points whose `values` are NaN.
    fn drop_missing(&mut self, values: &mut Vec<f64>) {
        let kept: Vec<u32> =
            (0..values.len() as u32).filter(|&at| !values[at as usize].is_nan()).collect();
        let Some(space) = Space::of(&self.data).filter(|_| kept.len() < values.len()) else {
            return;
        };
        fn part<T: Clone>(all: &[T], kept: &[u32]) -> Vec<T> {
            kept.iter().map(|&at| all[at as usize].clone()).collect()
        }
        let (rows, total) = self.rows.take().unwrap_or(((0..values.len()).collect(), values.len()));
        self.account.extend(rows::dropped(values.len() - kept.len()));
        (self.data, self.rows) = (space.select(&kept), Some((part(&rows, &kept), total)));
        self.names = self.names.as_ref().map(|names| part(names, &kept));
        self.weights = self.weights.as_ref().map(|weights| part(weights, &kept));
        *values = part(values, &kept);
    }

    /// The values of a function, in one row or one column, with their name and a note for the account.
    fn function_in(
        &self,
        table: &Table,
        options: &ReadOptions,
    ) -> Result<(Vec<f64>, Option<String>, String)> {
        let value = |row, column| match options.drop_missing && table.is_missing(row, column) {
            true => Ok(f64::NAN),
            false => table.real_or(row, column, drop_it),
        };
        let (width, has_index) = (table.width(), table.is_index(0));
        let (column, note) = match width {
            2.. if table.len() == 1 && !has_index => {
                let values = self.places(width)?.map(|at| value(0, at));
                return Ok((values.collect::<Result<_>>()?, None, String::new()));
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
        let values =
            self.places(table.len())?.map(|at| value(at, column)).collect::<Result<_>>()?;
        if column == 1 {
            self.check_order(table)?;
        }
        Ok((values, table.name(column).map(Into::into), note))
    }

    /// Values go to the points in turn, so their index must not put them in another order.
    fn check_order(&self, table: &Table) -> Result<()> {
        let (all, places) = (table.labels(0), Vec::from_iter(self.places(table.len())?));
        let index: Vec<String> = places.iter().map(|&at| all[at].clone()).collect();
        let first = usize::from(!all.iter().any(|label| label == "0"));
        let counted = || places.iter().map(|row| (row + first).to_string()).collect();
        let own = self.names.clone().unwrap_or_else(counted);
        let is_reordered = BTreeSet::from_iter(&own).is_subset(&BTreeSet::from_iter(&all));
        match own.iter().zip(&index).position(|(a, b)| a != b).filter(|_| is_reordered) {
            None => Ok(()),
            Some(row) => {
                let (found, expected) = (quoted(&index[row]), quoted(&own[row]));
                let advice = "put the values in the order of the points";
                Err(table.fault(
                    places[row],
                    format!("{found} stands where {expected} should: {advice}"),
                ))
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
                return Err(Error::argument(message!(
                    "give {} or {}, not both",
                    Setting::Function,
                    Setting::FunctionFile
                )));
            }
            (_, Some(path)) if has_metric => {
                let (mut values, name, note) = options.open(path, context, |stream| {
                    self.function_in(&Table::beside(stream, options, Expect::OneColumn)?, options)
                })?;
                self.drop_missing(&mut values);
                given = Some((values, name));
                self.account.push(message!("function from {}{note}", path.display().to_string()));
            }
            (Some("user"), _) if given.is_none() && self.values.is_some() => {
                recipe.filtration = None;
                recipe.function = None;
            }
            (Some(function), _) if given.is_none() && has_metric => {
                let function: Function = function.parse()?;
                self.account.push(message!("function {function}"));
                wanted.function = Some(function);
            }
            _ => {}
        }
        if let Some((values, name)) = given {
            wanted.function = Some(Function::Values(values));
            wanted.labels[0] = wanted.labels[0].take().or(name);
        }
        recipe.function = recipe.function.or(self.values.map(Function::Values));
        if let (Data::Points(points), Some(metric)) = (&self.data, options.metric) {
            self.data = points.clone().in_degrees(options.in_degrees).with_metric(metric)?.into();
            let unit = if options.in_degrees { "degrees" } else { "radians" };
            self.account.push(match metric {
                PointMetric::Haversine => message!(
                    "metric {metric}, from latitude and longitude in {unit} to distances in radians"
                ),
                _ => message!("metric {metric}"),
            });
        }
        if let (Data::Points(points), [_, ..]) = (&self.data, &options.wrap[..]) {
            self.data = points.clone().with_wrap(&options.wrap)?.into();
            self.account.push(message!("wrapping round at {}", listed(&options.wrap)));
        }
        let rows = self.rows.map(|rows| rows.0.into_iter().map(|row| row as u64).collect());
        let input = Input::new(Content::Data(self.data, wanted.over(recipe)), self.account);
        Ok(Input { rows, names: self.names, columns: self.columns, weights: self.weights, ..input })
    }
}

/// The weights in a column, for so many points.
fn weights_in(table: &Table, column: usize, points: usize) -> Result<Vec<f64>> {
    let weights = (0..table.len()).map(|row| table.real_or(row, column, drop_it));
    let weights: Vec<f64> = weights.collect::<Result<_>>()?;
    check_weights(&weights, points, |row, fault| {
        table.fault(row, format!("in {}, {fault}", table.title(column)))
    })?;
    Ok(weights)
}
