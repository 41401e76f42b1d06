//! Every clique of a bifiltered graph.

use std::ops::Range;

use super::network::Vertex;
use super::{Job, gather};
use crate::algebra::Ragged;
use crate::complex::{Block, Coefficients};
use crate::{Complex, Grade, Result};

/// The flag complex up to the job's dimension, in lexicographic order. A simplex enters once all its
/// vertices and edges have, and is left out if they never do.
///
/// The edges' `ends` are ascending and distinct, and their `grades` are by rising `x`.
pub(super) fn complex(
    vertices: Ragged<Grade>,
    ends: &[[u32; 2]],
    grades: &Ragged<Grade>,
    job: Job,
) -> Result<Complex> {
    let mut edges = Layer::new(vertices.len());
    let mut meet = Meet::default();
    for (&[a, b], own) in ends.iter().zip(grades.iter()) {
        let grades = meet.of([own, &vertices[a as usize], &vertices[b as usize]]);
        edges.push(a as usize, b, [b, a], grades, job)?;
    }
    let faces = Ragged::uniform(vertices.len(), Vec::new());
    let mut blocks = vec![Block { grades: vertices, faces, ..Block::default() }];
    let mut layer = edges;
    while blocks.len() < job.top && layer.block.len() > 0 {
        let next = layer.cofaces(blocks.len() + 1, job)?;
        blocks.push(std::mem::replace(&mut layer, next).block);
    }
    blocks.push(layer.block);
    Ok(Complex { blocks: blocks.into(), ..Complex::default() })
}

/// The same for vertices with one grade each, which keep their names.
pub(super) fn named(
    vertices: &[Vertex],
    ends: &[[u32; 2]],
    grades: &Ragged<Grade>,
    job: Job,
) -> Result<Complex> {
    let (vertex_names, entries) = vertices.iter().map(|v| (u64::from(v.name), v.grade)).unzip();
    let complex = complex(Ragged::uniform(vertices.len(), entries), ends, grades, job)?;
    Ok(Complex { vertex_names, ..complex })
}

/// The simplices of one dimension. Each is its *parent*, the last of its faces, and one more vertex.
struct Layer {
    block: Block,
    last_vertices: Vec<u32>,
    /// For each simplex one dimension lower, those whose parent it is.
    children: Vec<Range<u32>>,
}

impl Layer {
    const WHAT: &str = "the flag complex with every simplex";

    fn new(parents: usize) -> Self {
        let block = Block { coefficients: Coefficients::Alternating, ..Block::default() };
        Self { block, last_vertices: Vec::new(), children: vec![0..0; parents] }
    }

    fn push(
        &mut self,
        parent: usize,
        vertex: u32,
        faces: impl IntoIterator<Item = u32>,
        grades: &[Grade],
        job: Job,
    ) -> Result<()> {
        if grades.is_empty() {
            return Ok(());
        }
        let (place, children) = (self.block.len() as u32, &mut self.children[parent]);
        *children = if children.end == 0 { place } else { children.start }..place + 1;
        self.last_vertices.push(vertex);
        self.block.faces.push(faces);
        self.block.grades.push(grades.iter().copied());
        job.afford(self.block.grades.items().len(), 2 * size_of::<Grade>(), Self::WHAT)
    }

    /// The last vertices of the children of `parent`.
    fn extensions(&self, parent: u32) -> &[u32] {
        let Range { start, end } = self.children[parent as usize];
        &self.last_vertices[start as usize..end as usize]
    }

    fn child(&self, parent: u32, vertex: u32) -> Option<u32> {
        let place = self.extensions(parent).binary_search(&vertex).ok()?;
        Some(self.children[parent as usize].start + place as u32)
    }

    /// The simplices one dimension higher, which is `dimension`.
    fn cofaces(&self, dimension: usize, job: Job) -> Result<Self> {
        let Block { faces, grades, .. } = &self.block;
        let grades_each = grades.items().len() / grades.len();
        let bytes = 4 * (dimension + 6) + grades_each * size_of::<Grade>();
        // A vertex extends a simplex if it extends two of its faces.
        let found = gather::rows(faces.len(), Self::WHAT, bytes, job, |simplex, found| {
            let mut lists = [0, dimension - 1].map(|face| self.extensions(faces[simplex][face]));
            lists.sort_unstable_by_key(|list| list.len());
            let later = lists[0].partition_point(|&vertex| vertex <= self.last_vertices[simplex]);
            let common = lists[0][later..].iter().filter(|v| lists[1].binary_search(v).is_ok());
            found.extend(common.map(|&vertex| (simplex as u32, vertex)));
        })?;
        let phase = job.context.phase(format!("simplices of dimension {dimension}"));
        let mut next = Self::new(faces.len());
        let (mut meet, mut own) = (Meet::default(), Vec::new());
        for (done, &(parent, vertex)) in found.iter().enumerate() {
            if done.is_multiple_of(1 << 12) {
                phase.progress(done, found.len())?;
            }
            own.clear();
            own.extend(faces[parent as usize].iter().filter_map(|&face| self.child(face, vertex)));
            own.push(parent);
            // Any three faces hold every edge.
            let entries = meet.of([0, 1, 2].map(|face| &grades[own[face] as usize]));
            next.push(parent as usize, vertex, own.iter().copied(), entries, job)?;
        }
        Ok(next)
    }
}

/// Intersects upsets, each given by its minimal grades by rising `x`.
#[derive(Default)]
pub(super) struct Meet(Vec<Grade>);

impl Meet {
    pub fn of(&mut self, mut upsets: [&[Grade]; 3]) -> &[Grade] {
        self.0.clear();
        while let [Some(&a), Some(&b), Some(&c)] = upsets.map(<[Grade]>::first) {
            let corner = a.join(b).join(c);
            self.0.pop_if(|last| last.x == corner.x);
            self.0.push(corner);
            for upset in upsets.iter_mut().filter(|upset| upset[0].y == corner.y) {
                *upset = &upset[1..];
            }
        }
        &self.0
    }
}
