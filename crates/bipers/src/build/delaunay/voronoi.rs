//! The holes of function-Delaunay, as a graph of all the Voronoi diagrams on the way.
//!
//! By Alexander duality, the loops of a union of discs, or the voids of a union of balls, are the
//! bounded components of what it leaves free. Those are the components of the Voronoi edges.
//!
//! The vertices of the graph are the circumcentres of all cells that ever exist. One is free until
//! the radius reaches its circumradius, or x reaches the point that destroys its cell. The cells that
//! a facet ever has on its two sides have their centres on one line. Each new one is nearer the
//! middle than the last on its side, so that the facet's Voronoi edge only shrinks. The edges of the
//! graph are the pieces into which the centres cut that line. A piece is free while both its ends are,
//! and until the balls reach the facet's own circumcentre, if that is on it.
//!
//! A point that destroys some cells ends one piece on each of their facets: to the cell that it makes
//! on that facet, or to another that it destroys. The last triangulation has the rest of the pieces.

use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::cones::Simplex;
use super::curve::Curve;
use super::growth::Links;
use super::radius::{self, RUN};
use super::table::Table;
use super::thin::{Edge, keep_needed};
use super::triangulation::INFINITE;
use crate::algebra::{Ragged, append_parts, positions, tabulate, tasks};
use crate::complex::Block;
use crate::data::check_count;
use crate::{Complex, Context, Grade, Result};

/// The sites whose pieces are searched for cycles together.
const PATCH: usize = 512;

/// The vertex that stands for the outside, and for the centres of the infinite cells.
const OUTSIDE: u32 = 0;
const ALWAYS: Grade = Grade { x: f64::NEG_INFINITY, y: f64::NEG_INFINITY };

/// The graph of points in `D` dimensions, with negated grades. `F` is one less than `D`.
///
/// A piece that has the grade of one of its ends is contracted, and one that closes a cycle of no higher
/// grades among those of nearby points is dropped.
pub(super) fn graph<const D: usize, const F: usize>(
    curve: &Curve,
    links: &Links,
    heights: &[f64],
    context: &Context,
) -> Result<Complex> {
    let phase = context.phase("Voronoi graph");
    let Some(apex) = links.apex(D) else { return Ok(of(vec![ALWAYS], &[])) };
    let cells = Cells::<D, F>::new(curve, links, heights, apex, context)?;
    let parts = tasks(curve.len().div_ceil(PATCH), &|at| {
        phase.progress(at * PATCH, curve.len())?;
        Ok(cells.pieces(at * PATCH..curve.len().min((at + 1) * PATCH)))
    });
    let mut parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
    let Cells { centres, parents, .. } = { cells };

    let (mut vertices, mut places) = (Vec::new(), vec![0; centres.len()]);
    for (cell, grade) in centres.into_iter().enumerate() {
        places[cell] = vertices.len() as u32;
        vertices.extend((parents[cell].load(Relaxed) == cell as u32).then_some(grade));
    }
    parts.par_iter_mut().try_for_each(|edges| {
        edges.retain_mut(|(_, ends)| {
            *ends = ends.map(|end| places[root(&parents, end) as usize]);
            ends[0] != ends[1]
        });
        keep_needed(edges);
        edges.shrink_to_fit();
        context.poll()
    })?;
    drop((places, parents));
    check_count(parts.iter().map(Vec::len).sum(), "edges of the Voronoi diagrams")?;
    Ok(of(vertices, &Vec::from_iter(parts.iter().map(Vec::as_slice))))
}

fn of(vertices: Vec<Grade>, edges: &[&[Edge]]) -> Complex {
    let (mut grades, mut ends) = (Vec::new(), Vec::new());
    append_parts(&mut grades, edges, &|_, edge| edge.0);
    append_parts(&mut ends, edges, &|_, edge| edge.1);
    let edges = Block::oriented(grades, ends.into_flattened());
    let blocks = vec![Block::oriented(vertices, Vec::new()), edges];
    Complex { blocks: blocks.into(), geometric: true, ..Complex::default() }
}

/// Threads may halve one path at once, as every parent that they leave is on it.
#[inline]
fn root(parents: &[AtomicU32], mut cell: u32) -> u32 {
    loop {
        let parent = parents[cell as usize].load(Relaxed);
        let next = parents[parent as usize].load(Relaxed);
        if next == parent {
            return parent;
        }
        parents[cell as usize].store(next, Relaxed);
        cell = next;
    }
}

/// All cells that ever exist: the outside, those that each site destroys, and then the survivors.
struct Cells<'a, const D: usize, const F: usize> {
    curve: &'a Curve,
    vertices: Vec<Simplex>,
    /// The first cell that each site destroys, and then the first survivor.
    starts: Vec<u32>,
    /// The grade at which the centre of each is free.
    centres: Vec<Grade>,
    /// One bit for each vertex: whether the centre is beyond the facet opposite it.
    beyond: Vec<u8>,
    /// The cell that each is contracted into, or itself.
    parents: Vec<AtomicU32>,
    /// For each site, the bases of the cells that it makes, and the sides of the survivors whose least
    /// site it is.
    sides: Ragged<Side>,
    /// The first site off the flat of all before it, and its negated height.
    apex: (u32, f64),
}

