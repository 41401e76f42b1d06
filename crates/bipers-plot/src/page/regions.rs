//! The regions of one degree, as the page holds them.

use bipers::{Grade, Region, Result};
use serde_json::{Value, json};

use super::pack::Pack;
use crate::patches::{key, opacity};
use crate::subject::Reading;
use crate::window::Window;

/// The page holds the features, and so many of the most prominent regions.
const MOST: usize = 5000;

/// Packs each region's rank, prominence, longest bar and corners. A corner is a grade of the
/// diagram, so it is given by its places among the `values` of the axes.
pub(super) fn write(
    reading: &Reading,
    home: Window,
    bent: Option<Window>,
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

    Ok(json!({
        "window": reading.window.counting_as(home),
        "logarithmic": bent,
        "total": reading.regions.len(),
        "held": regions.len(),
        "key": key(reading),
        "opacity": opacity(reading),
    }))
}
