//! Distance matrices: full, triangular with or without the diagonal, or condensed.

use std::ops::Range;

use super::cells::is_empty;
use super::columns::{Choice, set_aside};
use super::{Sample, Table};
use crate::build::Recipe;
use crate::data::{Distances, Rounding, pairs};
use crate::io::text::counted;
use crate::io::{Input, ReadOptions};
use crate::{Context, Error, Result, Setting};

const SIMILARITIES: &str = "with ones on its diagonal and no greater entry, it looks like similarities, such \
                            as correlations, which must first be made distances, as 1 - s is";

/// The chosen columns of a table.
struct Matrix<'a> {
    table: &'a Table,
    columns: &'a [usize],
    /// The rows that hold something, each with the span of its entries among `columns`.
    rows: Vec<(usize, Range<usize>)>,
    rounding: Rounding,
}

#[derive(Clone, Copy, PartialEq)]
enum Half {
    Upper,
    Lower,
}

pub(crate) fn read(table: &Table, options: &ReadOptions, context: &Context) -> Result<Input> {
    let sample = Sample::read(table, options, |table, columns| sample(table, columns, None))?;
    sample.finish(Recipe::new(), options, context)
}

/// Reads the distances between points, whose `count` may be known.
pub(crate) fn sample(table: &Table, columns: &[usize], count: Option<usize>) -> Result<Sample> {
    if !table.places.is_empty() {
        let (chosen, missing) = (Setting::Where, Setting::DropMissing);
        return Err(Error::argument(message!(
            "{} and {} cannot leave out rows of a matrix",
            chosen,
            missing
        )));
    }
    // A matrix may have its rows numbered, with no header to say so.
    let numbered = columns.len() == table.len() + 1 && columns.len() > 3;
    let numbered = numbered && table.counts_rows(columns[0]) && table.cell(0, columns[1]) == 0.0;
    let matrix = Matrix::new(table, &columns[usize::from(numbered)..]);
    let entries: usize = matrix.rows.iter().map(|(_, span)| span.len()).sum();
    let rows = matrix.rows.len();
    let is_line = rows == 1 || entries == rows;
    let explained = |error: Error| match matrix.is_similarities() {
        true => error.followed_by(message!("; {SIMILARITIES}")),
        false => error,
    };
    let (distances, shape) = if let Some(half) = matrix.triangle() {
        matrix.read_triangle(half, count).map_err(explained)?
    } else if rows == 0 {
        (Distances::from_upper(count.unwrap_or(0).min(1), Vec::new())?, "empty")
    } else if let Some(points) = count.or_else(|| is_line.then(|| points_of(entries)))
        && points.checked_mul(points.saturating_sub(1)) == Some(2 * entries)
    {
        let all = matrix.rows.iter().flat_map(|(row, span)| span.clone().map(|at| (*row, at)));
        let upper = all.map(|(row, at)| matrix.distance(row, at)).collect::<Result<_>>()?;
        (Distances::from_upper(points, upper)?, "condensed")
    } else {
        matrix.read_square().map_err(explained)?
    };
    let points = counted(distances.len(), "point");
    if let Some(count) = count.filter(|&count| count != distances.len()) {
        return Err(Error::input(format!("the matrix is of {points}, and should be of {count}")));
    }
    let mut account = vec![message!("distances between {points} ({shape})")];
    if matrix.is_similarities() {
        account.push(SIMILARITIES.into());
    }
    if numbered {
        account.push(set_aside(table, columns[0]));
    }
    Ok(Sample::new(distances, account))
}

/// The number of points that have about so many pairs.
fn points_of(pairs: usize) -> usize {
    (2 * pairs).isqrt() + 1
}

