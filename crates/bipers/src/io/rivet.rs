//! The headers of RIVET's files, in flag style and in the older keyword style.

use super::complex::{bifiltration, firep};
use super::table::{Expect, Sample, Separator, Table, matrix, points};
use super::text::number::{self, natural, real, unquoted};
use super::text::{Text, counted, quoted};
use super::{Format, Input, ReadOptions};
use crate::build::{Filtration, Function, Recipe};
use crate::{Axis, Coarsening, Error, Result};

/// What a file says of itself.
#[derive(Default)]
struct Header {
    format: Option<Format>,
    /// Its directions and labels serve complexes too.
    recipe: Recipe,
    degree: Option<u32>,
    bins: [usize; 2],
    /// Whether it asks for `--function user`.
    needs_values: bool,
}

/// Whether a file opens like one of RIVET's.
pub(crate) fn is_header(text: &Text) -> bool {
    is_flag(text.first()) || keyword(text.first()).is_some()
}

/// A line of a header, less what a spreadsheet adds to it.
fn bare(line: &str) -> &str {
    unquoted(line.trim().trim_end_matches([',', ';']))
}

fn is_flag(line: &str) -> bool {
    match bare(line).as_bytes() {
        [b'-', b'-', letter, ..] | [b'-', letter] | [b'-', letter, b' ' | b'\t', ..] => {
            letter.is_ascii_alphabetic()
        }
        _ => false,
    }
}

fn keyword(line: &str) -> Option<Format> {
    let word = bare(line);
    ["points", "metric", "bifiltration", "firep"].contains(&word).then(|| word.parse().ok())?
}

/// Takes a line of the header, which must hold `what`.
fn field<T>(text: &mut Text<'_>, what: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let (number, line) = text.expect(what)?;
    parse(bare(line)).map_err(|error| Error::input(error.message()).at_line(number))
}

/// Reads a file with either style of header, or with none if `options` give its format.
pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let mut header = Header::default();
    let keyword = text.peek()?.and_then(keyword);
    if keyword.is_some() {
        text.next()?;
    }
    while keyword.is_none() && text.peek()?.is_some_and(is_flag) {
        field(text, "a flag", |line| header.flag(line))?;
    }
    let format = keyword.or(options.format).or(header.format).unwrap_or(Format::Points);
    let mut input = match format {
        Format::Bifiltration | Format::Firep => {
            if keyword.is_some() {
                header.complex_labels(text)?;
            }
            let axes = header.axes(options);
            match format {
                Format::Firep => firep::read(text, axes)?,
                _ => bifiltration::read(text, axes, options.fill_faces)?,
            }
        }
        _ => {
            let sample = match keyword {
                Some(Format::Points) => header.keyword_points(text, options)?,
                Some(_) => header.keyword_metric(text, options)?,
                None => flag_sample(text, format, options)?,
            };
            header.build_from(sample, options, text)?
        }
    };
    input.account[0] = message!("RIVET file, {}", &input.account[0]);
    input.degree = header.degree;
    input.account.extend(header.degree.map(|degree| message!("asks for degree {degree}")));
    let [x, y] = header.bins;
    if x + y > 0 {
        input.bins = Some(Coarsening::bins(x, y)?);
        input.account.push(message!("asks for {x} by {y} bins"));
    }
    Ok(input)
}

/// Reads a list of simplices, which needs no header.
pub(crate) fn read_simplices(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    read(text, &options.clone().format(Format::Bifiltration))
}

fn flag_sample(text: &mut Text<'_>, format: Format, options: &ReadOptions) -> Result<Sample> {
    let (format, values) = match format {
        Format::PointsFn => (Format::Points, Some(function_values(text)?)),
        Format::MatrixFn => (Format::Matrix, Some(function_values(text)?)),
        other => (other, None),
    };
    let table = Table::read(text, options.header, Expect::Anything)?;
    let read = |table: &Table, columns: &[usize]| match format {
        Format::Points => points::sample(table, columns, true),
        Format::Matrix => matrix::sample(table, columns, values.as_ref().map(Vec::len)),
        _ => Err(Error::input(format!("this is a table, not of the format {format}"))),
    };
    Sample::read(&table, options, read)?.with_values(values)
}

