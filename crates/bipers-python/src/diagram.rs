//! Diagrams, and all that is read off one.

use std::sync::Arc;

use bipers::io::{self, Content, ReadOptions};
use bipers::{Barcode, Error, ErrorKind, Grade, Grid, Interval, MonotonePath, Region, Window};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{Flat, KnownAxes, Ragged, Rounding, axes_out, corners, lines, ragged};
use crate::job::{run, written};

#[pyclass(frozen, module = "bipers._core")]
pub struct Diagram(pub Arc<bipers::Diagram>);

/// Births, deaths and multiplicities.
type Signed = (Flat<f64>, Flat<f64>, Flat<i64>);

/// The times of the bars, and the grades at those times.
fn bars(barcode: &Barcode, at: impl Fn(f64) -> Grade) -> (Signed, Flat<f64>) {
    let bars = || barcode.bars().iter();
    let times = (
        bars().map(|bar| bar.birth()).collect(),
        bars().map(|bar| bar.death()).collect(),
        bars().map(|bar| bar.multiplicity()).collect(),
    );
    (times, Flat::of(bars().flat_map(|bar| [at(bar.birth()), at(bar.death())])))
}

impl Diagram {
    /// Some numbers of each interval.
    fn column<T: Copy + Default + Send, const N: usize>(
        &self,
        py: Python<'_>,
        numbers: impl Fn(&Interval) -> [T; N] + Send + Sync,
    ) -> PyResult<Flat<T>> {
        const RUN: usize = 1 << 15;
        run(py, |_| {
            let mut all = vec![T::default(); N * self.0.len()];
            all.as_chunks_mut().0.par_chunks_mut(RUN).enumerate().for_each(|(run, rows)| {
                let intervals = self.0.intervals_at(run * RUN..(run + 1) * RUN);
                intervals.enumerate().for_each(|(at, interval)| rows[at] = numbers(&interval));
            });
            Ok(Flat(all))
        })
    }
}

/// The window's corners; the regions' prominences and longest bars; and their staircases in turn.
type Regions = ([f64; 4], Flat<f64>, Flat<f64>, Ragged<f64>);

pub fn window([x0, y0, x1, y1]: [f64; 4]) -> bipers::Result<Window> {
    Window::new(Grade::new(x0, y0), Grade::new(x1, y1))
}

