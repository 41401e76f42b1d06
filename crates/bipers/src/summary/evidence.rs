//! What stands out where `x` counts neighbours: all that chance and mere geometry would not give.
//!
//! A rectangle in a region says that the points of a feature have `k` neighbours within a small
//! radius, while those that would end it have fewer than `l` within a larger one. In an even scatter
//! both numbers are Poisson, and the log of their likelihood ratio is the rectangle's *evidence*. It
//! has no unit of length, so a small dense ring counts for as much as a large sparse one.

use super::{Pick, Picks, gap};
use crate::{Diagram, Grade, Region, Regions};

/// Past this ratio of scales a few close points would prove anything.
const WIDEST: f64 = 20.0;

/// How much denser a cluster must be than its way to another: more than where two curves cross.
const CONTRAST: f64 = 3.5;

/// A feature that has this share of all that it needs is a candidate.
const DOUBTFUL: f64 = 0.85;

/// What is known of the points behind a diagram.
pub(super) struct Scatter {
    /// The numbers of neighbours, ascending.
    levels: Vec<f64>,
    /// How many distinct points there are.
    points: f64,
    /// How often the typical point is repeated. Its copies are no new evidence.
    copies: f64,
    /// From 0 for a scatter in two or more dimensions to 1 for points that lie on curves.
    thinness: f64,
    /// The greatest scale that was built.
    top: f64,
    /// Whether scales are distances, so that a ball spans twice the gap that an edge does.
    is_rips: bool,
}

/// A rectangle in a region.
#[derive(Clone, Copy)]
struct Witness {
    corners: [Grade; 2],
    /// The greatest and the least number of neighbours.
    counts: [f64; 2],
    /// Of its greatest scale to its least.
    ratio: f64,
    /// As a multiple of what noise reaches.
    evidence: f64,
}

impl Scatter {
    pub fn of(diagram: &Diagram, is_rips: bool) -> Self {
        let grades = || diagram.intervals.iter().flat_map(|one| [one.birth, one.death]);
        let finite = || grades().filter(|grade| grade.x.is_finite() && grade.y.is_finite());
        let levels =
            rustc_hash::FxHashSet::from_iter(finite().map(|grade| (0.0 - grade.x).to_bits()));
        let mut levels: Vec<f64> = levels.into_iter().map(f64::from_bits).collect();
        // If all points are repeated, the lowest levels are alike and leave no trace.
        levels.extend(finite().any(|grade| grade.y == 0.0).then_some(0.0));
        levels.sort_by(f64::total_cmp);
        let top = finite().map(|grade| grade.y).chain(diagram.extents.map(|it| it[1].greatest));

        // At the scale 0, each point is a component at the levels below its number of copies.
        let alone = diagram.intervals_in(0).iter().filter(|one| one.birth.y == 0.0);
        let alone = alone.filter(|one| one.death.y > 0.0);
        let merges = alone.clone().map(|one| (one.death.y, one.multiplicity as f64)).collect();
        let mut sites: Vec<(f64, f64)> =
            alone.map(|one| (1.0 - one.birth.x, one.multiplicity as f64)).collect();
        sites.sort_by(|a, b| a.0.total_cmp(&b.0));
        let points: f64 = sites.iter().map(|site| site.1).sum();
        let mut half = sites.iter().map(|site| site.0 * site.1).sum::<f64>() / 2.0;
        let median = sites.iter().find(|site| {
            half -= site.0 * site.1;
            half <= 0.0
        });
        Self {
            // A few places that are each met very often are clusters, though.
            copies: median.map_or(1.0, |site| site.0.min(points).max(1.0)),
            points: if points > 0.0 { points } else { 15.0 * levels.last().unwrap_or(&1.0) },
            thinness: dimension(merges).map_or(0.0, |it| (3.0 - 2.0 * it).clamp(0.0, 1.0)),
            top: top.fold(0.0, f64::max),
            levels,
            is_rips,
        }
    }

    /// The evidence that noise seldom passes: `n` tries reach about `ln n`. A hole needs a whole rim
    /// of dense points, and a clump only one. On a curve one gap is enough to cut a clump off, so the
    /// widest gap and the densest clump are tried together.
    fn threshold(&self, degree: u32) -> f64 {
        let tries = self.points.max(1.0).ln();
        match degree {
            0 => {
                let gaps = self.thinness * (tries - 1.5).max(0.0);
                (tries + 3.0 + gaps) * if self.is_rips { 1.5 } else { 1.0 }
            }
            _ => (tries - 1.0).max(2.0),
        }
    }

    /// The greatest rectangles in a region.
    fn witnesses(&self, region: &Region, degree: u32) -> Vec<Witness> {
        let (mut witnesses, threshold) = (Vec::new(), self.threshold(degree) * self.copies);
        let xs = region.deaths().iter().map(|death| death.x).chain([f64::INFINITY]);
        let ys = [f64::INFINITY].into_iter().chain(region.deaths().iter().map(|death| death.y));
        for high in xs.zip(ys).map(Grade::from) {
            let least = self.levels.partition_point(|&level| -level >= high.x);
            let Some(&least) = self.levels.get(least) else { continue };
            for &low in region.births().iter().filter(|low| low.x < high.x && low.y < high.y) {
                // Repeated points say nothing of scales.
                let ratio =
                    if low.y > 0.0 { (high.y.min(self.top) / low.y).min(WIDEST) } else { 1.1 };
                // Noise makes clumps on a curve, but loops only on a surface, and voids in a solid.
                let volume = ratio.powi(degree.min(3) as i32 + 1);
                // A clump's first point is given.
                let most = -low.x + if degree > 0 { 1.0 } else { 0.0 };
                let evidence = likelihood([most, least], volume) / threshold;
                witnesses.push(Witness {
                    corners: [low, high],
                    counts: [-low.x, least],
                    ratio,
                    evidence,
                });
            }
        }
        witnesses
    }

