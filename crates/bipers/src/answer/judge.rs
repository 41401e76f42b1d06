//! From the views of a plan to claims with p-values, in the view that shows most.

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::classes::{Class, Classes, Search};
use super::line::{Finder, Place, Track};
use super::necks::Neck;
use super::null::{Reach, p_value};
use super::plan::{NECKS, Null, Plan, View, levels};
use super::vertices::Vertices;
use super::{CONTRAST, SIGNIFICANCE, necks, phases, ranks, window};
use crate::build::Data;
use crate::{AxisKind, Complex, Context, Diagram, Result, Window};

/// A near miss has a p-value of at most so many times the significance.
pub(super) const NEAR: f64 = 10.0;

/// The most near misses that are named in one degree.
pub(super) const NAMED: usize = 10;

/// A view, with its diagram.
pub(super) struct Built {
    pub view: View,
    pub complex: Option<Arc<Complex>>,
    pub diagram: Arc<Diagram>,
    vertices: OnceLock<Vertices>,
}

/// A class that stands out, or may.
#[derive(Clone)]
pub(super) struct Claim {
    pub class: Class,
    pub p_value: Option<f64>,
    /// The evidence, as a multiple of what would just count.
    pub margin: Option<f64>,
    pub place: Place,
}

/// What is claimed in one degree.
#[derive(Clone)]
pub(super) struct Judged {
    pub degree: u32,
    pub built: Arc<Built>,
    pub tracks: Vec<Track>,
    /// The surest first.
    pub claims: Vec<Claim>,
    /// How many of them count.
    pub sure: usize,
    /// What chance is taken to be, in words, if that is known.
    pub null: Option<&'static str>,
}

pub(super) struct Judge<'a> {
    pub significance: f64,
    /// Where no null is known, prominence is measured in this.
    pub window: Option<Window>,
    pub context: &'a Context,
}

impl Built {
    pub fn new(mut view: View, diagram: Option<Arc<Diagram>>, context: &Context) -> Result<Self> {
        let complex =
            view.input.saved().is_none().then(|| view.input.complex(context)).transpose()?;
        view.input = complex.iter().cloned().fold(view.input, crate::Loaded::with_complex);
        let diagram = diagram.map_or_else(|| view.input.diagram(context), Ok)?;
        Ok(Self { view, complex, diagram, vertices: OnceLock::new() })
    }

    pub fn vertices(&self, context: &Context) -> Result<&Vertices> {
        if self.vertices.get().is_none() && self.complex.is_some() {
            _ = self.vertices.set(Vertices::of(&*self.view.input.vertices(context)?));
        }
        Ok(self.vertices.get_or_init(Vertices::default))
    }

    /// Whether its scale is a distance, so that an edge is as long as its scale and not twice that.
    pub fn is_rips(&self) -> bool {
        self.diagram.axes()[1].kind() == AxisKind::Distance
    }

    /// The places of some classes, if there is a complex to find them in.
    pub fn places(
        &self,
        degree: u32,
        tracks: &[Track],
        classes: &[&Class],
        context: &Context,
    ) -> Result<Vec<Place>> {
        let Some(complex) = self.complex.as_deref() else {
            return Ok(vec![Place::default(); classes.len()]);
        };
        let has_scale = self.diagram.axes()[1].kind() != AxisKind::Function
            || self.vertices(context)?.have_scale();
        let finder =
            Finder { complex, has_scale, field: self.diagram.field().unwrap_or_default(), context };
        finder.places(degree, tracks, &Vec::from_iter(classes.iter().map(|it| &it.sightings[..])))
    }

    /// The classes of a view of neighbours, with this much contrast.
    pub fn classes(&self, degree: u32, contrast: f64) -> Classes {
        let intervals = self.diagram.intervals_in(degree);
        let grades = || intervals.iter().flat_map(|it| [it.birth, it.death]);
        let levels = match &self.view.levels {
            Some(levels) => levels.clone(),
            None => levels(grades().map(|grade| 0.0 - grade.x)),
        };
        let ys =
            || grades().map(|grade| grade.y).chain(self.diagram.extents.map(|it| it[1].greatest));
        let horizon = self.view.horizons.map(|it| it[usize::from(degree > 0)]);
        let horizon = horizon.unwrap_or_else(|| ys().filter(|y| y.is_finite()).fold(0.0, f64::max));
        // Where counts mislead, a class must have twice the contrast in its radius alone. A Rips complex
        // fills a hole at √3/2 of the scale that balls do. It is also what many dimensions get, in which a
        // slight change of width makes counts leap.
        let span = match (self.is_rips(), degree) {
            _ if contrast <= 1.0 => 0.0,
            (true, _) => 2.0 * contrast * 0.75_f64.powf(f64::from(degree.clamp(1, 2) + 1) / 2.0),
            (false, 0) => 0.0,
            (false, _) => 2.0 * contrast,
        };
        Search { intervals, degree, levels: &levels, horizon, contrast, span }.classes()
    }

