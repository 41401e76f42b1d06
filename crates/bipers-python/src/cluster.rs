//! Clusters of points or distances.

use bipers::Line;
use bipers::cluster::{self, Settings};
use pyo3::prelude::*;

use crate::arrays::Flat;
use crate::job::run;
use crate::source::Source;

/// A count, the angle and the offset of its line, and its support.
type Choice = (usize, (f64, f64), f64);

/// The labels, the strengths, the choice followed by its runners-up, and the size of any sample.
type Found = (Flat<i64>, Flat<f64>, Vec<Choice>, Option<usize>);

#[pyfunction]
pub fn clusters(
    py: Python<'_>,
    source: &Source,
    count: Option<usize>,
    line: Option<(f64, f64)>,
    sample: Option<usize>,
) -> PyResult<Found> {
    run(py, |context| {
        let line = line.map(|(angle, offset)| Line::new(angle, offset)).transpose()?;
        let settings = line
            .into_iter()
            .fold(count.into_iter().fold(Settings::new(), Settings::count), Settings::line);
        let recipe = sample.into_iter().fold(Default::default(), bipers::build::Recipe::sample);
        let found = cluster::find(&source.0.clone().with_recipe(recipe)?, &settings, context)?;
        let choices = [found.choice()].into_iter().chain(found.runners_up().iter().copied());
        let choices =
            choices.map(|it| (it.count(), (it.line().angle(), it.line().offset()), it.support()));
        Ok((
            Flat(found.labels().into()),
            Flat(found.strengths().into()),
            choices.collect(),
            found.sample(),
        ))
    })
}