#[pymethods]
impl Diagram {
    #[new]
    fn new(py: Python<'_>, degrees: Flat<i64>, intervals: Signed) -> PyResult<Self> {
        let (births, deaths, multiplicities) = intervals;
        run(py, |_| {
            let rows =
                births.pairs().zip(deaths.pairs()).zip(degrees.0.iter().zip(multiplicities.0));
            let intervals = rows.map(|((birth, death), (&degree, multiplicity))| {
                Interval::new(degree as u32, birth.into(), death.into(), multiplicity)
            });
            Ok(Self(bipers::Diagram::from_intervals(intervals.collect::<Result<_, _>>()?).into()))
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, json: &[u8]) -> PyResult<Self> {
        run(py, |context| {
            // What fitted in memory when it was pickled must open again.
            let context = context.clone().with_memory_budget(u64::MAX);
            match io::read(json, "the pickle", &ReadOptions::new(), &context)?.into_content() {
                Content::Diagram(diagram) => Ok(Self(diagram.into())),
                _ => Err(Error::new(ErrorKind::Input, "the pickle holds no diagram")),
            }
        })
    }

    fn json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        written(py, |bytes| io::write_json(&self.0, bytes))
    }

    fn csv(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        written(py, |bytes| io::write_csv(&self.0, bytes))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.0.intervals_at(0..usize::MAX).eq(other.0.intervals_at(0..usize::MAX))
    }

    fn births(&self, py: Python<'_>) -> PyResult<Flat<f64>> {
        self.column(py, |interval| [interval.birth().x, interval.birth().y])
    }

    fn deaths(&self, py: Python<'_>) -> PyResult<Flat<f64>> {
        self.column(py, |interval| [interval.death().x, interval.death().y])
    }

    fn multiplicities(&self, py: Python<'_>) -> PyResult<Flat<i64>> {
        self.column(py, |interval| [interval.multiplicity()])
    }

    fn interval_degrees(&self, py: Python<'_>) -> PyResult<Flat<i64>> {
        self.column(py, |interval| [interval.degree().into()])
    }

    fn degrees(&self) -> Vec<u32> {
        self.0.degrees().to_vec()
    }

    fn field(&self) -> Option<u32> {
        self.0.field().map(|field| field.characteristic())
    }

    fn has_diagonal(&self) -> bool {
        self.0.has_diagonal()
    }

    fn axes(&self) -> KnownAxes {
        axes_out(self.0.axes())
    }

    fn bounds(&self) -> ((f64, f64), (f64, f64)) {
        let (low, high) = self.0.bounds();
        corners(low, high)
    }

    /// The positions of the longest intervals.
    fn longest(&self, py: Python<'_>, degree: u32, count: usize) -> PyResult<Flat<i64>> {
        let key = |it: &Interval| (it.degree(), corners(it.birth(), it.death()));
        let position = |one| self.0.intervals().partition_point(|it| key(it) < key(one)) as i64;
        let longest = run(py, |_| self.0.longest(degree, count))?;
        Ok(longest.iter().map(position).collect())
    }

    fn slices(
        &self,
        py: Python<'_>,
        degree: u32,
        pairs: Flat<f64>,
    ) -> PyResult<Vec<(Signed, Flat<f64>)>> {
        run(py, |context| {
            let lines = lines(&pairs)?;
            let barcodes = self.0.slices(degree, &lines, context)?.into_iter().zip(lines);
            Ok(barcodes.map(|(barcode, line)| bars(&barcode, |time| line.at(time))).collect())
        })
    }

    fn slice_path(
        &self,
        py: Python<'_>,
        degree: u32,
        points: Flat<f64>,
    ) -> PyResult<(Signed, Flat<f64>)> {
        run(py, |_| {
            let path = MonotonePath::new(points.pairs())?;
            Ok(bars(&self.0.slice_path(degree, &path)?, |time| path.at(time)))
        })
    }

    fn rank(&self, py: Python<'_>, degree: u32, a: (f64, f64), b: (f64, f64)) -> PyResult<i64> {
        run(py, |_| self.0.rank(degree, a.into(), b.into()))
    }

    fn birth_death(
        &self,
        py: Python<'_>,
        degree: u32,
        a: (f64, f64),
        b: (f64, f64),
    ) -> PyResult<i64> {
        run(py, |_| self.0.birth_death(degree, a.into(), b.into()))
    }

    fn hilbert(&self, py: Python<'_>, degree: u32) -> PyResult<(Flat<f64>, Flat<i64>)> {
        run(py, |_| {
            let (points, weights): (Vec<_>, _) = self.0.hilbert(degree)?.into_iter().unzip();
            Ok((Flat::of(points), Flat(weights)))
        })
    }

    fn hilbert_on(
        &self,
        py: Python<'_>,
        degree: u32,
        xs: Flat<f64>,
        ys: Flat<f64>,
    ) -> PyResult<Flat<i64>> {
        run(py, |_| self.0.hilbert_on(degree, &Grid::new(xs.0, ys.0)?).map(Flat))
    }

    fn rectangles(&self, py: Python<'_>, degree: u32) -> PyResult<Signed> {
        run(py, |_| {
            let rectangles = self.0.rectangles(degree)?;
            Ok((
                Flat::of(rectangles.iter().map(|it| it.birth())),
                Flat::of(rectangles.iter().map(|it| it.death())),
                rectangles.iter().map(|it| it.multiplicity()).collect(),
            ))
        })
    }

    fn regions(&self, py: Python<'_>, degree: u32, corners: Option<[f64; 4]>) -> PyResult<Regions> {
        run(py, |context| {
            let window = corners.map_or_else(|| bipers::summary::window(&self.0, None), window)?;
            let regions = self.0.regions(degree, &window, context)?;
            let (regions, low, high) = (regions.as_slice(), window.low(), window.high());
            let staircases = regions.iter().flat_map(|it| [it.births(), it.deaths()]);
            Ok((
                [low.x, low.y, high.x, high.y],
                regions.iter().map(Region::prominence).collect(),
                Flat::of(regions.iter().flat_map(|it| [it.birth(), it.death()])),
                ragged(staircases.map(|corners| corners.iter().flat_map(|at| [at.x, at.y]))),
            ))
        })
    }

    fn coarsen(&self, py: Python<'_>, rounding: Rounding) -> PyResult<Self> {
        run(py, |_| Ok(Self(self.0.coarsen(&rounding.coarsening()?).into())))
    }
}
