//! Chain complexes in Kerber and Lesnick's scc2020 format.

use std::io::{self, Write};

use super::cells::{self, Body, Grading};
use crate::complex::{Block, MAX_DEGREE, Scope};
use crate::io::text::number::natural;
use crate::io::text::rows::{self, Row};
use crate::io::text::{Text, counted, quoted};
use crate::io::{Content, Input, ReadOptions};
use crate::{Axis, Complex, Error, Field, Grade, Result, Setting};

pub(crate) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<Input> {
    let (sizes, grading) = header(text, options)?;
    // multipers names the degree of each block in a comment.
    text.peek()?;
    let stated = text
        .comment
        .trim()
        .strip_prefix("Block of dimension ")
        .and_then(|it| it.parse::<i32>().ok());
    let Body { mut blocks, last_is_absent, decimal_commas } = cells::read(text, &sizes, grading)?;
    let mut account = vec![format!("scc2020 with {}", counted(sizes.iter().sum(), "cell"))];
    let mut complex = Complex::default();

    // Cells of the lowest degree have no faces, which tells the two orders of blocks apart.
    let has_faces = |block: &Block| !block.faces.items().is_empty();
    let filled = || blocks.iter().filter(|block| block.len() > 0);
    let rising = !last_is_absent
        && filled().next_back().is_some_and(has_faces)
        && !filled().next().is_some_and(has_faces);
    if rising {
        account.push("blocks by rising degree".into());
    } else {
        blocks.reverse();
    }

    // The last block may lack its lines, or have faces in a block that the file leaves out.
    let mut lowest_is_partial = last_is_absent;
    if last_is_absent {
        let size = sizes[sizes.len() - 1];
        (blocks[0], complex.vertex_names) = cells::gradeless_faces(&mut blocks[1], size)?;
        account.push("no lines for the last block, whose own homology is not known".into());
    } else if blocks.len() > 2 && has_faces(&blocks[0]) {
        blocks[0].faces = crate::algebra::Ragged::uniform(blocks[0].len(), Vec::new());
        blocks[0].coefficients = Default::default();
        lowest_is_partial = true;
        account.push("no faces for the last block, whose own homology is not known".into());
    } else {
        blocks.drain(..blocks.iter().take_while(|block| block.len() == 0).count());
    }

    complex.first_degree = options.degree_shift;
    complex.blocks = blocks.into();
    if lowest_is_partial && complex.first_degree >= 0 {
        let first = complex.first_degree as u32 + 1;
        complex.scope = Scope::Degrees(first..=complex.dimension().unwrap_or(first).max(first));
    }
    if let Some(top) = complex.dimension() {
        account[0] += &format!(" in degrees {} to {top}", complex.first_degree);
    }
    let shift = |(said, top): (i32, u32)| {
        said.saturating_sub(top as i32).saturating_add(complex.first_degree)
    };
    let shift = stated
        .zip(complex.dimension())
        .map(shift)
        .filter(|&it| it != complex.first_degree && !rising);
    if grading.one_parameter {
        account.push("one parameter, placed on the line x = y".into());
    }
    if decimal_commas {
        account.push("decimal commas".into());
    }
    complex.axes = grading.descending.map(|descending| Axis::new("", descending));
    let mut input = Input::new(Content::Complex(complex.validated()?), account);
    let advice = |shift| {
        message!(
            "its comments give other degrees, which {} follows",
            Setting::DegreeShift.to(shift)
        )
    };
    input.account.extend(shift.map(advice));
    Ok(input)
}

fn header(text: &mut Text<'_>, options: &ReadOptions) -> Result<(Vec<usize>, Grading)> {
    let context = text.context();
    field(text, "the word scc2020", |word| match word {
        "scc2020" => Ok(()),
        "scc2020sum" => Err(Error::input(
            "this is an scc2020sum file, AIDA's list of summands; save each in a file of its own",
        )),
        _ => Err(Error::input(format!("an scc file opens with scc2020, not {}", quoted(word)))),
    })?;
    let what = "the number of parameters";
    let one_parameter = field(text, what, |line| match natural(line, what)? {
        parameters @ (1 | 2) => Ok(parameters == 1),
        parameters => Err(Error::input(format!(
            "the file has {parameters} parameters, and a diagram is computed for one or two"
        ))),
    })?;
    let mut grading = Grading { one_parameter, descending: [false; 2] };
    reversals(text, &mut grading)?;
    let sizes = field(text, "the sizes of the blocks", |line| {
        let sizes = cells::sizes(line, context)?;
        let top = sizes.len() as i64 + i64::from(options.degree_shift).abs() - 2;
        if top > MAX_DEGREE.into() {
            return Err(Error::limit(format!("degrees go past the limit of {MAX_DEGREE}")));
        }
        Ok(sizes)
    })?;
    reversals(text, &mut grading)?;
    let [x, y] = options.descending;
    let x = x.unwrap_or(grading.descending[0]);
    grading.descending = [x, if one_parameter { x } else { y.unwrap_or(grading.descending[1]) }];
    Ok((sizes, grading))
}

