//! The data, as the page holds it. Places are shares of the box that is in view.

use bipers::build::Data;
use bipers::{AxisKind, Grade, Result};
use serde_json::{Value, json};

use super::pack::Pack;
use crate::data::{Form, Place, Sites, Trace};
use crate::subject::Reading;
use crate::window::Point;

/// The most grades of entry that a page holds, in all.
const MOST_ENTRIES: usize = 600_000;

/// Packs the points and their rows, or the greys, and then the grades at which each enters.
pub(super) fn sites(sites: &Sites, reading: Option<&Reading>) -> Result<Value> {
    let mut pack = Pack::new();
    let image = match &sites.form {
        Form::Image(pixels) => {
            pack.words(pixels.greys.iter().map(|&grey| [grey]))?;
            Some(pixels.size)
        }
        Form::Points(..) => {
            places(sites, &sites.dots(), &mut pack)?;
            pack.steps(sites.drawn().iter().copied())?;
            None
        }
    };

    let mut entries: Vec<Vec<Point>> = vec![Vec::new(); sites.count()];
    // Against time, rows are drawn that the diagram is not of. So are the pixels of a picture that
    // was judged in blocks.
    let is_coarse = |it: &Reading| match it.summary.input().data() {
        Some(Data::Image(image)) => {
            it.finding.view().is_some() && 4 * it.seen.entries.len() < 3 * image.pixels().len()
        }
        _ => false,
    };
    let reading = reading.filter(|it| !sites.joined && !is_coarse(it));
    let window = reading.map(|reading| reading.window);
    let axes = reading.map(|reading| reading.finding.diagram().axes());
    let mut levels = Vec::new();
    for (reading, window) in reading.iter().zip(window) {
        for &(row, ref grades) in &reading.seen.entries {
            let share = |at: &Grade| {
                let endless = [at.x, at.y].map(|value| value == f64::NEG_INFINITY);
                [0, 1].map(
                    |axis| if endless[axis] { f64::NEG_INFINITY } else { window.share(*at)[axis] },
                )
            };
            sites.check([row].into_iter())?;
            if let Some(site) = sites.site(row as usize) {
                entries[site].extend(grades.iter().map(share));
                let counts = axes.is_some_and(|it| it[0].kind() == AxisKind::Count);
                levels.extend(grades.iter().filter(|_| counts).map(|grade| grade.x));
            }
        }
    }
    levels.sort_unstable_by(f64::total_cmp);
    levels.dedup();
    entries.iter_mut().for_each(|corners| keep_minimal(corners, None));
    let crowded = entries.iter().map(Vec::len).sum::<usize>() > MOST_ENTRIES;
    let steps = crowded.then(|| (MOST_ENTRIES / entries.len()).max(16));
    entries.iter_mut().for_each(|corners| keep_minimal(corners, steps));
    pack.steps(entries.iter().map(Vec::len))?;
    for axis in 0..2 {
        pack.shares(entries.iter().flatten().map(|corner| corner[axis]))?;
    }

    // Balls of this share of the scale meet when their centres are joined.
    let reach = match axes.map(|axes| axes[1].kind()) {
        Some(AxisKind::Radius) => Some(1.0),
        Some(AxisKind::Distance) => Some(0.5),
        _ => None,
    };
    Ok(json!({
        "axes": sites.axes,
        "even": sites.even,
        "joined": sites.joined,
        "levels": levels,
        "solid": sites.dots().iter().any(|place| place[2] != 0.0),
        "reach": reach.filter(|_| sites.faithful),
        "image": image,
        "count": sites.count(),
        "window": window.filter(|_| entries.iter().any(|corners| !corners.is_empty())),
        "steps": steps,
        "notes": sites.notes,
        "packed": pack.finish()?,
    }))
}

/// Leaves the lowest of some grades, once `x` has been rounded up to so many `steps` of the window.
fn keep_minimal(corners: &mut Vec<Point>, steps: Option<usize>) {
    for (corner, steps) in corners.iter_mut().zip(steps.iter().cycle()) {
        corner[0] = (corner[0] * *steps as f64).ceil() / *steps as f64;
    }
    corners.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    corners.dedup_by(|next, kept| next[1] >= kept[1]);
}

/// Packs a feature's dots, edges and pixels.
pub(super) fn trace(sites: &Sites, trace: &Trace, pack: &mut Pack) -> Result<Value> {
    places(sites, &trace.dots, pack)?;
    places(sites, trace.edges.as_flattened(), pack)?;
    pack.steps(trace.pixels.iter().copied())?;
    Ok(json!({
        "degree": trace.degree,
        "counts": [trace.dots.len(), trace.edges.len(), trace.pixels.len()],
        "thinned": trace.thinned,
    }))
}

fn places(sites: &Sites, places: &[Place], pack: &mut Pack) -> std::io::Result<()> {
    let shares = |place: &Place| [0, 1, 2].map(|axis| sites.axes[axis].span.share(place[axis]));
    pack.shares(places.iter().flat_map(shares))
}
