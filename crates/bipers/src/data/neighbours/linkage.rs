//! A minimum spanning forest that grows a point at a time, from its distances to all before it.

use super::merges::Link;

/// An edge as one number, in the order of height and then of age: the bits of the height, the later
/// end and the earlier end.
type Merge = u128;

const NEVER: Merge = (f64::INFINITY.to_bits() as Merge) << 64;

/// Sibson's SLINK, with each height remembering its edge. Points are numbered as they are added.
#[derive(Default)]
pub(super) struct Linkage {
    /// Below its height a point is the last of its cluster, and at that height its leader is.
    leaders: Vec<u32>,
    heights: Vec<Merge>,
    offers: Vec<Merge>,
}

impl Linkage {
    /// Adds a point with edges of these heights to those before it, but for any above `limit`.
    pub fn add(&mut self, edges: impl Iterator<Item = f64>, limit: f64) {
        let Self { leaders, heights, offers } = self;
        let newest = leaders.len() as u32;
        offers.clear();
        offers.extend(edges.zip(0..newest).map(|(height, place)| {
            let merge = Merge::from(height.to_bits()) << 64
                | Merge::from(newest) << 32
                | Merge::from(place);
            if height <= limit { merge.min(NEVER) } else { NEVER }
        }));
        offers.push(NEVER);
        for (place, (leader, height)) in leaders.iter_mut().zip(&mut *heights).enumerate() {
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
        }
    }

    /// The edges of the forest so far whose later end is `first` or after, with the rows in `order`.
    pub fn links(&self, first: usize, order: &[u32]) -> impl Iterator<Item = Link> {
        let late = move |&&merge: &&Merge| (merge >> 32) as u32 >= first as u32 && merge < NEVER;
        self.heights.iter().filter(late).map(|&merge| Link {
            height: f64::from_bits((merge >> 64) as u64),
            ends: [merge as u32, (merge >> 32) as u32].map(|place| order[place as usize]),
        })
    }
}
