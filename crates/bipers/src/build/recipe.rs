//! What to build from data.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::{Data, Function};
use crate::complex::MAX_DEGREE;
use crate::names::Names;
use crate::{Axis, Error, Result};

/// A kind of bifiltration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filtration {
    /// Function-Rips: a simplex enters at its largest vertex value and its longest edge.
    Rips,
    /// Degree-Rips: a point is present at `(-k, r)` when `k` others lie within `r` of it.
    DegreeRips,
    /// Function-Delaunay, for points on a line, in the plane or in space. It has the homology of
    /// function-Čech, and its scale is a radius.
    Delaunay,
    /// The cubical complex of an image, whose vertices are the pixels.
    Cubical,
    /// A graph as it is given, with or without its cliques.
    Graph,
}

impl Filtration {
    const NAMES: Names<Self> = Names(&[
        (Self::Rips, "rips"),
        (Self::DegreeRips, "degree-rips"),
        (Self::Delaunay, "delaunay"),
        (Self::Cubical, "cubical"),
        (Self::Graph, "graph"),
    ]);
}

impl FromStr for Filtration {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let spelling = name.to_lowercase().replace('_', "-");
        let spelling = spelling.strip_prefix("function-").unwrap_or(&spelling);
        Self::NAMES.value(spelling, format_args!("filtration `{name}`"))
    }
}

impl fmt::Display for Filtration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES.name(*self))
    }
}

/// Which bifiltration to build, and how much of it.
///
/// Every setting is optional, so that one recipe can be laid [`over`](Self::over) another. Settings
/// are checked when a [`complex`](super::complex) is built.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recipe {
    pub(crate) filtration: Option<Filtration>,
    pub(crate) function: Option<Function>,
    pub(crate) max_scale: Option<f64>,
    pub(crate) descending: [Option<bool>; 2],
    pub(crate) labels: [Option<String>; 2],
    /// Ascending and distinct; empty if not set.
    pub(crate) degrees: Vec<u32>,
    /// Ascending and distinct; empty if not set.
    pub(crate) vertex_degrees: Vec<u32>,
    pub(crate) cliques: Option<bool>,
    pub(crate) every_simplex: Option<bool>,
}

impl Recipe {
    /// A recipe with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds this kind of bifiltration. See [`filtration_for`](Self::filtration_for) for the default.
    #[must_use]
    pub fn filtration(mut self, filtration: Filtration) -> Self {
        self.filtration = Some(filtration);
        self
    }

    /// Takes `x` from this function on the points or vertices.
    #[must_use]
    pub fn function(mut self, function: Function) -> Self {
        self.function = Some(function);
        self
    }

    /// Leaves out the cells whose scale is greater: a length for Rips, a radius for Delaunay.
    #[must_use]
    pub fn max_scale(mut self, scale: f64) -> Self {
        self.max_scale = Some(scale);
        self
    }

    /// Whether high values of `x` enter first. By default, see [`Function::descends`].
    #[must_use]
    pub fn x_descending(mut self, descending: bool) -> Self {
        self.descending[0] = Some(descending);
        self
    }

    /// Whether high values of `y` enter first. They can in images and graphs, but a scale cannot.
    #[must_use]
    pub fn y_descending(mut self, descending: bool) -> Self {
        self.descending[1] = Some(descending);
        self
    }

    /// Names the `x` axis.
    #[must_use]
    pub fn x_label(mut self, label: impl Into<String>) -> Self {
        self.labels[0] = Some(label.into());
        self
    }

    /// Names the `y` axis.
    #[must_use]
    pub fn y_label(mut self, label: impl Into<String>) -> Self {
        self.labels[1] = Some(label.into());
        self
    }

    /// Builds only the cells that homology in these degrees needs. An empty list sets nothing.
    ///
    /// The default is degrees 0 and 1 for Rips complexes and graphs, and every degree below the
    /// dimension of the space for Delaunay and cubical complexes.
    #[must_use]
    pub fn degrees(mut self, degrees: impl IntoIterator<Item = u32>) -> Self {
        self.degrees = ascending(degrees);
        self
    }

    /// Builds degree-Rips at these numbers of neighbours only. An empty list sets nothing.
    #[must_use]
    pub fn vertex_degrees(mut self, degrees: impl IntoIterator<Item = u32>) -> Self {
        self.vertex_degrees = ascending(degrees);
        self
    }

    /// Whether the cliques of a graph are filled in as simplices. By default they are not.
    #[must_use]
    pub fn cliques(mut self, cliques: bool) -> Self {
        self.cliques = Some(cliques);
        self
    }

    /// Whether a Rips or clique complex keeps all its simplices. By default it keeps only a small
    /// part, which has the same diagram but for the diagonal.
    #[must_use]
    pub fn every_simplex(mut self, every_simplex: bool) -> Self {
        self.every_simplex = Some(every_simplex);
        self
    }

