//! Raw data as a file gives it, and the function that goes with it.

use std::collections::BTreeSet;

use super::cells::Table;
use super::columns::{Choice, set_aside};
use super::layout::Expect;
use crate::build::{Data, Function, Recipe};
use crate::io::text::{counted, quoted};
use crate::io::{Content, Input, ReadOptions};
use crate::{Context, Error, Message, Result, Setting};

/// Raw data, before the options have had their say about its function.
pub(crate) struct Sample {
    pub data: Data,
    /// The function that the file gives of itself.
    pub values: Option<Vec<f64>>,
    /// The column that the options choose for the function, with its name.
    pub column: Option<(Vec<f64>, Option<String>)>,
    /// The label of each point, if the table has a column of them.
    labels: Option<Vec<String>>,
    pub account: Vec<Message>,
}

impl Sample {
    pub fn new(data: impl Into<Data>, account: Vec<Message>) -> Self {
        Self { data: data.into(), values: None, column: None, labels: None, account }
    }

    /// What `read` makes of the columns of a table that `options` choose.
    pub fn read(
        table: &Table,
        options: &ReadOptions,
        read: impl FnOnce(&[usize]) -> Result<Self>,
    ) -> Result<Self> {
        let Choice { columns, function, mut notes } = Choice::new(table, options)?;
        let mut sample = read(&columns)?;
        if let Some(column) = function {
            sample.account.push(message!("function from {}", table.title(column)));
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
                return Err(Error::argument(message!(
                    "give {} or {}, not both",
                    Setting::Function,
                    Setting::FunctionFile
                )));
            }
            (_, Some(path)) if has_metric => {
                let (values, name, note) = options.open(path, context, |stream| {
                    self.function_in(&Table::beside(stream, options, Expect::OneColumn)?)
                })?;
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
        Ok(Input::new(Content::Data(self.data, wanted.over(recipe)), self.account))
    }
}
