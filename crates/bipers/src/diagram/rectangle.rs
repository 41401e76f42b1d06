//! The Möbius inversion of the rank function.

use super::{Diagram, Interval, consolidate};
use crate::{Grade, Result};

/// A signed half-open rectangle: the grades from its birth up to, but short of, its death in both
/// coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    birth: Grade,
    death: Grade,
    multiplicity: i64,
}

impl Rectangle {
    /// The lower left corner.
    pub fn birth(&self) -> Grade {
        self.birth
    }

    /// The upper right corner. Either coordinate may be `+inf`.
    pub fn death(&self) -> Grade {
        self.death
    }

    /// The signed multiplicity, which is not zero.
    pub fn multiplicity(&self) -> i64 {
        self.multiplicity
    }
}

impl Diagram {
    /// The Möbius inversion of the rank function of one degree, sorted by birth and death.
    ///
    /// The rank from one grade to another is the total multiplicity of the rectangles that hold both.
    ///
    /// # Errors
    /// If the diagram is known not to cover the degree.
    pub fn rectangles(&self, degree: u32) -> Result<Vec<Rectangle>> {
        // A hook is the union of two strips. For one that never dies, all three terms are the same.
        let terms = self.try_intervals_in(degree)?.iter().flat_map(|&hook| {
            [
                Interval { death: Grade::new(hook.death.x, f64::INFINITY), ..hook },
                Interval { multiplicity: hook.multiplicity.saturating_neg(), ..hook },
                Interval { death: Grade::new(f64::INFINITY, hook.death.y), ..hook },
            ]
        });
        let mut terms = terms.filter(|t| t.birth.x < t.death.x && t.birth.y < t.death.y).collect();
        consolidate(&mut terms);
        let rectangle =
            |Interval { birth, death, multiplicity, .. }| Rectangle { birth, death, multiplicity };
        Ok(terms.into_iter().map(rectangle).collect())
    }
}
