//! What one panel shows, before it is laid out. Places are in the unit square, with `y` upwards.

use bipers::{Diagram, Interval, Result};
use serde::Serialize;

use crate::cut::{Cut, left_out};
use crate::heat::Heat;
use crate::style::{STYLE, Style, weight};
use crate::text::{Scale, count, percent};
use crate::window::{Point, Window, clip};
use crate::{Figure, Layer};

/// Pixels of the heat map to one of the drawing.
const HEAT_DENSITY: f64 = 3.0;

#[derive(Debug, Serialize)]
pub(crate) struct Scene {
    pub heading: String,
    pub axes: [Scale; 2],
    /// False if the barcode is shown alone.
    pub plane: bool,
    /// What stands in the frame if there is nothing to draw.
    pub empty: Option<&'static str>,
    pub heat: Option<Heat>,
    /// Shortest first, so that the long ones lie on top.
    pub strokes: Vec<Stroke>,
    pub legend: Vec<(String, Stroke)>,
    pub cut: Option<Cut>,
    pub notes: Vec<String>,
    style: &'static Style,
}

/// The part of an interval that is in view.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Stroke {
    pub ends: [Point; 2],
    pub negative: bool,
    pub infinite: bool,
    /// Whether a dot marks its birth.
    pub dotted: bool,
    pub width: f64,
    pub opacity: f64,
}

/// An interval that may be drawn.
struct Candidate<'a> {
    interval: &'a Interval,
    ends: [Point; 2],
    /// For a ray, the way from its birth to the top corner.
    length: f64,
}

impl Scene {
    pub fn new(figure: &Figure, diagram: &Diagram, degree: Option<u32>) -> Result<Self> {
        let intervals = degree.map_or(Ok(&[][..]), |degree| diagram.try_intervals_in(degree))?;
        let home = Window::around(intervals);
        let window = home.with(figure.ranges, diagram.axes());
        let axes = [0, 1].map(|index| Scale {
            label: label(diagram, index).into(),
            descending: diagram.axes()[index].is_descending(),
            span: window.0[index],
        });
        let [segments, hilbert] = [Layer::Intervals, Layer::Hilbert].map(|l| figure.shows(l));
        let mut scene = Self {
            heading: degree.map_or(String::new(), |degree| format!("Degree {degree}")),
            axes,
            plane: true,
            empty: None,
            heat: None,
            strokes: Vec::new(),
            legend: Vec::new(),
            cut: None,
            notes: Vec::new(),
            style: &STYLE,
        };
        let Some(degree) = degree.filter(|_| !intervals.iter().all(Interval::is_diagonal)) else {
            scene.empty = Some(match intervals {
                [] => "The diagram is empty",
                _ => "The diagram is empty off the diagonal",
            });
            return Ok(scene);
        };
        scene.plane = segments || hilbert;
        if hilbert {
            let size = figure.frame().map(|side| (side * HEAT_DENSITY) as usize);
            let ramp = if segments { &STYLE.quiet[..] } else { &STYLE.vivid };
            scene.heat = Some(Heat::new(diagram, degree, window, size, ramp)?);
        }
        if segments {
            let drawn = scene.choose(figure, intervals, home, window);
            scene.style(&drawn, window);
        }
        if figure.shows(Layer::Barcode) {
            scene.cut = Some(Cut::new(figure, diagram, degree, home, &scene.axes)?);
        }
        Ok(scene)
    }

