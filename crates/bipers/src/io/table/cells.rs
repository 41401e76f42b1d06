//! Rows of cells, as spreadsheets, data frames and people write them.

use rustc_hash::FxHashMap;

use super::layout::{self, Expect, Separator, is_word};
use crate::algebra::Ragged;
use crate::io::ReadOptions;
use crate::io::text::npy::{self, Array};
use crate::io::text::number::{self, not_a_number};
use crate::io::text::{Stream, Text, counted, quoted};
use crate::{Error, Message, Result, Setting};

/// How many lines the layout is judged by.
const SAMPLE: usize = 40;

/// A cell that is not a number is a NaN whose low bits count its text among the table's words.
const WORD: u64 = 0x7ff9 << 48;
pub(crate) const EMPTY: f64 = f64::from_bits(0x7ffa << 48);

pub(crate) fn is_empty(cell: f64) -> bool {
    cell.to_bits() == EMPTY.to_bits()
}

#[derive(Default)]
pub(crate) struct Table {
    /// No row is empty, or ends in an empty cell.
    pub rows: Ragged<f64>,
    /// The line of each row; none for an array.
    lines: Vec<u64>,
    words: Vec<String>,
    /// The name of each column; none if there is no header.
    pub names: Vec<String>,
    /// Whether the names come from a comment, which may be about something else.
    pub names_are_doubtful: bool,
    /// Whether the header has an empty cell for the first column, as pandas and R write an index.
    opens_blank: bool,
    /// What the account must say.
    pub notes: Vec<Message>,
}

/// What is learnt about the cells while they are read.
#[derive(Default)]
struct Scanner {
    words: FxHashMap<String, u64>,
    word_bytes: usize,
    /// The first number with a decimal comma, and its line.
    comma: Option<(String, u64)>,
    /// Whether some comma cannot be a separator of thousands.
    comma_is_decimal: bool,
    point: Option<u64>,
    row: Vec<f64>,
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

    /// Reads a table that goes with the input, from text or an array.
    pub fn beside(stream: Stream<'_>, options: &ReadOptions, expect: Expect) -> Result<Self> {
        match npy::is_npy(stream.head()) {
            true => Self::from_array(npy::read(stream)?),
            false => Self::read(&mut Text::new(stream, options.encoding), None, expect),
        }
    }

