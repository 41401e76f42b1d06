//! What a figure is of: a diagram, with what is known of its features and its data.

use bipers::build::Data;
use bipers::summary::{Feature, Finding, Seen, Summary};
use bipers::{Advice, AxisKind, Context, Diagram, Loaded, Region, Result, Setting};

use crate::badge::Badge;
use crate::text::{chance, count, counted, rounded};
use crate::window::{Span, Window};

/// The most phases that are found for a figure, over all loops and rows.
const MOST_PHASES: usize = 5_000_000;

pub(crate) struct Subject<'a> {
    pub(crate) diagram: &'a Diagram,
    pub(crate) summary: Option<(&'a Summary, &'a Context)>,
}

impl<'a> From<&'a Diagram> for Subject<'a> {
    fn from(diagram: &'a Diagram) -> Self {
        Self { diagram, summary: None }
    }
}

impl<'a> Subject<'a> {
    pub(crate) fn new(summary: &'a Summary, context: &'a Context) -> Self {
        Self { diagram: summary.diagram(), summary: Some((summary, context)) }
    }

    pub(crate) fn degrees(&self) -> Vec<u32> {
        match self.summary {
            Some((summary, _)) => summary.findings().iter().map(Finding::degree).collect(),
            None => self.diagram.degrees().into(),
        }
    }

    fn finding(&self, degree: Option<u32>) -> Option<&'a Finding> {
        self.summary?.0.findings().iter().find(|one| Some(one.degree()) == degree)
    }

    /// Each degree of a summary may have been found in a view of its own.
    pub(crate) fn diagram_of(&self, degree: Option<u32>) -> &'a Diagram {
        self.finding(degree).map_or(self.diagram, |finding| finding.diagram())
    }

    /// Which rows were taken, and what looks amiss in them.
    pub(crate) fn source(&self) -> Vec<String> {
        let Some((summary, _)) = self.summary else { return Vec::new() };
        let hints = summary.hints().iter().map(|hint| format!("Hint: {hint}."));
        let is_viewed = summary.findings().iter().any(|it| it.view().is_some());
        account(summary.input(), is_viewed).into_iter().chain(hints).collect()
    }

    /// What the summary says of a degree.
    pub(crate) fn reading(&self, degree: Option<u32>) -> Result<Option<Reading<'a>>> {
        let Some(((summary, context), finding)) = self.summary.zip(self.finding(degree)) else {
            return Ok(None);
        };
        let data = summary.input().data();
        let is_cloud = matches!(data, Some(Data::Points(_) | Data::Distances(_)));
        let of_points = is_cloud || finding.diagram().axes()[0].kind() == AxisKind::Count;
        // One cluster is no finding, as all data has it. Nor is the ground of a picture.
        let is_lump = match finding.features() {
            [one] if finding.degree() == 0 => {
                of_points || (finding.null().is_some() && one.p_value().is_none())
            }
            _ => false,
        };
        let sure = finding.features().iter().filter(|_| !is_lump).map(|it| (it, false));
        let all = sure.chain(finding.candidates().iter().map(|it| (it, true)));
        let (noun, unit) = match data {
            Some(Data::Image(_)) => ("Component", "pixel"),
            _ if of_points => ("Cluster", "point"),
            _ => ("Component", "point"),
        };
        let noun = [noun, "Loop", "Void", "Hole"][finding.degree().min(3) as usize];
        let mark = |(feature, doubtful): (&'a Feature, bool)| Mark {
            badge: Badge::new(feature.number() - 1, feature.number(), doubtful),
            name: format!("{noun} {}", feature.number()),
            words: words(feature, finding, unit),
            feature,
        };

        let seen = summary.seen(finding, context)?;
        let mut remarks = Vec::from_iter(finding.view().map(|view| format!("Seen {view}.")));
        let (used, rows) = (seen.entries.len(), data.map_or(0, Data::len));
        // Copies of a row are one point too, and make no sample.
        let takes = |it: &Advice| [Setting::Sample, Setting::Cover].contains(&it.setting());
        let is_sampled = summary.sample().is_some() || finding.choices().iter().any(takes);
        let is_sampled = is_cloud && is_sampled && (1..rows).contains(&used);
        if is_sampled {
            let (used, rows) = (count(used), counted(rows, "point"));
            remarks.push(format!("Judged on a sample of {used} of the {rows}."));
        }
        Ok(Some(Reading {
            headline: finding.headline().trim_end_matches('.').into(),
            window: Window::of(finding.regions().window()),
            regions: finding.regions().as_slice(),
            marks: all.map(mark).collect(),
            remarks,
            is_sampled,
            seen,
            finding,
            summary,
            context,
        }))
    }
}

