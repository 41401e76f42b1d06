//! Graphs without the edges that plainly change none of their components.

use super::curve::Curve;
use super::growth::Links;
use super::table::Table;
use super::triangulation::INFINITE;
use crate::algebra::{batches, ordinal, positions};
use crate::data::neighbours::Merges;
use crate::{Context, Grade, Result};

/// The ends of the edges of function-Delaunay, the newer one last, but for those that are the longest
/// side of a triangle of a cone. The other two sides join their ends no later.
pub(super) fn short_edges(curve: &Curve, links: &Links, context: &Context) -> Result<Vec<u32>> {
    let square = |a: u32, b: u32| {
        let [a, b] = [a, b].map(|site| &curve.points[site as usize]);
        (0..3).map(|axis| (a[axis] - b[axis]) * (a[axis] - b[axis])).sum::<f64>()
    };
    let parts = batches(curve.len(), |sites| {
        let (mut ends, mut places, mut near) = (Vec::new(), Table::default(), Vec::new());
        for (site, link) in (sites.start as u32..).zip(links.fetch(sites)) {
            places.reset(8 * link.len());
            for cell in link {
                let (mut own, mut count) = ([0; 4], 0);
                for &other in cell.iter().filter(|&&other| other != INFINITE) {
                    own[count] = places.get_or_insert(other.into(), near.len() as u32) as usize;
                    if own[count] == near.len() {
                        near.push((other, square(site, other), true));
                    }
                    count += 1;
                }
                for (a, b) in (1..count).flat_map(|a| (0..a).map(move |b| (own[a], own[b]))) {
                    let (far, close) = if near[a].1 > near[b].1 { (a, b) } else { (b, a) };
                    let (longest, rest) =
                        (near[far].1, square(near[a].0, near[b].0).max(near[close].1));
                    // The margins are far wider than rounding, and than what underflow loses.
                    near[far].2 &= !(longest.is_finite() & (rest < 0.999_999 * longest - 1e-300));
                }
            }
            near.drain(..).filter(|it| it.2).for_each(|it| ends.extend([it.0, site]));
        }
        context.poll().map(|()| ends)
    });
    Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.concat())
}

/// The grade of an edge, and its two ends.
pub(super) type Edge = (Grade, [u32; 2]);

/// Keeps the edges whose ends those before them, by x, do not join at their own y.
pub(super) fn keep_needed(edges: &mut Vec<Edge>) {
    let (mut numbers, mut count, mut merges) = (Table::default(), 0, Merges::new(2 * edges.len()));
    numbers.reset(2 * edges.len());
    let is_needed = |(grade, ends): &Edge| {
        let [a, b] = ends.map(|end| {
            let number = numbers.get_or_insert(end.into(), count);
            count += u32::from(number == count);
            number
        });
        merges.join(a, b, grade.y)
    };
    let rising = positions(edges, |it| ordinal(it.0.x), |a, b| a.0.lexicographic(&b.0));
    *edges = rising.map(|at| edges[at]).filter(is_needed).collect();
}
