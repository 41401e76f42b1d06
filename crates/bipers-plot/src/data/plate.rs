//! The panel of the data, with features traced on it.

use std::cmp::Reverse;
use std::f64::consts::TAU;

use bipers::Result;
use serde::Serialize;

use super::{Form, Place, Sight, Sites, is_in, thinned};
use crate::badge::{Badge, Claim, RADIUS, settle};
use crate::heat::Heat;
use crate::style::{Colour, STYLE};
use crate::subject::Mark;
use crate::text::Scale;
use crate::window::{Point, Span, clip};

/// The most edges, and the most points of cycles, that a panel draws.
const MOST_EDGES: usize = 8000;
const MOST_DOTS: usize = 6000;
/// More badges than this would hide the data.
const MOST_BADGES: usize = 40;
/// The colours in one turn of a phase.
const HUES: usize = 24;

/// Where one feature lies.
pub(crate) struct Trace {
    pub badge: Badge,
    pub dots: Vec<Place>,
    pub edges: Vec<[Place; 2]>,
    /// The drawn pixels of an image's component, ascending.
    pub pixels: Vec<usize>,
    /// 0 for a component, 1 for a loop, and 2 for any higher cycle.
    pub degree: u32,
    /// Whether some of a cycle is not drawn.
    pub thinned: bool,
}

impl Trace {
    pub fn all(sites: &Sites, marks: &[Mark]) -> Result<Vec<Self>> {
        let traces = marks.iter().map(|mark| {
            let (badge, rows, cells) =
                (mark.badge.clone(), mark.feature.points(), mark.feature.cells());
            sites.check(rows.iter().chain(cells.iter().flatten()).copied())?;
            Ok(match mark.feature.degree() {
                0 => Self::component(sites, badge, rows, marks.len()),
                degree => Self {
                    degree: degree.min(2),
                    ..Self::cycle(sites, badge, rows, cells, marks.len())
                },
            })
        });
        traces.collect()
    }

    /// One of `among` components.
    pub fn component(sites: &Sites, badge: Badge, rows: &[u64], among: usize) -> Self {
        let rows = rows.iter().map(|&row| row as usize);
        let (mut dots, mut edges, mut pixels) = (Vec::new(), Vec::new(), Vec::new());
        if let Form::Image(image) = &sites.form {
            pixels.extend(rows.clone().filter_map(|row| sites.site(row)));
            pixels.sort_unstable();
            pixels.dedup();
            edges = Some(image.rim(&pixels))
                .filter(|rim| rim.len() * among <= 2 * MOST_EDGES)
                .unwrap_or_default();
        } else {
            dots.extend(
                rows.clone().filter(|&row| sites.site(row).is_some()).map(|row| sites.place(row)),
            );
        }
        // Thinning must not lose a small one.
        if pixels.is_empty() && dots.len() < 10 {
            dots = rows.take(10).map(|row| sites.place(row)).collect();
        }
        Self { badge, dots, edges, pixels, degree: 0, thinned: false }
    }

    fn cycle(sites: &Sites, badge: Badge, rows: &[u64], cells: &[Vec<u64>], among: usize) -> Self {
        let mut edges = Vec::new();
        // The order of a square's corners does not tell its sides from its diagonals.
        for cell in cells.iter().filter(|cell| cell.len() <= 3) {
            for (index, &a) in cell.iter().enumerate() {
                edges.extend(cell[..index].iter().map(|&b| [a.min(b), a.max(b)]));
            }
        }
        edges.sort_unstable();
        edges.dedup();
        let place = |row: u64| sites.place(row as usize);
        let crowded = edges.len() * among > MOST_EDGES;
        if crowded {
            edges.clear();
        }
        let dotted = edges.is_empty() || matches!(sites.form, Form::Points(..));
        let dots =
            thinned(rows, MOST_DOTS / among).into_iter().filter(|_| dotted).map(place).collect();
        let thinned = crowded || (dotted && rows.len() * among > MOST_DOTS);
        let edges =
            edges.into_iter().flat_map(|ends| sites.edge(ends.map(|it| it as usize))).collect();
        Self { badge, dots, edges, pixels: Vec::new(), degree: 1, thinned }
    }

