//! The classes of one degree, followed from level to level, and the evidence for each.
//!
//! A class that is born at the radius `b` on the level `k`, and still lives at `d` on a level `l` no
//! higher, says that its own points have `k` neighbours within `b`, while those that would end it have
//! fewer than `l` within `d`. In an even scatter both counts are Poisson, and the logarithm of their
//! likelihood ratio is the *evidence*. It has no unit of length, so all scales count alike.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::CONTRAST;
use super::line::{Sighting, Track};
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
    hooks: FxHashMap<u64, Vec<&'a Interval>>,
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
        let born = || {
            self.intervals
                .iter()
                .map(|hook| (track.entry(hook.birth), hook))
                .filter(|it| it.0.is_finite())
        };
        // Faint holes are many, and only those near enough contrast can link two that have it.
        let least = if self.degree == 0 { 1.0 } else { CONTRAST.sqrt() };
        let (mut ends, mut open, mut first) = (Vec::new(), 0, f64::INFINITY);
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
        let mut hooks =
            FxHashMap::from_iter(bars.iter().map(|bar| (bar.birth.to_bits(), Vec::new())));
        for (birth, hook) in born().filter(|_| level > 0) {
            hooks.get_mut(&birth.to_bits()).into_iter().for_each(|hooks| hooks.push(hook));
        }
        Barcode { bars, hooks, eldest }
    }

    /// The deaths on a lower level of the classes that are born at some time on a higher one, falling.
    fn image(&self, barcode: &Barcode, birth: f64, lower: usize) -> impl Iterator<Item = f64> {
        let hooks = barcode.hooks[&birth.to_bits()].iter();
        let ends = hooks
            .map(|hook| (birth, self.levels[lower].track.entry(hook.death), hook.multiplicity));
        let eldest = barcode.eldest.filter(|&it| it == birth).map(|_| (birth, f64::INFINITY, -1));
        summed(ends.filter(|it| it.1 > birth).chain(eldest).collect()).map(|it| it.1)
    }

    /// The bars that are one class, by rising level. They are matched as the maps between levels induce
    /// (Bauer and Lesnick): a bar goes on from the one that dies where its image does.
    fn chains(&self, barcodes: &[Barcode]) -> Vec<Vec<Bar>> {
        let is_strong =
            |bar: &Bar| self.degree > 0 && self.growth(bar.birth, bar.death) >= CONTRAST;
        let (mut chains, mut open) = (Vec::<Vec<Bar>>::new(), Vec::<usize>::new());
        for (level, barcode) in barcodes.iter().enumerate() {
            let last = |chain: usize| chains[chain][chains[chain].len() - 1];
            let mut by_death = FxHashMap::<u64, Vec<usize>>::default();
            open.iter()
                .rev()
                .for_each(|&it| by_death.entry(last(it).death.to_bits()).or_default().push(it));
            let mut links = Vec::new();
            for tied in barcode.bars.chunk_by(|a, b| a.birth == b.birth) {
                let mut deaths = self.image(barcode, tied[0].birth, level.saturating_sub(1));
                links.extend(tied.iter().map(|&bar| {
                    let death = deaths.next();
                    (bar, death, death.and_then(|it| by_death.get_mut(&it.to_bits())?.pop()))
                }));
            }
            // A hole's image may be a sum, of which a faint part outlives the strong one.
            let taken = FxHashSet::from_iter(links.iter().filter_map(|link| link.2));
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
                    chains.push(Vec::new());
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
                let image = || self.image(&barcodes[born.level], born.birth, dying.level).next();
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
                merit: self.evidence(bar, bar)[0],
            };
            let mut sightings = Vec::from_iter(strong().map(sighting));
            let most = sightings.iter().map(|it| it.merit).fold(0.0, f64::max);
            if self.degree > 0 {
                sightings.retain(|it| it.merit >= most / 2.0);
            } else {
                // Many neighbours reach across empty gaps, so a cluster is best placed with few. But with
                // few, those that never die cannot be told from strays.
                let lowest = if dying.death.is_finite() { dying.level } else { born.level };
                sightings.retain(|it| (lowest..=born.level).contains(&it.track));
                sightings.iter_mut().for_each(|it| it.merit = (it.track as f64 + 1.0).recip());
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

/// The bars that signed ones add up to, by rising birth and then by falling death.
fn summed(mut ends: Vec<(f64, f64, i64)>) -> impl Iterator<Item = (f64, f64)> {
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
