//! From data to an answer: how many clusters, loops and voids stand out, and where they are.
//!
//! Each feature is a class of an exact diagram, and has a p-value: the chance that a lump with no such
//! feature shows one as strong. `docs/p-values.md` says what that means, and gives measured error rates.
//!
//! # Example
//! ```
//! use bipers::build::{Data, Points};
//! use bipers::{Context, Summary};
//!
//! let angles = (0..90).map(|step| f64::from(4 * step).to_radians());
//! let circle = Points::new(2, angles.flat_map(|angle| [angle.cos(), angle.sin()]).collect())?;
//! let summary = Summary::new(&Data::from(circle).into(), None, &Context::new())?;
//!
//! let [clusters, loops] = summary.findings() else { unreachable!() };
//! assert_eq!((clusters.count(), loops.count()), (1, 1));
//! assert_eq!(loops.features()[0].points().len(), 90);
//! assert!(loops.features()[0].p_value() < Some(0.001));
//! # Ok::<(), bipers::Error>(())
//! ```

mod finding;
mod json;
mod regions;
mod text;

use std::sync::Arc;

pub use finding::{Feature, Finding, Seen, Verdict};
use rayon::prelude::*;

use super::judge::{Built, Claim, Judge, Judged};
use super::line::Place;
use super::picture::Picture;
use super::plan::{Null, Plan};
use super::vertices::Vertices;
pub use super::window::window;
use super::{SIGNIFICANCE, hints, phases};
use crate::build::{Data, Recipe};
use crate::{
    Advice, AxisKind, Context, Diagram, Error, Grade, Loaded, Message, Result, Setting, Window,
};

/// What is not left to a [`Summary`] to choose.
#[derive(Clone, Debug)]
pub struct Settings {
    window: Option<Window>,
    significance: f64,
    bright: Option<bool>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { window: None, significance: SIGNIFICANCE, bright: None }
    }
}

impl Settings {
    /// Nothing is set.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Measures prominence in this window, and not in [the one that suits the input](window()). A
        /// feature that lies outside it is left out.
        window(window: Window) => window = Some(window);
        /// Counts the features whose p-value is at most this, and not 0.01.
        significance(p: f64) => significance = p;
        /// Whether the objects in a grey or colour picture are bright, or else dark. By default it finds out.
        bright_objects(bright: bool) => bright = Some(bright);
    }
}

/// What stands out in an input, degree by degree. See the [module](self).
#[derive(Clone)]
pub struct Summary {
    input: Loaded,
    plan: Arc<Plan>,
    /// The view that the choices reproduce.
    lead: Arc<Built>,
    window: Window,
    significance: f64,
    choices: Vec<Advice>,
    hints: Vec<Message>,
    vertices: Vertices,
    sample: Option<Vec<u64>>,
    findings: Vec<Finding>,
}

impl Summary {
    /// Summarises an input, in a window or else in [the one that suits it](window()).
    ///
    /// # Errors
    /// As for [`with`](Self::with).
    pub fn new(input: &Loaded, window: Option<Window>, context: &Context) -> Result<Self> {
        Self::with(input, &Settings { window, ..Settings::new() }, context)
    }

    /// Summarises an input.
    ///
    /// For points and distances it chooses whatever the recipe leaves open: the view, the bifiltration,
    /// its levels, and a sample if there are too many. A picture is smoothed and levelled, and all else is taken as
    /// it is given.
    ///
    /// # Errors
    /// As for [`Loaded::diagram`] and [`Diagram::regions`]; or if there are no points, or the
    /// significance is not between 0 and 1.
    pub fn with(input: &Loaded, settings: &Settings, context: &Context) -> Result<Self> {
        let significance = settings.significance;
        if !(0.0 < significance && significance < 1.0) {
            let fault =
                message!("{} must be between 0 and 1, not {significance}", Setting::Significance);
            return Err(Error::argument(fault));
        }
        let summary = Picture::of(input, settings.bright).and_then(|picture| match picture {
            Some(it) => Self::told(
                input,
                Plan::default(),
                it.judge(significance, context)?,
                settings,
                context,
            ),
            None => Self::of(input, Plan::new(input, false, context)?, None, settings, context),
        });
        summary.map_err(|error| input.blame(error))
    }

