//! From the cores of the clusters to a label for every site, or to noise.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::algebra::{Ragged, quantile};
use crate::answer::CONTRAST;
use crate::answer::neighbours::{GAUGE, Neighbours, sorted};
use crate::build::Data;
use crate::data::Space;
use crate::data::neighbours::{Index, Link, Neighbour, Order, Reach, Table};
use crate::{Context, Result};

/// A clean cluster has up to this share of its points past its fence, and twice that on a line. More
/// are a background.
const TAIL: f64 = 0.05;

/// The points of a sample that a cluster grows from.
#[derive(Clone)]
pub(super) struct Core {
    pub points: Vec<u32>,
    /// That of the split which parts it from an elder cluster.
    pub p_value: Option<f64>,
}

impl From<Vec<u32>> for Core {
    fn from(points: Vec<u32>) -> Self {
        Self { points, p_value: None }
    }
}

/// For each of so many points, the core that has it among some of its `own`. A small core may lie inside a
/// large one that was taken on another level, and so comes last.
pub(super) fn painted<'a>(
    points: usize,
    cores: &[Core],
    own: impl Fn(usize) -> &'a [u32],
) -> Vec<Option<u32>> {
    let (mut labels, mut order) = (vec![None; points], Vec::from_iter(0..cores.len()));
    order.sort_by_key(|&it| Reverse(cores[it].points.len()));
    for core in order {
        own(core).iter().for_each(|&it| labels[it as usize] = Some(core as u32));
    }
    labels
}

impl Neighbours<'_> {
    /// The cluster that each point follows, as the cores grow along the shortest steps. A point is
    /// reached from its nearest neighbours, or over a link of the tree if they lead nowhere. No step is
    /// taken across a gap while a shorter one is open.
    pub(super) fn flooded(&self, cores: &[Core], links: &[Link]) -> Vec<Option<u32>> {
        let mut labels = painted(self.len(), cores, |core| &cores[core].points);
        // A step has a height, a length and the point that it leads to. Only open points need any.
        let steps = Ragged::grouped(self.len(), |visit| {
            for point in (0..self.len()).filter(|&it| labels[it].is_none()) {
                let near = self.nearest(point);
                let floor = near[(GAUGE / 2).min(near.len() - 1)].distance;
                for &Neighbour { distance, row } in near {
                    visit(row, (distance.max(floor).to_bits(), distance.to_bits(), point as u32));
                }
            }
            for &Link { height, ends: [a, b] } in links {
                for (from, to) in
                    [(a, b), (b, a)].into_iter().filter(|it| labels[it.1 as usize].is_none())
                {
                    visit(from, (f64::INFINITY.to_bits(), height.to_bits(), to));
                }
            }
        });
        // For each point, the least step so far with its label. It is zero once the point is reached.
        let (mut offers, mut queue) = (vec![[u64::MAX; 3]; self.len()], BinaryHeap::new());
        let offer =
            |from: usize, label: u32, offers: &mut [[u64; 3]], queue: &mut BinaryHeap<_>| {
                for &(height, length, to) in &steps[from] {
                    let offer = [height, length, u64::from(to) << 32 | u64::from(label)];
                    if offer < offers[to as usize] {
                        offers[to as usize] = offer;
                        queue.push(Reverse(offer));
                    }
                }
            };
        for (point, label) in labels.iter().enumerate() {
            label.iter().for_each(|&label| offer(point, label, &mut offers, &mut queue));
        }
        while let Some(Reverse([.., last])) = queue.pop() {
            let (point, label) = ((last >> 32) as usize, last as u32);
            if labels[point].is_none() {
                (labels[point], offers[point]) = (Some(label), [0; 3]);
                offer(point, label, &mut offers, &mut queue);
            }
        }
        self.voted(labels, cores)
    }

    /// The labels after a few rounds in which each point takes that of most of its neighbours, the near
    /// ones counting more. A core frays where chance has let it leak. Its densest point stays.
    fn voted(&self, mut labels: Vec<Option<u32>>, cores: &[Core]) -> Vec<Option<u32>> {
        let reach = |point: usize| self.nearest(point).last().map_or(0.0, |it| it.distance);
        let densest = |(label, core): (u32, &Core)| {
            let own =
                core.points.iter().map(|&it| it as usize).filter(|&it| labels[it] == Some(label));
            Some((own.min_by(|&a, &b| reach(a).total_cmp(&reach(b)))?, label))
        };
        let peaks = Vec::from_iter((0..).zip(cores).filter_map(densest));
        for _ in 0..GAUGE / 2 {
            let vote = |point: usize| {
                if self.nearest(point).iter().all(|it| labels[it.row as usize] == labels[point]) {
                    return labels[point];
                }
                let near = self.nearest(point).iter().filter(|it| it.row as usize != point);
                let votes =
                    near.map(|it| (labels[it.row as usize], 1.0 - it.distance / reach(point)));
                let total =
                    |label| votes.clone().filter(|it| it.0 == label).map(|it| it.1).sum::<f64>();
                let better = |best, (other, _)| {
                    if other != best && total(other) > total(best) { other } else { best }
                };
                votes.clone().fold(labels[point], better)
            };
            labels = (0..labels.len()).into_par_iter().map(vote).collect();
            peaks.iter().for_each(|&(point, label)| labels[point] = Some(label));
        }
        labels
    }
}

