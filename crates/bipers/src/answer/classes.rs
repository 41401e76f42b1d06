//! The classes of one degree, followed from level to level, and the evidence for each.
//!
//! A class that is born at the radius `b` on the level `k`, and still lives at `d` on a level `l` no
//! higher, says that its own points have `k` neighbours within `b`, while those that would end it have
//! fewer than `l` within `d`. In an even scatter both counts are Poisson, and the logarithm of their
//! likelihood ratio is the *evidence*. It has no unit of length, so all scales count alike.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::CONTRAST;
use super::line::{Sighting, Track};
use crate::algebra::Ragged;
use crate::build::view::PRECISION;
use crate::{Grade, Interval};

/// A class with this much evidence is a rival: one of those whose number tells how many chances noise
/// has had. It is that of the faintest hole with enough contrast, ln (1 + 3.5).
const RIVAL: f64 = 1.5;

/// A gap in a rim is no chance gap if the points beside it have so many neighbours within its width.
const MANY: f64 = 8.0;

/// A line on which a point enters once it has `count` neighbours.
#[derive(Clone)]
pub(super) struct Level {
    pub count: f64,
    pub track: Track,
}

#[derive(Clone)]
pub(super) struct Class {
    /// The corners of a rectangle that it lasts across.
    pub corners: [Grade; 2],
    /// None for the component that never dies, and where no null is known.
    pub evidence: Option<f64>,
    /// Its bars on the lines that show it well.
    pub sightings: Vec<Sighting>,
    /// The values of `y` at which it is born or dies, by which its region is known.
    pub marks: Vec<f64>,
}

/// What a view shows in one degree.
#[derive(Default)]
pub(super) struct Classes {
    pub tracks: Vec<Track>,
    /// The component that never dies, if there is one, and then the rest by falling evidence.
    pub classes: Vec<Class>,
    pub rivals: usize,
}

#[derive(Clone, Copy)]
struct Bar {
    level: usize,
    birth: f64,
    death: f64,
}

/// The bars of one level, with the hooks that are born with them.
struct Barcode<'a> {
    /// By rising birth, and then by falling death.
    bars: Vec<Bar>,
    /// For each bar, the death of its image one level down.
    images: Vec<Option<f64>>,
    /// By the first bar of their birth.
    hooks: Ragged<Option<&'a Interval>>,
    eldest: Option<f64>,
}

pub(super) struct Search<'a> {
    pub intervals: &'a [Interval],
    pub degree: u32,
    /// Ascending.
    pub levels: &'a [Level],
    /// A class that lives to this scale has an unknown death, and is credited with no more.
    pub horizon: f64,
    /// The least contrast of a rectangle that is looked at.
    pub contrast: f64,
    /// The least contrast, in radius alone, of a hole that bridges a gap and of a cluster.
    pub span: f64,
}

