//! The two degrees of a triangulation that are graph problems, when x takes a few values.
//!
//! At each *level* of x, a cell has a *height*: the y at which it enters. The components of a graph
//! are then those of its *basins*, which are what drains to one local minimum, and of a spanning
//! forest on them. So a small graph presents degree 0: the basins and forests of all levels, and an
//! edge from each basin to the one that holds its minimum at the next level.
//!
//! One below the top dimension, homology counts the holes. By Alexander duality these are the
//! components of what has *not* entered, but for the outside. That is the dual graph, in which the top
//! cells are vertices and their faces are edges, and it grows as both axes fall.

use super::Matrix;
use crate::algebra::{Arithmetic, Elders, ordinal, positions, tasks};
use crate::complex::Block;
use crate::context::Phase;
use crate::{Complex, Grade, Result};

/// The graph for the homology of a block, if it has one and the levels are few enough, and whether
/// that is a dual graph, whose grades are negated.
pub(crate) fn graph<F: Arithmetic>(
    field: F,
    complex: &Complex,
    block: usize,
    phase: &Phase<'_>,
) -> Result<Option<(Matrix<F>, bool)>> {
    let is_suited =
        |&top: &usize| (block == 0 || block + 1 == top) && block + 1 < complex.blocks.len();
    if complex.triangulation.filter(is_suited).is_none() {
        return Ok(None);
    }
    let (xs, lower, upper) = (levels(complex), &complex.blocks[block], &complex.blocks[block + 1]);
    // Every cell is looked at on every level, where a resolution has only its grades.
    let (cells, grades) = (lower.len() + upper.len(), lower.grades.items().len());
    if xs.len() * cells > 16 * (grades + upper.grades.items().len()) {
        return Ok(None);
    }
    let matrix = if block == 0 {
        let ends = upper.faces.items().as_chunks().0;
        let level = |at| [lower, upper].map(|cells| heights(cells, &xs, at).collect());
        stack(field, &xs, ends, &level, phase)?
    } else {
        // What has not entered at a level stays out up to the next. Before the first, that is all.
        let (ends, past) = (cofaces(lower.len(), upper), [f64::INFINITY]);
        let dual_xs = Vec::from_iter(xs.iter().chain(&past).rev().map(|x| 0.0 - x));
        let level = |at: usize| {
            let negated = |cells: &Block| match xs.len().checked_sub(at + 1) {
                Some(level) => heights(cells, &xs, level).map(|height| 0.0 - height).collect(),
                None => vec![f64::NEG_INFINITY; cells.len()],
            };
            let mut vertices = negated(upper);
            vertices.push(f64::NEG_INFINITY);
            [vertices, negated(lower)]
        };
        stack(field, &dual_xs, &ends, &level, phase)?
    };
    Ok(Some((matrix, block > 0)))
}

/// The values of x, ascending.
fn levels(complex: &Complex) -> Vec<f64> {
    let mut xs = Vec::new();
    for grades in complex.blocks[0].grades.iter() {
        for (place, &Grade { x, .. }) in grades.iter().enumerate() {
            if xs.get(place) != Some(&x)
                && let Err(place) = xs.binary_search_by(|other: &f64| other.total_cmp(&x))
            {
                xs.insert(place, x);
            }
        }
    }
    xs
}

/// The height of each cell at a level. It is infinite if the cell never enters there.
fn heights(cells: &Block, xs: &[f64], level: usize) -> impl Iterator<Item = f64> {
    cells.grades.iter().map(move |grades| {
        let last = grades[..grades.len().min(level + 1)].iter().rfind(|grade| grade.x <= xs[level]);
        last.map_or(f64::INFINITY, |grade| grade.y)
    })
}

/// For each of so many `faces`, the top cells on its two sides. One more stands for the outside.
fn cofaces(faces: usize, cells: &Block) -> Vec<[u32; 2]> {
    let mut ends = vec![[cells.len() as u32; 2]; faces];
    for (own, cell) in cells.faces.iter().zip(0..) {
        own.iter().for_each(|&face| ends[face as usize] = [cell, ends[face as usize][0]]);
    }
    ends
}