/// How a site belongs.
#[derive(Clone, Copy)]
pub(super) struct Belonging {
    pub label: Option<u32>,
    pub strength: f64,
    pub outlier_score: f64,
    /// A new point that is farther from it than this is noise.
    pub reach: f64,
}

/// What is known of each site before there are labels.
pub(super) struct Standing<'a> {
    full: Space<'a>,
    /// The point of the sample that it follows, unless it is near to none.
    leaders: Vec<Option<u32>>,
    /// Its distances to its nearest others in the sample, before any projection.
    radii: Vec<Vec<f64>>,
}

impl<'a> Standing<'a> {
    /// The sites come as they are `seen` and in `full`, and those that are `taken` have a table. Their
    /// nearest may be known `in_full` too.
    pub fn new(
        [seen, full]: [&'a Arc<Data>; 2],
        taken: &[u32],
        near: &Neighbours,
        in_full: Table,
        context: &Context,
    ) -> Result<Self> {
        let mut leaders = vec![None; seen.len()];
        taken.iter().zip(0..).for_each(|(&site, point)| leaders[site as usize] = Some(point));
        let distances = |near: &[Neighbour], own: bool| {
            Vec::from_iter(near.iter().skip(own.into()).take(GAUGE).map(|it| it.distance))
        };
        let among = |data: &'a Data| Index::among(data.space(), taken.to_vec());
        let radii = match taken.len() == seen.len() && Arc::ptr_eq(seen, full) {
            true => {
                leaders.iter().flatten().map(|&it| distances(near.of(it as usize), true)).collect()
            }
            false => among(full).with_kept(in_full).each(
                Reach::Nearest(GAUGE + 1),
                context,
                |site, near| distances(sorted(near), leaders[site].is_some()),
            )?,
        };
        if taken.len() < seen.len() {
            let nearest = |site: usize, near: &mut [Neighbour]| {
                leaders[site].or_else(|| leaders[sorted(near).first()?.row as usize])
            };
            leaders = among(seen).each(Reach::Nearest(1), context, nearest)?;
        }
        Ok(Self { full: full.space(), leaders, radii })
    }

    /// The distance to the last neighbour that gauges a site.
    pub fn radius(&self, site: usize) -> f64 {
        self.radii[site].last().copied().unwrap_or(f64::INFINITY)
    }

    /// How each site belongs, given the one of `count` clusters that each point of the sample follows.
    pub fn of(&self, followed: &[Option<u32>], count: usize, every_row: bool) -> Vec<Belonging> {
        let mut sizes = vec![0; count];
        followed.iter().flatten().for_each(|&label| sizes[label as usize] += 1);
        // What no edge leads to goes with the largest cluster, if it must go anywhere.
        let largest = (0..count as u32).max_by_key(|&it| sizes[it as usize]).filter(|_| every_row);
        let label =
            |site: usize| self.leaders[site].and_then(|it| followed[it as usize]).or(largest);
        // The neighbours that gauge a small cluster must lie in it.
        let radius = |site: usize, label: u32| {
            let own = &self.radii[site];
            own.get((sizes[label as usize] / 2).clamp(1, own.len().max(1)) - 1)
                .copied()
                .unwrap_or(f64::INFINITY)
        };
        let sites = Vec::from_iter(
            (0..self.leaders.len())
                .map(|site| label(site).map(|label| (label, radius(site, label)))),
        );
        let mut radii = vec![Vec::new(); count];
        sites.iter().flatten().for_each(|&(label, radius)| radii[label as usize].push(radius));
        // How a radius grows as its neighbours double tells the dimension that a cluster fills.
        let mut growths = vec![Vec::new(); count];
        for (site, own) in sites.iter().zip(&self.radii).filter(|it| it.1.len() == GAUGE) {
            site.iter()
                .for_each(|it| growths[it.0 as usize].push(own[GAUGE - 1] / own[GAUGE / 2 - 1]));
        }
        let fence = |(radii, growths)| {
            Fence::new(
                radii,
                quantile(Vec::into_iter(growths).filter(|it: &f64| it.is_finite()), 0.5)
                    .unwrap_or(1.0),
            )
        };
        let mut fences = Vec::from_iter(radii.into_iter().zip(growths).map(fence));
        let is_past = |(label, radius): &&(u32, f64)| *radius > fences[*label as usize].limit;
        let past = Vec::from_iter(sites.iter().flatten().filter(is_past).map(|it| it.1));
        let tail = |site: &Option<(u32, f64)>| {
            2.0 * TAIL * site.map_or(0.5, |it| fences[it.0 as usize].tail)
        };
        if past.len() as f64 <= sites.iter().map(tail).sum::<f64>() {
            fences
                .iter_mut()
                .filter(|it| it.median.is_normal())
                .for_each(|it| it.limit *= (it.limit / it.median).powf(it.tail));
        } else if let Some(background) = quantile(past, 0.25) {
            // The fence of a wide cluster may lie beyond the background that the others show.
            fences.iter_mut().for_each(|it| it.limit = it.limit.min(background.max(it.rim)));
        }
        let belonging = |site: Option<(u32, f64)>| {
            let Some((label, radius)) = site else {
                return Belonging { label: None, strength: 0.0, outlier_score: 1.0, reach: 0.0 };
            };
            let Fence { least, median, limit, .. } = fences[label as usize];
            let share = |part: f64| if part < radius { part / radius } else { 1.0 };
            let (label, reach) = (
                Some(label).filter(|_| every_row || radius <= limit),
                if every_row { f64::INFINITY } else { limit },
            );
            let strength = label.map_or(0.0, |_| share(median).max(f64::MIN_POSITIVE));
            Belonging { label, strength, outlier_score: 1.0 - share(least), reach }
        };
        sites.into_iter().map(belonging).collect()
    }

    /// A typical site of each cluster.
    pub fn medoids(
        &self,
        sites: &[Belonging],
        count: usize,
        context: &Context,
    ) -> Result<Vec<usize>> {
        const SAMPLE: usize = 500;
        let mut members = vec![Vec::new(); count];
        sites.iter().zip(0..).for_each(|(it, site)| {
            it.label.into_iter().for_each(|it| members[it as usize].push(site))
        });
        let medoid = |mut members: Vec<u32>| {
            let is_sparse = self.full.entries().is_some();
            if members.len() > SAMPLE && !is_sparse {
                let sample =
                    Order::new(self.full.select(&members).space(), context)?.sample(SAMPLE);
                members = sample.into_iter().map(|it| members[it as usize]).collect();
            }
            let cost = |site: usize| match is_sparse {
                true => self.radius(site),
                false => {
                    let mut sum = 0.0;
                    self.full.measure(site, &members, |distance| sum += distance);
                    sum
                }
            };
            let costs = members
                .iter()
                .map(|&it| (cost(it as usize), self.radius(it as usize), it as usize));
            Ok(costs
                .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))
                .map_or(0, |it| it.2))
        };
        members.into_par_iter().map(medoid).collect()
    }
}

