//! A drawing as PNG.

use std::io;

use bipers::{Error, ErrorKind, Result, Setting, message};
use tiny_skia::{
    ColorU8, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash,
    Transform,
};

use crate::drawing::{Anchor, Drawing, Pen, Shape};
use crate::font;
use crate::heat::Heat;
use crate::style::Colour;
use crate::window::Point;

/// Pixels of the file to one of the drawing, which is 1/96 inch.
const DENSITY: f64 = 3.0;
const MAX_PIXELS: f64 = 1e8;

pub(crate) fn write(drawing: &Drawing) -> Result<Vec<u8>> {
    let [width, height] = drawing.size.map(|side| side * DENSITY);
    let pixmap = (width * height <= MAX_PIXELS).then(|| Pixmap::new(width as u32, height as u32));
    let Some(mut pixmap) = pixmap.flatten() else {
        let message = message!(
            "a PNG file of {width} by {height} pixels is over the limit of {MAX_PIXELS}: \
             give a smaller {}, draw fewer degrees, or write SVG",
            Setting::Size
        );
        return Err(Error::advising(ErrorKind::Limit, message));
    };
    pixmap.fill(tiny_skia::Color::WHITE);
    for shape in &drawing.shapes {
        draw(&mut pixmap, shape);
    }
    let pixels = pixmap.pixels().iter();
    let rgb: Vec<u8> =
        pixels.flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();
    encode([pixmap.width(), pixmap.height()], &rgb, |encoder| {
        let per_metre = (DENSITY * 96.0 / 0.0254).round() as u32;
        let unit = png::Unit::Meter;
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit,
        }));
    })
}

/// A heat map alone, as a PNG file with a palette.
pub(crate) fn indexed(heat: &Heat) -> Result<Vec<u8>> {
    encode(heat.size.map(|side| side as u32), &heat.classes, |encoder| {
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(heat.colours.iter().flat_map(|colour| colour.0).collect::<Vec<u8>>());
    })
}

fn encode(
    [width, height]: [u32; 2],
    data: &[u8],
    set_up: impl FnOnce(&mut png::Encoder<&mut Vec<u8>>),
) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    set_up(&mut encoder);
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(data)?;
        writer.finish()
    });
    written.map_err(io::Error::from)?;
    Ok(file)
}

/// Draws a shape, unless it is too small to have an outline.
fn draw(pixmap: &mut Pixmap, shape: &Shape) -> Option<()> {
    let scale = Transform::from_scale(DENSITY as f32, DENSITY as f32);
    match shape {
        Shape::Line(points, pen) => stroke(pixmap, &path([&points[..]])?, pen, scale),
        Shape::Segments(segments, pen) => {
            stroke(pixmap, &path(segments.iter().map(|ends| &ends[..]))?, pen, scale);
        }
        Shape::Area(points, colour, opacity) => {
            let paint = paint(*colour, *opacity);
            pixmap.fill_path(&path([&points[..]])?, &paint, FillRule::Winding, scale, None);
        }
        Shape::Text([x, y], text, style) => {
            let (outline, width) = font::outline(text)?;
            let start = match style.anchor {
                Anchor::Start => 0.0,
                Anchor::Middle => -width / 2.0,
                Anchor::End => -width,
            };
            let place = (scale.pre_translate(*x as f32, *y as f32))
                .pre_rotate(if style.upright { -90.0 } else { 0.0 })
                .pre_scale(style.size as f32, style.size as f32)
                .pre_translate(start, 0.0);
            pixmap.fill_path(&outline, &paint(style.colour, 1.0), FillRule::Winding, place, None);
        }
        Shape::Image(corner, size, heat) => {
            let [[left, top], [width, height]] =
                [corner, size].map(|pair| pair.map(|value| (value * DENSITY).round() as usize));
            let rows = pixmap.width() as usize;
            for (y, row) in pixmap.pixels_mut().chunks_mut(rows).skip(top).take(height).enumerate()
            {
                let classes = &heat.classes[y * heat.size[1] / height * heat.size[0]..];
                for (x, pixel) in row.iter_mut().skip(left).take(width).enumerate() {
                    let class = classes[x * heat.size[0] / width];
                    let [red, green, blue] = heat.colours[usize::from(class)].0;
                    *pixel = ColorU8::from_rgba(red, green, blue, 255).premultiply();
                }
            }
        }
    }
    Some(())
}

fn stroke(pixmap: &mut Pixmap, path: &Path, pen: &Pen, scale: Transform) {
    let dash = |dashes: [f64; 2]| StrokeDash::new(dashes.map(|d| d as f32).into(), 0.0);
    let stroke = Stroke {
        width: pen.width as f32,
        line_cap: LineCap::Round,
        line_join: LineJoin::Round,
        dash: pen.dashes().and_then(dash),
        ..Stroke::default()
    };
    pixmap.stroke_path(path, &paint(pen.colour, pen.opacity), &stroke, scale, None);
}

fn path<'a>(pieces: impl IntoIterator<Item = &'a [Point]>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for piece in pieces {
        let ([x, y], rest) = piece.split_first()?;
        path.move_to(*x as f32, *y as f32);
        rest.iter().for_each(|[x, y]| path.line_to(*x as f32, *y as f32));
    }
    path.finish()
}

fn paint(Colour([red, green, blue]): Colour, opacity: f64) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (opacity * 255.0).round() as u8);
    paint
}
