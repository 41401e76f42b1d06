//! A simplicial complex, simplex by simplex.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::block::Lines;
use super::{Block, Coefficients, Complex, MAX_CELLS, MAX_DEGREE};
use crate::algebra::Ragged;
use crate::grade::keep_minimal;
use crate::{Context, Error, Grade, Message, Result, Setting};

/// About what a simplex takes while its complex is built.
const BYTES_PER_SIMPLEX: f64 = 128.0;

const MISSING: u32 = u32::MAX;

type Simplex = SmallVec<[u64; 4]>;

/// Makes a simplicial complex from its simplices, given in any order.
///
/// Simplices are oriented by their ascending vertices, so the complex is valid over every field.
///
/// ```
/// use bipers::{Context, Grade, SimplicialBuilder};
///
/// let mut builder = SimplicialBuilder::new().fill_faces(true);
/// builder.push(&[7], &[Grade::new(0.0, 0.0)])?;
/// builder.push(&[9, 7, 8], &[Grade::new(1.0, 2.0), Grade::new(2.0, 1.0)])?;
/// assert_eq!(builder.build(&Context::new())?.len(), 7);
/// # Ok::<(), bipers::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SimplicialBuilder {
    /// By rising dimension.
    layers: Vec<Layer>,
    fill_faces: bool,
    scratch: Vec<Grade>,
}

/// The simplices of one dimension.
#[derive(Clone, Debug, Default)]
struct Layer {
    vertices: Ragged<u64>,
    grades: Ragged<Grade>,
    lines: Lines,
}

impl SimplicialBuilder {
    /// A builder with no simplices.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to add missing faces instead of refusing them. Each enters at the minimal grades of
    /// the simplices that contain it, which makes the least bifiltration that holds those given.
    #[must_use]
    pub fn fill_faces(mut self, fill: bool) -> Self {
        self.fill_faces = fill;
        self
    }

    /// Adds a simplex, and returns its position among those of its dimension.
    ///
    /// Its vertices may have any names, and come in any order. It is present above any of `grades`,
    /// save those with a coordinate of `+inf`.
    ///
    /// # Errors
    /// If it has no vertices, over 1,001, or one twice; or if a grade is NaN.
    pub fn push(&mut self, vertices: &[u64], grades: &[Grade]) -> Result<usize> {
        let mut simplex = Simplex::from_slice(vertices);
        simplex.sort_unstable();
        if !(1..=MAX_DEGREE as usize + 1).contains(&simplex.len()) {
            let (count, most) = (simplex.len(), MAX_DEGREE + 1);
            return Err(Error::input(format!("a simplex has 1 to {most} vertices, not {count}")));
        }
        let fault = |cause| Error::input(format!("the simplex {} has {cause}", name(vertices)));
        if let Some(pair) = simplex.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(fault(format!("the vertex {} twice", pair[0])));
        }
        if grades.iter().any(|grade| grade.x.is_nan() || grade.y.is_nan()) {
            return Err(fault("a grade that is not a number (NaN)".into()));
        }
        self.scratch.clear();
        self.scratch.extend(grades.iter().map(|grade| Grade::new(grade.x, grade.y)));
        keep_minimal(&mut self.scratch);
        self.layers.resize_with(self.layers.len().max(simplex.len()), Layer::default);
        let layer = &mut self.layers[simplex.len() - 1];
        layer.vertices.push(simplex);
        layer.grades.push(self.scratch.iter().copied());
        Ok(layer.grades.len() - 1)
    }

    /// Adds a simplex that stands on a line of a file.
    pub(crate) fn push_line(
        &mut self,
        vertices: &[u64],
        grades: &[Grade],
        line: u64,
    ) -> Result<()> {
        let index = self.push(vertices, grades)?;
        self.layers[vertices.len() - 1].lines.note(index, line);
        Ok(())
    }

    /// The complex. Faces that were filled in come after the given simplices of their dimension.
    ///
    /// # Errors
    /// If a simplex is given twice, lacks a face or enters before one; or if the complex is over the
    /// memory budget.
    pub fn build(mut self, context: &Context) -> Result<Complex> {
        let mut blocks = Vec::new();
        if let Some(top) = self.layers.last() {
            top.positions()?;
        }
        if self.fill_faces {
            afford(2f64.powi(self.layers.len() as i32) - 1.0, context)?;
        }
        let mut vertex_names = Vec::new();
        let mut done = 0;
        while let Some(layer) = self.layers.pop() {
            context.poll()?;
            done += layer.grades.len();
            let mut faces = Vec::new();
            if let Some(below) = self.layers.last_mut() {
                faces = layer.faces(below)?;
                match faces.iter().position(|&face| face == MISSING) {
                    Some(_) if self.fill_faces => below.fill(&layer, &mut faces, done, context)?,
                    Some(place) => return Err(layer.missing_face(place)),
                    None => {}
                }
            } else {
                vertex_names = layer.vertices.items().to_vec();
            }
            blocks.push(Block {
                faces: Ragged::uniform(layer.grades.len(), faces),
                grades: layer.grades,
                coefficients: Coefficients::Alternating,
                lines: layer.lines,
            });
        }
        blocks.reverse();
        let blocks = blocks.into();
        Complex { blocks, geometric: true, vertex_names, ..Complex::default() }.validated()
    }
}

