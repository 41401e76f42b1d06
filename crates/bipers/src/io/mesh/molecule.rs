//! The atoms of XYZ and PDB files.

use super::shape::Shape;
use crate::algebra::Ragged;
use crate::io::table::Scanner;
use crate::io::text::{Text, number};
use crate::io::{Input, ReadOptions};
use crate::{Error, Result};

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
    let atoms = text.ahead().skip_while(|line| line.0 <= at + 1).take(count.min(40));
    atoms.filter(|(_, line)| is_atom(line)).count() == count.min(40)
}

pub(crate) fn read_xyz(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let context = text.context();
    let (at, line) = text.expect("the number of atoms")?;
    let count = number::natural(line, "the number of atoms").map_err(|error| error.at_line(at))?;
    context.afford(64.0 * count as f64, "the XYZ file", "check its count")?;
    if text.peek()?.is_some() && text.line() == at {
        text.next()?;
    }
    let mut scanner = Scanner::default();
    for _ in 0..count {
        let (at, line) = text.expect("an atom that the XYZ file counts")?;
        scanner.push(line.split_whitespace(), at, context)?;
    }
    let mut table = scanner.named(["element", "x", "y", "z"])?;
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
    Shape { coordinates: vec!["2-4".into()], ..shape }.read(options, context)
}

/// The fields of an atom's record, by their places in the line.
const FIELDS: [(&str, usize, usize); 11] = [
    ("x", 30, 38),
    ("y", 38, 46),
    ("z", 46, 54),
    ("occupancy", 54, 60),
    ("bfactor", 60, 66),
    ("record", 0, 6),
    ("name", 12, 16),
    ("residue", 17, 20),
    ("chain", 21, 22),
    ("number", 22, 26),
    ("element", 76, 78),
];

fn field(line: &str, start: usize, end: usize) -> &str {
    line.get(start..end.min(line.len())).unwrap_or_default().trim()
}

fn is_record(line: &str) -> bool {
    line.starts_with("ATOM ") || line.starts_with("HETATM")
}

/// Whether the first atom has its coordinates in their places.
pub(crate) fn is_pdb(text: &Text) -> bool {
    let opens = text.first().bytes().take(3).filter(u8::is_ascii_uppercase).count() == 3;
    let is_placed =
        |line: &str| [34, 42, 50].iter().all(|&at| line.as_bytes().get(at) == Some(&b'.'));
    opens && text.ahead().find(|it| is_record(it.1)).is_some_and(|it| is_placed(it.1))
}

pub(crate) fn read_pdb(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let (context, mut scanner, mut notes) = (text.context(), Scanner::default(), Vec::new());
    // The last residue with atoms in alternative places, and the first of its alternatives.
    let (mut residue, mut alternative, mut others, mut ended) =
        (String::new(), String::new(), 0, false);
    while let Some((at, line)) = text.next()? {
        ended |= line.starts_with("END");
        if !is_record(line) {
            if is_record(&line.trim_start().to_uppercase()) {
                return Err(Error::input("the record is not in the columns of PDB").at_line(at));
            }
            continue;
        } else if ended {
            notes.push(message!("the models from line {at} on are left out"));
            break;
        }
        if let own @ [_] = field(line, 16, 17).as_bytes() {
            if residue != field(line, 21, 27) {
                (residue, alternative) = (field(line, 21, 27).into(), field(line, 16, 17).into());
            } else if own != alternative.as_bytes() {
                others += 1;
                continue;
            }
        }
        // A coordinate that has slipped out of its place would lose digits in silence.
        if line.len() < 54 || [34, 42, 50].iter().any(|&at| line.as_bytes()[at] != b'.') {
            return Err(Error::input("the coordinates are not in the columns of PDB").at_line(at));
        }
        scanner.push(FIELDS.map(|(_, start, end)| field(line, start, end)), at, context)?;
    }
    let mut table = scanner.named(FIELDS.map(|it| it.0))?;
    table.notes.extend(
        (others > 0).then(|| message!("{others} alternative places of atoms are left out")),
    );
    table.notes.append(&mut notes);
    Shape::new("PDB", table, 3, Ragged::default()).read(options, context)
}
