//! Summaries.

use bipers::summary::Settings;
use bipers::{Field, Grade, Loaded, Setting, Window};
use pyo3::prelude::*;

use crate::advice::keyword;
use crate::arrays::Flat;
use crate::diagram::Diagram;
use crate::job::{run, written};
use crate::source::Source;

#[pyclass(frozen, module = "bipers._core")]
pub struct Summary(pub bipers::Summary);

#[pymethods]
impl Summary {
    #[new]
    #[pyo3(signature = (source, degrees, field, window, significance = None, bright = None))]
    fn new(
        py: Python<'_>,
        source: &Source,
        degrees: Vec<u32>,
        field: Option<u64>,
        window: Option<[f64; 4]>,
        significance: Option<f64>,
        bright: Option<bool>,
    ) -> PyResult<Self> {
        run(py, |context| {
            let window = window.map(|[a, b, c, d]| Window::new(Grade::new(a, b), Grade::new(c, d)));
            let field = field.map(Field::new).transpose()?;
            let input = field.into_iter().fold(source.0.clone(), Loaded::with_field);
            let settings = window.transpose()?.into_iter().fold(Settings::new(), Settings::window);
            let settings = significance.into_iter().fold(settings, Settings::significance);
            let settings = bright.into_iter().fold(settings, Settings::bright_objects);
            bipers::Summary::with(&input.with_degrees(degrees), &settings, context).map(Self)
        })
    }

    /// Its sentences, with what was chosen as keyword arguments.
    fn text(&self) -> String {
        let mut hints = self.0.hints().iter().flat_map(|hint| hint.advice());
        self.0.text().spelt(|advice| {
            let is_last = hints.next().is_some() || advice.setting() == Setting::Window;
            keyword(advice, true) + if is_last { "" } else { "," }
        })
    }

    fn json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        written(py, |bytes| self.0.write_json(bytes))
    }

    /// The diagram in which a degree was judged, or else that of the choices.
    #[pyo3(signature = (degree = None))]
    fn diagram(&self, degree: Option<u32>) -> Diagram {
        let own = self.0.findings().iter().find(|it| Some(it.degree()) == degree);
        Diagram(own.map_or(self.0.diagram(), |it| it.diagram()).clone())
    }

    fn phases(&self, py: Python<'_>) -> PyResult<Vec<Option<Flat<f64>>>> {
        run(py, |context| Ok(self.0.phases(context)?.into_iter().map(|it| it.map(Flat)).collect()))
    }
}
