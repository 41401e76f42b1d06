//! The complex of a mesh, whose polygons are cells as they are: a diagonal would enter too soon.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Data, Recipe, masked_block, oriented};
use crate::algebra::Ragged;
use crate::complex::{Block, Coefficients, Scope};
use crate::data::check_count;
use crate::{Axis, Complex, Context, Grade, Result};

type Polygon = SmallVec<[u32; 4]>;

/// A cell enters with the last of its vertices in each coordinate.
pub(super) fn complex(
    data: &Data,
    _: &Recipe,
    axes: &[Axis; 2],
    context: &Context,
) -> Result<Complex> {
    let Data::Mesh(mesh) = data else { unreachable!("the table admits only meshes") };
    let corners: usize = mesh.faces.iter().map(Polygon::len).sum();
    check_count(corners, "corners of faces")?;
    context.afford(48.0 * corners as f64, "the mesh", "give a coarser one")?;
    let phase = context.phase("mesh");

    let mut polygons: Vec<Polygon> = mesh.faces.par_iter().map(canonical).collect();
    polygons.sort_unstable();
    polygons.dedup();
    let mut edges: Vec<[u32; 2]> = polygons.iter().flat_map(sides).map(|(edge, _)| edge).collect();
    edges.sort_unstable();
    edges.dedup();
    phase.progress(1, 2)?;

    let grade = |&[x, y]: &[f64; 2]| Grade::new(oriented(x, &axes[0]), oriented(y, &axes[1]));
    let vertices: Vec<Grade> = mesh.values().iter().map(grade).collect();
    let join = |cell: &[u32]| {
        cell.iter().map(|&it| vertices[it as usize]).reduce(Grade::join).unwrap_or_default()
    };
    let (mut grades, mut faces, mut signs) = (Ragged::default(), Ragged::default(), Vec::new());
    for polygon in polygons.iter().filter(|polygon| polygon.len() > 2) {
        let place = |(edge, sign)| (edges.partition_point(|&it| it < edge) as u32, sign);
        let mut terms: SmallVec<[(u32, i32); 4]> = sides(polygon).map(place).collect();
        // A polygon may pass along an edge twice, as one with a slit to its hole does.
        terms.sort_unstable();
        let sums = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|it| it.1).sum()));
        let sums = sums.filter(|&(_, sum): &(u32, i32)| sum != 0);
        signs.extend(sums.clone().map(|it| it.1));
        faces.push(sums.map(|it| it.0));
        grades.push(Some(join(polygon)).filter(Grade::is_reached));
    }
    let ends = edges.iter().flat_map(|&[a, b]| [b, a]).collect();
    let edges = masked_block(edges.iter().map(|edge| join(edge)).collect(), ends);
    let polygons =
        Block { grades, faces, coefficients: Coefficients::Listed(signs), ..Block::default() };
    let blocks = vec![masked_block(vertices, Vec::new()), edges, polygons];
    Ok(Complex { blocks: blocks.into(), scope: Scope::All, ..Complex::default() })
}

/// The same polygon with no vertex twice in a row, from its least vertex to the lesser neighbour.
fn canonical(polygon: &Polygon) -> Polygon {
    let mut polygon = polygon.clone();
    polygon.dedup();
    if polygon.len() > 1 && polygon.first() == polygon.last() {
        polygon.pop();
    }
    let least = (0..polygon.len()).min_by_key(|&at| polygon[at]).unwrap_or(0);
    polygon.rotate_left(least);
    if polygon.get(1) > polygon.last() {
        polygon[1..].reverse();
    }
    polygon
}

/// Each side by its ascending ends, and whether the polygon runs along it that way.
fn sides(polygon: &Polygon) -> impl Iterator<Item = ([u32; 2], i32)> {
    let pairs = polygon.iter().zip(polygon.iter().cycle().skip(1)).filter(|(a, b)| a != b);
    pairs.map(|(&a, &b)| ([a.min(b), a.max(b)], if a < b { 1 } else { -1 }))
}
