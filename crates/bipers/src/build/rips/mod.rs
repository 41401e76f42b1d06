//! Flag complexes: function-Rips, degree-Rips, and the cliques of a graph.
//!
//! Unless every simplex is asked for, no flag complex is listed. A matching pairs almost all its
//! simplices within their grades ([`level`]), a search finds the rest ([`critical`]), and only those
//! and the pairs under them are built ([`skeleton`]).
//! What is left out comes in pairs of equal grade, and so collapses onto that part at every grade.
//!
//! Degree-Rips is a flag complex of one parameter at each level. Each level's skeleton is extended to
//! hold that of the level before, and is glued to it there. The extension collapses onto the skeleton,
//! so the glued complex has the homology of each level, and the same maps between them.

mod bits;
mod cliques;
mod components;
mod critical;
mod domination;
mod gather;
pub(super) mod graph;
mod level;
mod link;
mod nearest;
mod network;
mod pairs;
mod skeleton;

use rayon::prelude::*;

use self::level::Level;
use self::network::{Edge, Network, Vertex};
use self::skeleton::{Assembly, Skeleton};
use super::Recipe;
use crate::algebra::Ragged;
use crate::complex::{Block, Scope};
use crate::data::neighbours::{Index, Reach};
use crate::data::{Data, Kind, Space};
use crate::grade::Extent;
use crate::{Axis, Complex, Context, Grade, Message, Result, Setting};

/// The degree up to which homology is built for, unless others are asked for.
const DEFAULT_DEGREE: u32 = 1;

/// How much of a flag complex to build, and what to tell the user if that is too much.
#[derive(Clone, Copy)]
struct Job<'a> {
    /// The highest dimension of a simplex.
    top: usize,
    advice: &'a Message,
    context: &'a Context,
}

impl<'a> Job<'a> {
    fn new(recipe: &Recipe, advice: &'a Message, context: &'a Context) -> Self {
        Self { top: *recipe.degree_range(DEFAULT_DEGREE).end() as usize + 1, advice, context }
    }

    fn afford(self, count: usize, bytes_each: usize, what: &str) -> Result<()> {
        self.context.afford(count as f64 * bytes_each as f64, what, self.advice)?;
        crate::data::check_count(count, "simplices")
    }
}

/// Function-Rips, where a point enters at its value of the function and the scale 0.
pub(super) fn function_rips(
    data: &Data,
    recipe: &Recipe,
    axes: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    let metric = Space::of(data).expect("the table admits only points and distances");
    let heights = super::heights(data, recipe, &axes[0], context)?;
    let other = match metric {
        Space::Points(points) if points.dimension() <= 3 && data.kind() == Kind::Points => {
            message!("use {}", Setting::Filtration.to("delaunay"))
        }
        _ => "take fewer points".into(),
    };
    let advice = message!("set a lower {} or {}", Setting::MaxScale, other);
    let job = Job::new(recipe, &advice, context);
    let every_simplex = recipe.keeps_every_simplex();
    let grades = heights.iter().map(|&height| Grade::new(height, 0.0));
    let mut vertices = network::entering(grades);
    if !every_simplex {
        network::arrange(&mut vertices);
    }
    let limit = recipe.scale_limit();
    let (edges, lengths) = if job.top == 1 && !every_simplex {
        components::edges(metric, &vertices, limit, job)?
    } else {
        let edges = pairs::within(metric, &vertices, limit, job)?;
        let lengths = scales(&vertices, &edges);
        (edges, lengths)
    };
    let extents = [Extent::of(heights.iter().copied()), lengths];
    let complex = if every_simplex {
        let (ends, lengths) = listed(edges);
        cliques::named(&vertices, &ends, &lengths, job)?
    } else {
        lower_star(vertices, edges, job)?
    };
    Ok(finish(complex, extents, recipe))
}

