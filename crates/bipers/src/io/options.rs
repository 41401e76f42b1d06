//! How to read an input.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;

use super::text::Stream;
use super::{Content, Format, Input};
use crate::build::{Data, PointMetric};
use crate::{Context, Error, Result, Setting};

/// How to read an input. Whatever is set here wins over what the file says.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) header: Option<bool>,
    pub(crate) columns: Vec<String>,
    pub(crate) function: Option<String>,
    pub(crate) function_file: Option<PathBuf>,
    pub(crate) weights: Option<String>,
    pub(crate) channels: Option<[usize; 2]>,
    pub(crate) y_image: Option<PathBuf>,
    pub(crate) grey: bool,
    pub(crate) descending: [Option<bool>; 2],
    pub(crate) labels: [Option<String>; 2],
    pub(crate) fill_faces: bool,
    pub(crate) degree_shift: i32,
    /// Each column that chooses rows, with the values that it may have.
    pub(crate) wanted: BTreeMap<String, Vec<String>>,
    pub(crate) drop_missing: bool,
    pub(crate) metric: Option<PointMetric>,
    pub(crate) in_degrees: bool,
    pub(crate) wrap: Vec<f64>,
    pub(crate) faces: bool,
    /// Whether the rows are successive times, so that a column of times is no coordinate.
    pub(crate) is_series: bool,
    in_memory: BTreeMap<PathBuf, Arc<[u8]>>,
}

impl ReadOptions {
    /// Everything is found from the content.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Reads the input as this format.
        format(format: Format) => format = Some(format);
        /// Whether a table has a header. If so, it is the first row with as many cells as the data.
        header(header: bool) => header = Some(header);
        /// Takes only these columns of a table. Each is a name, a number from 1, or a range such as
        /// `2-4` or `2-`.
        columns(columns: impl IntoIterator<Item = impl Into<String>>) => columns = columns.into_iter().map(Into::into).collect();
        /// Takes the function from a column (its name, its number from 1, `first` or `last`), or else
        /// computes the [`Function`](crate::build::Function) that this spells, such as `knn:10`.
        function(function: impl Into<String>) => function = Some(function.into());
        /// Takes the function from a file with one value for each point. For an edge list, each row may
        /// instead hold a vertex and its one or two values.
        function_file(path: impl Into<PathBuf>) => function_file = Some(path.into());
        /// Counts each row as many times as this column says: its name, its number from 1, `first` or
        /// `last`. It is then no coordinate. See [`Loaded::weights`](crate::Loaded::weights).
        weights(column: impl Into<String>) => weights = Some(column.into());
        /// Takes `x` and `y` from these channels of an image, counted from 0.
        channels(x: usize, y: usize) => channels = Some([x, y]);
        /// Takes `x` from the input, which is a grey image, and `y` from this one.
        y_image(path: impl Into<PathBuf>) => y_image = Some(path.into());
        /// Takes an image as one grey image, unless two channels are chosen or are all that it has:
        /// `y` is a pixel's value, and `x` the mean over the box of side 5 about it. Other inputs are
        /// read as ever.
        grey(grey: bool) => grey = grey;
        /// Whether high values of `x` enter first. If so, they are negated.
        x_descending(descending: bool) => descending[0] = Some(descending);
        /// Whether high values of `y` enter first. If so, they are negated.
        y_descending(descending: bool) => descending[1] = Some(descending);
        /// Names the `x` axis.
        x_label(label: impl Into<String>) => labels[0] = Some(label.into());
        /// Names the `y` axis.
        y_label(label: impl Into<String>) => labels[1] = Some(label.into());
        /// Whether a list of simplices may lack faces: see
        /// [`SimplicialBuilder::fill_faces`](crate::SimplicialBuilder::fill_faces).
        fill_faces(fill: bool) => fill_faces = fill;
        /// Adds `shift` to the degrees of an scc file, whose lowest cells are otherwise of degree 0.
        degree_shift(shift: i32) => degree_shift = shift;
        /// Leaves out the rows that lack a value which is needed, and masks such pixels.
        drop_missing(drop: bool) => drop_missing = drop;
        /// Measures the distances between points in this way.
        metric(metric: PointMetric) => metric = Some(metric);
        /// Whether the latitudes and longitudes of [`PointMetric::Haversine`] are in degrees, which
        /// the points then keep as their coordinates. By default they are in radians.
        in_degrees(in_degrees: bool) => in_degrees = in_degrees;
        /// Lets coordinates wrap round: see [`Points::with_wrap`](crate::build::Points::with_wrap).
        wrap(periods: impl IntoIterator<Item = f64>) => wrap = periods.into_iter().collect();
        /// Reads a file with faces as a [`Mesh`](crate::build::Mesh), and not as its points. The
        /// function and the columns then give the two values of its vertices.
        mesh(mesh: bool) => faces = mesh;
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

