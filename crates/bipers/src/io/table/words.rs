//! What a cell that is no number may be, and the words by which a header says what a column holds.

use unicode_normalization::UnicodeNormalization;

use super::dates::is_date;
use crate::io::text::number;

/// What a header calls the two ends of an edge.
pub(super) const SOURCES: &[&str] = &["source", "from", "src", "node1", "fromnodeid"];
pub(super) const TARGETS: &[&str] = &["target", "to", "dst", "node2", "tonodeid"];

/// What a header calls a column of names, and one of dates, even if all its cells are numbers.
pub(super) const NAMES: &[&str] = &["name", "names"];
pub(super) const DATES: &[&str] = &["date", "dates", "datum", "fecha", "datetime", "timestamp"];

/// What it calls a column of times, which if they are numbers may also be a coordinate.
pub(super) const TIMES: &[&str] =
    &["time", "year", "quarter", "month", "week", "day", "hour", "minute", "zeit", "jahr", "monat"];

/// What else it calls a column that tells the rows apart.
const LABELS: &str =
    "id index label title sample gene cell barcode well site subject patient country";

pub(super) fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a header says by this word that its column tells the rows apart.
pub(super) fn heads_labels(cell: &str) -> bool {
    [NAMES, DATES, TIMES].iter().any(|words| is_among(cell, words))
        || LABELS.split(' ').any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn is_number(cell: &str) -> bool {
    number::parse(cell).is_some()
}

/// Whether a cell is a name or a date, and neither a number, a faulty one, nor a missing one.
pub(super) fn is_word(cell: &str) -> bool {
    let start = cell.trim_start_matches(|c: char| !c.is_alphanumeric());
    let rest = start.trim_start_matches(char::is_numeric);
    // `4T1`, `10A` and `1_2` are names. `12kg`, `5%`, `1.5;2` and `1 200` are faulty numbers.
    let is_code = !rest.starts_with(|c: char| c.is_whitespace() || ".,'’".contains(c))
        && (rest.contains(char::is_numeric) || rest.starts_with(|c: char| c.is_uppercase()));
    !is_number(cell)
        && !is_missing(cell)
        && (start.starts_with(char::is_alphabetic) || is_code || is_date(cell))
}

/// Whether a cell is how some program marks a missing value, such as `NA` or `#DIV/0!`.
pub(super) fn is_missing(cell: &str) -> bool {
    is_among(cell, &["nan", "na", "n/a", "#n/a", "<na>", "null", "none", "missing"])
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
}

/// A name less its case, its width and a final stop, in which one that is mistyped may differ.
pub(super) fn plainly(name: &str) -> String {
    name.trim_end_matches('.').nfkc().collect::<String>().to_lowercase()
}
