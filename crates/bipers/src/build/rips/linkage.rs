//! The edges that function-Rips needs in degree 0, found without storing the others.

use super::network::{Edge, Vertex};
use crate::data::Space;
use crate::{Context, Result};

/// An edge as one number, in the order of length and then of age: the bits of the length, the later
/// end and the earlier end.
type Merge = u128;

const NEVER: Merge = (f64::INFINITY.to_bits() as Merge) << 64;

/// The edges, at most `limit` long, that enter the minimum spanning forest as the vertices are added
/// in turn. They go by their later end.
///
/// This is Sibson's SLINK, with each height remembering its edge.
pub(super) fn edges(
    metric: Space,
    vertices: &[Vertex],
    limit: f64,
    context: &Context,
) -> Result<Vec<Edge>> {
    let phase = context.phase("spanning trees");
    // Below its height a vertex is the last of its cluster, and at that height its leader is.
    let (mut leaders, mut heights) = (Vec::<u32>::new(), Vec::<Merge>::new());
    let (mut offers, mut edges) = (Vec::new(), Vec::new());
    let pairs = |count: usize| (count as u64).pow(2) >> 16;
    for (newest, vertex) in (0..).zip(vertices) {
        if newest % 64 == 0 {
            phase.progress(pairs(newest as usize) as usize, pairs(vertices.len()) as usize)?;
        }
        offers.clear();
        offers.extend(vertices.iter().zip(0..newest).map(|(other, place)| {
            let length = metric.distance(other.name as usize, vertex.name as usize);
            let merge = Merge::from(length.to_bits()) << 64
                | Merge::from(newest) << 32
                | Merge::from(place);
            if length <= limit { merge.min(NEVER) } else { NEVER }
        }));
        offers.push(NEVER);
        for (place, (leader, height)) in leaders.iter_mut().zip(&mut heights).enumerate() {
            let offer = offers[place];
            offers[*leader as usize] = offers[*leader as usize].min(offer.max(*height));
            if offer <= *height {
                (*leader, *height) = (newest, offer);
            }
        }
        leaders.push(newest);
        heights.push(NEVER);
        for place in 0..newest as usize {
            if heights[place] >= heights[leaders[place] as usize] {
                leaders[place] = newest;
            }
            let merge = heights[place];
            if (merge >> 32) as u32 == newest {
                let length = f64::from_bits((merge >> 64) as u64);
                edges.push(Edge { length, ends: [merge as u32, newest] });
            }
        }
    }
    Ok(edges)
}