impl Search<'_> {
    pub fn classes(&self) -> Classes {
        let barcodes: Vec<Barcode> =
            (0..self.levels.len()).into_par_iter().map(|it| self.barcode(it)).collect();
        let chains = self.chains(&barcodes);
        let judged: Vec<_> =
            chains.par_iter().filter_map(|chain| self.class(chain, &barcodes)).collect();
        let rivals = judged.len();
        let mut classes = Vec::from_iter(judged.into_iter().flatten());
        classes.sort_by(|a, b| {
            b.evidence.partial_cmp(&a.evidence).unwrap_or(std::cmp::Ordering::Equal)
        });
        classes.splice(..0, self.eldest(&barcodes));
        Classes {
            tracks: self.levels.iter().map(|level| level.track.clone()).collect(),
            classes,
            rivals,
        }
    }

    /// How much a ball grows from a birth to a death, where noise makes such classes most easily: a
    /// gap on a curve, a loop on a surface, and a void in a solid.
    fn growth(&self, birth: f64, death: f64) -> f64 {
        (death.min(self.horizon) / birth).min(PRECISION.recip()).powi(self.degree.min(2) as i32 + 1)
    }

    /// The evidence and the contrast of a class that is born as one bar is, and dies as another does.
    fn evidence(&self, born: Bar, dying: Bar) -> [f64; 2] {
        let volume = self.growth(born.birth, dying.death);
        let [most, least] = [born, dying].map(|bar| self.levels[bar.level].count);
        // A clump's first point is given, and the way to another has a point at its end.
        let (inside, outside, contrast) = match self.degree {
            0 => (most, least.max(1.0), volume * (most + 1.0) / (least + 1.0)),
            _ => (most + 1.0, least, volume),
        };
        [if volume > 1.0 { likelihood_ratio(inside, outside, volume) } else { 0.0 }, contrast]
    }

    fn barcode(&self, level: usize) -> Barcode<'_> {
        let track = &self.levels[level].track;
        // Intervals go by the x of their births, and a track passes no more than its last.
        let last = track.at(f64::MAX).x;
        let early = &self.intervals[..self.intervals.partition_point(|it| it.birth.x <= last)];
        let born = || {
            early.iter().map(|hook| (track.entry(hook.birth), hook)).filter(|it| it.0.is_finite())
        };
        // Faint holes are many, and only those near enough contrast can link two that have it.
        let least = if self.degree == 0 { 1.0 } else { CONTRAST.sqrt() };
        let (mut ends, mut open, mut first) = (Ends::new(), 0, f64::INFINITY);
        for (birth, hook) in born() {
            let death = track.entry(hook.death);
            first = first.min(birth);
            if death == f64::INFINITY {
                open += hook.multiplicity;
            } else if self.growth(birth, death) > least {
                ends.push((birth, death, hook.multiplicity));
            }
        }
        let eldest = (self.degree == 0 && open > 0).then_some(first);
        if open > i64::from(eldest.is_some()) {
            let lasting = born().filter(|it| track.entry(it.1.death) == f64::INFINITY);
            let lasting = lasting
                .map(|(birth, hook)| (birth, hook.multiplicity))
                .chain(eldest.map(|it| (it, -1)));
            let lasting = lasting.filter(|it| self.growth(it.0, f64::INFINITY) > least);
            ends.extend(lasting.map(|(birth, multiplicity)| (birth, f64::INFINITY, multiplicity)));
        }
        let bars = Vec::from_iter(summed(ends).map(|(birth, death)| Bar { level, birth, death }));
        let firsts = FxHashMap::from_iter(
            (0..bars.len()).rev().map(|at| (bars[at].birth.to_bits(), at as u32)),
        );
        let owned = born().filter(|_| level > 0);
        let owned = Vec::from_iter(
            owned.filter_map(|(birth, hook)| Some((*firsts.get(&birth.to_bits())?, hook))),
        );
        let hooks = Ragged::grouped(bars.len(), |visit| {
            owned.iter().for_each(|it| visit(it.0, Some(it.1)))
        });
        let (mut barcode, mut images) =
            (Barcode { bars, images: Vec::new(), hooks, eldest }, Vec::new());
        for tied in barcode.bars.chunk_by(|a, b| a.birth == b.birth) {
            let mut deaths = self.image(&barcode, images.len(), level.saturating_sub(1));
            images.extend(tied.iter().map(|_| deaths.next()));
        }
        barcode.images = images;
        barcode
    }

    /// The deaths on a lower level, falling, of the classes that are born on a higher one with the `first`
    /// bar of some birth.
    fn image(
        &self,
        barcode: &Barcode,
        first: usize,
        lower: usize,
    ) -> impl Iterator<Item = f64> + use<> {
        let (birth, hooks) = (barcode.bars[first].birth, barcode.hooks[first].iter().flatten());
        let ends = hooks
            .map(|hook| (birth, self.levels[lower].track.entry(hook.death), hook.multiplicity));
        let eldest = barcode.eldest.filter(|&it| it == birth).map(|_| (birth, f64::INFINITY, -1));
        summed(ends.filter(|it| it.1 > birth).chain(eldest).collect()).map(|it| it.1)
    }

    /// The bars that are one class, by rising level. They are matched as the maps between levels induce
    /// (Bauer and Lesnick): a bar goes on from the one that dies where its image does.
    fn chains(&self, barcodes: &[Barcode]) -> Vec<SmallVec<[Bar; 2]>> {
        let is_strong =
            |bar: &Bar| self.degree > 0 && self.growth(bar.birth, bar.death) >= CONTRAST;
        let (mut chains, mut open) = (Vec::<SmallVec<[Bar; 2]>>::new(), Vec::<usize>::new());
        for barcode in barcodes {
            let last = |chain: usize| chains[chain][chains[chain].len() - 1];
            let mut by_death = FxHashMap::<u64, SmallVec<[usize; 2]>>::default();
            by_death.reserve(open.len());
            open.iter()
                .rev()
                .for_each(|&it| by_death.entry(last(it).death.to_bits()).or_default().push(it));
            let link = |(&bar, &death): (&Bar, &Option<f64>)| {
                (bar, death, death.and_then(|it| by_death.get_mut(&it.to_bits())?.pop()))
            };
            let mut links = Vec::from_iter(barcode.bars.iter().zip(&barcode.images).map(link));
            // A hole's image may be a sum, of which a faint part outlives the strong one.
            let taken = FxHashSet::from_iter(
                links.iter().filter_map(|link| link.2.filter(|_| self.degree > 0)),
            );
            let mut spare = Vec::from_iter(
                open.iter().copied().filter(|it| is_strong(&last(*it)) && !taken.contains(it)),
            );
            for (bar, death, chain) in links.iter_mut().filter(|link| is_strong(&link.0)) {
                let is_part = |it: &Bar| {
                    it.birth <= bar.birth && bar.birth < it.death && Some(it.death) <= *death
                };
                if chain.is_none_or(|it| !is_strong(&last(it)))
                    && let Some(at) = spare.iter().position(|&it| is_part(&last(it)))
                {
                    *chain = Some(spare.remove(at));
                }
            }
            open.clear();
            for (bar, _, chain) in links {
                open.push(chain.unwrap_or_else(|| {
                    chains.push(SmallVec::new());
                    chains.len() - 1
                }));
                chains[open[open.len() - 1]].push(bar);
            }
        }
        chains
    }

    /// Nothing if a chain is no rival, and else its class if that is more than mere shape.
    fn class(&self, chain: &[Bar], barcodes: &[Barcode]) -> Option<Option<Class>> {
        let pairs = chain
            .iter()
            .enumerate()
            .flat_map(|(at, &born)| chain[..=at].iter().map(move |&it| (born, it)));
        let weighed = pairs.map(|(born, dying)| (self.evidence(born, dying), born, dying));
        let mut rectangles = Vec::from_iter(weighed.filter(|it| it.0[0] >= RIVAL));
        rectangles.sort_by(|a, b| b.0[0].total_cmp(&a.0[0]));
        let mut lasting = rectangles
            .into_iter()
            .filter(|(_, born, dying)| {
                let barcode = &barcodes[born.level];
                let first =
                    || barcode.bars.partition_point(|it| it.birth.total_cmp(&born.birth).is_lt());
                let image = || self.image(barcode, first(), dying.level).next();
                born.level == dying.level || image() >= Some(dying.death)
            })
            .peekable();
        lasting.peek()?;
        let is_apart =
            |bar: Bar| self.degree > 0 || self.growth(bar.birth, bar.death).powi(2) >= self.span;
        let best = lasting.find(|it| it.0[1] >= self.contrast && is_apart(it.1));

        let is_strong =
            |bar: &&Bar| self.degree == 0 || self.growth(bar.birth, bar.death) >= self.contrast;
        let strong = || chain.iter().filter(is_strong);
        // A true hole is born later as the level rises. One that bridges a gap is born at the gap's width,
        // though it has four times the neighbours, and those are no evidence that it is closed.
        let count = |bar: &Bar| self.levels[bar.level].count;
        let is_gap = |low: &&Bar| {
            let mut higher = chain.iter().filter(|it| count(it) >= MANY.max(4.0 * count(low)));
            higher.any(|it| self.growth(low.birth, it.birth) < CONTRAST.sqrt())
        };
        let gap = chain.iter().rfind(is_gap).map(|bar| bar.birth);
        let is_hollow =
            gap.is_none_or(|gap| strong().any(|bar| self.growth(gap, bar.death) >= self.span));
        Some(best.filter(|_| self.degree == 0 || is_hollow).map(|([evidence, _], born, dying)| {
            let sighting = |&bar: &Bar| Sighting {
                track: bar.level,
                birth: bar.birth,
                death: bar.death,
                // Many neighbours reach across empty gaps, so a cluster is best placed with few.
                merit: match self.degree {
                    0 => (bar.level as f64 + 1.0).recip(),
                    _ => self.evidence(bar, bar)[0],
                },
            };
            let mut sightings = Vec::from_iter(strong().map(sighting));
            if self.degree > 0 {
                let most = sightings.iter().map(|it| it.merit).fold(0.0, f64::max);
                sightings.retain(|it| it.merit >= most / 2.0);
            } else {
                // With few neighbours, those that never die cannot be told from strays.
                let lowest = if dying.death.is_finite() { dying.level } else { born.level };
                sightings.retain(|it| (lowest..=born.level).contains(&it.track));
            }
            let [low, high] = [born, dying].map(|bar| &self.levels[bar.level].track);
            Class {
                corners: [low.at(born.birth), high.before(dying.death.min(self.horizon))],
                evidence: Some(evidence),
                sightings,
                marks: chain.iter().flat_map(|bar| [bar.birth, bar.death]).collect(),
            }
        }))
    }

    fn eldest(&self, barcodes: &[Barcode]) -> Option<Class> {
        let births =
            barcodes.iter().enumerate().filter_map(|(track, it)| Some((track, it.eldest?)));
        let sightings = Vec::from_iter(births.map(|(track, birth)| Sighting {
            track,
            birth,
            death: f64::INFINITY,
            merit: 0.0,
        }));
        let highest = sightings.last()?;
        let corners = [self.levels[highest.track].track.at(highest.birth), Grade::TOP];
        Some(Class {
            corners,
            evidence: None,
            marks: sightings.iter().map(|it| it.birth).collect(),
            sightings,
        })
    }
}

