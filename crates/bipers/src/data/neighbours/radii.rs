//! Each point's distance to its `k`-th nearest other point, at several levels `k`.

use smallvec::SmallVec;

use super::index::{Index, Reach};
use super::shells;
use super::tree::Neighbour;
use crate::{Context, Result, Setting};

/// Listing so many more neighbours takes about as long as the search of shells for one level.
const STEP: usize = 320;

impl Index<'_> {
    /// For each of the ascending `levels`, the distance from each point to its `k`-th nearest other.
    /// Repeated points count. It is zero at level 0, and infinite if there are too few others.
    pub fn radii(&self, levels: &[usize], context: &Context) -> Result<Vec<Vec<f64>>> {
        let points = self.space.len();
        let bytes = points as f64 * (16.0 * levels.len() as f64 + 48.0);
        let advice = || message!("choose fewer {} or take fewer points", Setting::VertexDegrees);
        context.afford(bytes, "the table of distances to neighbours", advice)?;
        let cloud =
            self.tree.as_ref().filter(|it| shells::suit(it.0) && self.members.len() == points);
        let steps = levels.iter().zip([&0].into_iter().chain(levels));
        let pays = steps.take_while(|&(&k, &before)| {
            k < self.members.len() && (cloud.is_none() || k <= before + STEP)
        });
        let (near, far) = levels.split_at(pays.count());
        let mut radii = Vec::new();
        if let Some(&last) = near.last() {
            let found =
                self.each(Reach::Nearest(last + 1), context, |_, found| ranked(found, near))?;
            radii.extend((0..near.len()).map(|level| found.iter().map(|own| own[level]).collect()));
        }
        let phase = context.phase("far neighbours");
        for (done, &k) in far.iter().enumerate() {
            phase.progress(done, far.len())?;
            radii.push(match cloud {
                Some(cloud) => shells::radii(cloud, k, context)?,
                None => vec![f64::INFINITY; points],
            });
        }
        Ok(radii)
    }
}

/// The distances that have each of the ascending `ranks` before them.
fn ranked(mut found: &mut [Neighbour], ranks: &[usize]) -> SmallVec<[f64; 2]> {
    let mut radii = SmallVec::from_elem(f64::INFINITY, ranks.len());
    let key = |it: &Neighbour| it.distance.to_bits();
    let is_sorted = found.is_sorted_by_key(key);
    for (&rank, radius) in ranks.iter().zip(&mut radii).rev() {
        if rank < found.len() {
            if !is_sorted {
                found.select_nth_unstable_by_key(rank, key);
            }
            *radius = found[rank].distance;
            found = &mut found[..=rank];
        }
    }
    radii
}
