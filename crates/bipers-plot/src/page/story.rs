//! What a page says of one degree: its features, their chart, and where they are in the data.

use bipers::{Loaded, Result};
use serde_json::{Value, json};

use super::data;
use super::pack::Pack;
use crate::chart::Chart;
use crate::clusters::{Grouping, Groups};
use crate::data::Sight;
use crate::patches::Patches;
use crate::subject::Reading;
use crate::window::Window;

/// Badges are placed for the smallest plane that a page has.
const FRAME: [f64; 2] = [280.0, 260.0];

/// The data in each way that it is shown. Degrees that show it alike share one copy.
#[derive(Default)]
pub(super) struct Clouds(pub Vec<Value>);

impl Clouds {
    fn add(&mut self, sight: &Sight, reading: Option<&Reading>) -> Result<Value> {
        let (cloud, mut pack) = (data::sites(&sight.sites, reading)?, Pack::new());
        let index = self.0.iter().position(|known| *known == cloud).unwrap_or(self.0.len());
        self.0.extend((index == self.0.len()).then_some(cloud));
        let traces = sight.traces.iter().map(|trace| data::trace(&sight.sites, trace, &mut pack));
        let traces = traces.collect::<Result<Vec<_>>>()?;
        let packed = pack.finish()?;
        Ok(json!({ "caption": sight.caption, "cloud": index, "traces": traces, "packed": packed }))
    }
}

pub(super) fn of_reading(
    reading: &Reading,
    view: Window,
    sights: &[Sight],
    clouds: &mut Clouds,
) -> Result<Value> {
    let patches = Patches::new(reading, view, FRAME);
    let features = reading.marks.iter().zip(&patches.features).map(|(mark, patch)| {
        let feature = mark.feature;
        // JSON has no infinity.
        let ranges = [feature.x_range(), feature.y_range()];
        json!({
            "badge": mark.badge,
            "name": mark.name,
            "words": mark.words,
            "size": feature.points().len(),
            "rank": feature.region() + 1,
            "anchor": patch.place.map(|place| [0, 1].map(|axis| view.0[axis].at(place[axis]))),
            "lasts": ranges.map(|range| range.map(|end| end.clamp(f64::MIN, f64::MAX))),
        })
    });
    let sights = sights.iter().map(|sight| clouds.add(sight, Some(reading)));
    Ok(json!({
        "headline": reading.headline,
        "remarks": reading.remarks,
        "features": features.collect::<Vec<_>>(),
        "chart": Chart::of(reading),
        "cyclic": reading.is_cyclic(),
        "sights": sights.collect::<Result<Vec<_>>>()?,
    }))
}

pub(super) fn of_groups(groups: &Groups, clouds: &mut Clouds) -> Result<Value> {
    let features = groups.leaves.iter().map(|(badge, words, size)| {
        let name = format!("Cluster {}", badge.label);
        json!({ "badge": badge, "name": name, "words": words, "size": size })
    });
    Ok(json!({
        "headline": groups.headline,
        "remarks": groups.remarks,
        "features": features.collect::<Vec<_>>(),
        "chart": groups.tree,
        "cyclic": false,
        "sights": [clouds.add(&groups.sight, None)?],
    }))
}

/// Each point's label and strength, as `bipers clusters` prints them.
pub(super) fn labels(input: &Loaded, grouping: &Grouping) -> Result<Value> {
    let strength = |at: usize| {
        let strength = grouping.strengths.get(at).unwrap_or(&f64::NAN);
        format!("{strength:.4}").parse().unwrap_or(f64::NAN)
    };
    let labels = grouping.labels.iter().map(|&label| label as f64).collect();
    let columns = [labels, (0..grouping.labels.len()).map(strength).collect()];
    table(input, "labels", vec!["cluster".into(), "strength".into()], &columns)
}

/// Each point's phase round each loop.
pub(super) fn phases(input: &Loaded, phases: &[Vec<f64>]) -> Result<Value> {
    table(input, "phases", (1..=phases.len()).map(|it| format!("phase_{it}")).collect(), phases)
}

/// Packs the row of each point, and then some columns of numbers.
fn table(input: &Loaded, kind: &str, headers: Vec<String>, columns: &[Vec<f64>]) -> Result<Value> {
    let (count, mut pack) = (input.data().map_or(0, |data| data.len()), Pack::new());
    pack.steps((0..count).map(|point| input.row(point) as usize))?;
    columns.iter().try_for_each(|column| pack.words(column.iter().map(|it| it.to_le_bytes())))?;
    let (names, packed) = (input.row_names(), pack.finish()?);
    Ok(
        json!({ "kind": kind, "count": count, "names": names, "headers": headers, "packed": packed }),
    )
}
