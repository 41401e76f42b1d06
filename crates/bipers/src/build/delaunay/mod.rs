//! The function-Delaunay bifiltration of Alonso, Kerber, Lam and Lesnick.
//!
//! Points are inserted by rising function value into a Delaunay triangulation. Each brings its cone
//! on the cells that it destroys, and a simplex enters at the radius of its smallest enclosing ball.

mod cones;
mod number;
mod predicates;
mod radius;
mod triangulation;

use std::array::from_fn;

use rayon::prelude::*;

use self::cones::{Cones, LARGEST};
use self::predicates::Sites;
use self::triangulation::Triangulation;
use super::{Data, Points, Recipe, masked_block};
use crate::complex::{Block, Scope};
use crate::context::Phase;
use crate::data::{check_count, euclidean, neighbours};
use crate::{Axis, Complex, Context, Error, Grade, Result, Setting};

pub(super) fn complex(
    data: &Data,
    recipe: &Recipe,
    axes: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    let Data::Points(points) = data else { unreachable!("the table admits only points") };
    let dimension = points.dimension();
    if dimension > 3 {
        return Err(Error::argument(message!(
            "the filtration delaunay needs points with 1, 2 or 3 coordinates, but these have \
             {dimension}: use {}, unless one of the columns is the function",
            Setting::Filtration.to("rips")
        )));
    }
    let heights = &super::heights(data, recipe, &axes[0], context)?;
    let degrees = recipe.degree_range(dimension as u32 - 1);
    // The engine gains from the cells two degrees up, which show it dependent columns.
    let largest = (*degrees.end() as usize + 3).min(dimension + 2);

    let phase = context.phase("Delaunay triangulation");
    let rows = insertion_order(heights);
    let padded =
        |&row: &u32| from_fn(|at| points.point(row as usize).get(at).map_or(0.0, |&it| it));
    let sites: Vec<[f64; 3]> = rows.iter().map(padded).collect();
    let growth = Growth {
        hints: hints(points, &rows),
        sites: Sites::new(&sites),
        cones: Cones::new(dimension, largest),
        dimension,
        largest,
        phase: &phase,
        context,
    };
    let mut faces = growth.run()?.into_faces();
    faces[1] = Vec::new();
    drop(phase);

    let phase = context.phase("enclosing balls");
    let vertices = rows.iter().map(|&row| Grade::new(heights[row as usize], 0.0));
    let mut grades = vec![Vec::from_iter(vertices)];
    for size in 2..=largest {
        let simplices = Simplices { sites: &sites, faces: &faces, below: &grades[size - 2] };
        grades.push(simplices.grades(size, dimension, &phase)?);
    }
    let limit = recipe.scale_limit();
    let is_past = |grade: &Grade| grade.y > limit.min(f64::MAX);
    let is_cut = grades.iter().any(|grades| grades.par_iter().any(is_past));
    if is_cut {
        if limit == f64::INFINITY {
            return Err(Error::input("the points are so far apart that a radius overflows"));
        }
        truncate(&mut grades, &mut faces, limit);
    }

    // Vertices are numbered as in the input, and those that never enter keep their places.
    grades[0] = heights.iter().map(|&height| Grade::new(height, 0.0)).collect();
    faces[2].iter_mut().for_each(|vertex| *vertex = rows[*vertex as usize]);
    let cells = grades.into_iter().zip(faces.into_iter().skip(1)).enumerate();
    let blocks = cells.map(|(degree, (mut grades, mut faces))| {
        grades.shrink_to_fit();
        faces.shrink_to_fit();
        if degree == 0 { masked_block(grades, faces) } else { Block::oriented(grades, faces) }
    });
    let (blocks, scope) = (blocks.collect(), Scope::Degrees(degrees));
    Ok(Complex { blocks, scope, geometric: true, acyclic: !is_cut, ..Complex::default() })
}

