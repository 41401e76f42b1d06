//! The few shapes that a figure is made of. Places are in pixels, with `y` downwards.

use crate::font;
use crate::heat::Heat;
use crate::style::Colour;
use crate::window::Point;

#[derive(Debug, Default)]
pub(crate) struct Drawing {
    pub size: Point,
    /// From the back to the front.
    pub shapes: Vec<Shape>,
}

#[derive(Debug)]
pub(crate) enum Shape {
    /// An open path with round ends.
    Line(Vec<Point>, Pen),
    /// Separate segments with round ends. One of no length is a dot.
    Segments(Vec<[Point; 2]>, Pen),
    /// A filled polygon, with its opacity.
    Area(Vec<Point>, Colour, f64),
    /// Text, by a place on its baseline.
    Text(Point, String, Type),
    /// A heat map, by its top left corner and its size.
    Image(Point, Point, Heat),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub opacity: f64,
    pub dashed: bool,
}

impl Pen {
    pub const fn new(colour: Colour, width: f64) -> Self {
        Self { colour, width, opacity: 1.0, dashed: false }
    }

    /// The lengths of a dash and of a gap, if it has them.
    pub fn dashes(self) -> Option<[f64; 2]> {
        self.dashed.then_some([4.0, 2.5 + self.width])
    }
}

/// How text is set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Type {
    pub size: f64,
    pub colour: Colour,
    pub anchor: Anchor,
    /// Whether it reads from the bottom up.
    pub upright: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

impl Type {
    pub const fn new(size: f64, colour: Colour) -> Self {
        Self { size, colour, anchor: Anchor::Start, upright: false }
    }

    pub const fn anchored(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    pub fn width(self, text: &str) -> f64 {
        font::width(text) * self.size
    }
}

impl Drawing {
    pub fn line(&mut self, points: impl Into<Vec<Point>>, pen: Pen) {
        self.shapes.push(Shape::Line(points.into(), pen));
    }

    pub fn segments(&mut self, segments: Vec<[Point; 2]>, pen: Pen) {
        // Viewers are slow on long paths, and some refuse them.
        self.shapes.extend(segments.chunks(500).map(|some| Shape::Segments(some.into(), pen)));
    }

    /// Discs as wide as the pen.
    pub fn dots(&mut self, places: Vec<Point>, pen: Pen) {
        self.segments(places.into_iter().map(|place| [place; 2]).collect(), pen);
    }

    /// The rim of a polygon.
    pub fn rim(&mut self, corners: &[Point], pen: Pen) {
        self.line([corners, &corners[..1]].concat(), pen);
    }

    pub fn rectangle(&mut self, corner: Point, size: Point, colour: Colour) {
        self.shapes.push(Shape::Area(corners(corner, size).into(), colour, 1.0));
    }

    pub fn outline(&mut self, corner: Point, size: Point, pen: Pen) {
        self.rim(&corners(corner, size), pen);
    }

    /// An arrowhead `length` long, with its point at `tip`, along the unit vector `[dx, dy]`.
    pub fn arrowhead(&mut self, tip: Point, [dx, dy]: Point, length: f64, pen: Pen) {
        let wing =
            |side: f64| [tip[0] - length * (dx + side * dy), tip[1] - length * (dy - side * dx)];
        self.shapes.push(Shape::Area(vec![tip, wing(0.42), wing(-0.42)], pen.colour, pen.opacity));
    }

    /// Sets text on one line. Characters that XML cannot hold are replaced.
    pub fn text(&mut self, at: Point, text: &str, style: Type) {
        let printable = |character: char| match character {
            '\t' | '\n' | '\r' => ' ',
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
            _ => character,
        };
        if !text.is_empty() {
            self.shapes.push(Shape::Text(at, text.chars().map(printable).collect(), style));
        }
    }

    /// Sets text within `room`: smaller if it must be, and cut short if that is not enough.
    pub fn fitted(&mut self, at: Point, text: &str, style: Type, room: f64) {
        let style = Type { size: (room / font::width(text)).clamp(8.0, style.size), ..style };
        if style.width(text) <= room + 0.01 {
            return self.text(at, text, style);
        }
        let mut left = room - style.width("…");
        let fits = |character: &char| {
            left -= style.width(character.encode_utf8(&mut [0; 4]));
            left >= 0.0
        };
        self.text(at, &text.chars().take_while(fits).chain(['…']).collect::<String>(), style);
    }

    /// Sets sentences in lines no wider than `room`, and returns the baseline after the last.
    pub fn paragraph(&mut self, [x, mut y]: Point, text: &str, style: Type, room: f64) -> f64 {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if style.width(&format!("{line} {word}")) <= room => {
                    *line = format!("{line} {word}");
                }
                _ => lines.push(word.into()),
            }
        }
        for line in lines {
            self.text([x, y], &line, style);
            y += style.size * 1.3;
        }
        y
    }

    /// Lays another drawing over this one, with its origin at `offset`, and grows to hold it.
    pub fn place(&mut self, mut other: Self, offset: Point) {
        let shift = |point: &mut Point| *point = [point[0] + offset[0], point[1] + offset[1]];
        for shape in &mut other.shapes {
            match shape {
                Shape::Line(points, _) | Shape::Area(points, ..) => {
                    points.iter_mut().for_each(shift)
                }
                Shape::Segments(segments, _) => segments.iter_mut().flatten().for_each(shift),
                Shape::Text(at, ..) | Shape::Image(at, ..) => shift(at),
            }
        }
        self.shapes.append(&mut other.shapes);
        self.size = [0, 1].map(|axis| self.size[axis].max(offset[axis] + other.size[axis]));
    }
}

fn corners([x, y]: Point, [width, height]: Point) -> [Point; 4] {
    [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
}
