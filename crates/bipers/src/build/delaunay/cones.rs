//! A simplicial complex as a union of cones: from each vertex, on its link among the earlier ones.
//!
//! A simplex is known by its *size*, which is its number of vertices, and its place among those. It
//! lists its vertices from the newest to the oldest, and face `i` lacks vertex `i`. So the faces of
//! a cone are its base and then the cones on the faces of its base, and only the base has to be
//! looked up. The empty simplex has size 0, and a vertex is the cone on it.

use std::array::from_fn;
use std::mem::take;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::table::Table;
use super::triangulation::INFINITE;
use crate::data::check_count;
use crate::{Context, Result};

/// The most vertices that a simplex can have: a tetrahedron's, and the point that destroys it.
pub(super) const LARGEST: usize = 5;

/// The vertices of a simplex of a link, in any order, with [`INFINITE`] in the places left over.
pub(super) type Simplex = [u32; LARGEST - 1];

/// The vertices in one task.
const PATCH: usize = 256;

/// Among more cones on one vertex than this, a base is found by hashing.
const CROWD: usize = 512;

/// The cones on a run of vertices, by size. Each holds the newest vertex of its base, and then the
/// places of its other faces among the cones on the same vertex.
#[derive(Default)]
struct Patch {
    cones: [Vec<u32>; LARGEST + 1],
    /// For each vertex, the number of its cones of each size.
    counts: Vec<[u32; LARGEST + 1]>,
}

/// The complex, with the cones on each vertex together, and their bases not yet looked up.
pub(super) struct Cones {
    patches: Vec<Patch>,
    /// By size, the place of each vertex's first cone, and then the number of all.
    starts: Vec<Vec<u32>>,
}

impl Cones {
    /// The cones of up to `largest` vertices. `link` gives simplices whose faces are a vertex's link,
    /// and `turn` gives the order of the vertices.
    pub fn new<'a>(
        vertices: usize,
        largest: usize,
        link: impl Fn(usize) -> &'a [Simplex] + Sync,
        turn: impl Fn(u32) -> u32 + Sync,
        context: &Context,
    ) -> Result<Self> {
        let patch = |star: &mut Star, patch: usize| {
            context.poll()?;
            let links: Vec<_> =
                (patch * PATCH..vertices.min((patch + 1) * PATCH)).map(&link).collect();
            let counts = links.iter().map(|link| star.add_link(link, &turn)).collect();
            let cones = from_fn(|size| star.cones[size].drain(..).collect());
            Ok(Patch { cones, counts })
        };
        let star = || Star { largest, ..Star::default() };
        let patches = (0..vertices.div_ceil(PATCH)).into_par_iter().map_init(star, patch);
        let patches = patches.collect::<Result<Vec<_>>>()?;

        let starts = (0..=largest).into_par_iter().map(|size| {
            let (mut starts, mut total) = (Vec::with_capacity(vertices + 1), 0);
            for counts in patches.iter().flat_map(|patch| &patch.counts) {
                starts.push(total as u32);
                total += counts[size] as usize;
            }
            starts.push(total as u32);
            check_count(total, "simplices of one dimension").map(|()| starts)
        });
        Ok(Self { starts: starts.collect::<Result<_>>()?, patches })
    }

    /// The number of simplices of a size.
    pub fn count(&self, size: usize) -> usize {
        self.starts[size].last().map_or(0, |&count| count as usize)
    }

    /// By dimension, the faces of the simplices, simplex after simplex. Vertices have none.
    pub fn into_faces(mut self, context: &Context) -> Result<Vec<Vec<u32>>> {
        let mut faces = vec![Vec::new()];
        for size in 2..self.starts.len() {
            let below = &faces[size - 2];
            faces.push(match size {
                2 => self.faces::<2>(below, context)?,
                3 => self.faces::<3>(below, context)?,
                4 => self.faces::<4>(below, context)?,
                _ => self.faces::<5>(below, context)?,
            });
        }
        Ok(faces)
    }

    fn faces<const SIZE: usize>(&mut self, below: &[u32], context: &Context) -> Result<Vec<u32>> {
        let mut faces = vec![0; SIZE * self.count(SIZE)];
        let below = Bases::new(below, SIZE - 1, &self.starts[SIZE - 1]);
        let mut rest = &mut faces[..];
        let shares = self.patches.iter_mut().map(|patch| {
            let cones = take(&mut patch.cones[SIZE]);
            (rest.split_off_mut(..cones.len()).unwrap_or_default(), cones, &patch.counts)
        });
        let shares = shares.collect::<Vec<_>>().into_par_iter().enumerate();
        shares.try_for_each(|(patch, (faces, cones, counts))| {
            let mut pairs =
                faces.as_chunks_mut::<SIZE>().0.iter_mut().zip(cones.as_chunks::<SIZE>().0);
            for (counts, start) in counts.iter().zip(&below.starts[patch * PATCH..]) {
                for (faces, cone) in pairs.by_ref().take(counts[SIZE] as usize) {
                    let base = match SIZE {
                        2 => cone[0],
                        _ => below.cone(cone[0], below.bases[(start + cone[1]) as usize]),
                    };
                    *faces = from_fn(|at| if at == 0 { base } else { start + cone[at] });
                }
            }
            context.poll()
        })?;
        Ok(faces)
    }
}

/// Finds the simplices of one size by their newest vertices and their bases.
struct Bases<'a> {
    bases: Vec<u32>,
    starts: &'a [u32],
    /// The cone on each base, for the vertices that have too many to search.
    crowds: FxHashMap<u32, FxHashMap<u32, u32>>,
}

