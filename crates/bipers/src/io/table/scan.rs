//! From lines of text to a table.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::{EMPTY, Table, WORD, is_empty};
use super::dates::are_in_figures;
use super::layout::{self, Expect};
use super::separator::Separator;
use super::words::{DATES, NAMES, is_among, is_number, is_word};
use crate::algebra::tasks;
use crate::io::ReadOptions;
use crate::io::text::{Stream, Text, npy, number, quoted};
use crate::{Context, Error, Message, Result, Setting};

/// How many lines the layout is judged by.
const SAMPLE: usize = 40;

/// Names are mostly in the first columns, so only there is the spelling of any whole number kept.
const SPELT: usize = 16;

/// About how much text is taken at a time, and how much of that one thread scans.
const BLOCK: usize = 1 << 19;
const PART: usize = 1 << 15;

#[derive(Default)]
struct Batch {
    text: String,
    /// The line of each row, and where it is in the text.
    rows: Vec<(u64, Range<usize>)>,
}

/// Makes a table row by row, and learns about its cells.
#[derive(Default)]
pub(crate) struct Scanner {
    table: Table,
    words: FxHashMap<String, u64>,
    word_bytes: usize,
    /// Whether each column is expected to hold labels, in which a number is only a name.
    labels: Vec<bool>,
    /// The first number with a decimal comma, and its line.
    comma: Option<(String, u64)>,
    /// Whether some comma cannot be a separator of thousands.
    comma_is_decimal: bool,
    point: Option<u64>,
    /// The fewest cells of a row, with the empty ones at its end.
    fewest: Option<usize>,
    row: Vec<f64>,
}

