//! A barcode, over an axis for the time along its line and one for each parameter.

use super::{FRAME, HEADING, NOTE, TICK, footnotes, horizontal_axis, horizontal_ticks};
use crate::cut::Cut;
use crate::drawing::{Anchor, Drawing, Pen, Type};
use crate::style::STYLE;
use crate::window::Point;

/// The height that each further axis takes from the frame.
const AXIS: f64 = 38.0;

pub(super) fn draw(cut: &Cut, subject: &str, [width, bottom]: Point) -> Drawing {
    let mut drawing = Drawing::default();
    let height = bottom - AXIS * (cut.scales.len() - 1) as f64;
    drawing.fitted([0.0, -9.0], &format!("{subject} {}", cut.heading), HEADING, width);
    for (share, _) in horizontal_ticks(&cut.scales[0], width) {
        drawing.line([[share * width, 0.0], [share * width, height]], Pen::new(STYLE.rule, 0.8));
    }
    if cut.rows.is_empty() {
        let style = Type::new(HEADING.size, STYLE.muted).anchored(Anchor::Middle);
        drawing.text([width / 2.0, height / 2.0 + 5.0], "No bars", style);
    }

    let mut right = width;
    let pitch = ((height - 8.0) / cut.rows.len() as f64).min(20.0);
    let thickness = (pitch * 0.62).min(7.0);
    for (index, row) in cut.rows.iter().enumerate() {
        let y = 4.0 + pitch * (index as f64 + 0.5);
        let [from, mut to] = row.shares.map(|share| share * width);
        if row.infinite {
            let head = (thickness * 2.0).max(6.0);
            drawing.arrowhead([width, y], [1.0, 0.0], head, Pen::new(row.colour, 0.0));
            to -= head - 1.0;
        }
        let size = [(to - from).max(0.8), thickness];
        drawing.rectangle([from, y - thickness / 2.0], size, row.colour);
        if !row.label.is_empty() {
            let text = &row.label;
            let x = row.shares[1] * width + 4.0;
            drawing.text([x, y + 3.6], text, NOTE);
            right = right.max(x + NOTE.width(text));
        }
    }
    drawing.outline([0.0; 2], [width, height], FRAME);
    for (index, scale) in cut.scales.iter().enumerate() {
        let y = height + AXIS * index as f64;
        right = right.max(horizontal_axis(&mut drawing, scale, y, width, TICK));
    }
    drawing.size = [right, footnotes(&mut drawing, &cut.notes, bottom, width)];
    drawing
}