/// A finite facet of a cell, by the place of the vertex that it lacks.
#[derive(Clone, Copy, Default)]
struct Side(u32);

impl Side {
    fn new(cell: usize, opposite: usize) -> Self {
        Self((cell << 2 | opposite) as u32)
    }

    fn cell(self) -> usize {
        self.0 as usize >> 2
    }

    fn opposite(self) -> usize {
        self.0 as usize & 3
    }
}

impl<'a, const D: usize, const F: usize> Cells<'a, D, F> {
    fn new(
        curve: &'a Curve,
        links: &Links,
        heights: &[f64],
        apex: u32,
        context: &Context,
    ) -> Result<Self> {
        let most = 1 + links.survivors().len() + links.len();
        check_count(4 * most, "facets of the triangulations")?;
        // The cells, and about one piece for each but the first two of their facets.
        let bytes = (most * (48 + (D - 1) * 2 * size_of::<Edge>())) as f64;
        context.afford(bytes, "the graph of the Voronoi diagrams", "use fewer points")?;
        let deaths = tabulate(curve.len(), &|site| 0.0 - heights[curve.rows[site] as usize]);
        let destroys = |site: usize| {
            // The link of a repeated point is its first copy.
            let (link, is_late) = (links.of(site), curve.turns[site] > curve.turns[apex as usize]);
            if is_late && link[0][1..3] != [INFINITE; 2] { link } else { &[] }
        };
        let (destroyed, mut starts) = (tabulate(curve.len(), &destroys), vec![1]);
        destroyed.iter().for_each(|own| starts.push(starts[starts.len() - 1] + own.len() as u32));
        let (mut vertices, mut centres) = (Vec::with_capacity(most), Vec::with_capacity(most));
        vertices.push([INFINITE; 4]);
        centres.push(ALWAYS);
        // Those that are near in space are then near in memory.
        let survivors = || {
            let all = links.survivors();
            Vec::from_iter(
                positions(all, |it| u64::from(it[0]) << 32, |a, b| a[0].cmp(&b[0]))
                    .map(|at| all[at]),
            )
        };
        let (survivors, ()) = rayon::join(survivors, || {
            append_parts(&mut vertices, &destroyed, &|_, &cell| cell);
            append_parts(&mut centres, &destroyed, &|site, _| Grade { x: deaths[site], ..ALWAYS });
        });
        drop(destroyed);
        let destroyed = vertices.len();
        vertices.extend(survivors);
        centres.resize(vertices.len(), ALWAYS);

        let mut beyond = vec![0; vertices.len()];
        let measure = || {
            let runs = centres.par_chunks_mut(RUN).zip(beyond.par_chunks_mut(RUN));
            runs.zip(vertices.par_chunks(RUN)).try_for_each(|((centres, beyond), cells)| {
                let finite = || (0..cells.len()).filter(|&at| is_finite::<D>(&cells[at]));
                let corners = Vec::from_iter(finite().map(|at| curve.corners::<D, D>(&cells[at])));
                for ((at, corners), radius) in finite().zip(&corners).zip(radius::of_all(&corners))
                {
                    let bits = radius::attachments(corners, radius).into_iter().enumerate();
                    beyond[at] = bits.map(|(place, bit)| u8::from(bit) << place).sum();
                    centres[at].y = 0.0 - radius;
                }
                context.poll()
            })
        };
        let (sides, measured) = rayon::join(|| Self::sides(curve, &vertices, destroyed), measure);
        measured?;
        let parent =
            |cell: usize| if is_finite::<D>(&vertices[cell]) { cell as u32 } else { OUTSIDE };
        let parents = tabulate(vertices.len(), &|cell| AtomicU32::new(parent(cell)));
        let apex = (apex, deaths[apex as usize]);
        Ok(Self { curve, vertices, starts, centres, beyond, parents, sides, apex })
    }

    fn sides(curve: &Curve, vertices: &[Simplex], destroyed: usize) -> Ragged<Side> {
        let newest = tabulate(vertices.len(), &|cell| {
            let turn = |at: usize| curve.turns.get(vertices[cell][at] as usize).map_or(0, |&it| it);
            (0..=D).map(|at| u64::from(turn(at)) << 2 | at as u64).fold(0, u64::max) as u8 & 3
        });
        Ragged::grouped(curve.len(), |visit| Self::each_side(vertices, &newest, destroyed, visit))
    }

