//! Clusters of points or distances.

use bipers::build::Data;
use bipers::cluster::{self, Members, Settings};
use bipers::{Error, ErrorKind, Line};
use pyo3::prelude::*;

use crate::advice::spelt;
use crate::arrays::{Flat, Ragged, rows};
use crate::job::run;
use crate::source::Source;

/// A count, the angle and the offset of its line, and its support.
type Choice = (usize, (f64, f64), f64);

/// Each point's label, strength and reach.
type Known = (Flat<i64>, Flat<f64>, Flat<f64>);

#[derive(IntoPyObject)]
pub struct Found {
    known: Known,
    outlier_scores: Flat<f64>,
    medoids: Vec<usize>,
    p_values: Vec<Option<f64>>,
    linkage: Vec<(usize, usize, f64, usize)>,
    /// The choice, followed by its runners-up.
    choices: Vec<Choice>,
    is_on_one_line: bool,
    sample: Option<usize>,
    view: Option<String>,
    notes: Vec<String>,
}

#[pyfunction]
pub fn clusters(
    py: Python<'_>,
    source: &Source,
    count: Option<usize>,
    line: Option<(f64, f64)>,
    every_row: bool,
    min_size: usize,
) -> PyResult<Found> {
    run(py, |context| {
        let line = line.map(|(angle, offset)| Line::new(angle, offset)).transpose()?;
        let settings = count.into_iter().fold(Settings::new(), Settings::count);
        let settings = line.into_iter().fold(settings, Settings::line);
        let found =
            cluster::find(&source.0, &settings.every_row(every_row).min_size(min_size), context)?;
        let choices = [found.choice()].into_iter().chain(found.runners_up().iter().copied());
        let choices =
            choices.map(|it| (it.count(), (it.line().angle(), it.line().offset()), it.support()));
        let merges = found.merges().iter();
        Ok(Found {
            known: (
                Flat(found.labels().into()),
                Flat(found.strengths().into()),
                Flat(found.members().reaches().into()),
            ),
            outlier_scores: Flat(found.outlier_scores().into()),
            medoids: found.medoids().into(),
            p_values: found.p_values().into(),
            linkage: merges
                .map(|it| (it.branches()[0], it.branches()[1], it.height(), it.clusters()))
                .collect(),
            choices: choices.collect(),
            is_on_one_line: found.is_on_one_line(),
            sample: found.sample(),
            view: found.view().map(String::from),
            notes: found.notes().iter().map(|note| spelt(note, true)).collect(),
        })
    })
}

/// The memberships of new points: for each entry its point, its cluster and its size.
type Memberships = (Flat<i64>, Flat<i64>, Flat<f64>);

fn flattened(all: Vec<Vec<(usize, f64)>>) -> Memberships {
    let entries = all
        .into_iter()
        .zip(0..)
        .flat_map(|(own, point)| own.into_iter().map(move |it| (point, it.0 as i64, it.1)));
    let (points, clusters, sizes) = entries.collect();
    (Flat(points), Flat(clusters), Flat(sizes))
}

/// From the points that were clustered, and new ones.
#[pyfunction]
pub fn predict(py: Python<'_>, known: Known, old: &Source, new: &Source) -> PyResult<Memberships> {
    run(py, |context| match (old.0.data(), new.0.data()) {
        (Some(Data::Points(old)), Some(Data::Points(new))) => {
            Members::new(known.0.0, known.1.0, known.2.0)?.predict(old, new, context).map(flattened)
        }
        _ => Err(Error::new(ErrorKind::Argument, "only points have coordinates to predict from")),
    })
}

/// From the points that each new one has a distance to, and those distances.
#[pyfunction]
pub fn predict_from_distances(
    py: Python<'_>,
    known: Known,
    points: Ragged<i64>,
    distances: Flat<f64>,
) -> PyResult<Memberships> {
    run(py, |_| {
        let members = Members::new(known.0.0, known.1.0, known.2.0)?;
        let pairs = Vec::from_iter(points.1.0.iter().map(|&point| point as usize).zip(distances.0));
        let each = rows(&points.0, &pairs).map(|near| members.memberships(near.iter().copied()));
        Ok(flattened(each.collect()))
    })
}
