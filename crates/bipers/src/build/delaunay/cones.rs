//! A simplicial complex as a union of cones: from each vertex, on its link among the earlier ones.
//!
//! A simplex is known by its *size*, which is its number of vertices, and its place among those. It
//! lists its vertices from the newest to the oldest, and face `i` lacks vertex `i`. So the faces of
//! a cone are its base and then the cones on the faces of its base, and only the base has to be
//! looked up. The empty simplex has size 0, and a vertex is the cone on it.

use std::array::from_fn;
use std::hint::{black_box, select_unpredictable};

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
const PATCH: usize = 128;

/// Among more cones on one vertex than this, a base is found by hashing.
const CROWD: usize = 512;

/// The complex, with the cones on each vertex together, and their bases not yet looked up.
pub(super) struct Cones {
    /// By size. Each cone holds the newest vertex of its base, and then the places of its other faces
    /// among the cones on the same vertex.
    cones: [Vec<u32>; LARGEST + 1],
    /// By size, the place of each vertex's first cone, and then the number of all.
    starts: Vec<Vec<u32>>,
}

impl Cones {
    /// The cones of up to `largest` vertices. `link` gives simplices whose faces are a vertex's link,
    /// and `turn` gives the order of the vertices. `check` sees the work as it grows.
    pub fn new<'a>(
        vertices: usize,
        largest: usize,
        link: impl Fn(usize) -> &'a [Simplex] + Sync,
        turn: impl Fn(u32) -> u32 + Sync,
        check: impl Fn(&Self) -> Result<()>,
    ) -> Result<Self> {
        let mut all = Self { cones: Default::default(), starts: vec![vec![0]; largest + 1] };
        // The same few patches serve again and again, as fresh memory is slow.
        let patches = (8 * rayon::current_num_threads()).min(vertices.div_ceil(PATCH)).max(1);
        let mut patches = vec![Patch { largest, ..Patch::default() }; patches];
        for first in (0..vertices).step_by(PATCH * patches.len()) {
            patches.par_iter_mut().enumerate().for_each(|(place, patch)| {
                patch.add_links((first + place * PATCH..vertices).take(PATCH).map(&link), &turn);
            });
            all.append(&mut patches)?;
            check(&all)?;
        }
        Ok(all)
    }

    /// Moves the cones of some patches here.
    fn append(&mut self, patches: &mut [Patch]) -> Result<()> {
        for (size, starts) in self.starts.iter_mut().enumerate().skip(1) {
            let mut total = starts[starts.len() - 1] as usize;
            starts.extend(patches.iter().flat_map(|patch| &patch.counts).map(|counts| {
                total += counts[size] as usize;
                total as u32
            }));
            check_count(total, "simplices of one dimension")?;
        }
        patches.iter_mut().for_each(|patch| patch.counts.clear());
        for (size, cones) in self.cones.iter_mut().enumerate().skip(2) {
            let (before, added) =
                (cones.len(), patches.iter().map(|it| it.cones[size].len()).sum());
            cones.par_extend(rayon::iter::repeat_n(0, added).with_min_len(1 << 12));
            let mut rest = &mut cones[before..];
            let moves = patches.iter_mut().map(|patch| &mut patch.cones[size]);
            let moves =
                moves.map(|from| (rest.split_off_mut(..from.len()).unwrap_or_default(), from));
            moves.collect::<Vec<_>>().into_par_iter().for_each(|(to, from)| {
                to.copy_from_slice(from);
                from.clear();
            });
        }
        Ok(())
    }

    /// The number of simplices of a size.
    pub fn count(&self, size: usize) -> usize {
        self.starts[size].last().map_or(0, |&count| count as usize)
    }

    /// By dimension, the faces of the simplices, simplex after simplex. Vertices have none.
    pub fn into_faces(mut self, context: &Context) -> Result<Vec<Vec<u32>>> {
        for size in 2..self.starts.len() {
            self.look_up(size, context)?;
        }
        Ok(self.cones.into_iter().take(self.starts.len()).skip(1).collect())
    }

    /// Rewrites the cones of one size as their faces, once that is done for the size below.
    fn look_up(&mut self, size: usize, context: &Context) -> Result<()> {
        let (smaller, own) = self.cones.split_at_mut(size);
        let below = Bases::new(&smaller[size - 1], size - 1, &self.starts[size - 1]);
        let (starts, mut rest) = (&self.starts[size], &mut own[0][..]);
        let patches = (0..starts.len() - 1).step_by(PATCH).map(|first| {
            let starts = &starts[first..starts.len().min(first + PATCH + 1)];
            let count = (starts[starts.len() - 1] - starts[0]) as usize;
            (first, starts, rest.split_off_mut(..count * size).unwrap_or_default())
        });
        let rewrite = match size {
            2 => Bases::rewrite::<2>,
            3 => Bases::rewrite::<3>,
            4 => Bases::rewrite::<4>,
            _ => Bases::rewrite::<5>,
        };
        patches.collect::<Vec<_>>().into_par_iter().try_for_each(|(first, starts, cones)| {
            rewrite(&below, first, starts, cones);
            context.poll()
        })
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
        let spans = starts.windows(2).map(|span| span[0]..span[1]).enumerate();
        let crowds = spans.filter(|(_, span)| span.len() > CROWD).map(|(vertex, span)| {
            (vertex as u32, span.map(|cone| (bases[cone as usize], cone)).collect())
        });
        Self { crowds: crowds.collect(), bases, starts }
    }

    /// Rewrites cones one size up as their faces. They are on the vertices from `first` on, where
    /// they have these `starts`.
    fn rewrite<const SIZE: usize>(&self, first: usize, starts: &[u32], cones: &mut [u32]) {
        let cones = cones.as_chunks_mut::<SIZE>().0;
        for (span, start) in starts.windows(2).zip(&self.starts[first..]) {
            for cone in &mut cones[(span[0] - starts[0]) as usize..(span[1] - starts[0]) as usize] {
                cone[1..].iter_mut().for_each(|face| *face += start);
            }
        }
        for cone in cones.iter_mut().filter(|_| SIZE > 2) {
            cone[0] = self.cone(cone[0], self.bases[cone[1] as usize]);
        }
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

/// The cones on a run of vertices, as [`Cones`] holds them.
#[derive(Clone, Default)]
#[repr(align(128))]
struct Patch {
    cones: [Vec<u32>; LARGEST + 1],
    /// For each vertex, the number of its cones of each size.
    counts: Vec<[u32; LARGEST + 1]>,
    /// The same for the vertex at hand.
    present: [u32; LARGEST + 1],
    places: Table,
    largest: usize,
}

impl Patch {
    fn add_links<'a>(
        &mut self,
        links: impl Iterator<Item = &'a [Simplex]>,
        turn: impl Fn(u32) -> u32,
    ) {
        let mut sorted = Vec::new();
        for link in fetched(links) {
            sorted.extend(link.iter().map(|simplex| newest_first(simplex, &turn)));
            // The order in which a link was found depends on how the work was shared.
            sorted.sort_unstable();
            self.present = from_fn(|size| u32::from(size == 1));
            self.places.reset(link.len() << (self.largest.max(LARGEST - 1)));
            for all in sorted.drain(..) {
                self.add_faces(from_fn(|at| (all >> (96 - 32 * at)) as u32));
            }
            self.counts.push(self.present);
        }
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
        let (count, cones) = (self.present[SIZE], &mut self.cones[SIZE]);
        let place = if SIZE == LARGEST { count } else { self.places.get_or_insert(key, count) };
        let (length, is_new) = (cones.len(), place == count);
        cones.extend_from_slice(&cone);
        cones.truncate(length + SIZE * usize::from(is_new));
        self.present[SIZE] += u32::from(is_new);
        place
    }
}

