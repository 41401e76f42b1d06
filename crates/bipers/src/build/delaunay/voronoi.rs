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

use std::array::from_fn;

use super::cones::Simplex;
use super::curve::Curve;
use super::growth::Links;
use super::radius;
use super::triangulation::INFINITE;
use crate::algebra::{Ragged, batches, tabulate};
use crate::complex::Block;
use crate::data::check_count;
use crate::{Complex, Context, Grade, Result};

/// The graph of points in `D` dimensions, with negated grades. `F` is one less than `D`.
pub(super) fn graph<const D: usize, const F: usize>(
    curve: &Curve,
    links: &Links,
    heights: &[f64],
    context: &Context,
) -> Result<Complex> {
    let phase = context.phase("Voronoi graph");
    let Some(apex) = links.apex(D) else { return Ok(of(vec![OUTSIDE], Edges::default())) };
    let cells = Cells::<D, F>::new(curve, links, heights, apex)?;
    // The graph has about half an edge for each facet of a cell, and as much again is needed beside it.
    let bytes = (cells.vertices.len() * (64 + 32 * (D + 1))) as f64;
    context.afford(bytes, "the graph of the Voronoi diagrams", "use fewer points")?;
    let facets = cells.facets();
    let parts = batches(curve.len(), |sites| -> Result<Edges> {
        phase.progress(sites.start, curve.len())?;
        let (mut edges, mut sides) = (Edges::default(), Vec::new());
        for site in sites {
            sides.clear();
            sides.extend(facets[site].iter().map(|&facet| cells.side(facet)));
            sides.sort_unstable_by_key(|side| (side.facet, side.place));
            sides.chunk_by(|a, b| a.facet == b.facet).for_each(|line| cells.cut(line, &mut edges));
        }
        Ok(edges)
    });
    drop(facets);
    let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
    let is_infinite = |cell: &Simplex| cell[..=D].contains(&INFINITE);
    let infinite = cells.vertices.iter().filter(|cell| is_infinite(cell)).count();
    let count = infinite + parts.iter().map(|part| part.0.len()).sum::<usize>();
    check_count(count, "edges of the Voronoi diagrams")?;
    let (mut grades, mut ends) = (Vec::with_capacity(count), Vec::with_capacity(2 * count));
    for part in parts {
        grades.extend(part.0);
        ends.extend(part.1);
    }
    let outside = cells.vertices.len();
    let centres =
        tabulate(outside + 1, &|cell| if cell < outside { cells.grade(cell) } else { OUTSIDE });
    // The centre of an infinite cell is part of the outside from the first.
    for (vertices, cell) in cells.vertices.iter().zip(0..) {
        if is_infinite(vertices) {
            grades.push(centres[cell as usize]);
            ends.extend([cell, outside as u32]);
        }
    }
    Ok(of(centres, (grades, ends)))
}

fn of(centres: Vec<Grade>, (grades, ends): Edges) -> Complex {
    let blocks = vec![Block::oriented(centres, Vec::new()), Block::oriented(grades, ends)];
    Complex { blocks: blocks.into(), geometric: true, ..Complex::default() }
}

const OUTSIDE: Grade = Grade { x: f64::NEG_INFINITY, y: f64::NEG_INFINITY };

/// The grade of each edge, and its two ends.
type Edges = (Vec<Grade>, Vec<u32>);

/// All cells that ever exist.
struct Cells<'a, const D: usize, const F: usize> {
    curve: &'a Curve,
    /// Positively oriented.
    vertices: Vec<Simplex>,
    /// The turn and the negated height of the point that destroys each.
    deaths: Vec<(u32, f64)>,
    /// The circumradius of each, and whether its centre is beyond the facet opposite each vertex.
    spheres: Vec<(f64, [bool; 4])>,
    /// The first site off the flat of all before it, and its negated height.
    apex: (u32, f64),
}

/// A cell, as one of its facets sees it.
struct Side {
    facet: [u32; 3],
    /// Its place on the facet's line: by rising death on one side, and then by falling death.
    place: u64,
    cell: usize,
    /// The place in the cell of the vertex that the facet lacks.
    opposite: usize,
}

impl Side {
    fn is_second(&self) -> bool {
        self.place > u64::from(u32::MAX)
    }
}

