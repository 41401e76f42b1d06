//! networkx's edge lists, whose rows end in a Python dictionary: `0 1 {'weight': 2}`.

use super::{Scanner, edges};
use crate::io::text::{Text, number, quoted};
use crate::io::{Input, ReadOptions};
use crate::{Error, Result};

pub(crate) fn is_dictionaries(text: &Text) -> bool {
    parts(text.first()).is_some()
}

/// The two ends, and what is between the braces.
fn parts(line: &str) -> Option<([&str; 2], &str)> {
    let (ends, entries) = line.trim().strip_suffix('}')?.split_once('{')?;
    let ends = ends.trim_end();
    let mark = ends.chars().next_back().filter(|mark| ",;|".contains(*mark));
    let ends: Vec<&str> = match mark.or(ends.contains('\t').then_some('\t')) {
        Some(mark) => ends.split_terminator(mark).map(str::trim).collect(),
        None => ends.split_whitespace().collect(),
    };
    Some((ends.try_into().ok()?, entries))
}

/// The keys and values of a dictionary. Marks in a string or in brackets belong to the value.
fn pairs(entries: &str) -> Vec<(&str, &str)> {
    let (mut pairs, mut start, mut key) = (Vec::new(), 0, None);
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    for (at, mark) in entries.char_indices().chain([(entries.len(), ',')]) {
        match (mark, quote) {
            _ if is_escaped => is_escaped = false,
            ('\\', Some(_)) => is_escaped = true,
            (_, Some(open)) => quote = quote.filter(|_| mark != open),
            ('\'' | '"', None) => quote = Some(mark),
            ('{' | '[' | '(', None) => depth += 1,
            ('}' | ']' | ')', None) => depth = depth.saturating_sub(1),
            (':', None) if depth == 0 && key.is_none() => {
                (key, start) = (Some(&entries[start..at]), at + 1);
            }
            (',', None) if depth == 0 => {
                pairs.extend(key.take().map(|key| (key, &entries[start..at])));
                start = at + 1;
            }
            _ => {}
        }
    }
    pairs
}

/// Each key is a column. The weight is the edge's value, unless others are chosen.
pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let (mut scanner, context) = (Scanner::default(), text.context());
    let mut names = vec!["source".to_owned(), "target".to_owned()];
    while let Some((number, line)) = text.next()? {
        let fault = || Error::input("this is not two vertices and a dictionary").at_line(number);
        let (ends, entries) = parts(line).ok_or_else(fault)?;
        let mut cells = ends.to_vec();
        for (key, value) in pairs(entries) {
            let key = number::unquoted(key);
            let column =
                names.iter().skip(2).position(|name| name == key).map_or(names.len(), |at| at + 2);
            if column > 64 {
                return Err(
                    Error::input(format!("{} is one key too many", quoted(key))).at_line(number)
                );
            }
            names.extend((column == names.len()).then(|| key.into()));
            cells.resize(cells.len().max(column + 1), "");
            // NumPy 2 writes `np.float64(0.5)`.
            let inner = value
                .trim()
                .strip_prefix("np.")
                .and_then(|it| it.strip_suffix(')')?.split_once('('));
            cells[column] = number::unquoted(inner.map_or(value, |it| it.1));
        }
        scanner.push(cells, number, context)?;
    }
    let mut options = options.clone();
    if options.columns.is_empty() && names.len() > 3 && names.iter().any(|name| name == "weight") {
        options = options.columns(["source", "target", "weight"]);
    }
    edges::read(&scanner.named(names)?, &options, context)
}
