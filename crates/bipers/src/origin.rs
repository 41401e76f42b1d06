//! The cell behind each coordinate of a diagram, through which gradients flow back.

use rustc_hash::FxHashMap;

use crate::{Cell, Complex, Error, Interval, Result};

/// A grade of a cell that has one coordinate of an interval.
#[derive(Clone, Copy, Debug)]
pub struct Origin<'a> {
    cell: Cell<'a>,
    grade: usize,
}

impl<'a> Origin<'a> {
    /// The cell.
    pub fn cell(self) -> Cell<'a> {
        self.cell
    }

    /// The position of the grade among the cell's [`grades`](Cell::grades).
    pub fn grade(self) -> usize {
        self.grade
    }
}

impl Complex {
    /// For each interval, the origins of its birth x, birth y, death x and death y. An infinite
    /// coordinate has none.
    ///
    /// Of all the cells that have a value on an axis, its origin is the first of the lowest degree.
    /// In a complex built from data that is the vertex or pixel that has a function value, or the
    /// edge that has a length. If values are distinct but for those that cells inherit from their
    /// faces, a small change in a value moves just the coordinates that have it as their origin.
    ///
    /// # Errors
    /// If no cell has some coordinate, so that these are not this complex's intervals.
    pub fn origins(&self, intervals: &[Interval]) -> Result<Vec<[Option<Origin<'_>>; 4]>> {
        let coordinates = |it: &Interval| [it.birth.x, it.birth.y, it.death.x, it.death.y];
        let mut found: [FxHashMap<u64, Option<Origin<'_>>>; 2] = Default::default();
        for (at, value) in intervals.iter().flat_map(coordinates).enumerate() {
            found[at % 2].insert(value.to_bits(), None);
        }
        for cell in (0..=self.dimension().unwrap_or(0)).flat_map(|degree| self.cells(degree)) {
            for (grade, at) in cell.grades().iter().enumerate() {
                for (found, value) in found.iter_mut().zip([at.x, at.y]) {
                    if let Some(origin) = found.get_mut(&value.to_bits()) {
                        origin.get_or_insert(Origin { cell, grade });
                    }
                }
            }
        }
        let origins = intervals.iter().map(|interval| {
            let mut origins = [None; 4];
            for (at, value) in coordinates(interval).into_iter().enumerate() {
                if value.is_finite() {
                    origins[at] = Some(found[at % 2][&value.to_bits()].ok_or_else(|| {
                        Error::argument(format!(
                            "no cell has {} = {value}, so this is not the diagram of this complex",
                            ["x", "y"][at % 2]
                        ))
                    })?);
                }
            }
            Ok(origins)
        });
        origins.collect()
    }
}

/// How the radius of a simplex's smallest circumsphere moves with its `corners`, which are listed
/// point after point: the gradient, and then the rows of the Hessian.
///
/// That is the `y` of an [`Origin`] in a function-Delaunay complex. A flat simplex gives NaN.
pub fn radius_derivatives(corners: &[f64], dimension: usize) -> Vec<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let less = |a: &[f64], b: &[f64]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b));
    let points: Vec<&[f64]> = corners.chunks_exact(dimension.max(1)).collect();
    let sides: Vec<_> = points.iter().map(|point| less(point, points[0])).collect();
    let mix = |weights: &[f64]| {
        let along = |axis| weights.iter().zip(&sides).map(|(w, side)| w * side[axis]).sum::<f64>();
        Vec::from_iter((0..dimension).map(along))
    };
    // The weights, adding up to `total`, whose mix of the sides has these products with them.
    let solve = |products: &dyn Fn(usize) -> f64, total: f64| {
        let row =
            |i: usize| sides.iter().map(|it| dot(it, &sides[i])).chain([products(i)]).collect();
        let mut rows: Vec<Vec<f64>> = (0..sides.len()).map(row).collect();
        for (k, i) in (1..sides.len()).flat_map(|k: usize| (1..sides.len()).map(move |i| (k, i))) {
            let (factor, pivot) = (f64::from(i != k) * rows[i][k] / rows[k][k], rows[k].clone());
            rows[i].iter_mut().zip(pivot).for_each(|(entry, above)| *entry -= factor * above);
        }
        let rest = (1..sides.len()).map(|k: usize| rows[k][sides.len()] / rows[k][k]);
        Vec::from_iter([total - rest.clone().sum::<f64>()].into_iter().chain(rest))
    };
    let weights = solve(&|i| dot(&sides[i], &sides[i]) / 2.0, 1.0);
    let (centre, size) = (mix(&weights), points.len() * dimension);
    let (radius, split) =
        (dot(&centre, &centre).sqrt(), |at: usize| (at / dimension, at % dimension));
    let spoke = |point: usize, axis: usize| sides[point][axis] - centre[axis];
    let mut all: Vec<f64> =
        (0..size).map(split).map(|(i, a)| weights[i] * spoke(i, a) / radius).collect();
    for (moved, (j, b)) in (0..size).map(split).enumerate() {
        // As one coordinate moves, the centre must stay as far from each corner as from the first.
        let pull = |i: usize| {
            (f64::from(i == j) - f64::from(j == 0)) * spoke(j, b) - weights[j] * sides[i][b]
        };
        let change = solve(&pull, 0.0);
        let drift = mix(&change);
        for (at, (i, a)) in (0..size).map(split).enumerate() {
            let turn = f64::from(a == b) * (f64::from(i == j) - weights[j]) - drift[a];
            all.push((change[i] * spoke(i, a) + weights[i] * turn - all[at] * all[moved]) / radius);
        }
    }
    all
}
