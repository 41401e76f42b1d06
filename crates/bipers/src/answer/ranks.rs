//! What stands out where no null is known: the regions above the widest gap in prominence.

use super::CONTRAST;
use super::classes::{Class, Classes};
use super::line::{Sighting, Track};
use crate::{Grade, Region, Regions};

/// Nothing less prominent stands out: it would hardly show in a figure.
const LEAST: f64 = 0.1;

/// The classes that stand out, and so many as are sure.
///
/// A region holds a square whose side is its prominence. The gap is sure if the areas of the squares on
/// its two sides have the usual contrast, and doubtful if they have half of that.
pub(super) fn classes(regions: &Regions) -> (Classes, usize) {
    let (all, window) = (regions.as_slice(), regions.window());
    // There is no wider gap than that after the last, so what is too faint counts as nearly so.
    let prominence = |at: usize| all.get(at).map_or(0.0, Region::prominence).max(LEAST / CONTRAST);
    let contrast = |count: usize| (prominence(count - 1) / prominence(count)).powi(2);
    // Whatever there is has one component, so the gap after the first says nothing.
    let given = usize::from(regions.degree() == 0).min(all.len());
    let counts = (given + 1..).take_while(|&count| prominence(count - 1) >= LEAST);
    let widest = counts.max_by(|&a, &b| contrast(a).total_cmp(&contrast(b)));
    let above = |least: f64| widest.filter(|&count| contrast(count) >= least).unwrap_or(given);
    let named = &all[..above(CONTRAST / 2.0)];

    let middle = |it: &Region| {
        Grade::new(it.birth().x.midpoint(it.death().x), it.birth().y.midpoint(it.death().y))
    };
    let tracks = Vec::from_iter(named.iter().map(|region| Track::slant(middle(region), window)));
    let class = |(own, region): (usize, &Region)| {
        let sighting = |track: usize| {
            let [birth, death] =
                [region.births(), region.deaths()].map(|it| tracks[track].first(it));
            // A class that never dies is as long on any line, so its own is no better than another.
            Sighting {
                track,
                birth,
                death,
                merit: if death.is_finite() { death - birth } else { 0.0 },
            }
        };
        let is_long = |it: &Sighting| it.track == own || it.merit >= sighting(own).merit / 2.0;
        let corners = region.births().iter().chain(region.deaths());
        // The diagonal of the square is a bar. Rounding must not push its end out of the region.
        let end = if region.deaths().is_empty() { Grade::TOP } else { region.death() };
        Class {
            corners: [region.birth(), end],
            evidence: None,
            sightings: (0..tracks.len()).map(sighting).filter(is_long).collect(),
            marks: corners.map(|corner| corner.y).collect(),
        }
    };
    let classes = named.iter().enumerate().map(class).collect();
    (Classes { tracks, classes, rivals: 0 }, above(CONTRAST))
}
