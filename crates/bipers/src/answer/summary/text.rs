//! A summary in sentences.

use std::fmt;

use super::{Feature, Finding, Summary, Verdict};
use crate::build::Data;
use crate::build::view::variances;
use crate::{Axis, AxisKind, Message};

/// How many of a feature's points are named.
const NAMED: usize = 4;

/// How many features of one degree are described.
const DESCRIBED: usize = 20;

impl Finding {
    /// Its verdict and count in a sentence, such as "3 loops stand out."
    pub fn headline(&self) -> String {
        let (noun, count) = (self.noun(), self.count());
        match self.verdict() {
            Verdict::Clear if count == 1 && noun == "cluster" => {
                "One lump: no separate clusters.".into()
            }
            Verdict::Clear if count == 1 => format!("1 {noun} stands out."),
            Verdict::Clear => format!("{count} {noun}s stand out."),
            Verdict::None => format!("No {noun} stands out."),
            Verdict::Unclear => format!("It is unclear how many {noun}s there are."),
        }
    }

    /// Whether no other region is more prominent than one that is counted, or else than a candidate.
    fn are_first(&self) -> bool {
        let named = if self.features.is_empty() { &self.candidates } else { &self.features };
        named.iter().all(|it| it.region < named.len())
    }

    fn noun(&self) -> String {
        match self.degree() {
            0 if self.of_points => "cluster".into(),
            0 => "component".into(),
            1 => "loop".into(),
            2 => "void".into(),
            degree => format!("{degree}-dimensional hole"),
        }
    }
}

impl Summary {
    /// All its sentences, line by line. The last line has its [`choices`](Self::choices).
    pub fn text(&self) -> Message {
        let mut lines = Vec::new();
        if let (Some(sample), Some(data)) = (self.sample(), self.input.data()) {
            let (used, all) = (sample.len(), data.len());
            lines.push(format!("This is estimated from a sample of {used} of the {all} points."));
        }
        if let Some(sites) = &self.plan.sites {
            lines.push(match sites.is_spread {
                true => {
                    "The values are rounded, so each row is put at random within its step.".into()
                }
                false => "Copies of a row, and weights, shape the density but are no new evidence."
                    .into(),
            });
        }
        for finding in &self.findings {
            let next = match (finding.next().map(rounded), finding.verdict()) {
                (None, _) => String::new(),
                (Some(next), Verdict::None) => format!(" The greatest prominence is {next}."),
                (Some(next), _) if finding.are_first() => {
                    format!(" The next has prominence {next}.")
                }
                (Some(next), _) => format!(" Of the rest, the greatest prominence is {next}."),
            };
            lines.push(format!("Degree {}: {}{next}", finding.degree(), finding.headline()));
            if let Some(view) = finding.view() {
                lines.push(format!("  Seen {view}."));
            }
            if let (Some(used), Some(data)) = (&finding.judged.built.view.taken, self.input.data())
                && Some(used.len()) != self.lead.view.taken.as_ref().map(Vec::len)
            {
                lines.push(format!(
                    "  This degree is judged on {} of the {} points.",
                    used.len(),
                    data.len()
                ));
            }
            for (features, mark) in [(finding.features(), ""), (finding.candidates(), "perhaps ")] {
                let describe = |feature| format!("  {mark}{}", self.line(finding, feature));
                lines.extend(features.iter().take(DESCRIBED).map(describe));
                if features.len() > DESCRIBED {
                    lines.push(format!("  and {} more", features.len() - DESCRIBED));
                }
            }
        }
        if self.findings.is_empty() {
            lines.push("Nothing stands out: the diagram is empty.".into());
        }
        let mut nulls = Vec::from_iter(self.findings.iter().rev().filter_map(Finding::null));
        nulls.dedup();
        lines.push(match (nulls.is_empty(), exact(self.significance)) {
            (true, _) => {
                "What chance would give is not known here, so this only ranks, by a rule of thumb."
                    .into()
            }
            (false, most) => format!(
                "p is the chance of as strong a feature in {}. It counts if p is at most {most}.",
                nulls.join(", or for clusters in ")
            ),
        });
        let mut text = Message::from(lines.join("\n"));
        self.hints.iter().for_each(|hint| text.push(message!("\nHint: {}.", hint)));
        text.push("\nTo reproduce the regions:");
        for advice in &self.choices {
            text.push(" ");
            text.push(Message::bare(advice.clone()));
        }
        text
    }

    /// What the input calls a point. Some of its rows may have been left out of the data.
    pub(super) fn row(&self, point: u64) -> u64 {
        usize::try_from(point).map_or(point, |point| self.input.row(point))
    }

