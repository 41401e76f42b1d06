//! The data, as the page holds it. Places are shares of the box that is in view.

use bipers::{Grade, Result};
use serde_json::{Value, json};

use super::pack::Pack;
use crate::data::{Form, Place, Sites, Trace};
use crate::subject::Subject;
use crate::window::{Point, Window};

/// The most grades of entry that a page holds, in all.
const MOST_ENTRIES: usize = 600_000;

/// Packs the points or the greys, and then the grades at which each enters.
pub(super) fn sites(sites: &Sites, subject: &Subject) -> Result<Value> {
    let mut pack = Pack::new();
    let image = match &sites.form {
        Form::Image(pixels) => {
            pack.words(pixels.greys.iter().map(|&grey| [grey]))?;
            Some(pixels.size)
        }
        Form::Points(..) => {
            places(sites, &sites.dots(), &mut pack)?;
            None
        }
    };

    let mut entries: Vec<Vec<Point>> = vec![Vec::new(); sites.count()];
    let window = subject.summary.map(|summary| Window::of(&summary.window()));
    for (summary, window) in subject.summary.iter().zip(window) {
        for (row, grades) in summary.entries() {
            let share = |at: &Grade| {
                let endless = [at.x, at.y].map(|value| value == f64::NEG_INFINITY);
                [0, 1].map(
                    |axis| if endless[axis] { f64::NEG_INFINITY } else { window.share(*at)[axis] },
                )
            };
            sites.check([row].into_iter())?;
            if let Some(site) = sites.site(row as usize) {
                entries[site].extend(grades.iter().map(share));
            }
        }
    }
    entries.iter_mut().for_each(|corners| keep_minimal(corners, None));
    let crowded = entries.iter().map(Vec::len).sum::<usize>() > MOST_ENTRIES;
    let steps = crowded.then(|| (MOST_ENTRIES / entries.len()).max(16));
    entries.iter_mut().for_each(|corners| keep_minimal(corners, steps));
    pack.steps(entries.iter().map(Vec::len))?;
    for axis in 0..2 {
        pack.shares(entries.iter().flatten().map(|corner| corner[axis]))?;
    }

    // Balls of this share of the scale meet when their centres are joined.
    let reach = match subject.diagram.axes()[1].label() {
        "radius" => Some(1.0),
        "distance" => Some(0.5),
        _ => None,
    };
    Ok(json!({
        "axes": sites.axes,
        "even": sites.even,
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
pub(super) fn trace(
    sites: &Sites,
    trace: &Trace,
    anchor: Option<Point>,
    pack: &mut Pack,
) -> Result<Value> {
    places(sites, &trace.dots, pack)?;
    places(sites, trace.edges.as_flattened(), pack)?;
    pack.steps(trace.pixels.iter().copied())?;
    Ok(json!({
        "degree": trace.degree,
        "counts": [trace.dots.len(), trace.edges.len(), trace.pixels.len()],
        "anchor": anchor.map(|place| [0, 1].map(|axis| sites.axes[axis].span.share(place[axis]))),
        "thinned": trace.thinned,
    }))
}

fn places(sites: &Sites, places: &[Place], pack: &mut Pack) -> std::io::Result<()> {
    let shares = |place: &Place| [0, 1, 2].map(|axis| sites.axes[axis].span.share(place[axis]));
    pack.shares(places.iter().flat_map(shares))
}