/// Degree-Rips, where a point is present at `(-k, r)` when `k` others lie within `r` of it.
pub(super) fn degree_rips(
    data: &Data,
    recipe: &Recipe,
    _: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    let metric = Space::of(data).expect("the table admits only points and distances");
    let (scale, few) = (Setting::MaxScale, Setting::VertexDegrees);
    let advice = message!("set a lower {}, choose a few {} or take fewer points", scale, few);
    let job = Job::new(recipe, &advice, context);
    let every_simplex = recipe.keeps_every_simplex();
    // Many levels of a small input share more work through a list of its pairs.
    let levels = recipe.vertex_degrees.as_slice();
    let is_few = !levels.is_empty() && (levels.len() <= 64 || metric.len() > 10_000);
    if job.top == 1 && !every_simplex && is_few && recipe.masses.is_empty() {
        let (complex, extents) = components::levels(metric, recipe, job)?;
        return Ok(finish(complex, extents, recipe));
    }
    let anywhere = Grade::new(f64::NEG_INFINITY, 0.0);
    let mut vertices = network::entering(std::iter::repeat_n(anywhere, metric.len()));
    if !every_simplex {
        network::arrange(&mut vertices);
    }
    let edges = pairs::within(metric, &vertices, recipe.scale_limit(), job)?;
    let mass =
        |vertex: &Vertex| recipe.masses.get(vertex.name as usize).map_or(1, |&it| it as usize);
    let masses: Vec<usize> = vertices.iter().map(mass).collect();
    let mut neighbours: Vec<usize> = masses.iter().map(|mass| mass - 1).collect();
    for [a, b] in edges.iter().map(|edge| edge.ends.map(|end| end as usize)) {
        (neighbours[a], neighbours[b]) = (neighbours[a] + masses[b], neighbours[b] + masses[a]);
    }
    let most = neighbours.into_iter().max();
    let levels: Vec<usize> = match levels {
        [] => most.into_iter().flat_map(|most| 0..=most).collect(),
        chosen => chosen.iter().map(|&k| k as usize).filter(|&k| Some(k) <= most).collect(),
    };
    let extents = [Extent::of(levels.iter().map(|&k| level::x_of(k))), scales(&vertices, &edges)];
    let complex = if every_simplex {
        let mut grades = Ragged::default();
        for radii in network::sorted_lengths(vertices.len(), &edges) {
            let radius = |k: usize| k.checked_sub(1).map_or(Some(0.0), |k| radii.get(k).copied());
            let entry = |&k: &usize| Some(Grade::new(level::x_of(k), radius(k)?));
            let mut entries = levels.iter().filter_map(entry).collect();
            crate::grade::keep_minimal(&mut entries);
            grades.push(entries);
        }
        let (ends, lengths) = listed(edges);
        cliques::complex(grades, &ends, &lengths, job)?
    } else {
        nested(&Network::new(vertices, edges, context)?.with_masses(masses), &levels, job)?
    };
    Ok(finish(complex, extents, recipe))
}

/// The vertices of degree-Rips alone. If no levels are given and the points are many, high levels are
/// a fiftieth apart.
pub(super) fn vertices(data: &Data, recipe: &Recipe, context: &Context) -> Result<Complex> {
    let mass = |row: u32| recipe.masses.get(row as usize).map_or(1, |&it| it as usize);
    let all: usize = (0..data.len() as u32).map(mass).sum();
    let step = |&k: &usize| Some(k + 1 + if all > 1000 { k / 50 } else { 0 }).filter(|&k| k < all);
    let levels: Vec<usize> = match recipe.vertex_degrees.as_slice() {
        [] => std::iter::successors(Some(0), step).collect(),
        given => given.iter().map(|&k| k as usize).collect(),
    };
    let reach = Reach::Nearest(all.min(levels[levels.len() - 1] + 1).max(1));
    let each = Index::new(data.space()).each(reach, context, |_, near| {
        near.sort_unstable_by_key(|it| it.distance.to_bits());
        let (mut near, mut last, mut count) = (near.iter(), 0.0, 0);
        let mut grades = Vec::from_iter(levels.iter().map_while(|&k| {
            while count <= k {
                let next = near.next().filter(|it| it.distance <= recipe.scale_limit())?;
                (last, count) = (next.distance, count + mass(next.row));
            }
            Some(Grade::new(level::x_of(k), last))
        }));
        crate::grade::keep_minimal(&mut grades);
        grades
    })?;
    let mut grades = Ragged::default();
    each.into_iter().for_each(|own| grades.push(own));
    let block =
        Block { grades, faces: Ragged::uniform(data.len(), Vec::new()), ..Block::default() };
    Ok(Complex { blocks: vec![block].into(), ..Complex::default() })
}

