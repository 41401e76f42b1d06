//! What stands between the cells of a table.

use super::dates::is_date;
use super::words::{is_missing, is_number, is_word};
use crate::io::text::number::unquoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Mark(u8),
    Blanks,
    /// Blanks or commas, as RIVET allows.
    Loose,
}

impl Separator {
    /// The mark between the names of a header, or else the best guess.
    pub fn of(lines: &[&str]) -> Self {
        let mut marks = [b';', b'\t', b'|', b','].into_iter().map(Self::Mark);
        marks.find(|mark| mark.parts_header(lines)).unwrap_or_else(|| Self::guessed(lines))
    }

    /// Whether it parts some line into names, and most lines under that into as many cells, with a
    /// number among them. The other cells may then hold any text.
    fn parts_header(self, lines: &[&str]) -> bool {
        let is_names = |line: &str| {
            let row = self.row(line);
            row.len() > 1 && row.iter().all(|cell| cell.is_empty() || is_word(cell))
        };
        // Numbers that run together show that something else stands between them.
        let is_run = |cell: &str| {
            let parts = cell.split([' ', '\t', ',', ';', '|']).filter(|part| !part.is_empty());
            !is_number(cell) && !is_word(cell) && parts.filter(|it| is_number(it)).count() > 1
        };
        let fits = |line: &str, width: usize| {
            self.cells(line).count() == width
                && self.cells(line).any(is_number)
                && !self.cells(line).any(is_run)
        };
        lines.iter().enumerate().filter(|(_, line)| is_names(line)).any(|(at, header)| {
            let (width, below) = (self.cells(header).count(), &lines[at + 1..]);
            below.iter().all(|line| self.cells(line).nth(1).is_some())
                && 2 * below.iter().filter(|line| fits(line, width)).count() > below.len().max(at)
        })
    }

    /// The one that garbles the fewest cells of `lines`. Earlier candidates win ties, so that `1,5;2`
    /// and `1,5 2` have decimal commas.
    fn guessed(lines: &[&str]) -> Self {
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
        // `Dec 2026,1` is a date and a number, and not a month and 2026.1.
        let is_spelt_date =
            |cell: &str| is_date(cell) && !cell.contains('"') && !Blanks.cells(cell).any(is_date);
        let has_dates = data.iter().all(|line| Mark(b',').cells(line).any(is_spelt_date));
        let [first, second] = if has_dates { [Mark(b','), Blanks] } else { [Blanks, Mark(b',')] };
        let candidates = [Mark(b';'), Mark(b'\t'), Mark(b'|'), first, second, Loose];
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
