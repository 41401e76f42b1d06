//! What a figure is of: a diagram, with what is known of its features and its data.

use bipers::summary::{Feature, Summary};
use bipers::{Diagram, Region};

use crate::badge::Badge;
use crate::window::Window;

pub(crate) struct Subject<'a> {
    pub(crate) diagram: &'a Diagram,
    pub(crate) summary: Option<&'a Summary>,
}

impl<'a> From<&'a Diagram> for Subject<'a> {
    fn from(diagram: &'a Diagram) -> Self {
        Self { diagram, summary: None }
    }
}

impl<'a> From<&'a Summary> for Subject<'a> {
    fn from(summary: &'a Summary) -> Self {
        Self { diagram: summary.diagram(), summary: Some(summary) }
    }
}

impl<'a> Subject<'a> {
    /// What the summary says of a degree.
    pub(crate) fn reading(&self, degree: Option<u32>) -> Option<Reading<'a>> {
        let summary = self.summary?;
        let finding = summary.findings().iter().find(|one| Some(one.degree()) == degree)?;
        let features = finding.features().iter().map(|feature| (feature, false));
        let all = features.chain(finding.candidates().iter().map(|feature| (feature, true)));
        let mark = |(index, (feature, doubtful)): (usize, (&'a Feature, bool))| Mark {
            badge: Badge::new(index, feature.number(), doubtful),
            feature,
        };
        Some(Reading {
            headline: finding.headline().trim_end_matches('.').into(),
            window: Window::of(&summary.window()),
            regions: finding.regions().as_slice(),
            marks: all.enumerate().map(mark).collect(),
        })
    }
}

/// The regions of one degree, and those of them that stand out or may do.
pub(crate) struct Reading<'a> {
    pub headline: String,
    pub window: Window,
    pub regions: &'a [Region],
    pub marks: Vec<Mark<'a>>,
}

pub(crate) struct Mark<'a> {
    pub badge: Badge,
    pub feature: &'a Feature,
}

impl Reading<'_> {
    /// The badge of the region of a rank, counted from 0.
    pub fn badge(&self, rank: usize) -> Option<&Badge> {
        self.marks.iter().find(|mark| mark.feature.region() == rank).map(|mark| &mark.badge)
    }
}
