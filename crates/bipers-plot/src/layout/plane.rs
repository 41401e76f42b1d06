//! The parameter plane: heat map, regions, segments and line, with their axes and keys.

use super::{
    CAPTION, FRAME, HEADING, LABEL, TICK, UPRIGHT, badge, footnotes, horizontal_axis, pixel,
    vertical_axis, vertical_margin,
};
use crate::cut::Cut;
use crate::drawing::{Anchor, Drawing, Pen, Shape, Type};
use crate::heat::Heat;
use crate::patches::Patches;
use crate::scene::{Scene, Stroke};
use crate::style::STYLE;
use crate::window::{Point, clip};

/// The length of a sample in the legend.
const SAMPLE: f64 = 22.0;
const LEGEND_ROW: f64 = 17.0;

pub(super) fn draw(scene: &Scene, frame: Point) -> Drawing {
    let [width, height] = frame;
    let mut drawing = Drawing::default();
    let mut right = width;
    if let Some(heat) = &scene.heat {
        drawing.shapes.push(Shape::Image([0.0; 2], frame, heat.clone()));
        right = colour_bar(&mut drawing, heat, frame);
    }
    if let Some(patches) = &scene.patches {
        regions(&mut drawing, patches, scene.heat.is_none(), frame);
    }
    for stroke in &scene.strokes {
        interval(&mut drawing, stroke, stroke.ends.map(|end| pixel(end, frame)));
    }
    if let Some(cut) = &scene.cut {
        line(&mut drawing, cut, frame);
    }
    drawing.outline([0.0; 2], frame, FRAME);
    for patch in scene.patches.iter().flat_map(|patches| &patches.features) {
        patch.place.iter().for_each(|&at| badge(&mut drawing, &patch.badge, pixel(at, frame)));
    }
    if let Some(message) = scene.empty {
        let style = Type::new(HEADING.size, STYLE.muted).anchored(Anchor::Middle);
        drawing.fitted([width / 2.0, height / 2.0 + 5.0], message, style, width - 20.0);
    } else {
        right = right.max(horizontal_axis(&mut drawing, &scene.axes[0], height, width, LABEL));
        vertical_axis(&mut drawing, &scene.axes[1], height);
    }

    let (heading, style) = heading(scene);
    let baseline = if scene.is_row() { 16.0 } else { 15.0 } - top_margin(scene, frame);
    drawing.fitted([0.0, baseline], heading, style, width);
    for ((label, sample), [x, y]) in scene.legend.iter().zip(legend(scene, width).0) {
        interval(&mut drawing, sample, [[x, y - 4.0], [x + SAMPLE, y - 4.0]]);
        drawing.text([x + SAMPLE + 6.0, y], label, TICK);
    }
    let remarks = if scene.is_row() { &[][..] } else { &scene.remarks };
    let notes = [remarks, &scene.notes].concat();
    drawing.size = [right, footnotes(&mut drawing, &notes, height, right)];
    drawing
}

pub(super) fn left_margin(scene: &Scene, frame: Point) -> f64 {
    if scene.empty.is_some() { 28.0 } else { vertical_margin(&scene.axes[1], frame[1]) }
}

pub(super) fn top_margin(scene: &Scene, [width, _]: Point) -> f64 {
    24.0 + LEGEND_ROW * legend(scene, width).1
}

/// In a row the degree is named above all its panels, and the plane only needs a caption.
fn heading(scene: &Scene) -> (&str, Type) {
    match (scene.is_row(), &scene.patches) {
        (false, _) => (&scene.heading, HEADING),
        (true, Some(_)) => ("Where each lasts", CAPTION),
        (true, None) => ("The diagram", CAPTION),
    }
}

/// The place of each entry of the legend, and how many rows it takes below the heading. It stands
/// to the right of the heading if there is room.
fn legend(scene: &Scene, width: f64) -> (Vec<Point>, f64) {
    const GAP: f64 = 12.0;
    let widths = scene.legend.iter().map(|entry| SAMPLE + 6.0 + TICK.width(&entry.0) + GAP);
    let total: f64 = widths.clone().sum();
    let (heading, style) = heading(scene);
    let beside = total == 0.0 || style.width(heading) + total <= width;
    let (mut x, mut rows) = if beside { (width - total + GAP, 0.0) } else { (0.0, 1.0) };
    let mut places = Vec::new();
    for entry in widths {
        if !beside && x > 0.0 && x + entry - GAP > width {
            (x, rows) = (0.0, rows + 1.0);
        }
        places.push([x, rows]);
        x += entry;
    }
    (places.into_iter().map(|[x, row]| [x, -9.0 - (rows - row) * LEGEND_ROW]).collect(), rows)
}

