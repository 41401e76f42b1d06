//! Data of any kind.

use super::distances::Distances;
use super::graph::Graph;
use super::image::Image;
use super::mesh::Mesh;
use super::points::Points;
use super::ruler::Ruler;
use super::space::Space;

/// Anything that a bifiltration can be built from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// Points with coordinates.
    Points(Points),
    /// A distance matrix.
    Distances(Distances),
    /// A 2D or 3D array with two values a pixel.
    Image(Image),
    /// A graph with values on its vertices and edges.
    Graph(Graph),
    /// Polygons with two values on their vertices.
    Mesh(Mesh),
}

impl Data {
    /// The number of points, pixels or vertices.
    pub fn len(&self) -> usize {
        match self {
            Self::Points(points) => points.len(),
            Self::Distances(distances) => distances.len(),
            Self::Image(image) => image.pixels().len(),
            Self::Graph(graph) => graph.vertices,
            Self::Mesh(mesh) => mesh.values().len(),
        }
    }

    /// Whether there are no points, pixels or vertices.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Its distances, where it is known to be points or a matrix.
    pub(crate) fn space(&self) -> Space<'_> {
        Space::of(self).expect("only points and distances come here")
    }

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Points(points) if points.ruler == Ruler::default() => Kind::Points,
            Self::Points(_) => Kind::NonEuclidean,
            Self::Distances(_) => Kind::Distances,
            Self::Image(_) => Kind::Image,
            Self::Graph(_) => Kind::Graph,
            Self::Mesh(_) => Kind::Mesh,
        }
    }
}

/// Which of its variants some [`Data`] is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Points,
    /// Points that wrap or have another metric, which suit only what needs no more than their distances.
    NonEuclidean,
    Distances,
    Image,
    Graph,
    Mesh,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Points => "points",
            Self::NonEuclidean => "points that wrap round or whose metric is not Euclidean",
            Self::Distances => "a distance matrix",
            Self::Image => "an image",
            Self::Graph => "a graph",
            Self::Mesh => "a mesh",
        })
    }
}

macro_rules! into_data {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Data {
            fn from(data: $kind) -> Self {
                Self::$kind(data)
            }
        }
    )*};
}

into_data!(Points, Distances, Image, Graph, Mesh);
