//! Many inputs in one call, each with an output of its own.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf, is_separator};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bipers::{Error, ErrorKind, Result};

use crate::input::ComplexFlags;
use crate::output::Output;
use crate::session::Session;
use crate::usage;

/// The inputs and outputs of a subcommand that makes one result from each input.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Batch {
    /// A file, or - for standard input; or several files, or a folder of them
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// Write to this file; for several inputs, to this folder
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Batch {
    /// Does `job` for each input. In a folder, each result has its input's name with `extension`.
    pub fn run(
        &self,
        extension: &str,
        flags: &ComplexFlags,
        session: &Session,
        job: impl Fn(&Path, &Output) -> Result<()> + Sync,
    ) -> Result<()> {
        let is_folder =
            |path: &Path| path.is_dir() || path.to_string_lossy().ends_with(is_separator);
        let output = self.output.as_deref();
        if let [input] = &self.inputs[..]
            && !input.is_dir()
            && !output.is_some_and(is_folder)
        {
            return job(input, &Output::new(output, &flags.reads(&self.inputs)?)?);
        }
        let folder = output.filter(|&folder| folder != Path::new("-") && !folder.is_file());
        let folder = folder.ok_or_else(|| usage("several inputs need `-o FOLDER`"))?;
        let inputs = files(&self.inputs)?;
        let outputs = outputs(&inputs, folder, extension)?;
        let reads = flags.reads(&inputs)?;
        outputs.iter().try_for_each(|output| reads.spare(Some(output)))?;
        fs::create_dir_all(folder).map_err(|error| blame(error, folder))?;
        let outcomes = map(&inputs, session, |index, input| {
            job(input, &Output::new(Some(&outputs[index]), &reads)?)
        });
        failures(&outcomes)
    }
}

fn blame(error: impl Into<Error>, path: &Path) -> Error {
    error.into().in_file(path.display().to_string())
}

/// The files among `inputs`, and in the order of their names those in its folders, save hidden ones.
pub fn files(inputs: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for input in inputs {
        if !input.is_dir() {
            files.push(input.clone());
            continue;
        }
        let start = files.len();
        for entry in fs::read_dir(input).map_err(|error| blame(error, input))? {
            let entry = entry.map_err(|error| blame(error, input))?;
            if !is_hidden(&entry) && !entry.path().is_dir() {
                files.push(entry.path());
            }
        }
        if files.len() == start {
            return Err(blame(Error::new(ErrorKind::Input, "the folder has no files"), input));
        }
        files[start..].sort();
    }
    Ok(files)
}

/// Whether a file is one that the system keeps out of sight, even if it was copied from another.
fn is_hidden(entry: &fs::DirEntry) -> bool {
    #[cfg(windows)]
    if entry
        .metadata()
        .is_ok_and(|it| std::os::windows::fs::MetadataExt::file_attributes(&it) & 6 != 0)
    {
        return true;
    }
    let name = entry.file_name().to_string_lossy().to_lowercase();
    let is_kept = ["desktop.ini", "thumbs.db", "ehthumbs.db", "icon\r"].contains(&name.as_str());
    is_kept || name.starts_with('.') || name.starts_with("~$") || name.ends_with(":zone.identifier")
}

/// Where each result goes. None may be another's place.
fn outputs(inputs: &[PathBuf], folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut taken = HashMap::new();
    let output = |input| {
        let input: &PathBuf = input;
        let is_packed = input.extension() == Some("gz".as_ref());
        let name = if is_packed { input.file_stem() } else { input.file_name() };
        let name = name.filter(|&name| name != "-");
        let name = name.ok_or_else(|| usage("standard input has no name to give its result"))?;
        let output = folder.join(name).with_extension(extension);
        // Names that differ in case alone are one file on many systems.
        if let Some(other) = taken.insert(output.to_string_lossy().to_lowercase(), input) {
            let (other, input, output) = (other.display(), input.display(), output.display());
            return Err(usage(format!("{other} and {input} would both be written to {output}")));
        }
        Ok(output)
    };
    inputs.iter().map(output).collect()
}

/// Does `job` for each input and its position, one to a thread. An input that fails is reported at
/// once and has no result, and the others go on.
pub fn map<T: Send>(
    inputs: &[PathBuf],
    session: &Session,
    job: impl Fn(usize, &Path) -> Result<T> + Sync,
) -> Vec<Option<T>> {
    let next = AtomicUsize::new(0);
    session.begin_batch(inputs.len());
    let settle = |index: usize, outcome: Result<T>| {
        let outcome = outcome.map_err(|error| session.report(&blame(error, &inputs[index])));
        session.advance_batch();
        outcome.ok()
    };
    // Inputs share the memory budget, so a file that is refused among others is tried again alone.
    let is_shared = inputs.len().min(rayon::current_num_threads()) > 1;
    // A parallel iterator would let a waiting thread start on more inputs, and hold them all at once.
    let shares = rayon::broadcast(|_| {
        let claim = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < inputs.len());
        let work = |index: usize| match job(index, &inputs[index]) {
            Err(error)
                if is_shared && error.kind() == ErrorKind::Limit && inputs[index].is_file() =>
            {
                (index, None)
            }
            outcome => (index, Some(settle(index, outcome))),
        };
        std::iter::from_fn(claim).map(work).collect::<Vec<_>>()
    });
    let mut outcomes: Vec<_> = shares.into_iter().flatten().collect();
    outcomes.sort_unstable_by_key(|&(index, _)| index);
    let alone = |index: usize| settle(index, job(index, &inputs[index]));
    outcomes.into_iter().map(|(index, outcome)| outcome.unwrap_or_else(|| alone(index))).collect()
}

/// Fails if any of the outcomes of [`map`] did.
pub fn failures<T>(outcomes: &[Option<T>]) -> Result<()> {
    match outcomes.iter().filter(|outcome| outcome.is_none()).count() {
        0 => Ok(()),
        failed => Err(Error::new(
            ErrorKind::Input,
            format!("{failed} of {} inputs failed", outcomes.len()),
        )),
    }
}
