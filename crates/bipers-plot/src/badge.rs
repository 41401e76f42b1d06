//! The numbered discs that tie a feature's region, cycle and bar together, and where they go.

use serde::Serialize;

use crate::style::{Colour, STYLE};
use crate::window::Point;

/// In pixels.
pub(crate) const RADIUS: f64 = 8.5;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Badge {
    pub label: String,
    pub colour: Colour,
    /// The colour of the label.
    pub ink: Colour,
    /// The colour of its feature in the data. A candidate's is pale.
    pub paint: Colour,
    /// A candidate's badge is hollow, and its lines are dashed.
    pub doubtful: bool,
}

impl Badge {
    /// The badge that bears a `number`, in the colour of an `index`.
    pub fn new(index: usize, number: usize, doubtful: bool) -> Self {
        let colour = STYLE.features[index % STYLE.features.len()];
        let ink = if doubtful || colour.is_light() { STYLE.ink } else { STYLE.paper };
        let label = format!("{number}{}", if doubtful { "?" } else { "" });
        let paint = Colour::along(&[colour, STYLE.paper], if doubtful { 0.5 } else { 0.0 });
        Self { label, colour, ink, paint, doubtful }
    }
}

/// What one badge has to choose from, in the unit square.
#[derive(Default)]
pub(crate) struct Claim {
    /// Places that it may take, each with how many pixels of clearance it is worth giving up for it.
    pub places: Vec<(Point, f64)>,
    /// Places of its feature, which other badges should keep away from.
    pub ground: Vec<Point>,
    /// If a badge could hide its feature, the middle of that and its reach in pixels.
    pub small: Option<(Point, f64)>,
}

/// A place for each badge that has room: inside the frame, clear of those before it and of small
/// features, and as far from the other features as helps to tell whose it is.
pub(crate) fn settle(claims: &[Claim], frame: Point) -> Vec<Option<Point>> {
    let apart = |a: Point, b: Point| {
        let [dx, dy] = [0, 1].map(|axis| (a[axis] - b[axis]) * frame[axis]);
        dx * dx + dy * dy
    };
    let inset = frame.map(|side| (RADIUS + 2.0) / side);
    let stride = claims.iter().map(|claim| claim.ground.len()).sum::<usize>() / 3000 + 1;
    let mut settled: Vec<Option<Point>> = Vec::new();
    for (index, claim) in claims.iter().enumerate() {
        let others = claims.iter().enumerate().filter(|other| other.0 != index);
        let others: Vec<Point> =
            others.flat_map(|other| &other.1.ground).step_by(stride).copied().collect();
        let taken: Vec<Point> = settled.iter().flatten().copied().collect();
        let scored = claim.places.iter().map(|&(place, worth)| {
            let place = [0, 1].map(|axis| place[axis].clamp(inset[axis], 1.0 - inset[axis]));
            let clearance = |from: &[Point], enough: f64| {
                from.iter().map(|&other| apart(place, other)).fold(enough * enough, f64::min).sqrt()
            };
            (
                place,
                worth + 4.0 * clearance(&taken, 2.6 * RADIUS) + clearance(&others, 2.0 * RADIUS),
            )
        });
        let is_clear = |&(place, _): &(Point, f64)| {
            let badges = taken.iter().map(|&at| (at, RADIUS + 1.0));
            let mut discs = badges.chain(claims.iter().filter_map(|claim| claim.small));
            discs.all(|(at, reach)| apart(place, at) >= (reach + RADIUS).powi(2))
        };
        settled.push(scored.filter(is_clear).max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0));
    }
    settled
}