/// The points that enter, by rising height. Ties are shuffled: any order gives the same homology,
/// but an orderly one can give a far larger complex.
fn insertion_order(heights: &[f64]) -> Vec<u32> {
    let shuffled = |row: u32| {
        let mixed = u64::from(row).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32) as u32
    };
    let entering = heights.iter().zip(0..).filter(|(height, _)| **height < f64::INFINITY);
    let mut keys: Vec<_> = entering.map(|(&height, row)| (height, (shuffled(row), row))).collect();
    keys.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    keys.into_iter().map(|(_, (_, row))| row).collect()
}

/// For each point but the first, an earlier one that is likely to be near: the nearer of those
/// that are next to it, on either side, along the leaves of a k-d tree.
fn hints(points: &Points, rows: &[u32]) -> Vec<u32> {
    let mut turns = vec![0; points.len()];
    rows.iter().zip(0..).for_each(|(&row, turn)| turns[row as usize] = turn);
    let mut curve = rows.to_vec();
    curve.sort_unstable();
    neighbours::arrange(points, &mut curve, 4);

    let (mut hints, mut rising) = (vec![0; rows.len()], Vec::<(u32, &[f64])>::new());
    for &row in &curve {
        let (turn, point) = (turns[row as usize], points.point(row as usize));
        while let Some((later, at)) = rising.pop_if(|top| top.0 > turn) {
            if rising.last().is_none_or(|left| euclidean(at, point) < euclidean(at, left.1)) {
                hints[later as usize] = turn;
            }
        }
        hints[turn as usize] = rising.last().map_or(0, |left| left.0);
        rising.push((turn, point));
    }
    hints
}

/// The insertion of all points, through flats of rising dimension.
struct Growth<'a> {
    sites: Sites<'a>,
    hints: Vec<u32>,
    cones: Cones,
    dimension: usize,
    largest: usize,
    phase: &'a Phase<'a>,
    context: &'a Context,
}

impl Growth<'_> {
    fn run(mut self) -> Result<Cones> {
        if !self.hints.is_empty()
            && let first = Triangulation::new(&mut self.cones)
            && let Some(line) = self.fill_flat::<1, 2>(first)?
            && let Some(plane) = self.fill_flat::<2, 3>(line)?
            && let Some(space) = self.fill_flat::<3, 4>(plane)?
        {
            self.fill_flat::<4, 5>(space)?;
        }
        Ok(self.cones)
    }

    /// Inserts points until one is off the flat, and returns the triangulation with that one too.
    fn fill_flat<const N: usize, const M: usize>(
        &mut self,
        mut flat: Triangulation<N>,
    ) -> Result<Option<Triangulation<M>>> {
        let mut checked = 0;
        for point in flat.points()..self.hints.len() {
            // Once a point is in, its hint is the vertex that stands for it.
            let near = self.hints[self.hints[point] as usize];
            self.hints[point] = point as u32;
            if N <= self.dimension && flat.is_outgrown(&mut self.sites) {
                return Ok(Some(flat.lift(&self.sites, &mut self.cones)));
            }
            if let Some(twin) = flat.insert(near, &self.sites, &mut self.cones) {
                self.hints[point] = twin;
            }
            if self.cones.count(2) > checked + (1 << 11) {
                checked = self.cones.count(2);
                self.afford(flat.bytes())?;
                self.phase.progress(point, self.hints.len())?;
            }
        }
        self.afford(flat.bytes()).map(|()| None)
    }

    fn afford(&self, triangulation: usize) -> Result<()> {
        let (mut faces, mut grades) = (0.0, 0.0);
        for size in 1..=LARGEST {
            let count = self.cones.count(size);
            check_count(count, "simplices of one dimension")?;
            faces += count as f64 * (4 * size) as f64;
            grades +=
                count as f64 * (size_of::<Grade>() * usize::from(size <= self.largest)) as f64;
        }
        // The grades come when the triangulation has gone.
        let bytes = faces + grades.max(triangulation as f64);
        self.context.afford(bytes, "the function-Delaunay complex", "use fewer points")
    }
}

