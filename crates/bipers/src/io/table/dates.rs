//! Dates and times, in the many ways that they are spelt. They are told from numbers, but never
//! read, so it does not matter whether the day or the month comes first.

/// The months in English, German, French, Spanish, Italian and Dutch, each spelling once.
const MONTHS: &str = "\
    january february march april may june july august september october november december \
    januar februar märz mrz mai juni juli oktober dezember \
    janvier février mars avril juin juillet août septembre octobre novembre décembre \
    enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre \
    gennaio febbraio aprile maggio giugno luglio settembre ottobre dicembre \
    januari februari maart mrt mei augustus";

/// Whether a cell is a date or a time: `2026-12-24T12:30Z`, `24.12.26`, `Dec 2026`, `2026-Q4`,
/// `9:30`.
pub(super) fn is_date(cell: &str) -> bool {
    let shape = shape(cell);
    let shape = shape.trim_start_matches(['w', ',', '.', ' ']);
    let opens = |starts: &[&str]| {
        let mut rests = starts.iter().filter_map(|start| shape.strip_prefix(start));
        // What follows may be a time or a zone, but no other cell.
        rests.any(|rest| rest.is_empty() || rest.starts_with([' ', 'w', ':', '_']))
    };
    let in_figures = ["-", "/", ".", ". "].iter().any(|mark| {
        let forms = ["Y-9-9", "9-9-Y", "9-9-9", "9-9-Y."].map(|form| form.replace('-', mark));
        opens(&forms.each_ref().map(String::as_str))
    });
    let plain = shape.replace([' ', '-', '/', '.', ',', '\''], "").replace("9w", "9");
    let in_words = ["9MY", "9M9", "M9Y", "YM9"].iter().any(|start| plain.starts_with(start))
        || (["MY", "YM", "9M", "M9"].contains(&plain.as_str()) && shape.len() > 2);
    in_figures
        || in_words
        || opens(&["9:9", "9:9:9.9", "Y-9", "Y/9", "9/Y", "9-Y", "D"])
        || ["YP9", "Y-P9", "Y P9", "P9 Y", "P9-Y", "YP9P", "YP9P9P"].contains(&shape)
}

/// A cell with a letter for each run of digits or letters: `Y` for a year, `D` for the eight digits
/// of a day, `9` for other digits, `M` for a month, `P` for the mark of a period and `w` for a word.
fn shape(cell: &str) -> String {
    let (mut shape, mut rest) = (String::new(), cell);
    while let Some(first) = rest.chars().next().filter(|_| shape.len() < 32) {
        let is_alike = |c: char| match first {
            '0'..='9' => c.is_ascii_digit(),
            _ => first.is_alphabetic() && c.is_alphabetic(),
        };
        let end = rest.find(|c| !is_alike(c)).unwrap_or(rest.len()).max(first.len_utf8());
        let run = rest[..end].to_lowercase();
        shape.push(match first {
            '0'..='9' if is_day(&run) && rest[end..].starts_with(['T', ' ']) => 'D',
            '0'..='9' if end == 4 && run.starts_with(['1', '2']) => 'Y',
            '0'..='9' if end <= 2 || shape.ends_with(":9.") => '9',
            '0'..='9' => 'n',
            _ if ["q", "w", "m", "年", "月", "日"].contains(&run.as_str()) => 'P',
            _ if end >= 3 && MONTHS.split(' ').any(|month| month.starts_with(&run)) => 'M',
            _ if first.is_alphabetic() => 'w',
            _ => first,
        });
        rest = &rest[end..];
    }
    shape
}

/// Whether all of several `cells` are dates that could pass for numbers: days like `20261224`, or
/// months like `01.2026`, of which one has a zero that no number would.
pub(super) fn are_in_figures(cells: impl Iterator<Item: AsRef<str>>) -> bool {
    let (mut count, mut is_sure) = (0, false);
    for cell in cells {
        let cell = cell.as_ref();
        match cell.split_once('.') {
            None if is_day(cell) => is_sure = true,
            Some((month, year)) if month.len() == 2 && is_day(&format!("{year}{month}01")) => {
                is_sure |= month.starts_with('0');
            }
            _ => return false,
        }
        count += 1;
    }
    is_sure && count > 3
}

/// Whether a cell is a day with no marks between its parts, as `20261224` is.
fn is_day(cell: &str) -> bool {
    cell.parse::<u32>().is_ok_and(|day| {
        (1800..2200).contains(&(day / 10_000))
            && (1..=12).contains(&(day / 100 % 100))
            && (1..=31).contains(&(day % 100))
    })
}
