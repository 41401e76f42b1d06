//! The tree in which points merge along one line of degree-Rips. Its heights are distances.

use super::labels::Core;
use super::slant::Slant;
use crate::answer::line::Forest;
use crate::answer::neighbours::Neighbours;
use crate::build::view::PRECISION;
use crate::data::neighbours::Link;
use crate::{Context, Error, Line, Result};

const RUNNERS_UP: usize = 3;

/// A number of clusters, and a line that shows them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    count: usize,
    line: Line,
    support: f64,
}

impl Choice {
    /// The number of clusters.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The line of degree-Rips, whose `x` is minus a number of neighbours among all the points.
    pub fn line(&self) -> Line {
        self.line
    }

    /// From 0 to 1: how far the next split on the line falls short of the last that this count takes,
    /// as a share of that. For one cluster, it is the p-value of the clearest split.
    pub fn support(&self) -> f64 {
        self.support
    }
}

/// Where two branches of the tree above the clusters meet: a row of SciPy's linkage matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Merge {
    branches: [usize; 2],
    height: f64,
    clusters: usize,
}

impl Merge {
    /// A number below that of the clusters is a cluster. The merges are numbered on from there.
    pub fn branches(&self) -> [usize; 2] {
        self.branches
    }

    /// The distance at which they meet. Those that never do are joined at twice the greatest.
    pub fn height(&self) -> f64 {
        self.height
    }

    /// How many clusters they hold together.
    pub fn clusters(&self) -> usize {
        self.clusters
    }
}

pub(super) struct Tree {
    line: Line,
    entries: Vec<f64>,
    /// By rising height. Parts that never meet are joined at infinity.
    links: Vec<Link>,
    /// The links that join two branches, by how clear the lesser is, falling.
    splits: Vec<(f64, usize)>,
}

impl Tree {
    /// The distances at which the points enter are read off the table, unless they are `known`.
    pub fn along(
        slant: Slant,
        known: Option<Vec<f64>>,
        near: &Neighbours,
        context: &Context,
    ) -> Result<Self> {
        let points = near.index.space.len();
        let entry = |point| slant.entry(points, |k| near.radius(point, k));
        let entries = known.unwrap_or_else(|| (0..points).map(entry).collect());
        let mut links =
            near.index.forests(std::slice::from_ref(&entries), f64::INFINITY, context)?.remove(0);
        let mut forest = Forest::of(points, links.iter().map(|link| link.ends));
        let roots = Vec::from_iter(
            (0..points as u32)
                .filter(|&it| forest.root(it) == it && entries[it as usize].is_finite()),
        );
        links.extend(
            roots
                .iter()
                .skip(1)
                .map(|&root| Link { height: f64::INFINITY, ends: [roots[0], root] }),
        );

        let (mut forest, mut splits) = (Forest::new(points), Vec::new());
        let mut branches = Vec::from_iter(entries.iter().map(|&birth| (birth, 1)));
        for (at, link) in links.iter().enumerate() {
            let Some(roots) = forest.join(link.ends) else { continue };
            let [a, b] = roots.map(|root| branches[root as usize]);
            // A density that is read from `k` neighbours is off by about one part in the root of `k`.
            let clarity = |(birth, size): (f64, usize)| {
                (link.height / birth).min(PRECISION.recip()).ln()
                    * (size.min(slant.reach().max(1)) as f64).sqrt()
            };
            splits.extend((link.height > a.0.max(b.0)).then(|| (clarity(a).min(clarity(b)), at)));
            branches[roots[0] as usize] = (a.0.min(b.0), a.1 + b.1);
        }
        splits.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
        Ok(Self { line: slant.line, entries, links, splits })
    }

    pub fn links(&self) -> &[Link] {
        &self.links[..self.links.partition_point(|link| link.height.is_finite())]
    }

    /// The most clusters that it has.
    pub fn most(&self) -> usize {
        self.splits.len() + 1
    }

