//! The atoms of XYZ files, plain or extended.

use super::shape::Shape;
use crate::algebra::Ragged;
use crate::io::table::{Scanner, Separator};
use crate::io::text::{Text, counted, number, quoted};
use crate::io::{Input, ReadOptions};
use crate::{Error, Message, Result, Setting};

/// Whether a line is an element, by its symbol or number, and three coordinates.
fn is_atom(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let is_element = |it: &str| it.parse::<u8>().is_ok() || it.starts_with(char::is_alphabetic);
    words.next().is_some_and(is_element) && words.take(3).filter_map(number::parse).count() == 3
}

/// Whether a count and a line of remarks, which may be blank, come over so many atoms.
pub(crate) fn is_xyz(text: &Text) -> bool {
    let Some((at, Ok(count @ 1..))) = text.ahead().next().map(|it| (it.0, it.1.parse::<usize>()))
    else {
        return false;
    };
    if text.ahead().nth(1).is_some_and(|(_, remarks)| value(remarks, "properties").is_some()) {
        return true;
    }
    let atoms = text.ahead().skip_while(|line| line.0 <= at + 1).take(count.min(40));
    atoms.filter(|(_, line)| is_atom(line)).count() == count.min(40)
}

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let context = text.context();
    let (at, line) = text.expect("the number of atoms")?;
    let count = number::natural(line, "the number of atoms").map_err(|error| error.at_line(at))?;
    context.afford(64.0 * count as f64, "the XYZ file", "check its count")?;
    // Remarks that are blank, or that look like a comment, are passed over by `peek`.
    text.comment.clear();
    let remarks = match text.peek()?.is_some() && text.line() == at {
        true => text.expect("the remarks")?.1.to_owned(),
        false => text.comment.clone(),
    };
    let declared = value(&remarks, "properties").map(columns).transpose();
    let declared = declared.map_err(|error| error.at_line(at + 1))?;
    let mut scanner = Scanner::default();
    for _ in 0..count {
        let (at, line) = text.expect("an atom that the XYZ file counts")?;
        let cells = Vec::from_iter(Separator::Blanks.cells(line));
        if let Some((names, _)) = declared.as_ref().filter(|it| it.0.len() != cells.len()) {
            let (cells, columns) = (counted(cells.len(), "cell"), names.len());
            let fault = format!("the atom has {cells}, and \"Properties\" calls for {columns}");
            return Err(Error::input(fault).at_line(at));
        }
        scanner.push(cells, at, context)?;
    }
    let is_plain = declared.is_none();
    let (names, x) = declared.unwrap_or((["element", "x", "y", "z"].map(Into::into).into(), 1));
    let mut table = scanner.named(names)?;
    if is_plain && table.width() > 4 && options.columns.is_empty() {
        table.notes.push(message!(
            "an atom's first three numbers are its place (see {})",
            Setting::Columns
        ));
    }
    table.notes.extend(lattice(&remarks).filter(|_| options.wrap.is_empty()));
    if let Some((at, line)) = text.next()? {
        if line.trim().parse::<u64>().is_err() {
            return Err(Error::input(format!(
                "the XYZ file counts {count} atoms, and more follows"
            ))
            .at_line(at));
        }
        table.notes.push(message!("the frames from line {at} on are left out"));
    }
    let shape = Shape::new("XYZ", table, 3, Ragged::default());
    let coordinates = vec![format!("{}-{}", x + 1, x + 3)];
    Shape { coordinates, ..shape }.read(options, context)
}

/// The value of a `key` in the remarks of extended XYZ, which may be quoted or in brackets.
fn value<'a>(remarks: &'a str, key: &str) -> Option<&'a str> {
    let lower = remarks.to_ascii_lowercase();
    let mut places = lower.match_indices(key).map(|it| it.0);
    let rest = places.find_map(|at| {
        let is_word = at == 0 || remarks[..at].ends_with([' ', '\t', '"']);
        remarks[at + key.len()..]
            .trim_start_matches(['"', ' '])
            .strip_prefix('=')
            .filter(|_| is_word)
    });
    let rest = rest?.trim_start();
    match rest.chars().next()? {
        quote @ ('"' | '\'') => rest[1..].split(quote).next(),
        '[' | '{' => rest.split('=').next()?.rsplit_once([']', '}']).map(|it| it.0),
        _ => rest.split_whitespace().next(),
    }
}

/// The names of the columns that `Properties` lists, each as a name, a type and a width, and the
/// column of x.
fn columns(properties: &str) -> Result<(Vec<String>, usize)> {
    let fault =
        |cause: &str| Error::input(format!("\"Properties\" {cause}: {}", quoted(properties)));
    let (parts, mut names, mut x) = (Vec::from_iter(properties.split(':')), Vec::new(), None);
    for property in parts.chunks(3) {
        let width = property.get(2).and_then(|width| width.parse::<u16>().ok());
        match (property[0], width.ok_or_else(|| fault("is not names, types and widths"))?) {
            ("pos" | "positions" | "Pos" | "Position", 3) if x.is_none() => {
                x = Some(names.len());
                names.extend(["x", "y", "z"].map(String::from));
            }
            ("species", 1) => names.push("element".into()),
            (name, 1) => names.push(name.into()),
            (_, width) if names.len() + usize::from(width) > 1 << 16 => {
                return Err(fault("has too many columns"));
            }
            (name, width) => names.extend((1..=width).map(|at| format!("{name}_{at}"))),
        }
    }
    Ok((names, x.ok_or_else(|| fault("has no pos:R:3, for the places of the atoms"))?))
}

/// A hint if the atoms lie in a periodic cell.
fn lattice(remarks: &str) -> Option<Message> {
    let items = |key| {
        Some(
            value(remarks, key)?
                .split([' ', '\t', ',', '[', ']', '{', '}'])
                .filter(|it| !it.is_empty()),
        )
    };
    let vectors: Vec<f64> = items("lattice")?.map(number::parse).collect::<Option<_>>()?;
    let mut wraps = items("pbc").into_iter().flatten().map(|it| it.starts_with(['T', 't', '1']));
    let wraps = [(); 3].map(|()| wraps.next().unwrap_or(true));
    let is_box = vectors.len() == 9 && (0..9).all(|at| at % 4 == 0 || vectors[at] == 0.0);
    let side = |axis: usize| if wraps[axis] { vectors[4 * axis].abs() } else { 0.0 };
    wraps.contains(&true).then(|| match is_box {
        true => {
            let sides = [0, 1, 2].map(|axis| number::Shortest(side(axis)).to_string()).join(",");
            message!("its lattice is periodic: {} measures distances so", Setting::Wrap.to(sides))
        }
        false => {
            message!("its lattice is periodic but skew, and {} serves only a box", Setting::Wrap)
        }
    })
}
