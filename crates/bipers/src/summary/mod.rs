//! From data to an answer: how many clusters, loops and voids stand out, and where they are.
//!
//! The diagram and its regions are exact. What *stands out* is decided by rules of thumb, which
//! `docs/summary.md` gives with their measured error rates.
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
//! # Ok::<(), bipers::Error>(())
//! ```

mod choose;
mod evidence;
mod finding;
mod gap;
mod json;
mod place;
mod text;
mod vertices;
mod window;

use std::sync::Arc;

pub use finding::{Feature, Finding, Verdict};
use rayon::prelude::*;
pub use window::window;

use self::evidence::Scatter;
use self::place::{Finder, Place};
use self::vertices::Vertices;
use crate::build::Data;
use crate::{Advice, Complex, Context, Diagram, Grade, Loaded, Regions, Result, Setting, Window};

/// The most candidates that are named in one degree.
const CANDIDATES: usize = 10;

/// What stands out in an input, degree by degree. See the [module](self).
#[derive(Clone, Debug)]
pub struct Summary {
    input: Loaded,
    diagram: Arc<Diagram>,
    /// Whether `x` is minus a number of neighbours.
    has_levels: bool,
    window: Window,
    choices: Vec<Advice>,
    vertices: Vertices,
    findings: Vec<Finding>,
}

/// A region that a rule has picked.
#[derive(Clone, Copy)]
struct Pick {
    region: usize,
    /// The corners of a rectangle inside it.
    lasting: [Grade; 2],
    evidence: Option<f64>,
}

/// The regions that stand out, and those that may.
#[derive(Default)]
struct Picks {
    sure: Vec<Pick>,
    doubtful: Vec<Pick>,
}

impl Summary {
    /// Summarises an input, in a window or else in [the one that suits it](window()).
    ///
    /// For points and distances it chooses whatever the recipe leaves open: the bifiltration, its
    /// levels, and a sample if there are too many. All else is taken as it is given.
    ///
    /// # Errors
    /// As for [`Loaded::diagram`] and [`Diagram::regions`], or if there are no points.
    pub fn new(input: &Loaded, window: Option<Window>, context: &Context) -> Result<Self> {
        let (input, choices) = choose::recipe(input.clone())?;
        let input = if input.saved().is_some() { input } else { input.built(context)? };
        let mut summary = Self::of_diagram(&input, input.diagram(context)?, window, context)?;
        summary.choices.splice(..0, choices);
        Ok(summary)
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
        let complex = input.saved().is_none().then(|| input.complex(context)).transpose()?;
        let vertices = complex.as_deref().map(Vertices::of).unwrap_or_default();
        let filtration = input.data().map(|data| input.recipe().filtration_for(data));
        let has_levels = filtration.map_or(window::has_levels(&diagram), |it| it.row().levels);
        let window = window.map_or_else(|| window::of(&diagram, &vertices, has_levels), Ok);
        let window = window.map_err(|error| input.blame(error))?;
        let (low, high) = (window.low(), window.high());
        let corners = [low.x, low.y, high.x, high.y].map(text::exact).join(",");
        let (input, choices) = (input.clone(), vec![Setting::Window.to(corners)]);
        let findings = Vec::new();
        let mut summary = Self { input, diagram, has_levels, window, choices, vertices, findings };
        let scale = filtration.and_then(|it| it.row().scale);
        let is_rips = scale.unwrap_or(summary.diagram.axes()[1].label()) == "distance";
        let findings = summary.find(complex.as_deref(), is_rips, context);
        summary.findings = findings.map_err(|error| summary.input.blame(error))?;
        Ok(summary)
    }