    /// The branches that the clearest splits make, each just before it meets another.
    pub fn cores(&self, count: usize) -> Result<Vec<Core>> {
        let (points, most) = (self.entries.len() as u32, self.most());
        if !(1..=most).contains(&count) {
            return Err(Error::argument(format!(
                "{count} clusters were asked for, but no more than {most} can be told apart"
            )));
        } else if count == 1 {
            return Ok(vec![Vec::from_iter(0..points).into()]);
        }
        let mut is_split = vec![false; self.links.len()];
        self.splits[..count - 1].iter().for_each(|split| is_split[split.1] = true);
        // A part stops growing at a split, as a core, or when it meets one that has stopped.
        let (mut forest, mut stopped, mut cores) =
            (Forest::new(points as usize), vec![None; points as usize], Vec::new());
        for (link, is_split) in self.links.iter().zip(is_split) {
            let roots = link.ends.map(|end| forest.root(end) as usize);
            if !is_split && roots.iter().all(|&root| stopped[root].is_none()) {
                forest.join(link.ends);
                continue;
            }
            for root in roots {
                stopped[root].get_or_insert_with(|| {
                    cores.extend(is_split.then(Vec::new));
                    is_split.then(|| cores.len() - 1)
                });
            }
        }
        (0..points).for_each(|it| {
            stopped[forest.root(it) as usize]
                .flatten()
                .into_iter()
                .for_each(|core| cores[core].push(it))
        });
        Ok(cores.into_iter().map(Core::from).collect())
    }

    /// How the densest points of some cores merge.
    pub fn merges(&self, cores: &[&[u32]]) -> Vec<Merge> {
        let mut branches = vec![None; self.entries.len()];
        for (number, core) in cores.iter().enumerate() {
            let peak = core.iter().filter(|&&it| branches[it as usize].is_none());
            let peak = peak
                .min_by(|&&a, &&b| self.entries[a as usize].total_cmp(&self.entries[b as usize]));
            peak.into_iter().for_each(|&peak| branches[peak as usize] = Some((number, 1)));
        }
        let top = 2.0 * self.links().last().map_or(0.5, |link| link.height);
        let late = Vec::from_iter(
            (1..self.entries.len() as u32).map(|it| Link { height: top, ends: [0, it] }),
        );
        let (mut forest, mut merges) = (Forest::new(self.entries.len()), Vec::new());
        for link in self.links().iter().chain(&late) {
            let Some([elder, younger]) = forest.join(link.ends).map(|it| it.map(|it| it as usize))
            else {
                continue;
            };
            branches[elder] = match (branches[elder], branches[younger]) {
                (Some(a), Some(b)) => {
                    merges.push(Merge {
                        branches: [a.0.min(b.0), a.0.max(b.0)],
                        height: link.height,
                        clusters: a.1 + b.1,
                    });
                    Some((cores.len() + merges.len() - 1, a.1 + b.1))
                }
                (a, b) => a.or(b),
            };
        }
        merges
    }

    /// A count, and then the runners-up. `doubt` is the p-value of the clearest split.
    pub fn choices(&self, count: usize, doubt: f64) -> Vec<Choice> {
        let clarity = |split: usize| self.splits.get(split).map_or(0.0, |it| it.0);
        let choice = |count: usize| {
            let support = count
                .checked_sub(2)
                .map_or(doubt, |last| (1.0 - clarity(last + 1) / clarity(last)).max(0.0));
            Choice { count, line: self.line, support }
        };
        // Any hierarchy has a wide gap near its top, which tells little. So a count weighs as much as
        // the information in a label. The gap after the last split tells nothing.
        let worth = |it: &Choice| it.support * (it.count as f64).ln();
        let mut others =
            Vec::from_iter((2..self.most().div_ceil(2)).filter(|&it| it != count).map(choice));
        others.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        [choice(count)]
            .into_iter()
            .chain(others.into_iter().filter(|it| it.support > 0.0).take(RUNNERS_UP))
            .collect()
    }
}
