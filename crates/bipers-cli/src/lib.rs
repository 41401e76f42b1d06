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

use std::ffi::OsString;

use bipers::ErrorKind;
use clap::{CommandFactory, Parser};

use crate::commands::Command;
use crate::output::{Output, Reads};
use crate::session::{Session, SessionFlags};

/// Exact generalized persistence diagrams of 2-parameter filtrations.
#[derive(Parser)]
#[command(
    name = "bipers",
    bin_name = "bipers",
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

/// Does what the `arguments` say, of which the first is the program's name, and gives the exit status.
/// It takes over the process, with its threads and signals, and may end it.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    let Cli { task, session } = Cli::parse_from(grades::shield_path(arguments));
    let outcome = Session::start(&session).and_then(|session| {
        let outcome = task.run(&session);
        session.finish();
        outcome
    });
    let Err(error) = outcome else { return 0 };
    session::print(format_args!("error: {error}"));
    if error.kind() == ErrorKind::Argument { 2 } else { 1 }
}

/// An error of usage, which ends in exit status 2.
fn usage(message: impl Into<String>) -> bipers::Error {
    bipers::Error::new(ErrorKind::Argument, message)
}
