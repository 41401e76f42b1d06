//! MatrixMarket files: sparse distances, in which an absent entry is no edge, and dense arrays.

use super::{Sample, Table, matrix, points};
use crate::build::{Distances, Recipe};
use crate::io::text::npy::Array;
use crate::io::text::number::{natural, real};
use crate::io::text::{Text, counted, quoted};
use crate::io::{Format, Input, ReadOptions};
use crate::{Error, Result, Setting};

pub(crate) fn is_market(text: &Text) -> bool {
    text.first().to_lowercase().contains("%matrixmarket")
}

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let context = text.context();
    let (at, banner) = text.expect("the banner")?;
    let banner = banner.to_lowercase();
    let [
        _,
        "matrix",
        layout @ ("coordinate" | "array"),
        field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
        symmetry @ ("general" | "symmetric"),
    ] = banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        let fault =
            format!("{} is not the banner of a real matrix, general or symmetric", quoted(&banner));
        return Err(Error::input(fault).at_line(at));
    };
    let (is_sparse, mut sizes) = (layout == "coordinate", Vec::new());
    let (mut entries, mut values) = (Vec::new(), Vec::new());
    let mut take = |words: &[&str]| -> Result<()> {
        let place = |word: &str, count: u64| match natural(word, "the index")? {
            index if (1..=count).contains(&index) => Ok(index as usize - 1),
            index => Err(Error::input(format!("the index {index} is not from 1 to {count}"))),
        };
        match (&sizes[..], words) {
            ([], _) if words.len() == 2 + usize::from(is_sparse) => {
                sizes = words.iter().map(|it| natural(it, "the size")).collect::<Result<_>>()?;
                let bytes =
                    64.0 * sizes[0] as f64 + 16.0 * sizes.get(2).map_or(0.0, |&it| it as f64);
                context.afford(bytes, "the matrix", "check its sizes")?;
            }
            (&[rows, columns, _], &[a, b, ref value @ ..])
                if value.len() == usize::from(field != "pattern") =>
            {
                let distance = value.first().map_or(Ok(1.0), |it| real(it, "the distance"))?;
                entries.push((place(a, rows)?, place(b, columns)?, distance));
            }
            ([_, _], [value]) => values.push(real(value, "the entry")?),
            _ => {
                return Err(Error::input(format!(
                    "{} do not belong here",
                    counted(words.len(), "number")
                )));
            }
        }
        Ok(())
    };
    while let Some((at, line)) = text.next()? {
        let words: Vec<&str> =
            line.split('%').next().unwrap_or_default().split_whitespace().collect();
        if !words.is_empty() {
            take(&words).map_err(|error| error.at_line(at))?;
        }
    }
    let [rows, columns, ..] = sizes[..] else { return Err(Error::input("the file has no sizes")) };
    let is_points = match options.format {
        Some(Format::Points) => true,
        Some(Format::Matrix) => false,
        _ => !is_sparse && rows != columns,
    };
    if rows != columns && symmetry == "symmetric" {
        return Err(Error::input(format!("a symmetric matrix is square, not {rows} by {columns}")));
    } else if rows != columns && is_sparse && !is_points {
        return Err(Error::input(message!(
            "a matrix of distances is square, not {rows} by {columns}; {} takes its rows for points",
            Setting::Format.to("points")
        )));
    }
    let (rows, columns) = (rows as usize, columns as usize);
    let whole = if symmetry == "symmetric" {
        rows.saturating_mul(rows + 1) / 2
    } else {
        rows.saturating_mul(columns)
    };
    let (said, found) =
        (sizes.get(2).map_or(whole, |&it| it as usize), entries.len() + values.len());
    if said != found {
        return Err(Error::input(format!(
            "the sizes call for {said} entries, and the file has {found}"
        )));
    }
    entries.sort_by_key(|entry| (entry.0, entry.1));
    let is_repeated = |it: &&[(usize, usize, f64)]| (it[0].0, it[0].1) == (it[1].0, it[1].1);
    if let Some(&[(row, column, _), _]) = entries.windows(2).find(is_repeated)
        && field != "pattern"
    {
        let (row, column) = (row + 1, column + 1);
        return Err(Error::input(format!(
            "row {row}, column {column} has two entries, which some programs add up; give it one"
        )));
    }
    let mut sample = if is_sparse && !is_points {
        // A pattern has no values, so its diagonal states no distance.
        entries.retain(|entry| field != "pattern" || entry.0 != entry.1);
        let found = entries.len();
        let (points, each) =
            (counted(rows, "point"), if field == "pattern" { ", each of 1" } else { "" });
        let account =
            message!("{found} sparse distances between {points}{each}; an absent one is no edge");
        Sample::new(Distances::from_entries(rows, entries)?, vec![account])
    } else {
        // Entries go down the columns, and in a symmetric matrix from the diagonal on.
        let place = |row: usize, column: usize| match (symmetry, row.min(column)) {
            ("symmetric", least) => least * (2 * rows - least + 1) / 2 + row.abs_diff(column),
            _ => column * rows + row,
        };
        context.afford(24.0 * rows as f64 * columns as f64, "the matrix", "give a smaller one")?;
        let mut values: Vec<f64> = match is_sparse {
            true => vec![0.0; rows * columns],
            false => {
                (0..rows * columns).map(|at| values[place(at / columns, at % columns)]).collect()
            }
        };
        for (row, column, value) in entries {
            values[row * columns + column] = value;
            if symmetry == "symmetric" {
                values[column * columns + row] = value;
            }
        }
        let table = Table::from_array(Array { shape: vec![rows, columns], values })?;
        Sample::read(&table, options, |table, at| match is_points {
            true => points::sample(table, at, true),
            false => matrix::sample(table, at, None),
        })?
    };
    sample.account[0] = message!("MatrixMarket file, {}", &sample.account[0]);
    sample.finish(Recipe::new(), options, context)
}