fn function_values(text: &mut Text<'_>) -> Result<Vec<f64>> {
    let (number, line) = text.expect("the values of the function")?;
    let cells = Separator::of(&[line]).row(line).into_iter();
    let values = cells.map(|cell| real(cell, "the function value")).collect::<Result<_>>();
    values.map_err(|error| error.at_line(number))
}

impl Header {
    fn flag(&mut self, line: &str) -> Result<()> {
        let (name, value) = line.split_once([' ', '\t', '=']).unwrap_or((line, ""));
        let is_label = name.ends_with("label");
        let value = if is_label { value } else { value.split('#').next().unwrap_or_default() };
        let (value, what) = (unquoted(value), format!("the value of {name},"));
        let limited = |most: u64| match natural(value, &what)? {
            number if number <= most => Ok(number),
            number => Err(Error::input(format!("{name} is {number}, over the limit of {most}"))),
        };
        let label = || Some(value.strip_prefix("[+]").unwrap_or(value).trim().into());
        match (name, value) {
            ("--datatype", _) => self.format = Some(value.parse()?),
            ("--homology" | "-H", _) => self.degree = Some(limited(999)? as u32),
            ("--maxdist", _) => self.recipe.max_scale = Some(cut_off(value)?),
            ("--bifil", "degree") => self.recipe.filtration = Some(Filtration::DegreeRips),
            ("--bifil", "function") => self.recipe.filtration = Some(Filtration::Rips),
            ("--function", "user") => self.needs_values = true,
            ("--function", _) => self.recipe.function = Some(value.parse()?),
            ("--xreverse", "") => self.recipe.descending[0] = Some(true),
            ("--yreverse", "") => self.recipe.descending[1] = Some(true),
            ("--xbins" | "-x", _) => self.bins[0] = limited(10_000)? as usize,
            ("--ybins" | "-y", _) => self.bins[1] = limited(10_000)? as usize,
            ("--xlabel", _) => self.recipe.labels[0] = label(),
            ("--ylabel", _) => self.recipe.labels[1] = label(),
            // These choose what RIVET prints, and how it runs.
            ("--verbosity" | "-V" | "--format" | "-f" | "--numthreads", _) => {}
            ("--binary" | "--minpres" | "--betti" | "-b" | "--bounds" | "--koszul" | "-k", "") => {}
            _ => return Err(Error::input(format!("{} is not a flag of RIVET's", quoted(line)))),
        }
        Ok(())
    }

    /// Takes a label of the keyword style, which may open with a direction.
    fn label(&mut self, axis: usize, line: &str) {
        let marked =
            line.strip_prefix('[').and_then(|it| it.split_once(']')).map(|it| (it.0.trim(), it.1));
        let (sign, label) =
            marked.filter(|it| ["+", "-", "−", "–"].contains(&it.0)).unwrap_or(("+", line));
        self.recipe.descending[axis] = (sign != "+").then_some(true);
        self.recipe.labels[axis] = Some(label.trim().into());
    }

    /// Takes the label of the function, and tells whether there is a function.
    fn function_label(&mut self, text: &mut Text<'_>) -> Result<bool> {
        let has_function = |line: &str| !line.eq_ignore_ascii_case("no function");
        let label = field(text, "the label of the function", |line| Ok(line.to_owned()))?;
        if has_function(&label) {
            self.label(0, &label);
        }
        Ok(has_function(&label))
    }

    /// A label may be blank, and so is never allowed to swallow a line of numbers.
    fn complex_labels(&mut self, text: &mut Text<'_>) -> Result<()> {
        let is_label = |line: &str| {
            let words: Vec<&str> = line.split([' ', '\t', ';']).filter(|w| !w.is_empty()).collect();
            let has_cell = line.contains(';') && line.starts_with(|c: char| c.is_ascii_digit());
            !has_cell && (words.len() < 3 || words.iter().any(|word| number::parse(word).is_none()))
        };
        for axis in 0..2 {
            if text.peek()?.is_some_and(is_label) {
                let label = field(text, "a label", |line| Ok(line.to_owned()))?;
                self.label(axis, &label);
            }
        }
        Ok(())
    }

