//! Graphs, one edge a row, with the values of their vertices in a second table.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::cells::drop_it;
use super::columns::{listed_columns, set_aside};
use super::layout::Expect;
use super::words::{SOURCES, TARGETS, is_missing, plainly};
use super::{Sample, Table, rows};
use crate::build::{Graph, Recipe};
use crate::io::text::{counted, quoted};
use crate::io::{Input, ReadOptions};
use crate::{Context, Error, Message, Result, Setting};

/// What a file calls a vertex. Numbers come first, in their order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Name {
    Number(u64),
    Word(String),
}

/// The vertices of a second table, each with `width` values.
struct Vertices {
    names: Vec<Name>,
    width: usize,
    values: Vec<f64>,
    label: Option<String>,
}

/// The columns that a header gives to the two ends of each edge.
fn named_ends(table: &Table) -> Option<[usize; 2]> {
    let find = |names: &[&str]| names.iter().find_map(|name| table.named(name));
    Some([find(SOURCES)?, find(TARGETS)?])
}

/// Whether a header names the ends. Two columns of names that have no header are refused.
pub(crate) fn is_edges(table: &Table, options: &ReadOptions) -> Result<bool> {
    // `from` and `to` may be the ends of a period.
    let is_period = |end: usize| table.is_dates(end);
    let is_unsaid = options.columns.is_empty() && named_ends(table).is_none();
    let has_header = !table.names.is_empty() && table.width() > 2;
    if is_unsaid
        && !has_header
        && (2..=4).contains(&table.width())
        && (0..2).all(|at| table.is_text(at) && !table.is_dates(at))
    {
        return Err(Error::input(message!(
            "the rows open with two names: if they are edges, use {}, and otherwise choose the columns of \
             numbers with {}",
            Setting::Format.to("edges"),
            Setting::Columns
        )));
    }
    Ok(named_ends(table).is_some_and(|ends| !ends.iter().all(|&at| is_period(at))))
}

pub(crate) fn read(table: &Table, options: &ReadOptions, context: &Context) -> Result<Input> {
    if options.function.is_some() {
        return Err(Error::argument(message!(
            "{} does not apply to a graph: give its vertices values by {}",
            Setting::Function,
            Setting::FunctionFile
        )));
    }
    let mut notes = table.notes.clone();
    let columns = columns(table, options, &mut notes)?;
    let (ends, valued) = columns.split_at(2);
    let (mut edges, mut values) = (Vec::new(), Vec::new());
    let rows = rows::chosen(table, &columns, options, &mut notes)?;
    let (rows, literal) =
        (rows.unwrap_or_else(|| (0..table.len()).collect()), are_spelt_apart(table, ends));
    for &row in &rows {
        let edge = [name(table, row, ends[0], literal)?, name(table, row, ends[1], literal)?];
        if edge[0] == edge[1] {
            return Err(table.fault(row, "the edge joins a vertex to itself; leave it out"));
        }
        edges.push(edge);
        valued.iter().try_for_each(|&column| {
            table.real_or(row, column, drop_it).map(|at| values.push(at))
        })?;
    }

    let mut ends: Vec<&Name> = edges.iter().flatten().collect();
    ends.sort_unstable();
    ends.dedup();
    notes.extend(lookalikes(&ends));
    let listed = options.function_file.as_ref().map(|path| {
        notes.push(message!("values of the vertices from {}", path.display().to_string()));
        options.open(path, context, |stream| {
            Vertices::read(&Table::beside(stream, options, Expect::Names)?, &ends, literal)
        })
    });
    let listed = listed.transpose()?;
    let names = listed.as_ref().map_or(ends, |listed| listed.names.iter().collect());
    let positions: FxHashMap<&Name, usize> = names.iter().copied().zip(0..).collect();
    let pairs = edges.iter().zip(rows).map(|(edge, row)| {
        let position = |end: &Name| {
            let unlisted =
                || message!("the vertex {end} has no value in the {}", Setting::FunctionFile);
            positions.get(end).copied().ok_or_else(|| table.fault(row, unlisted()))
        };
        Ok([position(&edge[0])?, position(&edge[1])?])
    });
    let mut graph = Graph::new(names.len(), pairs.collect::<Result<Vec<_>>>()?)?;
    if let Some(numbers) = names.iter().map(|name| name.number()).collect() {
        graph = graph.with_names(numbers)?;
    }
    if !valued.is_empty() {
        graph = graph.with_edge_values(valued.len(), values)?;
    }
    let spelling = |name: &&Name| match name {
        Name::Number(number) => number.to_string(),
        Name::Word(word) => word.clone(),
    };
    let spelt: Vec<String> = names.iter().map(spelling).collect();
    let words = names.iter().any(|name| name.number().is_none());
    let (vertices, edges) = (counted(names.len(), "vertex"), counted(edges.len(), "edge"));
    let each = counted(valued.len(), "value");
    notes.insert(0, message!("a graph of {vertices} and {edges} with {each} each"));
    let label = |column: Option<&usize>| table.name(*column?).map(String::from);
    let mut labels = [label(valued.first().filter(|_| valued.len() == 2)), label(valued.last())];
    if let Some(listed) = listed {
        graph = graph.with_vertex_values(listed.width, listed.values)?;
        labels[0] = listed.label.or(labels[0].take());
    }
    let mut sample = Sample::new(graph, notes);
    sample.names = words.then_some(spelt);
    sample.finish(Recipe { labels, ..Recipe::new() }, options, context)
}

