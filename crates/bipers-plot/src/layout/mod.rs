//! From scenes to a drawing. Each part is drawn with its frame's top left corner at the origin.

mod barcode;
mod chart;
mod data;
mod plane;
mod ranks;

use crate::badge::{Badge, RADIUS};
use crate::chart::Chart;
use crate::data::Plate;
use crate::drawing::{Anchor, Drawing, Pen, Type};
use crate::scene::Scene;
use crate::style::STYLE;
use crate::text::Scale;
use crate::window::Point;

const TITLE: Type = Type::new(16.0, STYLE.ink);
const HEADING: Type = Type::new(14.0, STYLE.ink);
const LABEL: Type = Type::new(13.0, STYLE.ink);
const TICK: Type = Type::new(11.5, STYLE.ink);
const NOTE: Type = Type::new(10.5, STYLE.muted);
const CAPTION: Type = Type::new(12.0, STYLE.muted);
const UPRIGHT: Type = Type { upright: true, ..LABEL.anchored(Anchor::Middle) };
const FRAME: Pen = Pen::new(STYLE.ink, 0.8);
const MARGIN: f64 = 10.0;

pub(crate) fn figure(scenes: &[Scene], title: &str, frame: Point) -> Drawing {
    let top = if title.is_empty() { MARGIN } else { MARGIN + 28.0 };
    let (mut drawing, left) = match scenes.iter().any(Scene::is_row) {
        true => (rows(scenes, frame, top), 0.0),
        false => grid(scenes, frame, top),
    };
    let bottom = drawing.size[1];
    drawing.size[1] = remark(&mut drawing, &scenes[0].source, bottom);
    titled(drawing, title, left)
}

/// Clusters on their data and beside their tree, under a heading.
pub(crate) fn groups(
    plate: &Plate,
    tree: Option<&Chart>,
    heading: &str,
    remarks: &[String],
) -> Drawing {
    let ((panel, left), mut drawing) = (data::draw(plate), Drawing::default());
    drawing.place(panel, [MARGIN + left.ceil(), MARGIN + 46.0]);
    if let Some(tree) = tree {
        drawing.place(chart::draw(tree, 380.0), [drawing.size[0].ceil() + 24.0, MARGIN + 46.0]);
    }
    let bottom = drawing.size[1];
    drawing.size[1] = remark(&mut drawing, remarks, bottom);
    titled(drawing, heading, 0.0)
}

/// Sets sentences across a drawing from a height down, and returns the height below them.
fn remark(drawing: &mut Drawing, sentences: &[String], top: f64) -> f64 {
    let room = drawing.size[0] - MARGIN;
    let after = drawing.paragraph([MARGIN, top + 17.0], &sentences.join(" "), CAPTION, room);
    if sentences.is_empty() { top } else { after - CAPTION.size }
}

fn titled(mut drawing: Drawing, title: &str, left: f64) -> Drawing {
    let room = drawing.size[0] - MARGIN - left;
    drawing.fitted([MARGIN + left, MARGIN + 14.0], title, TITLE, room);
    drawing.size = drawing.size.map(|side| (side + MARGIN).ceil());
    drawing
}

/// A row for each degree, under its headline: the data, the chart over the plane, the barcode and the
/// ranks. A series runs under them all.
fn rows(scenes: &[Scene], frame: Point, mut top: f64) -> Drawing {
    let captioned = |(mut panel, left): (Drawing, f64), caption: &str| {
        panel.text([0.0, -8.0], caption, CAPTION);
        (panel, left)
    };
    let panels = |scene: &Scene| {
        let plane =
            scene.plane.then(|| (plane::draw(scene, frame), plane::left_margin(scene, frame)));
        let stacked = |chart| {
            let stack = chart::draw(chart, frame[0] + 50.0);
            let top = stack.size[1].ceil() + 10.0 + plane::top_margin(scene, frame);
            (stack, top)
        };
        let middle = match (scene.chart.as_ref().map(stacked), plane) {
            (Some((mut stack, top)), plane) => {
                plane.into_iter().for_each(|(plane, left)| stack.place(plane, [left.ceil(), top]));
                Some((stack, 8.0))
            }
            (None, plane) => plane,
        };
        let size = [(frame[0] * 0.75).max(240.0), frame[1]];
        [
            scene.plates.first().map(data::draw),
            middle,
            scene.cut.as_ref().map(|cut| (barcode::draw(cut, "Barcode", size), 6.0)),
            scene.ranks.as_ref().map(|it| captioned(ranks::draw(it, frame[1]), "How they compare")),
        ]
    };
    let rows: Vec<_> = scenes.iter().map(panels).collect();
    let (mut lefts, mut right) = ([0.0; 4], MARGIN);
    for (column, left) in lefts.iter_mut().enumerate() {
        let panels = || rows.iter().filter_map(|row| row[column].as_ref());
        *left = right + panels().map(|panel| panel.1.ceil()).fold(0.0, f64::max);
        right = *left + panels().map(|panel| panel.0.size[0].ceil() + 16.0).fold(0.0, f64::max);
    }
    let mut drawing = Drawing { size: [right - 16.0, 0.0], ..Drawing::default() };
    for (scene, row) in scenes.iter().zip(rows) {
        let style = Type { size: 15.0, ..HEADING };
        drawing.fitted([MARGIN, top + 14.0], &scene.heading, style, right - 2.0 * MARGIN);
        let below = remark(&mut drawing, &scene.remarks, top + 16.0).ceil();
        let frames = below + 3.0 + plane::top_margin(scene, frame);
        drawing.size[1] = below + 4.0;
        for (panel, left) in row.into_iter().zip(lefts) {
            panel.into_iter().for_each(|panel| drawing.place(panel.0, [left, frames]));
        }
        for (panel, left) in scene.plates.iter().skip(1).map(data::draw) {
            drawing
                .place(panel, [lefts[0].max(MARGIN + left.ceil()), drawing.size[1].ceil() + 28.0]);
        }
        top = drawing.size[1].ceil() + 12.0;
    }
    drawing
}

