//! PHYLIP's distance matrices: a count, then each name with its distances, which may wrap.

use super::{Sample, Scanner, matrix};
use crate::build::Recipe;
use crate::io::text::{Text, counted, number};
use crate::io::{Input, ReadOptions};
use crate::{Error, Result};

/// A row's name, which may have blanks, and its numbers.
fn split(line: &str) -> (&str, Vec<&str>) {
    let words: Vec<&str> = line.split_whitespace().collect();
    let named = words.iter().rposition(|it| number::parse(it).is_none()).map_or(1, |last| last + 1);
    let numbers = words.get(named..).unwrap_or_default();
    let end =
        numbers.first().map_or(line.len(), |it| it.as_ptr() as usize - line.as_ptr() as usize);
    (line[..end].trim(), numbers.to_vec())
}

fn is_numbers(line: &str) -> bool {
    line.split_whitespace().all(|it| number::parse(it).is_some())
}

/// Whether a count comes over the first two rows of a square or a triangle of that size.
pub(crate) fn is_phylip(text: &Text) -> bool {
    let Ok(count @ 2..) = text.first().parse::<usize>() else { return false };
    let mut lines = text.ahead().skip(1).map(|it| it.1).peekable();
    let is_named = lines.peek().is_some_and(|line| !is_numbers(line));
    let mut row = || {
        let (_, numbers) = split(lines.next()?);
        let wrapped = std::iter::from_fn(|| lines.next_if(|line| is_named && is_numbers(line)));
        let more: usize = wrapped.map(|line| line.split_whitespace().count()).sum();
        Some((numbers.len() + more, numbers.first().and_then(|it| number::parse(it))))
    };
    let (Some((first, corner)), Some((second, _))) = (row(), row()) else { return false };
    let is_lower = second == first + 1 && (first == 0 || (first == 1 && corner == Some(0.0)));
    let is_upper = second + 1 == first && (count - 1..=count).contains(&first);
    (first == count && second == count && corner == Some(0.0))
        || (is_named && (is_lower || is_upper))
}

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let context = text.context();
    let (at, line) = text.expect("the number of points")?;
    let count = number::natural(line, "the number of points").map_err(|error| error.at_line(at))?;
    let is_named = text.peek()?.is_some_and(|line| !is_numbers(line));
    let (mut scanner, mut names) = (Scanner::default(), Vec::new());
    while let Some((at, line)) = text.next()? {
        let mut row = line.to_owned();
        while is_named && text.peek()?.is_some_and(is_numbers) {
            row.extend([" ", text.expect("distances")?.1]);
        }
        let (name, numbers) = split(&row);
        names.push(name.to_owned());
        scanner.push(numbers, at, context)?;
    }
    if names.len() as u64 != count {
        let rows = counted(names.len(), "row");
        return Err(
            Error::input(format!("this says {count} points, and {rows} follow")).at_line(at)
        );
    }
    let table = scanner.named([""; 0])?;
    let mut sample =
        Sample::read(&table, options, |table, at| matrix::sample(table, at, Some(names.len())))?;
    sample.account[0] = message!("PHYLIP file, {}", &sample.account[0]);
    sample.names = Some(names);
    sample.finish(Recipe::new(), options, context)
}