    /// Summarises an input whose diagram has been computed. Only the window is chosen.
    ///
    /// # Errors
    /// As for [`Loaded::complex`] and [`Diagram::regions`].
    pub fn of_diagram(
        input: &Loaded,
        diagram: Arc<Diagram>,
        window: Option<Window>,
        context: &Context,
    ) -> Result<Self> {
        let (plan, settings) =
            (Plan::given(input, Some(&diagram), context), Settings { window, ..Settings::new() });
        let summary = plan.and_then(|it| Self::of(input, it, Some(diagram), &settings, context));
        summary.map_err(|error| input.blame(error))
    }

    fn of(
        input: &Loaded,
        mut plan: Plan,
        diagram: Option<Arc<Diagram>>,
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let Settings { window, significance, .. } = *settings;
        let context = &plan.context(input, context);
        let judged = Judge { significance, window, context }.all(&mut plan, diagram)?;
        Self::told(input, plan, judged, settings, context)
    }

    fn told(
        input: &Loaded,
        plan: Plan,
        (judged, lead): (Vec<Judged>, Arc<Built>),
        settings: &Settings,
        context: &Context,
    ) -> Result<Self> {
        let Settings { window, significance, .. } = *settings;
        // Degree 0 of a Rips complex is built apart, and is the same module.
        let is_led = |it: &Judged| {
            let (own, led) = (&it.built.view, &lead.view);
            (&own.flags, &own.words) == (&led.flags, &led.words)
                && lead.diagram.degrees().contains(&it.degree)
        };
        let window_of = |built: &Built, all: &mut dyn Iterator<Item = &Judged>| {
            let corners = all.flat_map(|it| &it.claims).flat_map(|it| it.class.corners);
            let top = corners
                .map(|it| if it.y.is_finite() { it.y * 1.05 } else { 0.0 })
                .fold(0.0, f64::max);
            super::window::of(&built.diagram, built.vertices(context)?, top)
        };
        let own = window
            .map_or_else(|| window_of(&lead, &mut judged.iter().filter(|it| is_led(it))), Ok)?;
        let mut summary = Self::frame(input, plan, lead.clone(), own, significance, context)?;
        let finding = |judged: Judged| {
            let (built, window) = match is_led(&judged) {
                true => (lead.clone(), own),
                false => {
                    (judged.built.clone(), window_of(&judged.built, &mut [&judged].into_iter())?)
                }
            };
            summary.finding(judged, built, window, context)
        };
        let findings: Vec<_> = judged.into_par_iter().map(finding).collect();
        summary.findings = findings.into_iter().collect::<Result<_>>()?;
        Ok(summary)
    }

    /// All but the findings.
    fn frame(
        input: &Loaded,
        plan: Plan,
        lead: Arc<Built>,
        window: Window,
        significance: f64,
        context: &Context,
    ) -> Result<Self> {
        let view = &lead.view;
        let vertices = lead.vertices(context)?.renamed(|vertex| plan.row(view.site(vertex)));
        let is_sampled = view.taken.is_some()
            || view.input.recipe().sample.is_some_and(|it| Some(it) < input.data().map(Data::len));
        let sample = is_sampled.then(|| vertices.iter().map(|it| it.0).collect());
        let (low, high) = (window.low(), window.high());
        let mut choices = view.flags.choices();
        choices.extend(view.objects.map(|it| Setting::Objects.to(it)));
        choices.push(Setting::Window.to([low.x, low.y, high.x, high.y].map(text::exact).join(",")));
        let (hints, plan, findings) = (hints::of(input), Arc::new(plan), Vec::new());
        let input = if view.flags == Recipe::new() {
            view.input.clone()
        } else {
            input.clone().with_recipe(view.flags.clone())?
        };
        Ok(Self {
            input,
            plan,
            lead,
            window,
            significance,
            choices,
            hints,
            vertices,
            sample,
            findings,
        })
    }

