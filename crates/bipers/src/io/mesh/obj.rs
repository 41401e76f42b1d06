//! Wavefront's OBJ: its vertices, faces and lines.

use super::shape::{Shape, words};
use crate::algebra::Ragged;
use crate::io::table::Scanner;
use crate::io::text::{Text, number, quoted};
use crate::io::{Input, ReadOptions};
use crate::{Error, Result};

/// The statements that say nothing of the shape.
const IDLE: [&str; 11] = ["vn", "vt", "vp", "o", "g", "s", "p", "mg", "mtllib", "usemtl", "usemap"];

/// Whether all the first lines are statements, and one is a vertex.
pub(crate) fn is_obj(text: &Text) -> bool {
    let lines = text.ahead().take(200).take_while(|(_, line)| !line.ends_with('\\'));
    let statements: Vec<&str> = lines.filter_map(|(_, line)| words(line).next()).collect();
    statements.iter().all(|it| ["v", "f", "l"].contains(it) || IDLE.contains(it))
        && text.ahead().take(200).any(|(_, line)| line.starts_with('v') && words(line).count() > 3)
        && statements.iter().any(|it| ["v", "vn", "vt"].contains(it))
}

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let context = text.context();
    let (mut scanner, mut faces, mut vertices) = (Scanner::default(), Ragged::default(), 0i64);
    // A face may come before its vertices, so the highest is checked at the end.
    let (mut highest, mut line) = ((0, 0), String::new());
    while let Some((at, first)) = text.next()? {
        first.trim().clone_into(&mut line);
        while line.ends_with('\\') {
            line.pop();
            line.extend([" ", text.expect("the rest of the line")?.1]);
        }
        let fault = |cause: String| Error::input(cause).at_line(at);
        let mut words = words(&line);
        match words.next().unwrap_or("g") {
            "v" => {
                let mut words = words.peekable();
                words.peek().ok_or_else(|| fault("the vertex has no coordinates".into()))?;
                scanner.push(words, at, context)?;
                vertices += 1;
            }
            kind @ ("f" | "l") => {
                let corner = |word: &str| match word.split('/').next().and_then(number::integer) {
                    Some(index @ 1..) => Ok(index as usize - 1),
                    Some(back) if (-vertices..0).contains(&back) => Ok((vertices + back) as usize),
                    _ => Err(fault(format!(
                        "{} is no vertex: they are counted from 1",
                        quoted(word)
                    ))),
                };
                let corners = words.map(corner).collect::<Result<Vec<_>>>()?;
                let last =
                    corners.iter().max().ok_or_else(|| fault("the face has no vertices".into()))?;
                highest = highest.max((last + 1, at));
                let parts = corners.windows(if kind == "l" { 2 } else { corners.len() });
                parts.for_each(|face| faces.push(face.iter().copied()));
            }
            idle if IDLE.contains(&idle) => {}
            other => {
                return Err(fault(format!("the OBJ statement {} cannot be read", quoted(other))));
            }
        }
    }
    let (index, at) = highest;
    if index > vertices as usize {
        let fault = format!("a face has the vertex {index}, but there are {vertices}");
        return Err(Error::input(fault).at_line(at));
    }
    let mut table = scanner.named(["x", "y", "z"])?;
    let dimension = table.width().min(3);
    table.names.truncate(dimension);
    Shape::new("OBJ", table, dimension, faces).read(options, context)
}