    fn axes(&self, options: &ReadOptions) -> [Axis; 2] {
        [0, 1].map(|axis| {
            let descending = options.descending[axis].or(self.recipe.descending[axis]);
            Axis::new(self.recipe.labels[axis].as_deref().unwrap_or(""), descending == Some(true))
        })
    }

    fn keyword_points(&mut self, text: &mut Text<'_>, options: &ReadOptions) -> Result<Sample> {
        let dimension = field(text, "the dimension", |line| natural(line, "the dimension"))?;
        self.recipe.max_scale = Some(field(text, "the greatest distance", cut_off)?);
        let has_function = self.function_label(text)?;
        let table = Table::read(text, options.header, Expect::Anything)?;
        let width = dimension.saturating_add(has_function.into());
        if let Some(row) = (0..table.len()).find(|&row| table.rows[row].len() as u64 != width) {
            let (cells, and) = (counted(table.rows[row].len(), "number"), " and a function value");
            let and = if has_function { and } else { "" };
            let message = format!("the row has {cells}, for {dimension} coordinates{and}");
            return Err(table.fault(row, message));
        }
        let mut options = options.clone();
        if options.columns.is_empty() && table.len() > 0 {
            options.columns.push(format!("1-{dimension}"));
        }
        let values = has_function.then(|| table.reals(dimension as usize)).transpose()?;
        Sample::read(&table, &options, |table, at| points::sample(table, at, true))?
            .with_values(values)
    }

    fn keyword_metric(&mut self, text: &mut Text<'_>, options: &ReadOptions) -> Result<Sample> {
        let values = self.function_label(text)?.then(|| function_values(text)).transpose()?;
        let what = "the number of points";
        let count = match &values {
            Some(values) => values.len(),
            None => field(text, what, |line| natural(line, what))? as usize,
        };
        let label = field(text, "the label of the distances", |line| Ok(line.to_owned()))?;
        self.label(1, &label);
        self.recipe.max_scale = Some(field(text, "the greatest distance", cut_off)?);
        let table = Table::read(text, options.header, Expect::Anything)?;
        Sample::read(&table, options, |table, at| matrix::sample(table, at, Some(count)))?
            .with_values(values)
    }

    fn build_from(
        &self,
        mut sample: Sample,
        options: &ReadOptions,
        text: &Text<'_>,
    ) -> Result<Input> {
        let mut recipe = self.recipe.clone();
        let is_overruled = options.function.is_some() || options.function_file.is_some();
        if sample.values.is_none() && !is_overruled {
            if self.needs_values {
                return Err(Error::input(
                    "the file asks for \"--function user\" but has no values",
                ));
            }
            if recipe.filtration == Some(Filtration::Rips) {
                recipe.function.get_or_insert(Function::BallDensity(None));
            }
        }
        match (&recipe.function, &sample.values) {
            _ if is_overruled || recipe.filtration == Some(Filtration::DegreeRips) => {}
            (Some(function), _) => sample.account.push(message!("function {function}")),
            (None, Some(_)) => sample.account.push("function from the file".into()),
            (None, None) => {}
        }
        if recipe.descending[1].take().is_some() {
            sample.account.push("the scale cannot descend, so that is ignored".into());
        }
        if let Some(scale) = recipe.max_scale.filter(|scale| scale.is_finite()) {
            sample
                .account
                .push(message!("asks for scales up to {}", number::Shortest(scale).to_string()));
        }
        sample.finish(recipe, options, text.context())
    }
}

fn cut_off(text: &str) -> Result<f64> {
    match real(text, "the greatest distance")? {
        distance if distance >= 0.0 => Ok(distance),
        distance => Err(Error::input(format!("the greatest distance {distance} is negative"))),
    }
}
