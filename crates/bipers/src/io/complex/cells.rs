//! Lines of `grades ; faces`, the body of scc2020 and firep files, parsed in parallel.

use std::mem;

use rayon::prelude::*;

use crate::algebra::Ragged;
use crate::complex::{Block, Coefficients, MAX_CELLS};
use crate::grade::keep_minimal;
use crate::io::text::number::{self, natural, real};
use crate::io::text::{Text, as_str, counted, quoted};
use crate::{Context, Error, Grade, Result};

/// The bytes that one thread parses at a time.
const CHUNK: usize = 1 << 17;

/// How the numbers before the `;` make grades.
#[derive(Clone, Copy)]
pub(crate) struct Grading {
    /// A value t of a single parameter stands for the grade (t, t).
    pub one_parameter: bool,
    pub descending: [bool; 2],
}

impl Grading {
    #[inline]
    fn grade(self, x: f64, y: f64) -> Grade {
        Grade::new(if self.descending[0] { -x } else { x }, if self.descending[1] { -y } else { y })
    }

    pub fn parameters(self) -> usize {
        if self.one_parameter { 1 } else { 2 }
    }

    /// Replaces `grades` with those that `tokens` spell, of which there must be one at least.
    pub fn read<'a>(
        self,
        mut tokens: impl Iterator<Item = &'a str>,
        grades: &mut Vec<Grade>,
    ) -> Result<()> {
        grades.clear();
        while let Some(token) = tokens.next() {
            let x = real(token, "the grade value")?;
            let y = if self.one_parameter { Some(token) } else { tokens.next() };
            let y = y.ok_or_else(|| {
                Error::input(format!(
                    "the value {} has no partner: a grade is two numbers with a blank between them",
                    quoted(token)
                ))
            })?;
            grades.push(self.grade(x, real(y, "the grade value")?));
        }
        if grades.is_empty() { Err(Error::input("the cell has no grade")) } else { Ok(()) }
    }
}

/// The blocks of a file, in its own order.
pub(crate) struct Body {
    pub blocks: Vec<Block>,
    /// Whether the last block has a size but no lines.
    pub last_is_absent: bool,
    pub decimal_commas: bool,
}

/// Reads the line of block sizes, and refuses those that cannot fit before any cell is read.
pub(crate) fn sizes(line: &str, context: &Context) -> Result<Vec<usize>> {
    let size = |token| match natural(token, "the block size")? {
        size if size <= MAX_CELLS as u64 => Ok(size as usize),
        size => Err(Error::limit(format!(
            "the header claims {size} cells in one block, over the limit of {MAX_CELLS}"
        ))),
    };
    let sizes = line.split_whitespace().map(size).collect::<Result<Vec<usize>>>()?;
    let cells: u64 = sizes.iter().map(|&size| size as u64).sum();
    let what = format!("the header claims {cells} cells, and a complex of that size");
    context.afford((cells * size_of::<Grade>() as u64) as f64, &what, "check the header")?;
    Ok(sizes)
}

/// Reads the rest of `text` into blocks of the given sizes. They grow only as lines arrive.
pub(crate) fn read(text: &mut Text<'_>, sizes: &[usize], grading: Grading) -> Result<Body> {
    let mut filler = Filler {
        sizes,
        blocks: vec![Block::default(); sizes.len()],
        open: 0,
        line: text.line(),
        bytes: 0,
        decimal_commas: false,
        ends_bare: false,
    };
    let (mut current, mut next) = (Vec::new(), Vec::new());
    let (mut parsed, mut parsing) = (Vec::new(), Vec::new());
    text.next_block(&mut current)?;
    while !current.is_empty() {
        let (stored, ()) = rayon::join(
            || filler.take(&parsed, text.context()).and_then(|()| text.next_block(&mut next)),
            || parse_block(&current, grading, &mut parsing),
        );
        stored?;
        mem::swap(&mut current, &mut next);
        mem::swap(&mut parsed, &mut parsing);
    }
    filler.take(&parsed, text.context())?;
    filler.finish(text.unterminated)
}

