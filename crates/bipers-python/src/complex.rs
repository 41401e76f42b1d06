//! Complexes, and all that is computed from one.

use std::sync::Arc;

use bipers::io::{self, SccOptions};
use bipers::{Cell, ComplexBuilder, Error, ErrorKind, Feature, Field, Grade, SimplicialBuilder};
use pyo3::prelude::*;

use crate::arrays::{Axes, Flat, KnownAxes, Ragged, axes_in, axes_out, ragged, rows};
use crate::diagram::Diagram;
use crate::job::{raise, run, written};

#[pyclass(frozen, module = "bipers._core")]
pub struct Complex(pub Arc<bipers::Complex>);

/// The cells of one dimension: their grades, their faces, and a coefficient for each face.
type Block = (Ragged<f64>, Ragged<i64>, Flat<i64>);

type Witness = (Flat<f64>, Flat<i64>, Ragged<i64>);

#[pymethods]
impl Complex {
    #[staticmethod]
    fn chain(py: Python<'_>, blocks: Vec<Block>, axes: Axes) -> PyResult<Self> {
        run(py, |_| {
            let mut builder = ComplexBuilder::new();
            for (((counts, grades), (sizes, faces), coefficients), degree) in blocks.iter().zip(0..)
            {
                let grades: Vec<Grade> = grades.pairs().map(Grade::from).collect();
                let faces = faces.0.iter().map(|&face| face as usize);
                let terms: Vec<_> = faces.zip(coefficients.0.iter().map(|&it| it as i32)).collect();
                for (grades, boundary) in rows(counts, &grades).zip(rows(sizes, &terms)) {
                    builder.push(degree, grades, boundary)?;
                }
            }
            Ok(Self(builder.build()?.with_axes(axes_in(axes)).into()))
        })
    }

    #[staticmethod]
    fn simplicial(
        py: Python<'_>,
        simplices: Ragged<i64>,
        grades: Ragged<f64>,
        fill: bool,
        axes: Axes,
    ) -> PyResult<Self> {
        run(py, |context| {
            let names: Vec<u64> = simplices.1.0.iter().map(|&name| name as u64).collect();
            let all: Vec<Grade> = grades.1.pairs().map(Grade::from).collect();
            let mut builder = SimplicialBuilder::new().fill_faces(fill);
            for (vertices, grades) in rows(&simplices.0, &names).zip(rows(&grades.0, &all)) {
                builder.push(vertices, grades)?;
            }
            Ok(Self(builder.build(context)?.with_axes(axes_in(axes)).into()))
        })
    }

    fn scc(&self, py: Python<'_>, field: u64, pad: bool) -> PyResult<Vec<u8>> {
        let options = SccOptions::new().field(Field::new(field).map_err(raise)?).padding(pad);
        written(py, |bytes| io::write_scc(&self.0, &options, bytes))
    }

    fn sizes(&self) -> Vec<usize> {
        let dimensions = self.0.dimension().into_iter().flat_map(|top| 0..=top);
        dimensions.map(|dimension| self.0.cells(dimension).len()).collect()
    }

    fn degrees(&self) -> Vec<u32> {
        self.0.degrees()
    }

    fn axes(&self) -> KnownAxes {
        axes_out(self.0.axes())
    }

    fn grades(&self, py: Python<'_>, dimension: u32) -> Ragged<f64> {
        py.detach(|| {
            let cells = || self.0.cells(dimension).map(Cell::grades);
            (cells().map(|it| it.len() as i64).collect(), Flat::of(cells().flatten().copied()))
        })
    }

    fn boundary(&self, py: Python<'_>, dimension: u32) -> Ragged<i64> {
        py.detach(|| {
            let terms = self.0.cells(dimension).map(Cell::boundary);
            ragged(terms.map(|it| it.flat_map(|(face, sign)| [face as i64, sign.into()])))
        })
    }

    fn vertices(&self, py: Python<'_>, dimension: u32) -> PyResult<Ragged<i64>> {
        run(py, |_| vertices(self.0.cells(dimension).map(Some)))
    }

    /// A minimal presentation, and the grades of its generators, relations and syzygies.
    fn presentation(
        &self,
        py: Python<'_>,
        degree: u32,
        field: u64,
    ) -> PyResult<(Self, [Flat<f64>; 3])> {
        run(py, |context| {
            let module = bipers::presentation(&self.0, degree, Field::new(field)?, context)?;
            let betti = [0, 1, 2].map(|index| Flat::of(module.betti(index).iter().copied()));
            Ok((Self(module.into_complex().into()), betti))
        })
    }

    /// For the intervals at some positions, which are in range: the curve, the cycle's cells with
    /// their coefficients, and the vertices of those.
    fn features(
        &self,
        py: Python<'_>,
        diagram: &Diagram,
        positions: Vec<usize>,
        field: u64,
    ) -> PyResult<Vec<Witness>> {
        run(py, |context| {
            let intervals: Vec<_> = positions.iter().map(|&at| diagram.0.intervals()[at]).collect();
            // The cells of a lone module are of degree 0, whichever degree it was asked for as.
            let is_module = self.0.degrees() == [0];
            let describe = |feature: Feature| {
                let degree = if is_module { 0 } else { feature.interval().degree() };
                let terms = || feature.cycle().iter();
                Ok((
                    Flat::of(feature.curve().iter().copied()),
                    terms().flat_map(|&(cell, factor)| [cell as i64, factor.into()]).collect(),
                    vertices(terms().map(|&(cell, _)| self.0.cell(degree, cell)))?,
                ))
            };
            let features = bipers::features(&self.0, &intervals, Field::new(field)?, context)?;
            features.into_iter().map(describe).collect()
        })
    }

    /// For each coordinate, its cell's dimension and index and the grade's, and the cell's vertices.
    fn origins(&self, py: Python<'_>, diagram: &Diagram) -> PyResult<(Flat<i64>, Ragged<i64>)> {
        run(py, |_| {
            let origins = self.0.origins(diagram.0.intervals())?.into_flattened();
            let places = origins.iter().flat_map(|origin| {
                origin.map_or([-1; 3], |it| {
                    [it.cell().degree().into(), it.cell().index() as i64, it.grade() as i64]
                })
            });
            Ok((places.collect(), vertices(origins.iter().map(|it| it.map(|it| it.cell())))?))
        })
    }
}

fn vertices<'a>(cells: impl Iterator<Item = Option<Cell<'a>>>) -> bipers::Result<Ragged<i64>> {
    let (lengths, names) = ragged(cells.map(|cell| cell.map(Cell::vertices).unwrap_or_default()));
    let signed = names.0.into_iter().map(|name| {
        let fault =
            |_| Error::new(ErrorKind::Limit, format!("vertex {name} does not fit an int64"));
        i64::try_from(name).map_err(fault)
    });
    Ok((lengths, signed.collect::<bipers::Result<_>>()?))
}
