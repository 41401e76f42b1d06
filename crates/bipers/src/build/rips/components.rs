//! Rips complexes for degree 0 alone, from spanning forests, with no list of the pairs.

use rayon::prelude::*;

use super::level::x_of;
use super::network::{self, Edge, Vertex};
use super::{Job, nearest};
use crate::algebra::Ragged;
use crate::build::Recipe;
use crate::complex::{Block, Coefficients};
use crate::data::Space;
use crate::data::neighbours::Index;
use crate::grade::{Extent, keep_minimal};
use crate::{Complex, Grade, Result};

/// The edges that ever enter the minimum spanning forest as `vertices` are added in turn, by their
/// later end, and the extent of all edges up to `limit`.
pub(super) fn edges(
    space: Space,
    vertices: &[Vertex],
    limit: f64,
    job: Job,
) -> Result<(Vec<Edge>, Extent)> {
    job.afford(vertices.len(), 400, "the spanning forest")?;
    let mut order: Vec<u32> = vertices.iter().map(|vertex| vertex.name).collect();
    let mut places = network::places(space.len(), vertices);
    let entering = (order.len() < space.len()).then(|| space.select(&order));
    if entering.is_some() {
        order = (0..vertices.len() as u32).collect();
        places.clone_from(&order);
    }
    let index = Index::new(entering.as_ref().and_then(Space::of).unwrap_or(space));
    let edges = || {
        if limit == f64::INFINITY
            && let Some(edges) = nearest::edges(&index, &order, job)?
        {
            return Ok(edges);
        }
        let links = index.growing_forest(&order, limit, job.context)?.into_iter();
        let place = |end: u32| places[end as usize];
        Ok(links.map(|link| Edge { length: link.height, ends: link.ends.map(place) }).collect())
    };
    let (edges, extent): (Result<_>, _) = rayon::join(edges, || index.extent(limit, job.context));
    Ok((edges?, extent?))
}

/// A graph with the components of degree-Rips at each level of a recipe, and its extents.
///
/// At one level, those are the components of a minimum spanning forest in which no edge is lower
/// than its ends. Each level's forest enters there, and joins nothing wrongly at the levels below.
pub(super) fn levels(space: Space, recipe: &Recipe, job: Job) -> Result<(Complex, [Extent; 2])> {
    let limit = recipe.scale_limit();
    let levels: Vec<usize> =
        recipe.vertex_degrees.iter().map(|&k| k as usize).filter(|&k| k < space.len()).collect();
    job.afford(space.len().saturating_mul(levels.len()), 120, "the spanning forests")?;
    let (mut index, limit) = (Index::new(space), limit.min(f64::MAX));
    index.keep_for_forests(&levels, limit, job.context)?;
    let mut radii = index.radii(&levels, job.context)?;
    radii.retain(|radii| radii.iter().any(|&radius| radius <= limit));
    let xs: Vec<f64> = levels[..radii.len()].iter().map(|&k| x_of(k)).collect();
    let forests = index.forests(&radii, limit, job.context)?;
    let scales = match recipe.for_labels.is_some() {
        true => Extent::of(forests.iter().flatten().map(|link| link.height).chain([0.0])),
        false => index.extent(limit, job.context)?,
    };
    let extents = [Extent::of(xs.iter().copied()), scales];
    let nearest = index.into_kept(recipe.for_labels.unwrap_or(0));

    let (mut vertices, mut vertex_names, mut own) = (Ragged::default(), Vec::new(), Vec::new());
    let mut places = vec![0; space.len()];
    for (row, place) in places.iter_mut().enumerate() {
        own.extend(
            xs.iter()
                .zip(&radii)
                .map(|(&x, radii)| Grade::new(x, radii[row]))
                .filter(|it| it.y <= limit),
        );
        keep_minimal(&mut own);
        if !own.is_empty() {
            *place = vertex_names.len() as u32;
            vertex_names.push(row as u64);
            vertices.push(own.drain(..));
        }
    }
    drop(radii);
    let mut listings = Vec::with_capacity(forests.iter().map(Vec::len).sum());
    for (forest, &x) in forests.into_iter().zip(&xs) {
        listings.extend(forest.into_iter().map(|link| {
            let [a, b] = link.ends.map(|end| places[end as usize]);
            ([a.min(b), a.max(b)], Grade::new(x, link.height))
        }));
    }
    listings.par_sort_unstable_by_key(|&(ends, _)| ends);
    let (mut grades, mut faces) = (Ragged::default(), Ragged::default());
    for edge in listings.chunk_by(|a, b| a.0 == b.0) {
        own.extend(edge.iter().map(|&(_, grade)| grade));
        keep_minimal(&mut own);
        grades.push(own.drain(..));
        faces.push(edge[0].0.into_iter().rev());
    }
    let block = |grades, faces| Block {
        grades,
        faces,
        coefficients: Coefficients::Alternating,
        ..Block::default()
    };
    let blocks = vec![
        block(vertices, Ragged::uniform(vertex_names.len(), Vec::new())),
        block(grades, faces),
    ];
    Ok((Complex { blocks: blocks.into(), vertex_names, nearest, ..Complex::default() }, extents))
}
