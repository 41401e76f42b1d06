//! A graph with values, with or without its cliques.

use rayon::prelude::*;

use super::network::{self, Edge};
use super::{Job, cliques, domination, finish, lower_star, scales};
use crate::algebra::Ragged;
use crate::build::{Data, Graph, Recipe, heights, oriented};
use crate::data::Values;
use crate::grade::{Extent, keep_minimal};
use crate::{Axis, Complex, Context, Grade, Result, Setting};

/// The complex of a graph. A function replaces the `x` of its vertices.
pub(in crate::build) fn complex(
    data: &Data,
    recipe: &Recipe,
    axes: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    let Data::Graph(graph) = data else { unreachable!("the table admits only graphs") };
    let heights = recipe.function.as_ref().map(|_| heights(data, recipe, &axes[0], context));
    let heights = heights.transpose()?;
    let advice = message!("leave out {} or ask for a lower {}", Setting::Cliques, Setting::Degree);
    let mut job = Job::new(recipe, &advice, context);
    let bytes = 128.0 * graph.vertices as f64;
    context.afford(bytes, "the graph", "number its vertices without gaps")?;
    let (vertices, edges) = grades(graph, heights, axes, recipe);
    let has_cliques = recipe.cliques == Some(true);
    if !has_cliques {
        job.top = 1;
    }
    let is_lower_star = !matches!(graph.edge_values, Values::Two(_));
    let (mut complex, extents) = if has_cliques && is_lower_star && !recipe.keeps_every_simplex() {
        reduced(&vertices, &edges, job)?
    } else {
        listed(&vertices, edges, job.top > 1 && !recipe.keeps_every_simplex(), job)?
    };
    if !graph.names.is_empty() {
        complex.vertex_names.iter_mut().for_each(|name| *name = graph.names[*name as usize]);
    }
    Ok(finish(complex, extents, recipe))
}

/// An edge's ends, and the grade of one of its listings.
type Listing = ([u32; 2], Grade);

/// The grades of the vertices and the listed edges, which are [`Grade::TOP`] past the cut-off.
fn grades(
    graph: &Graph,
    heights: Option<Vec<f64>>,
    axes: &[Axis; 2],
    recipe: &Recipe,
) -> (Vec<Grade>, Vec<Listing>) {
    let coordinate = |values: &Values, item: usize, single: usize, axis: usize| {
        let value = match values {
            Values::One(values) if axis == single => values[item],
            Values::Two(values) => values[item][axis],
            _ => return None,
        };
        Some(oriented(value, &axes[axis]))
    };
    let on_edge = |edge, axis| coordinate(&graph.edge_values, edge, 1, axis);
    // Where vertices have no value, they are there from 0 on, or from the first edge if it is earlier.
    let start = [0, 1].map(|axis| {
        (0..graph.edges.len()).filter_map(|edge| on_edge(edge, axis)).fold(0.0, f64::min)
    });
    let limit = recipe.max_scale.map_or(f64::INFINITY, |scale| oriented(scale, &axes[1]));
    let cut = |grade: Grade| if grade.y <= limit { grade } else { Grade::TOP };
    let vertex = |vertex| {
        let own = |axis: usize| coordinate(&graph.vertex_values, vertex, 0, axis);
        let x = heights.as_ref().map(|heights| heights[vertex]).or(own(0));
        cut(Grade::new(x.unwrap_or(start[0]), own(1).unwrap_or(start[1].min(limit))))
    };
    let vertices: Vec<Grade> = (0..graph.vertices).map(vertex).collect();
    let edges = graph.edges.iter().enumerate().map(|(edge, &[a, b])| {
        let [x, y] = [0, 1].map(|axis| on_edge(edge, axis).unwrap_or(f64::NEG_INFINITY));
        ([a, b], cut(Grade::new(x, y).join(vertices[a as usize]).join(vertices[b as usize])))
    });
    let edges = edges.filter(|(_, grade)| grade.is_reached()).collect();
    (vertices, edges)
}

/// The skeleton of the flag complex, where no edge has an `x` of its own.
fn reduced(grades: &[Grade], listings: &[Listing], job: Job) -> Result<(Complex, [Extent; 2])> {
    let mut vertices = network::entering(grades.iter().copied());
    network::arrange(&mut vertices);
    let places = network::places(grades.len(), &vertices);
    let edge = |&(ends, grade): &Listing| {
        let [a, b] = ends.map(|end| places[end as usize]);
        Edge { length: grade.y, ends: [a.min(b), a.max(b)] }
    };
    let mut edges: Vec<Edge> = listings.iter().map(edge).collect();
    edges.par_sort_unstable_by(|a, b| {
        (a.ends[1], a.ends[0]).cmp(&(b.ends[1], b.ends[0])).then(a.length.total_cmp(&b.length))
    });
    edges.dedup_by_key(|edge| edge.ends);
    let heights = Extent::of(vertices.iter().map(|vertex| vertex.grade.x));
    let extents = [heights, scales(&vertices, &edges)];
    Ok((lower_star(vertices, edges, job)?, extents))
}

/// Every simplex up to the job's dimension, once dominated edges are removed if `thinned` is true.
fn listed(
    grades: &[Grade],
    mut listings: Vec<Listing>,
    thinned: bool,
    job: Job,
) -> Result<(Complex, [Extent; 2])> {
    let vertices = network::entering(grades.iter().copied());
    let places = network::places(grades.len(), &vertices);
    listings.par_sort_unstable_by_key(|&(ends, _)| ends);
    let (mut ends, mut entries, mut own) = (Vec::new(), Ragged::default(), Vec::new());
    for edge in listings.chunk_by(|a, b| a.0 == b.0) {
        own.extend(edge.iter().map(|&(_, grade)| grade));
        keep_minimal(&mut own);
        entries.push(own.drain(..));
        ends.push(edge[0].0.map(|end| places[end as usize]));
    }
    let all = || vertices.iter().map(|vertex| &vertex.grade).chain(entries.items());
    let extents = [Extent::of(all().map(|grade| grade.x)), Extent::of(all().map(|grade| grade.y))];
    if thinned {
        (ends, entries) = domination::remove(vertices.len(), &ends, &entries, job.context)?;
    }
    Ok((cliques::named(&vertices, &ends, &entries, job)?, extents))
}
