//! A summary in sentences.

use std::fmt;

use super::{Feature, Finding, Summary, Verdict};
use crate::build::Data;
use crate::{Axis, Message};

/// How many of a feature's points are named.
const NAMED: usize = 4;

/// How many features of one degree are described.
const DESCRIBED: usize = 20;

impl Finding {
    /// Its verdict and count in a sentence, such as "3 loops stand out."
    pub fn headline(&self) -> String {
        let (noun, count) = (self.noun(), self.count());
        match self.verdict() {
            Verdict::Clear if count == 1 => format!("1 {noun} stands out."),
            Verdict::Clear => format!("{count} {noun}s stand out."),
            Verdict::None => format!("No {noun} stands out."),
            Verdict::Unclear => format!("It is unclear how many {noun}s there are."),
        }
    }

    /// Whether no other region is more prominent than one that is counted, or else than a candidate.
    fn are_first(&self) -> bool {
        let named = if self.features.is_empty() { &self.candidates } else { &self.features };
        named.last().is_none_or(|last| last.region < named.len())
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
            for (features, mark) in [(finding.features(), ""), (finding.candidates(), "perhaps ")] {
                let describe = |feature| format!("  {mark}{}", self.line(feature));
                lines.extend(features.iter().take(DESCRIBED).map(describe));
                if features.len() > DESCRIBED {
                    lines.push(format!("  and {} more", features.len() - DESCRIBED));
                }
            }
        }
        if self.findings.is_empty() {
            lines.push("Nothing stands out: the diagram is empty.".into());
        }
        let mut text = Message::from(lines.join("\n"));
        text.push("\nWhat stands out is a rule of thumb. To reproduce the regions:");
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

    fn line(&self, feature: &Feature) -> String {
        let [x, y] = self.diagram.axes();
        let (number, prominence) = (feature.region + 1, rounded(feature.prominence));
        let across = match feature.x_range() {
            [most, least] if !self.has_levels => span(x, "x", [most, least]),
            [most, least] => format!("{} to {} neighbours", (0.0 - least).max(0.0), 0.0 - most),
        };
        let up = span(y, "y", feature.y_range());
        format!(
            "#{number}: prominence {prominence}; lasts over {across}, {up}{}",
            self.place(feature)
        )
    }

    fn place(&self, feature: &Feature) -> String {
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
            // No finer than the scale of the feature, or of a pixel.
            let size = if one == "pixel" { 10.0 } else { feature.longest[1].y };
            let coordinates: Vec<String> = centre.iter().map(|&it| to_scale(it, size)).collect();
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

/// A range on an axis, in the data's own values.
fn span(axis: &Axis, name: &str, [first, last]: [f64; 2]) -> String {
    let label = if axis.label().is_empty() { name } else { axis.label() };
    let label = label.replace(char::is_control, " ");
    let size = if last.is_finite() && first.is_finite() { last - first } else { f64::INFINITY };
    let shown = |value: f64| {
        let value = if axis.is_descending() { 0.0 - value } else { value };
        to_scale(value, size.min(value.abs()))
    };
    match (last.is_finite(), axis.is_descending()) {
        (true, _) => format!("{label} {} to {}", shown(first), shown(last)),
        (false, false) => format!("{label} {} and up", shown(first)),
        (false, true) => format!("{label} {} and down", shown(first)),
    }
}

fn rounded(value: f64) -> String {
    to_scale(value, value)
}

/// A value, rounded at the second digit of `size`.
fn to_scale(value: f64, size: f64) -> String {
    if !(value.is_finite() && size.is_normal()) {
        return exact(value);
    }
    let place = size.abs().log10().floor() as i32 - 1;
    let digits = (value / 10f64.powi(place)).round();
    exact(format!("{digits}e{place}").parse().unwrap_or(value))
}

/// The shortest text that reads back as a value.
pub(super) fn exact(value: f64) -> String {
    let is_plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    if is_plain { (value + 0.0).to_string() } else { format!("{value:e}") }
}
