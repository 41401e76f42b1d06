//! The `bipers` command line.

mod batch;
mod collection;
mod commands;
mod drafts;
mod grades;
mod input;
mod invariant;
mod output;
mod session;

use std::process::ExitCode;

use bipers::ErrorKind;
use clap::{CommandFactory, Parser};

use crate::commands::Command;
use crate::output::{Output, Reads};
use crate::session::{Session, SessionFlags};

#[global_allocator]
static ALLOCATOR: bipers_pages::HugePages = bipers_pages::HugePages;

/// Exact generalized persistence diagrams of 2-parameter filtrations.
#[derive(Parser)]
#[command(
    name = "bipers",
    version,
    after_help = "INPUT is a file, or - for standard input. Its format is found from its content.\n\
                  Exit status: 0 done, 1 bad input, 2 bad usage."
)]
struct Cli {
    #[command(subcommand)]
    task: Task,
    #[command(flatten)]
    session: SessionFlags,
}

#[derive(clap::Subcommand)]
enum Task {
    #[command(flatten)]
    Run(Box<Command>),
    /// Print the script that lets a shell complete commands and flags
    Completions { shell: clap_complete::Shell },
}

impl Task {
    fn run(self, session: &Session) -> bipers::Result<()> {
        match self {
            Self::Run(command) => command.run(session),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "bipers", &mut script);
                Output::new(None, &Reads::default())?.write(session, |out| out.write_all(&script))
            }
        }
    }
}

fn main() -> ExitCode {
    let Cli { task, session } = Cli::parse_from(grades::shield_path(wild::args_os()));
    let outcome = Session::start(&session).and_then(|session| {
        let outcome = task.run(&session);
        session.finish();
        outcome
    });
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    session::print(format_args!("error: {error}"));
    ExitCode::from(if error.kind() == ErrorKind::Argument { 2 } else { 1 })
}

/// An error of usage, which ends in exit status 2.
fn usage(message: impl Into<String>) -> bipers::Error {
    bipers::Error::new(ErrorKind::Argument, message)
}
