//! What a summary says of one degree.

use super::place::Place;
use crate::{Grade, Regions};

/// Whether anything stands out in one degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Some features stand out from the rest.
    Clear,
    /// None does.
    None,
    /// There are candidates, but nothing parts them from the rest.
    Unclear,
}

impl Verdict {
    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        ["clear", "none", "unclear"][self as usize]
    }
}

/// What a [`Summary`](super::Summary) says of one degree.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(super) regions: Regions,
    pub(super) features: Vec<Feature>,
    pub(super) candidates: Vec<Feature>,
    /// Whether the data is points, whose components are called clusters.
    pub(super) of_points: bool,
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

    /// The features that stand out, by falling prominence.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// The doubtful features, by falling prominence.
    pub fn candidates(&self) -> &[Feature] {
        &self.candidates
    }

    /// All regions of this degree in the summary's window.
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

    /// Its position among the [regions](Finding::regions) of its degree, from 0.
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
    /// inside its region, which may leave the window, and may be infinite.
    pub fn x_range(&self) -> [f64; 2] {
        self.lasting.map(|corner| corner.x)
    }

    /// The values of `y` over which it lasts.
    pub fn y_range(&self) -> [f64; 2] {
        self.lasting.map(|corner| corner.y)
    }

    /// Where `x` counts neighbours, the evidence for it as a multiple of what noise reaches. The
    /// cluster that never dies needs none.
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
