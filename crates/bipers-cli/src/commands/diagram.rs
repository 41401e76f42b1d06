//! `bipers diagram`.

use bipers::{Result, io};

use crate::batch::Batch;
use crate::input::DiagramFlags;
use crate::invariant::{self, Invariant};
use crate::session::Session;
use crate::usage;

/// Compute the diagram of raw data or a complex, as CSV or JSON
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Write JSON, which keeps the field and the axes (the default for -o FILE.json)
    #[arg(long)]
    json: bool,
    /// What to print: the diagram itself, the Möbius inversion of the rank function, or the Hilbert
    /// function as a signed measure
    #[arg(long, value_name = "NAME", default_value = "hooks")]
    invariant: Invariant,
    /// With --invariant hilbert, print the dimension at each point of --grid
    #[arg(long, requires = "grid")]
    dimensions: bool,
    #[command(flatten)]
    flags: DiagramFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    if args.dimensions && args.invariant != Invariant::Hilbert {
        return Err(usage("`--dimensions` goes with `--invariant hilbert`"));
    }
    let grid = args.flags.complex.grid()?.filter(|_| args.dimensions);
    args.batch.run(
        if args.json { "json" } else { "csv" },
        &args.flags.complex,
        session,
        |input, output| {
            let json = args.json || output.has_extension("json");
            if json && args.invariant != Invariant::Hooks {
                return Err(usage(
                    "only hooks are saved as JSON; any `--invariant` can be read off them",
                ));
            }
            output.check_text(true)?;
            let diagram = args.flags.load(input, session)?.diagram(session.context())?;
            match (args.invariant, &grid) {
                (Invariant::Hooks, _) => output.write(session, |writer| match json {
                    true => io::write_json(&diagram, writer),
                    false => io::write_csv(&diagram, writer),
                }),
                (Invariant::Rectangles, _) => {
                    invariant::write_rectangles(&diagram, output, session)
                }
                (_, Some(grid)) => invariant::write_dimensions(&diagram, grid, output, session),
                (_, None) => invariant::write_hilbert_measure(&diagram, output, session),
            }
        },
    )
}