/// The block that stands for faces with no lines of their own, present from the start.
///
/// It holds only those of the `size` faces that `above` uses, whose indices it also returns.
pub(crate) fn gradeless_faces(above: &mut Block, size: usize) -> Result<(Block, Vec<u64>)> {
    let mut used = above.faces.items().to_vec();
    used.par_sort_unstable();
    used.dedup();
    let mut faces = Ragged::default();
    for (cell, row) in above.faces.iter().enumerate() {
        if let Some(face) = row.iter().find(|&&face| face as usize >= size) {
            let cells = counted(size, "cell");
            let message =
                format!("the face index {face} is out of range: the last block has {cells}");
            return Err(Error::input(message).at_line(above.lines.of(cell).unwrap_or_default()));
        }
        faces.push(row.iter().map(|face| used.partition_point(|other| other < face) as u32));
    }
    above.faces = faces;
    let start = Grade::new(f64::NEG_INFINITY, f64::NEG_INFINITY);
    let block = Block {
        grades: Ragged::uniform(used.len(), vec![start; used.len()]),
        faces: Ragged::uniform(used.len(), Vec::new()),
        ..Block::default()
    };
    Ok((block, used.into_iter().map(u64::from).collect()))
}

fn parse_block(mut block: &[u8], grading: Grading, chunks: &mut Vec<Chunk>) {
    let mut pieces = Vec::new();
    while !block.is_empty() {
        let ending = block.get(CHUNK..).and_then(|rest| memchr::memchr(b'\n', rest));
        let (piece, rest) = block.split_at(ending.map_or(block.len(), |at| CHUNK + at + 1));
        pieces.push(piece);
        block = rest;
    }
    chunks.resize_with(pieces.len(), Chunk::default);
    chunks.par_iter_mut().zip(pieces).for_each(|(chunk, piece)| chunk.parse(piece, grading));
}

/// Cells on consecutive lines, each with the same numbers of grades and of faces.
#[derive(Clone, Copy)]
struct Run {
    line: u64,
    cells: usize,
    grades: usize,
    faces: usize,
}

/// The cells of some lines. Which blocks they belong to is not yet known. Lines count from 1.
///
/// It is aligned so that threads at work on neighbouring chunks share no cache line.
#[derive(Default)]
#[repr(align(128))]
struct Chunk {
    runs: Vec<Run>,
    grades: Vec<Grade>,
    faces: Vec<u32>,
    /// Those past its end are 1.
    coefficients: Vec<i32>,
    lines: u64,
    /// What is wrong with the last line, if parsing stopped there.
    fault: Option<Error>,
    decimal_commas: bool,
    /// The last line that has a cell and no `;`.
    bare: Option<u64>,
    /// Whether the last line is the only such line in a row.
    ends_bare: bool,
    scratch: Vec<Grade>,
}

impl Chunk {
    fn parse(&mut self, mut bytes: &[u8], grading: Grading) {
        self.runs.clear();
        self.grades.clear();
        self.faces.clear();
        self.coefficients.clear();
        (self.lines, self.fault, self.bare, self.ends_bare) = (0, None, None, false);
        while !bytes.is_empty() && self.fault.is_none() {
            self.lines += 1;
            let faces = self.faces.len();
            bytes = self.usual_line(bytes, grading).unwrap_or_else(|| {
                self.faces.truncate(faces);
                let end = memchr::memchr(b'\n', bytes).unwrap_or(bytes.len() - 1);
                self.fault = self.any_line(as_str(&bytes[..end]), grading).err();
                &bytes[end + 1..]
            });
        }
        self.ends_bare &= self.bare == Some(self.lines);
    }

