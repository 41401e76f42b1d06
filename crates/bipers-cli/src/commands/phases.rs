//! `bipers phases`.

use std::io::Write;

use bipers::io::Shortest;
use bipers::summary::Settings;
use bipers::{Loaded, Result, Summary};

use crate::batch::Batch;
use crate::collection::write_rows;
use crate::input::{self, ComplexFlags};
use crate::session::Session;
use crate::usage;

/// Give each row its place round each loop that stands out, in radians from 0 up to 2π
///
/// No flag is needed. The loops are those of `bipers summary`, with the same numbers. A phase is empty
/// for a row that has nothing to do with the loop.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Take the loops whose p-value is at most this [default: 0.01]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    significance: Option<f64>,
    #[command(flatten)]
    flags: ComplexFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    if args.flags.degrees.iter().any(|&degree| degree != 1) {
        return Err(usage("loops are degree 1: leave out `--degree`"));
    }
    let settings = args.significance.into_iter().fold(Settings::new(), Settings::significance);
    args.batch.run("csv", &args.flags, session, |path, output| {
        if ["svg", "png", "html", "pdf", "json"].iter().any(|other| output.has_extension(other)) {
            return Err(usage("this command writes CSV; `bipers summary` draws the phases"));
        }
        let loaded = args.flags.open(path, session)?.with_degrees([1]);
        session.note(format_args!("{}: {}", input::name(path), loaded.account()));
        let Some(data @ (bipers::build::Data::Points(_) | bipers::build::Data::Distances(_))) =
            loaded.data()
        else {
            return Err(loaded.blame(usage("phases need points or distances")));
        };
        let summary = Summary::with(&loaded, &settings, session.context())?;
        session.note(&summary);
        let phases = Vec::from_iter(summary.phases(session.context())?.into_iter().flatten());
        output.write(session, |writer| write_phases(&loaded, data.len(), &phases, writer))
    })
}

fn write_phases(
    loaded: &Loaded,
    rows: usize,
    phases: &[Vec<f64>],
    writer: &mut dyn Write,
) -> std::io::Result<()> {
    let header = String::from_iter((1..=phases.len()).map(|number| format!(",phase_{number}")));
    let cell =
        |phase: f64| if phase.is_nan() { ",".into() } else { format!(",{}", Shortest(phase)) };
    write_rows(
        loaded,
        &header,
        (0..rows).map(|row| phases.iter().map(|it| cell(it[row])).collect()),
        writer,
    )
}