    fn finding(
        &self,
        mut judged: Judged,
        built: Arc<Built>,
        window: Window,
        context: &Context,
    ) -> Result<Finding> {
        let regions = built.diagram.regions(judged.degree, &window, context)?;
        let mut own = regions::of(&judged.claims, &regions);
        // A class that is left with no points is another one, as some other line sees it.
        for (own, claim) in own.iter_mut().zip(&judged.claims) {
            *own = own.filter(|_| built.complex.is_none() || !claim.place.points.is_empty());
        }
        judged.sure = own[..judged.sure].iter().flatten().count();
        let mut is_shown = own.iter().map(Option::is_some);
        judged.claims.retain(|_| is_shown.next() == Some(true));
        own.retain(Option::is_some);

        let mut copies = rustc_hash::FxHashMap::<u64, Vec<u64>>::default();
        let firsts = self
            .plan
            .sites
            .iter()
            .filter(|_| judged.degree == 0)
            .flat_map(|it| it.firsts.iter().zip(0..));
        firsts.for_each(|(&first, row)| copies.entry(first.into()).or_default().push(row));
        let feature = |((claim, region), number): ((&Claim, usize), usize)| {
            let row = |&vertex: &u64| self.plan.row(judged.built.view.site(vertex));
            let mut points = Vec::from_iter(claim.place.points.iter().map(row));
            if claim.place.is_walk {
                // A loop starts at its least row, and goes towards the lesser neighbour of that.
                points.dedup();
                let least = (0..points.len()).min_by_key(|&at| points[at]).unwrap_or(0);
                points.rotate_left(least);
                if points.len() > 2 && points.last() < points.get(1) {
                    points[1..].reverse();
                }
            } else {
                points.sort_unstable();
                points.dedup();
                points = points
                    .iter()
                    .flat_map(|it| copies.get(it).map_or(std::slice::from_ref(it), |it| it))
                    .copied()
                    .collect();
                points.sort_unstable();
            }
            let cells = match claim.place.is_walk {
                true => points
                    .iter()
                    .zip(points.iter().cycle().skip(1))
                    .map(|(&a, &b)| vec![a, b])
                    .collect(),
                false => {
                    claim.place.cells.iter().map(|cell| cell.iter().map(row).collect()).collect()
                }
            };
            let own = &regions.as_slice()[region];
            Feature {
                degree: judged.degree,
                number,
                p_value: claim.p_value,
                evidence: claim.margin,
                region,
                prominence: own.prominence(),
                longest: [own.birth(), own.death()],
                lasting: claim.class.corners,
                centre: self
                    .input
                    .data()
                    .filter(|_| !self.input.recipe().is_series())
                    .map_or(Vec::new(), |data| centre(data, &points)),
                place: Place { points, cells, ..Place::default() },
                period: None,
            }
        };
        let mut features = Vec::from_iter(
            judged.claims.iter().zip(own.into_iter().flatten()).zip(1..).map(feature),
        );
        if let (Null::Series(_), 1) = (judged.built.view.null, judged.degree) {
            for (feature, turns) in features.iter_mut().zip(self.turns(&judged, context)?) {
                feature.period =
                    turns.map(|it| phases::drift(&it).abs().recip()).filter(|it| it.is_finite());
            }
        }
        let candidates = features.split_off(judged.sure);
        let is_cloud = matches!(self.input.data(), Some(Data::Points(_) | Data::Distances(_)));
        let of_points = is_cloud || built.diagram.axes()[0].kind() == AxisKind::Count;
        Ok(Finding {
            regions,
            features,
            candidates,
            of_points,
            diagram: built.diagram.clone(),
            judged,
        })
    }

