//! How to read an input.

use std::path::PathBuf;
use std::str::FromStr;

use encoding_rs::Encoding;

use super::Content;
use crate::build::Data;
use crate::names::choose;
use crate::{Error, Result};

table! {
    /// What an input holds, for when its content does not tell.
    Format {
        /// One point a row.
        Points "points",
        /// RIVET's `points_fn`: a row of function values, then one point a row.
        PointsFn "points_fn",
        /// A distance matrix: full, triangular or condensed. RIVET calls it `metric`.
        Matrix "matrix",
        /// RIVET's `metric_fn`: a row of function values, then a distance matrix.
        MatrixFn "metric_fn",
        /// One edge a row: its two vertices, and up to two values.
        Edges "edges",
        /// A `.npy` array, or a PNG or TIFF picture.
        Image "image",
        /// A chain complex in scc2020.
        Scc "scc",
        /// RIVET's list of simplices with their grades.
        Bifiltration "bifiltration",
        /// RIVET's free implicit representation of a module.
        Firep "firep",
        /// A diagram saved as CSV or JSON.
        Diagram "diagram",
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let spelling = name.to_lowercase().replace('-', "_");
        let spelling = match spelling.as_str() {
            "metric" => "matrix",
            "matrix_fn" => "metric_fn",
            "scc2020" => "scc",
            "graph" => "edges",
            other => other,
        };
        choose(Self::ALL, spelling, format_args!("format {}", super::text::quoted(name)))
    }
}

/// How to read an input. Whatever is set here wins over what the file says.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) header: Option<bool>,
    pub(super) columns: Vec<String>,
    pub(super) function: Option<String>,
    pub(super) function_file: Option<PathBuf>,
    pub(super) channels: Option<[usize; 2]>,
    pub(super) y_image: Option<PathBuf>,
    pub(super) descending: [Option<bool>; 2],
    pub(super) labels: [Option<String>; 2],
    pub(super) fill_faces: bool,
    pub(super) degree_shift: i32,
}

impl ReadOptions {
    /// Everything is found from the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the input as this format.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Decodes text by the encoding with this name, such as `shift_jis`, unless it has a byte-order
    /// mark. By default, a line that is not UTF-8 is taken for Windows-1252.
    ///
    /// # Errors
    /// If the name is not one of the Encoding Standard's.
    pub fn encoding(mut self, name: &str) -> Result<Self> {
        let encoding = Encoding::for_label_no_replacement(name.as_bytes());
        self.encoding = Some(encoding.ok_or_else(|| {
            Error::argument(format!("there is no encoding `{name}`: try windows-1251 or shift_jis"))
        })?);
        Ok(self)
    }

    /// Whether a table has a header. If so, it is the first row with as many cells as the data.
    #[must_use]
    pub fn header(mut self, header: bool) -> Self {
        self.header = Some(header);
        self
    }

    /// Takes only these columns of a table. Each is a name, a number from 1, or a range such as
    /// `2-4` or `2-`.
    #[must_use]
    pub fn columns(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.columns = columns.into_iter().map(Into::into).collect();
        self
    }

    /// Takes the function from a column (its name, its number from 1, `first` or `last`), or else
    /// computes the [`Function`](crate::build::Function) that this spells, such as `knn:10`.
    #[must_use]
    pub fn function(mut self, function: impl Into<String>) -> Self {
        self.function = Some(function.into());
        self
    }

    /// Takes the function from a file with one value for each point. For an edge list, each row may
    /// instead hold a vertex and its one or two values.
    #[must_use]
    pub fn function_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.function_file = Some(path.into());
        self
    }

    /// Takes `x` and `y` from these channels of an image, counted from 0.
    #[must_use]
    pub fn channels(mut self, x: usize, y: usize) -> Self {
        self.channels = Some([x, y]);
        self
    }

    /// Takes `x` from the input, which is a grey image, and `y` from this one.
    #[must_use]
    pub fn y_image(mut self, path: impl Into<PathBuf>) -> Self {
        self.y_image = Some(path.into());
        self
    }

    /// Whether high values of `x` enter first. If so, they are negated.
    #[must_use]
    pub fn x_descending(mut self, descending: bool) -> Self {
        self.descending[0] = Some(descending);
        self
    }

    /// Whether high values of `y` enter first. If so, they are negated.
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

    /// Whether a list of simplices may lack faces: see
    /// [`SimplicialBuilder::fill_faces`](crate::SimplicialBuilder::fill_faces).
    #[must_use]
    pub fn fill_faces(mut self, fill: bool) -> Self {
        self.fill_faces = fill;
        self
    }

    /// Adds `shift` to the degrees of an scc file, whose lowest cells are otherwise of degree 0.
    #[must_use]
    pub fn degree_shift(mut self, shift: i32) -> Self {
        self.degree_shift = shift;
        self
    }

    /// Refuses the options that would have no effect on `content`.
    pub(super) fn check(&self, content: &Content) -> Result<()> {
        let (data, kind) = match content {
            Content::Data(data, _) => (Some(data), data.kind().to_string()),
            Content::Complex(complex) if complex.geometric => (None, "a list of simplices".into()),
            Content::Complex(_) => (None, "a chain complex".into()),
            Content::Diagram(_) => (None, "a saved diagram".into()),
        };
        let image = matches!(data, Some(Data::Image(_)));
        let table = data.is_some() && !image;
        let chains = matches!(content, Content::Complex(complex) if !complex.geometric);
        let simplices = matches!(content, Content::Complex(_)) && !chains;
        let turned = |axis: usize| match (content, self.descending[axis]) {
            (Content::Diagram(saved), Some(wanted)) => saved.axes[axis].is_descending() != wanted,
            _ => false,
        };
        let faults = [
            ("--function", self.function.is_some() && !table),
            ("--function-file", self.function_file.is_some() && !table),
            ("--columns", !self.columns.is_empty() && !table),
            ("--channels", self.channels.is_some() && !image),
            ("--y-image", self.y_image.is_some() && !image),
            ("--fill-faces", self.fill_faces && !simplices),
            ("--degree-shift", self.degree_shift != 0 && !chains),
            ("--descending", turned(0) || turned(1)),
        ];
        match faults.into_iter().find(|fault| fault.1) {
            Some((flag, _)) => Err(Error::argument(format!("`{flag}` does not apply to {kind}"))),
            None => Ok(()),
        }
    }
}
