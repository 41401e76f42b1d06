//! What the first lines of a table tell: how cells are separated, and where the data begins.

use super::dates::is_date;
use crate::io::text::number::{self, unquoted};

/// What a header calls the two ends of an edge.
pub(crate) const SOURCES: &[&str] = &["source", "from", "src", "node1", "fromnodeid"];
pub(crate) const TARGETS: &[&str] = &["target", "to", "dst", "node2", "tonodeid"];

/// What a table is known to hold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Expect {
    Anything,
    /// Values, perhaps after an index, so that `0,5` is more likely one number than two.
    OneColumn,
    /// Rows that open with vertices, whose names may be words.
    Names,
}

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Mark(u8),
    Blanks,
    /// Blanks or commas, as RIVET allows.
    Loose,
}

impl Separator {
    /// The one that garbles the fewest cells of `lines`. Earlier candidates win ties, so that `1,5;2`
    /// and `1,5 2` have decimal commas.
    pub fn of(lines: &[&str]) -> Self {
        use Separator::{Blanks, Loose, Mark};
        // Titles and headers would mislead. They come first, and open with no number.
        let opens_with_number = |line: &&str| {
            let first = line.split([' ', '\t', ',', ';', '|']).find(|cell| !cell.is_empty());
            first.is_some_and(|cell| is_number(cell.trim_matches('"')))
        };
        let mut data: Vec<&str> =
            lines.iter().copied().skip_while(|l| !opens_with_number(l)).collect();
        if data.is_empty() {
            data.extend(&lines[lines.len() / 2..]);
        }
        let splits = |separator: &Self| {
            data.iter().any(|line| separator.cells(line.trim()).nth(1).is_some())
        };
        let garbled = |separator: &Self| {
            let is_garbled = |cell: &&str| {
                // Only files of numbers mix their separators.
                let is_name =
                    is_word(cell) && !cell.contains([',', ';', '\t', '|']) && *separator != Loose;
                !(cell.is_empty() || is_number(cell) || is_missing(cell) || is_name)
            };
            data.iter().flat_map(|line| separator.cells(line).take(100)).filter(is_garbled).count()
        };
        // Commas that never share a line with blanks are separators too.
        let with_commas = || data.iter().filter(|line| line.contains(','));
        let is_mixed = with_commas().next().is_some()
            && with_commas().all(|line| Blanks.cells(line).nth(1).is_none());
        let splits = |separator: &Self| splits(separator) && !(is_mixed && *separator == Blanks);
        let candidates = [Mark(b';'), Mark(b'\t'), Mark(b'|'), Blanks, Mark(b','), Loose];
        candidates.into_iter().filter(splits).min_by_key(garbled).unwrap_or(Blanks)
    }

