//! What to build from data.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Filtration;
use crate::complex::MAX_DEGREE;
use crate::data::{Data, Function};
use crate::names::listed;
use crate::{Advice, Axis, AxisKind, Error, Result, Setting};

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
    pub(crate) sample: Option<usize>,
    pub(crate) cover: Option<usize>,
    pub(crate) standardise: Option<bool>,
    pub(crate) series: Option<bool>,
    pub(crate) delays: Vec<usize>,
    pub(crate) spread: Option<bool>,
    pub(crate) principal_components: Option<usize>,
    pub(crate) spectral: Option<usize>,
    /// How often each row counts, and how many rows each point of a cover stands for.
    pub(crate) weights: Option<Arc<[f64]>>,
    pub(crate) masses: Vec<u32>,
    /// If only cluster labels will be read off the diagram, how many nearest of each point they need. They
    /// need no cells above edges, and no range of all distances, which takes a look at every pair.
    pub(crate) for_labels: Option<usize>,
    pub(crate) cliques: Option<bool>,
    pub(crate) every_simplex: Option<bool>,
}

impl Recipe {
    /// A recipe with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Builds this kind of bifiltration. See [`filtration_for`](Self::filtration_for) for the default.
        filtration(filtration: Filtration) => filtration = Some(filtration);
        /// Takes `x` from this function on the points or vertices.
        function(function: Function) => function = Some(function);
        /// Leaves out the cells whose scale is greater: a length for Rips, a radius for Delaunay.
        max_scale(scale: f64) => max_scale = Some(scale);
        /// Whether high values of `x` enter first. By default, see [`Function::descends`].
        x_descending(descending: bool) => descending[0] = Some(descending);
        /// Whether high values of `y` enter first. They can in images and graphs, but a scale cannot.
        y_descending(descending: bool) => descending[1] = Some(descending);
        /// Names the `x` axis.
        x_label(label: impl Into<String>) => labels[0] = Some(label.into());
        /// Names the `y` axis.
        y_label(label: impl Into<String>) => labels[1] = Some(label.into());
        /// Builds only the cells that homology in these degrees needs. An empty list sets nothing.
        ///
        /// The default is degrees 0 and 1 for Rips complexes and graphs, and every degree below the
        /// dimension of the space for Delaunay and cubical complexes.
        degrees(degrees: impl IntoIterator<Item = u32>) => degrees = ascending(degrees);
        /// Builds degree-Rips or the core bifiltration at these numbers of neighbours only. An empty list sets nothing.
        vertex_degrees(degrees: impl IntoIterator<Item = u32>) => vertex_degrees = ascending(degrees);
        /// Builds on at most so many points, spread evenly, as if there were no others. They keep their
        /// rows, and are the same points however the data is ordered, moved, turned or scaled.
        sample(points: usize) => sample = Some(points);
        /// Builds degree-Rips on at most so many points that cover the shape. Each counts as a neighbour
        /// for all the points that are nearest to it, so that the densities are those of all the data.
        cover(points: usize) => cover = Some(points);
        /// Whether each column is first divided by its standard deviation.
        standardise(standardise: bool) => standardise = Some(standardise);
        /// Whether rows are successive times. Each then becomes a point that goes round once in a cycle
        /// of the series, with its trend set aside.
        series(series: bool) => series = Some(series);
        /// Takes a series in windows of so many rows, which should be its period. Each length gives two
        /// coordinates. By default there is one, from the sharpest peak of the spectrum.
        delays(rows: impl IntoIterator<Item = usize>) => delays = Vec::from_iter(rows);
        /// Whether rounded values are spread over their steps, and other copies of a row are taken once.
        spread(spread: bool) => spread = Some(spread);
        /// Builds on the first so many principal components of points, or of distances.
        principal_components(count: usize) => principal_components = Some(count);
        /// Builds on so many eigenvectors of the graph of neighbours.
        spectral(count: usize) => spectral = Some(count);
        /// Whether the cliques of a graph are filled in as simplices. By default they are not.
        cliques(cliques: bool) => cliques = Some(cliques);
        /// Whether a Rips or clique complex keeps all its simplices. By default it keeps only a small
        /// part, which has the same diagram but for the diagonal.
        every_simplex(every_simplex: bool) => every_simplex = Some(every_simplex);
    }

    /// This recipe, with `base` for whatever it leaves unset.
    ///
    /// What `base` says about the `x` axis goes with its function: if this recipe brings another,
    /// that one's own direction and label hold.
    #[must_use]
    pub fn over(self, mut base: Self) -> Self {
        if self.function.is_some() && self.function != base.function {
            base.filtration.take_if(|filtration| filtration.row().levels);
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
            sample: self.sample.or(base.sample),
            cover: self.cover.or(base.cover),
            standardise: self.standardise.or(base.standardise),
            series: self.series.or(base.series),
            delays: if self.delays.is_empty() { base.delays } else { self.delays },
            spread: self.spread.or(base.spread),
            principal_components: self.principal_components.or(base.principal_components),
            spectral: self.spectral.or(base.spectral),
            weights: self.weights.or(base.weights),
            masses: if self.masses.is_empty() { base.masses } else { self.masses },
            for_labels: self.for_labels.or(base.for_labels),
            cliques: self.cliques.or(base.cliques),
            every_simplex: self.every_simplex.or(base.every_simplex),
        }
    }

    /// The kind of bifiltration that is built from `data`.
    ///
    /// Unless one is set, points and distances give function-Rips if there is a function, and
    /// degree-Rips if there is none.
    pub fn filtration_for(&self, data: &Data) -> Filtration {
        let mut suited = Filtration::ALL.iter().filter(|it| it.row().data.contains(&data.kind()));
        let first = suited.clone().next();
        let default = suited.find(|it| it.row().levels == self.function.is_none()).or(first);
        self.filtration.or(default.copied()).unwrap_or(Filtration::Rips)
    }

    /// The greatest scale that is kept, which may be infinite.
    pub(crate) fn scale_limit(&self) -> f64 {
        self.max_scale.unwrap_or(f64::INFINITY)
    }

    pub(crate) fn is_series(&self) -> bool {
        self.series == Some(true) || !self.delays.is_empty()
    }

    /// The settings of a view, in the order in which they act.
    pub(crate) fn view(&self) -> impl Iterator<Item = Advice> {
        let on = |setting: Setting, on: Option<bool>| (on == Some(true)).then(|| setting.on());
        let settings = [
            on(Setting::Standardise, self.standardise),
            on(Setting::Series, self.series),
            (!self.delays.is_empty()).then(|| Setting::Delays.to(joined(&self.delays))),
            on(Setting::Spread, self.spread),
            self.principal_components.map(|it| Setting::PrincipalComponents.to(it)),
            self.spectral.map(|it| Setting::Spectral.to(it)),
        ];
        settings.into_iter().flatten()
    }

    /// The settings that a summary chooses.
    pub(crate) fn choices(&self) -> Vec<Advice> {
        let levels = &self.vertex_degrees;
        let rest = [
            self.sample.map(|it| Setting::Sample.to(it)),
            self.cover.map(|it| Setting::Cover.to(it)),
            (!levels.is_empty()).then(|| Setting::VertexDegrees.to(joined(levels))),
        ];
        let filtration = self.filtration.map(|it| Setting::Filtration.to(it));
        filtration.into_iter().chain(self.view()).chain(rest.into_iter().flatten()).collect()
    }

    pub(crate) fn keeps_every_simplex(&self) -> bool {
        self.every_simplex == Some(true)
    }

    /// From the least to the greatest degree that is asked for, or else from 0 to `default`.
    pub(crate) fn degree_range(&self, default: u32) -> RangeInclusive<u32> {
        self.degrees.first().copied().unwrap_or(0)..=self.degrees.last().copied().unwrap_or(default)
    }

    /// The axes of the result. A builder negates the values on those that descend.
    pub(crate) fn axes(&self, filtration: Filtration) -> [Axis; 2] {
        let (row, function) = (filtration.row(), self.function.as_ref());
        let x = if row.levels {
            // A label for a function that is ignored would mislead.
            let label = self.labels[0].as_deref().filter(|_| function.is_none());
            Axis::new(label.unwrap_or("vertex degree"), true)
        } else {
            let descends = function.is_some_and(Function::descends);
            self.axis(0, function.map_or("", Function::label), descends)
        };
        let y = self.axis(1, row.scale.map_or("", AxisKind::name), false);
        let kind = if row.levels { AxisKind::Count } else { AxisKind::Function };
        [x.with_kind(kind), y.with_kind(row.scale.unwrap_or_default())]
    }

    fn axis(&self, axis: usize, label: &str, descending: bool) -> Axis {
        let label = self.labels[axis].as_deref().unwrap_or(label);
        Axis::new(label, self.descending[axis].unwrap_or(descending))
    }

    /// The settings that are given, of those that only some filtrations take.
    pub(crate) fn given(&self) -> impl Iterator<Item = Setting> {
        let settings = [
            (Setting::Function, self.function.is_some()),
            (Setting::MaxScale, self.max_scale.is_some()),
            (Setting::VertexDegrees, !self.vertex_degrees.is_empty()),
            (Setting::Sample, self.sample.is_some()),
            (Setting::Cover, self.cover.is_some()),
            (Setting::Cliques, self.cliques == Some(true)),
        ];
        let given = settings.into_iter().filter_map(|(setting, given)| given.then_some(setting));
        given.chain(self.view().map(|advice| advice.setting()))
    }

    /// Refuses settings that have no meaning for `filtration`.
    pub(crate) fn check(&self, filtration: Filtration) -> Result<()> {
        let (row, scale) = (filtration.row(), self.scale_limit());
        let fault = if scale.is_nan() || (row.scale.is_some() && scale < 0.0) {
            message!("{} must be zero or more, not {scale}", Setting::MaxScale)
        } else if self.sample == Some(0) {
            message!("{} must be 1 or more", Setting::Sample)
        } else if self.cover == Some(0) {
            message!("{} must be 1 or more", Setting::Cover)
        } else if self.cover.is_some() && (self.sample.is_some() || self.keeps_every_simplex()) {
            let other = if self.sample.is_some() { Setting::Sample } else { Setting::EverySimplex };
            message!("give {} or {}, not both", Setting::Cover, other)
        } else if self.principal_components.is_some() && self.spectral.is_some() {
            message!("give {} or {}, not both", Setting::PrincipalComponents, Setting::Spectral)
        } else if let Some(degree) = self.degrees.last().filter(|&&degree| degree >= MAX_DEGREE) {
            format!("degree {degree} is above the limit of {}", MAX_DEGREE - 1).into()
        } else if row.scale.is_some() && self.descending[1] == Some(true) {
            message!("the y axis of {filtration} cannot descend: the complex grows with the scale")
        } else if row.levels && self.descending[0] == Some(false) {
            message!(
                "the x axis of {filtration} always descends: fewer neighbours admit more points"
            )
        } else if let Some(setting) = self.given().find(|setting| !row.takes(*setting)) {
            let takers = listed(Filtration::ALL.iter().filter(|it| it.row().takes(setting)));
            message!("{} applies to {takers}, not to {filtration}", setting)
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

fn joined(items: &[impl ToString]) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join(",")
}