impl<'a> Bases<'a> {
    fn new(faces: &[u32], size: usize, starts: &'a [u32]) -> Self {
        let bases: Vec<u32> = faces.par_chunks_exact(size).map(|faces| faces[0]).collect();
        let spans = starts.par_windows(2).map(|span| span[0]..span[1]).enumerate();
        let crowds = spans.filter(|(_, span)| span.len() > CROWD).map(|(vertex, span)| {
            (vertex as u32, span.map(|cone| (bases[cone as usize], cone)).collect())
        });
        Self { crowds: crowds.collect(), bases, starts }
    }

    /// The cone from `vertex` on `base`, which must exist.
    #[inline(always)]
    fn cone(&self, vertex: u32, base: u32) -> u32 {
        let [start, end] = [vertex, vertex + 1].map(|vertex| self.starts[vertex as usize] as usize);
        if end - start > CROWD {
            return self.crowds[&vertex][&base];
        }
        // Sixteen at a time, with vector instructions. The first match is within the vertex's own.
        let (blocks, tail) = self.bases[start..].as_chunks::<16>();
        for (block, first) in blocks.iter().zip((start as u32..).step_by(16)) {
            let matches = (0..16).fold(0u32, |bits, at| bits | u32::from(block[at] == base) << at);
            if matches != 0 {
                return first + matches.trailing_zeros();
            }
        }
        (self.bases.len() - tail.iter().skip_while(|&&other| other != base).count()) as u32
    }
}

/// Lists the cones on one vertex after another, as a [`Patch`] holds them.
#[derive(Default)]
struct Star {
    cones: [Vec<u32>; LARGEST + 1],
    /// The number of cones of each size on the present vertex.
    counts: [u32; LARGEST + 1],
    places: Table,
    /// Room for the simplices of a link, each as one integer.
    sorted: Vec<u128>,
    largest: usize,
}

impl Star {
    fn add_link(&mut self, link: &[Simplex], turn: impl Fn(u32) -> u32) -> [u32; LARGEST + 1] {
        self.counts = from_fn(|size| u32::from(size == 1));
        self.places.reset(link.len() << (self.largest.max(LARGEST - 1)));
        let mut sorted = take(&mut self.sorted);
        sorted.extend(link.iter().map(|simplex| {
            let key = |vertex| match vertex {
                INFINITE => u64::from(INFINITE),
                _ => (u64::from(turn(vertex)) + 1) << 32 | u64::from(vertex),
            };
            let mut keys: [u64; LARGEST - 1] = from_fn(|at| key(simplex[at]));
            for (a, b) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
                (keys[a], keys[b]) = (keys[a].max(keys[b]), keys[a].min(keys[b]));
            }
            keys.iter().fold(0, |all, &key| all << 32 | u128::from(key as u32))
        }));
        // The order in which a link was found depends on how the work was shared.
        sorted.sort_unstable();
        sorted
            .drain(..)
            .for_each(|all| self.add_faces(from_fn(|at| (all >> (96 - 32 * at)) as u32)));
        self.sorted = sorted;
        self.counts
    }

    /// Adds the cones on the faces of a simplex, whose vertices come newest first.
    #[inline(always)]
    fn add_faces(&mut self, [p, q, r, s]: Simplex) {
        let a = self.add([p, 0]);
        if q != INFINITE {
            let b = self.add([q, 0]);
            let ab = self.add([p, b, a]);
            if r != INFINITE {
                let c = self.add([r, 0]);
                let (ac, bc) = (self.add([p, c, a]), self.add([q, c, b]));
                let abc = self.add([p, bc, ac, ab]);
                if s != INFINITE {
                    let d = self.add([s, 0]);
                    let (ad, bd, cd) =
                        (self.add([p, d, a]), self.add([q, d, b]), self.add([r, d, c]));
                    let (abd, acd) = (self.add([p, bd, ad, ab]), self.add([p, cd, ad, ac]));
                    let bcd = self.add([q, cd, bd, bc]);
                    self.add([p, bcd, acd, abd, abc]);
                }
            }
        }
    }

    /// The place of a cone, which is added if it is new and not too large.
    #[inline(always)]
    fn add<const SIZE: usize>(&mut self, cone: [u32; SIZE]) -> u32 {
        if SIZE > self.largest {
            return 0;
        }
        let key = u64::from(cone[1]) << 34 | u64::from(cone[0]) << 2 | (SIZE as u64 - 2);
        let (count, cones) = (self.counts[SIZE], &mut self.cones[SIZE]);
        let place = if SIZE == LARGEST { count } else { self.places.get_or_insert(key, count) };
        let (length, is_new) = (cones.len(), place == count);
        cones.extend_from_slice(&cone);
        cones.truncate(length + SIZE * usize::from(is_new));
        self.counts[SIZE] += u32::from(is_new);
        place
    }
}

/// The newest vertex and the others, of the simplex of dimension `K` that has the faces `own`.
#[inline(always)]
pub(super) fn vertices<const K: usize>(faces: &[Vec<u32>], own: &[u32]) -> (u32, [u32; K]) {
    // The faces of the edge from the newest vertex to the one at a place, which are its ends.
    let edge = |place: usize| {
        let mut own = own;
        for size in (2..=K).rev() {
            let without = if size > place { size } else { 1 };
            own = &faces[size - 1][own[without] as usize * size..][..size];
        }
        own
    };
    (edge(1)[1], from_fn(|end| edge(end + 1)[0]))
}
