//! The range of the radii of function-Delaunay, without a list of its simplices.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashSet;

use super::cones::Simplex;
use super::curve::Curve;
use super::growth::Links;
use super::radius;
use super::triangulation::INFINITE;
use crate::Grade;
use crate::algebra::batches;
use crate::grade::Extent;

/// The extent, if the first few edges show that the radii are many, and the greatest is finite.
pub(super) fn of_radii(curve: &Curve, links: &Links, dimension: usize) -> Option<Extent> {
    let finite = |cell: &Simplex| (*cell).into_iter().filter(|&site| site != INFINITE);
    let (many, mut seen) = (Extent::MANY as usize, FxHashSet::default());
    let edges = (0..curve.len() as u32).flat_map(|site| {
        links.of(site as usize).iter().flat_map(finite).map(move |other| [site, other])
    });
    let mut counts = edges.take(16 * many).map(|edge| {
        seen.insert(enclosing(curve, &edge, dimension).to_bits());
        seen.len()
    });
    counts.find(|&count| count >= many)?;

    // The ball about a cone's apex that reaches all its base rules out nearly every cone.
    let bits = AtomicU64::new(0);
    batches(curve.len(), |sites| {
        let mut scale = f64::from_bits(bits.load(Relaxed)).recip();
        for (site, link) in (sites.start as u32..).zip(links.fetch(sites)) {
            let apex = &curve.points[site as usize];
            for cell in link {
                let is_near = |&other: &u32| {
                    let other = curve.points.get(other as usize).unwrap_or(apex);
                    (0..3).map(|at| ((apex[at] - other[at]) * scale).powi(2)).sum::<f64>() < 0.99
                };
                if !cell[..=dimension].iter().all(is_near) {
                    let cone = Sites::from_iter(finite(cell).chain([site]));
                    let own = enclosing(curve, &cone, dimension).to_bits();
                    scale = f64::from_bits(bits.fetch_max(own, Relaxed).max(own)).recip();
                }
            }
        }
    });
    let greatest = f64::from_bits(bits.into_inner());
    greatest.is_finite().then_some(Extent { least: 0.0, greatest, distinct: Extent::MANY })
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
