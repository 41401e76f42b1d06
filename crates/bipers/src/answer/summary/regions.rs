//! The region that draws a feature.

use rustc_hash::FxHashMap;

use crate::Regions;
use crate::answer::judge::Claim;

/// For each claim a region of its own, if one is in the window: that which has most corners where the
/// class is born or dies.
pub(super) fn of(claims: &[Claim], regions: &Regions) -> Vec<Option<usize>> {
    let (all, mut marked) = (regions.as_slice(), FxHashMap::<u64, Vec<usize>>::default());
    for (at, claim) in claims.iter().enumerate() {
        for mark in claim.class.marks.iter().filter(|&&mark| mark != 0.0) {
            let own = marked.entry(mark.to_bits()).or_default();
            own.extend((own.last() != Some(&at)).then_some(at));
        }
    }
    let mut shared = vec![FxHashMap::<usize, usize>::default(); claims.len()];
    for (at, region) in all.iter().enumerate() {
        let corners = region.births().iter().chain(region.deaths());
        let owners = corners.filter_map(|corner| marked.get(&corner.y.to_bits())).flatten();
        owners.for_each(|&claim| *shared[claim].entry(at).or_default() += 1);
    }
    let mut is_taken = vec![false; all.len()];
    let pick = |(claim, shared): (&Claim, FxHashMap<usize, usize>)| {
        let [low, high] = claim.class.corners;
        let merit = |&at: &usize| {
            let is_alike = all[at].deaths().is_empty() == high.y.is_infinite();
            (is_alike, shared.get(&at), all[at].contains(low), std::cmp::Reverse(at))
        };
        let is_free = |&at: &usize| !is_taken[at];
        // A class that is only ranked was read off a region, which has the same corners in any window.
        let is_source = |&at: &usize| {
            let corners = all[at].births().iter().chain(all[at].deaths());
            corners.map(|corner| &corner.y).eq(&claim.class.marks) && all[at].contains(low)
        };
        let source = shared.keys().copied().filter(is_free).filter(is_source).min();
        let best = shared.keys().copied().filter(is_free).max_by_key(merit);
        let holding =
            || (0..all.len()).filter(is_free).filter(|&at| all[at].contains(low)).max_by_key(merit);
        // Another cluster may have taken its region, as which is the elder depends on the line.
        let is_shown =
            regions.window().low().is_below(low) && low.is_below(regions.window().high());
        let spare = || (0..all.len()).find(is_free).filter(|_| is_shown && regions.degree() == 0);
        let best =
            source.or(best.filter(|at| merit(at).0)).or_else(holding).or(best).or_else(spare)?;
        is_taken[best] = true;
        Some(best)
    };
    claims.iter().zip(shared).map(pick).collect()
}
