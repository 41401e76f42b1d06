//! The Delaunay triangulation of all the points, with the radii of Edelsbrunner's alpha complex.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::cones::{self, Cones, Simplex};
use super::curve::Curve;
use super::growth::{insert_all, padded};
use super::predicates::Sites;
use super::triangulation::{INFINITE, Triangulation};
use super::{corners, radius};
use crate::algebra::Ragged;
use crate::build::Points;
use crate::{Context, Result};

/// The simplices of one dimension, d.
pub(in crate::build) struct Simplices {
    /// For each, d + 1 rows of the input.
    pub vertices: Vec<u32>,
    /// For each, d + 1 places one dimension down, or none if d is 0. Face `i` lacks vertex `i`.
    pub faces: Vec<u32>,
    /// The least radius at which the balls around its vertices meet within their Voronoi cells,
    /// correctly rounded. It is infinite if that overflows.
    pub radii: Vec<f64>,
}

/// The alpha complex of points with at most three coordinates, by dimension.
///
/// Vertex `i` is row `i`. Points on a line or a plane are triangulated within it, and ties are broken
/// by row. A repeated point is on one edge only, of radius 0, to its first copy.
pub(in crate::build) fn alpha(points: &Points, context: &Context) -> Result<Vec<Simplices>> {
    let dimension = points.dimension();
    let curve = Curve::new(points, &Vec::from_iter(0..points.len() as u32));
    let links = links(curve.len(), &triangulate(&curve, dimension, context)?);
    let link = |site: usize| &links[site];
    let check = |cones: &Cones| {
        let bytes = |size: usize| cones.count(size) as f64 * (8 * size + 8) as f64;
        afford((1..=dimension + 1).map(bytes).sum(), context).and(context.poll())
    };
    let cones = Cones::new(curve.len(), dimension + 1, link, |site| site, check)?;
    drop(links);
    let faces = cones.into_faces(context)?;

    let _phase = context.phase("alpha radii");
    let (mut complex, mut cofaces) = (Vec::new(), Cofaces::default());
    for degree in (1..=dimension).rev() {
        let measure = match (dimension, degree) {
            (..=2, 1) => measure::<2, 1>,
            (..=2, _) => measure::<2, 2>,
            (_, 1) => measure::<3, 1>,
            (_, 2) => measure::<3, 2>,
            _ => measure::<3, 3>,
        };
        complex.push(simplices(&curve, &faces[..=degree], measure, &mut cofaces, context)?);
    }
    let vertices = (0..curve.len() as u32).collect();
    complex.push(Simplices { vertices, faces: Vec::new(), radii: vec![0.0; curve.len()] });
    complex.reverse();
    complex.iter_mut().zip(faces).for_each(|(simplices, faces)| simplices.faces = faces);
    if let Some(edges) = complex.get_mut(1) {
        edges.faces.iter_mut().for_each(|site| *site = curve.rows[*site as usize]);
    }
    Ok(complex)
}

fn afford(bytes: f64, context: &Context) -> Result<()> {
    context.afford(bytes, "the Delaunay triangulation", "use fewer points")
}

/// The top simplices, and the edges from repeated points.
fn triangulate(curve: &Curve, dimension: usize, context: &Context) -> Result<Vec<Simplex>> {
    let phase = context.phase("Delaunay triangulation");
    let (mut rest, repeats) = curve.distinct();
    let mut simplices: Vec<_> = repeats.into_iter().map(|edge| padded(edge.into())).collect();
    let mut sites = Sites::new(curve);
    let (Some(first), Some(second)) = (rest.pop(), rest.pop()) else { return Ok(simplices) };
    sites.extends([first], second);
    let check = |done, bytes| {
        // The complex takes several times the memory of its top simplices.
        afford(bytes as f64 * dimension as f64, context).and(phase.progress(done, curve.len()))
    };
    let mut line = Triangulation::new(first, second, &sites);
    let Some(off) = sites.first_off(line.span, &rest) else {
        insert_all(&mut line, &rest, &sites, check)?;
        simplices.extend(line.simplices().map(padded));
        return Ok(simplices);
    };
    let mut plane = line.lift::<3>(rest.remove(off), &sites);
    if let Some(off) = sites.first_off(plane.span, &rest) {
        let mut space = plane.lift::<4>(rest.remove(off), &sites);
        insert_all(&mut space, &rest, &sites, check)?;
        simplices.extend(space.simplices());
    } else {
        insert_all(&mut plane, &rest, &sites, check)?;
        simplices.extend(plane.simplices().map(padded));
    }
    Ok(simplices)
}

/// The simplices of each site's link among the lower sites.
fn links(sites: usize, simplices: &[Simplex]) -> Ragged<Simplex> {
    let parts = || {
        simplices.iter().flat_map(|simplex| {
            let lower =
                |site: u32| simplex.map(|other| if other < site { other } else { INFINITE });
            let least = simplex.iter().min();
            let apexes =
                simplex.iter().filter(move |&site| *site != INFINITE && Some(site) != least);
            apexes.map(move |&site| (site, lower(site)))
        })
    };
    Ragged::grouped(sites, |visit| parts().for_each(|(site, part)| visit(site, part)))
}

/// What the simplices of one dimension know of their cofaces. It is empty for the top dimension.
#[derive(Default)]
struct Cofaces {
    /// The bits of the least of their radii.
    least: Vec<AtomicU64>,
    /// Whether one of them has a vertex inside the simplex's smallest circumsphere.
    attached: Vec<AtomicBool>,
}

