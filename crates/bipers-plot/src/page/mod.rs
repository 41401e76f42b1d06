//! The interactive page: the files in `web/`, with a diagram and its data packed inside.

mod data;
mod pack;
mod regions;

use bipers::{Error, ErrorKind, Interval, Result, Setting, Summary, message};
use serde_json::{Value, json};

use self::pack::Pack;
use crate::data::Sites;
use crate::scene::label;
use crate::style::STYLE;
use crate::subject::Subject;
use crate::svg::escape;
use crate::window::Window;
use crate::{Figure, Layer};

const MAX_INTERVALS: usize = 10_000_000;

/// Each module comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("../../web/data.js"),
    include_str!("../../web/text.js"),
    include_str!("../../web/line.js"),
    include_str!("../../web/query.js"),
    include_str!("../../web/thin.js"),
    include_str!("../../web/frame.js"),
    include_str!("../../web/regions.js"),
    include_str!("../../web/plane.js"),
    include_str!("../../web/cloud.js"),
    include_str!("../../web/ranks.js"),
    include_str!("../../web/barcode.js"),
    include_str!("../../web/explorer.js"),
    include_str!("../../web/tip.js"),
    include_str!("../../web/links.js"),
    include_str!("../../web/gestures.js"),
    include_str!("../../web/save.js"),
    include_str!("../../web/main.js"),
];

pub(crate) fn write(figure: &Figure, subject: &Subject, sites: Option<&Sites>) -> Result<String> {
    let diagram = subject.diagram;
    let panels =
        figure.panels(diagram).into_iter().map(|degree| panel(figure, subject, sites, degree));
    // Where there are no regions to be had, the page opens with all else.
    let bare = figure.needs_summary() && subject.summary.is_none();
    let axes = [0, 1].map(|axis| {
        json!({ "label": label(diagram, axis), "descending": diagram.axes()[axis].is_descending() })
    });
    let title = if figure.title.is_empty() { "Persistence diagram" } else { &figure.title };
    let data = json!({
        "title": title,
        "axes": axes,
        "panels": panels.collect::<Result<Vec<Value>>>()?,
        "line": figure.line.map(|line| [line.angle(), line.offset()]),
        "sentences": subject.summary.map(|summary| sentences(figure, summary)),
        "data": sites.map(|sites| data::sites(sites, subject)).transpose()?,
        "regions": figure.shows(Layer::Regions) && !bare,
        "intervals": figure.shows(Layer::Intervals) || bare,
        "hilbert": figure.shows(Layer::Hilbert) || bare,
        "minLength": figure.min_length,
        "maxIntervals": figure.max_intervals,
        "style": STYLE,
    });
    // With no `<` left, nothing in a label can end the script element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    // In one inline module the exports are already in scope, so the imports go.
    let mut importing = false;
    let kept = |line: &&str| {
        let import = importing || line.starts_with("import ");
        importing = import && !line.trim_end().ends_with(';');
        !import
    };
    let lines = MODULES.iter().flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(kept).collect();

    // The template is cut up first, so that a title which looks like a slot stays text.
    let parts = include_str!("../../web/page.html").split("@@").map(|part| match part {
        "title" => escape(title),
        "style" => format!("<style>\n{}</style>", include_str!("../../web/page.css")),
        "data" => format!("<script id=\"data\" type=\"application/json\">{data}</script>"),
        "script" => format!("<script type=\"module\">\n{script}</script>"),
        text => text.into(),
    });
    Ok(parts.collect())
}

/// The summary's sentences say where its features are, so a page that leaves the data out has only
/// the verdicts.
fn sentences(figure: &Figure, summary: &Summary) -> String {
    if figure.shows(Layer::Data) {
        return summary.text().to_string();
    }
    let verdicts =
        summary.findings().iter().map(|it| format!("Degree {}: {}\n", it.degree(), it.headline()));
    verdicts.collect::<String>() + "What stands out is a rule of thumb."
}

/// One degree, as `web/data.js` reads it: the distinct values of each axis, then for each interval
/// the places of its four coordinates among those, and its multiplicity.
fn panel(
    figure: &Figure,
    subject: &Subject,
    sites: Option<&Sites>,
    degree: Option<u32>,
) -> Result<Value> {
    let (diagram, reading) = (subject.diagram, subject.reading(degree));
    let all = degree.map_or(Ok(&[][..]), |degree| diagram.try_intervals_in(degree))?;
    let intervals: Vec<&Interval> = all.iter().filter(|interval| !interval.is_diagonal()).collect();
    check(&intervals)?;
    let coordinates = |axis: usize| {
        let of = move |grade: bipers::Grade| [grade.x, grade.y][axis];
        intervals.iter().map(move |interval| [of(interval.birth()), of(interval.death())])
    };
    let values = [0, 1].map(|axis| {
        let mut values: Vec<f64> = coordinates(axis).flatten().collect();
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        values
    });

    let mut packed = Pack::new();
    for values in &values {
        packed.words(values.iter().map(|value| value.to_le_bytes()))?;
    }
    for (axis, values) in values.iter().enumerate() {
        // A birth is stored as a step from the birth before, and a death from its own birth.
        let mut before = 0u32;
        let steps = coordinates(axis).map(|ends| {
            let [birth, death] =
                ends.map(|end| values.partition_point(|&value| value < end) as u32);
            [birth.wrapping_sub(std::mem::replace(&mut before, birth)), death - birth]
        });
        let steps: Vec<[u32; 2]> = steps.collect();
        for end in 0..2 {
            packed.words(steps.iter().map(|step| step[end].to_le_bytes()))?;
        }
    }
    packed.words(intervals.iter().map(|i| (i.multiplicity() as f64).to_le_bytes()))?;

    let home = Window::around(all);
    let shown = reading.as_ref().filter(|_| figure.shows(Layer::Regions));
    let first = shown.map_or(home, |reading| reading.window.counting_as(home));
    let regions = reading.as_ref().map(|it| regions::write(it, home, sites, &values, &mut packed));
    Ok(json!({
        "degree": degree,
        "count": intervals.len(),
        "diagonal": all.len() - intervals.len(),
        "values": [values[0].len(), values[1].len()],
        "home": home,
        "view": (figure.ranges != [None; 2]).then(|| first.with(figure.ranges, diagram.axes())),
        "reading": regions.transpose()?,
        "packed": packed.finish()?,
    }))
}

/// Refuses what a browser could not hold, or could not add up exactly.
fn check(intervals: &[&Interval]) -> Result<()> {
    let total: u128 = intervals.iter().map(|i| u128::from(i.multiplicity().unsigned_abs())).sum();
    let fault = if intervals.len() > MAX_INTERVALS {
        let count = intervals.len();
        message!(
            "a page holds {MAX_INTERVALS} intervals a degree, not {count}: coarsen with {}",
            Setting::Bins
        )
    } else if total > 1 << 53 {
        message!("a page cannot count exactly to {total}, which the multiplicities add up to")
    } else {
        return Ok(());
    };
    Err(Error::advising(ErrorKind::Limit, fault))
}