/// All fills lie under all the features' rims, so that each can be followed through the others.
fn regions(drawing: &mut Drawing, patches: &Patches, filled: bool, frame: Point) {
    let pixels = |polygon: &[Point]| polygon.iter().map(|&at| pixel(at, frame)).collect::<Vec<_>>();
    for polygon in &patches.rest {
        drawing.shapes.extend(filled.then(|| Shape::Area(pixels(polygon), STYLE.faint, 1.0)));
        drawing.rim(&pixels(polygon), Pen::new(STYLE.dot, 0.4));
    }
    let polygons = patches.features.iter().rev();
    let polygons = polygons.flat_map(|it| it.polygons.iter().map(|one| (pixels(one), &it.badge)));
    for (polygon, badge) in polygons.clone().filter(|_| filled) {
        let opacity = patches.opacity * if badge.doubtful { 0.5 } else { 1.0 };
        drawing.shapes.push(Shape::Area(polygon, badge.colour, opacity));
    }
    for (polygon, badge) in polygons {
        let width = if badge.doubtful { 1.2 } else { 1.7 };
        drawing.rim(&polygon, Pen { dashed: badge.doubtful, ..Pen::new(badge.colour, width) });
    }
}

/// The unit vector along a segment, and its length.
fn direction([from, to]: [Point; 2]) -> (Point, f64) {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1e-9);
    ([0, 1].map(|axis| (to[axis] - from[axis]) / length), length)
}

/// Draws a segment that ends in an arrowhead.
fn arrow(drawing: &mut Drawing, [from, to]: [Point; 2], pen: Pen) {
    let ((along, length), head) = (direction([from, to]), 5.0 + 1.6 * pen.width);
    let neck = [0, 1].map(|axis| to[axis] - along[axis] * head.min(length));
    drawing.line([from, neck], pen);
    drawing.arrowhead(to, along, head, pen);
}

fn interval(drawing: &mut Drawing, stroke: &Stroke, ends: [Point; 2]) {
    let colour = if stroke.negative { STYLE.negative } else { STYLE.positive };
    let pen = Pen { colour, width: stroke.width, opacity: stroke.opacity, dashed: stroke.infinite };
    if stroke.infinite {
        arrow(drawing, ends, pen);
    } else {
        drawing.line(ends, pen);
    }
    if stroke.dotted {
        drawing.line([ends[0]; 2], Pen { width: pen.width + 3.0, dashed: false, ..pen });
    }
}

/// Draws the line, with its bars in lanes beside it.
fn line(drawing: &mut Drawing, cut: &Cut, frame: Point) {
    let Some(shares) = cut.ends else { return };
    let ends = shares.map(|end| pixel(end, frame));
    let ([dx, dy], _) = direction(ends);
    let bars = cut.rows.iter().filter_map(|row| {
        let (lane, shares) = row.along?;
        let gap = cut.side * (5.0 + 4.0 * lane as f64);
        let ends = shares.map(|end| pixel(end, frame)).map(|[x, y]| [x + gap * dy, y - gap * dx]);
        Some((clip(ends, frame)?, row))
    });
    let halo = Pen { opacity: 0.85, ..Pen::new(STYLE.paper, 4.2) };
    bars.clone().for_each(|(ends, _)| drawing.line(ends, halo));
    drawing.line(ends, Pen { width: 3.2, ..halo });
    drawing.line(ends, Pen::new(STYLE.ink, 1.3));
    for (ends, row) in bars {
        let pen = Pen::new(row.colour, 2.4);
        if row.infinite { arrow(drawing, ends, pen) } else { drawing.line(ends, pen) }
    }
}

/// Draws the key to the heat map beside the frame, and returns its right edge.
fn colour_bar(drawing: &mut Drawing, heat: &Heat, [width, height]: Point) -> f64 {
    let (left, classes) = (width + 12.0, heat.colours.len() as f64);
    let step = (height / classes).min(40.0);
    for (index, (&colour, label)) in heat.colours.iter().zip(&heat.labels).enumerate() {
        let top = height - step * (index + 1) as f64;
        drawing.rectangle([left, top], [12.0, step], colour);
        drawing.text([left + 17.0, top + step / 2.0 + 4.0], label, TICK);
    }
    drawing.outline([left, height - step * classes], [12.0, step * classes], FRAME);
    let x = left + 33.0 + heat.labels.iter().map(|label| TICK.width(label)).fold(0.0, f64::max);
    let middle = height - (step * classes).max(64.0) / 2.0;
    drawing.text([x, middle], "dimension", UPRIGHT);
    x + 2.0
}
