//! The settings of a figure.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use bipers::{Diagram, Error, ErrorKind, Line, Result, Setting, message};

use crate::drawing::Drawing;
use crate::scene::Scene;
use crate::{layout, page, raster, svg};

const MAX_PANELS: usize = 12;
const MAX_INTERVALS: usize = 1_000_000;
const SIDES: RangeInclusive<u32> = 200..=1200;

/// One of the things that a [`Figure`] can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layer {
    /// The signed diagram: a segment from each birth to its death.
    Intervals,
    /// The Hilbert function, as a heat map.
    Hilbert,
    /// The barcode along a line, drawn along it and beside it.
    Barcode,
}

impl Layer {
    const NAMES: &[(Self, &str)] =
        &[(Self::Intervals, "intervals"), (Self::Hilbert, "hilbert"), (Self::Barcode, "barcode")];
}

impl FromStr for Layer {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::NAMES.iter().find(|known| known.1.eq_ignore_ascii_case(name));
        found.map(|known| known.0).ok_or_else(|| {
            let names: Vec<&str> = Self::NAMES.iter().map(|known| known.1).collect();
            argument(format!("there is no layer `{name}`: choose from {}", names.join(", ")))
        })
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES.iter().find(|known| known.0 == *self).map_or("", |known| known.1))
    }
}

/// What to draw of a diagram.
///
/// The default is one panel for each degree, with the intervals over the Hilbert function.
/// A note under a panel says what it leaves out.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    degrees: Vec<u32>,
    layers: Vec<Layer>,
    pub(crate) line: Option<Line>,
    pub(crate) min_length: f64,
    pub(crate) max_intervals: Option<usize>,
    pub(crate) ranges: [Option<[f64; 2]>; 2],
    pub(crate) title: String,
    size: Option<[u32; 2]>,
}

impl Figure {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws only these degrees. An empty list stands for all that the diagram covers.
    #[must_use]
    pub fn degrees(mut self, degrees: impl IntoIterator<Item = u32>) -> Self {
        self.degrees = degrees.into_iter().collect();
        self.degrees.sort_unstable();
        self.degrees.dedup();
        self
    }

    /// Shows only these layers. An empty list stands for the intervals and the Hilbert function.
    #[must_use]
    pub fn show(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers = layers.into_iter().collect();
        self
    }

    /// Shows the barcode along `line`. Without one, [`Layer::Barcode`] takes the view's diagonal.
    #[must_use]
    pub fn line(mut self, line: Line) -> Self {
        self.line = Some(line);
        self
    }

    /// Leaves out the intervals and bars that span less than this share of both axes, from 0 to 1.
    ///
    /// The share is of the view that holds the whole diagram, whatever ranges are set.
    #[must_use]
    pub fn min_length(mut self, share: f64) -> Self {
        self.min_length = share;
        self
    }

    /// Draws the `count` longest intervals of a panel, up to 1,000,000. By default a crowded
    /// panel leaves out those that would lie mostly under longer ones.
    #[must_use]
    pub fn max_intervals(mut self, count: usize) -> Self {
        self.max_intervals = Some(count);
        self
    }

    /// Shows `x` between two values, in either order. They are the data's own, as on the ticks.
    #[must_use]
    pub fn x_range(mut self, from: f64, to: f64) -> Self {
        self.ranges[0] = Some([from, to]);
        self
    }

    /// Shows `y` between two values, as [`x_range`](Self::x_range) does `x`.
    #[must_use]
    pub fn y_range(mut self, from: f64, to: f64) -> Self {
        self.ranges[1] = Some([from, to]);
        self
    }

