//! Figures, as files or as scenes for matplotlib.

use bipers::{Line, Loaded};
use bipers_plot::{Figure, Format, Grouping};
use pyo3::prelude::*;

use crate::diagram::{Diagram, window};
use crate::job::run;
use crate::source::Source;
use crate::summary::Summary;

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
    window: Option<[f64; 4]>,
    data: bool,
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
        figure = self.window.map(window).transpose()?.into_iter().fold(figure, Figure::window);
        figure = if self.data { figure } else { figure.without_data() };
        Ok(figure.min_length(self.min_length).title(&self.title))
    }
}

/// What a fitted model knows of its clusters.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Fitted {
    source: Py<Source>,
    labels: Vec<i64>,
    strengths: Vec<f64>,
    p_values: Vec<Option<f64>>,
    merges: Vec<([usize; 2], f64)>,
    view: Option<String>,
    sample: Option<usize>,
}

#[derive(FromPyObject)]
pub enum Subject {
    Diagram(Py<Diagram>),
    Summary(Py<Summary>),
    Clusters(Fitted),
}

/// A file of the `kind` svg, png or html; or else the scene of the first degree, as JSON.
#[pyfunction]
pub fn draw(py: Python<'_>, subject: Subject, kind: &str, settings: Settings) -> PyResult<Vec<u8>> {
    run(py, |context| {
        let (figure, degree) = (settings.figure()?, settings.degrees.first().copied());
        match (subject, Format::of(format!(".{kind}"))) {
            (Subject::Diagram(it), Some(format)) => {
                figure.plot(&Loaded::from(it.get().0.clone()), format, context)
            }
            (Subject::Summary(it), Some(format)) => figure.summary(&it.get().0, format),
            (Subject::Clusters(it), format) => {
                let Fitted { source, labels, strengths, p_values, merges, view, sample } = it;
                let grouping = Grouping { labels, strengths, p_values, merges, view, sample };
                figure.grouping(&source.get().0, &grouping, format)
            }
            (Subject::Diagram(it), None) => {
                figure.scene(&it.get().0, degree).map(String::into_bytes)
            }
            (Subject::Summary(it), None) => {
                figure.scene_of_summary(&it.get().0, degree).map(String::into_bytes)
            }
        }
    })
}
