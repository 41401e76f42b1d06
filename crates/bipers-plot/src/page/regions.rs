//! The regions of one degree, as the page holds them.

use bipers::{Grade, Region, Result};
use serde_json::{Value, json};

use super::data;
use super::pack::Pack;
use crate::data::{Plate, Sites, Trace};
use crate::patches::Patches;
use crate::ranks::Ranks;
use crate::subject::Reading;
use crate::window::Window;

/// The page holds the features, and so many of the most prominent regions.
const MOST: usize = 5000;
/// Badges are placed for the smallest frame that a page has.
const FRAME: [f64; 2] = [280.0, 260.0];

/// Packs each region's rank, prominence, longest bar and corners, and then each feature's trace. A
/// corner is a grade of the diagram, so it is given by its places among the `values` of the axes.
pub(super) fn write(
    reading: &Reading,
    home: Window,
    sites: Option<&Sites>,
    values: &[Vec<f64>; 2],
    pack: &mut Pack,
) -> Result<Value> {
    let held = |&(rank, _): &(usize, &Region)| rank < MOST || reading.badge(rank).is_some();
    let (ranks, regions): (Vec<usize>, Vec<&Region>) =
        reading.regions.iter().enumerate().filter(held).unzip();
    pack.steps(ranks.iter().copied())?;
    let numbers = regions
        .iter()
        .flat_map(|it| [it.prominence(), it.birth().x, it.birth().y, it.death().x, it.death().y]);
    pack.words(numbers.map(f64::to_le_bytes))?;
    let staircases = || regions.iter().flat_map(|region| [region.births(), region.deaths()]);
    pack.steps(staircases().map(<[Grade]>::len))?;
    for (axis, values) in values.iter().enumerate() {
        let place = |at: &Grade| values.partition_point(|&value| value < [at.x, at.y][axis]);
        pack.steps(staircases().flatten().map(place))?;
    }

    let patches = Patches::new(reading, reading.window, FRAME);
    let features = reading.marks.iter().zip(&patches.features).map(|(mark, patch)| {
        let anchor =
            patch.place.map(|place| [0, 1].map(|axis| reading.window.0[axis].at(place[axis])));
        let (rank, size) = (mark.feature.region() + 1, mark.feature.points().len());
        json!({ "badge": mark.badge, "rank": rank, "anchor": anchor, "size": size })
    });
    let mut traces = Vec::new();
    if let Some(sites) = sites {
        let all = Trace::all(sites, Some(reading))?;
        for (trace, anchor) in all.iter().zip(Plate::anchors(sites, &all, FRAME)) {
            traces.push(data::trace(sites, trace, anchor, pack)?);
        }
    }
    Ok(json!({
        "headline": reading.headline,
        "window": reading.window.counting_as(home),
        "total": reading.regions.len(),
        "held": regions.len(),
        "features": features.collect::<Vec<_>>(),
        "traces": traces,
        "opacity": patches.opacity,
        "ranks": Ranks::new(reading),
    }))
}
