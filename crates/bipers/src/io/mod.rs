//! Reading any input, and writing diagrams and complexes.
//!
//! [`read`] finds the format from the content, whatever the encoding, and unpacks gzip. What it finds
//! is raw data, a complex or a saved diagram, with one line that says how it was understood.
//!
//! ```
//! use bipers::io::{self, Content, ReadOptions};
//! use bipers::{Context, Options};
//!
//! let (text, context) = ("scc2020\n2\n1 2 0\n3 5 ; 0 1\n0 0 ;\n1 2 ;\n", Context::new());
//! let input = io::read(text.as_bytes(), "edge.scc", &ReadOptions::new(), &context)?;
//! assert_eq!(input.account(), "scc2020 with 3 cells in degrees 0 to 1");
//! let Content::Complex(complex) = input.into_content() else { unreachable!() };
//!
//! let mut csv = Vec::new();
//! io::write_csv(&bipers::diagram(&complex, &Options::new(), &context)?, &mut csv)?;
//! assert!(csv.ends_with(b"\n0,0,0,inf,inf,1\n0,1,2,3,5,1\n"));
//! # Ok::<(), bipers::Error>(())
//! ```

mod bifiltration;
mod cells;
mod csv;
mod data;
mod edges;
mod firep;
mod homology;
mod image;
mod json;
mod layout;
mod lines;
mod matrix;
mod npy;
mod number;
mod options;
mod picture;
mod points;
mod rivet;
mod rows;
mod scc;
mod source;
mod table;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use csv::write_csv;
pub use homology::{write_betti, write_features};
pub use json::write_json;
use layout::Expect;
pub use lines::{read_lines, write_rivet_barcode};
pub use number::Shortest;
pub use options::{Format, ReadOptions};
use picture::Picture;
pub use scc::{SccOptions, write_scc};
use source::Source;
use table::Table;
use text::Text;

use crate::build::{Data, Recipe};
use crate::{Axis, Coarsening, Complex, Context, Diagram, Error, Result};

/// What an input holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// Raw data, with what the file and the [`ReadOptions`] say about building from it.
    Data(Data, Recipe),
    /// A bifiltered complex, or the presentation of a module.
    Complex(Complex),
    /// A diagram that was saved as CSV or JSON.
    Diagram(Diagram),
}

/// An input that has been read.
#[derive(Clone, Debug)]
pub struct Input {
    content: Content,
    account: Vec<String>,
    degree: Option<u32>,
    bins: Option<Coarsening>,
}

impl Input {
    fn new(content: Content, account: Vec<String>) -> Self {
        Self { content, account, degree: None, bins: None }
    }

    /// What it holds.
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// What it holds.
    pub fn into_content(self) -> Content {
        self.content
    }

    /// How it was understood, in one line for the user, who should see it: it names every row and
    /// column that was set aside. Its wording may change between releases.
    pub fn account(&self) -> String {
        self.account.join("; ")
    }

    /// The degree that the file asks for, by RIVET's `--homology`.
    pub fn degree(&self) -> Option<u32> {
        self.degree
    }

    /// The bins that the file asks for, by RIVET's `--xbins` and `--ybins`. They are not yet applied.
    pub fn bins(&self) -> Option<&Coarsening> {
        self.bins.as_ref()
    }
}

/// Reads the file at `path`.
///
/// # Errors
/// If the file cannot be read, is malformed or ambiguous, or is over the memory budget; or if an
/// option does not suit it. The error names the file and, where it can, the line.
pub fn read_path(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    context: &Context,
) -> Result<Input> {
    let name = path.as_ref().display().to_string();
    with_file(path.as_ref(), context, |source| read_source(source, &name, options))
}

/// Reads a stream to its end. Errors call it `name`.
///
/// # Errors
/// As for [`read_path`].
pub fn read(
    reader: impl Read + Send,
    name: &str,
    options: &ReadOptions,
    context: &Context,
) -> Result<Input> {
    Source::new(reader, 0, context)
        .and_then(|source| read_source(source, name, options))
        .map_err(|error| error.in_file(name))
}

/// Opens a file for `read`, and names it in any error.
fn with_file<T>(
    path: &Path,
    context: &Context,
    read: impl FnOnce(Source<'_>) -> Result<T>,
) -> Result<T> {
    let open = || {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        Source::new(file, size, context)
    };
    open().and_then(read).map_err(|error| error.in_file(path.display().to_string()))
}

fn read_source(source: Source<'_>, name: &str, options: &ReadOptions) -> Result<Input> {
    let mut input = understand(source, options)?;
    options.check(&input.content)?;
    let relabel = |axes: &mut [Axis; 2]| {
        for (axis, label) in axes.iter_mut().zip(&options.labels) {
            *axis = Axis::new(label.as_deref().unwrap_or(axis.label()), axis.is_descending());
        }
    };
    match &mut input.content {
        Content::Data(..) => {}
        Content::Complex(complex) => {
            complex.file = Some(name.into());
            relabel(&mut complex.axes);
        }
        Content::Diagram(diagram) => relabel(&mut diagram.axes),
    }
    Ok(input)
}

/// Finds the format, and hands over to its reader.
fn understand(source: Source<'_>, options: &ReadOptions) -> Result<Input> {
    let (context, head) = (source.context, source.head());
    if image::is_picture(head) || image::is_declared(options) {
        return image::read(image::decode(source, options)?, options, context);
    }
    if npy::is_npy(head) {
        let array = npy::read(source)?;
        return match array.shape.len() {
            0..=2 => data::from_table(&array.into_table()?, options, context),
            _ => image::read(Picture { array, channel_axis: None }, options, context),
        };
    }
    let text = &mut Text::new(source, options.encoding);
    let Some(first) = text.peek()? else {
        return Err(Error::input("the file is empty, or holds only comments"));
    };
    match options.format {
        Some(Format::Scc) => scc::read(text, options),
        None if first.starts_with("scc2020") => scc::read(text, options),
        None | Some(Format::Diagram) if first.starts_with('{') => json::read(text),
        None | Some(Format::Points | Format::Matrix) if rivet::is_header(first) => {
            rivet::read(text, options)
        }
        None if bifiltration::is_simplex(first) => {
            rivet::read(text, &options.clone().format(Format::Bifiltration))
        }
        Some(Format::PointsFn | Format::MatrixFn | Format::Bifiltration | Format::Firep) => {
            rivet::read(text, options)
        }
        format => {
            let expect =
                if format == Some(Format::Edges) { Expect::Names } else { Expect::Anything };
            data::from_table(&Table::read(text, options.header, expect)?, options, context)
        }
    }
}
