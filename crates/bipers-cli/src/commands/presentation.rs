//! `bipers presentation`.

use bipers::Result;
use bipers::io::{self, SccOptions};

use crate::batch::Batch;
use crate::input::ComplexFlags;
use crate::session::Session;

/// Write a minimal presentation of one degree as scc2020, or its Betti numbers as CSV
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    batch: Batch,
    /// Write the bigraded Betti numbers instead
    #[arg(long)]
    betti: bool,
    /// End the sizes with an empty block, as mpfree and AIDA need
    #[arg(long, conflicts_with = "betti")]
    pad: bool,
    #[command(flatten)]
    flags: ComplexFlags,
}

pub fn run(args: &Args, session: &Session) -> Result<()> {
    let field = args.flags.field()?;
    let options = SccOptions::new().field(field).padding(args.pad);
    args.batch.run(if args.betti { "csv" } else { "scc" }, &args.flags, session, |input, output| {
        output.check_text(false)?;
        let loaded = args.flags.built_in_one_degree(input, session)?;
        let (complex, degree) = (loaded.complex(session.context())?, loaded.degree());
        let module = bipers::presentation(&complex, degree, field, session.context());
        let module = module.map_err(|error| loaded.blame(error))?;
        if degree > 0 && !args.betti {
            session.note("note: scc2020 records no degree, so this module reads back as degree 0");
        }
        output.write(session, |writer| match args.betti {
            true => io::write_betti(&module, writer),
            false => io::write_scc(module.complex(), &options, writer),
        })
    })
}
