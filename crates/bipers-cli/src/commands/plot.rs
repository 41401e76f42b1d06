//! `bipers plot`.

use std::path::PathBuf;
use std::slice::from_ref;

use bipers::{Line, Result};
use bipers_plot::{Figure, Layer};
use clap::ArgAction::Set;

use crate::input::{DiagramFlags, name};
use crate::output::Output;
use crate::session::Session;
use crate::usage;

/// Draw the diagram as SVG or PNG, or write a page on which to drag a line over it
#[derive(clap::Args)]
pub struct Args {
    /// Raw data, a complex or a saved diagram; - for standard input
    input: PathBuf,
    /// The file to write: .svg, .png or .html. With -, SVG goes to standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// What to draw, of intervals, hilbert and barcode [default: intervals,hilbert]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    show: Vec<Layer>,
    /// Draw the barcode along this line, as in `slice`. With `--show barcode`, the default is the
    /// view's diagonal
    #[arg(long, num_args = 2, value_names = ["ANGLE", "OFFSET"], action = Set, allow_hyphen_values = true)]
    line: Option<Vec<f64>>,
    /// Leave out the intervals and bars that span less than this share of both axes, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, allow_negative_numbers = true)]
    min_length: f64,
    /// Draw the N longest intervals [default: as many as stay readable]
    #[arg(long, value_name = "N")]
    max_intervals: Option<usize>,
    /// Show x between these values, as the ticks give them
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], action = Set, allow_hyphen_values = true)]
    x_range: Option<Vec<f64>>,
    /// Show y between these values
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], action = Set, allow_hyphen_values = true)]
    y_range: Option<Vec<f64>>,
    /// The size of each frame, in pixels of 1/96 inch [default: 400 340]
    #[arg(long, num_args = 2, value_names = ["WIDTH", "HEIGHT"], action = Set)]
    size: Option<Vec<u32>>,
    /// A title [default: none for a figure, and the input's name for a page]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten)]
    flags: DiagramFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let output =
        Output::new(Some(&args.output), &args.flags.complex.reads(from_ref(&args.input))?)?;
    let (png, page) = (output.has_extension("png"), output.has_extension("html"));
    if !(png || page || output.has_extension("svg") || args.output.as_os_str() == "-") {
        let message = "the name of the output must end in .svg, .png or .html";
        return Err(usage(message).in_file(args.output.display().to_string()));
    }
    if args.input.is_dir() {
        return Err(
            usage("this is a folder, and a figure has one input").in_file(name(&args.input))
        );
    }
    let figure = figure(args, page)?;
    let diagram = args.flags.load(&args.input, session)?.diagram(session.context())?;
    let bytes = session.timed("draw", || match (png, page) {
        (true, _) => figure.png(&diagram),
        (_, true) => figure.html(&diagram).map(String::into_bytes),
        _ => figure.svg(&diagram).map(String::into_bytes),
    });
    let bytes = bytes.map_err(|error| error.in_file(name(&args.input)))?;
    output.write(session, |writer| writer.write_all(&bytes))
}

fn figure(args: &Args, page: bool) -> Result<Figure> {
    let mut figure = Figure::new().degrees(args.flags.complex.degrees.iter().copied());
    figure = figure.show(args.show.iter().copied()).min_length(args.min_length);
    if let Some(&[angle, offset]) = args.line.as_deref() {
        figure = figure.line(Line::new(angle, offset)?);
    }
    if let Some(count) = args.max_intervals {
        figure = figure.max_intervals(count);
    }
    if let Some(&[from, to]) = args.x_range.as_deref() {
        figure = figure.x_range(from, to);
    }
    if let Some(&[from, to]) = args.y_range.as_deref() {
        figure = figure.y_range(from, to);
    }
    if let Some(&[width, height]) = args.size.as_deref() {
        figure = figure.size(width, height);
    }
    // A page may be mailed, so it names the file and not the folders above it.
    let file = args.input.file_name().filter(|&file| page && file != "-");
    if let Some(title) = args.title.clone().or(file.map(|file| file.to_string_lossy().into())) {
        figure = figure.title(title);
    }
    figure.check().map(|()| figure)
}