    /// This recipe, with `base` for whatever it leaves unset.
    ///
    /// What `base` says about the `x` axis goes with its function: if this recipe brings another,
    /// that one's own direction and label hold.
    #[must_use]
    pub fn over(self, mut base: Self) -> Self {
        if self.function.is_some() && self.function != base.function {
            base.filtration.take_if(|filtration| *filtration == Filtration::DegreeRips);
            if !matches!(self.function, Some(Function::Values(_))) || base.function.is_some() {
                (base.descending[0], base.labels[0]) = (None, None);
            }
        }
        let ([x_label, y_label], [base_x_label, base_y_label]) = (self.labels, base.labels);
        let either = |top: Vec<u32>, base| if top.is_empty() { base } else { top };
        Self {
            filtration: self.filtration.or(base.filtration),
            function: self.function.or(base.function),
            max_scale: self.max_scale.or(base.max_scale),
            descending: [0, 1].map(|axis| self.descending[axis].or(base.descending[axis])),
            labels: [x_label.or(base_x_label), y_label.or(base_y_label)],
            degrees: either(self.degrees, base.degrees),
            vertex_degrees: either(self.vertex_degrees, base.vertex_degrees),
            cliques: self.cliques.or(base.cliques),
            every_simplex: self.every_simplex.or(base.every_simplex),
        }
    }

    /// The kind of bifiltration that is built from `data`.
    ///
    /// Unless one is set, points and distances give function-Rips if there is a function, and
    /// degree-Rips if there is none.
    pub fn filtration_for(&self, data: &Data) -> Filtration {
        self.filtration.unwrap_or(match data {
            Data::Image(_) => Filtration::Cubical,
            Data::Graph(_) => Filtration::Graph,
            _ if self.function.is_some() => Filtration::Rips,
            _ => Filtration::DegreeRips,
        })
    }

    /// The greatest scale that is kept, which may be infinite.
    pub(crate) fn scale_limit(&self) -> f64 {
        self.max_scale.unwrap_or(f64::INFINITY)
    }

    pub(super) fn keeps_every_simplex(&self) -> bool {
        self.every_simplex == Some(true)
    }

    /// From the least to the greatest degree that is asked for, or else from 0 to `default`.
    pub(crate) fn degree_range(&self, default: u32) -> RangeInclusive<u32> {
        self.degrees.first().copied().unwrap_or(0)..=self.degrees.last().copied().unwrap_or(default)
    }

    /// The axes of the result. A builder negates the values on those that descend.
    pub(crate) fn axes(&self, filtration: Filtration) -> [Axis; 2] {
        if filtration == Filtration::DegreeRips {
            // A label for a function that degree-Rips ignores would mislead.
            let label = self.labels[0].as_deref().filter(|_| self.function.is_none());
            return [
                Axis::new(label.unwrap_or("vertex degree"), true),
                self.axis(1, "distance", false),
            ];
        }
        let function = self.function.as_ref();
        let y_label = match filtration {
            Filtration::Rips => "distance",
            Filtration::Delaunay => "radius",
            _ => "",
        };
        [
            self.axis(
                0,
                function.map_or("", Function::label),
                function.is_some_and(Function::descends),
            ),
            self.axis(1, y_label, false),
        ]
    }

    fn axis(&self, axis: usize, label: &str, descending: bool) -> Axis {
        let label = self.labels[axis].as_deref().unwrap_or(label);
        Axis::new(label, self.descending[axis].unwrap_or(descending))
    }

    /// Refuses settings that have no meaning for `filtration`.
    pub(super) fn check(&self, filtration: Filtration) -> Result<()> {
        use Filtration::{Cubical, DegreeRips, Delaunay, Rips};
        let has_scale = matches!(filtration, Rips | DegreeRips | Delaunay);
        let scale = self.scale_limit();
        let fault = if scale.is_nan() || (has_scale && scale < 0.0) {
            format!("`--max-scale` must be zero or more, not {scale}")
        } else if let Some(degree) = self.degrees.last().filter(|&&degree| degree >= MAX_DEGREE) {
            format!("degree {degree} is above the limit of {}", MAX_DEGREE - 1)
        } else if has_scale && self.descending[1] == Some(true) {
            format!("the y axis of {filtration} cannot descend: the complex grows with the scale")
        } else if filtration == DegreeRips && self.descending[0] == Some(false) {
            "the x axis of degree-rips always descends: fewer neighbours admit more points".into()
        } else if filtration == Cubical && self.function.is_some() {
            "`--function` does not apply to an image, whose pixels hold both values".into()
        } else if filtration == Cubical && self.max_scale.is_some() {
            "`--max-scale` does not apply to an image, which has no scale".into()
        } else if filtration != DegreeRips && !self.vertex_degrees.is_empty() {
            format!("`--vertex-degrees` applies to degree-rips, not to {filtration}")
        } else if matches!(filtration, Cubical | Delaunay) && self.cliques == Some(true) {
            format!("`--cliques` applies to graphs, not to {filtration}")
        } else {
            return Ok(());
        };
        Err(Error::argument(fault))
    }
}

fn ascending(degrees: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut degrees: Vec<u32> = degrees.into_iter().collect();
    degrees.sort_unstable();
    degrees.dedup();
    degrees
}
