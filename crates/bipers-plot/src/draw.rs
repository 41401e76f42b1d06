//! From a figure's settings and its subject to a file.

use std::collections::BTreeMap;
use std::sync::Arc;

use bipers::{Context, Diagram, Error, ErrorKind, Loaded, Result, Setting, Summary, message};

use crate::badge::Badge;
use crate::data::{Plate, Sites, Trace};
use crate::drawing::Drawing;
use crate::figure::{Figure, Format, Layer, argument};
use crate::scene::Scene;
use crate::subject::Subject;
use crate::text::{count, counted};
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
