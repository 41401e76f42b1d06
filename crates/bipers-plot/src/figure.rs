//! The settings of a figure.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use bipers::{
    Context, Diagram, Error, ErrorKind, Line, Loaded, Result, Setting, Summary, Window, message,
};

use crate::badge::Badge;
use crate::data::{Plate, Sites, Trace};
use crate::drawing::Drawing;
use crate::scene::Scene;
use crate::subject::Subject;
use crate::text::{count, counted};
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
    /// The regions: each that stands out in a colour and with a number, and the rest in grey.
    Regions,
    /// A panel of the points or the image, with each feature's cycle or component.
    Data,
    /// A panel of the regions' prominences by rank.
    Prominences,
}

impl Layer {
    const NAMES: &[(Self, &str)] = &[
        (Self::Regions, "regions"),
        (Self::Data, "data"),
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
    degrees: Vec<u32>,
    layers: Vec<Layer>,
    pub(crate) line: Option<Line>,
    pub(crate) min_length: f64,
    pub(crate) max_intervals: Option<usize>,
    pub(crate) ranges: [Option<[f64; 2]>; 2],
    pub(crate) title: String,
    size: Option<[u32; 2]>,
    private: bool,
    window: Option<Window>,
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
    /// a [`summary`](Self::summary) for the prominences too.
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
    /// is 400 by 340, or 300 by 250 with the prominences. The data's frame takes a width that suits
    /// it. Text keeps its size, and the page fits its window instead.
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

    /// Computes the diagram of an input, and draws it with the features that stand out in it. Unlike
    /// a [`Summary`], this chooses no bifiltration.
    ///
    /// A page holds the input's data, if it has any and [`Layer::Data`] is shown.
    ///
    /// # Errors
    /// As for [`Loaded::diagram`] and [`summary`](Self::summary).
    pub fn plot(&self, input: &Loaded, format: Format, context: &Context) -> Result<Vec<u8>> {
        self.check()?;
        let drawn = if self.needs_summary() && input.saved().is_none() {
            let input = input.clone().built(context)?;
            let summary =
                Summary::of_diagram(&input, input.diagram(context)?, self.window, context)?;
            self.draw(&(&summary).into(), format)
        } else if format == Format::Html {
            self.html(&*input.diagram(context)?).map(String::into_bytes)
        } else {
            self.summarised(&*input.diagram(context)?, |subject| self.draw(subject, format))
        };
        drawn.map_err(|error| input.blame(error))
    }

    /// Draws a summary, in its own window: by default the data, the regions and their prominences.
    ///
    /// A page holds the summary's data, if it has any and [`Layer::Data`] is shown.
    ///
    /// # Errors
    /// As for [`svg`](Self::svg) or [`html`](Self::html); or if only the data is to be shown, and
    /// there is none that has a picture.
    pub fn summary(&self, summary: &Summary, format: Format) -> Result<Vec<u8>> {
        self.check()?;
        let usual = vec![Layer::Data, Layer::Regions, Layer::Prominences];
        let layers = if self.layers.is_empty() { usual } else { self.layers.clone() };
        Self { layers, ..self.clone() }.draw(&summary.into(), format)
    }

    /// The figure as an SVG document, whose text stays text.
    ///
    /// # Errors
    /// If a setting is out of range; if the diagram lacks a degree, or over 12 are to be drawn; or
    /// if a dimension or a bar comes out negative, as it can when intervals were removed.
    pub fn svg(&self, diagram: &Diagram) -> Result<String> {
        svg::write(&self.summarised(diagram, |subject| self.drawing(subject))?)
    }

    /// The figure as a PNG file, at 288 pixels an inch.
    ///
    /// # Errors
    /// As for [`svg`](Self::svg).
    pub fn png(&self, diagram: &Diagram) -> Result<Vec<u8>> {
        raster::write(&self.summarised(diagram, |subject| self.drawing(subject))?)
    }

    /// A web page that holds the whole diagram of the chosen degrees, and needs no network.
    ///
    /// The settings are its state when it opens. It always has a line.
    ///
    /// # Errors
    /// If a setting is out of range, the diagram lacks a degree, or a degree has over 10,000,000
    /// intervals or multiplicities that add up to over 2^53.
    pub fn html(&self, diagram: &Diagram) -> Result<String> {
        match self.summarised(diagram, |subject| self.page(subject)) {
            // Part of a diagram has no regions, but the page can still show its intervals, and say so.
            Err(error) if error.kind() == ErrorKind::Input => self.page(&diagram.into()),
            page => page,
        }
    }

    /// The data alone, as SVG or PNG, with a label for each row. Each cluster has a colour and its
    /// label; rows whose label is negative are noise, and grey. The title and the size are used.
    ///
    /// # Errors
    /// If the format is HTML, the labels are not one for each row, or the data is a graph or empty.
    pub fn clusters(&self, input: &Loaded, labels: &[i64], format: Format) -> Result<Vec<u8>> {
        self.check()?;
        if format == Format::Html {
            return Err(argument("clusters are drawn as SVG or PNG, not as a page".into()));
        }
        let data = input.data().ok_or_else(no_picture)?;
        if labels.len() != data.len() {
            let (labels, rows) = (counted(labels.len(), "label"), counted(data.len(), "row"));
            return Err(argument(format!("there are {labels} for {rows}")));
        }
        let sites = Sites::new(data, input.column_names(), None).ok_or_else(no_picture)?;
        let mut clusters = BTreeMap::<usize, Vec<u64>>::new();
        for (row, &label) in labels.iter().enumerate().filter(|row| *row.1 >= 0) {
            clusters.entry(label as usize).or_default().push(row as u64);
        }
        let traces = clusters.iter().map(|(&label, rows)| {
            let badge = Badge::new(label, label, false);
            Trace::component(&sites, badge, rows, clusters.len())
        });
        let mut plate = Plate::new(&sites, &traces.collect::<Vec<_>>(), self.frame());
        let noise = labels.iter().filter(|&&label| label < 0).count();
        plate.notes.insert(
            0,
            format!("In grey, as noise: {} of {}.", count(noise), counted(labels.len(), "point")),
        );
        let heading = if self.title.is_empty() {
            counted(clusters.len(), "cluster")
        } else {
            self.title.clone()
        };
        encode(&layout::plate(&plate, &heading), format)
    }

    /// What the panel of one degree holds, as JSON, for the Python package to draw in matplotlib.
    /// It may change in any release.
    #[doc(hidden)]
    pub fn scene(&self, diagram: &Diagram, degree: Option<u32>) -> Result<String> {
        self.summarised(diagram, |subject| self.json(subject, degree))
    }

    /// The same of a summary.
    #[doc(hidden)]
    pub fn scene_of_summary(&self, summary: &Summary, degree: Option<u32>) -> Result<String> {
        self.check()?;
        self.json(&summary.into(), degree)
    }

    fn json(&self, subject: &Subject, degree: Option<u32>) -> Result<String> {
        let scene = Scene::new(self, subject, self.sites(subject)?.as_ref(), degree)?;
        Ok(serde_json::to_string(&scene).map_err(std::io::Error::from)?)
    }

    pub(crate) fn needs_summary(&self) -> bool {
        [Layer::Regions, Layer::Data, Layer::Prominences].iter().any(|&layer| self.shows(layer))
    }

    /// Runs `draw` on a diagram, with its summary if a layer needs that.
    fn summarised<T>(
        &self,
        diagram: &Diagram,
        draw: impl FnOnce(&Subject) -> Result<T>,
    ) -> Result<T> {
        self.check()?;
        if !self.needs_summary() {
            return draw(&diagram.into());
        }
        let degrees: Vec<u32> = self.panels(diagram).into_iter().flatten().collect();
        let input = Loaded::from(Arc::new(diagram.clone().into_degrees(&degrees)?));
        let summary = Summary::new(&input, self.window, &Context::new()).map_err(|error| {
            let advice = Setting::Show.to(Layer::Intervals);
            Error::advising(
                error.kind(),
                message!("{} ({} draws it as it is)", error.cause(), advice),
            )
        })?;
        draw(&(&summary).into())
    }

    fn draw(&self, subject: &Subject, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Html => self.page(subject).map(String::into_bytes),
            _ => encode(&self.drawing(subject)?, format),
        }
    }

