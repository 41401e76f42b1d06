//! Raw data, checked once when it is made, with its distances, neighbours and densities.

mod density;
mod function;
pub(crate) mod neighbours;
mod space;

pub use function::Function;
pub(crate) use space::{Space, euclidean, exponent, power_of_two};

use crate::complex::MAX_CELLS;
use crate::{Error, Result};

/// Anything that a bifiltration can be built from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// Points of a Euclidean space.
    Points(Points),
    /// A distance matrix.
    Distances(Distances),
    /// A 2D or 3D array with two values a pixel.
    Image(Image),
    /// A graph with values on its vertices and edges.
    Graph(Graph),
}

impl Data {
    /// The number of points, pixels or vertices.
    pub fn len(&self) -> usize {
        match self {
            Self::Points(points) => points.len(),
            Self::Distances(distances) => distances.len(),
            Self::Image(image) => image.pixels.len(),
            Self::Graph(graph) => graph.vertices,
        }
    }

    /// Whether there are no points, pixels or vertices.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Points(_) => Kind::Points,
            Self::Distances(_) => Kind::Distances,
            Self::Image(_) => Kind::Image,
            Self::Graph(_) => Kind::Graph,
        }
    }
}

/// Which of its variants some [`Data`] is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Points,
    Distances,
    Image,
    Graph,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["points", "a distance matrix", "an image", "a graph"][*self as usize])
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

into_data!(Points, Distances, Image, Graph);

/// Points of a Euclidean space of any dimension. They may repeat.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    dimension: usize,
    coordinates: Vec<f64>,
}

impl Points {
    /// The points whose `coordinates` are listed point after point.
    ///
    /// # Errors
    /// If the dimension is zero or does not divide the number of coordinates, or if one of them is
    /// not finite.
    pub fn new(dimension: usize, coordinates: Vec<f64>) -> Result<Self> {
        if dimension == 0 {
            return Err(Error::input("points need at least one coordinate each"));
        }
        if !coordinates.len().is_multiple_of(dimension) {
            let count = coordinates.len();
            return Err(Error::input(format!(
                "{count} coordinates do not make whole points of dimension {dimension}"
            )));
        }
        check_count(coordinates.len() / dimension, "points")?;
        if let Some(place) = coordinates.iter().position(|value| !value.is_finite()) {
            return Err(Error::input(format!(
                "point {} (counted from 0) has the coordinate {}, which is not a finite number",
                place / dimension,
                coordinates[place],
            )));
        }
        Ok(Self { dimension, coordinates })
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The number of coordinates of each point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// All coordinates, point after point.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates
    }

    #[inline]
    pub(crate) fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }
}

/// Symmetric distances between points, with `inf` for two that no edge ever joins.
///
/// Distinct points may be at distance zero, and the triangle inequality need not hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Distances {
    points: usize,
    upper: Vec<f64>,
}

impl Distances {
    /// How far a square matrix may be from symmetric, relatively: single precision's rounding.
    const TOLERANCE: f64 = 1e-6;

    /// From the entries above the diagonal, row after row, as SciPy's `pdist` gives them.
    ///
    /// # Errors
    /// If their number is not that of the pairs of points, or one is negative or NaN.
    pub fn from_upper(points: usize, mut upper: Vec<f64>) -> Result<Self> {
        check_count(points, "points")?;
        let count = points as u64 * points.saturating_sub(1) as u64 / 2;
        if upper.len() as u64 != count {
            let given = upper.len();
            return Err(Error::input(format!(
                "{points} points have {count} distances, but {given} were given"
            )));
        }
        for ((row, column), distance) in pairs(points).zip(&mut upper) {
            check_distance(row, column, *distance)?;
            *distance += 0.0;
        }
        Ok(Self { points, upper })
    }