    /// For each loop that stands out, the place of every row round it, if it is a loop of points.
    ///
    /// A phase is in radians, from 0 up to 2π. It is NaN for a row that has nothing to do with the loop.
    /// The first row that has one is at 0, and on the whole they rise from each row to the next.
    ///
    /// # Errors
    /// If the work is over the memory budget, or is cancelled.
    pub fn phases(&self, context: &Context) -> Result<Vec<Option<Vec<f64>>>> {
        let Some(loops) = self.findings.iter().find(|it| it.degree() == 1) else {
            return Ok(Vec::new());
        };
        Ok(self
            .turns(&loops.judged, context)?
            .into_iter()
            .map(|it| it.map(phases::oriented))
            .collect())
    }

    fn turns(&self, judged: &Judged, context: &Context) -> Result<Vec<Option<Vec<f64>>>> {
        let Some([sites, _]) = &judged.built.view.sites else { return Ok(vec![None; judged.sure]) };
        context.afford(
            8.0 * (judged.sure * sites.len()) as f64,
            "the phases",
            "take fewer rows",
        )?;
        let homes = self.plan.homes(context)?;
        let of_rows = |phases: Option<phases::Phases>| {
            let mut turns = vec![f64::NAN; sites.len()];
            phases
                .iter()
                .flat_map(|it| &it.sites)
                .for_each(|&(site, phase)| turns[site as usize] = phase);
            Some(homes.as_ref().map_or(turns.clone(), |homes| {
                homes.iter().map(|&it| turns[it as usize]).collect()
            }))
        };
        Ok(phases::of(judged, judged.sure, context)?.into_iter().map(of_rows).collect())
    }

    /// The input, with what was chosen for it.
    pub fn input(&self) -> &Loaded {
        &self.input
    }

    /// The diagram that its [`choices`](Self::choices) give: that of the view in which the highest
    /// features were found. Another degree may have [one of its own](Finding::diagram).
    pub fn diagram(&self) -> &Arc<Diagram> {
        &self.lead.diagram
    }

    /// The window in which prominence is measured in that diagram.
    pub fn window(&self) -> Window {
        self.window
    }

    /// The greatest p-value of a feature that counts.
    pub fn significance(&self) -> f64 {
        self.significance
    }

    /// The settings that, with those that were given, reproduce its diagram and regions.
    pub fn choices(&self) -> &[Advice] {
        &self.choices
    }

    /// What looks amiss in the input, with the setting that would mend it.
    pub fn hints(&self) -> &[Message] {
        &self.hints
    }

    /// What it says of each degree, ascending.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The features that stand out, by degree and then the surest first.
    pub fn features(&self) -> impl Iterator<Item = &Feature> {
        self.findings.iter().flat_map(Finding::features)
    }

    /// The points that its diagram is of, ascending, if they are only a sample.
    pub fn sample(&self) -> Option<&[u64]> {
        self.sample.as_deref()
    }

    /// Each point, pixel or vertex of its diagram, by its position or name, with the minimal grades at
    /// which it is present. A diagram alone gives none.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (u64, &[Grade])> {
        self.vertices.iter()
    }
}

impl std::fmt::Debug for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Summary")
            .field("choices", &self.choices)
            .field("findings", &self.findings)
            .finish_non_exhaustive()
    }
}

/// The mean of some points or pixels, if a few coordinates say where that is.
fn centre(data: &Data, rows: &[u64]) -> Vec<f64> {
    let mean = |coordinate: &dyn Fn(usize) -> f64| -> f64 {
        rows.iter().map(|&row| coordinate(row as usize) / rows.len() as f64).sum()
    };
    match data {
        _ if rows.is_empty() => Vec::new(),
        Data::Points(points) if points.dimension() <= 3 => {
            (0..points.dimension()).map(|axis| mean(&|row| points.point(row)[axis])).collect()
        }
        Data::Image(image) => {
            let along = |(axis, side): (usize, &usize)| {
                let stride: usize = image.shape()[axis + 1..].iter().product();
                mean(&|pixel| (pixel / stride % side) as f64)
            };
            image.shape().iter().enumerate().map(along).collect()
        }
        _ => Vec::new(),
    }
}
