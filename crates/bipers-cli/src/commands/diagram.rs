//! `bipers diagram`.

use bipers::{Result, io};

use crate::batch::Batch;
use crate::input::DiagramFlags;
use crate::session::Session;

/// Compute the diagram of raw data or a complex, as CSV or JSON
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Write JSON, which keeps the field and the axes (the default for -o FILE.json)
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: DiagramFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    args.batch.run(if args.json { "json" } else { "csv" }, session, |input, output| {
        let diagram = args.flags.diagram(input, session)?;
        output.write(session, |writer| match args.json || output.has_extension("json") {
            true => io::write_json(&diagram, writer),
            false => io::write_csv(&diagram, writer),
        })?;
        Ok(())
    })
}