    /// Whether `lines` are single numbers with decimal commas, and not numbered rows.
    pub fn is_needless(self, lines: &[&str]) -> bool {
        let data = || lines.iter().skip_while(|line| !is_number(line));
        let is_numbered = |first: usize| {
            data().zip(first..).all(|(line, row)| line.starts_with(&format!("{row},")))
        };
        self == Self::Mark(b',')
            && !lines.iter().any(|line| line.contains(',') && !is_number(line))
            && data().all(|line| is_number(line))
            && !(is_numbered(0) || is_numbered(1))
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
                    let mut ends =
                        line[start..].match_indices(parts).map(|(at, part)| (start + at, part));
                    let end =
                        ends.find(|&(at, part)| !groups_digits(line, at, part)).map(|it| it.0);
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

/// Whether the `blank` at a place in `cell` is one that does not break, between thousands.
#[inline]
fn groups_digits(cell: &str, at: usize, blank: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    matches!(blank, "\u{a0}" | "\u{202f}" | "\u{2009}")
        && cell[..at].ends_with(is_digit)
        && !cell[..at].contains(['.', ','])
        && cell[at + blank.len()..].chars().take_while(|&c| is_digit(c)).count() == 3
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
pub(crate) fn is_word(cell: &str) -> bool {
    let start = cell.trim_start_matches(|c: char| !c.is_alphanumeric());
    !is_number(cell)
        && !is_missing(cell)
        && (start.starts_with(char::is_alphabetic) || is_date(cell))
}

/// Whether a cell is how some program marks a missing value, such as `NA` or `#DIV/0!`.
pub(crate) fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 8] = ["nan", "na", "n/a", "#n/a", "<na>", "null", "none", "missing"];
    MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
}

fn is_number(cell: &str) -> bool {
    number::parse(cell).is_some()
}

/// Whether `cells` are 0, 1, 2, ..., which is how pandas names columns that have no names.
fn are_positions(cells: &[&str]) -> bool {
    cells.iter().enumerate().all(|(position, cell)| *cell == position.to_string())
}

fn has_name(row: &[&str], names: &[&str]) -> bool {
    row.iter().any(|cell| names.contains(&&*cell.to_lowercase()))
}

/// How many of `rows` come before the data. None of them is empty.
pub(crate) fn preamble(rows: &[Vec<&str>], header: Option<bool>, expect: Expect) -> usize {
    let Some(last) = rows.last() else { return 0 };
    match header {
        Some(false) => return 0,
        Some(true) => return rows.iter().position(|row| row.len() >= last.len()).unwrap_or(0) + 1,
        None => {}
    }
    let has_number = |row: &[&str]| row.iter().any(|cell| is_number(cell));
    let has_word = |row: &[&str]| row.iter().any(|cell| is_word(cell));
    // Data has words only in the columns in which the last row has them too.
    let named = |column: usize| last.get(column).is_some_and(|cell| is_word(cell));
    let has_heading = |row: &[&str]| (0..).zip(row).any(|(at, cell)| is_word(cell) && !named(at));
    if !rows.iter().any(|row| has_number(row)) {
        let is_header = expect != Expect::Names || has_name(&rows[0], SOURCES);
        return usize::from(has_word(&rows[0]) && is_header);
    }
    let is_data = |row: &Vec<&str>| has_number(row) && !has_heading(row);
    let first = rows.iter().position(is_data).unwrap_or(rows.len() - 1);
    let (before, width) = (&rows[..first], rows[first].len());
    // Before it, a row is a title only if it could not be a faulty row of data.
    let is_title = |row: &[&str]| match has_number(row) {
        true => is_word(row[0]) && row.len() != width,
        false => has_heading(row) || (row.len() == 1 && is_word(row[0])),
    };
    // Under a header, only units are not data.
    let is_heading = |row: &Vec<&str>| has_heading(row) && !has_number(row);
    let is_units = |row: &Vec<&str>| is_heading(row) && row.concat().contains(['(', '[']);
    let is_header = |row: &Vec<&str>| is_heading(row) && row.len() >= (width - 1).max(2);
    let names_ends = |row: &Vec<&str>| {
        row.len() <= width + 1 && has_name(row, SOURCES) && has_name(row, TARGETS)
    };
    let under = |header: usize, is_part: &dyn Fn(&Vec<&str>) -> bool| {
        header + 1 + before[header + 1..].iter().take_while(|row| is_part(row)).count()
    };
    let titles = (before.iter().position(names_ends).map(|at| under(at, &is_units)))
        .or_else(|| before.iter().rposition(is_header).map(|at| under(at, &is_heading)))
        .unwrap_or_else(|| before.iter().rposition(|row| is_title(row)).map_or(0, |at| at + 1));
    // A header may have a rule or dashes for units under it.
    let is_rule = |row: &&Vec<&str>| titles > 0 && !row.concat().contains(char::is_alphanumeric);
    let titles = titles + before[titles..].iter().take_while(is_rule).count();
    titles + usize::from(expect != Expect::Names && has_numbers_for_names(&rows[titles..]))
}

/// Whether the first row is a header although it holds numbers.
fn has_numbers_for_names(rows: &[Vec<&str>]) -> bool {
    let [first, body @ ..] = rows else { return false };
    let is_whole = |cell: &&str| cell.parse::<i64>().is_ok();
    let Some(second) = body.first() else { return false };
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
