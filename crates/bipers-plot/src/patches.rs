//! Regions as polygons in the unit square.

use bipers::{Grade, Region};
use serde::Serialize;

use crate::badge::{Badge, Claim, settle};
use crate::cut::left_out;
use crate::subject::Reading;
use crate::window::{Point, Window};

/// The most grey regions that are drawn, and the most corners that they have in all.
const MOST: usize = 300;
const MOST_CORNERS: usize = 20_000;
/// Regions overlap, and more badges than this would hide them.
const MOST_BADGES: usize = 10;

#[derive(Debug, Serialize)]
pub(crate) struct Patches {
    /// Those that do not stand out, the most prominent first, so that small ones lie on top.
    pub rest: Vec<Vec<Point>>,
    pub features: Vec<Patch>,
    pub opacity: f64,
    #[serde(skip)]
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Patch {
    pub badge: Badge,
    pub polygons: Vec<Vec<Point>>,
    /// The badge's place, unless the region is out of view or there is no room.
    pub place: Option<Point>,
}

impl Patches {
    pub fn new(reading: &Reading, view: Window, frame: Point) -> Self {
        let (mut rest, mut corners, mut drawn, mut unseen) = (Vec::new(), 0, 0, 0);
        for (rank, region) in reading.regions.iter().enumerate() {
            if drawn == MOST || corners > MOST_CORNERS {
                break;
            }
            if reading.badge(rank).is_none() {
                let polygons = polygons(region, view, frame.map(|side| 2.0 * side));
                *(if polygons.is_empty() { &mut unseen } else { &mut drawn }) += 1;
                corners += polygons.iter().map(Vec::len).sum::<usize>();
                rest.extend(polygons);
            }
        }

        let regions = || reading.marks.iter().map(|mark| &reading.regions[mark.feature.region()]);
        let shapes: Vec<_> =
            regions().map(|one| polygons(one, view, frame.map(|s| 3.0 * s))).collect();
        let claims = shapes.iter().zip(regions()).take(MOST_BADGES);
        let claims = claims.map(|(shape, region)| claim(shape, view.share(region.death()), frame));
        let mut places = settle(&claims.collect::<Vec<_>>(), frame);
        places.resize(shapes.len(), None);
        let seen = shapes.iter().filter(|shape| !shape.is_empty()).count();
        (drawn, unseen) = (drawn + seen, unseen + places.len() - seen);
        let features = (reading.marks.iter().zip(shapes).zip(places))
            .map(|((mark, polygons), place)| Patch { badge: mark.badge.clone(), polygons, place });

        let total = reading.regions.len();
        let causes = [
            (total - drawn - unseen, "less prominent".into()),
            (unseen, "too thin or out of view".into()),
        ];
        let mut notes = vec![key(reading)];
        notes.extend((drawn < total).then(|| left_out(drawn, total, "region", causes)));
        Self { rest, features: features.collect(), opacity: opacity(reading), notes }
    }
}

/// How to read the regions.
pub(crate) fn key(reading: &Reading) -> String {
    match reading.marks.len() {
        0 => "A region is the range over which a shape lasts. None here stands out.".into(),
        1..=MOST_BADGES => "A feature lasts across the region that its colour outlines.".into(),
        _ => format!("A feature lasts across its region. The first {MOST_BADGES} are numbered."),
    }
}

/// That of each feature's fill. It falls as there are more to see through.
pub(crate) fn opacity(reading: &Reading) -> f64 {
    0.3 / reading.marks.len().max(1) as f64
}

/// The part of a region that is in view, with its corners moved to a grid of so many `steps`.
fn polygons(region: &Region, view: Window, steps: Point) -> Vec<Vec<Point>> {
    let snap = |&corner: &Grade| {
        let place = view.share(corner);
        [0, 1].map(|axis| (place[axis].clamp(0.0, 1.0) * steps[axis]).round() / steps[axis])
    };
    let mut staircases =
        [region.births(), region.deaths()].map(|all| all.iter().map(snap).peekable());
    let mut polygons = Vec::new();
    // From left to right: the heights of the floor and the ceiling, and their paths so far.
    let (mut x, mut heights, mut paths) = (0.0, [1.0; 2], [Vec::<Point>::new(), Vec::new()]);
    while x < 1.0 {
        let mut next = 1.0f64;
        for (corners, height) in staircases.iter_mut().zip(&mut heights) {
            while let Some([_, y]) = corners.next_if(|corner| corner[0] <= x) {
                *height = y;
            }
            next = corners.peek().map_or(next, |corner| next.min(corner[0]));
        }
        let open = heights[0] < heights[1];
        for (path, y) in paths.iter_mut().zip(heights).filter(|_| open) {
            match path.last_mut() {
                Some(last) if last[1] == y => last[0] = next,
                _ => path.extend([[x, y], [next, y]]),
            }
        }
        if (!open || next == 1.0) && !paths[0].is_empty() {
            let [floor, ceiling] = std::mem::take(&mut paths);
            polygons.push(floor.into_iter().chain(ceiling.into_iter().rev()).collect());
        }
        x = next;
    }
    polygons
}

/// A badge sits on its region's own rim, for regions overlap: near `top` if there is room.
fn claim(polygons: &[Vec<Point>], top: Point, frame: Point) -> Claim {
    let mut claim = Claim::default();
    for polygon in polygons {
        let mut ahead = 0.0;
        for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            let length: f64 = (0..2).map(|axis| (to[axis] - from[axis]).abs() * frame[axis]).sum();
            while ahead < length {
                let at = [0, 1].map(|axis| from[axis] + ahead / length * (to[axis] - from[axis]));
                let framed = at.iter().any(|&share| share == 0.0 || share == 1.0);
                let far = (at[0] - top[0]).abs() + (at[1] - top[1]).abs();
                claim.places.push((at, -4.0 * far.min(2.0) - if framed { 3.0 } else { 0.0 }));
                claim.ground.extend((!framed).then_some(at));
                ahead += 4.0;
            }
            ahead -= length;
        }
    }
    claim
}
