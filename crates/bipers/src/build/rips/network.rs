//! A graph whose vertices are ordered by `x`, and whose edges by `y`.

use rayon::iter::Either;
use rayon::prelude::*;

use crate::algebra::{ordinal, positions};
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

/// The *ranks* of the edges at one vertex: their positions in the order of length.
enum Row {
    /// One for each vertex, or `u32::MAX`. This is the smaller if half of them are neighbours.
    Full(Vec<u32>),
    /// Each neighbour with its rank, ascending.
    Listed(Vec<(u32, u32)>),
}

impl Row {
    fn len(&self) -> usize {
        match self {
            Self::Full(ranks) => ranks.len(),
            Self::Listed(entries) => entries.len(),
        }
    }

    #[inline]
    fn rank(&self, vertex: u32) -> u32 {
        match self {
            Self::Full(ranks) => ranks[vertex as usize],
            Self::Listed(entries) => {
                let place = entries.binary_search_by_key(&vertex, |entry| entry.0);
                place.map_or(u32::MAX, |place| entries[place].1)
            }
        }
    }

    /// The vertices before `end` that one of the first `edges` edges leads to.
    #[inline]
    fn neighbours(&self, edges: u32, end: u32) -> impl Iterator<Item = u32> {
        let entries = match self {
            Self::Full(ranks) => Either::Left((0..end).zip(ranks.iter().copied())),
            Self::Listed(entries) => {
                Either::Right(entries.iter().copied().take_while(move |entry| entry.0 < end))
            }
        };
        entries.filter(move |entry| entry.1 < edges).map(|entry| entry.0)
    }
}

/// The vertices that have these grades, save those that never enter.
pub(super) fn entering(grades: impl Iterator<Item = Grade>) -> Vec<Vertex> {
    let vertices = (0..).zip(grades).map(|(name, grade)| Vertex { name, grade });
    vertices.filter(|vertex| vertex.grade.is_reached()).collect()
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
    let mut rows = incident(vertices, edges, |rank| edges[rank as usize].length);
    rows.par_iter_mut().for_each(|row| row.sort_unstable_by(f64::total_cmp));
    rows
}

/// For each vertex, an item for each of its edges in turn, made from its position.
fn incident<T>(vertices: usize, edges: &[Edge], item: impl Fn(u32) -> T) -> Vec<Vec<T>> {
    let mut rows: Vec<_> = degrees(vertices, edges).into_iter().map(Vec::with_capacity).collect();
    for (rank, &Edge { ends: [a, b], .. }) in (0..).zip(edges) {
        rows[a as usize].push(item(rank));
        rows[b as usize].push(item(rank));
    }
    rows
}

pub(super) struct Network {
    pub vertices: Vec<Vertex>,
    /// By rising length.
    pub edges: Vec<Edge>,
    /// For each vertex, the number of vertices whose `x` is at most its own.
    reach: Vec<u32>,
    rows: Vec<Row>,
    /// How many points each vertex stands for. It is empty if each stands for one.
    masses: Vec<usize>,
}

impl Network {
    pub const BYTES_PER_EDGE: usize = size_of::<Edge>() + 2 * size_of::<(u32, u32)>();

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
        sort(&mut edges, context)?;
        let row = |degree| match 2 * degree >= vertices.len() {
            true => Row::Full(vec![u32::MAX; vertices.len()]),
            false => Row::Listed(Vec::with_capacity(degree)),
        };
        let mut rows: Vec<Row> = degrees(vertices.len(), &edges).into_iter().map(row).collect();
        for (rank, &Edge { ends: [a, b], .. }) in (0..).zip(&edges) {
            if rank % (1 << 16) == 0 {
                phase.progress(rank as usize, edges.len())?;
            }
            for (from, to) in [(a, b), (b, a)] {
                match &mut rows[from as usize] {
                    Row::Full(ranks) => ranks[to as usize] = rank,
                    Row::Listed(entries) => entries.push((to, rank)),
                }
            }
        }
        rows.par_iter_mut().for_each(|row| {
            if let Row::Listed(entries) = row {
                entries.sort_unstable_by_key(|entry| entry.0);
            }
        });
        Ok(Self { vertices, edges, reach, rows, masses: Vec::new() })
    }

    pub fn with_masses(self, masses: Vec<usize>) -> Self {
        Self {
            masses: if masses.iter().all(|&mass| mass == 1) { Vec::new() } else { masses },
            ..self
        }
    }

    #[inline]
    pub fn mass(&self, vertex: u32) -> usize {
        self.masses.get(vertex as usize).copied().unwrap_or(1)
    }

    /// The number of edges with which a vertex has `k` neighbours, or `u32::MAX`. `ranks` are those of
    /// its own edges.
    pub fn entry(&self, vertex: u32, ranks: &[u32], k: usize) -> u32 {
        let Some(mut lacking) = k.checked_sub(self.mass(vertex)) else { return 0 };
        let last = match self.masses.is_empty() {
            true => ranks.get(lacking),
            false => ranks.iter().find(|&&rank| {
                let [a, b] = self.edges[rank as usize].ends;
                lacking.checked_sub(self.mass(a ^ b ^ vertex)).map(|left| lacking = left).is_none()
            }),
        };
        last.map_or(u32::MAX, |rank| rank + 1)
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// The vertices before this position do not raise the `x` of `simplex`.
    #[inline]
    pub fn reach(&self, simplex: &[u32]) -> u32 {
        simplex.iter().map(|&vertex| self.reach[vertex as usize]).max().unwrap_or(0)
    }

    /// The vertices before `end` that the first `edges` edges join to all of a vertex or an edge.
    #[inline]
    pub fn common(&self, base: &[u32], edges: u32, end: u32) -> impl Iterator<Item = u32> {
        let [a, b] = [0, base.len() - 1].map(|end| &self.rows[base[end] as usize]);
        let (fewer, more) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let alone = base.len() == 1;
        fewer.neighbours(edges, end).filter(move |&other| alone || more.rank(other) < edges)
    }

    /// The position of an edge in the order of length, or `u32::MAX` if there is no such edge.
    #[inline]
    pub fn rank(&self, a: u32, b: u32) -> u32 {
        self.rows[a as usize].rank(b)
    }

    /// The ranks of the edges at each vertex, ascending.
    pub fn arrivals(&self) -> Vec<Vec<u32>> {
        incident(self.len(), &self.edges, |rank| rank)
    }
}

/// Sorts by length, and then by the later and the earlier end, in parts that can be cancelled.
fn sort(edges: &mut [Edge], context: &Context) -> Result<()> {
    let key = |edge: &Edge| {
        u128::from(ordinal(edge.length)) << 64
            | u128::from(edge.ends[1]) << 32
            | u128::from(edge.ends[0])
    };
    context.poll()?;
    if edges.len() <= 1 << 17 {
        let given = edges.to_vec();
        let order = positions(&given, |it| ordinal(it.length), |a, b| key(a).cmp(&key(b)));
        edges.iter_mut().zip(order).for_each(|(edge, at)| *edge = given[at]);
        return Ok(());
    }
    let (short, _, long) = edges.select_nth_unstable_by_key(edges.len() / 2, key);
    let (short, long) = rayon::join(|| sort(short, context), || sort(long, context));
    short.and(long)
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