/// Whether the rows make a triangle that is too large to be an accident. A square that could be
/// points or distances is refused.
pub(crate) fn is_matrix(table: &Table, options: &ReadOptions) -> Result<bool> {
    if table.len() == 0 || table.len() > table.width().max(options.columns.len()) + 1 {
        return Ok(false);
    }
    let Choice { columns, function, .. } = Choice::new(table, options)?;
    let (matrix, columns) = (Matrix::new(table, &columns), &columns[..]);
    if table.len() <= columns.len() + 1 && matrix.rows.len() >= 3 && matrix.triangle().is_some() {
        return Ok(true);
    }
    let (as_matrix, as_points) = (Setting::Format.to("matrix"), Setting::Format.to("points"));
    let close = |(a, b): (usize, usize)| {
        (table.cell(a, columns[b]) - table.cell(b, columns[a])).abs() < 1e-6
    };
    if options.columns.is_empty() && matrix.is_similarities() && pairs(matrix.rows.len()).all(close)
    {
        return Err(Error::input(message!(
            "the table is square: {SIMILARITIES}; {} takes it for points",
            as_points
        )));
    }
    let points = points_of(columns.len());
    let is_line = table.len() == 1 && table.names.is_empty() && options.columns.is_empty();
    if is_line
        && points > 3
        && pairs(points).count() == columns.len()
        && table.rows[0].iter().all(|&it| it >= 0.0)
    {
        return Err(Error::input(message!(
            "the one row may be the distances between {points} points, or one point: say which with {} or {}",
            as_matrix,
            as_points
        )));
    }
    let mut with_function: Vec<usize> = columns.iter().copied().chain(function).collect();
    with_function.sort_unstable();
    for columns in [columns, &with_function, columns.get(1..).unwrap_or_default()] {
        let (size, entry) = (table.len(), |row, at: usize| table.cell(row, columns[at]));
        let is_zero =
            |at| entry(at, at).abs() < 1e-7 || matrix.rounding.are_close(entry(at, at), 0.0);
        if size < 2 || columns.len() != size || !(0..size).all(is_zero) {
            continue;
        }
        let symmetric =
            pairs(size).all(|(a, b)| matrix.rounding.are_close(entry(a, b), entry(b, a)));
        let is_whole_table = columns.len() >= table.width() - usize::from(table.is_index(0));
        if size >= 4 || (symmetric && (size == 3 || is_whole_table)) {
            let kind = if symmetric { "square and symmetric" } else { "square" };
            return Err(Error::input(message!(
                "the table is {kind} with a zero diagonal, so it may be a distance matrix or \
                 {size} points: say which with {} or {}",
                as_matrix,
                as_points
            )));
        }
    }
    Ok(false)
}

impl<'a> Matrix<'a> {
    fn new(table: &'a Table, columns: &'a [usize]) -> Self {
        let ascending = columns.is_sorted();
        let rows = (0..table.len()).filter_map(|row| {
            let length = table.rows[row].len();
            let is_filled = |&column: &usize| !is_empty(table.cell(row, column));
            let within =
                if ascending { columns.partition_point(|&at| at < length) } else { columns.len() };
            let end = columns[..within].iter().rposition(is_filled)? + 1;
            Some((row, columns.iter().position(is_filled)?..end))
        });
        let rounding = Rounding::of(table.rows.items());
        Self { table, columns, rows: rows.collect(), rounding }
    }

    /// Whether it is a square or a triangle with a diagonal of ones, and no entry is greater.
    fn is_similarities(&self) -> bool {
        let (half, size) = (self.triangle(), self.rows.len());
        let entry = |row: usize, at: usize| self.table.cell(row, self.columns[at]);
        let is_row = |(place, (row, span)): (usize, &(usize, Range<usize>))| {
            let own = half
                .map_or(place, |half| if half == Half::Upper { span.start } else { span.end - 1 });
            (entry(*row, own) - 1.0).abs() < 1e-6
                && span.clone().all(|at| entry(*row, at).abs() < 1.0 + 1e-6)
        };
        size > 2
            && (half.is_some() || size == self.columns.len())
            && self.rows.iter().enumerate().all(is_row)
    }

    /// Which half the rows make, if they shrink to one entry or grow from one.
    fn triangle(&self) -> Option<Half> {
        let (size, (_, first)) = (self.rows.len(), self.rows.first()?);
        let spans = || self.rows.iter().map(|(_, span)| span).enumerate();
        let left = spans().all(|(_, span)| span.start == first.start);
        let right = spans().all(|(_, span)| span.end == first.end);
        if (left || right) && spans().all(|(row, span)| span.len() == size - row) {
            return Some(Half::Upper);
        }
        (left && spans().all(|(row, span)| span.len() == row + 1)).then_some(Half::Lower)
    }

