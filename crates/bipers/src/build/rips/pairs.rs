//! The pairs of points within a distance.

use super::network::{Edge, Network, Vertex};
use super::{Job, gather};
use crate::Result;
use crate::build::Metric;

/// The edges among `vertices` that are finite and at most `limit` long, by their later end.
pub(super) fn within(
    metric: Metric,
    vertices: &[Vertex],
    limit: f64,
    job: Job,
) -> Result<Vec<Edge>> {
    let limit = limit.min(f64::MAX);
    let what = "the graph of the Rips complex";
    gather::rows(vertices.len(), what, Network::BYTES_PER_EDGE, job, |later, edges| {
        let point = vertices[later].name as usize;
        for (earlier, vertex) in (0..).zip(&vertices[..later]) {
            let length = metric.distance(vertex.name as usize, point);
            if length <= limit {
                edges.push(Edge { length, ends: [earlier, later as u32] });
            }
        }
    })
}
