//! The pairs of points within a distance.

use super::network::{self, Edge, Network, Vertex};
use super::{Job, gather};
use crate::Result;
use crate::data::Space;
use crate::data::neighbours::{Index, Reach};

/// The edges among `vertices` that are finite and at most `limit` long, by their later end.
pub(super) fn within(
    metric: Space,
    vertices: &[Vertex],
    limit: f64,
    job: Job,
) -> Result<Vec<Edge>> {
    let index = Index::new(metric);
    let places = network::places(metric.len(), vertices);
    let limit = limit.min(f64::MAX);
    let prunes = index.prunes(Reach::Within(limit));
    let what = "the graph of the Rips complex";
    gather::rows(vertices.len(), what, Network::BYTES_PER_EDGE, job, |later, edges| {
        let (point, last) = (vertices[later].name as usize, later as u32);
        let mut offer = |earlier: u32, length: f64| {
            if earlier < last && length <= limit {
                edges.push(Edge { length, ends: [earlier, last] });
            }
        };
        if prunes {
            let mut near = Vec::new();
            index.near(point, Reach::Within(limit), &mut near);
            near.iter().for_each(|it| offer(places[it.row as usize], it.distance));
        } else {
            for (earlier, vertex) in (0..).zip(&vertices[..later]) {
                offer(earlier, metric.distance(vertex.name as usize, point));
            }
        }
    })
}
