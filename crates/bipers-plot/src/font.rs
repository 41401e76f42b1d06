//! The widths and outlines of letters.
//!
//! The bundled font has the widths of Arial and Helvetica, which an SVG file asks for. It makes a
//! PNG file the same on every machine, unless a label needs letters that only the system has.

use std::sync::LazyLock;

use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, OutlineBuilder};

static BUNDLED: LazyLock<Face<'static>> = LazyLock::new(|| {
    Face::parse(include_bytes!("../font/Arimo-subset.ttf"), 0).expect("the bundled font is valid")
});

static SYSTEM: LazyLock<fontdb::Database> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    fonts.load_system_fonts();
    fonts
});

/// The width of text in ems. An unknown letter counts as a full em, as a Chinese one is.
pub(crate) fn width(text: &str) -> f64 {
    let units = f64::from(BUNDLED.units_per_em());
    let advance = |letter| BUNDLED.glyph_hor_advance(BUNDLED.glyph_index(letter)?);
    text.chars().map(|letter| advance(letter).map_or(1.0, |width| f64::from(width) / units)).sum()
}

/// The outline of text in ems, with `y` downwards, and its width.
pub(crate) fn outline(text: &str) -> Option<(Path, f32)> {
    let mut pen = Tracer { path: PathBuilder::new(), x: 0.0, scale: 1.0 };
    for letter in text.chars() {
        if !pen.trace(&BUNDLED, letter) && !pen.trace_from_system(letter) {
            pen.trace(&BUNDLED, char::REPLACEMENT_CHARACTER);
        }
    }
    Some((pen.path.finish()?, pen.x))
}

struct Tracer {
    path: PathBuilder,
    x: f32,
    scale: f32,
}

impl Tracer {
    /// Adds a letter, if the face has it.
    fn trace(&mut self, face: &Face, letter: char) -> bool {
        let Some(glyph) = face.glyph_index(letter) else { return false };
        self.scale = 1.0 / f32::from(face.units_per_em());
        let found = face.outline_glyph(glyph, self).is_some() || letter.is_whitespace();
        if found {
            self.x += f32::from(face.glyph_hor_advance(glyph).unwrap_or(0)) * self.scale;
        }
        found
    }

    fn trace_from_system(&mut self, letter: char) -> bool {
        let mut faces: Vec<&fontdb::FaceInfo> = SYSTEM.faces().collect();
        faces.sort_by_key(|face| {
            let plain =
                face.style == fontdb::Style::Normal && face.weight == fontdb::Weight::NORMAL;
            (!plain, !face.post_script_name.contains("Sans"), &face.post_script_name)
        });
        faces.iter().any(|face| {
            let trace = |data: &[u8], index| {
                Face::parse(data, index).is_ok_and(|face| self.trace(&face, letter))
            };
            SYSTEM.with_face_data(face.id, trace) == Some(true)
        })
    }

    fn at(&self, x: f32, y: f32) -> (f32, f32) {
        (self.x + x * self.scale, -y * self.scale)
    }
}

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.at(x1, y1), self.at(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) = (self.at(x1, y1), self.at(x2, y2), self.at(x, y));
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
