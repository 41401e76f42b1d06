//! Two values for the vertices of a graph that has none.

use rayon::prelude::*;

use crate::build::Graph;
use crate::{Context, Result};

/// How long the heat spreads.
const TIME: f64 = 10.0;
/// The terms of the exponential series after these add up to less than 10⁻¹³.
const TERMS: usize = 32;
/// How many vertices are heated side by side.
const LANES: usize = 8;

/// The degree and the *heat kernel signature* of each vertex, which is how much of the heat that
/// starts on it is there after a time of 10. That is its entry on the diagonal of `exp(-10 L)`, for
/// the normalized Laplacian `L`. Values and repeated edges are ignored.
///
/// The time is proportional to the vertices times the edges.
///
/// # Errors
/// If it is cancelled.
pub fn degree_and_heat(graph: &Graph, context: &Context) -> Result<Vec<[f64; 2]>> {
    let mut edges = Vec::from_iter(graph.edges.iter().map(|ends| ends.map(|end| end as usize)));
    edges.sort_unstable();
    edges.dedup();
    let mut degrees = vec![0.0; graph.vertices];
    edges.iter().flatten().for_each(|&end| degrees[end] += 1.0);
    let weighted = |&[a, b]: &[usize; 2]| (a, b, f64::sqrt(degrees[a] * degrees[b]).recip());
    let adjacency = Vec::from_iter(edges.iter().map(weighted));
    let firsts = (0..graph.vertices).into_par_iter().step_by(LANES);
    let heats =
        firsts.map(|first| context.poll().map(|()| kept(&adjacency, graph.vertices, first)));
    let heats: Vec<[f64; LANES]> = heats.collect::<Result<_>>()?;
    // Vertices that are alike must tie, in whatever order their sums were taken.
    let pair = |(&degree, heat): (&f64, &f64)| match degree {
        0.0 => [0.0, 1.0],
        _ => [degree, (heat * 1e9).round() / 1e9],
    };
    Ok(degrees.iter().zip(heats.as_flattened()).map(pair).collect())
}

/// The heat that is left on the vertices from `first` on. As `L = I - A` is symmetric, that is the
/// squared length of a vertex's column in `exp(-TIME L / 2)`, whose series in `A` has no negative term.
fn kept(adjacency: &[(usize, usize, f64)], vertices: usize, first: usize) -> [f64; LANES] {
    let start = |vertex| std::array::from_fn(|lane| f64::from(vertex == first + lane));
    let mut term: Vec<[f64; LANES]> = (0..vertices).map(start).collect();
    let (mut sum, mut next) = (term.clone(), term.clone());
    for order in 1..TERMS {
        let factor = TIME / 2.0 / order as f64;
        next.fill([0.0; LANES]);
        for &(a, b, weight) in adjacency {
            for lane in 0..LANES {
                next[a][lane] += factor * weight * term[b][lane];
                next[b][lane] += factor * weight * term[a][lane];
            }
        }
        std::mem::swap(&mut term, &mut next);
        sum.as_flattened_mut().iter_mut().zip(term.as_flattened()).for_each(|(sum, it)| *sum += it);
    }
    std::array::from_fn(|lane| (-TIME).exp() * sum.iter().map(|it| it[lane].powi(2)).sum::<f64>())
}
