//! What a summary says of one degree.

use std::sync::Arc;

use super::Summary;
use crate::answer::judge::Judged;
use crate::answer::line::Place;
use crate::build::{Data, Points};
use crate::{Advice, Context, Diagram, Grade, Regions, Result};

/// Whether anything stands out in one degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Some features stand out from the rest.
    Clear,
    /// None does.
    None,
    /// None does, but there are near misses.
    Unclear,
}

impl Verdict {
    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        ["clear", "none", "unclear"][self as usize]
    }
}

/// What a [`Summary`] says of one degree.
#[derive(Clone)]
pub struct Finding {
    pub(super) regions: Regions,
    pub(super) features: Vec<Feature>,
    pub(super) candidates: Vec<Feature>,
    /// Whether the data is points, whose components are called clusters.
    pub(super) of_points: bool,
    pub(super) diagram: Arc<Diagram>,
    pub(super) judged: Judged,
}

impl std::fmt::Debug for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut debug = f.debug_struct("Finding");
        debug
            .field("degree", &self.degree())
            .field("features", &self.features)
            .finish_non_exhaustive()
    }
}

impl Finding {
    /// The degree of homology: 0 for components, 1 for loops and 2 for voids.
    pub fn degree(&self) -> u32 {
        self.regions.degree()
    }

    /// Whether anything stands out.
    pub fn verdict(&self) -> Verdict {
        match (self.features.len(), self.candidates.len()) {
            (0, 0) => Verdict::None,
            (0, _) => Verdict::Unclear,
            _ => Verdict::Clear,
        }
    }

    /// How many features stand out: 0 if none does, or if it is unclear.
    pub fn count(&self) -> usize {
        self.features.len()
    }

    /// The features that stand out, the surest first.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// The near misses, the surest first.
    pub fn candidates(&self) -> &[Feature] {
        &self.candidates
    }

    /// Where its features were found, as in "in the first 2 principal components, 41% of the variance",
    /// unless that is the data as given.
    pub fn view(&self) -> Option<&str> {
        self.judged.built.view.words.as_deref()
    }

    /// The settings that build that view.
    pub fn choices(&self) -> Vec<Advice> {
        self.judged.built.view.flags.choices()
    }

    /// The diagram of that view. It has a class across the rectangle of each feature.
    pub fn diagram(&self) -> &Arc<Diagram> {
        &self.diagram
    }

    /// What its p-values take chance to be, in words. If that is not known, features are only ranked.
    pub fn null(&self) -> Option<&str> {
        self.judged.null
    }

    /// All regions of this degree in that diagram and its window.
    pub fn regions(&self) -> &Regions {
        &self.regions
    }

    /// The greatest prominence of a region that is neither a feature nor, if it is unclear, a
    /// candidate.
    pub fn next(&self) -> Option<f64> {
        let named = if self.features.is_empty() { &self.candidates } else { &self.features };
        let mut regions = self.regions.as_slice().iter().enumerate();
        let next = regions.find(|(at, _)| named.iter().all(|feature| feature.region != *at));
        next.map(|(_, region)| region.prominence())
    }
}

/// A component, loop or void that stands out, or may.
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    pub(super) degree: u32,
    pub(super) number: usize,
    pub(super) p_value: Option<f64>,
    pub(super) period: Option<f64>,
    pub(super) region: usize,
    pub(super) prominence: f64,
    pub(super) longest: [Grade; 2],
    pub(super) lasting: [Grade; 2],
    pub(super) evidence: Option<f64>,
    pub(super) place: Place,
    pub(super) centre: Vec<f64>,
}

impl Feature {
    /// The degree of homology.
    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// Its number within its degree, from 1, the surest first. Near misses are numbered on from there.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The chance that a lump with no such feature shows one as strong, anywhere in this degree and in
    /// any view. The component that never dies has none, and nothing has where [no null](Finding::null)
    /// is known. Values under 0.001 are extrapolated.
    pub fn p_value(&self) -> Option<f64> {
        self.p_value
    }

