//! Columns of numbers that are more likely classes, markers or times than coordinates.

use super::Table;
use super::words::{TIMES, is_among};
use crate::{Message, Setting};

/// The last word of the name of such a column, in the singular.
const NAMES: [&str; 16] = [
    "label",
    "class",
    "cluster",
    "target",
    "group",
    "category",
    "type",
    "celltype",
    "kind",
    "species",
    "region",
    "batch",
    "condition",
    "outcome",
    "leiden",
    "louvain",
];

/// The most values that a column has, if only they tell that it holds classes.
const FEW: usize = 10;

/// Hints, if some of the `columns` of coordinates look like classes or times.
pub(super) fn hints(table: &Table, columns: &[usize]) -> impl Iterator<Item = Message> {
    let values: Vec<usize> = columns.iter().map(|&column| values(table, column)).collect();
    // Where all columns have few values, as pixels and answers on a scale do, none stands out.
    let has_measurement = values.iter().any(|&count| count > 2 * FEW);
    let is_classes = |column: usize| {
        let count = columns.binary_search(&column).map_or(0, |at| values[at]);
        let by_values = has_measurement && (2..=FEW).contains(&count);
        (by_values || table.name(column).is_some_and(is_name)) && table.is_whole(column)
    };
    let is_times = |column: usize| {
        table.name(column).is_some_and(|name| is_among(name, TIMES))
            && table.column(column).is_sorted()
    };
    let classes = hint(table, columns, "classes or markers", is_classes);
    classes.into_iter().chain(hint(table, columns, "times", is_times))
}

fn hint(
    table: &Table,
    columns: &[usize],
    kind: &str,
    is: impl Fn(usize) -> bool,
) -> Option<Message> {
    let (classes, others): (Vec<usize>, Vec<usize>) = columns.iter().partition(|&&at| is(at));
    let kept = Setting::Columns.to(ranges(&others));
    let titles = Vec::from_iter(classes.iter().take(4).map(|&at| table.title(at))).join(", ");
    let more = if classes.len() > 4 { " and more" } else { "" };
    match (classes.len(), others.len()) {
        (0, _) | (_, 0) => None,
        (1, _) => {
            Some(message!("{titles} looks like {kind} but is a coordinate: {} leaves it out", kept))
        }
        _ => Some(message!(
            "{titles}{more} look like {kind} but are coordinates: {} leaves them out",
            kept
        )),
    }
}

fn is_name(name: &str) -> bool {
    let name = name.to_lowercase();
    let last = name.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty());
    let mut endings = NAMES.iter().filter_map(|name| last?.strip_prefix(name));
    endings.any(|ending| ["", "s", "es"].contains(&ending))
}

/// How many values a column has, counted until they are clearly many.
fn values(table: &Table, column: usize) -> usize {
    let mut seen = Vec::new();
    for cell in table.column(column) {
        if seen.len() > 2 * FEW {
            break;
        } else if !seen.contains(&cell) {
            seen.push(cell);
        }
    }
    seen.len()
}

/// Rising columns as the user would list them: `1-3,5`.
fn ranges(columns: &[usize]) -> String {
    let numbers: Vec<usize> = columns.iter().map(|column| column + 1).collect();
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    Vec::from_iter(runs).join(",")
}
