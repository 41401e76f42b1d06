//! A line through the view, and the bars of its barcode that are drawn.

use bipers::{Bar, Diagram, Line, Result};
use serde::Serialize;

use crate::Figure;
use crate::badge::Badge;
use crate::style::{Colour, STYLE};
use crate::subject::Reading;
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
    pub colour: Colour,
    /// Its feature's number, or else its multiplicity if that is not 1.
    pub label: String,
    /// Its lane beside the line and its ends on it, if there is room.
    pub along: Option<(usize, [Point; 2])>,
}

impl Cut {
    /// `home` holds the whole diagram, and `axes` are those of the view. With a `reading`, the
    /// bars take the colours of its features.
    pub fn new(
        figure: &Figure,
        diagram: &Diagram,
        degree: u32,
        home: Window,
        axes: &[Scale; 2],
        reading: Option<&Reading>,
    ) -> Result<Self> {
        let window = Window([axes[0].span, axes[1].span]);
        let line = figure.line.map_or_else(|| window.diagonal(), Ok)?;
        let barcode = diagram.slice(degree, &line)?;
        let bars = barcode.bars();
        let crossing = window.crossing(&line);
        let span = match crossing {
            Some([enters, leaves]) if figure.ranges != [None; 2] || reading.is_some() => {
                Span::new(enters, leaves)
            }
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
        // A row needs more height if it may carry a label.
        let room = |pitch: f64| ((figure.frame()[1] - 80.0) / pitch) as usize;
        let simple =
            reading.is_none() && drawn.iter().take(room(4.0)).all(|bar| bar.multiplicity() == 1);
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
        let owners = owners(&drawn, reading, &line, span);
        let plain = if reading.is_some() { STYLE.dot } else { STYLE.bar };
        let row = |(bar, owner, multiplicity): (&Bar, Option<&Badge>, i64)| Row {
            shares: [bar.birth(), bar.death()].map(|time| span.share(time).clamp(0.0, 1.0)),
            infinite: bar.death() == f64::INFINITY,
            colour: owner.map_or(plain, |badge| badge.colour),
            label: match owner {
                Some(badge) => badge.label.clone(),
                None if multiplicity > 1 => format!("×{}", count(multiplicity)),
                None => String::new(),
            },
            along: if reading.is_some() && owner.is_none() { None } else { place(bar) },
        };
        // Features whose bars coincide still have a row each.
        let copies = drawn.into_iter().zip(owners).flat_map(|(bar, owners)| {
            let rest = (bar, None, bar.multiplicity() - owners.len() as i64);
            let owned = owners.into_iter().map(move |badge| (bar, Some(badge), 1));
            owned.chain((rest.2 > 0).then_some(rest))
        });
        let ends = crossing.map(|times| times.map(|time| window.share(line.at(time))));
        let high = ends.is_some_and(|[[x0, y0], [x1, y1]]| (y0 + y1) - (x0 + x1) > 0.6);
        let (angle, offset) = (exact(line.angle()), exact(line.offset()));
        Ok(Self {
            heading: format!("at angle {angle}°, offset {}", offset.replace('-', "\u{2212}")),
            ends,
            side: if high { -1.0 } else { 1.0 },
            scales: scales(&line, span, axes),
            rows: copies.map(row).collect(),
            notes,
        })
    }
}

/// The features of each bar. A feature's is the free bar that is most like its region's part of the
/// line, if they share over half of their times in view. At the window's slope the two are equal.
fn owners<'a>(
    bars: &[&Bar],
    reading: Option<&'a Reading>,
    line: &Line,
    span: Span,
) -> Vec<Vec<&'a Badge>> {
    let mut owners = vec![Vec::new(); bars.len()];
    let Some(reading) = reading else { return owners };
    for mark in &reading.marks {
        let Some((birth, death)) = reading.regions[mark.feature.region()].bar(line) else {
            continue;
        };
        let likeness = |bar: &Bar| {
            let [a, b, c, d] = [birth, death, bar.birth(), bar.death()]
                .map(|time| time.clamp(span.low, span.high));
            (b.min(d) - a.max(c)) / (b.max(d) - a.min(c))
        };
        let free =
            (0..bars.len()).filter(|&row| (owners[row].len() as i64) < bars[row].multiplicity());
        let alike = free.map(|row| (row, likeness(bars[row]))).filter(|row| row.1 > 0.5);
        if let Some((row, _)) = alike.min_by(|a, b| b.1.total_cmp(&a.1)) {
            owners[row].push(&mark.badge);
        }
    }
    owners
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
