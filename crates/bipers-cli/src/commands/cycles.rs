//! `bipers cycles`.

use bipers::{Feature, Grade, Loaded, Result, io};

use crate::batch::Batch;
use crate::input::ComplexFlags;
use crate::session::Session;
use crate::{grades, usage};

/// Write the birth curves of finite intervals, with cycles that show where they are, as JSON
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Take so many of the longest intervals
    #[arg(long, value_name = "N", default_value_t = 10, conflicts_with = "birth")]
    longest: usize,
    /// Take the interval that is born here, exactly as `bipers diagram` prints it
    #[arg(long, value_name = "X,Y", value_parser = grades::grade, allow_hyphen_values = true)]
    #[arg(requires = "death")]
    birth: Option<Grade>,
    /// Take the interval that dies here
    #[arg(long, value_name = "X,Y", value_parser = grades::grade, allow_hyphen_values = true)]
    #[arg(requires = "birth")]
    death: Option<Grade>,
    #[command(flatten)]
    flags: ComplexFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    args.batch.run("json", &args.flags, session, |input, output| {
        output.check_text(true)?;
        let loaded = args.flags.built_in_one_degree(input, session)?;
        let complex = loaded.complex_on_rows(session.context())?;
        let features = features(args, &loaded, session).map_err(|error| loaded.blame(error))?;
        output.write(session, |writer| io::write_features(&complex, &features, writer))
    })
}

fn features(args: &Args, loaded: &Loaded, session: &Session) -> Result<Vec<Feature>> {
    let (degree, context) = (loaded.degree(), session.context());
    let diagram = loaded.diagram(context)?;
    let intervals = match args.birth.zip(args.death) {
        None => diagram.longest(degree, args.longest)?,
        Some((birth, death)) => {
            let mut all = diagram.intervals().iter();
            vec![*all.find(|one| one.birth() == birth && one.death() == death).ok_or_else(
                || usage(format!("degree {degree} has no interval from {birth} to {death}")),
            )?]
        }
    };
    bipers::features(&*loaded.complex(context)?, &intervals, args.flags.field()?, context)
}
