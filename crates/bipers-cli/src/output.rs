//! Where results go. A file appears whole or not at all.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
#[cfg(unix)]
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use bipers::io::check_ending;
use bipers::{Error, Result};
use flate2::write::GzEncoder;

use crate::drafts::drafts;
use crate::session::Session;
use crate::usage;

const FIGURES: [&str; 3] = ["svg", "png", "html"];

/// The files that a run reads, by whatever names and links.
#[derive(Default)]
pub struct Reads(HashSet<Identity>);

#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = same_file::Handle;

/// What tells a plain file from all others. A pipe or a terminal can be read and written at once.
fn identity(path: &Path) -> Option<Identity> {
    let _file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    #[cfg(unix)]
    return Some((_file.dev(), _file.ino()));
    #[cfg(not(unix))]
    return Identity::from_path(path).ok();
}

impl Reads {
    /// With more files, among which `-` is standard input.
    pub fn and(mut self, files: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        let of = |file: &Path| {
            identity(if file == Path::new("-") { "/dev/stdin".as_ref() } else { file })
        };
        self.0.extend(files.into_iter().filter_map(|file| of(file.as_ref())));
        self
    }

    /// Fails if the file at `path`, or standard output for none, is one of them.
    pub fn spare(&self, path: Option<&Path>) -> Result<()> {
        if identity(path.unwrap_or("/dev/stdout".as_ref())).is_some_and(|it| self.0.contains(&it)) {
            let name = path.unwrap_or("standard output".as_ref()).display().to_string();
            return Err(usage("the output would overwrite an input").in_file(name));
        }
        Ok(())
    }
}

/// Standard output, or a file.
pub struct Output(Option<PathBuf>);

impl Output {
    /// The file at `path`, or standard output for none or `-`.
    ///
    /// Make it before the long work: it fails at once if the folder is missing, if the run `reads`
    /// the file, or if its name is that of a format which no command writes.
    pub fn new(path: Option<&Path>, reads: &Reads) -> Result<Self> {
        let path = path.filter(|&path| path != Path::new("-"));
        reads.spare(path)?;
        let Some(path) = path else { return Ok(Self(None)) };
        let blame = |error: Error| error.in_file(path.display().to_string());
        if path.is_dir() {
            return Err(blame(usage("this is a folder, and the output is one file")));
        }
        if !folder(path).is_dir() {
            return Err(blame(io::Error::other("its folder does not exist").into()));
        }
        let output = Self(Some(path.into()));
        if is_packed(path) && FIGURES.iter().any(|figure| output.has_extension(figure)) {
            return Err(blame(usage("a figure is not packed: leave out the .gz")));
        }
        // The commands that draw nothing narrow this down.
        check_ending(path, &[&FIGURES[..], &["json"]].concat()).map_err(|_| {
            blame(usage("results are written as text or JSON, and figures as .svg, .png or .html"))
        })?;
        Ok(output)
    }

    /// Refuses a name that promises a figure, or JSON unless the command `has_json`.
    pub fn check_text(&self, has_json: bool) -> Result<()> {
        if FIGURES.iter().any(|figure| self.has_extension(figure)) {
            return Err(usage("this command writes text: `bipers plot` draws a figure"));
        }
        self.0
            .iter()
            .try_for_each(|path| check_ending(path, if has_json { &["json"] } else { &[] }))
    }

    /// The file, unless it is standard output.
    pub fn path(&self) -> Option<&Path> {
        self.0.as_deref()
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
            Some(path) => replace(path, |file| match is_packed(path) {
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

fn is_packed(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"))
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
    let is_open =
        ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"].iter().any(|it| path.starts_with(it));
    if old.as_ref().is_some_and(|old| !old.is_file() || is_open) {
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
