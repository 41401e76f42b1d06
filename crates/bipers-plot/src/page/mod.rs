//! The interactive page: the files in `web/`, with a diagram and its data packed inside.

mod data;
mod pack;
mod regions;
mod story;

use bipers::{
    AxisKind, Diagram, Error, ErrorKind, Interval, Loaded, Result, Setting, Summary, message,
};
use serde_json::{Value, json};

use self::pack::Pack;
use self::story::Clouds;
use crate::clusters::{Grouping, Groups};
use crate::data::Sight;
use crate::scene::label;
use crate::style::STYLE;
use crate::subject::{Reading, Subject};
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
    include_str!("../../web/badges.js"),
    include_str!("../../web/speckle.js"),
    include_str!("../../web/cloud.js"),
    include_str!("../../web/chart.js"),
    include_str!("../../web/barcode.js"),
    include_str!("../../web/explorer.js"),
    include_str!("../../web/tip.js"),
    include_str!("../../web/pointer.js"),
    include_str!("../../web/links.js"),
    include_str!("../../web/list.js"),
    include_str!("../../web/gestures.js"),
    include_str!("../../web/save.js"),
    include_str!("../../web/main.js"),
];

pub(crate) fn write(figure: &Figure, subject: &Subject) -> Result<String> {
    let (mut panels, mut clouds, mut phases) = (Vec::new(), Clouds::default(), Vec::new());
    for degree in figure.panels(&subject.degrees()) {
        let (diagram, reading) = (subject.diagram_of(degree), subject.reading(degree)?);
        let (mut sights, mut panel) =
            (figure.sights(reading.as_ref())?, panel(figure, diagram, reading.as_ref(), degree)?);
        if let Some(reading) = &reading {
            sights.extend(if sights.is_empty() { None } else { Sight::as_given(reading)? });
            let view = bent(figure, reading).unwrap_or(reading.window);
            panel["story"] = story::of_reading(reading, view, &sights, &mut clouds)?;
            phases.extend(if sights.is_empty() { Vec::new() } else { reading.phases()? });
        }
        panels.push(panel);
    }
    let summary = subject.summary.map(|it| it.0);
    let has_points = clouds.0.iter().any(|cloud| cloud["image"].is_null());
    let table = summary.filter(|_| has_points).map(|it| story::phases(it.input(), &phases));
    let told = json!({
        "panels": panels,
        "source": subject.source(),
        "sentences": summary.map(|summary| sentences(figure, summary)),
        "namesRows": figure.shows(Layer::Data) && summary.is_some_and(|it| it.input().data().is_some()),
        "table": table.transpose()?,
    });
    assemble(figure, told, clouds, figure.needs_summary() && summary.is_none())
}

/// The page of some clusters, which has no diagram.
pub(crate) fn of_groups(
    figure: &Figure,
    input: &Loaded,
    grouping: &Grouping,
    groups: &Groups,
) -> Result<String> {
    let (mut panel, mut clouds) =
        (panel(figure, &Diagram::default(), None, None)?, Clouds::default());
    panel["story"] = story::of_groups(groups, &mut clouds)?;
    let table = story::labels(input, grouping)?;
    let told = json!({ "panels": [panel], "source": [], "sentences": null, "table": table });
    let title = if figure.title.is_empty() { "Clusters" } else { &figure.title };
    assemble(&figure.clone().title(title), told, clouds, false)
}

/// The window of a reading on logarithmic axes, if it is to have those.
fn bent(figure: &Figure, reading: &Reading) -> Option<Window> {
    reading.logarithmic().filter(|_| figure.logarithmic)
}

/// Joins what is `told` to the settings and the script. A `bare` page has no regions to be had, and
/// opens with all else.
fn assemble(figure: &Figure, told: Value, clouds: Clouds, bare: bool) -> Result<String> {
    let title = if figure.title.is_empty() { "Persistence diagram" } else { &figure.title };
    let mut data = json!({
        "title": title,
        "line": figure.line.map(|line| [line.angle(), line.offset()]),
        "data": Some(clouds.0).filter(|clouds| !clouds.is_empty()),
        "regions": figure.shows(Layer::Regions) && !bare,
        "intervals": figure.shows(Layer::Intervals) || bare,
        "hilbert": figure.shows(Layer::Hilbert) || bare,
        "minLength": figure.min_length,
        "maxIntervals": figure.max_intervals,
        "style": STYLE,
    });
    if let (Some(data), Value::Object(told)) = (data.as_object_mut(), told) {
        data.extend(told);
    }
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
    verdicts.collect()
}

/// One degree, as `web/data.js` reads it: the distinct values of each axis, then for each interval
/// the places of its four coordinates among those, and its multiplicity.
fn panel(
    figure: &Figure,
    diagram: &Diagram,
    reading: Option<&Reading>,
    degree: Option<u32>,
) -> Result<Value> {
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
    let shown = reading.filter(|_| figure.shows(Layer::Regions));
    let first = shown.map_or(home, |it| bent(figure, it).unwrap_or(it.window.counting_as(home)));
    let regions =
        reading.map(|it| regions::write(it, home, bent(figure, it), &values, &mut packed));
    let parameters = [0, 1].map(|at| {
        let (axis, label) = (&diagram.axes()[at], label(diagram, at));
        let counts = axis.kind() == AxisKind::Count;
        json!({ "label": label, "descending": axis.is_descending(), "counts": counts })
    });
    let choices = reading.map_or(Vec::new(), |it| it.finding.choices());
    let flags = Vec::from_iter(choices.iter().map(ToString::to_string));
    Ok(json!({
        "degree": degree,
        "parameters": parameters,
        "flags": (!reading.is_some_and(Reading::is_levelled)).then_some(flags),
        "story": null,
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
