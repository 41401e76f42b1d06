//! Clusters on their data, with the tree above them.

use std::collections::BTreeMap;

use bipers::cluster::Clusters;
use bipers::{Loaded, Result};
use serde_json::json;

use crate::badge::Badge;
use crate::chart::Chart;
use crate::data::{Plate, Sight, Sites, Trace};
use crate::draw::{encode, no_picture};
use crate::figure::{Figure, Format, argument};
use crate::subject::account;
use crate::text::{chance, count, counted};
use crate::{layout, page};

/// What is drawn of some [`Clusters`], as the Python package keeps it. It may change in any release.
#[doc(hidden)]
#[derive(Default)]
pub struct Grouping {
    pub labels: Vec<i64>,
    pub strengths: Vec<f64>,
    pub p_values: Vec<Option<f64>>,
    pub merges: Vec<([usize; 2], f64)>,
    pub view: Option<String>,
    pub sample: Option<usize>,
}

/// A grouping as it is shown.
pub(crate) struct Groups {
    pub headline: String,
    pub remarks: Vec<String>,
    /// Each cluster's badge, its words, and its size.
    pub leaves: Vec<(Badge, String, usize)>,
    pub sight: Sight,
    pub tree: Option<Chart>,
}

impl Figure {
    /// The data alone, as SVG or PNG, with a label for each row. Each cluster has a colour and its
    /// label; rows whose label is negative are noise, and grey. The title and the size are used.
    ///
    /// # Errors
    /// If the format is HTML, the labels are not one for each row, or the data is a graph or empty.
    pub fn clusters(&self, input: &Loaded, labels: &[i64], format: Format) -> Result<Vec<u8>> {
        if format == Format::Html {
            return Err(argument("labels alone are drawn as SVG or PNG, not as a page".into()));
        }
        self.grouping(
            input,
            &Grouping { labels: labels.into(), ..Grouping::default() },
            Some(format),
        )
    }

    /// The clusters that were found in an input, as [`clusters`](Self::clusters) draws them, beside
    /// their tree. A page holds the data, and can save the labels.
    ///
    /// # Errors
    /// If the clusters are not of this input, or its points have no picture.
    pub fn clustering(&self, input: &Loaded, found: &Clusters, format: Format) -> Result<Vec<u8>> {
        let grouping = Grouping {
            labels: found.labels().into(),
            strengths: found.strengths().into(),
            p_values: found.p_values().into(),
            merges: found.merges().iter().map(|it| (it.branches(), it.height())).collect(),
            view: found.view().map(String::from),
            sample: found.sample(),
        };
        self.grouping(input, &grouping, Some(format))
    }

    /// The same of a grouping. With no format, it is JSON for the Python package to draw.
    #[doc(hidden)]
    pub fn grouping(
        &self,
        input: &Loaded,
        grouping: &Grouping,
        format: Option<Format>,
    ) -> Result<Vec<u8>> {
        self.check()?;
        let groups = Groups::new(input, grouping)?;
        if format == Some(Format::Html) {
            return page::of_groups(self, input, grouping, &groups).map(String::into_bytes);
        }
        let Groups { headline, remarks, sight, tree, .. } = groups;
        let plate = Plate::new(&sight, None, self.data_frame(tree.is_some()));
        let heading = match (self.title.is_empty(), grouping.strengths.is_empty()) {
            (true, _) => headline,
            (false, true) => self.title.clone(),
            (false, false) => format!("{headline}: {}", self.title),
        };
        let Some(format) = format else {
            let scene = json!({
                "heading": heading,
                "remarks": remarks,
                "plates": [plate],
                "chart": tree,
                "style": crate::style::STYLE,
            });
            return Ok(scene.to_string().into_bytes());
        };
        encode(&layout::groups(&plate, tree.as_ref(), &heading, &remarks), format)
    }
}

impl Groups {
    fn new(input: &Loaded, grouping: &Grouping) -> Result<Self> {
        let (data, labels) = (input.data().ok_or_else(no_picture)?, &grouping.labels);
        if labels.len() != data.len() {
            let (labels, rows) = (counted(labels.len(), "label"), counted(data.len(), "row"));
            return Err(argument(format!("there are {labels} for {rows}")));
        }
        let mut sites = Sites::new(data, input.column_names(), None).ok_or_else(no_picture)?;
        let mut clusters = BTreeMap::<usize, Vec<u64>>::new();
        for (row, &label) in labels.iter().enumerate().filter(|row| *row.1 >= 0) {
            clusters.entry(label as usize).or_default().push(row as u64);
        }
        let leaf = |(&label, rows): (&usize, &Vec<u64>)| {
            let p = grouping.p_values.get(label).copied().flatten();
            let sure = p.map_or(String::new(), |p| format!(", {}", chance(p)));
            (Badge::new(label, label, false), counted(rows.len(), "point") + &sure, rows.len())
        };
        let leaves = Vec::from_iter(clusters.iter().map(leaf));
        let trace = |(leaf, rows): (&(Badge, _, _), &Vec<u64>)| {
            Trace::component(&sites, leaf.0.clone(), rows, leaves.len())
        };
        let traces = leaves.iter().zip(clusters.values()).map(trace).collect();

        let (noise, all) =
            (labels.iter().filter(|&&it| it < 0).count(), counted(labels.len(), "point"));
        if noise > 0 {
            sites.notes.insert(0, format!("In grey, as noise: {} of {all}.", count(noise)));
        }
        let mut remarks = Vec::from_iter(account(input, false));
        remarks.extend(grouping.view.iter().map(|view| format!("Seen {view}.")));
        let sample = |used| format!("Found on a sample of {} of the {all}.", count(used));
        remarks.extend(grouping.sample.map(sample));

        let merges = &grouping.merges;
        let mut tree = None;
        if !merges.is_empty() {
            if !is_tree(merges, leaves.len()) {
                return Err(argument("the tree is not one of these clusters".into()));
            }
            let rows = leaves.iter().map(|it| (it.0.clone(), it.1.clone()));
            let chart = tree.insert(Chart::tree(rows.collect(), merges));
            let note = "p is the chance that one lump shows as clear a split. The cluster that the \
                others split from has none.";
            chart.notes.extend(grouping.p_values.iter().any(Option::is_some).then(|| note.into()));
        }
        let headline = match leaves.len() {
            1 if !grouping.strengths.is_empty() => "One lump: no separate clusters".into(),
            clusters => counted(clusters, "cluster"),
        };
        let sight = Sight { caption: "In the data", sites, traces };
        Ok(Self { headline, remarks, leaves, sight, tree })
    }
}

/// Whether each branch but the root is merged once, after it is made.
fn is_tree(merges: &[([usize; 2], f64)], leaves: usize) -> bool {
    let mut is_free = vec![true; leaves];
    merges.len() + 1 == leaves
        && merges.iter().all(|(branches, height)| {
            let takes = |&it: &usize| is_free.get_mut(it).is_some_and(std::mem::take);
            let is_sound = branches.iter().all(takes) && height.is_finite();
            is_free.push(true);
            is_sound
        })
}
