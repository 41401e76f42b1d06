//! From a figure's settings and its subject to a file.

use std::sync::Arc;

use bipers::{Context, Diagram, Error, ErrorKind, Loaded, Result, Setting, Summary, message};

use crate::data::Sight;
use crate::drawing::Drawing;
use crate::figure::{Figure, Format, Layer, argument};
use crate::scene::Scene;
use crate::subject::{Reading, Subject};
use crate::{layout, page, raster, svg};

const MAX_PANELS: usize = 12;

impl Figure {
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
            self.draw(&Subject::new(&summary, context), format)
        } else if format == Format::Html {
            self.html(&*input.diagram(context)?).map(String::into_bytes)
        } else {
            self.summarised(&*input.diagram(context)?, |subject| self.draw(subject, format))
        };
        drawn.map_err(|error| input.blame(error))
    }

    /// Draws a summary, each degree in its own view and window: by default the data, the features
    /// against chance, and their regions. A degree in which nothing was found then has only its verdict.
    ///
    /// A page holds the summary's data, if it has any and [`Layer::Data`] is shown.
    ///
    /// # Errors
    /// As for [`svg`](Self::svg) or [`html`](Self::html); or if only the data is to be shown, and
    /// there is none that has a picture.
    pub fn summary(&self, summary: &Summary, format: Format) -> Result<Vec<u8>> {
        self.check()?;
        let usual = vec![Layer::Data, Layer::Chance, Layer::Regions];
        let layers = if self.layers.is_empty() { usual } else { self.layers.clone() };
        let brief =
            self.layers.is_empty() && !self.shows(Layer::Barcode) && !self.shows(Layer::Intervals);
        let figure = Self { layers, logarithmic: true, brief, ..self.clone() };
        figure.draw(&Subject::new(summary, &Context::new()), format)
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
        match self.summarised(diagram, |subject| page::write(self, subject)) {
            // Part of a diagram has no regions, but the page can still show its intervals, and say so.
            Err(error) if error.kind() == ErrorKind::Input => page::write(self, &diagram.into()),
            page => page,
        }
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
        let figure = Self { logarithmic: true, ..self.clone() };
        figure.json(&Subject::new(summary, &Context::new()), degree)
    }

    fn json(&self, subject: &Subject, degree: Option<u32>) -> Result<String> {
        let scene = Scene::new(self, subject, degree)?;
        Ok(serde_json::to_string(&scene).map_err(std::io::Error::from)?)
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
        let degrees: Vec<u32> = self.panels(diagram.degrees()).into_iter().flatten().collect();
        let input = Loaded::from(Arc::new(diagram.clone().into_degrees(&degrees)?));
        let context = Context::new();
        let summary = Summary::new(&input, self.window, &context).map_err(|error| {
            let advice = Setting::Show.to(Layer::Intervals);
            Error::advising(
                error.kind(),
                message!("{} ({} draws it as it is)", error.cause(), advice),
            )
        })?;
        draw(&Subject::new(&summary, &context))
    }

    fn draw(&self, subject: &Subject, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Html => page::write(self, subject).map(String::into_bytes),
            _ => encode(&self.drawing(subject)?, format),
        }
    }

    /// The ways in which the data of a degree is shown, if it is.
    pub(crate) fn sights(&self, reading: Option<&Reading>) -> Result<Vec<Sight>> {
        let sights = reading.filter(|_| self.shows(Layer::Data)).map_or(Ok(vec![]), Sight::all)?;
        let is_all = !self.layers.is_empty() && self.layers.iter().all(|&it| it == Layer::Data);
        if is_all && sights.is_empty() { Err(no_picture()) } else { Ok(sights) }
    }

    fn drawing(&self, subject: &Subject) -> Result<Drawing> {
        let degrees = self.panels(&subject.degrees());
        if degrees.len() > MAX_PANELS {
            let count = degrees.len();
            let message = message!(
                "a figure holds {MAX_PANELS} degrees, not {count}: choose with {}",
                Setting::Degree
            );
            return Err(Error::advising(ErrorKind::Limit, message));
        }
        let scenes = degrees.into_iter().map(|degree| Scene::new(self, subject, degree));
        let mut scenes = scenes.collect::<Result<Vec<_>>>()?;
        if self.brief {
            Scene::fold(&mut scenes);
        }
        Ok(layout::figure(&scenes, &self.title, self.frame()))
    }
}

pub(crate) fn encode(drawing: &Drawing, format: Format) -> Result<Vec<u8>> {
    if format == Format::Png {
        raster::write(drawing)
    } else {
        svg::write(drawing).map(String::into_bytes)
    }
}

pub(crate) fn no_picture() -> Error {
    argument("there is no data to draw: that takes points, a distance matrix or an image".into())
}