    #[inline]
    fn each_side(
        all: &[Simplex],
        newest: &[u8],
        destroyed: usize,
        mut visit: impl FnMut(u32, Side),
    ) {
        for (cell, (vertices, &newest)) in all.iter().zip(newest).enumerate() {
            if is_finite::<D>(vertices) {
                visit(vertices[newest as usize], Side::new(cell, newest as usize));
            }
            for opposite in (0..=D).filter(|_| cell >= destroyed) {
                let facet = facet::<D>(vertices, opposite);
                if facet[D - 1] != INFINITE {
                    visit(facet[0], Side::new(cell, opposite));
                }
            }
        }
    }

    /// The pieces that some sites end or are the least of, but for those that are contracted.
    fn pieces(&self, sites: Range<usize>) -> Vec<Edge> {
        let (mut edges, mut middles, mut facets) = (Vec::new(), Vec::new(), Vec::new());
        let (mut tables, mut pairs) = (<[Table; 2]>::default(), Vec::new());
        for site in sites {
            self.pair(site, &mut tables, &mut pairs);
            for [a, b] in pairs.drain(..) {
                let is_made = self.vertices[b.cell()][b.opposite()] == site as u32;
                let is_beyond = |side: Side| self.beyond[side.cell()] >> side.opposite() & 1 == 1;
                let mut grade = self.centres[a.cell()].join(self.centres[b.cell()]);
                if a.cell() == OUTSIDE as usize {
                    grade.x = self.apex.1;
                }
                // A cell that is made is on the same side of the facet as the one before it.
                if (is_beyond(a) != is_beyond(b)) == is_made {
                    let facet = facet::<D>(&self.vertices[b.cell()], b.opposite());
                    facets.push(self.curve.corners::<D, F>(&facet));
                    middles.push(edges.len());
                } else if self.contracts(a, b, grade) || !is_made && self.contracts(b, a, grade) {
                    continue;
                }
                edges.push((grade, [a.cell() as u32, b.cell() as u32]));
            }
        }
        let radii = middles.into_iter().zip(radius::of_all(&facets));
        radii.for_each(|(at, radius)| edges[at].0.y = 0.0 - radius);
        edges
    }

    /// Lists the sides that share a facet at a site. If the site makes the cell of one, that is second.
    #[inline]
    fn pair(&self, site: usize, tables: &mut [Table; 2], pairs: &mut Vec<[Side; 2]>) {
        let (destroyed, others) = (self.starts[site]..self.starts[site + 1], &self.sides[site]);
        let count = (D + 1) * destroyed.len() + others.len();
        tables[..F].iter_mut().for_each(|table| table.reset(count));
        let mut meet = |side: Side| {
            let facet = facet::<D>(&self.vertices[side.cell()], side.opposite());
            let mut first = facet[0];
            for (table, &next) in tables.iter_mut().zip(&facet[1..]) {
                first = table.get_or_insert(u64::from(first) << 32 | u64::from(next), side.0);
            }
            let (length, is_pair) = (pairs.len(), (first != side.0) & (facet[F] != INFINITE));
            pairs.push([Side(first), side]);
            pairs.truncate(length + usize::from(is_pair));
        };
        destroyed.for_each(|cell| (0..=D).for_each(|at| meet(Side::new(cell as usize, at))));
        others.iter().copied().for_each(meet);
        // While all points are on one flat, both ends of each line are outside.
        if site as u32 == self.apex.0 {
            let is_base = |side: &&Side| self.vertices[side.cell()][side.opposite()] == self.apex.0;
            pairs.extend(others.iter().filter(is_base).map(|&side| [Side::default(), side]));
        }
    }

    /// Contracts a piece into the cell `to`, if it has the grade of the cell `from`. One site alone
    /// decides that: the one that destroys the cell, or that of the first facet that its centre is beyond.
    #[inline]
    fn contracts(&self, from: Side, to: Side, grade: Grade) -> bool {
        let (cell, other) = (from.cell(), to.cell());
        let decides = cell < self.starts[self.curve.len()] as usize
            || self.beyond[cell].trailing_zeros() as usize == from.opposite();
        // Among equal grades, falling numbers make no circle.
        let falls = self.centres[cell] == grade && (self.centres[other] != grade || other < cell);
        let contracts = decides && falls && self.parents[cell].load(Relaxed) == cell as u32;
        if contracts {
            self.parents[cell].store(other as u32, Relaxed);
        }
        contracts
    }
}

#[inline]
fn is_finite<const D: usize>(cell: &Simplex) -> bool {
    cell[..=D].iter().fold(true, |is, &site| is & (site != INFINITE))
}

/// The vertices of a cell but one, rising.
#[inline(always)]
fn facet<const D: usize>(vertices: &Simplex, opposite: usize) -> [u32; D] {
    let at = |at: usize| if at < D { vertices[at + usize::from(at >= opposite)] } else { INFINITE };
    let (low, high, last) = (at(0).min(at(1)), at(0).max(at(1)), at(2));
    let sorted = [low.min(last), low.max(high.min(last)), high.max(last)];
    from_fn(|at| sorted[at])
}
