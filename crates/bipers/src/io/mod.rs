//! Reading any input, and writing diagrams and complexes.
//!
//! [`read`] finds the format from the content, whatever the encoding, and unpacks gzip. What it finds
//! is raw data, a complex or a saved diagram, with one line that says how it was understood. A
//! [`Source`](crate::Source) goes on from there to a diagram.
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

#[macro_use]
mod formats;

mod complex;
mod diagram;
mod image;
mod input;
mod mesh;
mod options;
mod output;
mod recognise;
mod rivet;
mod table;
pub(crate) mod text;

use std::io::Read;
use std::path::Path;

pub use complex::homology::{write_betti, write_features};
pub use complex::scc::{SccOptions, write_scc};
pub use diagram::csv::write_csv;
pub use diagram::json::write_json;
pub use diagram::lines::{read_lines, write_rivet_barcode};
pub use diagram::regions::{write_regions_csv, write_regions_json};
pub use formats::Format;
pub use input::{Content, Input};
pub use options::ReadOptions;
pub use output::check_ending;
use text::Stream;
pub use text::number::Shortest;

use crate::{Axis, Context, Result};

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
    options.open(path.as_ref(), context, |stream| read_stream(stream, &name, options))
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
    Stream::new(reader, 0, context)
        .and_then(|stream| read_stream(stream, name, options))
        .map_err(|error| error.in_file(name))
}

fn read_stream(stream: Stream<'_>, name: &str, options: &ReadOptions) -> Result<Input> {
    let mut input = recognise::read(stream, options)?;
    options.check(&input)?;
    let relabel = |axes: &mut [Axis; 2]| {
        for (axis, label) in axes.iter_mut().zip(&options.labels) {
            label.iter().for_each(|label| axis.label.clone_from(label));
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
