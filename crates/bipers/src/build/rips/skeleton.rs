//! The least subcomplex of a level that has its homology, and the complex that such skeletons make.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Job;
use super::level::{Level, Simplex};
use crate::algebra::Ragged;
use crate::complex::{Block, Coefficients};
use crate::{Complex, Grade, Result};

/// Simplices of a level with all their faces and, below the top dimension, their partners.
///
/// Once it holds the critical simplices, the rest of the level collapses onto it at every grade.
#[derive(Default)]
pub(super) struct Skeleton {
    /// In the order in which they were added.
    simplices: Vec<Simplex>,
    known: FxHashSet<Simplex>,
}

/// A simplex of a skeleton, ready for an [`Assembly`].
pub(super) struct Graded {
    /// The data's own names, ascending, so that the orientation is the one that a user expects.
    names: Simplex,
    grade: Grade,
    /// Whether the next level is glued to it.
    shared: bool,
}

impl Skeleton {
    /// Fails if skeletons of so many simplices are over the budget.
    pub fn afford(simplices: usize, job: Job) -> Result<()> {
        job.afford(simplices, 200, "the reduced flag complex")
    }

    pub fn len(&self) -> usize {
        self.simplices.len()
    }

    /// The simplices below a dimension.
    pub fn below(&self, dimension: usize) -> Vec<Simplex> {
        self.simplices.iter().filter(|simplex| simplex.len() <= dimension).cloned().collect()
    }

    /// Adds `simplices`, and all that they call for.
    pub fn close(&mut self, level: &Level, mut simplices: Vec<Simplex>, job: Job) -> Result<()> {
        const BATCH: usize = 1 << 12;
        let mut matched = self.len();
        loop {
            while let Some(simplex) = simplices.pop() {
                if self.known.insert(simplex.clone()) {
                    simplices.extend(facets(&simplex));
                    self.simplices.push(simplex);
                    Self::afford(self.len(), job)?;
                }
            }
            job.context.poll()?;
            let fresh = &self.simplices[matched..self.len().min(matched + BATCH)];
            if fresh.is_empty() {
                return Ok(());
            }
            matched += fresh.len();
            let low = fresh.par_iter().with_min_len(256).filter(|simplex| simplex.len() <= job.top);
            simplices.par_extend(low.filter_map(|simplex| level.partner(simplex)));
        }
    }

    /// The simplices by dimension and then by name. The first `shared` to be added are marked.
    pub fn graded(&self, level: &Level, shared: usize) -> Vec<Graded> {
        let name = |&vertex: &u32| level.network.vertices[vertex as usize].name;
        let cells = self.simplices.par_iter().with_min_len(1024).enumerate();
        let cells = cells.map(|(place, simplex)| {
            let mut names: Simplex = simplex.iter().map(name).collect();
            names.sort_unstable();
            Graded { names, grade: level.grade(simplex), shared: place < shared }
        });
        let mut cells: Vec<Graded> = cells.collect();
        cells
            .par_sort_unstable_by(|a, b| (a.names.len(), &a.names).cmp(&(b.names.len(), &b.names)));
        cells
    }
}

/// The facets of a simplex, in the order in which their signs alternate.
fn facets(simplex: &Simplex) -> impl Iterator<Item = Simplex> {
    (0..if simplex.len() > 1 { simplex.len() } else { 0 }).map(|omitted| {
        let mut facet = Simplex::from_slice(simplex);
        facet.remove(omitted);
        facet
    })
}

/// Skeletons by rising `x`, each glued along the shared simplices of the one before.
///
/// A simplex that was not shared and comes back later is a new cell: to identify the two could close
/// a cycle that no skeleton fills.
pub(super) struct Assembly<'a> {
    job: Job<'a>,
    blocks: Vec<Draft>,
    names: Vec<u64>,
    /// The cells of the last skeleton.
    last: FxHashMap<Simplex, Glued>,
}

/// The cells of one dimension.
#[derive(Clone, Default)]
struct Draft {
    faces: Ragged<u32>,
    /// Each with its cell, in the order in which they came.
    grades: Vec<(u32, Grade)>,
}

#[derive(Clone, Copy)]
struct Glued {
    cell: u32,
    y: f64,
    shared: bool,
}

impl<'a> Assembly<'a> {
    pub fn new(job: Job<'a>) -> Self {
        let blocks = vec![Draft::default(); job.top + 1];
        Self { job, blocks, names: Vec::new(), last: FxHashMap::default() }
    }

    pub fn glue(&mut self, cells: Vec<Graded>) -> Result<()> {
        let mut next: FxHashMap<Simplex, Glued> = FxHashMap::default();
        next.reserve(cells.len());
        for (done, Graded { names, grade, shared }) in cells.into_iter().enumerate() {
            if done.is_multiple_of(1 << 16) {
                self.job.context.poll()?;
            }
            let Draft { faces, grades } = &mut self.blocks[names.len() - 1];
            let old = self.last.get(&names).filter(|old| old.shared);
            let cell = old.map_or(faces.len() as u32, |old| old.cell);
            if old.is_none() {
                faces.push(facets(&names).map(|facet| next[&facet].cell));
                self.names.extend((names.len() == 1).then(|| u64::from(names[0])));
            }
            if old.is_none_or(|old| grade.y < old.y) {
                grades.push((cell, grade));
            }
            next.insert(names, Glued { cell, y: grade.y, shared });
        }
        self.last = next;
        let grades = self.blocks.iter().map(|block| block.grades.len()).sum();
        self.job.afford(grades, 64, "the reduced flag complex")
    }

    pub fn finish(self) -> Complex {
        let block = |Draft { faces, grades: mut entries }| {
            entries.sort_by_key(|&(cell, _)| cell);
            let mut grades = Ragged::default();
            for cell in entries.chunk_by(|a, b| a.0 == b.0) {
                grades.push(cell.iter().map(|&(_, grade)| grade));
            }
            Block { grades, faces, coefficients: Coefficients::Alternating, ..Block::default() }
        };
        let blocks = self.blocks.into_par_iter().map(block).collect::<Vec<_>>().into();
        Complex { blocks, vertex_names: self.names, ..Complex::default() }
    }
}
