//! Summaries.

use bipers::{Field, Grade, Loaded, Setting, Window};
use pyo3::prelude::*;

use crate::advice::keyword;
use crate::diagram::Diagram;
use crate::job::{run, written};
use crate::source::Source;

#[pyclass(frozen, module = "bipers._core")]
pub struct Summary(pub bipers::Summary);

#[pymethods]
impl Summary {
    #[new]
    fn new(
        py: Python<'_>,
        source: &Source,
        degrees: Vec<u32>,
        field: Option<u64>,
        window: Option<[f64; 4]>,
    ) -> PyResult<Self> {
        run(py, |context| {
            let window = window.map(|[a, b, c, d]| Window::new(Grade::new(a, b), Grade::new(c, d)));
            let field = field.map(Field::new).transpose()?;
            let input = field.into_iter().fold(source.0.clone(), Loaded::with_field);
            bipers::Summary::new(&input.with_degrees(degrees), window.transpose()?, context)
                .map(Self)
        })
    }

    /// Its sentences, with what was chosen as keyword arguments.
    fn text(&self) -> String {
        self.0.text().spelt(|advice| {
            keyword(advice, true) + if advice.setting() == Setting::Window { "" } else { "," }
        })
    }

    fn json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        written(py, |bytes| self.0.write_json(bytes))
    }

    fn diagram(&self) -> Diagram {
        Diagram(self.0.diagram().clone())
    }
}
