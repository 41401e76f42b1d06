//! `bipers complex`.

use bipers::Result;
use bipers::io::{self, SccOptions};

use crate::batch::Batch;
use crate::input::{ComplexFlags, name};
use crate::session::Session;

/// Write the complex of any input as scc2020
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// End the sizes with an empty block, as mpfree and AIDA need; multipers then counts every
    /// degree one higher
    #[arg(long)]
    pad: bool,
    #[command(flatten)]
    flags: ComplexFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let options = SccOptions::new().field(args.flags.field()?).padding(args.pad);
    args.batch.run("scc", &args.flags, session, |input, output| {
        output.check_text(false)?;
        let complex = args.flags.load(input, session)?.complex(session.context())?;
        let degrees = complex.degrees();
        if let (Some(first), Some(last)) = (degrees.first(), degrees.last())
            && (*first > 0 || Some(*last) < complex.dimension())
        {
            session.note(format_args!(
                "{}: the cells are for homology in degrees {first} to {last} only, which scc2020 \
                 cannot record",
                name(input)
            ));
        }
        output.write(session, |writer| io::write_scc(&complex, &options, writer))
    })
}