/// The skeleton of a flag complex whose simplices enter at their highest vertex and longest edge.
///
/// The vertices are [arranged](network::arrange), and the edges go by their later end.
fn lower_star(vertices: Vec<Vertex>, edges: Vec<Edge>, job: Job) -> Result<Complex> {
    let network = Network::new(vertices, edges, job.context)?;
    let level = Level::whole(&network);
    let critical = critical::simplices(&network, &[0], job)?;
    let _phase = job.context.phase("needed simplices");
    let mut skeleton = Skeleton::default();
    skeleton.close(&level, critical.into_iter().map(|found| found.simplex).collect(), job)?;
    let mut assembly = Assembly::new(job);
    assembly.glue(skeleton.graded(&level, skeleton.len()))?;
    Ok(assembly.finish())
}

/// The skeletons of the given levels of degree-Rips, from the highest down, each glued to the next.
fn nested(network: &Network, levels: &[usize], job: Job) -> Result<Complex> {
    let mut critical = critical::simplices(network, levels, job)?;
    critical.par_sort_unstable_by_key(|found| found.levels.end);
    let phase = job.context.phase("levels of degree-Rips");
    let arrivals = network.arrivals();
    let mut assembly = Assembly::new(job);
    let (mut current, mut carried) = (Vec::new(), Vec::new());
    let batch = 8 * rayon::current_num_threads();
    for end in (1..=levels.len()).rev().step_by(batch) {
        phase.progress(levels.len() - end, levels.len())?;
        let start = end.saturating_sub(batch);
        let reached = critical.partition_point(|found| found.levels.end as usize <= start);
        current.extend(critical.drain(reached..));
        current.retain(|found| (found.levels.start as usize) < end);
        let own = (start..end).into_par_iter().rev().with_max_len(1).map(|place| {
            let level = Level::of_degree(network, &arrivals, levels[place]);
            let own = current.iter().filter(|found| found.levels.contains(&(place as u32)));
            let mut skeleton = Skeleton::default();
            skeleton.close(&level, own.map(|found| found.simplex.clone()).collect(), job)?;
            Ok((level, skeleton))
        });
        let mut own: Vec<_> = own.collect::<Result<_>>()?;
        let inherited: Vec<_> = (own.iter())
            .map(|(_, skeleton)| std::mem::replace(&mut carried, skeleton.below(job.top)))
            .collect();
        let graded = own.par_iter_mut().zip(inherited).map(|((level, skeleton), inherited)| {
            let own = skeleton.len();
            skeleton.close(level, inherited, job)?;
            Ok(skeleton.graded(level, own))
        });
        for cells in graded.collect::<Result<Vec<_>>>()? {
            assembly.glue(cells)?;
        }
    }
    Ok(assembly.finish())
}

/// The ends and the grades of the edges, as [`cliques`] takes them.
fn listed(mut edges: Vec<Edge>) -> (Vec<[u32; 2]>, Ragged<Grade>) {
    edges.par_sort_unstable_by_key(|edge| edge.ends);
    let lengths = edges.iter().map(|edge| Grade::new(f64::NEG_INFINITY, edge.length)).collect();
    (edges.iter().map(|edge| edge.ends).collect(), Ragged::uniform(edges.len(), lengths))
}

fn scales(vertices: &[Vertex], edges: &[Edge]) -> Extent {
    let lengths = edges.iter().map(|edge| edge.length);
    Extent::of(vertices.iter().map(|vertex| vertex.grade.y).chain(lengths))
}

fn finish(mut complex: Complex, extents: [Extent; 2], recipe: &Recipe) -> Complex {
    if (0..).zip(&complex.vertex_names).all(|(place, &name)| place == name) {
        complex.vertex_names = Vec::new();
    }
    let scope = Scope::Degrees(recipe.degree_range(DEFAULT_DEGREE));
    Complex { scope, extents: Some(extents), geometric: true, ..complex }
}