    fn sites(&self, subject: &Subject) -> Result<Option<Sites>> {
        let columns = subject.summary.map_or(&[][..], |it| it.input().column_names());
        let sample = subject.summary.and_then(Summary::sample);
        let data =
            subject.summary.and_then(|it| it.input().data()).filter(|_| self.shows(Layer::Data));
        match data.and_then(|data| Sites::new(data, columns, sample)) {
            None if !self.layers.is_empty() && self.layers.iter().all(|&it| it == Layer::Data) => {
                Err(no_picture())
            }
            sites => Ok(sites),
        }
    }

    fn page(&self, subject: &Subject) -> Result<String> {
        page::write(self, subject, self.sites(subject)?.as_ref())
    }

    fn drawing(&self, subject: &Subject) -> Result<Drawing> {
        let degrees = self.panels(subject.diagram);
        if degrees.len() > MAX_PANELS {
            let count = degrees.len();
            let message = message!(
                "a figure holds {MAX_PANELS} degrees, not {count}: choose with {}",
                Setting::Degree
            );
            return Err(Error::advising(ErrorKind::Limit, message));
        }
        let sites = self.sites(subject)?;
        let scenes =
            degrees.into_iter().map(|degree| Scene::new(self, subject, sites.as_ref(), degree));
        Ok(layout::figure(&scenes.collect::<Result<Vec<_>>>()?, &self.title, self.frame()))
    }

    /// The degree of each panel. A diagram that covers none gets one panel, to say that it is empty.
    pub(crate) fn panels(&self, diagram: &Diagram) -> Vec<Option<u32>> {
        let degrees = if self.degrees.is_empty() { diagram.degrees() } else { &self.degrees };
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
        self.size
            .unwrap_or(if self.shows(Layer::Prominences) { [300, 250] } else { [400, 340] })
            .map(f64::from)
    }
}

fn encode(drawing: &Drawing, format: Format) -> Result<Vec<u8>> {
    if format == Format::Png {
        raster::write(drawing)
    } else {
        svg::write(drawing).map(String::into_bytes)
    }
}

fn no_picture() -> Error {
    argument("there is no data to draw: that takes points, a distance matrix or an image".into())
}

fn argument(message: String) -> Error {
    Error::new(ErrorKind::Argument, message)
}