impl<'a, const D: usize, const F: usize> Cells<'a, D, F> {
    fn new(curve: &'a Curve, links: &Links, heights: &[f64], apex: u32) -> Result<Self> {
        let death = |site: usize| (curve.turns[site], 0.0 - heights[curve.rows[site] as usize]);
        let (mut vertices, mut deaths) = (Vec::<Simplex>::new(), Vec::new());
        for site in (0..curve.len()).filter(|&site| curve.turns[site] > death(apex as usize).0) {
            // The link of a repeated point is its first copy.
            let link = links.of(site).iter();
            vertices.extend(link.filter(|cell| cell[1..3] != [INFINITE; 2]));
            deaths.resize(vertices.len(), death(site));
        }
        vertices.extend(links.survivors());
        deaths.resize(vertices.len(), (u32::MAX, f64::NEG_INFINITY));
        check_count(2 * vertices.len(), "facets of the triangulations")?;
        let sphere = |cell: usize| {
            if vertices[cell][..=D].contains(&INFINITE) {
                return (f64::INFINITY, [false; 4]);
            }
            let corners = curve.corners::<D, D>(&vertices[cell]);
            let radius = radius::circumscribed(&corners);
            (radius, radius::attachments(&corners, radius))
        };
        let spheres = tabulate(vertices.len(), &sphere);
        Ok(Self { curve, vertices, deaths, spheres, apex: (apex, death(apex as usize).1) })
    }

    /// The grade at which the centre of a cell is free.
    fn grade(&self, cell: usize) -> Grade {
        Grade { x: self.deaths[cell].1, y: 0.0 - self.spheres[cell].0 }
    }

    /// For each site, the finite facets that it is the least of. Each is a cell and a place in it.
    fn facets(&self) -> Ragged<u32> {
        let each = |visit: &mut dyn FnMut(usize, u32)| {
            for (vertices, cell) in self.vertices.iter().zip(0..) {
                for opposite in 0..=D {
                    let facet: [u32; D] = without(vertices, opposite);
                    if !facet.contains(&INFINITE) {
                        let least = facet.into_iter().fold(INFINITE, u32::min);
                        visit(least as usize, cell << 2 | opposite as u32);
                    }
                }
            }
        };
        let mut bounds = vec![0; self.curve.len() + 1];
        each(&mut |site, _| bounds[site] += 1);
        (1..bounds.len()).for_each(|site| bounds[site] += bounds[site - 1]);
        let mut facets = vec![0; bounds[self.curve.len()]];
        each(&mut |site, facet| {
            bounds[site] -= 1;
            facets[bounds[site]] = facet;
        });
        Ragged::bounded(bounds, facets)
    }

    #[inline]
    fn side(&self, facet: u32) -> Side {
        let (cell, opposite) = (facet as usize >> 2, facet as usize & 3);
        let own: [u32; D] = without(&self.vertices[cell], opposite);
        let [a, b, c] = from_fn(|at| own.get(at).copied().unwrap_or(INFINITE));
        // The parity of the order that sorts the facet and puts the other vertex first.
        let is_odd = (opposite % 2 == 1) ^ (a > b) ^ (a > c) ^ (b > c);
        let (low, high, turn) = (a.min(b), a.max(b), u64::from(self.deaths[cell].0));
        let facet = [low.min(c), low.max(high.min(c)), high.max(c)];
        Side { facet, place: if is_odd { !turn } else { turn }, cell, opposite }
    }

    /// Adds the pieces of the line of one facet.
    #[inline]
    fn cut(&self, line: &[Side], (grades, ends): &mut Edges) {
        let outside = self.vertices.len() as u32;
        // Which side of the facet a centre is on.
        let half = |side: &Side| side.is_second() ^ self.spheres[side.cell].1[side.opposite];
        let middle = || radius::circumscribed(&self.curve.corners::<D, F>(&line[0].facet));
        for pair in line.windows(2) {
            let mut grade = self.grade(pair[0].cell).join(self.grade(pair[1].cell));
            if half(&pair[0]) != half(&pair[1]) {
                grade.y = 0.0 - middle();
            }
            grades.push(grade);
            ends.extend([pair[0].cell as u32, pair[1].cell as u32]);
        }
        // While all points are on one flat, both ends of the line are infinite.
        let turn = |site: u32| self.curve.turns[site as usize];
        for side in [&line[0], &line[line.len() - 1]] {
            if self.vertices[side.cell][side.opposite] == self.apex.0
                && side.facet[..D].iter().all(|&site| turn(site) < turn(self.apex.0))
            {
                let is_beyond = self.spheres[side.cell].1[side.opposite];
                let radius = if is_beyond { middle() } else { self.spheres[side.cell].0 };
                grades.push(Grade { x: self.apex.1, y: 0.0 - radius });
                ends.extend([side.cell as u32, outside]);
            }
        }
    }
}

#[inline]
fn without<const D: usize>(vertices: &Simplex, opposite: usize) -> [u32; D] {
    from_fn(|at| vertices[at + usize::from(at >= opposite)])
}