/// The radii that are usual in one cluster.
#[derive(Clone, Copy)]
struct Fence {
    least: f64,
    median: f64,
    /// A point with a greater one is noise.
    limit: f64,
    /// One with no greater never is.
    rim: f64,
    /// How far the radii of its tail spread: 1 on a line, and a half in the plane or in more dimensions.
    tail: f64,
}

impl Fence {
    /// Tukey's fence on the logarithms, two interquartile ranges out, which suits any dimension. It
    /// grows from the denser half, so that outliers which follow the cluster do not widen it.
    ///
    /// What is sparser by no more than mere shape makes it is never noise. A radius has that `growth` for
    /// twice the neighbours, and is taken to have that of four dimensions at the least.
    fn new(mut radii: Vec<f64>, growth: f64) -> Self {
        let power = growth.log2().clamp(0.25, 1.0);
        let shape = CONTRAST.powf(power);
        radii.sort_unstable_by(f64::total_cmp);
        let (least, mut inside) = (radii.first().copied().unwrap_or(0.0), radii.len() / 2 + 1);
        loop {
            let [lower, median, upper] =
                [1, 2, 3].map(|quarters| radii.get(quarters * inside / 4).copied().unwrap_or(0.0));
            let limit = (upper * (upper / lower).powi(2)).max(shape * median);
            let within = radii.partition_point(|&radius| radius <= limit);
            if within <= inside {
                return Self { least, median, limit, rim: shape * median, tail: power.max(0.5) };
            }
            inside = within;
        }
    }
}
