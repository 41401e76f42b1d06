//! `bipers regions`.

use bipers::io::{self, Shortest};
use bipers::{Result, Window, summary};

use crate::batch::Batch;
use crate::grades;
use crate::input::DiagramFlags;
use crate::session::Session;

/// List the regions that the bars of parallel lines sweep out, the most prominent first
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// The box in which prominence is measured, and whose diagonal gives the slope [default: the
    /// summary's]
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = grades::window)]
    window: Option<Window>,
    /// Write JSON, which has each region's staircases (the default for -o FILE.json)
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: DiagramFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let (context, extension) = (session.context(), if args.json { "json" } else { "csv" });
    args.batch.run(extension, &args.flags.complex, session, |input, output| {
        output.check_text(true)?;
        let loaded = args.flags.load(input, session)?;
        let has_cells = args.window.is_none() && loaded.saved().is_none();
        let loaded = if has_cells { loaded.built(context)? } else { loaded };
        let diagram = loaded.diagram(context)?;
        let window = match args.window {
            Some(window) => window,
            None => {
                let complex = has_cells.then(|| loaded.complex(context)).transpose()?;
                let window = summary::window(&diagram, complex.as_deref())
                    .map_err(|error| loaded.blame(error))?;
                let (low, high) = (window.low(), window.high());
                let [a, b, c, d] = [low.x, low.y, high.x, high.y].map(Shortest);
                session.note(format_args!("with --window {a},{b},{c},{d}"));
                window
            }
        };
        let regions =
            diagram.degrees().iter().map(|&degree| diagram.regions(degree, &window, context));
        let regions = regions.collect::<Result<Vec<_>>>().map_err(|error| loaded.blame(error))?;
        if regions.iter().all(|it| it.as_slice().is_empty()) && !diagram.is_empty() {
            session.note(
                "note: no region meets the window, which on a descending axis takes negated values",
            );
        }
        output.write(session, |writer| match args.json || output.has_extension("json") {
            true => io::write_regions_json(&regions, &window, diagram.axes(), writer),
            false => io::write_regions_csv(&regions, writer),
        })
    })
}
