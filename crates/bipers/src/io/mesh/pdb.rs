//! The atoms of Protein Data Bank files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::Shape;
use crate::algebra::Ragged;
use crate::io::table::Scanner;
use crate::io::text::Text;
use crate::io::{Input, ReadOptions};
use crate::{Error, Message, Result};

/// The bytes of a line that a field takes.
type Place = (usize, usize);

const NAME: Place = (12, 16);
const ALTERNATIVE: Place = (16, 17);
const RESIDUE: Place = (17, 20);
/// The chain, the number of the residue and its insertion code.
const SITE: Place = (21, 27);
const ELEMENT: Place = (76, 78);

/// The columns of the table of atoms.
const FIELDS: [(&str, Place); 11] = [
    ("x", (30, 38)),
    ("y", (38, 46)),
    ("z", (46, 54)),
    ("occupancy", (54, 60)),
    ("bfactor", (60, 66)),
    ("record", (0, 6)),
    ("name", NAME),
    ("residue", RESIDUE),
    ("chain", (21, 22)),
    ("number", (22, 26)),
    ("element", ELEMENT),
];

fn field(line: &str, (start, end): Place) -> &str {
    line.get(start..end.min(line.len())).unwrap_or_default().trim()
}

fn is_placed(line: &str) -> bool {
    [34, 42, 50].iter().all(|&at| line.as_bytes().get(at) == Some(&b'.'))
}

fn is_record(line: &str) -> bool {
    // A serial number of six digits or more runs into the word.
    let serial = line.strip_prefix("ATOM").and_then(|rest| rest.chars().next());
    serial.is_some_and(|it| it == ' ' || it.is_ascii_digit()) || line.starts_with("HETATM")
}

/// Whether the first atom has its coordinates in their places.
pub(crate) fn is_pdb(text: &Text) -> bool {
    let opens = text.first().bytes().take(3).filter(u8::is_ascii_uppercase).count() == 3;
    opens && text.ahead().find(|it| is_record(it.1)).is_some_and(|it| is_placed(it.1))
}

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let (context, mut scanner, mut notes) = (text.context(), Scanner::default(), Vec::new());
    let mut atoms = first_model(text, &mut notes)?;
    let all = atoms.len();
    keep_first_places(&mut atoms);
    if let others @ 1.. = all - atoms.len() {
        notes.push(message!("{others} alternative places of atoms are left out"));
    }
    // `CA` is both calcium and the alpha carbon. Where a file has both, calcium is `Ca`.
    let is_metal = |line: &str| {
        let name = field(line, NAME);
        name.len() == 2
            && [RESIDUE, ELEMENT].iter().any(|&it| field(line, it).eq_ignore_ascii_case(name))
    };
    let lines = atoms.iter().map(|(_, line)| line.as_str());
    let taken: FxHashSet<&str> =
        lines.filter(|it| !is_metal(it)).map(|it| field(it, NAME)).collect();
    for (at, line) in &atoms {
        let name = field(line, NAME);
        let symbol = (is_metal(line) && taken.contains(name) && name.is_ascii())
            .then(|| name[..1].to_owned() + &name[1..].to_lowercase());
        let cells = FIELDS.map(|(column, place)| match (column, &symbol) {
            ("name", Some(symbol)) => symbol,
            ("record", _) => field(line, place).trim_end_matches(char::is_numeric).trim_end(),
            _ => field(line, place),
        });
        scanner.push(cells, *at, context)?;
    }
    let mut table = scanner.named(FIELDS.map(|it| it.0))?;
    table.notes.append(&mut notes);
    Shape::new("PDB", table, 3, Ragged::default()).read(options, context)
}

/// The records of the first model, with their lines.
fn first_model(text: &mut Text<'_>, notes: &mut Vec<Message>) -> Result<Vec<(u64, String)>> {
    let (mut atoms, mut ended) = (Vec::new(), false);
    while let Some((at, line)) = text.next()? {
        let record = line.split_whitespace().next().unwrap_or_default();
        ended |= ["END", "ENDMDL", "MODEL"].contains(&record) && !atoms.is_empty();
        if !is_record(line) {
            if is_record(&line.trim_start().to_uppercase()) {
                return Err(Error::input("the record is not in the columns of PDB").at_line(at));
            }
            continue;
        } else if ended {
            notes.push(message!("the models from line {at} on are left out"));
            break;
        }
        // A coordinate that has slipped out of its place would lose digits in silence.
        if line.len() < 54 || !is_placed(line) {
            return Err(Error::input("the coordinates are not in the columns of PDB").at_line(at));
        }
        atoms.push((at, line.to_owned()));
    }
    Ok(atoms)
}

/// Keeps the first of each atom's alternative places, wherever the others are listed. Where the
/// alternatives are different residues, it keeps the first residue.
fn keep_first_places(atoms: &mut Vec<(u64, String)>) {
    let mut firsts: FxHashMap<(String, String), String> = FxHashMap::default();
    atoms.retain(|(_, line)| {
        let mut is_first = |key: &str, value: &str| {
            let key = (field(line, SITE).to_owned(), key.to_owned());
            firsts.entry(key).or_insert_with(|| value.into()) == value
        };
        let alternative = field(line, ALTERNATIVE);
        alternative.is_empty()
            || (is_first("", field(line, RESIDUE)) && is_first(field(line, NAME), alternative))
    });
}
