//! Rows of cells, as spreadsheets, data frames and people write them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dates::{are_in_figures, is_date};
use super::words::{DATES, NAMES, TIMES, heads_labels, is_among, is_missing, is_word};
use crate::algebra::Ragged;
use crate::io::text::npy::Array;
use crate::io::text::number::not_a_number;
use crate::io::text::{counted, quoted};
use crate::{Error, Message, Result, Setting};

/// A cell that is not a number is a NaN whose low bits count its text among the table's words.
pub(super) const WORD: u64 = 0x7ff9 << 48;
pub(crate) const EMPTY: f64 = f64::from_bits(0x7ffa << 48);

pub(crate) fn is_empty(cell: f64) -> bool {
    cell.to_bits() == EMPTY.to_bits()
}

#[derive(Default)]
pub(crate) struct Table {
    /// No row is empty, or ends in an empty cell.
    pub rows: Ragged<f64>,
    /// The line of each row; none for an array.
    pub(super) lines: Vec<u64>,
    /// The place of each row in the whole table, if this is a part.
    pub(super) places: Vec<usize>,
    pub(super) words: Vec<String>,
    /// The columns in which a word stands.
    pub(super) worded: FxHashSet<usize>,
    /// How numbers that may be names, such as `007` and `1e10`, are spelt, by row and column.
    pub(super) spellings: FxHashMap<(usize, usize), String>,
    /// Whether every row ends in an empty cell.
    pub(super) ends_empty: bool,
    /// The name of each column; none if there is no header.
    pub names: Vec<String>,
    /// Whether the names come from a comment, which may be about something else.
    pub names_are_doubtful: bool,
    /// Whether the header has an empty cell for the first column, as pandas and R write an index.
    pub(super) opens_blank: bool,
    /// Whether the user has said that the rows are successive times.
    pub is_series: bool,
    /// What the account must say.
    pub notes: Vec<Message>,
}

