//! `bipers vectors`.

use std::path::PathBuf;

use bipers::vector::{Measure, Vectorizer, Window};
use bipers::{Grade, Result};

use crate::batch;
use crate::collection::{Collection, WindowFlags, refuse};
use crate::input::DiagramFlags;
use crate::output::Output;
use crate::session::Session;

/// Write a landscape or an image of each input, as the rows of one CSV table
#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders of them
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Which vector
    #[arg(long, value_enum, default_value = "landscape")]
    kind: Kind,
    /// The number of pixels on both axes, or on each [default: 32, or 8 for hooks]
    #[arg(long, value_name = "N|NX,NY", value_parser = resolution)]
    resolution: Option<[usize; 2]>,
    /// How many landscapes [default: 5]
    #[arg(long, value_name = "K")]
    levels: Option<usize>,
    /// The measure of an image: hilbert or hooks [default: hilbert]
    #[arg(long)]
    measure: Option<Measure>,
    /// The deviation of an image's Gaussian [default: a twentieth of the window's longer side]
    #[arg(long, value_name = "S")]
    bandwidth: Option<f64>,
    /// In an image, weight each interval by its length to this power [default: 0]
    #[arg(long, value_name = "P")]
    power: Option<f64>,
    #[command(flatten)]
    window: WindowFlags,
    #[command(flatten)]
    flags: DiagramFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Landscape,
    Image,
}

fn resolution(text: &str) -> std::result::Result<[usize; 2], std::num::ParseIntError> {
    let (x, y) = text.split_once(',').unwrap_or((text, text));
    Ok([x.parse()?, y.parse()?])
}

impl Args {
    fn vectorizer(&self, window: &Window) -> Result<Vectorizer> {
        let measure = self.measure.unwrap_or_default();
        let resolution = self.resolution.unwrap_or(measure.resolution());
        match self.kind {
            Kind::Landscape => {
                let unused = [
                    ("--measure", self.measure.is_some()),
                    ("--bandwidth", self.bandwidth.is_some()),
                    ("--power", self.power.is_some()),
                ];
                refuse("a landscape; add `--kind image`", &unused)?;
                Vectorizer::landscape(self.levels.unwrap_or(5), resolution)
            }
            Kind::Image => {
                refuse("an image", &[("--levels", self.levels.is_some())])?;
                let bandwidth = self.bandwidth.unwrap_or(window.bandwidth());
                Vectorizer::image(measure, bandwidth, self.power.unwrap_or(0.0), resolution)
            }
        }
    }
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    // Any window serves to check the flags before the long work.
    args.vectorizer(&Window::new(Grade::new(0.0, 0.0), Grade::new(1.0, 1.0))?)?;
    let files = batch::files(&args.inputs)?;
    let output = Output::new(args.output.as_deref(), &args.flags.complex.reads(&files)?)?;
    let rows = Collection::load(&files, &args.flags, session)?;
    let (diagrams, degree) = (rows.diagrams(), Collection::degree([&rows])?);
    let window = args.window.window(&diagrams, degree, session)?;
    let vectorizer = args.vectorizer(&window)?;
    let values = vectorizer.matrix(&diagrams, degree, &window, session.context())?;
    let columns = vectorizer.shape().iter().fold(vec!["v".to_owned()], |names, &side| {
        names.iter().flat_map(|name| (0..side).map(move |at| format!("{name}_{at}"))).collect()
    });
    output.write(session, |writer| rows.write(&columns, &values, writer))?;
    rows.finish()
}
