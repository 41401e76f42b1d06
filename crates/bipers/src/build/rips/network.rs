//! A graph whose vertices are ordered by `x`, and whose edges by `y`.

use rayon::prelude::*;

use crate::{Context, Grade, Result};

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    /// Its position in the data.
    pub name: u32,
    pub grade: Grade,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub length: f64,
    /// Positions among the vertices, the earlier first.
    pub ends: [u32; 2],
}

/// One end of an edge, as seen from the other.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Neighbour {
    pub vertex: u32,
    /// The edge's position in the order of length.
    pub rank: u32,
}

/// The vertices that have these grades, save those that never enter.
pub(super) fn entering(grades: impl Iterator<Item = Grade>) -> Vec<Vertex> {
    let vertices = (0..).zip(grades).map(|(name, grade)| Vertex { name, grade });
    vertices.filter(|vertex| vertex.grade.x.max(vertex.grade.y) < f64::INFINITY).collect()
}

/// Sorts by `x`. Ties are scattered, since the first vertices are the apexes of most cones, and data
/// in the order of a curve or a grid would put them all to one side.
pub(super) fn arrange(vertices: &mut [Vertex]) {
    let scattered = |vertex: &Vertex| vertex.name.wrapping_mul(0x9e37_79b9);
    vertices.par_sort_unstable_by(|a, b| {
        a.grade.x.total_cmp(&b.grade.x).then_with(|| scattered(a).cmp(&scattered(b)))
    });
}

/// The position among `vertices` of each of `names` names, or `u32::MAX` if it has none.
pub(super) fn places(names: usize, vertices: &[Vertex]) -> Vec<u32> {
    let mut places = vec![u32::MAX; names];
    (0..).zip(vertices).for_each(|(place, vertex)| places[vertex.name as usize] = place);
    places
}

/// The number of edges at each vertex.
pub(super) fn degrees(vertices: usize, edges: &[Edge]) -> Vec<usize> {
    let mut degrees = vec![0; vertices];
    edges.iter().flat_map(|edge| edge.ends).for_each(|end| degrees[end as usize] += 1);
    degrees
}

/// The lengths of the edges at each vertex, ascending.
pub(super) fn sorted_lengths(vertices: usize, edges: &[Edge]) -> Vec<Vec<f64>> {
    let mut rows = incident(vertices, edges, |rank, _| edges[rank as usize].length);
    rows.par_iter_mut().for_each(|row| row.sort_unstable_by(f64::total_cmp));
    rows
}

/// For each vertex, an item for each of its edges in turn, made from its position and its other end.
fn incident<T>(vertices: usize, edges: &[Edge], item: impl Fn(u32, u32) -> T) -> Vec<Vec<T>> {
    let mut rows: Vec<_> = degrees(vertices, edges).into_iter().map(Vec::with_capacity).collect();
    for (rank, &Edge { ends: [a, b], .. }) in (0..).zip(edges) {
        rows[a as usize].push(item(rank, b));
        rows[b as usize].push(item(rank, a));
    }
    rows
}

pub(super) struct Network {
    pub vertices: Vec<Vertex>,
    /// By rising length.
    pub edges: Vec<Edge>,
    /// For each vertex, the number of vertices whose `x` is at most its own.
    pub reach: Vec<u32>,
    /// Each vertex's neighbours, ascending.
    rows: Vec<Vec<Neighbour>>,
}

impl Network {
    pub const BYTES_PER_EDGE: usize = size_of::<Edge>() + 2 * size_of::<Neighbour>();

    /// The vertices must be [arranged](arrange), and the edges go by their later end.
    pub fn new(vertices: Vec<Vertex>, mut edges: Vec<Edge>, context: &Context) -> Result<Self> {
        let phase = context.phase("sorting edges");
        let mut reach = Vec::with_capacity(vertices.len());
        for ties in vertices.chunk_by(|a, b| a.grade.x == b.grade.x) {
            let end = reach.len() + ties.len();
            reach.resize(end, end as u32);
        }
        if let Some(radius) = enclosing_radius(&reach, &edges) {
            edges.retain(|edge| edge.length <= radius);
            edges.shrink_to_fit();
        }
        context.count("edges searched", edges.len() as u64);
        phase.progress(0, 3)?;
        edges.par_sort_unstable_by_key(|edge| (ordinal(edge.length), edge.ends[1], edge.ends[0]));
        phase.progress(1, 3)?;
        let mut rows = incident(vertices.len(), &edges, |rank, vertex| Neighbour { vertex, rank });
        phase.progress(2, 3)?;
        rows.par_iter_mut().for_each(|row| row.sort_unstable_by_key(|other| other.vertex));
        Ok(Self { vertices, edges, reach, rows })
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn neighbours(&self, vertex: u32) -> &[Neighbour] {
        &self.rows[vertex as usize]
    }

    /// The position of an edge in the order of length, or `u32::MAX` if there is no such edge.
    #[inline]
    pub fn rank(&self, a: u32, b: u32) -> u32 {
        let row = self.neighbours(a);
        row.binary_search_by_key(&b, |other| other.vertex).map_or(u32::MAX, |at| row[at].rank)
    }

    /// The ranks of the edges at each vertex, ascending.
    pub fn arrivals(&self) -> Vec<Vec<u32>> {
        incident(self.len(), &self.edges, |rank, _| rank)
    }
}

/// An integer in the order of the floats.
fn ordinal(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

/// The least length, if any, from which the flag complex of every sublevel set of `x` is a cone.
/// Longer edges change no homology.
fn enclosing_radius(reach: &[u32], mut edges: &[Edge]) -> Option<f64> {
    let mut degrees = vec![0; reach.len()];
    let mut farthest = vec![f64::NEG_INFINITY; reach.len()];
    let mut apexes = Vec::new();
    let mut radius = f64::NEG_INFINITY;
    for (vertex, &count) in (0..).zip(reach) {
        let own = edges.partition_point(|edge| edge.ends[1] <= vertex);
        for edge in edges.split_off(..own)? {
            for end in edge.ends.map(|end| end as usize) {
                degrees[end] += 1;
                farthest[end] = farthest[end].max(edge.length);
            }
        }
        apexes.push(vertex as usize);
        if vertex + 1 == count {
            apexes.retain(|&apex| degrees[apex] == vertex);
            radius = radius.max(apexes.iter().map(|&apex| farthest[apex]).reduce(f64::min)?);
        }
    }
    Some(radius)
}
