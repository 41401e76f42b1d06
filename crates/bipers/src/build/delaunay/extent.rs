//! The range of the radii of function-Delaunay, without a list of its simplices.

use std::array::from_fn;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashSet;

use super::cones::Simplex;
use super::curve::Curve;
use super::growth::Links;
use super::radius::{self, RUN};
use super::triangulation::INFINITE;
use crate::Grade;
use crate::algebra::tasks;
use crate::grade::Extent;

/// The extent, if the first few edges show that the radii are many, and the greatest is finite.
pub(super) fn of_radii(curve: &Curve, links: &Links, dimension: usize) -> Option<Extent> {
    let (has_many, greatest) =
        rayon::join(|| has_many(curve, links), || greatest(curve, links, dimension));
    (has_many && greatest.is_finite()).then_some(Extent {
        least: 0.0,
        greatest,
        distinct: Extent::MANY,
    })
}

fn finite(cell: &Simplex) -> impl Iterator<Item = u32> + use<> {
    (*cell).into_iter().filter(|&site| site != INFINITE)
}

fn has_many(curve: &Curve, links: &Links) -> bool {
    let (many, mut seen, mut others) = (Extent::MANY as usize, FxHashSet::default(), Vec::new());
    (0..curve.len().min(many) as u32).any(|site| {
        others.extend(links.of(site as usize).iter().flat_map(finite));
        others.sort_unstable();
        others.dedup();
        let edges =
            Vec::from_iter(others.drain(..).map(|other| curve.corners::<3, 1>(&[site, other])));
        seen.extend(
            radius::of_all(&edges).into_iter().map(|radius| Extent::folded(radius.to_bits())),
        );
        seen.len() >= many
    })
}

/// A ball about a cone's apex, or else about the mean of its vertices, rules out nearly every cone.
fn greatest(curve: &Curve, links: &Links, dimension: usize) -> f64 {
    let (bits, runs) = (AtomicU64::new(0), curve.len().div_ceil(RUN));
    tasks(runs, &|run| {
        let (sites, mut scale) = (
            run * RUN..curve.len().min((run + 1) * RUN),
            f64::from_bits(bits.load(Relaxed)).recip(),
        );
        for (site, link) in (sites.start as u32..).zip(links.fetch(sites)) {
            let apex = &curve.points[site as usize];
            for cell in link {
                let vector = |&other: &u32| -> [f64; 3] {
                    let other = curve.points.get(other as usize).unwrap_or(apex);
                    from_fn(|at| (other[at] - apex[at]) * scale)
                };
                let vectors = || cell[..=dimension].iter().map(vector).chain([[0.0; 3]]);
                let are_near = |centre: [f64; 3]| {
                    vectors().all(|it| {
                        (0..3).map(|at| (it[at] - centre[at]).powi(2)).sum::<f64>() < 0.99
                    })
                };
                let mean =
                    |at: usize| vectors().map(|it| it[at]).sum::<f64>() / (dimension + 2) as f64;
                if !are_near([0.0; 3]) && !are_near(from_fn(mean)) {
                    let cone = Sites::from_iter(finite(cell).chain([site]));
                    let own = enclosing(curve, &cone, dimension).to_bits();
                    scale = f64::from_bits(bits.fetch_max(own, Relaxed).max(own)).recip();
                }
            }
        }
    });
    f64::from_bits(bits.into_inner())
}

type Sites = smallvec::SmallVec<[u32; 5]>;

/// The radius of the smallest ball around up to five sites.
fn enclosing(curve: &Curve, sites: &[u32], dimension: usize) -> f64 {
    let face = |at: usize| {
        enclosing(
            curve,
            &Sites::from_iter([&sites[..at], &sites[at + 1..]].into_iter().flatten().copied()),
            dimension,
        )
    };
    let of_faces = (0..sites.len()).filter(|_| sites.len() > 2).map(face).fold(0.0, f64::max);
    let mut grade = [Grade::new(0.0, of_faces)];
    match sites.len() {
        2 => radius::enclose(&[curve.corners::<3, 1>(sites)], &mut grade),
        3 => radius::enclose(&[curve.corners::<3, 2>(sites)], &mut grade),
        4 if dimension == 3 => radius::enclose(&[curve.corners::<3, 3>(sites)], &mut grade),
        _ => {}
    }
    grade[0].y
}
