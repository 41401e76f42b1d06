//! Where results go. A file appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use bipers::{Error, Result};
use flate2::write::GzEncoder;

use crate::session::Session;
use crate::usage;

/// Standard output, or a file.
pub struct Output(Option<PathBuf>);

impl Output {
    /// The file at `path`, or standard output for none or `-`.
    ///
    /// Make it before the long work: it fails at once if the folder is missing, or if the file is one
    /// of `inputs`.
    pub fn new(path: Option<&Path>, inputs: &[impl AsRef<Path>]) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else { return Ok(Self(None)) };
        let blame = |error: Error| error.in_file(path.display().to_string());
        if path.is_dir() {
            return Err(blame(usage("this is a folder, and the output is one file")));
        }
        if !folder(path).is_dir() {
            return Err(blame(io::Error::other("its folder does not exist").into()));
        }
        if let Ok(target) = path.canonicalize()
            && target.is_file()
            && inputs.iter().any(|input| input.as_ref().canonicalize().is_ok_and(|at| at == target))
        {
            return Err(blame(usage("the output would overwrite an input")));
        }
        Ok(Self(Some(path.into())))
    }

    /// Fails if the output is `file`, which a flag has named to be read.
    pub fn spare(&self, file: &Path) -> Result<()> {
        Self::new(self.0.as_deref(), &[file]).map(drop)
    }

    /// Whether the file's name ends in `extension`, in any case, or in that and `.gz`.
    pub fn has_extension(&self, extension: &str) -> bool {
        let name =
            self.0.iter().map(|path| path.to_string_lossy().to_lowercase()).collect::<String>();
        name.trim_end_matches(".gz").ends_with(&format!(".{extension}"))
    }

    /// Writes the result, packed if the name ends in `.gz`. A closed pipe is no error.
    pub fn write(
        &self,
        session: &Session,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let outcome = session.timed("write", || match &self.0 {
            None => buffered(io::stdout().lock(), write),
            Some(path) => replace(path, |file| match path.extension() == Some("gz".as_ref()) {
                true => {
                    let mut packer = GzEncoder::new(file, flate2::Compression::default());
                    buffered(&mut packer, write).and_then(|()| packer.try_finish())
                }
                false => buffered(file, write),
            }),
        });
        match outcome {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                let name = self.0.as_deref().unwrap_or(Path::new("standard output"));
                Err(Error::from(error).in_file(name.display().to_string()))
            }
            _ => Ok(()),
        }
    }
}

fn buffered(
    writer: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 15, writer);
    write(&mut writer)?;
    writer.flush()
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes beside `path`, then renames. A link is followed, and an old file's permissions are kept.
fn replace(path: &Path, write: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A pipe or a device cannot be replaced, and `/dev/stdout` may stand for a file in use.
    if old.as_ref().is_some_and(|old| !old.is_file() || path.starts_with("/dev/fd"))
        || path == Path::new("/dev/stdout")
    {
        return write(&File::options().append(true).open(path)?);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let linked = || fs::read_link(path).map(|target| folder(path).join(target));
    let path = path.canonicalize().or_else(|_| linked()).unwrap_or_else(|_| path.into());
    let draft = {
        let mut drafts = drafts();
        let create = |path: &Path| File::create_new(path);
        let draft = tempfile::Builder::new().prefix(".bipers-").make_in(folder(&path), create)?;
        drafts.push(draft.path().into());
        draft
    };
    let name = draft.path().to_owned();
    let outcome =
        (old.iter().try_for_each(|old| draft.as_file().set_permissions(old.permissions())))
            .and_then(|()| write(draft.as_file()))
            .and_then(|()| draft.persist(&path).map(drop).map_err(io::Error::from));
    drafts().retain(|draft| *draft != name);
    outcome
}

/// The files that are half written, which an interrupt removes.
fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // It fails if a signal is being ignored, as under `nohup`, and that should stay so.
        _ = ctrlc::try_set_handler(|| {
            let drafts = drafts();
            drafts.iter().for_each(|draft| _ = fs::remove_file(draft));
            std::process::exit(130);
        });
    });
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}