/// A simplex's vertices, its radius, and which of its faces it attaches.
type Measured = (Simplex, f64, [bool; 4]);

/// Measures the simplex of dimension `K` that has the faces `own`. One that is attached is given
/// its radius.
fn measure<const D: usize, const K: usize>(
    curve: &Curve,
    faces: &[Vec<u32>],
    own: &[u32],
    given: Option<f64>,
) -> Measured {
    let corners = corners::<D, K>(curve, faces, own);
    let radius = given.unwrap_or_else(|| radius::circumscribed(&corners));
    let attached = if K > 1 { radius::attachments(&corners, radius) } else { [false; 4] };
    (cones::vertices::<K>(faces, own), radius, attached)
}

type Measure = fn(&Curve, &[Vec<u32>], &[u32], Option<f64>) -> Measured;

/// The vertices and radii of the last simplices in `faces`. `cofaces` is left as their faces need it.
fn simplices(
    curve: &Curve,
    faces: &[Vec<u32>],
    measure: Measure,
    cofaces: &mut Cofaces,
    context: &Context,
) -> Result<Simplices> {
    let (size, all) = (faces.len(), &faces[faces.len() - 1]);
    let below = faces[size - 2].len() / (size - 1);
    let next = Cofaces {
        least: (0..below).map(|_| f64::INFINITY.to_bits().into()).collect(),
        attached: (0..below).map(|_| false.into()).collect(),
    };
    let (mut vertices, mut radii) = (vec![0; all.len()], vec![0.0; all.len() / size]);
    let simplices = vertices.par_chunks_exact_mut(size).zip(&mut radii).enumerate();
    simplices.try_for_each(|(simplex, (rows, radius))| {
        let own = &all[simplex * size..][..size];
        let is_attached = cofaces.attached.get(simplex).is_some_and(|it| it.load(Relaxed));
        let given = is_attached.then(|| f64::from_bits(cofaces.least[simplex].load(Relaxed)));
        let (sites, found, attached) = measure(curve, faces, own, given);
        *radius = found;
        rows.iter_mut().zip(sites).for_each(|(row, site)| *row = curve.rows[site as usize]);
        for (&face, is_attached) in own.iter().zip(attached).filter(|_| size > 2) {
            next.least[face as usize].fetch_min(found.to_bits(), Relaxed);
            if is_attached {
                next.attached[face as usize].store(true, Relaxed);
            }
        }
        if simplex % (1 << 10) == 0 { context.poll() } else { Ok(()) }
    })?;
    *cofaces = next;
    Ok(Simplices { vertices, faces: Vec::new(), radii })
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::super::tests::cloud;
    use super::*;
    use crate::build::{self, Filtration, Function, Recipe};
    use crate::complex::Block;
    use crate::{Complex, Field, Grade, Options};

    /// The tests of function-Delaunay tie that to Čech's complex, by brute force.
    #[test]
    fn the_barcode_is_that_of_the_enclosing_balls() {
        let (context, mut loops) = (Context::new(), 0);
        for seed in 0..250 {
            let points = cloud(seed);
            let simplices = alpha(&points, &context).unwrap();
            for (size, pair) in (2..).zip(simplices.windows(2)) {
                let cells = pair[1].vertices.chunks(size).zip(pair[1].faces.chunks(size));
                for ((vertices, faces), at) in
                    cells.flat_map(|it| (0..size).map(move |at| (it, at)))
                {
                    let face = pair[0].vertices.chunks(size - 1).nth(faces[at] as usize).unwrap();
                    assert_eq!(face, [&vertices[..at], &vertices[at + 1..]].concat());
                }
            }
            let blocks = simplices.into_iter().map(|Simplices { faces, radii, .. }| {
                Block::oriented(radii.into_iter().map(|it| Grade::new(0.0, it)).collect(), faces)
            });
            let found = Complex { blocks: blocks.collect(), ..Complex::default() };
            let recipe = Recipe::new().filtration(Filtration::Delaunay);
            let recipe = recipe.function(Function::Values(vec![0.0; points.len()]));
            let options = Options::new().degrees(0..points.dimension() as u32);
            let options = options.field(Field::new(3).unwrap());
            let expected = build::complex(&points.into(), &recipe, &context).unwrap();
            let [found, expected] = [found.validated().unwrap(), expected]
                .map(|complex| crate::diagram(&complex, &options, &context).unwrap());
            assert_eq!(found.intervals(), expected.intervals(), "seed {seed}");
            loops += found.intervals().iter().filter(|it| it.degree() > 0).count();
        }
        assert!(loops > 1000);
    }

    #[test]
    fn an_attached_edge_has_its_triangles_radius() {
        let points = Points::new(2, vec![0.0, 0.0, 8.0, 0.0, 4.0, 2.0, 8.0, 0.0]).unwrap();
        let complex = alpha(&points, &Context::new()).unwrap();
        let ends = complex[1].vertices.chunks(2).map(|it| (it[0].min(it[1]), it[0].max(it[1])));
        let short = 5f64.sqrt();
        assert_eq!(
            HashMap::<_, _>::from_iter(ends.zip(complex[1].radii.clone())),
            [((0, 1), 5.0), ((0, 2), short), ((1, 2), short), ((1, 3), 0.0)].into()
        );
        assert_eq!(complex[2].radii, [5.0]);
    }
}