impl Table {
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
        let (mut sample, mut line): (Vec<(u64, String)>, _) = (Vec::new(), String::new());
        let mut remark = None;
        while sample.len() < SAMPLE
            && let Some(number) = next_row(text, &mut line)?
        {
            if is_remark(&line) {
                remark.get_or_insert(number);
            } else if line.contains(|c: char| !c.is_whitespace() && !",;|\"".contains(c)) {
                sample.push((number, without_comment(&line).into()));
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

        let (mut scanner, context) = (Scanner::default(), text.context());
        scanner.labels = label_columns(&rows[..preamble], &rows[preamble..]);
        for (number, line) in &sample[preamble..] {
            scanner.push(separator.cells(line), *number, context)?;
        }
        let mut next = || {
            let mut batch = Batch::default();
            while batch.text.len() < BLOCK
                && let Some(number) = next_row(text, &mut line)?
            {
                if is_remark(&line) {
                    remark.get_or_insert(number);
                } else {
                    let start = batch.text.len();
                    batch.text += &line;
                    batch.rows.push((number, start..batch.text.len()));
                }
            }
            Ok::<_, Error>(batch)
        };
        let mut batch = next()?;
        while !batch.rows.is_empty() {
            let (later, scanned) =
                rayon::join(&mut next, || scanner.push_all(&batch, separator, context));
            batch = scanned.and(later)?;
        }
        let mut table = scanner.finish(separator)?;
        table.words.iter_mut().for_each(|word| *word = unescaped(word));
        table.name_columns(&sample[..preamble], &rows[..preamble], separator.row(&comment));
        table.notes.extend(
            remark.map(|line| message!("line {line} skipped as a comment, with any like it")),
        );
        let is_point = |row: &Vec<&str>| {
            let skipped = usize::from(row.len() > 1 && is_word(row[0]) && table.is_text(0));
            row[skipped..].iter().all(|cell| is_number(cell))
        };
        if header.is_none() && rows[..preamble].last().is_some_and(is_point) {
            let doubt = message!("the header could be a point (see {})", Setting::NoHeader);
            table.notes.push(doubt);
        }
        let begun = |line: u64| sample.first().is_some_and(|first| first.0 < line);
        let is_row = |(line, text): &&(u64, String)| {
            let cells = separator.row(text);
            let has_number = cells.iter().any(|cell| number::parse(cell).is_some());
            cells.len() == table.width() && (has_number || begun(*line))
        };
        if let Some((line, text)) = text.tags.iter().find(is_row) {
            let doubt =
                message!("line {line} ({}) skipped as a comment, with any like it", quoted(text));
            table.notes.push(doubt);
        }
        Ok(table)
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
        // Units such as `mm,mm` repeat, or leave the first column blank.
        let is_whole = |row: &[&str]| !row.contains(&"") && row.windows(2).all(|it| it[0] != it[1]);
        let is_names = |row: &Vec<&str>| fits(row) && !is_units(row);
        let last = rows.iter().rposition(is_names);
        let is_rival = |row: &Vec<&str>| last.is_some_and(|at| rows[at].len() == row.len());
        let header = (rows.iter().rposition(|row| is_names(row) && is_rival(row) && is_whole(row)))
            .filter(|_| last.is_some_and(|at| !rows[at].iter().any(|cell| is_number(cell))))
            .or(last)
            .or_else(|| rows.iter().rposition(fits));
        let names = match header {
            Some(header) => &rows[header][..],
            None if comment.len() == width => &comment,
            None => &[],
        };
        // R and pandas may leave out the name of the first column, which names the rows.
        let unnamed = (names.len() + 1 == width && !names.is_empty()).then(String::new);
        self.names = unnamed.into_iter().chain(names.iter().map(|name| unescaped(name))).collect();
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
}

impl Scanner {
    /// Adds a row, unless all its cells are empty.
    pub fn push<'a>(
        &mut self,
        cells: impl IntoIterator<Item = &'a str>,
        line: u64,
        context: &Context,
    ) -> Result<()> {
        self.row.clear();
        for cell in cells {
            let value = self.cell(cell, line);
            self.row.push(value);
        }
        if let Some(last) = self.row.iter().rposition(|&cell| !is_empty(cell)) {
            self.table.rows.push(self.row[..=last].iter().copied());
            self.table.lines.push(line);
            self.fewest = Some(self.fewest.unwrap_or(usize::MAX).min(self.row.len()));
        }
        self.afford(context)
    }

    /// Adds the rows of a batch, each part of which a thread scans as a table of its own.
    fn push_all(&mut self, batch: &Batch, separator: Separator, context: &Context) -> Result<()> {
        let parts = Vec::from_iter(
            batch.rows.chunks(batch.rows.len().div_ceil(batch.text.len() / PART + 1)),
        );
        let scan = |at: usize| {
            let mut part = Self { labels: self.labels.clone(), ..Self::default() };
            for (line, span) in parts[at] {
                part.push(
                    separator.cells(without_comment(&batch.text[span.clone()])),
                    *line,
                    context,
                )?;
            }
            Ok::<_, Error>(part)
        };
        for part in tasks(parts.len(), &scan) {
            self.append(part?);
        }
        self.afford(context)
    }

    /// Comes to the state that pushing the rows of a `later` part would have led to.
    fn append(&mut self, later: Self) {
        let Self { mut table, words, .. } = later;
        let mut words = Vec::from_iter(words);
        words.sort_unstable_by_key(|it| it.1);
        let cells = Vec::from_iter(words.iter().map(|(word, _)| self.word(word)));
        for cell in table.rows.items_mut().iter_mut().filter(|_| !cells.is_empty()) {
            let index = usize::try_from(cell.to_bits().wrapping_sub(WORD)).unwrap_or(usize::MAX);
            *cell = cells.get(index).map_or(*cell, |&it| it);
        }
        for ((row, column), text) in table.spellings {
            self.word_bytes += text.len() + 64;
            self.table.spellings.insert((self.table.len() + row, column), text);
        }
        self.table.rows.append(table.rows);
        self.table.lines.extend(table.lines);
        self.table.worded.extend(table.worded);
        self.fewest = self.fewest.into_iter().chain(later.fewest).min();
        (self.comma, self.point) = (self.comma.take().or(later.comma), self.point.or(later.point));
        self.comma_is_decimal |= later.comma_is_decimal;
    }

    fn afford(&self, context: &Context) -> Result<()> {
        let cells = self.table.rows.items().len() + 2 * self.table.len();
        let bytes = 2 * cells * size_of::<f64>() + self.word_bytes;
        context.afford(bytes as f64, "the table", "give a smaller one")
    }

    /// The table, whose columns have these `names`.
    pub fn named(self, names: impl IntoIterator<Item: Into<String>>) -> Result<Table> {
        let table = self.finish(Separator::Blanks)?;
        Ok(Table { names: names.into_iter().map(Into::into).collect(), ..table })
    }

    fn finish(mut self, separator: Separator) -> Result<Table> {
        let commas = self.decimal_commas(separator)?;
        self.table.notes.extend(commas);
        self.table.ends_empty = self.fewest > Some(self.table.width());
        self.table.words = vec![String::new(); self.words.len()];
        self.words.into_iter().for_each(|(word, index)| self.table.words[index as usize] = word);
        Ok(self.table)
    }

    #[inline]
    fn cell(&mut self, cell: &str, line: u64) -> f64 {
        if cell.is_empty() {
            return EMPTY;
        }
        let Some(value) = number::parse(cell).filter(|value| !value.is_nan()) else {
            self.table.worded.insert(self.row.len());
            return self.word(cell);
        };
        let is_label = self.labels.get(self.row.len()) == Some(&true);
        let is_odd = || !cell.contains(['.', ',']) && !is_plain_whole(cell);
        // A long id has more digits than a float holds.
        let may_be_name = self.row.len() < SPELT || value.abs() >= 1e15;
        if (is_label && !is_plain_whole(cell)) || (may_be_name && is_odd()) {
            self.word_bytes += cell.len() + 64;
            self.table.spellings.insert((self.table.len(), self.row.len()), cell.into());
        }
        if is_label {
            return value;
        }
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

    /// The cell that stands for a word.
    fn word(&mut self, text: &str) -> f64 {
        let next = self.words.len() as u64;
        let index = self.words.get(text).copied().unwrap_or_else(|| {
            self.word_bytes += text.len() + 64;
            self.words.insert(text.into(), next);
            next
        });
        f64::from_bits(WORD + index)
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

/// Whether each column holds labels, going by the rows `above` the data and by its `first` rows.
fn label_columns(above: &[Vec<&str>], first: &[Vec<&str>]) -> Vec<bool> {
    let count = |rows: &[Vec<&str>], column: usize, is: fn(&str) -> bool| {
        let cells = rows.iter().filter_map(|row| row.get(column)).filter(|cell| is(cell));
        FxHashSet::from_iter(cells).len()
    };
    let width = first.iter().map(Vec::len).max().unwrap_or(0);
    let header = Vec::from_iter(above.iter().rfind(|row| row.len() == width).cloned());
    let holds_labels = |column| {
        let words = count(first, column, is_word);
        (words > 0 && words > count(first, column, is_number))
            || are_in_figures(first.iter().filter_map(|row| row.get(column)))
            || count(&header, column, |it| is_among(it, NAMES) || is_among(it, DATES)) > 0
    };
    (0..width).map(holds_labels).collect()
}

/// A cell with each quotation mark that was doubled, or escaped as R does it, made single.
fn unescaped(cell: &str) -> String {
    cell.replace("\"\"", "\"").replace("\\\"", "\"")
}

/// Whether a line is a comment as MATLAB and KONECT write them. `% fat,% sugar` is a header.
fn is_remark(line: &str) -> bool {
    line.strip_prefix('%').is_some_and(|rest| {
        let is_set_off = !rest.starts_with(char::is_alphabetic) && !rest.contains([',', ';', '\t']);
        is_set_off || rest.split_whitespace().all(is_number)
    })
}

/// Takes the next line into `row`, with the lines after it while a quotation is open.
fn next_row(text: &mut Text<'_>, row: &mut String) -> Result<Option<u64>> {
    let Some((number, line)) = text.next()? else { return Ok(None) };
    line.clone_into(row);
    // Quotations open where cells do. Elsewhere the mark may stand for inches.
    let is_open = |row: &str| {
        let mut marks = memchr::memchr_iter(b'"', row.as_bytes());
        let opens =
            |at: usize| row[..at].chars().next_back().is_none_or(|c| ",;|\t \"".contains(c));
        marks.try_fold(false, |open, at| Some(!open && opens(at))) == Some(true)
    };
    for joined in 0.. {
        if !is_open(without_comment(row)) {
            break;
        }
        let Some((_, more)) = text.next()?.filter(|_| joined < SAMPLE) else {
            return Err(Error::input("a quotation opens here, and is never closed").at_line(number));
        };
        row.extend([" ", more]);
    }
    Ok(Some(number))
}

/// Whether a cell is a whole number as it would be printed.
fn is_plain_whole(cell: &str) -> bool {
    let digits = cell.strip_prefix('-').unwrap_or(cell);
    let is_padded = digits.len() > 1 && digits.starts_with('0');
    digits.len() < 16 && !is_padded && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// A line less a comment at its end, which has a blank on both sides of its `#`.
fn without_comment(line: &str) -> &str {
    // As in `Lot # 5,1.5` and `1.5,Lot # 5`.
    let is_in_name = |at: usize| {
        let marks = [',', ';', '\t'];
        line[..at].trim_end().rsplit([' ', ',', ';', '\t']).next().is_some_and(is_word)
            && line.contains(marks)
            && line[at + 1..].split(marks).any(is_number)
    };
    let is_comment = |&at: &usize| {
        line[..at].ends_with([' ', '\t'])
            && !is_in_name(at)
            && line[at + 1..].starts_with(' ')
            && line[..at].matches('"').count().is_multiple_of(2)
    };
    memchr::memchr(b'#', line.as_bytes()).filter(is_comment).map_or(line, |at| &line[..at])
}