    /// Puts a title above the figure.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Sets the size of each panel's frame, from 200 to 1200 pixels of 1/96 inch a side. The default
    /// is 400 by 340. Text keeps its size, and the page fits its window instead.
    #[must_use]
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = Some([width, height]);
        self
    }

    /// Checks the settings, as every way of drawing does first.
    ///
    /// # Errors
    /// If one is outside the range that its method states.
    pub fn check(&self) -> Result<()> {
        let usable = |[from, to]: [f64; 2]| from.is_finite() && to.is_finite() && from != to;
        let mut ranges = self.ranges.iter().zip([Setting::XRange, Setting::YRange]);
        let bad = ranges.find_map(|(range, axis)| Some((range.filter(|&r| !usable(r))?, axis)));
        let fault = if let Some(([from, to], axis)) = bad {
            message!("{} needs two different finite values, not {from} and {to}", axis)
        } else if !(0.0..=1.0).contains(&self.min_length) {
            let length = self.min_length;
            message!("{} is a share of the axes, from 0 to 1, not {length}", Setting::MinLength)
        } else if let Some(count) = self.max_intervals.filter(|&count| count > MAX_INTERVALS) {
            message!("{} must be at most {MAX_INTERVALS}, not {count}", Setting::MaxIntervals)
        } else if let Some(side) = self.size.iter().flatten().find(|side| !SIDES.contains(side)) {
            let (least, most) = SIDES.into_inner();
            message!("{} takes sides from {least} to {most}, not {side}", Setting::Size)
        } else {
            return Ok(());
        };
        Err(Error::advising(ErrorKind::Argument, fault))
    }

    /// The figure as an SVG document, whose text stays text.
    ///
    /// # Errors
    /// If a setting is out of range; if the diagram lacks a degree, or over 12 are to be drawn; or
    /// if a dimension or a bar comes out negative, as it can when intervals were removed.
    pub fn svg(&self, diagram: &Diagram) -> Result<String> {
        svg::write(&self.drawing(diagram)?)
    }

    /// The figure as a PNG file, at 288 pixels an inch.
    ///
    /// # Errors
    /// As for [`svg`](Self::svg).
    pub fn png(&self, diagram: &Diagram) -> Result<Vec<u8>> {
        raster::write(&self.drawing(diagram)?)
    }

    /// A web page that holds the whole diagram of the chosen degrees, and needs no network.
    ///
    /// The settings are its state when it opens. It always has a line.
    ///
    /// # Errors
    /// If a setting is out of range, the diagram lacks a degree, or a degree has over 10,000,000
    /// intervals or multiplicities that add up to over 2^53.
    pub fn html(&self, diagram: &Diagram) -> Result<String> {
        self.check()?;
        page::write(self, diagram)
    }

    /// What the panel of one degree holds, as JSON, for the Python package to draw in matplotlib.
    /// It may change in any release.
    #[doc(hidden)]
    pub fn scene(&self, diagram: &Diagram, degree: Option<u32>) -> Result<String> {
        self.check()?;
        let scene = Scene::new(self, diagram, degree)?;
        Ok(serde_json::to_string(&scene).map_err(std::io::Error::from)?)
    }

    fn drawing(&self, diagram: &Diagram) -> Result<Drawing> {
        self.check()?;
        let degrees = self.panels(diagram);
        if degrees.len() > MAX_PANELS {
            let count = degrees.len();
            let message = message!(
                "a figure holds {MAX_PANELS} degrees, not {count}: choose with {}",
                Setting::Degree
            );
            return Err(Error::advising(ErrorKind::Limit, message));
        }
        let scenes = degrees.into_iter().map(|degree| Scene::new(self, diagram, degree));
        Ok(layout::figure(&scenes.collect::<Result<Vec<_>>>()?, &self.title, self.frame()))
    }

    /// The degree of each panel. A diagram that covers none gets one panel, to say that it is empty.
    pub(crate) fn panels(&self, diagram: &Diagram) -> Vec<Option<u32>> {
        let degrees = if self.degrees.is_empty() { diagram.degrees() } else { &self.degrees };
        if degrees.is_empty() { vec![None] } else { degrees.iter().copied().map(Some).collect() }
    }

    pub(crate) fn shows(&self, layer: Layer) -> bool {
        match layer {
            Layer::Barcode => self.line.is_some() || self.layers.contains(&layer),
            _ => self.layers.is_empty() || self.layers.contains(&layer),
        }
    }

    pub(crate) fn frame(&self) -> [f64; 2] {
        self.size.unwrap_or([400, 340]).map(f64::from)
    }
}

fn argument(message: String) -> Error {
    Error::new(ErrorKind::Argument, message)
}
