//! One file a subcommand, each with its `Args` and its `run`.

mod clusters;
mod complex;
mod cycles;
mod diagram;
mod distances;
mod phases;
mod plot;
mod presentation;
mod rank;
mod regions;
mod slice;
mod summary;
mod vectors;

use bipers::Result;
use clap::Subcommand;

use crate::session::Session;

#[derive(Subcommand)]
pub enum Command {
    Summary(summary::Args),
    Clusters(clusters::Args),
    Phases(phases::Args),
    Diagram(diagram::Args),
    Plot(plot::Args),
    Regions(regions::Args),
    Slice(slice::Args),
    Rank(rank::Args),
    Cycles(cycles::Args),
    Presentation(presentation::Args),
    Vectors(vectors::Args),
    Distances(distances::Args),
    Complex(complex::Args),
}

impl Command {
    pub fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Summary(args) => summary::run(&args, session),
            Self::Clusters(args) => clusters::run(&args, session),
            Self::Phases(args) => phases::run(&args, session),
            Self::Diagram(args) => diagram::run(&args, session),
            Self::Plot(args) => plot::run(&args, session),
            Self::Regions(args) => regions::run(&args, session),
            Self::Slice(args) => slice::run(&args, session),
            Self::Rank(args) => rank::run(&args, session),
            Self::Cycles(args) => cycles::run(&args, session),
            Self::Presentation(args) => presentation::run(&args, session),
            Self::Vectors(args) => vectors::run(&args, session),
            Self::Distances(args) => distances::run(&args, session),
            Self::Complex(args) => complex::run(&args, session),
        }
    }
}