/// The logarithm of the likelihood ratio against an even scatter, if so many points `inside` a unit of volume
/// are denser than those `outside` in a `volume`, and else 0.
pub(super) fn likelihood_ratio(inside: f64, outside: f64, volume: f64) -> f64 {
    let density = (inside + outside) / (1.0 + volume);
    let term = |count: f64, mean: f64| if count > 0.0 { count * (count / mean).ln() } else { 0.0 };
    let evidence = term(inside, density) + term(outside, density * volume);
    if inside > density && evidence.is_finite() { evidence } else { 0.0 }
}

/// Signed bars: births, deaths and multiplicities.
type Ends = SmallVec<[(f64, f64, i64); 4]>;

/// The bars that signed ones add up to, by rising birth and then by falling death.
fn summed(mut ends: Ends) -> impl Iterator<Item = (f64, f64)> {
    ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    ends.dedup_by(|next, kept| {
        let is_same = (next.0, next.1) == (kept.0, kept.1);
        kept.2 = kept.2.saturating_add(if is_same { next.2 } else { 0 });
        is_same
    });
    // Only a damaged diagram has more bars alike than a complex has cells.
    ends.into_iter()
        .flat_map(|it| std::iter::repeat_n((it.0, it.1), it.2.clamp(0, 1 << 20) as usize))
}