impl Layer {
    /// The position of each simplex, which must be there only once.
    fn positions(&self) -> Result<FxHashMap<&[u64], u32>> {
        if self.vertices.len() > MAX_CELLS {
            return Err(Error::limit(format!("one dimension has over {MAX_CELLS} simplices")));
        }
        let mut positions = FxHashMap::default();
        positions.reserve(self.vertices.len());
        for (index, simplex) in self.vertices.iter().enumerate() {
            if let Some(first) = positions.insert(simplex, index as u32) {
                let first = self.lines.of(first as usize);
                let first = first.map_or(String::new(), |line| format!(", first on line {line}"));
                let message = format!(
                    "the simplex {} is repeated{first}; give it once, with all its grades",
                    name(simplex)
                );
                return Err(self.fault(index, message));
            }
        }
        Ok(positions)
    }

    /// The simplex and the face that a place in the list of all faces stands for.
    fn face(&self, place: usize) -> (usize, Simplex) {
        let width = self.vertices[0].len();
        let mut face = Simplex::from_slice(&self.vertices[place / width]);
        face.remove(place % width);
        (place / width, face)
    }

    /// The positions in `below` of all faces, or [`MISSING`].
    fn faces(&self, below: &Self) -> Result<Vec<u32>> {
        let positions = below.positions()?;
        let position = |place| *positions.get(&self.face(place).1[..]).unwrap_or(&MISSING);
        Ok((0..self.vertices.items().len()).into_par_iter().map(position).collect())
    }

    /// Adds the missing `faces` of `above`. The dimensions above hold `done` simplices.
    fn fill(
        &mut self,
        above: &Self,
        faces: &mut [u32],
        done: usize,
        context: &Context,
    ) -> Result<()> {
        let given = self.vertices.len();
        let mut positions: FxHashMap<Simplex, usize> = FxHashMap::default();
        let mut entries: Vec<Vec<Grade>> = Vec::new();
        let mut held = done;
        for (place, slot) in faces.iter_mut().enumerate().filter(|(_, slot)| **slot == MISSING) {
            let (coface, face) = above.face(place);
            let added = *positions.entry(face).or_insert_with_key(|face| {
                if let Some(line) = above.lines.of(coface) {
                    self.lines.note(self.vertices.len(), line);
                }
                self.vertices.push(face.iter().copied());
                entries.push(Vec::new());
                entries.len() - 1
            });
            entries[added].extend_from_slice(&above.grades[coface]);
            *slot = (given + added) as u32;
            held += above.grades[coface].len().max(1);
            if place % 1024 == 0 || self.vertices.len().is_multiple_of(1024) {
                afford(held as f64, context)?;
                context.poll()?;
            }
        }
        for mut grades in entries {
            keep_minimal(&mut grades);
            self.grades.push(grades);
        }
        Ok(())
    }

    fn missing_face(&self, place: usize) -> Error {
        let (index, face) = self.face(place);
        let message = message!(
            "the face {} of the simplex {} is missing; add it, or use {}",
            name(&face),
            name(&self.vertices[index]),
            Setting::FillFaces
        );
        self.fault(index, message)
    }

    fn fault(&self, index: usize, message: impl Into<Message>) -> Error {
        self.lines.of(index).into_iter().fold(Error::input(message), Error::at_line)
    }
}

fn afford(simplices: f64, context: &Context) -> Result<()> {
    context.afford(simplices * BYTES_PER_SIMPLEX, "filling in faces", "give smaller simplices")
}

fn name(vertices: &[u64]) -> String {
    let names: Vec<String> = vertices.iter().map(u64::to_string).collect();
    format!("[{}]", names.join(" "))
}
