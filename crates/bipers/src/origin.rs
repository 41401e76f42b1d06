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
