//! `bipers rank`.

use bipers::{Diagram, Grade, Result};

use crate::batch::Batch;
use crate::input::{self, DiagramFlags};
use crate::session::Session;
use crate::{grades, usage};

/// Print the rank of the map on homology from one grade to another
#[derive(clap::Args)]
#[command(mut_arg("diagonal", |flag| flag.default_value_if("birth_death", "true", "true")))]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// The lower grade
    #[arg(long, value_name = "X,Y", value_parser = grades::grade, allow_hyphen_values = true)]
    from: Grade,
    /// The upper grade; inf,inf counts the classes that never die
    #[arg(long, value_name = "X,Y", value_parser = grades::grade, allow_hyphen_values = true)]
    to: Grade,
    /// Print the birth-death function: the dimension of the cycles at the lower grade that are
    /// boundaries at the upper. It implies --diagonal
    #[arg(long)]
    birth_death: bool,
    #[command(flatten)]
    flags: DiagramFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let &Args { from, to, .. } = args;
    if !from.is_below(to) {
        let rule = "`--from` must be at most `--to` in both coordinates; on a descending axis, \
                    give the negated values";
        return Err(usage(format!("there is no map from {from} to {to}: {rule}")));
    }
    let query = if args.birth_death { Diagram::birth_death } else { Diagram::rank };
    args.batch.run("txt", &args.flags.complex, session, |input, output| {
        output.check_text(true)?;
        let (diagram, degree) = args.flags.queried(input, session)?;
        let value = query(&diagram, degree, from, to);
        let value = value.map_err(|error| error.in_file(input::name(input)))?;
        output.write(session, |writer| writeln!(writer, "{value}"))
    })
}
