//! `bipers summary`.

use bipers::{Result, Summary, Window};

use crate::batch::Batch;
use crate::input::{self, DiagramFlags};
use crate::session::Session;
use crate::{grades, usage};

/// Say how many clusters, loops and voids stand out, how prominent they are, and where
///
/// No flag is needed. For points and distances it chooses the bifiltration, its levels and the
/// window, and prints the flags that reproduce them. What stands out is a rule of thumb.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Write JSON, which has all the points of each feature (the default for -o FILE.json)
    #[arg(long)]
    json: bool,
    /// The box in which prominence is measured [default: chosen from the data]
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true)]
    #[arg(value_parser = grades::window)]
    window: Option<Window>,
    #[command(flatten)]
    flags: DiagramFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let extension = if args.json { "json" } else { "txt" };
    args.batch.run(extension, &args.flags.complex, session, |path, output| {
        if ["svg", "png", "html", "pdf"].iter().any(|picture| output.has_extension(picture)) {
            return Err(usage("this command writes text or JSON: `bipers plot` draws figures"));
        }
        let loaded = args.flags.computed(args.flags.complex.open(path, session)?);
        session.note(format_args!("{}: {}", input::name(path), loaded.account()));
        loaded.caveats().iter().for_each(|caveat| session.note(format_args!("note: {caveat}")));
        let summary = Summary::new(&loaded, args.window, session.context())?;
        output.write(session, |writer| match args.json || output.has_extension("json") {
            true => summary.write_json(writer),
            false => writeln!(writer, "{summary}"),
        })
    })
}
