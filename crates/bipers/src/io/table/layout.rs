//! Where the data of a table begins.

use super::dates::is_date;
use super::words::{SOURCES, TARGETS, heads_labels, is_among, is_number, is_word};
use crate::io::text::number;

/// What a table is known to hold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Expect {
    Anything,
    /// Values, perhaps after an index, so that `0,5` is more likely one number than two.
    OneColumn,
    /// Rows that open with vertices, whose names may be words.
    Names,
}

/// The last few of the first rows, which show what the data looks like.
struct Body<'a>(&'a [&'a [&'a str]]);

impl Body<'_> {
    fn count(&self, column: usize, is: fn(&str) -> bool) -> usize {
        self.0.iter().filter(|row| row.get(column).is_some_and(|cell| is(cell))).count()
    }

    fn has_labels(&self, column: usize) -> bool {
        self.count(column, is_word) > self.count(column, is_number)
    }

    fn has_dates(&self, column: usize) -> bool {
        2 * self.count(column, is_date) > self.0.len()
    }

    /// Whether a row has a word where the data has numbers or dates.
    fn is_unlike(&self, row: &[&str]) -> bool {
        (0..).zip(row).any(|(at, cell)| {
            is_word(cell) && (!self.has_labels(at) || (self.has_dates(at) && !is_date(cell)))
        })
    }

    /// Whether a row may be a header: it has such a word, and neither a number nor the data's date.
    fn is_heading(&self, row: &[&str]) -> bool {
        let is_data =
            |(at, cell): (usize, &&str)| is_number(cell) || (self.has_dates(at) && is_date(cell));
        self.is_unlike(row) && !(0..).zip(row).any(is_data)
    }

    /// Whether a row says in so many words that it is the header.
    fn is_surely_header(&self, row: &[&str]) -> bool {
        let names_labels = (0..).zip(row).any(|(at, it)| self.has_labels(at) && heads_labels(it));
        let are_distinct = (1..row.len().min(50)).all(|at| !row[..at].contains(&row[at]));
        (has_any(row, SOURCES) && has_any(row, TARGETS)) || (names_labels && are_distinct)
    }

    /// Whether a row under the header is a rule or gives units, and cannot be a faulty row of data.
    fn is_subheading(&self, row: &[&str]) -> bool {
        let is_name = |(at, cell): (usize, &&str)| {
            let is_own = is_word(cell) && !is_among(cell, &["unit", "units"]);
            is_own && self.has_labels(at) && !self.has_dates(at)
        };
        let text = row.concat();
        let is_units =
            text.contains(['(', '[']) || !(has_figure(row) || (0..).zip(row).any(is_name));
        !text.contains(char::is_alphanumeric) || (self.is_heading(row) && is_units)
    }
}

fn has_any(row: &[&str], words: &[&str]) -> bool {
    row.iter().any(|cell| is_among(cell, words))
}

fn has_number(row: &[&str]) -> bool {
    row.iter().any(|cell| is_number(cell))
}

/// Whether a number stands among the words of a cell, as in `about 2.5`.
fn has_figure(row: &[&str]) -> bool {
    row.iter().any(|cell| cell.split_whitespace().any(is_number))
}

