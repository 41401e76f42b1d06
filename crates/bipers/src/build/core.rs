//! The Delaunay core bifiltration of Blaser, Brun, Gardaa and Salbu.
//!
//! At `(-k, r)` it is the alpha complex of radius `r`, on the points that have `k` others within `r`.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::delaunay::{self, Simplices};
use super::{Data, Points, Recipe};
use crate::algebra::Ragged;
use crate::complex::{Block, Coefficients, Scope};
use crate::data::neighbours::{Index, Order};
use crate::data::{Space, check_count};
use crate::{Axis, Complex, Context, Error, Grade, Result, Setting};

/// The numbers of neighbours that suit a cloud of this size, ascending: 0, and up to 14 more that
/// fall by factors of √2 from a fifteenth of the points, or from more if they are few.
fn levels(points: usize) -> Vec<u32> {
    let top = (points / 15).max((points / 3).min(40)) as f64;
    let level = |step: u32| {
        let odd = if step % 2 == 1 { std::f64::consts::FRAC_1_SQRT_2 } else { 1.0 };
        (top * odd / f64::from(1 << (step / 2))).round() as u32
    };
    let mut levels: Vec<u32> = std::iter::once(0).chain((0..14).rev().map(level)).collect();
    levels.dedup();
    levels
}

pub(super) fn complex(
    data: &Data,
    recipe: &Recipe,
    _: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    let Data::Points(points) = data else { unreachable!("the table admits only points") };
    let dimension = points.dimension();
    if dimension > 3 {
        return Err(Error::argument(message!(
            "the filtration core needs points with 1, 2 or 3 coordinates, but these have \
             {dimension}: use {}, or choose some {}",
            Setting::Filtration.to("degree-rips"),
            Setting::Columns
        )));
    }
    let degrees = recipe.degree_range(dimension as u32 - 1);
    let chosen = match recipe.vertex_degrees.as_slice() {
        [] => levels(points.len()),
        given => given.to_vec(),
    };
    let levels: Vec<usize> =
        chosen.into_iter().map(|k| k as usize).filter(|&k| k < points.len()).collect();
    let afford = |cells: usize| {
        let bytes = cells as f64 * levels.len() as f64 * size_of::<Grade>() as f64;
        let advice = || message!("choose fewer {} or take fewer points", Setting::VertexDegrees);
        context.afford(bytes, "the core bifiltration", advice)
    };
    afford(points.len())?;
    let (layers, radii) = rayon::join(
        || triangulation(points, context),
        || Index::new(Space::Points(points)).radii(&levels, context),
    );
    let (mut layers, radii) = (layers?, radii?);
    let triangulation = layers.iter().rposition(|layer| !layer.radii.is_empty());
    // The engine gains from the cells two degrees up, which show it dependent columns.
    layers.truncate(*degrees.end() as usize + if recipe.for_labels.is_some() { 2 } else { 3 });
    afford(layers.iter().map(|layer| layer.radii.len()).sum())?;

    let phase = context.phase("core grades");
    let cores = Cores::new(&levels, radii, recipe.scale_limit());
    let mut blocks = Vec::new();
    for (degree, layer) in layers.into_iter().enumerate() {
        let (mut grades, count) = (Ragged::default(), layer.radii.len());
        let batches = layer.vertices.chunks((degree + 1) << 16).zip(layer.radii.chunks(1 << 16));
        for (vertices, radii) in batches {
            phase.progress(grades.len(), count)?;
            let runs = vertices.par_chunks((degree + 1) << 10).zip(radii.par_chunks(1 << 10));
            let runs: Vec<_> =
                runs.map(|(vertices, radii)| cores.grades(vertices, radii)).collect();
            runs.into_iter().for_each(|run| grades.append(run));
        }
        check_count(grades.items().len(), "grades of one dimension")?;
        let faces = Ragged::uniform(count, layer.faces);
        let coefficients = Coefficients::Alternating;
        blocks.push(Block { grades, faces, coefficients, ..Block::default() });
    }
    let acyclic = blocks.iter().all(|block| block.grades.iter().all(|grades| !grades.is_empty()));
    let (blocks, scope) = (blocks.into(), Scope::Degrees(degrees));
    Ok(Complex { blocks, scope, geometric: true, acyclic, triangulation, ..Complex::default() })
}

/// Whether the triangulation of points in space looks quadratic, as that of a smooth curve is: a
/// small sample has three times the tetrahedra of scattered points.
pub(crate) fn is_crowded(data: &Data, context: &Context) -> bool {
    const SAMPLE: usize = 400;
    let Data::Points(points) = data else { return false };
    let crowds = || -> Result<bool> {
        let sample = points.select(&Order::new(data.space(), context)?.sample(SAMPLE));
        Ok(triangulation(&sample, context)?.get(3).is_some_and(|it| it.radii.len() > 20 * SAMPLE))
    };
    points.dimension() == 3 && points.len() > 2 * SAMPLE && crowds().unwrap_or(false)
}

/// The alpha complex. Where points lie on one sphere, the choice of a triangulation shows in the
/// diagram, so it is made by their coordinates and not by their rows.
fn triangulation(points: &Points, context: &Context) -> Result<Vec<Simplices>> {
    let mut rows = Vec::from_iter(0..points.len() as u32);
    let at = |row: &u32| points.point(*row as usize);
    rows.par_sort_by(|a, b| at(a).partial_cmp(at(b)).unwrap_or(Ordering::Equal));
    let mut layers = delaunay::alpha(&points.select(&rows), context)?;
    let restore = |vertex: &mut u32| *vertex = rows[*vertex as usize];
    layers[1].faces.iter_mut().for_each(restore);
    layers[1..].iter_mut().flat_map(|layer| &mut layer.vertices).for_each(restore);
    Ok(layers)
}

/// When each point has enough neighbours.
struct Cores {
    /// The `x` of each level, rising.
    xs: Vec<f64>,
    /// Point after point, the radius at each of `xs`.
    radii: Vec<f64>,
    limit: f64,
}

impl Cores {
    fn new(levels: &[usize], by_level: Vec<Vec<f64>>, limit: f64) -> Self {
        let points = by_level.first().map_or(0, Vec::len);
        let of_point = |point: usize| by_level.iter().rev().map(move |radii| radii[point]);
        Self {
            xs: levels.iter().rev().map(|&k| 0.0 - k as f64).collect(),
            radii: (0..points).flat_map(of_point).collect(),
            limit: limit.min(f64::MAX),
        }
    }

    /// The minimal grades of simplices of one dimension, from their radii in the alpha complex.
    fn grades(&self, vertices: &[u32], alphas: &[f64]) -> Ragged<Grade> {
        let (mut grades, mut ys) = (Ragged::default(), vec![0.0; self.xs.len()]);
        for (vertices, &alpha) in vertices.chunks(vertices.len() / alphas.len()).zip(alphas) {
            ys.fill(alpha);
            for &vertex in vertices {
                let radii = &self.radii[vertex as usize * self.xs.len()..];
                ys.iter_mut().zip(radii).for_each(|(y, &radius)| *y = y.max(radius));
            }
            let mut lowest = f64::INFINITY;
            let all = self.xs.iter().zip(&ys).map(|(&x, &y)| Grade::new(x, y));
            grades.push(all.filter(|grade| {
                grade.y < std::mem::replace(&mut lowest, grade.y) && grade.y <= self.limit
            }));
        }
        grades
    }
}
