//! Geomview's OFF with its variants, and the point clouds that GUDHI keeps in it.

use super::shape::{Shape, vertex, words};
use crate::algebra::Ragged;
use crate::io::table::Scanner;
use crate::io::text::number::{natural, real};
use crate::io::text::{Text, counted};
use crate::io::{Input, ReadOptions};
use crate::{Error, Result};

pub(crate) fn is_off(text: &Text) -> bool {
    keyword(text.first()).is_some()
}

/// The letters before `OFF`, and what follows it. Some writers leave no blank before the counts.
fn keyword(line: &str) -> Option<(&str, &str)> {
    let (variant, rest) = line.split_once("OFF")?;
    let is_counts = words(rest).all(|it| it == "BINARY" || it.parse::<u64>().is_ok());
    (variant.chars().all(|letter| "STCN4n".contains(letter)) && is_counts)
        .then_some((variant, rest))
}

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let context = text.context();
    let (at, first) = text.expect("the word OFF")?;
    let (variant, rest) = keyword(first).unwrap_or(("", first));
    if rest.contains("BINARY") {
        return Err(Error::input("this is binary OFF; save it as text, or as PLY"));
    }
    let counts_in = |line: &str, at: u64| {
        let counts = words(line).map(|it| natural(it, "in the OFF header, the count"));
        counts.collect::<Result<Vec<_>>>().map_err(|error| error.at_line(at))
    };
    let (variant, mut counts) = (variant.to_owned(), counts_in(rest, at)?);
    let has_dimension = usize::from(variant.contains('n'));
    while counts.len() <= has_dimension {
        let (at, line) = text.expect("the counts of the OFF file")?;
        counts.extend(counts_in(line, at)?);
    }
    let (vertices, faces, edges) = match counts[has_dimension..] {
        [vertices, faces] => (vertices, faces, 0),
        [vertices, faces, edges] => (vertices, faces, edges),
        _ => {
            return Err(Error::input("an OFF file counts its vertices, faces and edges")
                .at_line(text.line()));
        }
    };
    context.afford(32.0 * (vertices as f64 + faces as f64), "the OFF file", "check its counts")?;

    let (mut scanner, mut polygons) = (Scanner::default(), Ragged::default());
    for _ in 0..vertices {
        let (at, line) = text.expect("a vertex that the OFF header counts")?;
        scanner.push(words(line), at, context)?;
    }
    // GUDHI lists edges after the faces. Others only count them.
    for place in 0..faces.saturating_add(edges) {
        if place >= faces && text.peek()?.is_none() {
            break;
        }
        let (at, line) = text.expect("a face that the OFF header counts")?;
        polygons.push(face(line, vertices).map_err(|error| error.at_line(at))?);
    }
    if let Some((at, _)) = text.next()? {
        let fault = format!(
            "the OFF header counts {vertices} vertices and {faces} faces, and more follows"
        );
        return Err(Error::input(fault).at_line(at));
    }
    let mut table = scanner.named([""; 0])?;
    let dimension = match variant.as_str() {
        _ if has_dimension == 1 => counts[0] as usize,
        // GUDHI's clouds have any dimension. In a mesh, what follows three numbers is a colour.
        "" if faces == 0 => table.width(),
        "" => table.width().min(3),
        _ => 3 + usize::from(variant.contains('4')),
    };
    if table.len() > 0 && !(1..=table.width()).contains(&dimension) {
        let numbers = counted(table.width(), "number");
        return Err(table.fault(0, format!("a vertex has {numbers}, for {dimension} coordinates")));
    }
    table.names = ["x", "y", "z"].into_iter().take(dimension).map(Into::into).collect();
    Shape::new("OFF", table, dimension, polygons).read(options, context)
}

/// A size, so many vertices, and perhaps a colour.
fn face(line: &str, vertices: u64) -> Result<Vec<usize>> {
    let mut words = words(line);
    let size = natural(words.next().unwrap_or_default(), "the size of a face")? as usize;
    let face = words.take(size).map(|it| vertex(real(it, "the vertex")?, vertices));
    let face = face.collect::<Result<Vec<_>>>()?;
    if face.len() < size || size == 0 {
        return Err(Error::input(format!(
            "a face of {size} has {}",
            counted(face.len(), "vertex")
        )));
    }
    Ok(face)
}