/// The columns of the two ends, then those of the values.
fn columns(table: &Table, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Vec<usize>> {
    let mut columns = listed_columns(table, None, options)?;
    if columns.is_empty() {
        columns.extend(named_ends(table).into_iter().flatten());
        for column in 0..table.width().max(2) {
            let is_end = columns.iter().take(2).any(|&end| end == column);
            // An end may well be called `from_id`.
            let is_label = match columns.len() {
                0 | 1 => {
                    table.is_index(column)
                        && table.counts_rows(column)
                        && !table.is_index(column + 1)
                }
                _ => {
                    table.is_label(column)
                        || options.wanted.iter().any(|it| table.named(it.0) == Some(column))
                }
            };
            match (is_end, is_label && table.width() > 2) {
                (true, _) => {}
                (_, true) => notes.push(set_aside(table, column)),
                _ => columns.push(column),
            }
        }
    }
    if let [_, _, y, x] = &mut columns[..]
        && options.columns.is_empty()
        && (table.name(*x), table.name(*y)) == (Some("x"), Some("y"))
    {
        std::mem::swap(x, y);
    }
    if !(2..=4).contains(&columns.len()) {
        return Err(Error::input(message!(
            "an edge is two vertices and up to two values, and this table has {}; choose among \
             them with {}",
            counted(columns.len(), "column"),
            Setting::Columns
        )));
    }
    Ok(columns)
}

/// Whether two of the vertices in `columns` are one number in two spellings, as `007` and `7` are.
fn are_spelt_apart(table: &Table, columns: &[usize]) -> bool {
    let mut seen = FxHashMap::default();
    let mut cells =
        columns.iter().flat_map(|&column| (0..table.len()).map(move |row| (row, column)));
    !table.spellings.is_empty()
        && cells.any(|(row, column)| {
            let spelling = table.spellings.get(&(row, column));
            *seen.entry(table.cell(row, column).to_bits()).or_insert(spelling) != spelling
        })
}

/// A vertex. One that is not spelt as numbers are printed is a word if names are `literal`, or if no
/// number could stand for it.
fn name(table: &Table, row: usize, column: usize, literal: bool) -> Result<Name> {
    let cell = table.cell(row, column);
    let is_whole = cell >= 0.0 && cell.fract() == 0.0 && cell < (1u64 << 53) as f64;
    let spelt = table.spellings.get(&(row, column)).filter(|_| literal || !is_whole);
    match spelt.map(String::as_str).or(table.word(cell)) {
        Some(word) if is_missing(word) => Err(table.fault(
            row,
            message!(
                "the vertex {} is the mark of a missing value: rename it, or {}",
                quoted(word),
                drop_it()
            ),
        )),
        Some(word) => Ok(Name::Word(word.nfc().collect())),
        None if is_whole => Ok(Name::Number(cell as u64)),
        None => Err(table.fault(
            row,
            format!(
                "the vertex {} is neither a name nor a whole number from 0",
                table.real_or(row, column, drop_it)?
            ),
        )),
    }
}

/// A warning if two names differ only in case, width or a final stop, as one mistyped would.
fn lookalikes(names: &[&Name]) -> Option<Message> {
    let mut seen = FxHashMap::default();
    names.iter().find_map(|&name| {
        let Name::Word(word) = name else { return None };
        let other = seen.insert(plainly(word), name)?;
        Some(message!("{other} and {name} are taken as different vertices"))
    })
}

impl Name {
    fn number(&self) -> Option<u64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Word(word) => quoted(word).fmt(f),
        }
    }
}

impl Vertices {
    /// `ends` are the vertices that the edges have, in order.
    fn read(table: &Table, ends: &[&Name], literal: bool) -> Result<Self> {
        let first = usize::from(table.width() > 2 && table.is_index(0) && table.name(0).is_none());
        let width = table.width().max(1) - first - 1;
        let label = table.name(first + width.min(1)).map(String::from);
        if width == 0 {
            // Values alone are for the vertices 0, 1, 2, ..., unless only 1, 2, 3, ... can be meant.
            let count = table.len() as u64;
            let from_one = ends.last().and_then(|end| end.number()) == Some(count)
                && ends[0].number() != Some(0);
            let names = (u64::from(from_one)..).map(Name::Number).take(table.len()).collect();
            return Ok(Self { names, width: 1, values: table.reals(0)?, label });
        }
        if width > 2 {
            let cells = counted(table.width(), "cell");
            return Err(table.fault(0, format!("a vertex and one or two values are not {cells}")));
        }
        let (mut names, mut values, mut rows) = (Vec::new(), Vec::new(), FxHashMap::default());
        for row in 0..table.len() {
            let name = name(table, row, first, literal)?;
            if rows.insert(name.clone(), row).is_some() {
                return Err(table.fault(row, format!("the vertex {name} is repeated")));
            }
            names.push(name);
            (1..=width).try_for_each(|at| table.real(row, first + at).map(|at| values.push(at)))?;
        }
        Ok(Self { names, width, values, label })
    }
}