impl Table {
    /// One dimension makes a column.
    pub fn from_array(Array { shape, mut values }: Array) -> Result<Self> {
        values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = f64::NAN);
        match shape[..] {
            [_] | [_, _] if values.is_empty() => Ok(Self::default()),
            [rows] | [rows, _] => {
                Ok(Self { rows: Ragged::uniform(rows, values), ..Self::default() })
            }
            _ => Err(Error::input(format!(
                "the array has the shape {shape:?}, and a table has one or two dimensions"
            ))),
        }
    }

    /// The table of just these rows, which rise.
    pub fn select(&self, rows: &[usize]) -> Self {
        let mut cells = Ragged::default();
        rows.iter().for_each(|&row| cells.push(self.rows[row].iter().copied()));
        let moved = |(&(row, at), text): (_, &String)| {
            Some(((rows.binary_search(&row).ok()?, at), text.clone()))
        };
        Self {
            rows: cells,
            lines: rows.iter().filter_map(|&row| self.lines.get(row).copied()).collect(),
            places: rows.to_vec(),
            spellings: self.spellings.iter().filter_map(moved).collect(),
            words: self.words.clone(),
            worded: self.worded.clone(),
            names: self.names.clone(),
            notes: Vec::new(),
            ..*self
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The length of the longest row.
    pub fn width(&self) -> usize {
        self.rows.width().unwrap_or_else(|| self.rows.iter().map(<[f64]>::len).max().unwrap_or(0))
    }

    #[inline]
    pub fn cell(&self, row: usize, column: usize) -> f64 {
        self.rows[row].get(column).copied().unwrap_or(EMPTY)
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        (0..self.len()).map(move |row| self.cell(row, column))
    }

    /// The text of a cell that is neither a number nor empty.
    pub fn word(&self, cell: f64) -> Option<&str> {
        let index = cell.to_bits().checked_sub(WORD)?;
        self.words.get(usize::try_from(index).ok()?).map(String::as_str)
    }

    /// The number in a cell, which may be infinite.
    #[inline]
    pub fn real(&self, row: usize, column: usize) -> Result<f64> {
        let cell = self.cell(row, column);
        if cell.is_nan() { Err(self.not_a_number(row, column)) } else { Ok(cell) }
    }

    /// The number in a cell. If it is missing, the error ends in `advice`.
    #[inline]
    pub fn real_or(&self, row: usize, column: usize, advice: fn() -> Message) -> Result<f64> {
        self.real(row, column).map_err(|error| match self.is_missing(row, column) {
            true => error.followed_by(message!("; {}", advice())),
            false => error,
        })
    }

    pub fn is_missing(&self, row: usize, column: usize) -> bool {
        let cell = self.cell(row, column);
        cell.is_nan() && self.word(cell).is_none_or(is_missing)
    }

    pub fn reals(&self, column: usize) -> Result<Vec<f64>> {
        (0..self.len()).map(|row| self.real(row, column)).collect()
    }

    #[cold]
    fn not_a_number(&self, row: usize, column: usize) -> Error {
        let (cell, title) = (self.cell(row, column), self.title(column));
        if is_empty(cell) {
            let (cells, width) = (self.rows[row].len(), self.width());
            let longer = || (0..self.len()).filter(|&other| self.rows[other].len() > column);
            if let Some(odd) = longer().next().filter(|_| 2 * longer().count() < self.len())
                && column >= cells
            {
                let own = counted(self.rows[odd].len(), "cell");
                return self.fault(odd, format!("this row has {own}, and most rows have fewer"));
            }
            let short = format!(": this row has {}, and another {width}", counted(cells, "cell"));
            let short = if column >= cells && cells < width { &short } else { "" };
            return self.fault(row, format!("the cell in {title} is empty{short}"));
        }
        let error = not_a_number(self.word(cell).unwrap_or("NaN"), &format!("in {title},"));
        let is_header = row == 0 && self.name(column).is_none();
        let advice = match self.word(cell).filter(|word| !is_missing(word)) {
            Some(word) if is_header && is_word(word) && !self.is_text(column) => {
                message!("; if this row is a header, use {}", Setting::Header)
            }
            Some(_) if self.width() > 1 => {
                message!(
                    "; if the column is not wanted, choose the others with {}",
                    Setting::Columns
                )
            }
            _ => Message::default(),
        };
        self.fault(row, message!("{}{}", error.cause(), advice))
    }

    /// An error at a row.
    pub fn fault(&self, row: usize, message: impl Into<Message>) -> Error {
        match self.lines.get(row) {
            Some(&line) => Error::input(message).at_line(line),
            None => {
                let row = self.places.get(row).unwrap_or(&row) + 1;
                Error::input(message!("row {row}: {}", message))
            }
        }
    }

    /// The name of a column, if a header gives it one.
    pub fn name(&self, column: usize) -> Option<&str> {
        let name = self.names.get(column).filter(|_| !self.names_are_doubtful)?;
        Some(name.as_str()).filter(|name| !name.is_empty())
    }

    /// A column as a message shows it.
    pub fn title(&self, column: usize) -> String {
        let name = self.name(column).map_or(String::new(), |name| format!(" ({})", quoted(name)));
        format!("column {}{name}", column + 1)
    }

    /// The column with this name; failing that, with one that differs only as `Birth X` does from
    /// `birth_x`.
    pub fn named(&self, name: &str) -> Option<usize> {
        let loosely = |name: &str| name.to_lowercase().replace([' ', '-', '.'], "_");
        (self.names.iter().position(|other| other == name))
            .or_else(|| self.names.iter().position(|other| loosely(other) == loosely(name)))
    }

    /// Whether a column holds names or remarks. Some may be numbers, as a film is called `1917`, but
    /// there must be more different words, or nearly so if the header speaks for it. So numbers with
    /// a mark such as `ND` among them, however often, are not text.
    pub fn is_text(&self, column: usize) -> bool {
        if !self.worded.contains(&column) {
            return false;
        }
        let cells = FxHashSet::from_iter(self.column(column).map(f64::to_bits));
        let cells = || cells.iter().map(|&bits| f64::from_bits(bits));
        let texts = || cells().filter_map(|cell| self.word(cell)).filter(|it| !is_missing(it));
        let words = texts().filter(|text| is_word(text)).count();
        let numbers = cells().filter(|cell| !cell.is_nan()).count();
        words > numbers
            || (self.name(column).is_some_and(heads_labels) && 2 * texts().count() > numbers)
    }

    /// Whether a column is no part of the data, unless it is asked for. Without a header, text
    /// past the first column may be a faulty number.
    pub fn is_label(&self, column: usize) -> bool {
        let is_first = || (0..column).all(|before| self.column(before).all(is_empty));
        self.is_index(column)
            || self.name(column).is_some_and(|name| is_among(name, NAMES))
            || self.is_dates(column)
            || (self.is_text(column) && (self.name(column).is_some() || is_first()))
    }

    /// Whether a column holds dates or times. Numbers are such only if the header says so, or if all
    /// have the form of a date.
    pub fn is_dates(&self, column: usize) -> bool {
        let is_named = self.name(column).is_some_and(|name| is_among(name, DATES));
        let filled = || (0..self.len()).filter(|&row| !self.is_missing(row, column));
        let is_spelt = |&row: &usize| self.word(self.cell(row, column)).is_some_and(is_date);
        let first = || filled().take(40);
        first().next().is_some()
            && (is_named
                || (self.is_series && self.is_clock(column))
                || 2 * first().filter(is_spelt).count() > first().count()
                || are_in_figures(filled().map(|row| self.label(row, column))))
    }

    /// Whether a column of numbers in a series tells the time: it is named so, or it is the first and
    /// rises in even steps.
    fn is_clock(&self, column: usize) -> bool {
        let word = self.name(column).and_then(|it| it.split(|c: char| !c.is_alphabetic()).next());
        let is_among = |words: &[&str]| word.is_some_and(|word| is_among(word, words));
        let step = |row: usize| self.cell(row, column) - self.cell(row - 1, column);
        let is_even = || (2..self.len()).all(|row| (step(row) - step(1)).abs() < 0.2 * step(1));
        ((is_among(TIMES) || is_among(&["t"])) && self.column(column).is_sorted())
            // These start anew in each year or day.
            || (is_among(&["quarter", "month", "week", "day", "hour"]) && self.is_whole(column))
            || (column == 0 && self.width() > 1 && self.len() > 3 && is_even())
    }

    pub fn is_whole(&self, column: usize) -> bool {
        self.column(column).all(|cell| cell.fract() == 0.0)
    }

    /// Whether a column runs 0, 1, 2, ... or 1, 2, 3, ...
    pub fn counts_rows(&self, column: usize) -> bool {
        count_up(self.column(column))
    }

    /// Whether a column [counts the rows](Self::counts_rows) once it is sorted.
    pub fn numbers_rows(&self, column: usize) -> bool {
        let mut cells: Vec<f64> = self.column(column).collect();
        cells.sort_unstable_by(f64::total_cmp);
        count_up(cells.into_iter())
    }

    /// The cells of a column, as text.
    pub fn labels(&self, column: usize) -> Vec<String> {
        (0..self.len()).map(|row| self.label(row, column)).collect()
    }

    /// A cell as text. A whole number is spelt as in the file.
    pub fn label(&self, row: usize, column: usize) -> String {
        let cell = self.cell(row, column);
        let spelt = self.spellings.get(&(row, column)).map(String::as_str).or(self.word(cell));
        spelt.or(is_empty(cell).then_some("")).map_or_else(|| cell.to_string(), Into::into)
    }

    /// Whether the header says that a column names the rows.
    pub fn is_index(&self, column: usize) -> bool {
        const IDS: [&str; 9] = ["id", "index", "idx", "row", "rowid", "rownames", "no", "nr", "#"];
        let Some(name) = self.names.get(column) else { return false };
        let name = name.trim_end_matches('.').to_lowercase();
        let is_whole = |cell: f64| cell.fract() == 0.0 || self.word(cell).is_some();
        let is_id = IDS.contains(&name.as_str()) || name.ends_with("_id") || name.ends_with(" id");
        let is_unnamed = name.is_empty() || name.starts_with("unnamed: ");
        (column == 0 && (self.opens_blank || name == "unnamed: 0"))
            || ((is_id || is_unnamed) && self.column(column).all(is_whole))
    }
}

/// Whether `cells` run 0, 1, 2, ... or 1, 2, 3, ...
fn count_up(cells: impl Iterator<Item = f64>) -> bool {
    let mut cells = cells.peekable();
    let first = usize::from(cells.peek() == Some(&1.0));
    cells.zip(first..).all(|(cell, count)| cell == count as f64)
}

/// The advice for a missing value in a row that can be left out.
pub(super) fn drop_it() -> Message {
    message!("{} leaves out the rows with a missing value", Setting::DropMissing)
}
