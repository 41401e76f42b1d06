//! The table of filtrations: what each is called, what it takes, and what builds it.

use std::str::FromStr;

use crate::Setting::{self, Cliques, Cover, Function, MaxScale, Sample, VertexDegrees};
use crate::data::Kind::{self, Distances, Graph, Image, Mesh, NonEuclidean, Points};
use crate::names::choose;
use crate::{AxisKind, Error, Result};

// A builder is given only data of its row's kinds, and negates the values on axes that descend.
table! {
    /// A kind of bifiltration.
    Filtration: Row => builder {
        /// Function-Rips: a simplex enters at its largest vertex value and its longest edge.
        Rips "rips": Row {
            data: &[Points, NonEuclidean, Distances], takes: &[Function, MaxScale, Cliques, Sample],
            levels: false, scale: Some(AxisKind::Distance),
        } => rips::function_rips,
        /// Degree-Rips: a point is present at `(-k, r)` when `k` others lie within `r` of it.
        DegreeRips "degree-rips": Row {
            data: &[Points, NonEuclidean, Distances],
            takes: &[Function, MaxScale, VertexDegrees, Cliques, Sample, Cover],
            levels: true, scale: Some(AxisKind::Distance),
        } => rips::degree_rips,
        /// Function-Delaunay, for points on a line, in the plane or in space. It has the homology of
        /// function-Čech, and its scale is a radius.
        Delaunay "delaunay": Row {
            data: &[Points], takes: &[Function, MaxScale, Sample],
            levels: false, scale: Some(AxisKind::Radius),
        } => delaunay::complex,
        /// The cubical complex of an image, whose vertices are the pixels.
        Cubical "cubical": Row {
            data: &[Image], takes: &[],
            levels: false, scale: None,
        } => cubical::complex,
        /// A graph as it is given, with or without its cliques.
        Graph "graph": Row {
            data: &[Graph], takes: &[Function, MaxScale, Cliques],
            levels: false, scale: None,
        } => rips::graph::complex,
        /// The faces of a mesh, with two values on its vertices.
        Mesh "mesh": Row {
            data: &[Mesh], takes: &[],
            levels: false, scale: None,
        } => mesh::complex,
        /// The Delaunay core bifiltration, for points on a line, in the plane or in space. It is the
        /// alpha complex of radius `r`, on the points that have `k` others within `r`.
        Core "core": Row {
            data: &[Points], takes: &[MaxScale, VertexDegrees, Sample],
            levels: true, scale: Some(AxisKind::Radius),
        } => core::complex,
    }
}

pub(crate) struct Row {
    /// What it is built from. The first row that suits some data is the default for it.
    pub data: &'static [Kind],
    /// Of the settings that only some filtrations have, those that this one has.
    pub takes: &'static [Setting],
    /// Whether `x` is minus a number of neighbours, and not a function.
    pub levels: bool,
    /// What `y` is, if it is a scale.
    pub scale: Option<AxisKind>,
}

impl Row {
    /// Whether a setting has a meaning here. All that has a scale can be built on a view.
    pub fn takes(&self, setting: Setting) -> bool {
        use Setting::{Delays, PrincipalComponents, Series, Spectral, Spread, Standardise};
        match setting {
            Standardise | Series | Delays | Spread | PrincipalComponents | Spectral => {
                self.scale.is_some()
            }
            _ => self.takes.contains(&setting),
        }
    }
}

impl FromStr for Filtration {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let spelling = name.to_lowercase().replace('_', "-");
        let spelling = spelling.strip_prefix("function-").unwrap_or(&spelling);
        choose(Self::ALL, spelling, format_args!("filtration `{name}`"))
    }
}