    fn read_triangle(&self, half: Half, count: Option<usize>) -> Result<(Distances, &'static str)> {
        let size = self.rows.len();
        let is_zero = |(row, span): &(usize, Range<usize>)| {
            let edge = if half == Half::Upper { span.start } else { span.end - 1 };
            self.table.cell(*row, self.columns[edge]) == 0.0
        };
        let has_diagonal = count != Some(size + 1) && self.rows.iter().all(is_zero);
        let gap = usize::from(!has_diagonal);
        let upper = pairs(size + gap).map(|(a, b)| {
            let (row, at) = if half == Half::Upper { (a, b - a - gap) } else { (b - gap, a) };
            let (row, span) = &self.rows[row];
            self.distance(*row, span.start + at)
        });
        let shape = match (half, has_diagonal) {
            (Half::Upper, false) => "upper triangle",
            (Half::Upper, true) => "upper triangle with diagonal",
            (Half::Lower, false) => "lower triangle",
            (Half::Lower, true) => "lower triangle with diagonal",
        };
        Ok((Distances::from_upper(size + gap, upper.collect::<Result<_>>()?)?, shape))
    }

    fn read_square(&self) -> Result<(Distances, &'static str)> {
        let (table, size) = (self.table, self.table.len());
        if self.columns.len() != size {
            let (rows, columns) = (counted(size, "row"), counted(self.columns.len(), "column"));
            let odd = self.rows.windows(2).find(|pair| {
                let step =
                    |rows: &[(usize, Range<usize>)]| rows[1].1.len().wrapping_sub(rows[0].1.len());
                step(pair) != step(&self.rows)
            });
            let message = format!(
                "a distance matrix is square or triangular, and this has {rows} and up to {columns}"
            );
            return Err(table.fault(odd.map_or(size - 1, |pair| pair[1].0), message));
        }
        let entry = |row, at: usize| table.cell(row, self.columns[at]);
        // One half may be left blank, or filled with zeros or NaN, as `numpy.triu` and its kin do.
        let is_void = |cell: f64| {
            is_empty(cell)
                || table.word(cell).map_or(cell.is_nan(), |word| {
                    ["nan", "na", "-"].iter().any(|void| word.eq_ignore_ascii_case(void))
                })
        };
        let is_unused = |cells: &dyn Fn((usize, usize)) -> f64| {
            size > 2
                && (pairs(size).all(|pair| cells(pair) == 0.0)
                    || pairs(size).map(cells).all(is_void))
        };
        let half = match (is_unused(&|(a, b)| entry(b, a)), is_unused(&|(a, b)| entry(a, b))) {
            (true, false) => Some(Half::Upper),
            (false, true) => Some(Half::Lower),
            _ => None,
        };
        let upper = pairs(size).map(|(a, b)| {
            match half {
            Some(Half::Upper) => self.distance(a, b),
            Some(Half::Lower) => self.distance(b, a),
            None => match (self.distance(a, b)?, self.distance(b, a)?) {
                (above, below) if self.rounding.are_close(above, below) => Ok(above),
                (above, below) => Err(table.fault(b, format!(
                    "the matrix is not symmetric: row {0}, column {1} has {below}, but row {1}, \
                     column {0} has {above}",
                    b + 1,
                    a + 1
                ))),
            },
        }
        });
        let upper: Vec<f64> = upper.collect::<Result<_>>()?;
        for row in (0..size).filter(|&row| !is_void(entry(row, row))) {
            let own = table.real(row, self.columns[row])?;
            if !self.rounding.is_diagonal(own) {
                return Err(table.fault(row, format!("the diagonal has {own}, and should have 0")));
            }
        }
        let shape = match half {
            None => "full matrix",
            Some(Half::Upper) => "upper half of a square",
            Some(Half::Lower) => "lower half of a square",
        };
        Ok((Distances::from_upper(size, upper)?, shape))
    }

    #[inline]
    fn distance(&self, row: usize, at: usize) -> Result<f64> {
        let (table, column) = (self.table, self.columns[at]);
        let distance = table.real_or(row, column, || "write inf where there is no edge".into())?;
        let distance = self.rounding.lifted(distance);
        if distance < 0.0 {
            let title = table.title(column);
            return Err(table.fault(row, format!("the distance {distance} in {title} is negative")));
        }
        Ok(distance)
    }
}
