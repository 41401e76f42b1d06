//! The interactive page: the files in `web/`, with a diagram packed inside.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use bipers::{Diagram, Error, ErrorKind, Interval, Result, Setting, message};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use crate::scene::label;
use crate::style::STYLE;
use crate::svg::escape;
use crate::window::Window;
use crate::{Figure, Layer};

const MAX_INTERVALS: usize = 10_000_000;

/// Each module comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("../web/data.js"),
    include_str!("../web/text.js"),
    include_str!("../web/line.js"),
    include_str!("../web/query.js"),
    include_str!("../web/thin.js"),
    include_str!("../web/frame.js"),
    include_str!("../web/plane.js"),
    include_str!("../web/barcode.js"),
    include_str!("../web/explorer.js"),
    include_str!("../web/gestures.js"),
    include_str!("../web/save.js"),
    include_str!("../web/main.js"),
];

pub(crate) fn write(figure: &Figure, diagram: &Diagram) -> Result<String> {
    let panels = figure.panels(diagram).into_iter().map(|degree| panel(figure, diagram, degree));
    let axes = [0, 1].map(|axis| {
        json!({ "label": label(diagram, axis), "descending": diagram.axes()[axis].is_descending() })
    });
    let title = if figure.title.is_empty() { "Persistence diagram" } else { &figure.title };
    let data = json!({
        "title": title,
        "axes": axes,
        "panels": panels.collect::<Result<Vec<Value>>>()?,
        "line": figure.line.map(|line| [line.angle(), line.offset()]),
        "intervals": figure.shows(Layer::Intervals),
        "hilbert": figure.shows(Layer::Hilbert),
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
    let parts = include_str!("../web/page.html").split("@@").map(|part| match part {
        "title" => escape(title),
        "style" => format!("<style>\n{}</style>", include_str!("../web/page.css")),
        "data" => format!("<script id=\"data\" type=\"application/json\">{data}</script>"),
        "script" => format!("<script type=\"module\">\n{script}</script>"),
        text => text.into(),
    });
    Ok(parts.collect())
}

/// One degree, as `web/data.js` reads it: the distinct values of each axis, then for each interval
/// the places of its four coordinates among those, and its multiplicity.
fn panel(figure: &Figure, diagram: &Diagram, degree: Option<u32>) -> Result<Value> {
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

    let mut packed = ZlibEncoder::new(Vec::new(), Compression::new(3));
    for values in &values {
        planes(&mut packed, values.iter().map(|value| value.to_le_bytes()))?;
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
            planes(&mut packed, steps.iter().map(|step| step[end].to_le_bytes()))?;
        }
    }
    planes(&mut packed, intervals.iter().map(|i| (i.multiplicity() as f64).to_le_bytes()))?;

    let home = Window::around(all);
    Ok(json!({
        "degree": degree,
        "count": intervals.len(),
        "diagonal": all.len() - intervals.len(),
        "values": [values[0].len(), values[1].len()],
        "home": home,
        "view": (figure.ranges != [None; 2]).then(|| home.with(figure.ranges, diagram.axes())),
        "packed": BASE64_STANDARD.encode(packed.finish()?),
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

/// Writes the first byte of every word, then the second, and so on. Like bytes compress better.
fn planes<const N: usize>(
    out: &mut impl Write,
    words: impl Iterator<Item = [u8; N]> + Clone,
) -> io::Result<()> {
    (0..N).try_for_each(|byte| out.write_all(&words.clone().map(|w| w[byte]).collect::<Vec<u8>>()))
}