/// How many of `rows` come before the data. None of them is empty.
pub(crate) fn preamble(rows: &[Vec<&str>], header: Option<bool>, expect: Expect) -> usize {
    let Some(last) = rows.last() else { return 0 };
    match header {
        Some(false) => return 0,
        Some(true) => return rows.iter().position(|row| row.len() >= last.len()).unwrap_or(0) + 1,
        None => {}
    }
    let numeric = Vec::from_iter(rows.iter().map(Vec::as_slice).filter(|row| has_number(row)));
    if numeric.is_empty() {
        let is_header = expect != Expect::Names || has_any(&rows[0], SOURCES);
        return usize::from(is_header && rows[0].iter().any(|cell| is_word(cell)));
    }
    let body = Body(&numeric[numeric.len() - numeric.len().div_ceil(2).min(5)..]);
    let first_of = |start: usize, least: usize| {
        let is_data =
            |row: &Vec<&str>| row.len() >= least && has_number(row) && !body.is_unlike(row);
        (start..rows.len()).find(|&at| is_data(&rows[at])).unwrap_or(rows.len() - 1)
    };
    // A remark such as `runs,5` is no data if it is short, or stands above a sure header.
    let sure =
        rows.iter().take(12).position(|row| body.is_heading(row) && body.is_surely_header(row));
    let full = first_of(sure.unwrap_or(0), body.0.iter().map(|row| row.len()).min().unwrap_or(0));
    let width = rows[full].len();
    let header = header_among(&rows[..full], width, &body);
    let end = match header {
        Some(at) => at + 1,
        None => {
            // A row is a title only if it could not be a faulty row of data.
            let first = first_of(0, 0);
            let is_title = |row: &Vec<&str>| match has_number(row) {
                true => is_word(row[0]) && row.len() != rows[first].len(),
                false => body.is_heading(row) || (row.len() == 1 && is_word(row[0])),
            };
            rows[..first].iter().rposition(is_title).map_or(0, |at| at + 1)
        }
    };
    let end = end + rows[end..].iter().take_while(|row| end > 0 && body.is_subheading(row)).count();
    let is_settled = expect == Expect::Names || header.is_some_and(|at| rows[at].len() == width);
    end + usize::from(!is_settled && has_numbers_for_names(&rows[end..]))
}

/// The header among `rows`, for data of some `width`. It is the last that could be one, unless an
/// earlier one is surer.
fn header_among(rows: &[Vec<&str>], width: usize, body: &Body) -> Option<usize> {
    let fits = |row: &Vec<&str>| body.is_heading(row) && row.len() >= (width - 1).max(2);
    let last = rows.iter().rposition(fits)?;
    let is_rival =
        |row: &Vec<&str>| fits(row) && (rows[last].len()..=width + 1).contains(&row.len());
    (0..=last)
        .filter(|&at| at == last || is_rival(&rows[at]))
        .max_by_key(|&at| (body.is_surely_header(&rows[at]), !has_figure(&rows[at])))
}

/// Whether `cells` are 0, 1, 2, ..., which is how pandas names columns that have no names.
fn are_positions(cells: &[&str]) -> bool {
    cells.iter().enumerate().all(|(position, cell)| *cell == position.to_string())
}

/// Whether the first row is a header although it holds numbers.
fn has_numbers_for_names(rows: &[Vec<&str>]) -> bool {
    let [first, body @ ..] = rows else { return false };
    let is_whole = |cell: &&str| cell.parse::<i64>().is_ok();
    let Some(second) = body.first() else { return false };
    // As in `gene,0,12,24`, whose columns are hours.
    let is_alone = || body.iter().all(|row| row[0] != first[0]);
    if first.len() > 1 && first.len() == second.len() && heads_labels(first[0]) && is_alone() {
        return true;
    }
    // R names the columns and the rows alike, and leaves out the corner.
    let is_named =
        |(name, row): (&&str, &Vec<&str>)| row.len() == first.len() + 1 && *name == row[0];
    if first.len() > 1 && body.len() >= first.len().min(8) && first.iter().zip(body).all(is_named) {
        return true;
    }
    if first.len() > 1 && (first[0].is_empty() || (is_word(first[0]) && !is_word(second[0]))) {
        let names = &first[1..];
        // The first row of a symmetric matrix with a blank diagonal is like its first column too.
        let is_numbered =
            names.len() > 3 && (1..).zip(names).all(|(at, name)| name.parse() == Ok(at));
        let like_rows = names.len() > 1
            && names.iter().zip(body).all(|(name, row)| *name == row[0])
            && (is_numbered || second.get(1).is_some_and(|cell| !cell.is_empty()));
        let indexed = body.iter().all(|row| is_whole(&row[0]) || is_word(row[0]));
        return indexed && !names[0].is_empty() && (are_positions(names) || like_rows);
    }
    if first.len() < 2 || body.len() < 4 || !are_positions(first) {
        return false;
    }
    let is_zero = |cell: Option<&&str>| cell.and_then(|cell| number::parse(cell)) == Some(0.0);
    let is_matrix = body.iter().enumerate().all(|(at, row)| is_zero(row.get(at)));
    // pandas writes every float with a point, so such a row stands out from the data.
    is_matrix || body.iter().all(|row| row.len() == first.len() && !row.iter().any(is_whole))
}