/// The simplices of every size, and the grades of those one size below the next to be graded.
struct Simplices<'a> {
    sites: &'a [[f64; 3]],
    faces: &'a [Vec<u32>; LARGEST + 1],
    below: &'a [Grade],
}

impl Simplices<'_> {
    fn grades(&self, size: usize, dimension: usize, phase: &Phase) -> Result<Vec<Grade>> {
        let total = self.faces[size].len() / size;
        let mut grades = Vec::with_capacity(total);
        for batch in self.faces[size].chunks(size << 17) {
            let done = grades.len();
            phase.progress(done, total)?;
            grades.par_extend(batch.par_chunks_exact(size).map(|faces| {
                let below = faces.iter().map(|&face| self.below[face as usize]);
                below.reduce(Grade::join).unwrap_or_default()
            }));
            match (dimension, size - 1) {
                (..=2, 1) => self.enclose::<2, 1>(batch, &mut grades[done..]),
                (2, 2) => self.enclose::<2, 2>(batch, &mut grades[done..]),
                (3, 1) => self.enclose::<3, 1>(batch, &mut grades[done..]),
                (3, 2) => self.enclose::<3, 2>(batch, &mut grades[done..]),
                (3, 3) => self.enclose::<3, 3>(batch, &mut grades[done..]),
                // The ball of a flat simplex is that of a face.
                _ => {}
            }
        }
        Ok(grades)
    }

    /// Raises simplices of dimension `K` from the radii of their faces to their own.
    fn enclose<const D: usize, const K: usize>(&self, faces: &[u32], grades: &mut [Grade]) {
        const RUN: usize = 256;
        let runs = grades.par_chunks_mut(RUN).zip(faces.par_chunks(RUN * (K + 1)));
        runs.for_each_init(Vec::new, |corners, (grades, faces)| {
            // Fetching the points in a loop of their own lets the cache misses overlap.
            corners.extend(faces.chunks_exact(K + 1).map(|faces| self.corners::<D, K>(faces)));
            for (grade, (origin, ends)) in grades.iter_mut().zip(corners.drain(..)) {
                grade.y = radius::enclosing(&origin, &ends, grade.y);
            }
        });
    }

    /// The newest point and the others, of the simplex of dimension `K` that has these faces.
    #[inline]
    fn corners<const D: usize, const K: usize>(&self, faces: &[u32]) -> ([f64; D], [[f64; D]; K]) {
        // The faces of the edge from the newest vertex to the one at a place, which are its ends.
        let edge = |place: usize| {
            let mut faces = faces;
            for size in (2..=K).rev() {
                let without = if size > place { size } else { 1 };
                faces = &self.faces[size][faces[without] as usize * size..][..size];
            }
            faces
        };
        let site = |vertex: u32| -> [f64; D] { from_fn(|axis| self.sites[vertex as usize][axis]) };
        (site(edge(1)[1]), from_fn(|end| site(edge(end + 1)[0])))
    }
}

/// Leaves out the simplices whose radius is above `limit`.
fn truncate(grades: &mut [Vec<Grade>], faces: &mut [Vec<u32>], limit: f64) {
    let mut below: Vec<u32> = (0..grades[0].len() as u32).collect();
    for ((grades, faces), size) in grades[1..].iter_mut().zip(&mut faces[2..]).zip(2..) {
        let (mut places, mut kept) = (Vec::with_capacity(grades.len()), 0);
        for simplex in 0..grades.len() {
            places.push(kept as u32);
            if grades[simplex].y <= limit {
                grades[kept] = grades[simplex];
                for at in 0..size {
                    faces[kept * size + at] = below[faces[simplex * size + at] as usize];
                }
                kept += 1;
            }
        }
        grades.truncate(kept);
        faces.truncate(kept * size);
        below = places;
    }
}
