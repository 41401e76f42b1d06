//! The function-Delaunay bifiltration of Alonso, Kerber, Lam and Lesnick.
//!
//! Points are inserted by rising function value into a Delaunay triangulation. Each brings its cone
//! on the cells that it destroys, and a simplex enters at the radius of its smallest enclosing ball.
//!
//! The points are laid along a `curve`; `growth` inserts them and lists the cells that each destroys;
//! `cones` numbers the simplices; and `radius` measures them. `alpha` uses the same steps for the one
//! triangulation of all the points.
//!
//! For a diagram alone, the graph of `voronoi` stands for the top degree and that of `thin` for degree 0.
//! Only degree 1 in space then needs the cones.

mod alpha;
mod cones;
mod curve;
mod extent;
mod growth;
mod number;
mod predicates;
mod radius;
mod table;
#[cfg(test)]
mod tests;
mod thin;
mod triangulation;
mod voronoi;

use rayon::prelude::*;

pub(super) use self::alpha::{Simplices, alpha};
use self::cones::{Cones, Simplex};
use self::curve::{Curve, shuffled};
use self::growth::Links;
use self::radius::{Corners, RUN};
use super::{Data, Filtration, Recipe, masked_block};
use crate::algebra::{ordinal, positions};
use crate::complex::{Block, Scope};
use crate::data::{Kind, check_count};
use crate::grade::Extent;
use crate::{Axis, Complex, Context, Error, Grade, Result, Setting};

pub(super) fn complex(
    data: &Data,
    recipe: &Recipe,
    axes: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    build(data, recipe, axes, &|_, _| None, context)
}

/// From about so many points on, the graph is quicker than the chains, which grow faster.
const MANY_IN_PLANE: usize = 5_000;
const MANY_IN_SPACE: usize = 10_000;

impl Recipe {
    /// Whether it is plain function-Delaunay of many points, in degree 0 or up to the top one.
    pub(crate) fn has_stand_in(&self, data: &Data) -> bool {
        let (Data::Points(points), Kind::Points) = (data, data.kind()) else { return false };
        let (filtration, dimension) = (Filtration::Delaunay, points.dimension());
        let Self { function, descending, labels, degrees, .. } = self.clone();
        let plain = Self { function, descending, labels, degrees, ..Self::new() };
        *self == plain.filtration(filtration)
            && self.check(filtration).is_ok()
            && matches!((dimension, points.len()), (2, MANY_IN_PLANE..) | (3, MANY_IN_SPACE..))
            && self.degrees.last().is_none_or(|&last| last == 0 || last as usize + 1 == dimension)
    }

    /// If it [has one](Self::has_stand_in), a complex that has the diagram of this recipe's but for the
    /// diagonal, and is good for nothing else.
    pub(crate) fn stand_in(&self, data: &Data, context: &Context) -> Result<Complex> {
        let Data::Points(points) = data else { unreachable!("only points have a stand-in") };
        let radii =
            |curve: &Curve, links: &Links| extent::of_radii(curve, links, points.dimension());
        let axes = self.axes(Filtration::Delaunay);
        build(data, self, &axes, &radii, context).map(|complex| complex.with_axes(axes))
    }
}

