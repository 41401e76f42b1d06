//! Stanford's PLY, as text and in both byte orders.

use super::shape::{Shape, vertex};
use crate::algebra::Ragged;
use crate::io::table::Table;
use crate::io::text::npy::Array;
use crate::io::text::number::{self, natural, not_a_number};
use crate::io::text::{Stream, Text, quoted};
use crate::io::{Input, ReadOptions};
use crate::{Context, Error, Result};

/// NumPy's letter for a type, and its bytes.
type Type = (u8, usize);

struct Element {
    name: String,
    count: u64,
    /// The name, the type of the length if it is a list, and the type.
    properties: Vec<(String, Option<Type>, Type)>,
}

pub(crate) fn is_binary(head: &[u8], _: &ReadOptions) -> bool {
    head.starts_with(b"ply") && memchr::memmem::find(head, b"\nformat binary_").is_some()
}

pub(crate) fn is_text(text: &Text) -> bool {
    text.first() == "ply"
}

pub(crate) fn read_binary(stream: Stream<'_>, options: &ReadOptions) -> Result<Input> {
    let (context, bytes) = (stream.context, stream.into_bytes()?);
    let truncated = || Error::input("the PLY file is truncated");
    let end = memchr::memmem::find(&bytes, b"\nend_header").ok_or_else(truncated)?;
    let header = String::from_utf8_lossy(&bytes[..end]);
    let big_endian = header.contains("\nformat binary_big_endian");
    let body = &bytes[end + 11..];
    // A header in CRLF ends in one too, and otherwise the byte after CR belongs to the body.
    let mut body = body.strip_prefix(b"\r\n").or(body.strip_prefix(b"\n")).ok_or_else(truncated)?;
    let next = |(letter, size): Type, _: bool| {
        let bytes = body.split_off(..size).ok_or_else(truncated)?.iter();
        let shift_in = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word = if big_endian { bytes.fold(0, shift_in) } else { bytes.rev().fold(0, shift_in) };
        Ok(match (letter, size) {
            (b'f', 4) => f32::from_bits(word as u32).into(),
            (b'f', _) => f64::from_bits(word),
            (b'i', _) => ((word << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            _ => word as f64,
        })
    };
    let shape = shape(&elements(header.lines().zip(1..))?, next, context)?;
    if !body.trim_ascii().is_empty() {
        return Err(Error::input("more follows the elements that the PLY header counts"));
    }
    shape.read(options, context)
}

pub(crate) fn read_text(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let (context, mut header) = (text.context(), Vec::new());
    while let (at, line) = text.expect("the word end_header")?
        && line != "end_header"
    {
        header.push((line.to_owned(), at));
        context.afford(64.0 * header.len() as f64, "the PLY header", "check that it ends")?;
    }
    let elements = elements(header.iter().map(|(line, at)| (line.as_str(), *at)))?;
    // The values of a line, last first. Each element has a line of its own.
    let mut rest: Vec<f64> = Vec::new();
    let uneven = || Error::input("the line has not the values that the PLY header lists");
    let next = |_: Type, opens: bool| {
        if opens {
            if !rest.is_empty() {
                return Err(uneven());
            }
            for word in
                text.expect("an element that the PLY header counts")?.1.split_whitespace().rev()
            {
                rest.push(number::parse(word).ok_or_else(|| not_a_number(word, "the value"))?);
            }
        }
        rest.pop().ok_or_else(uneven)
    };
    let shape = shape(&elements, next, context).map_err(|error| error.at_line(text.line()))?;
    if !rest.is_empty() || text.next()?.is_some() {
        return Err(Error::input("more follows the elements that the PLY header counts")
            .at_line(text.line()));
    }
    shape.read(options, context)
}

fn elements<'a>(header: impl Iterator<Item = (&'a str, u64)>) -> Result<Vec<Element>> {
    let kind = |name: &str| match name {
        "char" | "int8" => Ok((b'i', 1)),
        "uchar" | "uint8" => Ok((b'u', 1)),
        "short" | "int16" => Ok((b'i', 2)),
        "ushort" | "uint16" => Ok((b'u', 2)),
        "int" | "int32" => Ok((b'i', 4)),
        "uint" | "uint32" => Ok((b'u', 4)),
        "int64" => Ok((b'i', 8)),
        "uint64" => Ok((b'u', 8)),
        "float" | "float32" => Ok((b'f', 4)),
        "double" | "float64" => Ok((b'f', 8)),
        _ => Err(Error::input(format!("{} is not a type of PLY's", quoted(name)))),
    };
    let mut elements: Vec<Element> = Vec::new();
    let mut take = |line: &str| {
        match (&line.split_whitespace().collect::<Vec<_>>()[..], elements.last_mut()) {
            ([] | ["ply"] | ["comment" | "obj_info", ..], _) => {}
            (["format", "ascii" | "binary_little_endian" | "binary_big_endian", _], None) => {}
            (&["element", name, count], _) => {
                let count = natural(count, "the count")?;
                elements.push(Element { name: name.into(), count, properties: Vec::new() });
            }
            (&["property", "list", length, item, name], Some(element)) => {
                element.properties.push((name.into(), Some(kind(length)?), kind(item)?));
            }
            (&["property", item, name], Some(element)) => {
                element.properties.push((name.into(), None, kind(item)?));
            }
            _ => {
                return Err(Error::input(format!("{} has no place in a PLY header", quoted(line))));
            }
        }
        Ok(())
    };
    for (line, at) in header {
        take(line).map_err(|error| error.at_line(at))?;
    }
    Ok(elements)
}

