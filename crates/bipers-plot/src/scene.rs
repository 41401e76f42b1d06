//! What is shown of one degree, before it is laid out. Places are in the unit square, with `y` upwards.

use bipers::{AxisKind, Diagram, Interval, Result};
use serde::Serialize;

use crate::chart::Chart;
use crate::cover::Cover;
use crate::cut::{Cut, left_out};
use crate::data::Plate;
use crate::heat::Heat;
use crate::patches::Patches;
use crate::ranks::Ranks;
use crate::style::{STYLE, Style, weight};
use crate::subject::{Reading, Subject};
use crate::text::{Scale, count, percent};
use crate::window::{Point, Window, clip};
use crate::{Figure, Layer};

/// Pixels of the heat map to one of the drawing.
const HEAT_DENSITY: f64 = 3.0;

#[derive(Debug, Serialize)]
pub(crate) struct Scene {
    pub heading: String,
    /// What was chosen for this degree, and what for all.
    pub remarks: Vec<String>,
    pub source: Vec<String>,
    pub axes: [Scale; 2],
    /// False if only other panels are shown.
    pub plane: bool,
    /// What stands in the frame if there is nothing to draw.
    pub empty: Option<&'static str>,
    pub heat: Option<Heat>,
    pub patches: Option<Patches>,
    /// Shortest first, so that the long ones lie on top.
    pub strokes: Vec<Stroke>,
    pub legend: Vec<(String, Stroke)>,
    pub cut: Option<Cut>,
    /// The data in its view and, for a series, against time.
    pub plates: Vec<Plate>,
    pub chart: Option<Chart>,
    pub ranks: Option<Ranks>,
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
    pub fn new(figure: &Figure, subject: &Subject, degree: Option<u32>) -> Result<Self> {
        let (diagram, frame) = (subject.diagram_of(degree), figure.frame());
        let reading = subject.reading(degree)?;
        let intervals = degree.map_or(Ok(&[][..]), |degree| diagram.try_intervals_in(degree))?;
        let home = Window::around(intervals);
        let regions = reading.as_ref().filter(|_| figure.shows(Layer::Regions));
        let [segments, hilbert] = [Layer::Intervals, Layer::Hilbert].map(|l| figure.shows(l));
        // Segments and lines are straight only on linear axes.
        let may_bend = figure.logarithmic && !segments && !figure.shows(Layer::Barcode);
        let bent = regions.filter(|_| may_bend).and_then(Reading::logarithmic);
        let window = regions.map_or(home, |reading| reading.window.counting_as(home));
        let window = bent.unwrap_or(window).with(figure.ranges, diagram.axes());
        let axes = [0, 1].map(|index| Scale {
            label: label(diagram, index).into(),
            descending: diagram.axes()[index].is_descending(),
            span: window.0[index],
        });
        let plane = segments || hilbert || figure.shows(Layer::Regions);
        let chart = reading.as_ref().filter(|_| figure.shows(Layer::Chance)).map(Chart::of);
        let sights = figure.sights(reading.as_ref())?;
        let cyclic = reading.as_ref().filter(|it| it.is_cyclic() && !sights.is_empty());
        let phases = cyclic.map(Reading::phases).transpose()?.unwrap_or_default();
        let [width, height] = figure.data_frame(chart.is_some());
        let plates = sights.iter().map(|sight| {
            let frame =
                if sight.sites.joined { [width + frame[0], 130.0] } else { [width, height] };
            Plate::new(sight, phases.first().map(|it| &it[..]), frame)
        });
        let mut scene = Self {
            heading: heading(degree, reading.as_ref()),
            remarks: reading.as_ref().map_or(Vec::new(), |it| it.remarks.clone()),
            source: subject.source(),
            axes,
            plane: true,
            empty: None,
            heat: None,
            patches: None,
            strokes: Vec::new(),
            legend: Vec::new(),
            cut: None,
            plates: plates.collect(),
            chart,
            ranks: reading.as_ref().filter(|_| figure.shows(Layer::Prominences)).map(Ranks::new),
            notes: Vec::new(),
            style: &STYLE,
        };
        let Some(degree) = degree.filter(|_| !intervals.iter().all(Interval::is_diagonal)) else {
            scene.empty = Some(match intervals {
                [] => "The diagram is empty",
                _ => "The diagram is empty off the diagonal",
            });
            scene.plane = plane || !scene.is_row();
            return Ok(scene);
        };
        scene.plane = plane;
        if hilbert {
            let size = frame.map(|side| (side * HEAT_DENSITY) as usize);
            let ramp = if segments || regions.is_some() { &STYLE.quiet[..] } else { &STYLE.vivid };
            scene.heat = Some(Heat::new(diagram, degree, window, size, ramp)?);
        }
        scene.patches = regions.map(|reading| Patches::new(reading, window, frame));
        scene.notes.extend(scene.patches.iter().flat_map(|patches| patches.notes.clone()));
        if segments {
            let drawn = scene.choose(figure, intervals, home, window);
            scene.style(&drawn, window);
        }
        if figure.shows(Layer::Barcode) {
            let cut = Cut::new(figure, diagram, degree, home, &scene.axes, regions)?;
            scene.notes.extend(cut.ends.is_none().then(|| "The line misses the view.".into()));
            scene.cut = Some(cut);
        }
        Ok(scene)
    }

