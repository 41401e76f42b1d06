//! Graphs with values.

use super::check::{check_count, check_values};
use crate::{Error, Result};

/// An undirected graph with up to two values on each vertex and on each edge.
///
/// One value on a vertex is its `x`, and one value on an edge is its `y`; two values are a whole
/// grade. An edge may be listed more than once, in either direction, and then enters as soon as one
/// of its listings does.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub(crate) vertices: usize,
    /// The lower end first, in the order of the input.
    pub(crate) edges: Vec<[u32; 2]>,
    pub(crate) vertex_values: Values,
    pub(crate) edge_values: Values,
    /// The input's own name for each vertex; empty if that is its position.
    pub(crate) names: Vec<u64>,
}

/// The values on all vertices, or on all edges, as given: not negated, and never NaN.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Values {
    None,
    One(Vec<f64>),
    Two(Vec<[f64; 2]>),
}

impl Values {
    fn new(values: Vec<f64>, width: usize, count: usize, item: &str) -> Result<Self> {
        if !(1..=2).contains(&width) {
            return Err(Error::input(format!("each {item} takes 1 or 2 values, not {width}")));
        }
        if values.len() != width * count {
            let (needed, given) = (width * count, values.len());
            return Err(Error::input(format!(
                "{width} for each {item} makes {needed} values, but {given} were given"
            )));
        }
        check_values(&values, width, item)?;
        Ok(if width == 1 { Self::One(values) } else { Self::Two(values.as_chunks().0.to_vec()) })
    }
}

impl Graph {
    /// The graph on the vertices `0..vertices`, with no values yet.
    ///
    /// # Errors
    /// If an edge ends at no vertex, or joins a vertex to itself.
    pub fn new(vertices: usize, edges: impl IntoIterator<Item = [usize; 2]>) -> Result<Self> {
        check_count(vertices, "vertices")?;
        let edges = edges.into_iter().enumerate().map(|(edge, [a, b])| {
            let cause = if a.max(b) >= vertices {
                format!("ends at vertex {}, but there are only {vertices} vertices", a.max(b))
            } else if a == b {
                "joins a vertex to itself".into()
            } else {
                return Ok([a.min(b) as u32, a.max(b) as u32]);
            };
            Err(Error::input(format!("edge {edge} (counted from 0) {cause}")))
        });
        let edges: Vec<[u32; 2]> = edges.collect::<Result<_>>()?;
        check_count(edges.len(), "edges")?;
        let (vertex_values, edge_values) = (Values::None, Values::None);
        Ok(Self { vertices, edges, vertex_values, edge_values, names: Vec::new() })
    }

    /// Gives each vertex `width` values, listed vertex after vertex.
    ///
    /// # Errors
    /// If `width` is not 1 or 2, the number of values is wrong, or one is NaN.
    pub fn with_vertex_values(mut self, width: usize, values: Vec<f64>) -> Result<Self> {
        self.vertex_values = Values::new(values, width, self.vertices, "vertex")?;
        Ok(self)
    }

    /// Gives each edge `width` values, listed edge after edge.
    ///
    /// # Errors
    /// If `width` is not 1 or 2, the number of values is wrong, or one is NaN.
    pub fn with_edge_values(mut self, width: usize, values: Vec<f64>) -> Result<Self> {
        self.edge_values = Values::new(values, width, self.edges.len(), "edge")?;
        Ok(self)
    }

    /// Gives each vertex the name that [`Cell::vertices`](crate::Cell::vertices) reports.
    ///
    /// # Errors
    /// If there is not one name for each vertex.
    pub fn with_names(mut self, names: Vec<u64>) -> Result<Self> {
        if names.len() != self.vertices {
            let (given, vertices) = (names.len(), self.vertices);
            return Err(Error::input(format!("{given} names were given for {vertices} vertices")));
        }
        self.names = names;
        Ok(self)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The number of edges, as listed.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }
}
