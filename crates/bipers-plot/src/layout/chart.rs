//! A chart: each row's badge and words, and then its frame.

use super::{CAPTION, FRAME, NOTE, TICK, badge, footnotes, horizontal_axis};
use crate::badge::RADIUS;
use crate::chart::Chart;
use crate::drawing::{Drawing, Pen};
use crate::style::STYLE;

const ROW: f64 = 20.0;
/// Past this height, rows are too low for their words.
const TALLEST: f64 = 60.0 * ROW;

pub(super) fn draw(chart: &Chart, width: f64) -> Drawing {
    let (mut drawing, mut frame) = (Drawing::default(), Drawing::default());
    drawing.text([0.0, -8.0], chart.caption, CAPTION);
    let pitch = ROW.min(TALLEST / chart.rows.len() as f64);
    let (height, mut left) = (pitch * chart.rows.len() as f64 + 6.0, 4.0_f64);
    for (at, (mark, words)) in chart.rows.iter().enumerate().filter(|_| pitch == ROW) {
        let (x, y) = (2.0 * RADIUS + 6.0, 3.0 + pitch * (at as f64 + 0.5));
        mark.iter().for_each(|mark| badge(&mut drawing, mark, [RADIUS, y]));
        drawing.text([x, y + 4.0], words, TICK);
        left = left.max((x + TICK.width(words) + 10.0).ceil());
    }
    let side = (width - left).max(170.0);
    if let Some(share) = chart.chance {
        frame.rectangle([0.0; 2], [share * side, height], STYLE.rule);
        let x = share * side;
        frame.line([[x, 0.0], [x, height]], Pen { dashed: true, ..Pen::new(STYLE.muted, 0.8) });
        frame.text([0.0, -4.0], "chance", NOTE);
    }
    for stroke in &chart.strokes {
        let [a, b] = stroke.ends.map(|[x, y]| [x * side, 3.0 + pitch * y]);
        if a[1] == b[1] {
            let corner = [a[0], a[1] - stroke.width / 2.0];
            frame.rectangle(corner, [b[0] - a[0], stroke.width], stroke.colour);
        } else {
            frame.line([a, b], Pen::new(stroke.colour, stroke.width));
        }
    }
    frame.outline([0.0; 2], [side, height], FRAME);
    frame.size = [horizontal_axis(&mut frame, &chart.scale, height, side, TICK), height];
    drawing.place(frame, [left, 0.0]);
    drawing.size[1] = footnotes(&mut drawing, &chart.notes, height - 6.0, left + side);
    drawing
}
