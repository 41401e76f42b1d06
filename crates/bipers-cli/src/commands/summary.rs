//! `bipers summary`.

use bipers::summary::Settings;
use bipers::{Result, Summary, Window};
use bipers_plot::Format;

use super::plot::figure_of;
use crate::batch::Batch;
use crate::input::{self, DiagramFlags};
use crate::session::Session;
use crate::{grades, usage};

/// Say how many clusters, loops and voids stand out, how sure that is, and where
///
/// No flag is needed. For points and distances it chooses the view, the bifiltration, its levels
/// and the window, and prints the flags that reproduce them. Each feature has a p-value.
///
/// With -o FILE.svg, .png or .html it draws the features on the data, beside their regions.
#[derive(clap::Args)]
#[command(mut_arg("grey", |flag| flag.default_value("true").hide(true)))]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Write JSON, which has all the points of each feature (the default for -o FILE.json)
    #[arg(long)]
    json: bool,
    /// Count the features whose p-value is at most this [default: 0.01]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    significance: Option<f64>,
    /// Whether the objects in a picture are bright or dark [default: found from the picture]
    #[arg(long, value_name = "KIND", value_parser = ["bright", "dark"])]
    objects: Option<String>,
    /// The box in which prominence is measured [default: chosen from the data]
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true)]
    #[arg(value_parser = grades::window)]
    window: Option<Window>,
    /// Leave the data out of a figure. Without this, a page holds the input's points or pixels
    #[arg(long)]
    no_data: bool,
    #[command(flatten)]
    flags: DiagramFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let extension = if args.json { "json" } else { "txt" };
    args.batch.run(extension, &args.flags.complex, session, |path, output| {
        let picture = output.path().and_then(Format::of);
        if output.has_extension("pdf") {
            return Err(usage("a figure's name must end in .svg, .png or .html"));
        } else if args.json && picture.is_some() {
            return Err(usage("`--json` writes no figure: leave it out, or name another output"));
        }
        let loaded = args.flags.computed(args.flags.complex.open(path, session)?);
        session.note(format_args!("{}: {}", input::name(path), loaded.account()));
        loaded.caveats().iter().for_each(|caveat| session.note(format_args!("note: {caveat}")));
        let settings = args.window.into_iter().fold(Settings::new(), Settings::window);
        let settings = args.significance.into_iter().fold(settings, Settings::significance);
        let bright = args.objects.iter().map(|kind| kind == "bright");
        let settings = bright.fold(settings, Settings::bright_objects);
        let summary = Summary::with(&loaded, &settings, session.context())?;
        if let Some(format) = picture {
            let figure = figure_of(path, &args.flags.complex, format, args.no_data);
            let bytes = figure.summary(&summary, format).map_err(|error| loaded.blame(error))?;
            return output.write(session, |writer| writer.write_all(&bytes));
        }
        output.write(session, |writer| match args.json || output.has_extension("json") {
            true => summary.write_json(writer),
            false => writeln!(writer, "{summary}"),
        })
    })
}
