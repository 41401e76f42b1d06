//! Which classes are clusters.
//!
//! The summary lets no false finding pass. Labels must also not merge what is distinct, so once the data
//! is known to have clusters, they allow a small share of false splits (Benjamini and Hochberg), and cut
//! at [`necks`] too.

use std::f64::consts::LN_2;
use std::sync::Arc;

use super::Settings;
use super::labels::{Core, painted};
use crate::algebra::quantile;
use crate::answer::classes::Classes;
use crate::answer::judge::{Built, Judge};
use crate::answer::line::Forest;
use crate::answer::neighbours::{GAUGE, LISTED, Neighbours};
use crate::answer::null::p_value;
use crate::answer::plan::{Plan, View};
use crate::answer::{CONTRAST, SIGNIFICANCE, necks};
use crate::build::Data;
use crate::data::Space;
use crate::data::neighbours::Table;
use crate::{Context, Message, Result};

/// The share of the splits that chance may be expected to have made. The first, which says that there
/// are clusters at all, must have a p-value of half of this, and so must a neck.
const FALSE: f64 = 0.1;

/// The least contrast of a neck. Labels take less than the summary, but a mere fork has 2.
const NARROW: f64 = 2.5;

/// The densest share of a core or a piece, from which it grows afresh. Chance makes its rim ragged.
const HEART: f64 = 0.3;

pub(super) struct Chosen {
    pub view: View,
    /// Whether that is the first of the plan, which a line that is given goes through.
    pub is_first: bool,
    /// For each cluster, its vertices just before it meets another.
    pub cores: Vec<Core>,
    /// The number of neighbours at which the splits are clearest.
    pub level: usize,
    /// Each point's distance to the last of them, if it is more than a table of neighbours holds anyway.
    pub radii: Option<Vec<f64>>,
    /// The neighbours that were found on the way, if any: in the view, and before it was projected.
    pub nearest: [Table; 2],
    /// The p-value of the clearest split.
    pub doubt: f64,
    /// How many clusters the summary counts.
    strict: usize,
    /// The sites in the view in which necks are sought.
    flat: Option<Arc<Data>>,
}

/// A view: its merit, its place in the plan, its classes, and how many as strong chance has of each.
type Best = ((usize, f64), usize, Built, Classes, Vec<f64>);

impl Chosen {
    /// The clusters of the view that has most.
    pub fn new(plan: &mut Plan, settings: &Settings, context: &Context) -> Result<Self> {
        let (mut best, mut strict, mut in_full) = (None::<Best>, 1, Table::new());
        let mut views = std::mem::take(&mut plan.views);
        views.truncate(if settings.line.is_some() { 1 } else { views.len() });
        let nearest =
            |it: &Built| it.complex.as_ref().map_or(Table::new(), |it| it.nearest.clone());
        let flat = views.iter().rev().find_map(View::flat).cloned();
        for (at, view) in views.into_iter().enumerate() {
            let built = Built::new(view, None, context)?;
            if built.view.words.is_none() && built.view.taken.is_none() {
                in_full = nearest(&built);
            }
            let judged = |contrast: f64| {
                let found = built.classes(0, contrast);
                let each = built.expected(0, &found, plan.looks(0)).into_iter().flatten();
                (found, Vec::from_iter(each.map(|it| it.0)))
            };
            // In many dimensions distances are too much alike to have contrast.
            let is_lenient = built.is_rips() || settings.count.is_some();
            let (sharp, lenient) =
                rayon::join(|| judged(CONTRAST), || is_lenient.then(|| judged(1.0)));
            if settings.is_open() {
                let judge = Judge { significance: SIGNIFICANCE, window: None, context };
                strict = strict.max(judge.weighed(&built, 0, &sharp.0, plan.looks(0))?.1);
            }
            let (found, expected) = lenient.unwrap_or(sharp);
            let is_clustered = expected.first().is_some_and(|&it| p_value(it) <= FALSE / 2.0);
            // However many there are, none is taken that chance would more often make than not.
            let splits = (1..=expected.len())
                .rfind(|&it| is_clustered && expected[it - 1] <= (FALSE * it as f64).min(LN_2));
            // A count that is given is best sought where its last split is clearest.
            let clarity = |last: usize| expected.get(last).map_or(f64::MIN, |it| -it);
            let merit = match settings.count {
                Some(count) => (0, count.checked_sub(2).map_or(0.0, clarity)),
                None => (splits.unwrap_or(0), 0.0),
            };
            if best.as_ref().is_none_or(|best| merit > best.0) {
                best = Some((merit, at, built, found, expected));
            }
        }
        let ((splits, _), at, built, found, expected) = best.expect("a plan has a view");
        let classes =
            &found.classes[..settings.count.unwrap_or(splits + 1).min(found.classes.len())];
        let places = built.places(0, &found.tracks, &Vec::from_iter(classes), context)?;
        let p_values = [None].into_iter().chain(expected.iter().map(|&it| Some(p_value(it))));
        let cores = places.iter().zip(p_values).map(|(place, p_value)| Core {
            points: place.points.iter().map(|&it| it as u32).collect(),
            p_value,
        });
        let cores = Vec::from_iter(cores.filter(|it| !it.points.is_empty()));
        let births = classes.iter().skip(1).map(|it| -it.corners[0].x);
        let level = match quantile(births, 0.0) {
            // With too few classes for the count, all points are taken, so that there can be as many as those.
            _ if settings.count.is_some_and(|it| it > cores.len()) => 0,
            Some(level) => level as usize,
            None => GAUGE.min(built.view.input.data().map_or(0, |it| it.len() / 3)),
        };
        let doubt = expected.first().map_or(1.0, |&it| p_value(it));
        let track = found.tracks.iter().find(|it| it.at(0.0).x == 0.0 - level as f64);
        let radii = track.zip(built.complex.as_ref()).filter(|_| level >= LISTED).map(
            |(track, complex)| {
                complex.blocks[0].grades.iter().map(|grades| track.first(grades)).collect()
            },
        );
        let nearest = [nearest(&built), in_full];
        Ok(Self {
            view: built.view,
            is_first: at == 0,
            cores,
            level,
            radii,
            nearest,
            doubt,
            strict,
            flat,
        })
    }

