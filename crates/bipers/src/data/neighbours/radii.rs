//! Each point's distance to its `k`-th nearest other point, at several levels `k`.

use smallvec::SmallVec;

use super::index::{Index, Reach};
use super::order::Order;
use super::shells;
use super::tree::Neighbour;
use crate::{Context, Result, Setting};

/// The highest level that is never estimated.
pub(crate) const EXACT_LEVELS: usize = 64;

/// The neighbour in a sample that stands for a higher level.
const SAMPLED_RANK: usize = 48;

impl Index<'_> {
    /// For each of the ascending `levels`, the distance from each point to its `k`-th nearest other.
    /// Repeated points count. It is zero at level 0, and infinite if there are too few others.
    pub fn radii(&self, levels: &[usize], context: &Context) -> Result<Vec<Vec<f64>>> {
        self.afford_radii(levels, context)?;
        let points = self.space.len();
        let cloud =
            self.tree.as_ref().filter(|it| shells::suit(it.0) && self.members.len() == points);
        let most = if cloud.is_some() { EXACT_LEVELS + 1 } else { usize::MAX };
        let (near, far) =
            levels.split_at(levels.partition_point(|&k| k < most.min(self.members.len())));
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
                Some(cloud) => shells::radii(cloud, &self.members, k, context)?,
                None => vec![f64::INFINITY; points],
            });
        }
        Ok(radii)
    }

    /// As [`radii`](Self::radii), but each level above [`EXACT_LEVELS`] is estimated from an even
    /// sample, the thinner the higher it is. A sparse matrix needs no estimate, and gets none.
    #[allow(dead_code)]
    pub fn estimated_radii(&self, levels: &[usize], context: &Context) -> Result<Vec<Vec<f64>>> {
        let (exact, high) = levels.split_at(levels.partition_point(|&k| k <= EXACT_LEVELS));
        if high.is_empty() || self.entries().is_some() {
            return self.radii(levels, context);
        }
        self.afford_radii(levels, context)?;
        let mut radii = self.radii(exact, context)?;
        let (order, points) = (Order::new(self.space, context)?, self.space.len());
        let phase = context.phase("far neighbours");
        for (done, &k) in high.iter().enumerate() {
            phase.progress(done, high.len())?;
            // A ball with a point of the sample on its rim holds half of what that point stands for.
            let size = (SAMPLED_RANK as f64 + 0.5) / (k as f64 + 1.0) * points as f64;
            let sample = order.sample(size.ceil() as usize);
            let mut level = match self.tree.as_ref().filter(|it| shells::suit(it.0)) {
                _ if k >= points => vec![f64::INFINITY; points],
                Some(cloud) => shells::radii(cloud, &sample, SAMPLED_RANK, context)?,
                None => Index::among(self.space, sample).radii(&[SAMPLED_RANK], context)?.remove(0),
            };
            for (radius, &lower) in level.iter_mut().zip(radii.last().into_iter().flatten()) {
                *radius = radius.max(lower);
            }
            radii.push(level);
        }
        Ok(radii)
    }

    fn afford_radii(&self, levels: &[usize], context: &Context) -> Result<()> {
        let bytes = self.space.len() as f64 * (16.0 * levels.len() as f64 + 48.0);
        let advice = || message!("choose fewer {} or take fewer points", Setting::VertexDegrees);
        context.afford(bytes, "the table of distances to neighbours", advice)
    }
}

/// The distances that have each of the ascending `ranks` before them.
fn ranked(mut found: &mut [Neighbour], ranks: &[usize]) -> SmallVec<[f64; 2]> {
    let mut radii = SmallVec::from_elem(f64::INFINITY, ranks.len());
    for (&rank, radius) in ranks.iter().zip(&mut radii).rev() {
        if rank < found.len() {
            *radius = found.select_nth_unstable_by_key(rank, |it| it.distance.to_bits()).1.distance;
            found = &mut found[..=rank];
        }
    }
    radii
}
