//! Figures, as files or as scenes for matplotlib.

use bipers::Line;
use bipers_plot::Figure;
use pyo3::prelude::*;

use crate::diagram::Diagram;
use crate::job::run;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    degrees: Vec<u32>,
    show: Vec<String>,
    line: Option<(f64, f64)>,
    min_length: f64,
    max_intervals: Option<usize>,
    x_range: Option<(f64, f64)>,
    y_range: Option<(f64, f64)>,
    size: Option<(u32, u32)>,
    title: String,
}

impl Settings {
    fn figure(&self) -> bipers::Result<Figure> {
        let layers = self.show.iter().map(|name| name.parse()).collect::<Result<Vec<_>, _>>()?;
        let mut figure = Figure::new().degrees(self.degrees.iter().copied()).show(layers);
        if let Some((angle, offset)) = self.line {
            figure = figure.line(Line::new(angle, offset)?);
        }
        figure = self.max_intervals.into_iter().fold(figure, Figure::max_intervals);
        figure = self.x_range.iter().fold(figure, |figure, &(a, b)| figure.x_range(a, b));
        figure = self.y_range.iter().fold(figure, |figure, &(a, b)| figure.y_range(a, b));
        figure = self.size.iter().fold(figure, |figure, &(a, b)| figure.size(a, b));
        Ok(figure.min_length(self.min_length).title(&self.title))
    }
}

/// A file of the `kind` svg, png or html; or else the scene of the first degree, as JSON.
#[pyfunction]
pub fn draw(
    py: Python<'_>,
    diagram: &Diagram,
    kind: &str,
    settings: Settings,
) -> PyResult<Vec<u8>> {
    run(py, |_| {
        let (figure, diagram) = (settings.figure()?, &diagram.0);
        match kind {
            "png" => figure.png(diagram),
            "svg" => figure.svg(diagram).map(String::into_bytes),
            "html" => figure.html(diagram).map(String::into_bytes),
            _ => figure.scene(diagram, settings.degrees.first().copied()).map(String::into_bytes),
        }
    })
}