    /// From a whole matrix, row after row. Where its two halves differ by rounding alone, at most a
    /// millionth, the upper one counts.
    ///
    /// # Errors
    /// If the matrix is not square or not symmetric, if an entry is negative or NaN, or if one on
    /// the diagonal is neither zero nor `inf`.
    pub fn from_square(points: usize, matrix: &[f64]) -> Result<Self> {
        if points.checked_mul(points) != Some(matrix.len()) {
            let given = matrix.len();
            return Err(Error::input(format!(
                "{given} entries do not make a matrix of {points} rows and {points} columns"
            )));
        }
        let largest = matrix.iter().copied().filter(|entry| entry.is_finite()).fold(0.0, f64::max);
        for row in 0..points {
            let entry = matrix[row * points + row];
            if !(entry.abs() <= Self::TOLERANCE * largest || entry == f64::INFINITY) {
                return Err(Error::input(format!(
                    "the distance from point {row} (counted from 0) to itself is {entry}, not 0"
                )));
            }
        }
        let upper = pairs(points).map(|(row, column)| {
            let (above, below) = (matrix[row * points + column], matrix[column * points + row]);
            check_distance(row, column, above)?;
            check_distance(column, row, below)?;
            if above == below || (above - below).abs() <= Self::TOLERANCE * above.min(below) {
                return Ok(above);
            }
            Err(Error::input(format!(
                "the matrix is not symmetric: the distance from point {row} to point {column} \
                 (counted from 0) is {above}, and back it is {below}"
            )))
        });
        Self::from_upper(points, upper.collect::<Result<_>>()?)
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.points
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.points == 0
    }

    /// The distance between two points.
    ///
    /// # Panics
    /// If there is no such point.
    #[inline]
    pub fn between(&self, a: usize, b: usize) -> f64 {
        let (row, column) = (a.min(b), a.max(b));
        assert!(column < self.points, "there is no point {column}");
        if row == column {
            return 0.0;
        }
        self.upper[row * (2 * self.points - row - 1) / 2 + column - row - 1]
    }
}

/// Each pair of points, in the order of [`Distances::from_upper`].
pub(crate) fn pairs(points: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..points).flat_map(move |row| (row + 1..points).map(move |column| (row, column)))
}

fn check_distance(row: usize, column: usize, distance: f64) -> Result<()> {
    if distance >= 0.0 {
        return Ok(());
    }
    let cause = if distance.is_nan() { "not a number" } else { "negative" };
    Err(Error::input(format!(
        "the distance from point {row} to point {column} (counted from 0) is {cause}: {distance}"
    )))
}

/// A 2D or 3D array with two values a pixel.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    shape: Vec<usize>,
    pixels: Vec<[f64; 2]>,
}

impl Image {
    /// The image of a `shape` (height and width, or depth, height and width), whose `values` are
    /// the `x` and then the `y` of each pixel in row-major order. A shape of one length is a signal.
    ///
    /// A pixel with a value of `inf` (or of `-inf` on a descending axis) never enters, which masks it.
    ///
    /// # Errors
    /// If the shape has no length or more than three, the values do not fill it, or one is NaN.
    pub fn new(shape: &[usize], values: &[f64]) -> Result<Self> {
        if !(1..=3).contains(&shape.len()) {
            let axes = shape.len();
            return Err(Error::input(format!("an image has 1, 2 or 3 dimensions, not {axes}")));
        }
        if shape.iter().try_fold(2usize, |size, &side| size.checked_mul(side)) != Some(values.len())
        {
            let given = values.len();
            return Err(Error::input(format!(
                "{given} values are not two for each pixel of an image of shape {shape:?}"
            )));
        }
        check_count(values.len() / 2, "pixels")?;
        check_values(values, 2, "pixel")?;
        Ok(Self { shape: shape.to_vec(), pixels: values.as_chunks().0.to_vec() })
    }

    /// The length of each side.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The two values of each pixel, in row-major order.
    pub fn pixels(&self) -> &[[f64; 2]] {
        &self.pixels
    }
}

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

pub(crate) fn check_count(count: usize, items: &str) -> Result<()> {
    if count <= MAX_CELLS {
        return Ok(());
    }
    Err(Error::limit(format!("{count} {items} are more than the limit of {MAX_CELLS}")))
}

pub(crate) fn check_values(values: &[f64], width: usize, item: &str) -> Result<()> {
    match values.iter().position(|value| value.is_nan()) {
        None => Ok(()),
        Some(place) => Err(Error::input(format!(
            "{item} {} (counted from 0) has a value that is not a number (NaN)",
            place / width
        ))),
    }
}