    /// Reads the rest of `text`.
    pub fn read(text: &mut Text<'_>, header: Option<bool>, expect: Expect) -> Result<Self> {
        let declared = text.peek()?.and_then(|line| match line.trim_matches('"').as_bytes() {
            [b's', b'e', b'p', b'=', mark] => Some(Separator::Mark(*mark)),
            _ => None,
        });
        if declared.is_some() {
            text.next()?;
        }
        let comment = std::mem::take(&mut text.comment);
        let mut sample: Vec<(u64, String)> = Vec::new();
        while sample.len() < SAMPLE
            && let Some((number, line)) = text.next()?
        {
            if line.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c)) {
                sample.push((number, without_comment(line).into()));
            }
        }
        let lines: Vec<&str> = sample.iter().map(|(_, line)| line.as_str()).collect();
        let mut separator = declared.unwrap_or_else(|| Separator::of(&lines));
        if expect == Expect::OneColumn && separator.is_needless(&lines) {
            separator = Separator::Mark(b';');
        }
        sample.retain(|(_, line)| !separator.row(line).is_empty());
        let rows: Vec<Vec<&str>> = sample.iter().map(|(_, line)| separator.row(line)).collect();
        let preamble = layout::preamble(&rows, header, expect);

        let (mut table, mut scanner) = (Self::default(), Scanner::default());
        for (number, line) in &sample[preamble..] {
            table.push(&mut scanner, separator, line, *number);
        }
        let context = text.context();
        while let Some((number, line)) = text.next()? {
            table.push(&mut scanner, separator, without_comment(line), number);
            let cells = table.rows.items().len() + 2 * table.len();
            let bytes = 2 * cells * size_of::<f64>() + scanner.word_bytes;
            context.afford(bytes as f64, "the table", "give a smaller one")?;
        }
        table.name_columns(&sample[..preamble], &rows[..preamble], separator.row(&comment));
        table.notes.extend(scanner.decimal_commas(separator)?);
        table.words = vec![String::new(); scanner.words.len()];
        scanner.words.into_iter().for_each(|(word, index)| table.words[index as usize] = word);
        Ok(table)
    }

    fn push(&mut self, scanner: &mut Scanner, separator: Separator, line: &str, number: u64) {
        scanner.row.clear();
        for cell in separator.cells(line) {
            let value = scanner.cell(cell, number);
            scanner.row.push(value);
        }
        if let Some(last) = scanner.row.iter().rposition(|&cell| !is_empty(cell)) {
            self.rows.push(scanner.row[..=last].iter().copied());
            self.lines.push(number);
        }
    }

    /// Finds the header among the rows before the data, or else in the last comment.
    fn name_columns(&mut self, lines: &[(u64, String)], rows: &[Vec<&str>], comment: Vec<&str>) {
        let width = self.width();
        let is_units = |row: &[&str]| row.iter().any(|cell| cell.starts_with(['(', '[', '-']));
        let fits = |row: &Vec<&str>| match row.len() {
            0 | 1 => row.len() >= width,
            cells if cells > width + 1 => row.iter().all(|cell| number::parse(cell).is_none()),
            cells => cells + 1 >= width,
        };
        let header = (rows.iter().rposition(|row| fits(row) && !is_units(row)))
            .or_else(|| rows.iter().rposition(fits));
        let names = match header {
            Some(header) => &rows[header][..],
            None if comment.len() == width => &comment,
            None => &[],
        };
        // R and pandas may leave out the name of the first column, which names the rows.
        let unnamed = (names.len() + 1 == width && !names.is_empty()).then(String::new);
        self.names =
            unnamed.into_iter().chain(names.iter().map(|n| n.replace("\"\"", "\""))).collect();
        self.names_are_doubtful = header.is_none();
        self.opens_blank = header.is_some() && names.len() == width && names.first() == Some(&"");
        let skipped = (0..lines.len()).filter(|&row| Some(row) != header);
        let skipped: Vec<String> = skipped.map(|row| lines[row].0.to_string()).collect();
        match skipped.len() {
            0 => {}
            1 => self.notes.push(message!("title on line {} skipped", &*skipped[0])),
            _ => self.notes.push(message!("title on lines {} skipped", skipped.join(", "))),
        }
        self.notes
            .extend(header.map(|header| format!("header on line {}", lines[header].0).into()));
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
        let advice = match self.word(cell).is_some_and(is_word) {
            true if self.is_text(column) => {
                message!("; choose the columns of numbers with {}", Setting::Columns)
            }
            true if row == 0 => message!("; if this row is a header, use {}", Setting::Header),
            _ => Message::default(),
        };
        self.fault(row, message!("{}{}", error.cause(), advice))
    }

    /// An error at a row.
    pub fn fault(&self, row: usize, message: impl Into<Message>) -> Error {
        match self.lines.get(row) {
            Some(&line) => Error::input(message).at_line(line),
            None => Error::input(message!("row {}: {}", (row + 1).to_string(), message)),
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

    /// Whether a column holds names or remarks, and no number.
    pub fn is_text(&self, column: usize) -> bool {
        self.column(column).all(|cell| is_empty(cell) || self.word(cell).is_some())
            && self.column(column).filter_map(|cell| self.word(cell)).any(is_word)
    }

    /// Whether a column is no part of the data, unless it is asked for. Without a header, text
    /// past the first column may be a faulty number.
    pub fn is_label(&self, column: usize) -> bool {
        let is_first = || (0..column).all(|before| self.column(before).all(is_empty));
        self.is_index(column)
            || (self.is_text(column) && (self.name(column).is_some() || is_first()))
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
        let label = |cell: f64| self.word(cell).map_or_else(|| cell.to_string(), Into::into);
        self.column(column).map(label).collect()
    }

    /// Whether the header says that a column names the rows.
    pub fn is_index(&self, column: usize) -> bool {
        const NAMES: [&str; 9] =
            ["id", "index", "idx", "row", "rowid", "rownames", "no", "nr", "#"];
        let Some(name) = self.names.get(column) else { return false };
        let name = name.trim_end_matches('.').to_lowercase();
        let is_whole = |cell: f64| cell.fract() == 0.0 || self.word(cell).is_some();
        let is_id =
            NAMES.contains(&name.as_str()) || name.ends_with("_id") || name.ends_with(" id");
        let is_unnamed = name.is_empty() || name.starts_with("unnamed: ");
        (column == 0 && (self.opens_blank || name == "unnamed: 0"))
            || ((is_id || is_unnamed) && self.column(column).all(is_whole))
    }
}

impl Scanner {
    #[inline]
    fn cell(&mut self, cell: &str, line: u64) -> f64 {
        if cell.is_empty() {
            return EMPTY;
        }
        let Some(value) = number::parse(cell).filter(|value| !value.is_nan()) else {
            let next = self.words.len() as u64;
            let index = self.words.get(cell).copied().unwrap_or_else(|| {
                self.word_bytes += cell.len() + 64;
                self.words.insert(cell.into(), next);
                next
            });
            return f64::from_bits(WORD + index);
        };
        if let Some((whole, fraction)) = cell.split_once(',') {
            self.comma.get_or_insert_with(|| (cell.into(), line));
            let whole = whole.trim_start_matches('-');
            self.comma_is_decimal |=
                fraction.len() != 3 || whole.len() > 3 || whole.starts_with('0');
        } else if self.point.is_none() && cell.contains('.') {
            self.point = Some(line);
        }
        value
    }

    /// A note for the account if numbers have decimal commas, or an error if that is in doubt.
    fn decimal_commas(&self, separator: Separator) -> Result<Option<Message>> {
        let Some((number, line)) = &self.comma else { return Ok(None) };
        let doubt = match self.point {
            Some(other) => format!("but line {other} has a number with a point"),
            None if separator == Separator::Mark(b',') && !self.comma_is_decimal => {
                "or separate thousands".into()
            }
            None => return Ok(Some("decimal commas".into())),
        };
        let message = format!(
            "the comma in {} may be a decimal mark, {doubt}; save the file with one decimal mark \
             and no separators of thousands",
            quoted(number)
        );
        Err(Error::input(message).at_line(*line))
    }
}

/// Whether `cells` run 0, 1, 2, ... or 1, 2, 3, ...
fn count_up(cells: impl Iterator<Item = f64>) -> bool {
    let mut cells = cells.peekable();
    let first = usize::from(cells.peek() == Some(&1.0));
    cells.zip(first..).all(|(cell, count)| cell == count as f64)
}

/// A line less a comment at its end, which has a blank on both sides of its `#`.
fn without_comment(line: &str) -> &str {
    let is_comment = |&at: &usize| {
        line[..at].ends_with([' ', '\t'])
            && line[at + 1..].starts_with(' ')
            && line[..at].matches('"').count().is_multiple_of(2)
    };
    memchr::memchr(b'#', line.as_bytes()).filter(is_comment).map_or(line, |at| &line[..at])
}
