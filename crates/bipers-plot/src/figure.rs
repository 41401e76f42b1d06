//! What a figure is to show.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use bipers::{Error, ErrorKind, Line, Result, Setting, Window, message};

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
    /// The regions: each that stands out in a colour and with a number, and the rest in grey.
    Regions,
    /// A panel of the points or the image, with each feature's cycle or component.
    Data,
    /// A panel of the regions' prominences by rank.
    Prominences,
    /// A panel of the features' evidence against what chance reaches, with their p-values.
    Chance,
}

impl Layer {
    const NAMES: &[(Self, &str)] = &[
        (Self::Regions, "regions"),
        (Self::Data, "data"),
        (Self::Chance, "chance"),
        (Self::Prominences, "prominences"),
        (Self::Intervals, "intervals"),
        (Self::Hilbert, "hilbert"),
        (Self::Barcode, "barcode"),
    ];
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

/// A kind of file that a [`Figure`] is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An SVG document, whose text stays text.
    Svg,
    /// A PNG file, at 288 pixels an inch.
    Png,
    /// A web page that needs no network.
    Html,
}

impl Format {
    /// The format that a file's name ends in, in any case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().as_os_str().to_string_lossy().to_lowercase();
        let known = [(".svg", Self::Svg), (".png", Self::Png), (".html", Self::Html)];
        known.into_iter().find(|known| name.ends_with(known.0)).map(|known| known.1)
    }
}

/// What to draw of a diagram.
///
/// The default is the regions of each degree in the summary's window, beside the data if it is given.
/// A note under a panel says what it leaves out.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    pub(crate) degrees: Vec<u32>,
    pub(crate) layers: Vec<Layer>,
    pub(crate) line: Option<Line>,
    pub(crate) min_length: f64,
    pub(crate) max_intervals: Option<usize>,
    pub(crate) ranges: [Option<[f64; 2]>; 2],
    pub(crate) title: String,
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) private: bool,
    pub(crate) window: Option<Window>,
    /// Whether neighbours and scales may go on logarithmic axes.
    pub(crate) logarithmic: bool,
    /// Whether a degree in which nothing was found gets a line, and no panels.
    pub(crate) brief: bool,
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

    /// Shows only these layers. An empty list stands for the regions and the data, and in the figure of
    /// a [`summary`](Self::summary) for chance too.
    #[must_use]
    pub fn show(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers = layers.into_iter().collect();
        self
    }

    /// Leaves the data out, whatever the layers. A page then has no point, pixel or row number in it.
    #[must_use]
    pub fn without_data(mut self) -> Self {
        self.private = true;
        self
    }

    /// Finds the regions in this window, in place of the one that a summary would take.
    #[must_use]
    pub fn window(mut self, window: Window) -> Self {
        self.window = Some(window);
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
    /// The share is of the view that holds the whole diagram, whatever ranges are set. A share
    /// above 0 adds [`Layer::Intervals`] to the regions, as [`max_intervals`](Self::max_intervals) does.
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
    /// is 400 by 340, or less with chance or the prominences. The data's frame takes a width that
    /// suits it. Text keeps its size, and the page fits its window instead.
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

    pub(crate) fn needs_summary(&self) -> bool {
        let layers = [Layer::Regions, Layer::Data, Layer::Chance, Layer::Prominences];
        layers.iter().any(|&layer| self.shows(layer))
    }

    /// The degree of each panel. A diagram that covers none gets one panel, to say that it is empty.
    pub(crate) fn panels(&self, covered: &[u32]) -> Vec<Option<u32>> {
        let degrees = if self.degrees.is_empty() { covered } else { &self.degrees };
        if degrees.is_empty() { vec![None] } else { degrees.iter().copied().map(Some).collect() }
    }

    pub(crate) fn shows(&self, layer: Layer) -> bool {
        let filtered = self.min_length > 0.0 || self.max_intervals.is_some();
        match layer {
            Layer::Barcode => self.line.is_some() || self.layers.contains(&layer),
            Layer::Data if self.private => false,
            Layer::Intervals if self.shows(Layer::Regions) && filtered => true,
            Layer::Regions | Layer::Data if self.layers.is_empty() => true,
            _ => self.layers.contains(&layer),
        }
    }

    pub(crate) fn frame(&self) -> [f64; 2] {
        let usual = match [Layer::Chance, Layer::Prominences].map(|layer| self.shows(layer)) {
            [true, _] => [340, 220],
            [_, true] => [300, 250],
            _ => [400, 340],
        };
        self.size.unwrap_or(usual).map(f64::from)
    }

    /// The data is the largest panel beside a chart.
    pub(crate) fn data_frame(&self, has_chart: bool) -> [f64; 2] {
        if has_chart && self.size.is_none() { [440.0, 420.0] } else { self.frame() }
    }
}

pub(crate) fn argument(message: String) -> Error {
    Error::new(ErrorKind::Argument, message)
}