    /// Takes a line of the form `x y ; i j k`, and returns the bytes after it.
    #[inline]
    fn usual_line<'a>(&mut self, bytes: &'a [u8], grading: Grading) -> Option<&'a [u8]> {
        let (x, length) = number::leading(bytes)?;
        let mut bytes = bytes[length..].strip_prefix(b" ")?;
        let mut y = x;
        if !grading.one_parameter {
            let length;
            (y, length) = number::leading(bytes)?;
            bytes = &bytes[length..];
            bytes = bytes.strip_prefix(b" ").unwrap_or(bytes);
        }
        bytes = bytes.strip_prefix(b";")?;
        let start = self.faces.len();
        loop {
            match bytes {
                [b' ', b'0'..=b'9', ..] => {
                    let (face, digits) = short_index(&bytes[1..])?;
                    self.faces.push(face);
                    bytes = &bytes[1 + digits..];
                }
                [b'\n', rest @ ..] | [b' ', b'\n', rest @ ..] => {
                    self.grades.push(grading.grade(x, y));
                    self.close(1, self.faces.len() - start);
                    return Some(rest);
                }
                _ => return None,
            }
        }
    }

    fn any_line(&mut self, line: &str, grading: Grading) -> Result<()> {
        let line = line.split('#').next().unwrap_or_default().trim();
        if line.is_empty() {
            return Ok(());
        }
        if line.starts_with("scc2020") {
            return Err(Error::input(
                "a second scc2020 document begins here, as in AIDA's lists of summands; \
                 save each in a file of its own",
            ));
        }
        // Without a `;` there is one grade.
        let (values, entries, most, skipped) = match line.split_once(';') {
            Some((values, entries)) => (values, entries, usize::MAX, 0),
            None => {
                self.ends_bare = self.bare.is_none() && !self.runs.is_empty();
                self.bare = Some(self.lines);
                (line, line, grading.parameters(), grading.parameters())
            }
        };
        if entries.contains(';') {
            return Err(Error::input("the line has a second \";\""));
        }
        self.decimal_commas |= values.contains(',');
        grading.read(values.split_whitespace().take(most), &mut self.scratch)?;
        let start = self.faces.len();
        entries.split_whitespace().skip(skipped).try_for_each(|entry| self.entry(entry))?;
        keep_minimal(&mut self.scratch);
        self.grades.extend_from_slice(&self.scratch);
        self.close(self.scratch.len(), self.faces.len() - start);
        Ok(())
    }

    /// Takes `i` or `i:c`.
    fn entry(&mut self, entry: &str) -> Result<()> {
        let (index, coefficient) = entry.split_once(':').unwrap_or((entry, "1"));
        let index = natural(index, "the face index")?;
        if index >= MAX_CELLS as u64 {
            return Err(Error::input(format!("the face index {index} is out of range")));
        }
        match number::integer(coefficient).map(i32::try_from) {
            Some(Ok(0)) => return Ok(()),
            Some(Ok(1)) => {}
            Some(Ok(coefficient)) => {
                self.coefficients.resize(self.faces.len(), 1);
                self.coefficients.push(coefficient);
            }
            _ => {
                let entry = quoted(entry);
                let message = format!("the coefficient in {entry} is not a 32-bit integer");
                return Err(Error::input(message));
            }
        }
        self.faces.push(index as u32);
        Ok(())
    }

    #[inline]
    fn close(&mut self, grades: usize, faces: usize) {
        let line = self.lines;
        match self.runs.last_mut() {
            Some(run)
                if (run.grades, run.faces, run.line + run.cells as u64)
                    == (grades, faces, line) =>
            {
                run.cells += 1;
            }
            _ => self.runs.push(Run { line, cells: 1, grades, faces }),
        }
    }
}