/// Takes a line `--reverse i j ...`, if one comes next.
fn reversals(text: &mut Text<'_>, grading: &mut Grading) -> Result<()> {
    if !text.peek()?.is_some_and(|line| line.starts_with("--")) {
        return Ok(());
    }
    field(text, "a flag", |line| {
        let Some(parameters) = line.strip_prefix("--reverse") else {
            let flag = quoted(line);
            return Err(Error::input(format!("{flag} is unknown: scc2020 has only \"--reverse\"")));
        };
        parameters.split_whitespace().try_for_each(|token| {
            let parameter = natural(token, "the parameter")?;
            if !(1..=grading.parameters() as u64).contains(&parameter) {
                return Err(Error::input(format!("there is no parameter {parameter} to reverse")));
            }
            grading.descending[parameter as usize - 1] = true;
            Ok(())
        })
    })
}

/// Takes a line of the header, less any comment at its end.
fn field<T>(text: &mut Text<'_>, what: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let (number, line) = text.expect(what)?;
    parse(line.split('#').next().unwrap_or_default().trim()).map_err(|error| error.at_line(number))
}

/// How [`write_scc`] writes a complex.
#[derive(Clone, Copy, Debug, Default)]
pub struct SccOptions {
    field: Field,
    unpadded: bool,
}

impl SccOptions {
    /// For GF(2), with padding.
    pub fn new() -> Self {
        Self::default()
    }

    /// The field that the file is for. For GF(2), the only one that most programs know, no
    /// coefficients are written. For any other they are written as they are, as in `0 1:-1`.
    #[must_use]
    pub fn field(mut self, field: Field) -> Self {
        self.field = field;
        self
    }

    /// Whether the sizes end in an empty block, which mpfree and AIDA need. multipers counts that
    /// block as degree 0, and so raises every degree by one.
    #[must_use]
    pub fn padding(mut self, padding: bool) -> Self {
        self.unpadded = !padding;
        self
    }
}

/// Writes a complex, or the presentation of a module, as scc2020.
///
/// Cells keep their order. The format has no place for axes or degrees: a descending axis is written
/// negated, as it is stored, and the lowest cells read back as degree 0.
///
/// # Errors
/// If `writer` fails.
pub fn write_scc(
    complex: &Complex,
    options: &SccOptions,
    mut writer: impl Write,
) -> io::Result<()> {
    let mut sizes: Vec<usize> = complex.blocks.iter().map(Block::len).collect();
    // Other programs expect relations and generators, even if there are none.
    sizes.resize(sizes.len().max(2), 0);
    sizes.reverse();
    sizes.extend((!options.unpadded).then_some(0));
    let sizes: Vec<String> = sizes.iter().map(usize::to_string).collect();
    write!(writer, "scc2020\n2\n{}\n", sizes.join(" "))?;
    let signed = options.field != Field::GF2;
    complex.blocks.iter().rev().try_for_each(|block| {
        rows::write(&mut writer, block.len(), |cell, row| write_cell(block, cell, signed, row))
    })
}

fn write_cell(block: &Block, cell: usize, signed: bool, row: &mut Row) {
    let grades = &block.grades[cell];
    for grade in if grades.is_empty() { &[Grade::TOP] } else { grades } {
        row.real(grade.x).text(" ").real(grade.y).text(" ");
    }
    row.text(";");
    let mut boundary: smallvec::SmallVec<[(u32, i32); 8]> = block.boundary(cell).collect();
    boundary.sort_unstable();
    if signed {
        for (face, coefficient) in boundary {
            row.text(" ").integer(face.into());
            if coefficient != 1 {
                row.text(":").integer(coefficient.into());
            }
        }
    } else {
        for terms in boundary.chunk_by(|a, b| a.0 == b.0) {
            if terms.iter().fold(0, |parity, term| parity ^ term.1) & 1 == 1 {
                row.text(" ").integer(terms[0].0.into());
            }
        }
    }
    row.text("\n");
}
