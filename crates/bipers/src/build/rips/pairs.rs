//! The pairs of points within a distance.

use super::network::{self, Edge, Network, Vertex};
use super::{Job, gather};
use crate::data::Space;
use crate::data::neighbours::{Index, Reach};
use crate::grade::Extent;
use crate::{Context, Result};

/// The edges among `vertices` that are finite and at most `limit` long, by their later end.
pub(super) fn within(
    index: &Index,
    vertices: &[Vertex],
    limit: f64,
    job: Job,
) -> Result<Vec<Edge>> {
    let metric = index.space;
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

/// The extent of the scales of the vertices and of the edges [`within`] `limit`, which are not stored.
pub(super) fn extent(
    metric: Space,
    vertices: &[Vertex],
    limit: f64,
    context: &Context,
) -> Result<Extent> {
    let rows = (0..vertices.len()).take_while(|_| context.poll().is_ok()).flat_map(|later| {
        let length = move |vertex: &Vertex| {
            metric.distance(vertex.name as usize, vertices[later].name as usize)
        };
        vertices[..=later].iter().map(length)
    });
    let extent = Extent::of(rows.filter(|&length| length <= limit));
    context.poll().map(|()| extent)
}
