//! `bipers plot`.

use std::path::{Path, PathBuf};
use std::slice::from_ref;

use bipers::{Line, Result, Window};
use bipers_plot::{Figure, Format, Layer};
use clap::ArgAction::Set;

use crate::input::{ComplexFlags, DiagramFlags, name};
use crate::output::Output;
use crate::session::Session;
use crate::{grades, usage};

/// Draw the regions and the data, or the diagram, as SVG or PNG, or write a page to explore them
#[derive(clap::Args)]
pub struct Args {
    /// Raw data, a complex or a saved diagram; - for standard input
    input: PathBuf,
    /// The file to write: .svg, .png or .html. With -, SVG goes to standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// What to draw, of regions, data, chance, prominences, intervals, hilbert and barcode
    /// [default: regions,data]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    show: Vec<Layer>,
    /// Leave the data out. Without this, a page holds the input's points or pixels
    #[arg(long)]
    no_data: bool,
    /// The box in which regions are found and shown, as in `regions` [default: the summary's]
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = grades::window)]
    window: Option<Window>,
    /// Draw the barcode along this line, as in `slice`. With `--show barcode`, the default is the
    /// view's diagonal
    #[arg(long, num_args = 2, value_names = ["ANGLE", "OFFSET"], action = Set, allow_hyphen_values = true)]
    line: Option<Vec<f64>>,
    /// Draw the intervals, without those and the bars that span less than this share of both axes,
    /// from 0 to 1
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
    let format =
        if args.output.as_os_str() == "-" { Format::Svg } else { format_of(&args.output)? };
    if args.input.is_dir() {
        return Err(
            usage("this is a folder, and a figure has one input").in_file(name(&args.input))
        );
    }
    let figure = figure(args, format)?;
    let bytes = figure.plot(&args.flags.load(&args.input, session)?, format, session.context())?;
    output.write(session, |writer| writer.write_all(&bytes))
}

fn format_of(output: &Path) -> Result<Format> {
    let message = "the name of the output must end in .svg, .png or .html";
    Format::of(output).ok_or_else(|| usage(message).in_file(output.display().to_string()))
}

/// The figure of an input. A page may be mailed, so it names the file and not the folders above it.
pub fn figure_of(input: &Path, flags: &ComplexFlags, format: Format, no_data: bool) -> Figure {
    let file = input.file_name().filter(|&file| format == Format::Html && file != "-");
    let parts =
        file.map(|file| file.to_string_lossy().into()).into_iter().chain(flags.conditions());
    let figure = Figure::new().title(Vec::<String>::from_iter(parts).join(", "));
    if no_data { figure.without_data() } else { figure }
}

fn figure(args: &Args, format: Format) -> Result<Figure> {
    let mut figure = figure_of(&args.input, &args.flags.complex, format, args.no_data);
    figure = figure.degrees(args.flags.complex.degrees.iter().copied());
    figure = args.window.into_iter().fold(figure, Figure::window);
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
    figure = args.title.iter().fold(figure, Figure::title);
    figure.check().map(|()| figure)
}
