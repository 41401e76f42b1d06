//! The panel of the data.

use super::{CAPTION, FRAME, LABEL, NOTE, badge, footnotes, horizontal_axis, pixel, vertical_axis};
use crate::data::Plate;
use crate::drawing::{Anchor, Drawing, Pen, Shape};
use crate::style::STYLE;
use crate::window::Point;

/// The drawing, and the margin that it needs on its left.
pub(super) fn draw(plate: &Plate) -> (Drawing, f64) {
    let (mut drawing, frame) = (Drawing::default(), plate.frame);
    let pixels = |places: &[Point]| -> Vec<Point> {
        places.iter().map(|&place| pixel(place, frame)).collect()
    };
    if let Some((heat, corners)) = &plate.image {
        let [[left, bottom], [right, top]] = corners.map(|corner| pixel(corner, frame));
        drawing.shapes.push(Shape::Image([left, top], [right - left, bottom - top], heat.clone()));
    }
    drawing.text([0.0, -8.0], plate.caption, CAPTION);
    if plate.joined && !plate.dots.is_empty() {
        drawing.line(pixels(&plate.dots), Pen::new(STYLE.dot, 0.6));
    }
    drawing.dots(pixels(&plate.dots), Pen::new(STYLE.dot, plate.diameter));
    for (hue, (colour, dots)) in plate.hues.iter().enumerate() {
        drawing.dots(pixels(dots), Pen::new(*colour, plate.diameter + 0.4));
        let x = frame[0] - 16.0 - 2.5 * (plate.hues.len() - hue) as f64;
        drawing.rectangle([x, -15.0], [2.8, 8.0], *colour);
        if hue == 0 {
            drawing.text([x - 3.0, -8.0], "phase 0", NOTE.anchored(Anchor::End));
            drawing.text([frame[0] - 13.0, -8.0], "2π", NOTE);
        }
    }
    for feature in &plate.features {
        let edges: Vec<_> =
            feature.edges.iter().map(|ends| ends.map(|end| pixel(end, frame))).collect();
        let pen = Pen::new(feature.badge.paint, feature.width);
        if feature.lifted {
            drawing.segments(
                edges.clone(),
                Pen { opacity: 0.8, ..Pen::new(STYLE.paper, pen.width + 2.0) },
            );
        }
        drawing.segments(edges, Pen { dashed: feature.badge.doubtful, ..pen });
        drawing.dots(pixels(&feature.dots), Pen { width: feature.diameter, ..pen });
    }
    drawing.outline([0.0; 2], frame, FRAME);
    for feature in &plate.features {
        if let Some((from, to)) = feature.place.zip(feature.target) {
            drawing.line(pixels(&[from, to]), Pen::new(feature.badge.colour, 0.8));
        }
    }
    for feature in &plate.features {
        feature.place.iter().for_each(|&at| badge(&mut drawing, &feature.badge, pixel(at, frame)));
    }
    let (mut left, mut right) = (4.0, frame[0]);
    if !plate.axes[0].label.is_empty() {
        right = horizontal_axis(&mut drawing, &plate.axes[0], frame[1], frame[0], LABEL);
        left = vertical_axis(&mut drawing, &plate.axes[1], frame[1]);
    }
    drawing.size = [right, footnotes(&mut drawing, &plate.notes, frame[1], right)];
    (drawing, left)
}
