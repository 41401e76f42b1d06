//! `bipers distances`.

use std::path::PathBuf;

use bipers::Result;
use bipers::distance::{self, Metric};
use bipers::vector::Measure;

use super::slice::read_lines;
use crate::batch;
use crate::collection::{Collection, WindowFlags, refuse};
use crate::input::DiagramFlags;
use crate::output::Output;
use crate::session::Session;

/// Write the distances between inputs, as a CSV table
#[derive(clap::Args)]
#[command(mut_arg("point_metric", |flag| flag.visible_alias(None)))]
pub struct Args {
    /// Files, or folders of them
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Take the distances to this file or folder instead; repeat it for more
    #[arg(long, value_name = "INPUT")]
    to: Vec<PathBuf>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Which distance
    #[arg(long, value_enum, default_value = "sliced-wasserstein")]
    metric: Kind,
    /// The measure of both Wasserstein distances: hilbert or hooks [default: hilbert]
    #[arg(long)]
    measure: Option<Measure>,
    /// How many directions the sliced distance takes the mean over [default: 50]
    #[arg(long, value_name = "N")]
    directions: Option<usize>,
    /// The lines of the matching distance, each an angle and an offset [default: 100 across the
    /// window]
    #[arg(long, value_name = "FILE")]
    lines: Option<PathBuf>,
    /// Write exp(-distance / BANDWIDTH) instead
    #[arg(long, value_name = "BANDWIDTH")]
    kernel: Option<f64>,
    #[command(flatten)]
    window: WindowFlags,
    #[command(flatten)]
    flags: DiagramFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    SlicedWasserstein,
    Wasserstein,
    Matching,
}

impl Args {
    /// The metric, unless it depends on the window.
    fn metric(&self, session: &Session) -> Result<Option<Metric>> {
        let unused = [
            ("--measure", self.measure.is_some() && self.metric == Kind::Matching),
            ("--directions", self.directions.is_some() && self.metric != Kind::SlicedWasserstein),
            ("--lines", self.lines.is_some() && self.metric != Kind::Matching),
        ];
        refuse("this `--metric`", &unused)?;
        let measure = self.measure.unwrap_or_default();
        Ok(Some(match (self.metric, &self.lines) {
            (Kind::SlicedWasserstein, _) => {
                Metric::sliced_wasserstein(measure, self.directions.unwrap_or(50))?
            }
            (Kind::Wasserstein, _) => Metric::wasserstein(measure),
            (Kind::Matching, Some(file)) => Metric::matching(read_lines(file, session)?)?,
            (Kind::Matching, None) => return Ok(None),
        }))
    }
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let kernel = |values| args.kernel.into_iter().try_fold(values, distance::kernel);
    // The flags are checked before the long work.
    kernel(Vec::new())?;
    let metric = args.metric(session)?;
    let (files, others) = (batch::files(&args.inputs)?, batch::files(&args.to)?);
    let read = args.flags.complex.reads(&files)?.and(&others).and(&args.lines);
    let output = Output::new(args.output.as_deref(), &read)?;
    output.check_text(false)?;
    let rows = Collection::load(&files, &args.flags, session)?;
    let to = Collection::load_any(&others, &args.flags, session)?;
    let degree = rows.degree(to.as_ref(), session)?;
    let (diagrams, columns) = (rows.diagrams(), to.as_ref().map(Collection::diagrams));
    let all = [&diagrams, columns.as_deref().unwrap_or_default()].concat();
    let window = args.window.window(&all, degree, session)?;
    let metric = metric.map_or_else(|| Metric::matching(distance::lines(&window, 10, 10)?), Ok)?;
    let values =
        metric.matrix(&diagrams, columns.as_deref(), degree, &window, session.context())?;
    let (values, names) = (kernel(values)?, to.as_ref().unwrap_or(&rows).names());
    output.write(session, |writer| rows.write(&names.collect::<Vec<_>>(), &values, writer))?;
    to.iter().chain([&rows]).try_for_each(Collection::finish)
}