/// The complex, or a stand-in if `radii` can tell the extent that the complex would have.
fn build(
    data: &Data,
    recipe: &Recipe,
    axes: &[Axis; 2],
    radii: &dyn Fn(&Curve, &Links) -> Option<Extent>,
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
    let curve = Curve::new(points, &insertion_order(heights));
    let afford = |bytes| context.afford(bytes, "the function-Delaunay complex", "use fewer points");
    let bytes_of = |size: usize| (4 * size + size_of::<Grade>()) as f64;
    // Each destroyed cell brings about as many simplices as it has faces on one of its vertices.
    let faces_on_vertex = [[1.0, 1.0, 0.0, 0.0], [1.0, 2.0, 1.0, 0.0], [0.5, 2.5, 3.0, 1.0]];
    let shares = (2..=largest).zip(faces_on_vertex[dimension.max(1) - 1]);
    let each: f64 = shares.map(|(size, share)| share * bytes_of(size)).sum();
    let links = Links::new(&curve, &phase, &|destroyed, triangulation| {
        check_count(destroyed, "simplices of one dimension")?;
        let listed = (destroyed * size_of::<Simplex>() + triangulation) as f64;
        afford(listed.max(destroyed as f64 * each))
    })?;
    // Negated, a height of minus infinity would be no grade.
    let radii = (!heights.contains(&f64::NEG_INFINITY)).then(|| radii(&curve, &links)).flatten();
    drop(phase);
    let extents = radii.map(|radii| [Extent::of(heights.iter().copied()), radii]);
    let graph = if dimension == 2 { voronoi::graph::<2, 1> } else { voronoi::graph::<3, 2> };
    let wants = |degree: u32| recipe.degrees.is_empty() || recipe.degrees.contains(&degree);
    let has_holes = radii.is_some() && wants(dimension as u32 - 1);
    let holes = has_holes.then(|| graph(&curve, &links, heights, context)).transpose()?;
    let is_graph = radii.is_some() && !(dimension == 3 && wants(1));
    let largest = if is_graph { 2 } else { largest - usize::from(has_holes) };

    let phase = context.phase("cones");
    let mut faces = if is_graph {
        let edges = wants(0).then(|| thin::short_edges(&curve, &links, context)).transpose()?;
        drop(links);
        vec![Vec::new(), edges.unwrap_or_default()]
    } else {
        let turn = |site: u32| curve.turns[site as usize];
        let check = |cones: &Cones| {
            afford((1..=largest).map(|size| cones.count(size) as f64 * bytes_of(size)).sum())?;
            phase.progress(cones.count(1), curve.len())
        };
        let cones = Cones::new(curve.len(), largest, |site| links.of(site), turn, check)?;
        drop(links);
        cones.into_faces(context)?
    };
    drop(phase);

    let phase = context.phase("enclosing balls");
    let vertices = curve.rows.iter().map(|&row| Grade::new(heights[row as usize], 0.0));
    let mut grades = vec![Vec::from_iter(vertices)];
    for degree in 1..largest {
        let (faces, below) = (&faces[..=degree], &grades[degree - 1]);
        let mut own = joins(&faces[degree], degree + 1, below);
        // The ball of a flat simplex is that of a face.
        if degree <= dimension {
            let enclose = match (dimension, degree) {
                (..=2, 1) => enclose::<2, 1>,
                (..=2, _) => enclose::<2, 2>,
                (_, 1) => enclose::<3, 1>,
                (_, 2) => enclose::<3, 2>,
                _ => enclose::<3, 3>,
            };
            let runs = own.par_chunks_mut(RUN).zip(faces[degree].par_chunks(RUN * (degree + 1)));
            runs.try_for_each(|(grades, run)| {
                enclose(&curve, faces, run, grades);
                context.poll()
            })?;
        }
        grades.push(own);
        phase.progress(degree, largest - 1)?;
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
    // Each degree has its block, though it be empty.
    grades.resize(largest.max(holes.as_ref().map_or(0, |_| dimension)), Vec::new());
    faces.resize(grades.len(), Vec::new());
    faces[1].par_iter_mut().for_each(|site| *site = curve.rows[*site as usize]);
    let cells = grades.into_iter().zip(faces).enumerate();
    let blocks = cells.map(|(degree, (mut grades, mut faces))| {
        grades.shrink_to_fit();
        faces.shrink_to_fit();
        if degree == 0 { masked_block(grades, faces) } else { Block::oriented(grades, faces) }
    });
    let (blocks, scope) = (blocks.collect(), Scope::Degrees(degrees));
    let (holes, acyclic) = (holes.map(|graph| (dimension - 1, Box::new(graph))), !is_cut);
    Ok(Complex { blocks, scope, geometric: true, acyclic, extents, holes, ..Complex::default() })
}

/// The points that enter, by rising height. Ties are shuffled: any order gives the same homology,
/// but an orderly one can give a far larger complex.
fn insertion_order(heights: &[f64]) -> Vec<u32> {
    let entering = heights.iter().zip(0..).filter(|(height, _)| **height < f64::INFINITY);
    let keys = Vec::from_iter(entering.map(|(&height, row)| (ordinal(height), shuffled(row), row)));
    positions(&keys, |key| key.0, Ord::cmp).map(|at| keys[at].2).collect()
}

/// For each simplex, the join of its faces' grades. Its second face has its newest vertex.
fn joins(faces: &[u32], size: usize, below: &[Grade]) -> Vec<Grade> {
    let join = |faces: &[u32]| {
        // Radii are not negative, so that their bits are in order.
        let y = faces.iter().fold(0, |y, &face| below[face as usize].y.to_bits().max(y));
        Grade { x: below[faces[1] as usize].x, y: f64::from_bits(y) }
    };
    faces.par_chunks_exact(size).map(join).collect()
}

/// Raises the simplices of dimension `K` that have the faces `run` from the radii of those to their own.
fn enclose<const D: usize, const K: usize>(
    curve: &Curve,
    faces: &[Vec<u32>],
    run: &[u32],
    grades: &mut [Grade],
) {
    let simplices = run.chunks_exact(K + 1).map(|own| corners::<D, K>(curve, faces, own));
    radius::enclose(&Vec::from_iter(simplices), grades);
}

/// The newest point and the others, of the simplex of dimension `K` that has the faces `own`.
#[inline(always)]
fn corners<const D: usize, const K: usize>(
    curve: &Curve,
    faces: &[Vec<u32>],
    own: &[u32],
) -> Corners<D, K> {
    curve.corners(&cones::vertices::<K>(faces, own))
}

/// Leaves out the simplices whose radius is above `limit`.
fn truncate(grades: &mut [Vec<Grade>], faces: &mut [Vec<u32>], limit: f64) {
    let mut below: Vec<u32> = (0..grades[0].len() as u32).collect();
    for ((grades, faces), size) in grades[1..].iter_mut().zip(&mut faces[1..]).zip(2..) {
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