    /// Some places that it passes through, few enough to try each.
    fn ground(&self, sites: &Sites) -> Vec<Place> {
        if let (Form::Image(image), [_, ..]) = (&sites.form, &self.pixels[..]) {
            return thinned(&self.pixels, 200).into_iter().map(|it| image.centre(it)).collect();
        }
        let steps = (120 / self.edges.len().max(1)).max(1);
        let along = |&[a, b]: &[Place; 2]| {
            (0..steps).map(move |step| {
                [0, 1, 2].map(|i| a[i] + (b[i] - a[i]) * step as f64 / steps as f64)
            })
        };
        let all: Vec<Place> =
            self.edges.iter().flat_map(along).chain(self.dots.iter().copied()).collect();
        thinned(&all, 200)
    }
}

/// Places are in the unit square.
#[derive(Debug, Serialize)]
pub(crate) struct Plate {
    pub caption: &'static str,
    pub frame: Point,
    pub axes: [Scale; 2],
    /// An image, with its lower left and its upper right corner.
    pub image: Option<(Heat, [Point; 2])>,
    pub dots: Vec<Point>,
    /// Whether a line joins the dots.
    pub joined: bool,
    /// The dots that have a phase, by its colour, from 0 round to 2π.
    pub hues: Vec<(Colour, Vec<Point>)>,
    /// Of a dot, in pixels.
    pub diameter: f64,
    /// The largest first, so that none is hidden.
    pub features: Vec<Traced>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Traced {
    pub badge: Badge,
    pub place: Option<Point>,
    /// The place of the feature that a line from its badge points at, if that stands apart.
    pub target: Option<Point>,
    pub dots: Vec<Point>,
    pub edges: Vec<[Point; 2]>,
    /// Of a dot and of an edge, in pixels.
    pub diameter: f64,
    pub width: f64,
    /// Whether its edges have a rim of paper, which lifts them off what lies under.
    pub lifted: bool,
}

impl Plate {
    /// The frame keeps its height, and takes a width that suits the data.
    pub fn new(sight: &Sight, phases: Option<&[f64]>, [width, height]: Point) -> Self {
        let Sight { caption, sites, traces } = sight;
        let mut axes = [0, 1].map(|axis| sites.axes[axis].clone());
        let sides = [0, 1].map(|axis| axes[axis].span.width());
        let mut frame = [width, height];
        if sites.even {
            frame[0] =
                (height * sides[0] / sides[1]).clamp(width.min(height) * 0.75, width * 1.5).round();
            let unit = (sides[0] / frame[0]).max(sides[1] / frame[1]);
            for (scale, side) in axes.iter_mut().zip(frame) {
                let (middle, half) = (scale.span.at(0.5), unit * side / 2.0);
                scale.span =
                    Span { whole: scale.span.whole, ..Span::new(middle - half, middle + half) };
            }
        }
        let share = |place: Place| [0, 1].map(|axis| axes[axis].span.share(place[axis]));
        let shares = |places: &[Place]| -> Vec<Point> {
            places.iter().filter(|&&place| is_in(&axes, place)).map(|&place| share(place)).collect()
        };
        let diameter = (3.0 * (1000.0 / sites.count() as f64).powf(0.3)).clamp(1.5, 4.5);

        let claims = traces.iter().take(MOST_BADGES);
        let claims = claims.map(|trace| claim(shares(&trace.ground(sites)), trace, frame));
        let claims = Vec::from_iter(claims);
        let places = settle(&claims, frame);
        let target = |index: usize| {
            let place = (*places.get(index)?)?;
            if traces[index].degree == 1 && claims[index].small.is_none() {
                return None;
            }
            let apart =
                |to: &Point| ((to[0] - place[0]) * frame[0]).hypot((to[1] - place[1]) * frame[1]);
            let nearest = claims[index].ground.iter().min_by(|a, b| apart(a).total_cmp(&apart(b)));
            nearest.copied().filter(|it| apart(it) > RADIUS + 4.0)
        };
        let mut order: Vec<usize> = (0..traces.len()).collect();
        order.sort_by_key(|&index| Reverse(traces[index].dots.len() + traces[index].pixels.len()));
        let traced = |&index: &usize| {
            let trace = &traces[index];
            Traced {
                badge: trace.badge.clone(),
                place: places.get(index).copied().flatten(),
                target: target(index),
                dots: shares(&trace.dots),
                edges: trace
                    .edges
                    .iter()
                    .filter_map(|ends| clip(ends.map(share), [1.0; 2]))
                    .collect(),
                diameter: if trace.degree == 1 { diameter.max(2.6) + 0.8 } else { diameter + 0.2 },
                width: [1.0, 2.2, 0.5][trace.degree as usize],
                lifted: trace.degree == 1,
            }
        };
        let image = match &sites.form {
            Form::Image(pixels) => {
                let tinted = order
                    .iter()
                    .map(|&index| &traces[index])
                    .filter(|trace| !trace.badge.doubtful)
                    .map(|trace| (trace.badge.colour, &trace.pixels[..]));
                let corners = [0.0, 1.0]
                    .map(|end| share([0, 1, 2].map(|axis| sites.axes[axis].span.at(end))));
                Some((
                    pixels.picture(tinted),
                    corners.map(|corner| corner.map(|it| it.clamp(0.0, 1.0))),
                ))
            }
            Form::Points(..) => None,
        };
        let mut notes = sites.notes.clone();
        if traces.iter().any(|trace| trace.thinned) {
            notes.push("A large cycle is drawn by some of its points.".into());
        }
        let numbered = places.iter().flatten().count();
        if numbered < traces.len() {
            notes.push(format!("There is room to number {numbered} of the {}.", traces.len()));
        }
        let mut hues = Vec::new();
        if let Some(phases) = phases {
            let colour = |hue: usize| Colour::along(&STYLE.wheel, (hue as f64 + 0.5) / HUES as f64);
            hues.extend((0..HUES).map(|hue| (colour(hue), Vec::new())));
            for &row in sites.drawn().iter().filter(|&&row| !phases[row].is_nan()) {
                let hue = (phases[row] / TAU * HUES as f64) as usize % HUES;
                hues[hue].1.extend(shares(&[sites.place(row)]));
            }
            let note = match sites.joined {
                true => "Each run through the colours is one cycle.",
                false => "Colour is the phase: each row's place round loop 1.",
            };
            notes.insert(0, note.into());
        }
        let (dots, features) = (shares(&sites.dots()), order.iter().map(traced).collect());
        let joined = sites.joined;
        Self { caption, frame, axes, image, dots, joined, hues, diameter, features, notes }
    }
}

/// A badge sits on its feature, unless it would hide much of it: then it goes just outside. A
/// component's sits near its middle. A loop's sits on its top, or inside if others pass there too.
fn claim(ground: Vec<Point>, trace: &Trace, frame: Point) -> Claim {
    let count = ground.len() as f64;
    let middle = [0, 1].map(|axis| ground.iter().map(|place| place[axis] / count).sum::<f64>());
    let apart = |a: Point, b: Point| ((a[0] - b[0]) * frame[0]).hypot((a[1] - b[1]) * frame[1]);
    let reach = ground.iter().map(|&place| apart(place, middle)).fold(0.0, f64::max);
    let least = if trace.pixels.is_empty() { 3.5 } else { 2.2 };
    let small = (reach < least * RADIUS && !ground.is_empty()).then_some((middle, reach));
    let beside = |step: u8| {
        let (gap, turn) = (f64::from(step / 12) * 14.0, f64::from(step) * TAU / 12.0);
        let (way, far) = ([turn.sin(), turn.cos()], reach + RADIUS + 1.0 + gap);
        let place = [0, 1].map(|axis| middle[axis] + way[axis] * far / frame[axis]);
        (place, way[1] - 2.0 * gap - 25.0)
    };
    let mut places = Vec::from_iter((0..36).filter(|_| !ground.is_empty()).map(beside));
    if small.is_none() && !ground.is_empty() {
        let hidden = |at: Point| ground.iter().filter(|&&it| apart(at, it) < RADIUS).count();
        let worth = |at: Point| match trace.degree {
            0 => -3.0 * apart(at, middle) / reach,
            _ => 3.0 * (at[1] - middle[1]) * frame[1] / reach,
        };
        let most = count * if trace.pixels.is_empty() { 0.15 } else { 1.0 };
        let spare = ground.iter().filter(|&&at| hidden(at) as f64 <= most.max(1.0));
        places.extend(spare.map(|&at| (at, worth(at))));
        places.extend((trace.degree == 1 && hidden(middle) == 0).then_some((middle, 2.5)));
    }
    Claim { places, ground, small }
}