    /// For each class, how many as strong noise has on average in so many `looks`, and its rivals.
    ///
    /// As in Holm's method, the stronger classes are no rivals, and none is surer than one of them.
    pub fn expected(&self, degree: u32, found: &Classes, looks: f64) -> Vec<Option<(f64, usize)>> {
        let (reach, mut rivals, mut least) =
            (Reach::of(degree, self.is_rips()), found.rivals, 0.0_f64);
        let each = found.classes.iter().map(|class| {
            let evidence = class.evidence?;
            rivals -= 1;
            least = least.max(looks * reach.expected(evidence, rivals));
            Some((least, rivals))
        });
        each.collect()
    }
}

impl Judge<'_> {
    /// What is claimed in each degree, and the view that shows them all in one diagram.
    pub fn all(
        &self,
        plan: &mut Plan,
        mut diagram: Option<Arc<Diagram>>,
    ) -> Result<(Vec<Judged>, Arc<Built>)> {
        let (mut best, mut whole) = (Vec::<Judged>::new(), None);
        for view in std::mem::take(&mut plan.views) {
            let built = Arc::new(Built::new(view, diagram.take(), self.context)?);
            let judged = built.view.judged.as_deref().unwrap_or(built.diagram.degrees());
            let one = |&degree: &u32| {
                self.one(
                    &built,
                    degree,
                    plan.looks(degree),
                    best.iter().find(|it| it.degree == degree),
                )
            };
            let found: Vec<_> = judged.par_iter().map(one).collect();
            for judged in found {
                let Some(judged) = judged? else { continue };
                best.retain(|it| it.degree != judged.degree);
                best.push(judged);
            }
            whole = whole.or(Some(built).filter(|it| it.view.is_whole));
        }
        best.sort_by_key(|it| it.degree);
        let shows = |it: &&Judged| {
            it.built.view.is_whole && it.sure > 0 && (it.degree > 0 || best.len() == 1)
        };
        let lead = best.iter().rfind(shows).map(|it| it.built.clone());
        Ok((best, lead.or(whole).expect("a plan has a whole view")))
    }

    /// Gives the doubtful clusters the p-values of the necks that part them from the surer ones, if those are less.
    /// It passes over what chance would more often make than not.
    fn sharpen(
        &self,
        built: &Built,
        tracks: &[Track],
        claims: &mut [Claim],
        looks: f64,
    ) -> Result<()> {
        let (context, input) = (self.context, &built.view.input);
        let within = |most: f64| claims.partition_point(|it| it.p_value.is_none_or(|p| p <= most));
        let (sure, looks) = (within(SIGNIFICANCE * NECKS), looks * (1.0 - NECKS) / NECKS);
        let count = within(0.5).min(sure + NAMED);
        let is_flat = built.view.flat().is_some() && input.recipe().function.is_none();
        let Some(Data::Points(points)) = input.data().filter(|_| is_flat && count > sure) else {
            return Ok(());
        };
        let mut pieces =
            necks::pieces(points, |_| None, CONTRAST, NEAR * SIGNIFICANCE / looks, context)?;
        let mut owners = vec![None; points.len()];
        pieces
            .iter()
            .enumerate()
            .for_each(|(at, it)| it.points.iter().for_each(|&it| owners[it as usize] = Some(at)));
        let classes = Vec::from_iter(claims[..count].iter().map(|it| &it.class));
        let places = built.places(0, tracks, &classes, context)?;
        for (at, (claim, place)) in claims.iter_mut().zip(places).enumerate() {
            let own = Vec::from_iter(place.points.iter().filter_map(|&it| owners[it as usize]));
            let is_most =
                |piece: &usize| 2 * own.iter().filter(|&it| it == piece).count() > own.len();
            let neck = (0..pieces.len()).find(is_most).and_then(|it| pieces[it].neck.take());
            if let Some(Neck { evidence, expected }) = neck.filter(|_| at >= sure)
                && Some(p_value(expected * looks)) < claim.p_value
            {
                // Each unit of evidence makes a neck rarer by a factor of e.
                let needed = evidence + (expected * looks / -(-self.significance).ln_1p()).ln();
                claim.p_value = Some(p_value(expected * looks));
                claim.margin = Some(evidence / needed.max(1.0));
            }
        }
        claims[..count]
            .sort_by(|a, b| a.p_value.partial_cmp(&b.p_value).unwrap_or(Ordering::Equal));
        Ok(())
    }

    /// The claims that count or nearly do among the classes of a view with a null, and how many count.
    pub fn weighed(
        &self,
        built: &Built,
        degree: u32,
        found: &Classes,
        looks: f64,
    ) -> Result<(Vec<Claim>, usize)> {
        let least = match built.view.null {
            Null::Series(chance) if degree > 0 => chance,
            _ => 0.0,
        };
        let (reach, expected) =
            (Reach::of(degree, built.is_rips()), built.expected(degree, found, looks));
        let needed = |rivals| reach.evidence(-(-self.significance).ln_1p() / looks, rivals);
        let claims = found.classes.iter().zip(expected).map(|(class, expected)| Claim {
            class: class.clone(),
            p_value: expected.map(|it| p_value(it.0).max(least)),
            margin: class
                .evidence
                .zip(expected)
                .map(|(it, (_, rivals))| it / needed(rivals).max(1.0)),
            place: Place::default(),
        });
        let is_within = |it: &Claim, most: f64| it.p_value.is_none_or(|p| p <= most);
        let mut claims = Vec::from_iter(claims);
        if degree == 0 {
            self.sharpen(built, &found.tracks, &mut claims, looks)?;
        }
        claims.retain(|it| is_within(it, NEAR * self.significance));
        let sure = claims.partition_point(|it| is_within(it, self.significance));
        Ok((claims, sure))
    }

    /// The claims of one view, if they are more than those that are `known`.
    fn one(
        &self,
        built: &Arc<Built>,
        degree: u32,
        looks: f64,
        known: Option<&Judged>,
    ) -> Result<Option<Judged>> {
        let claim = |class| Claim { class, p_value: None, margin: None, place: Place::default() };
        let (tracks, mut claims, sure, null) = match built.view.null {
            Null::Unknown => {
                // A window for all degrees would make each verdict depend on the others.
                let own = || {
                    let diagram = Diagram::clone(&built.diagram).into_degrees(&[degree])?;
                    window::of(&diagram, built.vertices(self.context)?, 0.0)
                };
                let window = self.window.map_or_else(own, Ok)?;
                let (found, sure) =
                    ranks::classes(&built.diagram.regions(degree, &window, self.context)?);
                (found.tracks, Vec::from_iter(found.classes.into_iter().map(claim)), sure, None)
            }
            Null::Scatter | Null::Series(_) => {
                let found = built.classes(degree, CONTRAST);
                let (claims, sure) = self.weighed(built, degree, &found, looks)?;
                let null = match built.view.null {
                    Null::Series(_) if degree > 0 => "a series with the same short memory",
                    _ => "one lump of independent points",
                };
                (found.tracks, claims, sure, Some(null))
            }
        };
        claims.truncate(sure + NAMED);
        let mut judged = Judged { degree, built: built.clone(), tracks, claims, sure, null };
        if known.is_some_and(|known| judged.sure <= known.sure && !judged.beats(known)) {
            return Ok(None);
        }
        // The doubtful must not move or part those that count.
        for count in [judged.claims.len(), sure] {
            let classes = Vec::from_iter(judged.claims[..count].iter().map(|it| &it.class));
            let places = built.places(degree, &judged.tracks, &classes, self.context)?;
            judged.claims.iter_mut().zip(places).for_each(|(claim, place)| claim.place = place);
            if count == sure {
                break;
            }
        }
        if built.view.folds && degree == 1 {
            let closes = phases::closing(&judged, self.context)?;
            judged.sure = closes[..sure].iter().filter(|&&it| it).count();
            let mut closes = closes.into_iter();
            judged.claims.retain(|_| closes.next() == Some(true));
        }
        Ok(Some(judged).filter(|it| known.is_none_or(|known| it.beats(known))))
    }
}

impl Judged {
    /// Whether it counts more than another, or where neither counts anything, comes nearer to that. A view
    /// that is only a resort adds no features to those of another, but may show the same more clearly, or in
    /// fewer dimensions.
    fn beats(&self, other: &Self) -> bool {
        let best = |it: &Self| it.claims.iter().find_map(|it| it.p_value).unwrap_or(1.0);
        let is_bare = other.sure <= usize::from(self.degree == 0);
        let is_clearer = self.sure == other.sure && best(self) < best(other);
        match (is_bare, self.built.view.is_resort) {
            (true, _) => self.sure > other.sure || is_clearer,
            (false, true) => is_clearer || (self.sure == other.sure && other.built.view.folds),
            (false, false) => self.sure > other.sure,
        }
    }
}