/// The number in the first one to eight digits of `bytes`, and how many they are, with no loop.
#[inline]
fn short_index(bytes: &[u8]) -> Option<(u32, usize)> {
    const EACH: u64 = u64::MAX / 255;
    let values = u64::from_le_bytes(*bytes.first_chunk()?) ^ (EACH * b'0' as u64);
    let others = (values | values.wrapping_add(EACH * 6)) & (EACH * 0xf0);
    let digits = others.trailing_zeros() / 8;
    let units = values.checked_shl(64 - 8 * digits)?;
    let pairs = (units * 10 + (units >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours * 10_000 + (fours >> 32)) as u32, digits as usize))
}

/// Deals the cells of chunks out to blocks, in order.
struct Filler<'a> {
    sizes: &'a [usize],
    blocks: Vec<Block>,
    /// All blocks before this one are full.
    open: usize,
    /// How many lines come before the next chunk.
    line: u64,
    bytes: usize,
    decimal_commas: bool,
    ends_bare: bool,
}

impl Filler<'_> {
    fn take(&mut self, chunks: &[Chunk], context: &Context) -> Result<()> {
        for chunk in chunks {
            let mut taken = (0, 0);
            chunk.runs.iter().try_for_each(|&run| self.take_run(chunk, run, &mut taken))?;
            self.line += chunk.lines;
            if let Some(fault) = &chunk.fault {
                return Err(fault.clone().at_line(self.line));
            }
            self.bytes += size_of_val(&chunk.grades[..]) + size_of_val(&chunk.faces[..]);
            self.decimal_commas |= chunk.decimal_commas;
            self.ends_bare = chunk.ends_bare;
        }
        context.afford(self.bytes as f64, "the complex", "give a smaller one")
    }

    /// `taken` counts the grades and the faces of `chunk` that come before the run.
    fn take_run(&mut self, chunk: &Chunk, mut run: Run, taken: &mut (usize, usize)) -> Result<()> {
        while run.cells > 0 {
            let Some(block) = self.blocks.get_mut(self.open) else {
                let cells = counted(self.sizes.iter().sum(), "cell");
                let message = format!("this line is one too many: the header promises {cells}");
                return Err(Error::input(message).at_line(self.line + run.line));
            };
            let cells = run.cells.min(self.sizes[self.open] - block.len());
            if cells == 0 {
                self.open += 1;
                continue;
            }
            let end = (taken.0 + cells * run.grades, taken.1 + cells * run.faces);
            let listed = chunk.coefficients.get(taken.1..).unwrap_or_default();
            let before = block.faces.items().len();
            if !listed.is_empty() && !matches!(block.coefficients, Coefficients::Listed(_)) {
                block.coefficients = Coefficients::Listed(vec![1; before]);
            }
            if let Coefficients::Listed(all) = &mut block.coefficients {
                all.extend(listed.iter().take(end.1 - taken.1));
                all.resize(before + end.1 - taken.1, 1);
            }
            block.lines.note(block.len(), self.line + run.line);
            block.grades.push_uniform(cells, &chunk.grades[taken.0..end.0]);
            block.faces.push_uniform(cells, &chunk.faces[taken.1..end.1]);
            (run.line, run.cells, *taken) = (run.line + cells as u64, run.cells - cells, end);
        }
        Ok(())
    }

    fn finish(self, unterminated: bool) -> Result<Body> {
        let Self { sizes, blocks, line, decimal_commas, .. } = self;
        let (found, promised) = (blocks.iter().map(Block::len).sum(), sizes.iter().sum::<usize>());
        let last_is_absent =
            found < promised && found > 0 && sizes.last() == Some(&(promised - found));
        let cause = if found < promised && !last_is_absent {
            format!("it ends after {}, and its header promises {promised}", counted(found, "cell"))
        } else if unterminated && self.ends_bare {
            "its last line stops before the \";\"".into()
        } else {
            return Ok(Body { blocks, last_is_absent, decimal_commas });
        };
        Err(Error::input(format!("the file is truncated: {cause}")).at_line(line))
    }
}
