//! Regions: what the bars of parallel lines sweep out.
//!
//! The idea is that of the candidate decompositions of Loiseaux, Carrière and Blumberg, "Multi-parameter
//! module approximation" (2025), who match the bars of finitely many lines. Here every line is taken.

mod square;
mod sweep;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Diagram, Line, Window};
use crate::algebra::{ordinal, positions};
use crate::{Context, Grade, Result};

/// The grades that one bar passes over as its line is moved: those that are above one of its
/// [`births`](Self::births) and above none of its [`deaths`](Self::deaths).
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    /// The births, and then the deaths. Most regions have no more than one of each.
    corners: SmallVec<[Grade; 2]>,
    births: usize,
    prominence: f64,
    longest: [Grade; 2],
}

impl Region {
    /// The side of the largest square in both the region and the window, which counts as the unit
    /// square. It is above 0 and at most 1.
    pub fn prominence(&self) -> f64 {
        self.prominence
    }

    /// The lower end of its longest bar in the window, which is the diagonal of that square. If the
    /// square can slide, it is taken half way. This grade is in the region.
    pub fn birth(&self) -> Grade {
        self.longest[0]
    }

    /// The upper end of that bar, on the rim of the region or of the window.
    pub fn death(&self) -> Grade {
        self.longest[1]
    }

    /// The corners of its lower staircase, by rising `x`. They may lie outside the window.
    pub fn births(&self) -> &[Grade] {
        &self.corners[..self.births]
    }

    /// The corners of its upper staircase, by rising `x`: none, for a class that never dies.
    pub fn deaths(&self) -> &[Grade] {
        &self.corners[self.births..]
    }

    /// Whether a grade is in it.
    pub fn contains(&self, grade: Grade) -> bool {
        let is_above = |corners: &[Grade]| {
            let left = &corners[..corners.partition_point(|corner| corner.x <= grade.x)];
            left.last().is_some_and(|corner| corner.y <= grade.y)
        };
        is_above(self.births()) && !is_above(self.deaths())
    }

    /// The times at which a line enters and leaves it, whatever the window, unless it misses it.
    ///
    /// On a line of the window's slope this is a bar of [`Diagram::slice`].
    pub fn bar(&self, line: &Line) -> Option<(f64, f64)> {
        let [birth, death] = [self.births(), self.deaths()].map(|corners| {
            corners.iter().map(|&corner| line.entry(corner)).fold(f64::INFINITY, f64::min)
        });
        (birth < death).then_some((birth, death))
    }
}

/// The regions of one degree that meet a window. See [`Diagram::regions`].
#[derive(Clone, Debug, PartialEq)]
pub struct Regions {
    degree: u32,
    window: Window,
    regions: Vec<Region>,
}

impl Regions {
    /// The degree of homology.
    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// The window that gives the slope and the prominences.
    pub fn window(&self) -> &Window {
        &self.window
    }

    /// The regions, by falling prominence.
    pub fn as_slice(&self) -> &[Region] {
        &self.regions
    }

    /// The line through a grade that is parallel to the window's diagonal.
    ///
    /// # Errors
    /// If the grade is not finite.
    pub fn line_through(&self, grade: Grade) -> Result<Line> {
        Line::through(grade, self.window.sides())
    }
}

impl Diagram {
    /// The regions of one degree that meet a window.
    ///
    /// Move a line across the plane, parallel to the window's diagonal, and follow each bar of its
    /// barcode: what the bar sweeps out is a region. On every such line the regions cut out exactly
    /// the barcode in the window, so the number of regions over a grade is the dimension there.
    ///
    /// They are no decomposition of the module. On lines of other slopes they only approximate the
    /// barcode, and only the largest prominence is provably stable.
    ///
    /// It takes `O(C log C)` steps for `C` intervals, counted with multiplicity.
    ///
    /// # Errors
    /// As for [`slices`](Self::slices).
    ///
    /// # Example
    /// ```
    /// use bipers::{Context, Diagram, Grade, Interval, Window};
    ///
    /// // Two classes that are born apart, and become one.
    /// let [left, right, both] = [(0.0, 2.0), (2.0, 0.0), (2.0, 2.0)].map(Grade::from);
    /// let hooks = [(left, Grade::TOP, 1), (right, Grade::TOP, 1), (both, Grade::TOP, -1)];
    /// let hooks = hooks.map(|(birth, death, sign)| Interval::new(0, birth, death, sign).unwrap());
    /// let window = Window::new(Grade::new(0.0, 0.0), Grade::new(4.0, 4.0))?;
    /// let regions = Diagram::from_intervals(hooks.into()).regions(0, &window, &Context::new())?;
    ///
    /// let [region] = regions.as_slice() else { unreachable!() };
    /// assert_eq!((region.births(), region.prominence()), (&[left, right][..], 0.5));
    /// # Ok::<(), bipers::Error>(())
    /// ```
    pub fn regions(&self, degree: u32, window: &Window, context: &Context) -> Result<Regions> {
        let intervals = self.try_intervals_in(degree)?;
        let [width, height] = window.sides();
        let phase = context.phase(format!("finding regions, degree {degree}"));
        let swept = sweep::staircases(intervals, height / width, context, &phase)?;
        let measured = (0..swept.len() / 2).into_par_iter().filter_map(|at| {
            Some((at, square::largest(&swept[2 * at], &swept[2 * at + 1], window)?))
        });
        let measured: Vec<_> = measured.collect();
        let falling = positions(&measured, |it| !ordinal(it.1.0), |a, b| b.1.0.total_cmp(&a.1.0));
        let regions = Vec::from_iter(falling.map(|place| {
            let (at, (prominence, longest)) = measured[place];
            let corners =
                swept.items()[swept.span(2 * at).start..swept.span(2 * at + 1).end].into();
            Region { corners, births: swept[2 * at].len(), prominence, longest }
        }));
        Ok(Regions { degree, window: *window, regions })
    }
}
