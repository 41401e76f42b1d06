//! From scenes to a drawing. Each part is drawn with its frame's top left corner at the origin.

mod barcode;
mod plane;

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
const FRAME: Pen = Pen::new(STYLE.ink, 0.8);
const MARGIN: f64 = 10.0;

/// Panels that have a barcode beside them go one to a row, and others two.
pub(crate) fn figure(scenes: &[Scene], title: &str, frame: Point) -> Drawing {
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
    let mut top = if title.is_empty() { MARGIN } else { MARGIN + 28.0 };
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
    let room = drawing.size[0] - MARGIN - left;
    drawing.fitted([MARGIN + left, MARGIN + 14.0], title, TITLE, room);
    drawing.size = drawing.size.map(|side| (side + MARGIN).ceil());
    drawing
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