    fn line(&self, finding: &Finding, feature: &Feature) -> String {
        let [x, y] = finding.diagram.axes();
        let (number, prominence) = (feature.number, rounded(feature.prominence));
        let across = match feature.x_range() {
            // The upper side is the next level down, which is not in the rectangle.
            [most, least] if x.kind() == AxisKind::Count => {
                format!(
                    "{} to {} neighbours",
                    (1.0 - least.ceil()).max(0.0).min(0.0 - most),
                    0.0 - most
                )
            }
            range => span(x, "x", range),
        };
        let up = span(y, "y", feature.y_range());
        let chance = feature.p_value.map_or(String::new(), |p| match p < 1e-4 {
            true => "p < 0.0001; ".into(),
            false => format!("p = {}; ", rounded(p)),
        });
        let period = feature.period.map_or(String::new(), |it| {
            format!("period {} rows; ", to_scale(it, it / 10.0, f64::round))
        });
        format!(
            "#{number}: {chance}{period}prominence {prominence}; lasts over {across}, {up}{}",
            self.place(finding, feature)
        )
    }

    fn place(&self, finding: &Finding, feature: &Feature) -> String {
        let (points, count) = (feature.points(), feature.points().len());
        let is_graph = matches!(self.input.data(), Some(Data::Graph(_)));
        let names = self.input.row_names().filter(|_| is_graph);
        let (one, many, named) = match self.input.data() {
            _ if count == 0 => return String::new(),
            Some(Data::Points(_) | Data::Distances(_)) => ("point", "points", "row"),
            Some(Data::Image(_)) => ("pixel", "pixels", "pixel"),
            _ => ("vertex", "vertices", if names.is_some() { "name" } else { "number" }),
        };
        let (noun, plural) = if count == 1 { (one, "") } else { (many, "s") };
        let around = feature.centre().map_or(String::new(), |centre| {
            // No finer than the scale of the feature, or of a pixel, unless a column is narrower.
            let size = if one == "pixel" {
                10.0
            } else if finding.view().is_some() {
                f64::MAX
            } else {
                feature.longest[1].y
            };
            let spreads = match self.input.data() {
                Some(Data::Points(points)) => {
                    Vec::from_iter(variances(points).iter().map(|it| 4.0 * it[1].sqrt()))
                }
                _ => Vec::new(),
            };
            let size = |axis: usize| {
                spreads.get(axis).filter(|&&it| it > 0.0).map_or(size, |it| it.min(size))
            };
            let coordinates = Vec::from_iter(
                centre.iter().enumerate().map(|(axis, &it)| to_scale(it, size(axis), f64::round)),
            );
            format!(" around ({})", coordinates.join(", "))
        });
        let name = |&point: &u64| match names.and_then(|names| names.get(point as usize)) {
            Some(name) => format!("{name:?}"),
            None => self.row(point).to_string(),
        };
        let mut first: Vec<String> = points.iter().take(NAMED).map(name).collect();
        first.extend((count > NAMED).then(|| "...".into()));
        format!("; {count} {noun}{around}: {named}{plural} {}", first.join(", "))
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}

/// A range on an axis, in the data's own values. It is rounded inwards, so that it stays true.
fn span(axis: &Axis, name: &str, [first, last]: [f64; 2]) -> String {
    let label = if axis.label().is_empty() { name } else { axis.label() };
    let label = label.replace(char::is_control, " ");
    let size = if last.is_finite() && first.is_finite() { last - first } else { f64::INFINITY };
    let shown = |value: f64, round: fn(f64) -> f64| {
        let sign = if axis.is_descending() { -1.0 } else { 1.0 };
        exact(sign * to_scale(value, size.min(value.abs()), round).parse().unwrap_or(value))
    };
    match (last.is_finite(), axis.is_descending()) {
        (true, _) => format!("{label} {} to {}", shown(first, f64::ceil), shown(last, f64::floor)),
        (false, false) => format!("{label} {} and up", shown(first, f64::ceil)),
        (false, true) => format!("{label} {} and down", shown(first, f64::ceil)),
    }
}

fn rounded(value: f64) -> String {
    to_scale(value, value, f64::round)
}

/// A value, rounded at the second digit of `size`.
fn to_scale(value: f64, size: f64, round: fn(f64) -> f64) -> String {
    if !(value.is_finite() && size.is_normal()) {
        return exact(value);
    }
    let place = size.abs().log10().floor() as i32 - 1;
    let digits = round((value / 10f64.powi(place) * 1e9).round() / 1e9);
    exact(format!("{digits}e{place}").parse().unwrap_or(value))
}

/// The shortest text that reads back as a value.
pub(super) fn exact(value: f64) -> String {
    let is_plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    if is_plain { (value + 0.0).to_string() } else { format!("{value:e}") }
}
