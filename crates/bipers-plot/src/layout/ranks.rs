//! Prominences by rank, as columns.

use super::{FRAME, LABEL, NOTE, TICK, footnotes, vertical_axis};
use crate::drawing::{Anchor, Drawing, Pen, Type};
use crate::ranks::Ranks;
use crate::style::STYLE;

/// The drawing, and the margin that it needs on its left.
pub(super) fn draw(ranks: &Ranks, height: f64) -> (Drawing, f64) {
    let mut drawing = Drawing::default();
    let count = ranks.columns.len().max(10) as f64;
    let pitch = (300.0 / count).min(14.0);
    let width = (pitch * count + 6.0).ceil();
    let level = |prominence: f64| (1.0 - ranks.scale.span.share(prominence)) * height;
    let (mut free, mut before) = (f64::NEG_INFINITY, 0);
    for (index, column) in ranks.columns.iter().enumerate() {
        let (x, top) =
            (3.0 + pitch * (index as f64 + 0.5), level(column.prominence).min(height - 0.8));
        let (corner, size) = ([x - 0.38 * pitch, top], [0.76 * pitch, height - top]);
        match &column.badge {
            Some(badge) if badge.doubtful => {
                drawing.outline(corner, size, Pen::new(badge.colour, 1.3))
            }
            Some(badge) => drawing.rectangle(corner, size, badge.colour),
            None => drawing.rectangle(corner, size, STYLE.dot),
        }
        if let Some(badge) = column.badge.as_ref().filter(|_| pitch > 9.0) {
            drawing.fitted(
                [x, top - 4.0],
                &badge.label,
                TICK.anchored(Anchor::Middle),
                pitch + 1.0,
            );
        }
        let (text, skips) = (column.rank.to_string(), column.rank > before + 1);
        if skips {
            let x = x - pitch / 2.0;
            drawing.line([[x, 0.0], [x, height]], Pen { dashed: true, ..Pen::new(STYLE.dot, 0.8) });
        }
        if (skips || index == 0 || column.rank % 5 == 0) && x - TICK.width(&text) / 2.0 > free {
            drawing.line([[x, height], [x, height + 4.0]], FRAME);
            drawing.text([x, height + 16.0], &text, TICK.anchored(Anchor::Middle));
            free = x + TICK.width(&text) / 2.0 + 3.0;
        }
        before = column.rank;
    }
    if let Some((count, text)) = &ranks.gap {
        let x = 3.0 + pitch * (*count as f64 + 0.5);
        let [top, bottom] = [count - 1, *count].map(|index| level(ranks.columns[index].prominence));
        let pen = Pen::new(STYLE.muted, 0.8);
        if bottom - top > 12.0 {
            drawing.line([[x - 3.0, top], [x + 3.0, top], [x, top], [x, bottom - 2.0]], pen);
            drawing.arrowhead([x, bottom - 1.0], [0.0, 1.0], 5.0, pen);
        }
        let y = ((top + bottom) / 2.0 + 4.0).min(bottom - 4.0);
        drawing.fitted(
            [x + 5.0, y],
            &format!("{text} gap"),
            Type { size: 11.5, ..NOTE },
            width - x - 6.0,
        );
    }
    drawing.outline([0.0; 2], [width, height], FRAME);
    drawing.text([width / 2.0, height + 35.0], "regions by rank", LABEL.anchored(Anchor::Middle));
    let left = vertical_axis(&mut drawing, &ranks.scale, height);
    drawing.size = [width.max(free), footnotes(&mut drawing, &ranks.notes, height, width)];
    (drawing, left)
}