/// How raw data was read, but for what each view chooses for itself.
pub(crate) fn account(input: &Loaded, is_viewed: bool) -> Option<String> {
    let is_idle = |clause: &&str| {
        ["header", "filtration"].iter().any(|it| clause.starts_with(it))
            || clause.contains("pixels enter first")
            || (is_viewed && clause.contains("local mean"))
    };
    let clauses = Vec::from_iter(input.account().as_str().split("; ").filter(|it| !is_idle(it)));
    let text = clauses.join("; ");
    (input.data().is_some() && !text.is_empty()).then(|| format!("The data: {text}."))
}

/// How sure a feature is, and how large.
fn words(feature: &Feature, finding: &Finding, unit: &str) -> String {
    let sure = match (feature.p_value(), finding.null()) {
        (Some(p), _) => chance(p),
        (None, Some(_)) => "needs no p".into(),
        (None, None) => format!("prominence {}", rounded(feature.prominence(), 2)),
    };
    match (feature.period(), feature.points().len()) {
        (Some(period), _) => format!("{sure}, period {} rows", rounded(period, 3)),
        (None, 0) => sure,
        (None, size) => format!("{sure}, {}", counted(size, unit)),
    }
}

/// The regions of one degree, and those of them that stand out or may do.
pub(crate) struct Reading<'a> {
    pub headline: String,
    /// What was chosen for this degree: its view and its sample.
    pub remarks: Vec<String>,
    pub is_sampled: bool,
    pub window: Window,
    pub regions: &'a [Region],
    pub marks: Vec<Mark<'a>>,
    pub seen: Seen,
    pub finding: &'a Finding,
    pub summary: &'a Summary,
    context: &'a Context,
}

pub(crate) struct Mark<'a> {
    pub badge: Badge,
    /// As in "Loop 2".
    pub name: String,
    pub words: String,
    pub feature: &'a Feature,
}

impl Reading<'_> {
    /// The badge of the region of a rank, counted from 0.
    pub fn badge(&self, rank: usize) -> Option<&Badge> {
        self.marks.iter().find(|mark| mark.feature.region() == rank).map(|mark| &mark.badge)
    }

    /// Whether its diagram is of a picture that was levelled, as only a summary can do.
    pub fn is_levelled(&self) -> bool {
        self.finding.view().is_some() && matches!(self.summary.input().data(), Some(Data::Image(_)))
    }

    /// Its window on logarithmic axes, if those are neighbours and a scale.
    pub fn logarithmic(&self) -> Option<Window> {
        let ([across, up], [x, y]) = (self.finding.diagram().axes(), self.window.0);
        let is_apt = across.kind() == AxisKind::Count
            && up.kind() != AxisKind::Function
            && (x.low < 0.0 && y.high > 0.0);
        let births = self.marks.iter().map(|mark| mark.feature.y_range()[0]);
        // In many dimensions nothing is born early, and a low knee would leave the frame empty.
        let mut usual = Vec::from_iter(self.regions.iter().take(50).map(|it| it.birth().y));
        usual.sort_unstable_by(f64::total_cmp);
        let births = births.chain(usual.get(usual.len() / 2).copied());
        let first = births.filter(|&it| it > 0.0).fold(y.high, f64::min);
        // The margins show the first level and the last, which lie on the window's sides.
        let x = Span { whole: true, knee: Some(1.0), ..Span::new(x.low * 1.15, x.high + 0.3) };
        let y = Span { knee: Some((first / 2.0).max(y.high / 3000.0)), ..y };
        is_apt.then_some(Window([x, y]))
    }

    /// Each row's phase for each loop that stands out, if they are loops of points.
    pub fn phases(&self) -> Result<Vec<Vec<f64>>> {
        let rows = self.summary.input().data().map_or(0, Data::len);
        if self.finding.degree() != 1 || !(1..=MOST_PHASES).contains(&(rows * self.finding.count()))
        {
            return Ok(Vec::new());
        }
        Ok(self.summary.phases(self.context)?.into_iter().flatten().collect())
    }

    /// Whether the first loop's phase can colour the data, with no other loop to be mistaken for.
    pub fn is_cyclic(&self) -> bool {
        self.finding.count() == 1 || self.seen.is_series
    }
}