    /// For a loop of a series, the mean number of rows in one turn.
    pub fn period(&self) -> Option<f64> {
        self.period
    }

    /// The position of the region that draws it among the [regions](Finding::regions) of its degree, from 0.
    pub fn region(&self) -> usize {
        self.region
    }

    /// Its region's [prominence](crate::Region::prominence).
    pub fn prominence(&self) -> f64 {
        self.prominence
    }

    /// The lower end of its region's longest bar in the window.
    pub fn birth(&self) -> Grade {
        self.longest[0]
    }

    /// The upper end of that bar.
    pub fn death(&self) -> Grade {
        self.longest[1]
    }

    /// The values of `x` over which it lasts. With [`y_range`](Self::y_range) they make a rectangle
    /// across which the [diagram](Finding::diagram) has a class. That holds its lower sides and not its
    /// upper ones, may leave the window, and may be infinite.
    pub fn x_range(&self) -> [f64; 2] {
        self.lasting.map(|corner| corner.x)
    }

    /// The values of `y` over which it lasts.
    pub fn y_range(&self) -> [f64; 2] {
        self.lasting.map(|corner| corner.y)
    }

    /// If it has a p-value, the evidence for it as a multiple of what would just count.
    pub fn evidence(&self) -> Option<f64> {
        self.evidence
    }

    /// The points of its component or of a short cycle, as [`Cell::vertices`](crate::Cell::vertices)
    /// names them: positions in the data, or pixels in row-major order. A loop's go round it, and
    /// others ascend. A diagram alone gives none.
    ///
    /// If rows of a file were left out, [`Loaded::row`](crate::Loaded::row) gives a point's row.
    pub fn points(&self) -> &[u64] {
        &self.place.points
    }

    /// The points of each cell of its cycle: edges for a loop, and faces for a void. A component has
    /// none.
    pub fn cells(&self) -> &[Vec<u64>] {
        &self.place.cells
    }

    /// The mean position of its points, if they are pixels or have at most three coordinates.
    pub fn centre(&self) -> Option<&[f64]> {
        Some(&self.centre[..]).filter(|centre| !centre.is_empty())
    }
}

/// The points of a [`Finding`], for figures. It may change in any release.
#[doc(hidden)]
pub struct Seen {
    /// Every row as it lies in the view, and what its axes are, unless it is the data as given.
    pub points: Option<(Points, &'static str)>,
    /// As [`Summary::entries`], for the finding's own diagram.
    pub entries: Vec<(u64, Vec<Grade>)>,
    pub is_series: bool,
    /// Whether the scale of the diagram is in the units of the points.
    pub is_to_scale: bool,
}

impl Summary {
    /// The points of one of its findings.
    #[doc(hidden)]
    pub fn seen(&self, finding: &Finding, context: &Context) -> Result<Seen> {
        let (built, plan) = (&finding.judged.built, &self.plan);
        let (view, is_series) = (&built.view, self.input.recipe().is_series());
        let vertices = built.vertices(context)?.renamed(|vertex| plan.row(view.site(vertex)));
        let moved = view.sites.as_ref().filter(|it| is_series || !Arc::ptr_eq(&it[0], &it[1]));
        let points = match moved.map(|it| &*it[0]) {
            Some(Data::Points(sites)) => {
                let axis = match (is_series, view.flags.spectral) {
                    (true, _) => "window coordinate",
                    (_, Some(_)) => "spectral coordinate",
                    _ => "principal component",
                };
                Some((plan.homes(context)?.map_or(sites.clone(), |it| sites.select(&it)), axis))
            }
            _ => None,
        };
        Ok(Seen {
            is_to_scale: points.is_some() || self.input.recipe().standardise != Some(true),
            points,
            entries: vertices.iter().map(|(row, grades)| (row, grades.to_vec())).collect(),
            is_series,
        })
    }
}
