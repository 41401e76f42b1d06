//! Bytes to complexes and diagrams. Python opens the files.

use std::path::PathBuf;

use bipers::Complex as Cells;
use bipers::io::{self, Content, ReadOptions};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::complex::Complex;
use crate::data::{Data, set};
use crate::diagram::{Diagram, Rounding};
use crate::job::{raise, run};

/// The keyword arguments of `bipers.read` that say how to read.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    format: Option<String>,
    encoding: Option<String>,
    header: Option<bool>,
    columns: Vec<String>,
    function: Option<String>,
    function_file: Option<PathBuf>,
    channels: Option<[usize; 2]>,
    y_image: Option<PathBuf>,
    descending: [Option<bool>; 2],
    labels: [Option<String>; 2],
    fill_faces: bool,
    degree_shift: i32,
    bins: Option<Rounding>,
}

impl Reading {
    fn options(self) -> bipers::Result<ReadOptions> {
        let [x_label, y_label] = self.labels;
        let options = ReadOptions::new().columns(self.columns).fill_faces(self.fill_faces);
        let options = options.degree_shift(self.degree_shift);
        let options =
            set(options, self.format.map(|it| it.parse()).transpose()?, ReadOptions::format);
        let options = set(options, self.header, ReadOptions::header);
        let options = set(options, self.function, ReadOptions::function);
        let options = set(options, self.function_file, ReadOptions::function_file);
        let options = set(options, self.channels, |options, [x, y]| options.channels(x, y));
        let options = set(options, self.y_image, ReadOptions::y_image);
        let options = set(options, self.descending[0], ReadOptions::x_descending);
        let options = set(options, self.descending[1], ReadOptions::y_descending);
        let options = set(options, x_label, ReadOptions::x_label);
        let options = set(options, y_label, ReadOptions::y_label);
        self.encoding.iter().try_fold(options, |options, name| options.encoding(name))
    }
}

/// What `bytes` hold, how they were understood, and the degree that they ask for.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    bytes: &[u8],
    name: &str,
    mut reading: Reading,
) -> PyResult<(Py<PyAny>, String, Option<u32>)> {
    let bins = reading.bins.take().map(Rounding::coarsening).transpose().map_err(raise)?;
    let input = run(py, |context| io::read(bytes, name, &reading.options()?, context))?;
    let (account, degree) = (input.account(), input.degree());
    let bins = bins.or_else(|| input.bins().cloned());
    let content = match input.into_content() {
        Content::Data(data, recipe) => Data::of(data, recipe, bins).into_py_any(py),
        Content::Complex(complex) => {
            Complex(run(py, |_| Ok(bins.iter().fold(complex, Cells::coarsen)))?).into_py_any(py)
        }
        Content::Diagram(diagram) => {
            let binned = run(py, |_| Ok(bins.iter().fold(diagram, |it, bins| it.coarsen(bins))))?;
            Diagram(binned).into_py_any(py)
        }
        _ => Err(raise(bipers::Error::new(
            bipers::ErrorKind::Input,
            "this kind of input is unknown",
        ))),
    };
    Ok((content?, account, degree))
}

/// The bytes that `write` gives.
pub fn written(
    py: Python<'_>,
    write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()> + Send,
) -> PyResult<Vec<u8>> {
    run(py, |_| {
        let mut bytes = Vec::new();
        write(&mut bytes)?;
        Ok(bytes)
    })
}