    /// Takes only the rows that have `value` in `column`. They may have any of the values that are
    /// given for one column, and must suit every column.
    #[must_use]
    pub fn rows_where(mut self, column: impl Into<String>, value: impl Into<String>) -> Self {
        self.wanted.entry(column.into()).or_default().push(value.into());
        self
    }

    /// Takes `bytes` for the file at `path`, which is then never opened.
    #[must_use]
    pub fn file(mut self, path: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) -> Self {
        self.in_memory.insert(path.into(), bytes.into());
        self
    }

    /// The files that are read beside the input.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.function_file, &self.y_image].into_iter().flatten().map(PathBuf::as_path)
    }

    /// Opens a file for `read`, and names it in any error.
    pub(crate) fn open<T>(
        &self,
        path: &Path,
        context: &Context,
        read: impl FnOnce(Stream<'_>) -> Result<T>,
    ) -> Result<T> {
        let open = || match self.in_memory.get(path) {
            Some(bytes) => Stream::new(&bytes[..], bytes.len() as u64, context),
            None => Stream::new(File::open(path)?, path.metadata()?.len(), context),
        };
        open().and_then(read).map_err(|error| error.in_file(path.display().to_string()))
    }

    /// Refuses the options that would have no effect on an input.
    pub(crate) fn check(&self, Input { content, weights, .. }: &Input) -> Result<()> {
        let (data, kind) = match content {
            Content::Data(data, _) => (Some(data), data.kind().to_string()),
            Content::Complex(complex) if complex.geometric => (None, "a list of simplices".into()),
            Content::Complex(_) => (None, "a chain complex".into()),
            Content::Diagram(_) => (None, "a saved diagram".into()),
        };
        let image = matches!(data, Some(Data::Image(_)));
        let table = data.is_some() && !image;
        let has_rows = matches!(data, Some(Data::Points(_) | Data::Graph(_)));
        let chains = matches!(content, Content::Complex(complex) if !complex.geometric);
        let simplices = matches!(content, Content::Complex(_)) && !chains;
        let turned = |axis: usize| match (content, self.descending[axis]) {
            (Content::Diagram(saved), Some(wanted)) => saved.axes[axis].is_descending() != wanted,
            _ => false,
        };
        let faults = [
            (Setting::Function, self.function.is_some() && !table),
            (Setting::FunctionFile, self.function_file.is_some() && !table),
            (Setting::Weights, self.weights.is_some() && weights.is_none()),
            (Setting::Columns, !self.columns.is_empty() && !table),
            (Setting::Where, !self.wanted.is_empty() && !has_rows),
            (Setting::DropMissing, self.drop_missing && data.is_none()),
            (Setting::PointMetric, self.metric.is_some() && !matches!(data, Some(Data::Points(_)))),
            (Setting::Wrap, !self.wrap.is_empty() && !matches!(data, Some(Data::Points(_)))),
            (Setting::Channels, self.channels.is_some() && !image),
            (Setting::YImage, self.y_image.is_some() && !image),
            (Setting::FillFaces, self.fill_faces && !simplices),
            (Setting::DegreeShift, self.degree_shift != 0 && !chains),
            (Setting::Descending, turned(0) || turned(1)),
        ];
        match faults.into_iter().find(|fault| fault.1) {
            Some((it, _)) => Err(Error::argument(message!("{} does not apply to {kind}", it))),
            None => Ok(()),
        }
    }
}
