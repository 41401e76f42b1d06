//! The exact 1-Wasserstein distance, as a least-cost flow by successive shortest paths.

use std::f64::consts::SQRT_2;

use crate::vector::{Atom, Measure, merge};
use crate::{Context, Error, Result, Setting};

/// The most atoms in the difference of two measures: the time grows nearly as their cube.
const MAX_ATOMS: usize = 20_000;

/// The least cost of moving the positive part of `a - b` onto its negative part.
///
/// Hooks may also be moved to the diagonal and taken from it.
pub(super) fn wasserstein(
    a: &[Atom],
    b: &[Atom],
    measure: Measure,
    context: &Context,
) -> Result<f64> {
    let opposite = |atom: &Atom| Atom { mass: -atom.mass, ..*atom };
    let mut atoms: Vec<Atom> = a.iter().copied().chain(b.iter().map(opposite)).collect();
    merge(&mut atoms);
    if atoms.len() > MAX_ATOMS {
        return Err(Error::limit(message!(
            "the exact Wasserstein distance takes measures that differ at up to {MAX_ATOMS} points, \
             and these differ at {}; use the sliced distance, or coarsen them with {}",
            atoms.len().to_string(),
            Setting::Bins
        )));
    }
    // One sign for both orders of the arguments makes the result symmetric to the last bit.
    if atoms.first().is_some_and(|atom| atom.mass < 0.0) {
        atoms = atoms.iter().map(opposite).collect();
    }
    let (sources, sinks): (Vec<Atom>, Vec<Atom>) = atoms.iter().partition(|atom| atom.mass > 0.0);
    let masses = |atoms: &[Atom]| atoms.iter().map(|atom| atom.mass.abs()).collect::<Vec<f64>>();
    let (mut supply, mut demand) = (masses(&sources), masses(&sinks));
    if measure == Measure::Hooks {
        let totals: (f64, f64) = (supply.iter().sum(), demand.iter().sum());
        supply.push(totals.1);
        demand.push(totals.0);
    }
    let cost = |source: usize, sink: usize| match (sources.get(source), sinks.get(sink)) {
        (Some(a), Some(b)) => (0..4).map(|i| (a.at[i] - b.at[i]).powi(2)).sum::<f64>().sqrt(),
        (Some(hook), None) | (None, Some(hook)) => hook.length() / SQRT_2,
        (None, None) => 0.0,
    };
    least_cost(&supply, demand, cost, context)
}

/// The least cost of a flow from sources to sinks. Masses are whole numbers, with equal sums.
fn least_cost(
    supply: &[f64],
    mut demand: Vec<f64>,
    cost: impl Fn(usize, usize) -> f64,
    context: &Context,
) -> Result<f64> {
    let sinks = demand.len();
    // For each sink, the sources that feed it and by how much.
    let mut flows: Vec<Vec<(usize, f64)>> = vec![Vec::new(); sinks];
    // A route costs at least the sum of its ends' prices, and exactly that if it has a flow.
    let (mut source_price, mut sink_price) = (vec![0.0; supply.len()], vec![0.0; sinks]);
    for (root, &mass) in supply.iter().enumerate() {
        let mut left = mass;
        'paths: while left > 0.0 {
            // Dijkstra's search, forward along any route and back along those with a flow.
            let mut open: Vec<usize> = (0..sinks).collect();
            let (mut distance, mut fed_by) = (vec![f64::INFINITY; sinks], vec![root; sinks]);
            let mut reached_from = vec![None; supply.len()];
            let (mut reached, mut closed) = (vec![(root, 0.0)], Vec::new());
            let mut scanned = 0;
            let end = loop {
                context.poll()?;
                for &(source, length) in &reached[scanned..] {
                    let start = length - source_price[source];
                    for &sink in &open {
                        let through = start + cost(source, sink) - sink_price[sink];
                        if through < distance[sink] {
                            (distance[sink], fed_by[sink]) = (through, source);
                        }
                    }
                }
                scanned = reached.len();
                let key = |at: usize| (distance[open[at]], demand[open[at]] == 0.0);
                let nearest = (0..open.len()).reduce(|a, b| if key(b) < key(a) { b } else { a });
                // No sink has room only if masses beyond 2⁵³ were rounded.
                let Some(nearest) = nearest else { break 'paths };
                let sink = open.swap_remove(nearest);
                if demand[sink] > 0.0 {
                    break sink;
                }
                closed.push(sink);
                for (slot, &(source, _)) in flows[sink].iter().enumerate() {
                    if source != root && reached_from[source].is_none() {
                        reached_from[source] = Some((sink, slot));
                        reached.push((source, distance[sink]));
                    }
                }
            };
            reached.iter().for_each(|&(source, at)| source_price[source] += distance[end] - at);
            closed.iter().for_each(|&sink| sink_price[sink] -= distance[end] - distance[sink]);

            let back = |sink: usize| reached_from[fed_by[sink]];
            let undone: Vec<_> = std::iter::successors(back(end), |step| back(step.0)).collect();
            let room = undone.iter().map(|&(sink, slot)| flows[sink][slot].1);
            let amount = room.fold(left.min(demand[end]), f64::min);
            undone.iter().for_each(|&(sink, slot)| flows[sink][slot].1 -= amount);
            for sink in undone.iter().map(|step| step.0).chain([end]) {
                match flows[sink].iter_mut().find(|flow| flow.0 == fed_by[sink]) {
                    Some(flow) => flow.1 += amount,
                    None => flows[sink].push((fed_by[sink], amount)),
                }
                flows[sink].retain(|flow| flow.1 > 0.0);
            }
            left -= amount;
            demand[end] -= amount;
        }
    }
    let routes = (0..sinks).flat_map(|sink| flows[sink].iter().map(move |flow| (flow, sink)));
    Ok(routes.fold(0.0, |sum, (&(source, amount), sink)| sum + amount * cost(source, sink)))
}