/// Takes every value from `next`, which is told its type and whether it opens an element.
fn shape(
    elements: &[Element],
    mut next: impl FnMut(Type, bool) -> Result<f64>,
    context: &Context,
) -> Result<Shape> {
    let mut own = elements.iter().filter(|element| element.name == "vertex");
    let (Some(vertices), None) = (own.next(), own.next()) else {
        return Err(Error::input("a PLY file needs one element called vertex"));
    };
    let names = vertices.properties.iter().filter(|it| it.1.is_none()).map(|it| it.0.clone());
    let names: Vec<String> = names.collect();
    let claimed = elements.iter().map(|it| it.count as f64 * it.properties.len() as f64);
    context.afford(16.0 * claimed.sum::<f64>(), "the PLY file", "check its counts")?;

    let (mut values, mut faces, mut face) = (Vec::new(), Ragged::default(), Vec::new());
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        if element.name == "tristrips" {
            return Err(Error::input(
                "the faces of the PLY file are in strips; save it with triangles",
            ));
        }
        for _ in 0..element.count {
            for (place, (name, length, item)) in element.properties.iter().enumerate() {
                let count = length.map_or(Ok(1.0), |length| next(length, place == 0))?;
                if !(count >= 0.0 && count.fract() == 0.0) {
                    return Err(Error::input(format!("a list cannot have {count} items")));
                }
                for _ in 0..count as u64 {
                    let value = next(*item, place == 0 && length.is_none())?;
                    match (element.name.as_str(), name.as_str()) {
                        ("vertex", _) if length.is_none() => values.push(value),
                        ("face", "vertex_indices" | "vertex_index")
                        | ("edge", "vertex1" | "vertex2") => {
                            face.push(vertex(value, vertices.count)?);
                        }
                        _ => {}
                    }
                }
            }
            if !face.is_empty() {
                faces.push(face.drain(..));
            }
        }
    }
    let axes =
        ["x", "y", "z"].into_iter().filter_map(|axis| names.iter().position(|it| it == axis));
    // As ranges, they leave out a coordinate that is taken for the function.
    let coordinates: Vec<String> = axes.map(|at| format!("{0}-{0}", at + 1)).collect();
    if coordinates.is_empty() {
        return Err(Error::input("the vertices of the PLY file have no x, y or z"));
    }
    let mut table =
        Table::from_array(Array { shape: vec![vertices.count as usize, names.len()], values })?;
    table.names = names;
    Ok(Shape { format: "PLY", vertices: table, coordinates, faces })
}