/// The basins and forests of all levels, with the edges between them. `level` gives the heights of
/// the vertices and of the edges.
fn stack<F: Arithmetic>(
    field: F,
    xs: &[f64],
    ends: &[[u32; 2]],
    level: &(dyn Fn(usize) -> [Vec<f64>; 2] + Sync),
    phase: &Phase<'_>,
) -> Result<Matrix<F>> {
    let basins = |at| phase.progress(at, xs.len()).map(|()| Basins::new(ends, &level(at)));
    let levels = tasks(xs.len(), &basins).into_iter().collect::<Result<Vec<_>>>()?;
    let (mut rows, mut columns, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    let mut join = |own: [u32; 2], x: f64, y: f64| {
        columns.push(Grade { x, y });
        ends.push(own);
    };
    let mut before: &[(u32, f64)] = &[];
    for (basins, &x) in levels.iter().zip(xs) {
        let first = rows.len() as u32;
        for (&(vertex, y), row) in before.iter().zip(first - before.len() as u32..) {
            join([row, first + basins.of[vertex as usize]], x, y);
        }
        basins.forest.iter().for_each(|&(y, ends)| join(ends.map(|end| first + end), x, y));
        rows.extend(basins.minima.iter().map(|&(_, y)| Grade { x, y }));
        before = &basins.minima;
    }
    Ok(Matrix::of_graph(field, rows, columns, &ends))
}

/// A graph with heights, less its edges that are as high as an end.
struct Basins {
    /// The basin of each vertex that enters.
    of: Vec<u32>,
    /// For each basin, its lowest vertex and that one's height.
    minima: Vec<(u32, f64)>,
    /// The edges of a minimum spanning forest of the basins, with their heights.
    forest: Vec<(f64, [u32; 2])>,
}

impl Basins {
    fn new(ends: &[[u32; 2]], [vertices, edges]: &[Vec<f64>; 2]) -> Self {
        let height = |vertex: u32| vertices[vertex as usize];
        let entering = || ends.iter().zip(edges).filter(|edge| *edge.1 < f64::INFINITY);
        // Vertices of one height that are joined there count as one, which drains by any one edge.
        let mut plateaus = Elders::new(vertices.len());
        for (&[a, b], &y) in entering() {
            if (height(a) == y) & (height(b) == y) {
                plateaus.join([a, b], 0);
            }
        }
        let mut below = Vec::from_iter((0..vertices.len() as u32).map(|it| plateaus.eldest(it, 0)));
        for (&[a, b], &y) in entering() {
            let [low, high] = if height(a) < height(b) { [a, b] } else { [b, a] };
            if (height(low) < y) & (height(high) == y) {
                below[plateaus.eldest(high, 0) as usize] = low;
            }
        }

        let (mut of, mut minima, mut path) =
            (vec![u32::MAX; vertices.len()], Vec::new(), Vec::new());
        for start in (0..vertices.len()).filter(|&vertex| vertices[vertex] < f64::INFINITY) {
            let mut vertex = start;
            while of[vertex] == u32::MAX && below[vertex] as usize != vertex {
                path.push(vertex);
                vertex = below[vertex] as usize;
            }
            if of[vertex] == u32::MAX {
                of[vertex] = minima.len() as u32;
                minima.push((vertex as u32, vertices[vertex]));
            }
            path.drain(..).for_each(|higher| of[higher] = of[vertex]);
        }

        let passes = entering().map(|(ends, &y)| (y, ends.map(|end| of[end as usize])));
        let passes = Vec::from_iter(passes.filter(|(_, [a, b])| a != b));
        let rising = positions(&passes, |it| ordinal(it.0), |a, b| a.0.total_cmp(&b.0));
        let (mut forest, mut joined) =
            (Vec::with_capacity(minima.len()), Elders::new(minima.len()));
        forest.extend(rising.map(|at| passes[at]).filter(|it| joined.join(it.1, 0).is_none()));
        Self { of, minima, forest }
    }
}
