//! Geomview's OFF with its variants, and the point clouds that GUDHI keeps in it.

use super::shape::{Shape, vertex, words};
use crate::algebra::Ragged;
use crate::io::table::Scanner;
use crate::io::text::number::{Shortest, natural, real};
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
    let declared = if has_dimension == 1 { counts[0] as usize } else { 3 };
    for _ in 0..vertices {
        let (at, line) = text.expect("a vertex that the OFF header counts")?;
        if variant.contains('4') {
            let cells = divided(line, declared).map_err(|error| error.at_line(at))?;
            scanner.push(cells.iter().map(String::as_str), at, context)?;
        } else {
            scanner.push(words(line), at, context)?;
        }
    }
    // GUDHI lists edges after the faces. Others only count them.
    for place in 0..faces.saturating_add(edges) {
        if place >= faces && text.peek()?.is_none() {
            break;
        }
        polygons.push(face(text, vertices).map_err(|error| error.at_line(text.line()))?);
    }
    if let Some((at, _)) = text.next()? {
        let fault = format!(
            "the OFF header counts {vertices} vertices and {faces} faces, and more follows"
        );
        return Err(Error::input(fault).at_line(at));
    }
    let mut table = scanner.named([""; 0])?;
    let dimension = match variant.as_str() {
        // GUDHI's clouds have any dimension. In a mesh, what follows three numbers is a colour.
        "" if faces == 0 => table.width(),
        "" => table.width().min(3),
        _ => declared,
    };
    if variant.contains('4') {
        table.notes.push("the last coordinate is homogeneous, and divides the others".into());
    }
    if table.len() > 0 && !(1..=table.width()).contains(&dimension) {
        let numbers = counted(table.width(), "number");
        return Err(table.fault(0, format!("a vertex has {numbers}, for {dimension} coordinates")));
    }
    table.names = ["x", "y", "z"].into_iter().take(dimension).map(Into::into).collect();
    Shape::new("OFF", table, dimension, polygons).read(options, context)
}

/// The cells of a vertex, whose first `dimension` are divided by the next.
fn divided(line: &str, dimension: usize) -> Result<Vec<String>> {
    let mut cells: Vec<String> = words(line).map(Into::into).collect();
    let last = cells.get(dimension).map(|it| real(it, "the homogeneous coordinate")).transpose()?;
    let last = last.filter(|&last| last != 0.0).ok_or_else(|| {
        Error::input(format!(
            "in 4OFF, {dimension} coordinates come before a homogeneous one, which cannot be 0; \
             nOFF holds points of any dimension"
        ))
    })?;
    for cell in &mut cells[..dimension] {
        *cell = Shortest(real(cell, "the coordinate")? / last).to_string();
    }
    Ok(cells)
}

/// A size and so many vertices, which may run over lines. The rest of the last line is a colour.
fn face(text: &mut Text<'_>, vertices: u64) -> Result<Vec<usize>> {
    let (mut size, mut face) = (None, Vec::new());
    while size != Some(face.len()) {
        let what = if size.is_none() { "a face that the OFF header counts" } else { "a corner" };
        let mut words = words(text.expect(what)?.1);
        if size.is_none() {
            size = Some(natural(words.next().unwrap_or_default(), "the size of a face")? as usize);
        }
        let is_continued = !face.is_empty();
        for word in words.by_ref().take(size.unwrap_or(0) - face.len()) {
            face.push(vertex(real(word, "the vertex")?, vertices)?);
        }
        // A colour cannot be told here from the next face, if this one lacks a vertex.
        if is_continued && words.next().is_some_and(|word| !word.contains('.')) {
            return Err(Error::input("the face above has fewer vertices than its size says"));
        }
    }
    if face.is_empty() {
        return Err(Error::input("a face has no vertices"));
    }
    Ok(face)
}
