//! A line through the view, and the bars of its barcode that are drawn.

use bipers::{Bar, Diagram, Line, Result};
use serde::Serialize;

use crate::Figure;
use crate::text::{Scale, count, counted, exact, percent};
use crate::window::{Point, Span, Window};

/// The most rows of bars that run along the line.
const LANES: usize = 8;

#[derive(Debug, Serialize)]
pub(crate) struct Cut {
    pub heading: String,
    /// Where the line enters and leaves the unit square, unless it misses.
    pub ends: Option<[Point; 2]>,
    /// The side that has more room for bars: 1 above and left of the line, or else -1.
    pub side: f64,
    /// The time along the line, then each parameter that changes along it.
    pub scales: Vec<Scale>,
    /// Longest first.
    pub rows: Vec<Row>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Row {
    /// Its ends, as shares of the time axis.
    pub shares: [f64; 2],
    pub infinite: bool,
    pub multiplicity: i64,
    /// Its lane beside the line and its ends on it, if there is room.
    pub along: Option<(usize, [Point; 2])>,
}

impl Cut {
    /// `home` holds the whole diagram, and `axes` are those of the view.
    pub fn new(
        figure: &Figure,
        diagram: &Diagram,
        degree: u32,
        home: Window,
        axes: &[Scale; 2],
    ) -> Result<Self> {
        let window = Window([axes[0].span, axes[1].span]);
        let line = figure.line.map_or_else(|| window.diagonal(), Ok)?;
        let barcode = diagram.slice(degree, &line)?;
        let bars = barcode.bars();
        let crossing = window.crossing(&line);
        let span = match crossing {
            Some([enters, leaves]) if figure.ranges != [None; 2] => Span::new(enters, leaves),
            _ => times(bars, crossing),
        };

        let length = |bar: &Bar| bar.death().min(f64::MAX) / 2.0 - bar.birth() / 2.0;
        let share = |bar: &Bar| home.length(line.at(bar.birth()), line.at(bar.death()));
        let mut drawn: Vec<&Bar> =
            bars.iter().filter(|bar| bar.birth() < span.high && bar.death() > span.low).collect();
        let outside = bars.len() - drawn.len();
        drawn.retain(|bar| share(bar) >= figure.min_length);
        let short = bars.len() - outside - drawn.len();
        drawn.sort_by(|a, b| length(b).total_cmp(&length(a)));
        // A row needs more height if it may carry a multiplicity.
        let room = |pitch: f64| ((figure.frame()[1] - 80.0) / pitch) as usize;
        let simple = drawn.iter().take(room(4.0)).all(|bar| bar.multiplicity() == 1);
        drawn.truncate(room(if simple { 4.0 } else { 10.0 }));

        let mut notes = Vec::new();
        if drawn.len() < bars.len() {
            let crowded = bars.len() - outside - short - drawn.len();
            let causes = [
                (outside, "outside the view".into()),
                (short, format!("under {} of the axes", percent(figure.min_length))),
                (crowded, "shorter than these".into()),
            ];
            notes.push(left_out(drawn.len(), bars.len(), "bar", causes));
        }

        let mut lanes: Vec<Vec<[f64; 2]>> = vec![Vec::new(); LANES];
        let mut place = |bar: &Bar| {
            let [enters, leaves] = crossing?;
            let ends = [bar.birth().max(enters), bar.death().min(leaves)];
            let gap = (leaves - enters) * 0.01;
            let apart = |other: &[f64; 2]| other[1] + gap < ends[0] || ends[1] + gap < other[0];
            let free = |lane: &Vec<_>| ends[0] + gap / 2.0 < ends[1] && lane.iter().all(apart);
            let lane = lanes.iter().position(free)?;
            lanes[lane].push(ends);
            Some((lane, ends.map(|time| window.share(line.at(time)))))
        };
        let row = |bar: &Bar| Row {
            shares: [bar.birth(), bar.death()].map(|time| span.share(time).clamp(0.0, 1.0)),
            infinite: bar.death() == f64::INFINITY,
            multiplicity: bar.multiplicity(),
            along: place(bar),
        };
        let ends = crossing.map(|times| times.map(|time| window.share(line.at(time))));
        let high = ends.is_some_and(|[[x0, y0], [x1, y1]]| (y0 + y1) - (x0 + x1) > 0.6);
        let (angle, offset) = (exact(line.angle()), exact(line.offset()));
        Ok(Self {
            heading: format!("at angle {angle}°, offset {}", offset.replace('-', "\u{2212}")),
            ends,
            side: if high { -1.0 } else { 1.0 },
            scales: scales(&line, span, axes),
            rows: drawn.into_iter().map(row).collect(),
            notes,
        })
    }
}

/// The times that the line spends in view, and as many more as the bars need.
fn times(bars: &[Bar], crossing: Option<[f64; 2]>) -> Span {
    let ends = bars.iter().flat_map(|bar| [bar.birth(), bar.death()]).filter(|end| end.is_finite());
    let Some([enters, leaves]) = crossing else { return Span::around(ends) };
    let last = ends.fold(enters, f64::max);
    Span::new(enters, leaves.max(last + (last - enters) * 0.05))
}

fn scales(line: &Line, span: Span, axes: &[Scale; 2]) -> Vec<Scale> {
    let time = Scale { label: "position along the line".into(), descending: false, span };
    let (from, to) = (line.at(span.low), line.at(span.high));
    let moving = [(from.x, to.x), (from.y, to.y)].into_iter().zip(axes).filter(|(e, _)| e.0 < e.1);
    let parameters = moving.map(|((from, to), axis)| Scale {
        span: Span { whole: axis.span.whole, ..Span::new(from, to) },
        ..axis.clone()
    });
    [time].into_iter().chain(parameters).collect()
}

/// A note on how many things are drawn, and why the others are not.
pub(crate) fn left_out(
    drawn: usize,
    total: usize,
    noun: &str,
    causes: impl IntoIterator<Item = (usize, String)>,
) -> String {
    let causes = causes.into_iter().filter(|cause| cause.0 > 0);
    let causes: Vec<String> = causes.map(|(n, cause)| format!("{} {cause}", count(n))).collect();
    format!("Shows {} of {}. Left out: {}.", count(drawn), counted(total, noun), causes.join("; "))
}
