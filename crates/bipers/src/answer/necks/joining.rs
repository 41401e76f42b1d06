//! Joins points everywhere but at necks.
//!
//! Groups join in the order of the edges between them over the product of their sizes. So a thin cut is
//! left to the last, and is tested with whole clusters on its two sides.

use rayon::prelude::*;

use super::groups::Groups;
use super::{Neck, Piece, flux};
use crate::algebra::{Star, sort_by};
use crate::answer::neighbours::{GAUGE, Neighbours};
use crate::answer::null;
use crate::build::Points;
use crate::data::neighbours::Link;
use crate::{Context, Result};

/// All the edges between two groups.
#[derive(Clone, Copy)]
struct Cut {
    /// Ascending.
    ends: [u32; 2],
    /// An edge weighs more as its end is nearer in rank.
    weight: u64,
    shortest: f64,
    /// Its evidence, once it is known to be a neck.
    neck: Option<f64>,
}

pub(super) struct Joining<'a> {
    points: &'a Points,
    groups: Groups,
    /// That of each group.
    seeds: Vec<Option<u32>>,
    cuts: Vec<Cut>,
}

impl<'a> Joining<'a> {
    /// Each point on its own.
    pub fn new(
        points: &'a Points,
        near: &Neighbours,
        links: &[Link],
        seeds: Vec<Option<u32>>,
    ) -> Self {
        let (mut stars, mut cuts) = (vec![Star::new(); points.len()], Vec::new());
        let mut add = |[a, b]: [u32; 2], shortest: f64, weight: Option<usize>, is_mutual: bool| {
            stars[a as usize].push((b, shortest));
            stars[b as usize].extend((!is_mutual).then_some((a, shortest)));
            let ends = [a.min(b), a.max(b)];
            cuts.extend(weight.map(|it| Cut { ends, weight: it as u64, shortest, neck: None }));
        };
        let reach = |point: u32| near.radius(point as usize, 2 * GAUGE);
        for from in 0..points.len() as u32 {
            let others = near.of(from as usize).iter().filter(|it| it.row != from);
            for (rank, to) in others.enumerate() {
                let weight = (rank < GAUGE).then(|| GAUGE - rank);
                add([from, to.row], to.distance, weight, to.distance < reach(to.row));
            }
        }
        for &Link { ends: [a, b], .. } in links {
            let length = near.index.space.distance(a as usize, b as usize);
            add([a, b], length, Some(0), false);
        }
        Self {
            points,
            groups: Groups::new(stars, (0..points.len() as u32).map(reach).collect()),
            seeds,
            cuts,
        }
    }

    /// Joins groups until every cut is a neck with the `needed` evidence.
    pub fn join(&mut self, needed: f64, demands: &flux::Demands, context: &Context) -> Result<()> {
        let (mut firmest, mut is_joined) =
            (vec![0; self.points.len()], vec![false; self.points.len()]);
        loop {
            context.poll()?;
            self.gather();
            let mutual = self.mutual(&mut firmest);
            if mutual.is_empty() {
                return Ok(());
            }
            let neck =
                |&at: &usize| flux::neck(self.points, demands, &self.groups, self.cuts[at].ends);
            let necks: Vec<f64> = mutual.par_iter().with_max_len(16).map(neck).collect();
            is_joined.fill(false);
            for (at, neck) in mutual.into_iter().zip(necks) {
                let cut = &mut self.cuts[at];
                cut.neck = Some(neck);
                if neck < needed {
                    self.groups.unite(cut.ends);
                    let [a, b] = cut.ends.map(|it| it as usize);
                    let seed = self.seeds[a].or(self.seeds[b]);
                    [a, b]
                        .into_iter()
                        .for_each(|it| (is_joined[it], self.seeds[it]) = (true, seed));
                }
            }
            for cut in
                self.cuts.iter_mut().filter(|it| it.ends.iter().any(|&it| is_joined[it as usize]))
            {
                let [a, b] = cut.ends.map(|it| self.groups.of(it));
                (cut.ends, cut.neck) = ([a.min(b), a.max(b)], None);
            }
        }
    }

    /// Makes one of the cuts that have the same ends.
    fn gather(&mut self) {
        self.cuts.retain(|cut| cut.ends[0] != cut.ends[1]);
        sort_by(&mut self.cuts, |a, b| a.ends.cmp(&b.ends));
        self.cuts.dedup_by(|next, kept| {
            let is_same = next.ends == kept.ends;
            if is_same {
                (kept.weight, kept.shortest) =
                    (kept.weight + next.weight, kept.shortest.min(next.shortest));
            }
            is_same
        });
    }

    /// The untested cuts that are the firmest of both their groups. They stay so whatever else is joined, and
    /// so all can be joined at once.
    fn mutual(&self, firmest: &mut [usize]) -> Vec<usize> {
        let firmness = |cut: &Cut| {
            let [a, b] = cut.ends.map(|it| self.groups.members(it).len() as f64);
            (cut.weight as f64 / (a * b), -cut.shortest)
        };
        let keys = Vec::from_iter(self.cuts.iter().map(firmness));
        let is_open = |cut: &Cut| {
            let [a, b] = cut.ends.map(|it| self.seeds[it as usize]);
            cut.neck.is_none() && a.zip(b).is_none_or(|(a, b)| a == b)
        };
        let open = Vec::from_iter(self.cuts.iter().enumerate().filter(|it| is_open(it.1)));
        let open = || open.iter().copied();
        open().flat_map(|it| it.1.ends).for_each(|end| firmest[end as usize] = usize::MAX);
        for (at, end) in open().flat_map(|(at, cut)| cut.ends.map(|end| (at, end as usize))) {
            if keys.get(firmest[end]).is_none_or(|best| keys[at] > *best) {
                firmest[end] = at;
            }
        }
        let is_mutual =
            |(at, cut): &(usize, &Cut)| cut.ends.iter().all(|&it| firmest[it as usize] == *at);
        open().filter(is_mutual).map(|it| it.0).collect()
    }

    /// The groups, with the evidence that would be as rare if counts had no other `dispersion` than usual.
    pub fn pieces(&self, dispersion: f64) -> Vec<Piece> {
        let mut weakest = vec![None; self.seeds.len()];
        for (cut, neck) in self.cuts.iter().filter_map(|it| Some((it, it.neck?))) {
            for end in cut.ends.map(|it| it as usize) {
                weakest[end] = Some(neck.min(weakest[end].unwrap_or(neck)));
            }
        }
        let piece = |(group, (&seed, weakest)): (u32, (_, Option<f64>))| Piece {
            points: self.groups.members(group).to_vec(),
            seed,
            neck: weakest.map(|it| it / dispersion).map(|evidence| Neck {
                evidence,
                expected: null::necks(evidence, self.points.len()),
            }),
        };
        (0..)
            .zip(self.seeds.iter().zip(weakest))
            .map(piece)
            .filter(|it| !it.points.is_empty())
            .collect()
    }
}
