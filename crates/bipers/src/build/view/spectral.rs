//! Coordinates from the graph of neighbours: Belkin and Niyogi's Laplacian eigenmaps.

use crate::algebra::leading;
use crate::data::neighbours::{Index, Order, Reach};
use crate::data::{Points, Space};
use crate::{Context, Error, Result, Setting};

/// The neighbours that each point is joined to, and the most points that have a place in the graph.
pub(crate) const JOINED: usize = 15;
pub(crate) const VERTICES: usize = 4_000;

/// The `count` smoothest functions on the graph, but for the constant. A point is at the mean of its
/// neighbours' values, whether it is in the graph or not.
pub(crate) fn spectral(space: Space, count: usize, context: &Context) -> Result<Points> {
    if !(1..space.len().min(33)).contains(&count) {
        let fault = message!(
            "{} must be from 1 to 32, and below the number of points, not {count}",
            Setting::Spectral
        );
        return Err(Error::argument(fault));
    }
    let sample = Order::new(space, context)?.sample(VERTICES);
    let mut places = vec![0; space.len()];
    sample.iter().enumerate().for_each(|(place, &row)| places[row as usize] = place);
    let near: Vec<Vec<usize>> = Index::among(space, sample.clone()).each(
        Reach::Nearest(JOINED + 1),
        context,
        |_, near| {
            near.sort_unstable_by_key(|it| (it.distance.to_bits(), places[it.row as usize]));
            near.iter()
                .filter(|it| it.distance.is_finite())
                .map(|it| places[it.row as usize])
                .collect()
        },
    )?;
    let _phase = context.phase("spectral coordinates");
    let edges = sample
        .iter()
        .enumerate()
        .flat_map(|(from, &row)| near[row as usize].iter().map(move |&to| [from, to]));
    let (edges, mut degrees) = (Vec::from_iter(edges), vec![0.0_f64; sample.len()]);
    edges.iter().flatten().for_each(|&end| degrees[end] += 1.0);
    let roots: Vec<f64> = degrees.iter().map(|degree| degree.sqrt()).collect();
    let weights: Vec<f64> = edges.iter().map(|&[a, b]| 0.5 / (roots[a] * roots[b])).collect();
    // Several steps of the lazy walk part the first eigenvalues, which crowd below 1.
    let walk = |vector: &[f64]| {
        (0..16).fold(vector.to_vec(), |old, _| {
            let mut new: Vec<f64> = old.iter().map(|value| value / 2.0).collect();
            for (&[a, b], weight) in edges.iter().zip(&weights) {
                new[a] += weight * old[b];
                new[b] += weight * old[a];
            }
            new
        })
    };
    let pairs = leading(sample.len(), count + 1, 16, walk);
    let coordinates = near.iter().flat_map(|near| {
        let mean = |vector: &[f64]| {
            near.iter().map(|&at| vector[at] / roots[at] / near.len() as f64).sum()
        };
        Vec::from_iter((1..=count).map(|axis| pairs.get(axis).map_or(0.0, |pair| mean(&pair.1))))
    });
    Points::new(count, coordinates.collect())
}
