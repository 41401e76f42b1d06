//! A row for each feature beside one axis: its evidence against chance, or its branch of a tree.

use serde::Serialize;

use crate::badge::Badge;
use crate::style::{Colour, STYLE};
use crate::subject::{Mark, Reading};
use crate::text::{Scale, exact};
use crate::window::{Point, Span};

/// The most features that are compared with chance.
const MOST: usize = 12;

#[derive(Debug, Serialize)]
pub(crate) struct Chart {
    pub caption: &'static str,
    pub scale: Scale,
    /// From the top.
    pub rows: Vec<(Option<Badge>, String)>,
    pub strokes: Vec<Stroke>,
    /// The share of the axis that chance reaches.
    pub chance: Option<f64>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Stroke {
    /// Each is a share of the axis, and a number of rows from the top.
    pub ends: [Point; 2],
    pub colour: Colour,
    pub width: f64,
}

impl Chart {
    /// The evidence for each feature or, where chance is not known, its prominence.
    pub fn of(reading: &Reading) -> Self {
        let (all, null) = (&reading.marks[..], reading.finding.null());
        let (mut marks, mut notes) = (Vec::from_iter(all), Vec::new());
        if all.len() > MOST {
            // The doubt is at the end of the list.
            let gone = Vec::from_iter(marks.drain(MOST / 3..all.len() - 2 * MOST / 3));
            let [first, last] = [0, gone.len() - 1].map(|at| &gone[at].badge.label);
            notes.push(match gone.len() {
                1 => format!("Left out: number {first}."),
                _ => format!("Left out: numbers {first} to {last}."),
            });
        }
        let row = |mark: &Mark| {
            let feature = mark.feature;
            let value = null.map_or(Some(feature.prominence()), |_| feature.evidence());
            ((Some(mark.badge.clone()), mark.words.clone()), value)
        };
        let (mut rows, mut values): (Vec<_>, Vec<_>) = marks.into_iter().map(row).unzip();
        if null.is_none() && reading.finding.next().is_some() {
            rows.push((None, "the best of the rest".into()));
            values.push(reading.finding.next());
        }
        let nothing = if null.is_some() { "nothing beyond chance" } else { "nothing to compare" };
        rows.extend(rows.is_empty().then(|| (None, nothing.into())));

        let most = values.iter().flatten().copied().filter(|it| it.is_finite()).fold(0.0, f64::max);
        let (caption, label, span) = match null {
            Some(null) => {
                let limit = exact(reading.summary.significance());
                notes.push(format!(
                    "p is the chance of as strong a feature in {null}. It counts if p is at most {limit}."
                ));
                if reading.finding.degree() == 0
                    && all.iter().any(|it| it.feature.p_value().is_none())
                {
                    notes.push("The first needs none, as there is always one.".into());
                }
                let span = Span { knee: Some(1.0), ..Span::new(0.0, (1.2 * most).max(4.0)) };
                ("How sure each is", "evidence (it counts from 1)", span)
            }
            None => {
                notes.push("What chance would give is not known here, so this only ranks.".into());
                ("How they compare", "prominence", Span::new(0.0, (1.1 * most).max(0.25)))
            }
        };
        if all.iter().any(|it| it.badge.doubtful) {
            notes.push("A question mark is a near miss, which is not counted.".into());
        }
        let stroke = |(at, value): (usize, Option<f64>)| {
            let badge: &Option<Badge> = &rows[at].0;
            Some(Stroke {
                ends: [0.0, span.share(value?).min(1.0)].map(|x| [x, at as f64 + 0.5]),
                colour: badge.as_ref().map_or(STYLE.dot, |badge| badge.colour),
                width: if badge.as_ref().is_some_and(|it| it.doubtful) { 3.0 } else { 8.0 },
            })
        };
        Self {
            caption,
            scale: Scale { label: label.into(), descending: false, span },
            strokes: values.into_iter().enumerate().filter_map(stroke).collect(),
            rows,
            chance: null.map(|_| span.share(1.0)),
            notes,
        }
    }

    /// The tree of some `merges` over their `leaves`. Each has two earlier branches, and a height.
    pub fn tree(leaves: Vec<(Badge, String)>, merges: &[([usize; 2], f64)]) -> Self {
        let count = leaves.len();
        let (mut order, mut open) = (Vec::new(), vec![count + merges.len() - 1]);
        while let Some(branch) = open.pop() {
            match branch.checked_sub(count) {
                Some(merge) => open.extend(merges[merge].0.iter().rev()),
                None => order.push(branch),
            }
        }
        let span = Span::new(0.0, 1.06 * merges.iter().map(|it| it.1).fold(0.0, f64::max));
        let mut tips = vec![[0.0; 2]; count];
        order.iter().enumerate().for_each(|(row, &leaf)| tips[leaf][1] = row as f64 + 0.5);
        let mut strokes = Vec::new();
        for &(branches, height) in merges {
            let (x, [a, b]) = (span.share(height), branches.map(|it| tips[it][1]));
            for branch in branches {
                let (colour, width) =
                    leaves.get(branch).map_or((STYLE.muted, 1.2), |leaf| (leaf.0.colour, 2.5));
                strokes.push(Stroke { ends: [tips[branch], [x, tips[branch][1]]], colour, width });
            }
            strokes.push(Stroke { ends: [[x, a], [x, b]], colour: STYLE.muted, width: 1.2 });
            tips.push([x, (a + b) / 2.0]);
        }
        let row = |leaf: usize| (Some(leaves[leaf].0.clone()), leaves[leaf].1.clone());
        Self {
            caption: "How they merge",
            scale: Scale { label: "distance at which they meet".into(), descending: false, span },
            rows: order.into_iter().map(row).collect(),
            strokes,
            chance: None,
            notes: Vec::new(),
        }
    }
}