/// Planes that have a barcode beside them go one to a row, and others two. It gives their margin too.
fn grid(scenes: &[Scene], frame: Point, mut top: f64) -> (Drawing, f64) {
    let wide = scenes.iter().any(|scene| scene.plane && scene.cut.is_some());
    let columns = match scenes.len() {
        _ if wide => 1,
        3 => 3,
        _ => 2,
    };
    let planes = scenes.iter().filter(|scene| scene.plane);
    let left = planes.map(|scene| plane::left_margin(scene, frame)).fold(14.0, f64::max).ceil();
    let planes: Vec<_> = scenes.iter().map(|s| s.plane.then(|| plane::draw(s, frame))).collect();
    let widths = planes.iter().flatten().map(|plane| plane.size[0].ceil());
    let beside = widths.fold(0.0, f64::max);
    let above = scenes.iter().map(|scene| plane::top_margin(scene, frame)).fold(0.0, f64::max);

    let mut drawing = Drawing::default();
    let mut right = MARGIN;
    for (index, (scene, plane)) in scenes.iter().zip(planes).enumerate() {
        if index > 0 && index % columns == 0 {
            (right, top) = (MARGIN, drawing.size[1].ceil() + 12.0);
        }
        let mut panel = plane.unwrap_or_default();
        match &scene.cut {
            Some(cut) if scene.plane => {
                let size = [(frame[0] * 0.75).max(240.0), frame[1]];
                panel.place(barcode::draw(cut, "Barcode", size), [beside + 28.0, 0.0]);
            }
            Some(cut) => {
                let subject = format!("{} barcode", scene.heading);
                panel.place(barcode::draw(cut, &subject, frame), [0.0; 2]);
            }
            None => {}
        }
        let width = panel.size[0].ceil().max(beside);
        drawing.place(panel, [right + left, top + above]);
        right += left + width + 22.0;
    }
    (drawing, left)
}

fn pixel([x, y]: Point, [width, height]: Point) -> Point {
    [x * width, (1.0 - y) * height]
}

fn badge(drawing: &mut Drawing, badge: &Badge, at: Point) {
    let hollow = badge.doubtful.then_some((STYLE.paper, -3.0));
    for (colour, more) in [(STYLE.paper, 2.0), (badge.colour, 0.0)].into_iter().chain(hollow) {
        drawing.dots(vec![at], Pen::new(colour, 2.0 * RADIUS + more));
    }
    let size = if badge.label.len() > 1 { 10.0 } else { 12.0 };
    let style = Type::new(size, badge.ink).anchored(Anchor::Middle);
    drawing.text([at[0], at[1] + 0.355 * size], &badge.label, style);
}

/// Draws the ticks and the label of a frame's left side, and returns the margin that they take.
fn vertical_axis(drawing: &mut Drawing, scale: &Scale, height: f64) -> f64 {
    let margin = vertical_margin(scale, height);
    drawing.fitted([11.0 - margin, height / 2.0], &scale.label, UPRIGHT, height);
    for (share, text) in scale.ticks(height / 38.0) {
        let y = (1.0 - share) * height;
        drawing.line([[-4.0, y], [0.0, y]], FRAME);
        drawing.text([-7.0, y + 4.0], &text, TICK.anchored(Anchor::End));
    }
    margin
}

fn vertical_margin(scale: &Scale, height: f64) -> f64 {
    widest(&scale.ticks(height / 38.0)) + 28.0
}

/// Draws a horizontal axis at height `y`, with its ticks and label below. Returns how far the last
/// tick's text reaches to the right.
fn horizontal_axis(drawing: &mut Drawing, scale: &Scale, y: f64, width: f64, label: Type) -> f64 {
    let mut reach = width;
    drawing.line([[0.0, y], [width, y]], FRAME);
    for (share, text) in horizontal_ticks(scale, width) {
        let x = share * width;
        drawing.line([[x, y], [x, y + 4.0]], FRAME);
        drawing.text([x, y + 16.0], &text, TICK.anchored(Anchor::Middle));
        reach = reach.max(x + TICK.width(&text) / 2.0);
    }
    let baseline = y + 9.0 + 2.0 * label.size - if label.size < LABEL.size { 3.0 } else { 0.0 };
    drawing.fitted([width / 2.0, baseline], &scale.label, label.anchored(Anchor::Middle), width);
    reach
}

/// As many ticks as their texts leave room for.
fn horizontal_ticks(scale: &Scale, width: f64) -> Vec<(f64, String)> {
    let ticks = scale.ticks(width / 42.0);
    scale.ticks((width / (widest(&ticks) + 18.0).max(42.0)).max(2.0))
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|tick| TICK.width(&tick.1)).fold(0.0, f64::max)
}

/// Sets notes under a frame and its axis, and returns the height of the whole part.
fn footnotes(drawing: &mut Drawing, notes: &[String], top: f64, room: f64) -> f64 {
    let after = drawing.paragraph([0.0, top + 55.0], &notes.join(" "), NOTE, room);
    if notes.is_empty() { top + 39.0 } else { after - NOTE.size }
}