    /// Picks the intervals to draw, longest first, and notes what became of the others.
    fn choose<'a>(
        &mut self,
        figure: &Figure,
        intervals: &'a [Interval],
        home: Window,
        window: Window,
    ) -> Vec<Candidate<'a>> {
        let (mut diagonal, mut short, mut outside) = (0, 0, 0);
        let (mut finite, mut rays) = (Vec::new(), Vec::new());
        for interval in intervals {
            let (birth, death) = (interval.birth(), interval.death());
            let length = home.length(birth, death);
            if interval.is_diagonal() {
                diagonal += 1;
            } else if length < figure.min_length {
                short += 1;
            } else if let Some(ends) = visible(interval, window) {
                let [x, y] = home.share(birth);
                match interval.is_infinite() {
                    true => rays.push(Candidate { interval, ends, length: 1.0 - (x + y) / 2.0 }),
                    false => finite.push(Candidate { interval, ends, length }),
                }
            } else {
                outside += 1;
            }
        }

        let (most, ink) = match figure.max_intervals {
            Some(count) => (count, f64::INFINITY),
            None => (STYLE.most_intervals, STYLE.most_ink),
        };
        // Rays come first, but leave the finite intervals up to half of the room.
        let reserved = finite.len().min(most / 2);
        let (ray_count, _) = keep_longest(&mut rays, most - reserved, ink / 2.0);
        let (finite_count, next) = keep_longest(&mut finite, most - rays.len(), ink);
        rays.append(&mut finite);

        if rays.len() < intervals.len() {
            let causes = [
                (outside, "outside the view".into()),
                (short, format!("under {} of the axes", percent(figure.min_length))),
                (finite_count, format!("of up to {} of the axes", percent(next))),
                (ray_count, "infinite, born later".into()),
                (diagonal, "on the diagonal".into()),
            ];
            self.notes.push(left_out(rays.len(), intervals.len(), "interval", causes));
        }
        let births = rays.iter().map(|drawn| drawn.interval.birth());
        if births.into_iter().any(|birth| birth.x.min(birth.y) == f64::NEG_INFINITY) {
            self.notes.push("A birth at infinity is drawn on the frame.".into());
        }
        rays
    }

    /// Gives long intervals more weight, and all of them less as the panel fills.
    fn style(&mut self, drawn: &[Candidate], window: Window) {
        let finite = drawn.iter().filter(|drawn| !drawn.interval.is_infinite());
        let longest = finite.fold(f64::MIN_POSITIVE, |most, drawn| most.max(drawn.length));
        let crowd = ((drawn.len() as f64 / 20.0).log10() / 2.0).clamp(0.0, 1.0);
        let width = 1.7 - 0.7 * crowd.sqrt();
        let stroke = |&Candidate { interval, ends, length }: &Candidate| {
            let infinite = interval.is_infinite();
            let fading = if infinite { 0.0 } else { 1.0 - (length / longest).sqrt() };
            let inside = window.share(interval.birth()).iter().all(|&share| share >= 0.0);
            Stroke {
                ends,
                negative: interval.multiplicity() < 0,
                infinite,
                dotted: inside && (infinite || drawn.len() <= 60),
                width: width
                    * (1.0 - 0.3 * fading * crowd.sqrt())
                    * weight(interval.multiplicity().unsigned_abs()),
                opacity: 0.95 - 0.1 * crowd - (0.35 + 0.25 * crowd) * fading,
            }
        };
        self.strokes = drawn.iter().rev().map(stroke).collect();

        let plain = Stroke { width, opacity: 1.0, ..Stroke::default() };
        let mut add = |present: bool, label: String, sample| {
            self.legend.extend(present.then_some((label, sample)));
        };
        let any = |test: fn(&Stroke) -> bool| self.strokes.iter().any(test);
        add(any(|stroke| !stroke.negative), "positive".into(), plain);
        add(any(|stroke| stroke.negative), "negative".into(), Stroke { negative: true, ..plain });
        let ray = Stroke { infinite: true, dotted: true, ..plain };
        add(any(|stroke| stroke.infinite), "never dies".into(), ray);
        let sizes = drawn.iter().map(|drawn| drawn.interval.multiplicity().unsigned_abs());
        let most = sizes.max().unwrap_or(1);
        add(most > 1, format!("×{}", count(most)), Stroke { width: width * weight(most), ..plain });
    }
}

/// The label of an axis, or else the name that it has in a CSV file.
pub(crate) fn label(diagram: &Diagram, axis: usize) -> &str {
    let label = diagram.axes()[axis].label();
    if label.is_empty() { ["x", "y"][axis] } else { label }
}

/// The part of an interval's segment that is in view. A ray runs parallel to the view's diagonal.
fn visible(interval: &Interval, window: Window) -> Option<[Point; 2]> {
    let from = window.share(interval.birth());
    let reach = (1.0 - from[0].min(from[1])).max(0.0);
    let to = match interval.is_infinite() {
        true => from.map(|share| share + reach),
        false => window.share(interval.death()),
    };
    clip([from, to], [1.0; 2])
}

/// Keeps the longest candidates that fit a count and a total length in view. Returns how many it
/// dropped, and the greatest length among those.
fn keep_longest(candidates: &mut Vec<Candidate>, most: usize, mut ink: f64) -> (usize, f64) {
    candidates.sort_by(|a, b| b.length.total_cmp(&a.length));
    let fits = |&&Candidate { ends: [from, to], .. }: &&Candidate| {
        ink -= (to[0] - from[0]).max(to[1] - from[1]);
        ink >= 0.0
    };
    let kept = candidates.iter().take(most).take_while(fits).count();
    let dropped = (candidates.len() - kept, candidates.get(kept).map_or(0.0, |next| next.length));
    candidates.truncate(kept);
    dropped
}