    /// Leaves only the verdict of each degree in which nothing is marked. If that is all of them, one
    /// still shows the data.
    pub fn fold(scenes: &mut [Self]) {
        let is_marked = |it: &Self| it.patches.as_ref().is_some_and(|it| !it.features.is_empty());
        let fullest = (0..scenes.len()).rev().max_by_key(|&at| scenes[at].plates.len());
        let kept = fullest.filter(|_| !scenes.iter().any(is_marked));
        for (at, scene) in scenes.iter_mut().enumerate() {
            if !is_marked(scene) && Some(at) != kept {
                (scene.plates, scene.chart, scene.plane) = (Vec::new(), None, false);
            }
        }
    }

    /// Whether it has panels that take a row of the figure.
    pub fn is_row(&self) -> bool {
        !self.plates.is_empty() || self.chart.is_some() || self.ranks.is_some()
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
        // A few rays run to the frame. Many would hatch the whole view, so they stop short.
        let many = intervals.iter().filter(|interval| interval.is_infinite()).count() > 6;
        let reach = if many { 0.07 } else { f64::INFINITY };
        for interval in intervals {
            let (birth, death) = (interval.birth(), interval.death());
            let length = home.length(birth, death);
            if interval.is_diagonal() {
                diagonal += 1;
            } else if length < figure.min_length {
                short += 1;
            } else if let Some(ends) = visible(interval, window, reach) {
                let [x, y] = home.share(birth);
                match interval.is_infinite() {
                    true => rays.push(Candidate { interval, ends, length: 1.0 - (x + y) / 2.0 }),
                    false => finite.push(Candidate { interval, ends, length }),
                }
            } else {
                outside += 1;
            }
        }

        let in_view = rays.len() + finite.len();
        let cause = thin(&mut rays, &mut finite, figure.max_intervals);
        rays.append(&mut finite);

        if rays.len() < intervals.len() {
            let causes = [
                (outside, "outside the view".into()),
                (short, format!("under {} of the axes", percent(figure.min_length))),
                (in_view - rays.len(), cause.into()),
                (diagonal, "on the diagonal".into()),
            ];
            self.notes.push(left_out(rays.len(), intervals.len(), "interval", causes));
        }
        let mut births = rays.iter().map(|drawn| drawn.interval.birth());
        if births.any(|birth| birth.x.min(birth.y) == f64::NEG_INFINITY) {
            self.notes.push("A birth at infinity is drawn on the frame.".into());
        }
        rays
    }

    /// Gives long intervals more weight, and all of them less as the panel fills.
    fn style(&mut self, drawn: &[Candidate], window: Window) {
        let finite = drawn.iter().filter(|drawn| !drawn.interval.is_infinite());
        let longest = finite.fold(f64::MIN_POSITIVE, |most, drawn| most.max(drawn.length));
        let crowd = (drawn.len() as f64 / 15.0).log10().clamp(0.0, 1.0);
        let width = 1.7 - 0.7 * crowd;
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
                    * (1.0 - 0.25 * fading * crowd)
                    * weight(interval.multiplicity().unsigned_abs()),
                opacity: 0.95 - (0.35 + 0.15 * crowd) * fading,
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
        add(
            most > 1,
            format!("multiplicity {}", count(most)),
            Stroke { width: width * weight(most), ..plain },
        );
    }
}

/// The degree, and the summary's word on it.
pub(crate) fn heading(degree: Option<u32>, reading: Option<&Reading>) -> String {
    match (degree, reading) {
        (Some(degree), Some(reading)) => format!("{} (degree {degree})", reading.headline),
        (Some(degree), None) => format!("Degree {degree}"),
        (None, _) => String::new(),
    }
}

/// The label of an axis in plain words, or else the name that it has in a CSV file.
pub(crate) fn label(diagram: &Diagram, axis: usize) -> &str {
    let own = &diagram.axes()[axis];
    match (own.label(), own.kind()) {
        ("", _) => ["x", "y"][axis],
        ("vertex degree", AxisKind::Count) => "neighbours",
        (label, _) => label,
    }
}

/// The part of an interval's segment that is in view. A ray runs parallel to the view's diagonal.
fn visible(interval: &Interval, window: Window, reach: f64) -> Option<[Point; 2]> {
    let from = window.share(interval.birth());
    let reach = (1.0 - from[0].min(from[1])).clamp(0.0, reach);
    let to = match interval.is_infinite() {
        true => from.map(|share| share + reach),
        false => window.share(interval.death()),
    };
    clip([from, to], [1.0; 2])
}

/// Sorts candidates, longest first, and keeps `most` of them, or else as many as stay readable.
/// Returns why the others go.
fn thin<'a>(
    rays: &mut Vec<Candidate<'a>>,
    finite: &mut Vec<Candidate<'a>>,
    most: Option<usize>,
) -> &'static str {
    for candidates in [&mut *rays, &mut *finite] {
        candidates.sort_by(|a, b| b.length.total_cmp(&a.length));
    }
    if let Some(most) = most {
        // Rays come first, but leave the finite intervals up to half of the room.
        rays.truncate(most - finite.len().min(most / 2));
        finite.truncate(most - rays.len());
        return "shorter than these";
    }
    let all = rays.iter().chain(finite.iter()).map(|candidate| candidate.ends);
    let ink: f64 = all.map(|[from, to]| (to[0] - from[0]).max(to[1] - from[1])).sum();
    let count = rays.len() + finite.len();
    if count > 100 && (count > 2000 || ink > 40.0) {
        for (candidates, mut cover) in [(rays, Cover::new(48)), (finite, Cover::new(64))] {
            candidates.retain(|next| cover.admit(next.ends, next.interval.multiplicity() < 0));
        }
    }
    "crowded out by longer ones"
}