    /// Picks from the regions of one degree. Above degree 0 it needs the clusters that stand out.
    pub fn picks(&self, diagram: &Diagram, regions: &Regions, clusters: &[&Region]) -> Picks {
        let (all, degree) = (regions.as_slice(), regions.degree());
        let given = all.iter().position(|it| it.deaths().is_empty()).filter(|_| degree == 0);
        let whole = |region| Pick { region, lasting: gap::rectangle(&all[region]), evidence: None };
        let (mut sure, mut doubtful) = (Vec::from_iter(given.map(whole)), Vec::new());
        for region in (0..all.len()).filter(|&region| Some(region) != given) {
            let witnesses = self.witnesses(&all[region], degree);
            let pick = |share: f64| {
                let mut valid = match degree {
                    0 => dense(&witnesses, share),
                    _ => hollow(&witnesses, share, degree, clusters),
                };
                // A rectangle in a region may be stitched from several classes.
                valid.retain(|Witness { corners: [low, high], .. }| {
                    let inside = Grade::new(high.x.next_down(), high.y.next_down());
                    diagram.rank(degree, *low, inside).is_ok_and(|rank| rank > 0)
                });
                let area = |it: &Witness| (it.counts[0] + 1.0 - it.counts[1]) * it.ratio.ln();
                let lasting = valid.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?.corners;
                let evidence = valid.iter().map(|witness| witness.evidence).reduce(f64::max);
                Some(Pick { region, lasting, evidence })
            };
            if let Some(perhaps) = pick(DOUBTFUL) {
                match pick(1.0) {
                    Some(pick) => sure.push(pick),
                    None => doubtful.push(perhaps),
                }
            }
        }
        // Where many nearly pass, or none does by much, those that do are only the head of a crowd.
        let evidence = |pick: &Pick| pick.evidence.unwrap_or(f64::INFINITY);
        let is_narrow = sure.iter().all(|pick| evidence(pick) * DOUBTFUL < 1.0);
        if doubtful.len() >= if is_narrow { 2 } else { 4 } && 2 * doubtful.len() >= sure.len() {
            doubtful.append(&mut sure);
        }
        doubtful.sort_by(|a, b| evidence(b).total_cmp(&evidence(a)));
        Picks { sure, doubtful }
    }
}

/// The dimension that points show at their own spacing, from the scales at which so many of them merge:
/// four times as many have merged in four times the volume. Few points show none.
fn dimension(mut merges: Vec<(f64, f64)>) -> Option<f64> {
    merges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total = |merges: &[(f64, f64)]| merges.iter().map(|merge| merge.1).sum::<f64>();
    let points = total(&merges);
    let scale = |share: f64| {
        let mut left = share * points;
        let last = merges.chunk_by(|a, b| a.0 == b.0).find(|tied| {
            left -= total(tied);
            left <= 0.0
        });
        Some(last?[0].0)
    };
    let ratio = scale(0.4)? / scale(0.1)?;
    (points >= 200.0 && ratio.is_finite()).then(|| 4f64.ln() / ratio.ln())
}

/// The log of the likelihood ratio against one density, for counts in volumes of 1 and of `volume`.
fn likelihood([first, second]: [f64; 2], volume: f64) -> f64 {
    let density = (first + second) / (1.0 + volume);
    let term = |count: f64, mean: f64| if count > 0.0 { count * (count / mean).ln() } else { 0.0 };
    term(first, density) + term(second, density * volume)
}

/// The rectangles that have a `share` of what shows a cluster.
fn dense(witnesses: &[Witness], share: f64) -> Vec<Witness> {
    let shows = |it: &&Witness| {
        let contrast = it.ratio * (it.counts[0] + 1.0) / (it.counts[1] + 1.0);
        // In many dimensions distances are so alike that counts leap within a tenth of one.
        it.evidence >= share && contrast >= CONTRAST.powf(share * share) && it.ratio >= 1.1
    };
    witnesses.iter().filter(shows).copied().collect()
}

/// The rectangles that have a `share` of what shows a hole.
///
/// Shapes with no hole close up too, just before they fill in: an arc of three quarters or a square
/// of a lattice does for a factor of √2. So a hole must last longer than that, and still longer if
/// it closes only as clusters meet.
fn hollow(witnesses: &[Witness], share: f64, degree: u32, clusters: &[&Region]) -> Vec<Witness> {
    let (ratio, span): (f64, f64) = if degree == 1 { (1.6, 2.0) } else { (1.5, 1.5) };
    let shows = |it: &&Witness| it.evidence >= share && it.ratio >= ratio.powf(share);
    let valid: Vec<Witness> = witnesses.iter().filter(shows).copied().collect();
    let is_apart = |cluster: &&Region| {
        valid.iter().any(|it| !cluster.deaths().iter().any(|death| death.is_below(it.corners[0])))
    };
    let mortal = || clusters.iter().copied().filter(|cluster| !cluster.deaths().is_empty());
    let is_bridge = mortal().next().is_some() && !mortal().any(|cluster| is_apart(&cluster));
    let span = if is_bridge { 1.5 * span } else { span.powf(share) };
    let traces = || witnesses.iter().filter(|it| it.evidence >= 0.5 && it.ratio >= 1.3);
    let first = traces().map(|it| it.corners[0].y).fold(f64::INFINITY, f64::min);
    let lasts = traces().any(|it| it.corners[0].y * it.ratio >= first * span);
    if lasts { valid } else { Vec::new() }
}
