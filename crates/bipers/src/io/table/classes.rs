//! Columns of numbers that are more likely classes or markers than coordinates.

use super::Table;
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

/// A hint, if some of the `columns` of coordinates look like classes.
pub(super) fn hint(table: &Table, columns: &[usize]) -> Option<Message> {
    let values: Vec<usize> = columns.iter().map(|&column| values(table, column)).collect();
    // Where all columns have few values, as pixels and answers on a scale do, none stands out.
    let has_measurement = values.iter().any(|&count| count > 2 * FEW);
    let is_classes = |&(column, count): &(usize, usize)| {
        let by_values = has_measurement && (2..=FEW).contains(&count);
        (by_values || table.name(column).is_some_and(is_name)) && table.is_whole(column)
    };
    let (classes, others): (Vec<_>, Vec<_>) =
        columns.iter().copied().zip(values).partition(is_classes);
    let kept = Setting::Columns.to(ranges(others.iter().map(|it| it.0)));
    let titles = Vec::from_iter(classes.iter().take(4).map(|it| table.title(it.0))).join(", ");
    let more = if classes.len() > 4 { " and more" } else { "" };
    match (classes.len(), others.len()) {
        (0, _) | (_, 0) => None,
        (1, _) => Some(message!(
            "{titles} looks like classes or markers but is a coordinate: {} leaves it out",
            kept
        )),
        _ => Some(message!(
            "{titles}{more} look like classes or markers but are coordinates: {} leaves them out",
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
fn ranges(columns: impl Iterator<Item = usize>) -> String {
    let numbers: Vec<usize> = columns.map(|column| column + 1).collect();
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    Vec::from_iter(runs).join(",")
}