    fn find(
        &self,
        complex: Option<&Complex>,
        is_rips: bool,
        context: &Context,
    ) -> Result<Vec<Finding>> {
        let regions = |&degree: &u32| self.diagram.regions(degree, &self.window, context);
        let regions: Vec<Regions> =
            self.diagram.degrees().iter().map(regions).collect::<Result<_>>()?;
        let scatter = self.has_levels.then(|| Scatter::of(&self.diagram, is_rips));
        let (mut picks, mut clusters) = (Vec::new(), Vec::new());
        for regions in &regions {
            let own = match &scatter {
                Some(scatter) => scatter.picks(&self.diagram, regions, &clusters),
                None => gap::picks(regions),
            };
            if regions.degree() == 0 {
                clusters.extend(own.sure.iter().map(|pick| &regions.as_slice()[pick.region]));
            }
            picks.push(own);
        }
        let finder = complex.map(|complex| Finder {
            complex,
            has_scale: self.has_levels || self.vertices.have_scale(),
            field: self.diagram.field().unwrap_or_default(),
            window: &self.window,
            context,
        });
        let of_points = self.has_levels || choose::is_cloud(&self.input);
        let finding = |(regions, Picks { sure, mut doubtful })| {
            doubtful.truncate(CANDIDATES);
            let features = self.describe(sure, &regions, finder.as_ref())?;
            let candidates = self.describe(doubtful, &regions, finder.as_ref())?;
            Ok(Finding { regions, features, candidates, of_points })
        };
        regions.into_par_iter().zip(picks).with_max_len(1).map(finding).collect()
    }

    fn describe(
        &self,
        mut picks: Vec<Pick>,
        regions: &Regions,
        finder: Option<&Finder>,
    ) -> Result<Vec<Feature>> {
        picks.sort_by_key(|pick| pick.region);
        let (degree, all) = (regions.degree(), regions.as_slice());
        let middle = |pick: &Pick| {
            let (low, high) = (self.window.low(), self.window.high());
            let [a, b] =
                pick.lasting.map(|at| [at.x.clamp(low.x, high.x), at.y.clamp(low.y, high.y)]);
            let inside = Grade::new(a[0].midpoint(b[0]), a[1].midpoint(b[1])).join(pick.lasting[0]);
            (&all[pick.region], inside)
        };
        let places = match finder {
            Some(finder) => finder.places(degree, &Vec::from_iter(picks.iter().map(middle)))?,
            None => vec![Place::default(); picks.len()],
        };
        let feature = |(Pick { region, lasting, evidence }, place): (Pick, Place)| Feature {
            degree,
            region,
            prominence: all[region].prominence(),
            longest: [all[region].birth(), all[region].death()],
            lasting,
            evidence,
            centre: self.input.data().map_or(Vec::new(), |data| centre(data, &place.points)),
            place,
        };
        Ok(picks.into_iter().zip(places).map(feature).collect())
    }

    /// The input, with what was chosen for it and with its complex built.
    pub fn input(&self) -> &Loaded {
        &self.input
    }

    /// The diagram that was summarised.
    pub fn diagram(&self) -> &Arc<Diagram> {
        &self.diagram
    }

    /// The window in which prominence is measured.
    pub fn window(&self) -> Window {
        self.window
    }

    /// The settings that, with those that were given, reproduce its diagram and regions.
    pub fn choices(&self) -> &[Advice] {
        &self.choices
    }

    /// What it says of each degree, ascending.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The features that stand out, by degree and then by falling prominence.
    pub fn features(&self) -> impl Iterator<Item = &Feature> {
        self.findings.iter().flat_map(Finding::features)
    }

    /// The points that were used, ascending, if they are only a sample.
    pub fn sample(&self) -> Option<&[u64]> {
        let is_sampled = self.input.recipe().sample < self.input.data().map(Data::len);
        self.input.recipe().sample.filter(|_| is_sampled).map(|_| self.vertices.names())
    }

    /// Each point, pixel or vertex that was used, by its position or name, with the minimal grades at
    /// which it is present. A diagram alone gives none.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (u64, &[Grade])> {
        self.vertices.iter()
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
