//! What the first lines of a table tell: how cells are separated, and where the data begins.

use super::number::{self, unquoted};

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(u8),
    Blanks,
    /// Blanks or commas, as RIVET allows.
    Loose,
}

impl Separator {
    /// The one that leaves the least of `lines` unread. Earlier candidates win ties, so that `1,5;2`
    /// and `1,5 2` have decimal commas.
    pub fn of(lines: &[&str]) -> Self {
        use Separator::{Blanks, Loose, Mark};
        // Titles and headers come first, and would mislead.
        let data = &lines[lines.len() / 2..];
        let lines = if data.len() < 3 { lines } else { data };
        let heads = lines.iter().map(|line| head(line));
        let (mut lines, words): (Vec<&str>, Vec<&str>) =
            heads.partition(|line| Loose.cells(line).any(|cell| !is_word(cell)) || has_digit(line));
        if lines.is_empty() {
            lines = words;
        }
        let splits = |separator: &Self| {
            lines.iter().any(|line| separator.cells(line.trim()).nth(1).is_some())
        };
        let unread = |separator: &Self| -> usize {
            let cells = lines.iter().flat_map(|line| separator.cells(line));
            cells.filter(|cell| number::parse(cell).is_none()).map(str::len).sum()
        };
        let candidates = [Mark(b';'), Mark(b'\t'), Mark(b'|'), Blanks, Mark(b','), Loose];
        let best = candidates.into_iter().filter(splits).min_by_key(unread).unwrap_or(Blanks);
        // `Loose` would hide empty cells, and cut up names with blanks in them.
        let numbers = |separator: Self| {
            let cells = lines.iter().flat_map(|line| separator.cells(line));
            cells.filter(|cell| number::parse(cell).is_some()).count()
        };
        let has_words = |separator: Self| unread(&separator) > 0;
        let marks = candidates.into_iter().filter(|mark| matches!(mark, Mark(_))).filter(splits);
        match marks.min_by_key(unread) {
            Some(mark)
                if best == Loose && (has_words(Loose) || numbers(mark) == numbers(Loose)) =>
            {
                mark
            }
            Some(mark) if best == Blanks && has_words(Blanks) && numbers(mark) > 0 => mark,
            _ => best,
        }
    }

    /// The cells of a line, trimmed and without their quotation marks.
    pub fn cells(self, line: &str) -> impl Iterator<Item = &str> {
        let mut rest = Some(line);
        std::iter::from_fn(move || {
            let (line, end) = match self {
                Self::Mark(mark) => {
                    let line = rest?.trim_start_matches(' ');
                    let start = quotation(line);
                    let length = line.as_bytes()[start..].iter().position(|&byte| byte == mark);
                    let end = length.map(|length| start + length);
                    rest = end.map(|end| &line[end + 1..]);
                    (line, end)
                }
                Self::Blanks | Self::Loose => {
                    let parts = |c: char| c.is_whitespace() || (c == ',' && self == Self::Loose);
                    let line = Some(rest?.trim_start_matches(parts)).filter(|l| !l.is_empty())?;
                    let start = quotation(line);
                    let end = line[start..].find(parts).map(|length| start + length);
                    rest = end.map(|end| &line[end..]);
                    (line, end)
                }
            };
            Some(unquoted(&line[..end.unwrap_or(line.len())]))
        })
    }

    /// The cells of a line, less the empty ones at its end.
    pub fn row(self, line: &str) -> Vec<&str> {
        let mut cells: Vec<&str> = self.cells(line).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }
}

/// The start of a line, which is enough to judge it by.
fn head(line: &str) -> &str {
    let cut = line.bytes().skip(1000).position(|byte| b" \t;|".contains(&byte));
    cut.map_or(line, |cut| &line[..1000 + cut])
}

fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}

/// The length of the quotation that `text` opens with, or 0.
#[inline]
fn quotation(text: &str) -> usize {
    let mut end = 0;
    // A doubled mark inside a quotation reads as two quotations in a row.
    while let Some(length) = text[end..].strip_prefix('"').and_then(|inside| inside.find('"')) {
        end += length + 2;
    }
    end
}

/// Whether a cell is a name, and neither a number, a mistyped one, nor the mark of a missing one.
pub(super) fn is_word(cell: &str) -> bool {
    const MISSING: [&str; 7] = ["na", "n/a", "<na>", "null", "none", "missing", "nil"];
    let start = cell.trim_start_matches(|c: char| !c.is_alphanumeric() && c != '#');
    start.starts_with(char::is_alphabetic)
        && number::parse(cell).is_none()
        && !MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}

fn is_number(cell: &str) -> bool {
    number::parse(cell).is_some()
}

/// Whether `cells` are 0, 1, 2, ..., which is how pandas names columns that have no names.
fn are_positions(cells: &[&str]) -> bool {
    cells.iter().enumerate().all(|(position, cell)| *cell == position.to_string())
}

/// How many of `rows` come before the data. None of them is empty.
pub(super) fn preamble(rows: &[Vec<&str>], header: Option<bool>) -> usize {
    let Some(last) = rows.last() else { return 0 };
    match header {
        Some(false) => return 0,
        Some(true) => return rows.iter().position(|row| row.len() >= last.len()).unwrap_or(0) + 1,
        None => {}
    }
    let has_number = |row: &[&str]| row.iter().any(|cell| is_number(cell));
    let has_word = |row: &[&str]| row.iter().any(|cell| is_word(cell));
    // A row of data opens with a number, or with names where the last row has them too.
    let is_data = |row: &[&str]| {
        let named = |column: usize| last.get(column).is_some_and(|cell| is_word(cell));
        has_number(row) && row.iter().enumerate().all(|(at, cell)| !is_word(cell) || named(at))
    };
    if !rows.iter().any(|row| has_number(row)) {
        return usize::from(has_word(&rows[0]));
    }
    let first = rows.iter().position(|row| is_data(row)).unwrap_or(rows.len() - 1);
    // Before it, a row with numbers is a title only if it could not be a faulty row of data.
    let is_title = |row: &[&str]| {
        let opens_with_name = has_word(&row[..1]) && row.len() != rows[first].len();
        has_word(row) && (!has_number(row) || opens_with_name)
    };
    let titles = rows[..first].iter().rposition(|row| is_title(row)).map_or(0, |at| at + 1);
    // A lower triangle opens with a row that is a name alone, which has nothing to lose.
    titles + usize::from(has_numbers_for_names(&rows[titles..]))
}

/// Whether the first row is a header although it holds numbers.
fn has_numbers_for_names(rows: &[Vec<&str>]) -> bool {
    let [first, body @ ..] = rows else { return false };
    let is_whole = |cell: &&str| cell.parse::<i64>().is_ok();
    let Some(second) = body.first() else { return false };
    if first.len() > 1 && (first[0].is_empty() || (is_word(first[0]) && !is_word(second[0]))) {
        let names = &first[1..];
        let like_rows =
            names.len() > 1 && names.iter().zip(body).all(|(name, row)| *name == row[0]);
        let indexed = body.iter().all(|row| is_whole(&row[0]) || is_word(row[0]));
        return indexed && !names[0].is_empty() && (are_positions(names) || like_rows);
    }
    // pandas writes every float with a point, so such a row stands out from the data.
    are_positions(first)
        && first.len() > 1
        && body.len() >= 4
        && body.iter().all(|row| row.len() == first.len() && !row.iter().any(is_whole))
}
