//! A drawing as SVG. It uses no ids and no style sheet, so that several can share a notebook.

use base64::prelude::{BASE64_STANDARD, Engine};
use bipers::Result;

use crate::drawing::{Anchor, Drawing, Pen, Shape};
use crate::raster;
use crate::style::STYLE;
use crate::window::Point;

pub(crate) fn write(drawing: &Drawing) -> Result<String> {
    let [width, height] = drawing.size;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" fill=\"none\" \
         stroke-linecap=\"round\" stroke-linejoin=\"round\" xml:space=\"preserve\" \
         font-family=\"Helvetica, Arial, Arimo, 'Liberation Sans', sans-serif\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"{}\"/>\n",
        STYLE.paper
    );
    for shape in &drawing.shapes {
        svg += &element(shape)?;
        svg.push('\n');
    }
    Ok(svg + "</svg>\n")
}

fn element(shape: &Shape) -> Result<String> {
    Ok(match shape {
        Shape::Line(points, pen) => stroke(&path(points), pen),
        Shape::Segments(segments, pen) => {
            let data = segments.iter().map(|ends| match ends[0] == ends[1] {
                true => path(&ends[..1]) + "h0",
                false => path(ends),
            });
            stroke(&data.collect::<String>(), pen)
        }
        Shape::Area(points, colour, alpha) => {
            format!("<path d=\"{}Z\" fill=\"{colour}\"{}/>", path(points), opacity("fill", *alpha))
        }
        Shape::Text(at, text, style) => {
            let place = match style.upright {
                true => format!("transform=\"translate({}) rotate(-90)\"", pair(*at)),
                false => format!("x=\"{}\" y=\"{}\"", round(at[0]), round(at[1])),
            };
            let anchor = match style.anchor {
                Anchor::Start => "",
                Anchor::Middle => " text-anchor=\"middle\"",
                Anchor::End => " text-anchor=\"end\"",
            };
            let (size, colour, text) = (round(style.size), style.colour, escape(text));
            format!("<text {place} font-size=\"{size}\" fill=\"{colour}\"{anchor}>{text}</text>")
        }
        Shape::Image(at, size, heat) => {
            let ([x, y], [width, height]) = (at.map(round), size.map(round));
            format!(
                "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" \
                 preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,{}\"/>",
                BASE64_STANDARD.encode(raster::indexed(heat)?)
            )
        }
    })
}

fn stroke(data: &str, pen: &Pen) -> String {
    let dashes = pen
        .dashes()
        .map_or(String::new(), |dashes| format!(" stroke-dasharray=\"{}\"", pair(dashes)));
    let (colour, width, opacity) = (pen.colour, round(pen.width), opacity("stroke", pen.opacity));
    format!("<path d=\"{data}\" stroke=\"{colour}\" stroke-width=\"{width}\"{opacity}{dashes}/>")
}

/// Text as the content of an XML or HTML element.
pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn round(value: f64) -> f64 {
    (value * 100.0).round() / 100.0 + 0.0
}

fn pair([x, y]: Point) -> String {
    format!("{} {}", round(x), round(y))
}

fn path(points: &[Point]) -> String {
    format!("M{}", points.iter().copied().map(pair).collect::<Vec<_>>().join("L"))
}

fn opacity(paint: &str, value: f64) -> String {
    if value < 1.0 { format!(" {paint}-opacity=\"{}\"", round(value)) } else { String::new() }
}