/// Touches some links, which lie far apart. In a loop of their own, the cache misses overlap.
pub(super) fn fetched<'a>(links: impl Iterator<Item = &'a [Simplex]>) -> Vec<&'a [Simplex]> {
    let links = Vec::from_iter(links);
    let ends = links.iter().flat_map(|it| [it.first(), it.last()]).flatten();
    black_box(ends.fold(0, |sum, it| sum ^ it[0]));
    links
}

/// The vertices of a simplex by falling turn, as one integer.
#[inline(always)]
fn newest_first(simplex: &Simplex, turn: impl Fn(u32) -> u32) -> u128 {
    let mut keys = [u64::from(INFINITE); LARGEST - 1];
    for (key, &vertex) in keys.iter_mut().zip(simplex).filter(|it| *it.1 != INFINITE) {
        *key = (u64::from(turn(vertex)) + 1) << 32 | u64::from(vertex);
    }
    let sorted = |a: u64, b: u64| select_unpredictable(a > b, (a, b), (b, a));
    let ((a, b), (c, d)) = (sorted(keys[0], keys[1]), sorted(keys[2], keys[3]));
    let ((a, c), (b, d)) = (sorted(a, c), sorted(b, d));
    let (b, c) = sorted(b, c);
    [a, b, c, d].into_iter().fold(0, |all, key| all << 32 | u128::from(key as u32))
}

/// The vertices of the simplex of dimension `K` that has the faces `own`, the newest first. Only
/// faces on the newest are read, as they are near in memory.
#[inline(always)]
pub(super) fn vertices<const K: usize>(faces: &[Vec<u32>], own: &[u32]) -> Simplex {
    let edge = |place: u32| faces[1].as_chunks::<2>().0[place as usize];
    let triangle = |place: u32| faces[2].as_chunks::<3>().0[place as usize];
    match K {
        1 => [own[1], own[0], INFINITE, INFINITE],
        2 => [edge(own[2])[1], edge(own[2])[0], edge(own[1])[0], INFINITE],
        _ => {
            let ([_, ac, ab], [_, ad, _]) = (triangle(own[3]), triangle(own[2]));
            [edge(ab)[1], edge(ab)[0], edge(ac)[0], edge(ad)[0]]
        }
    }
}