    /// The cores, with the pieces of a sparse matrix that no class shows.
    fn with_pieces(&self, space: Space) -> Vec<Core> {
        let mut cores = self.cores.clone();
        let Some(entries) = space.entries() else { return cores };
        let mut forest = Forest::of(space.len(), entries.iter().map(|it| [it.0, it.1]));
        let mut pieces = vec![Vec::new(); space.len()];
        (0..space.len() as u32).for_each(|it| pieces[forest.root(it) as usize].push(it));
        pieces.iter_mut().filter(|it| it.len() <= GAUGE).for_each(Vec::clear);
        // With no split, the one core is whichever piece came first, and that may be a stray.
        if cores.len() == 1 && pieces.iter().any(|it| !it.is_empty()) {
            cores.clear();
        }
        cores
            .iter()
            .flat_map(|it| &it.points)
            .for_each(|&it| pieces[forest.root(it) as usize].clear());
        cores.extend(pieces.into_iter().filter(|it| !it.is_empty()).map(Core::from));
        cores
    }

    /// Those, cut at necks. The sites that are `taken` have a table of neighbours.
    pub fn completed(
        &self,
        taken: &[u32],
        near: &Neighbours,
        context: &Context,
    ) -> Result<Vec<Core>> {
        let mut cores = self.with_pieces(near.index.space);
        let Some(flat) = &self.flat else { return Ok(cores) };
        let data = flat.space().select(taken);
        let Data::Points(points) = &data else { return Ok(cores) };
        let heart = |points: &[u32]| {
            let mut points = points.to_vec();
            points.sort_by_cached_key(|&it| {
                near.of(it as usize).last().map(|it| it.distance.to_bits())
            });
            points.truncate((HEART * points.len() as f64).ceil() as usize);
            points
        };
        let hearts = Vec::from_iter(cores.iter().map(|it| heart(&it.points)));
        let seeds = painted(near.len(), &cores, |core| &hearts[core]);
        let expected = (FALSE / 2.0).max(SIGNIFICANCE * cores.len() as f64);
        let pieces = necks::pieces(points, |it| seeds[it as usize], NARROW, expected, context)?;
        if cores.len() > 1 {
            cores.iter_mut().zip(hearts).for_each(|(core, heart)| core.points = heart);
        }
        let mut known = vec![false; cores.len()];
        for piece in pieces.iter().filter(|it| it.neck.is_some()) {
            // The largest piece of a core is what was parted from the other clusters.
            let points = heart(&piece.points);
            match piece.seed.filter(|&it| !std::mem::replace(&mut known[it as usize], true)) {
                Some(core) => cores[core as usize].points = points,
                None => {
                    cores.push(Core { points, p_value: piece.neck.map(|it| p_value(it.expected)) })
                }
            }
        }
        Ok(cores)
    }

    /// Why the summary has another count, if it has.
    pub fn note(&self, count: usize) -> Option<Message> {
        let (strict, share) = (self.strict, 100.0 * FALSE);
        let note = format!(
            "the summary counts {strict} and not {count}: it takes a split only if that is sure by itself, and is a \
             deep dip in density, while labels also take necks, and any splits of which at most {share}% \
             are expected to be chance"
        );
        (strict != count).then(|| note.into())
    }
}
