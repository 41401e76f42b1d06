//! The `bipers` program. The Python package has a second way in to the same [`bipers_cli::run`].

fn main() -> std::process::ExitCode {
    bipers_cli::run(wild::args_os()).into()
}
