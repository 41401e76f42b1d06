//! The one error type.

use std::fmt;

use crate::Message;

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Why something failed and, for a fault in a file, where.
///
/// Its [`Display`](fmt::Display) form is one sentence for the user. Advice in it spells options as
/// the command line does; [`Error::cause`] has that advice as data.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: Message,
    file: Option<String>,
    line: Option<u64>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data is malformed, ambiguous or not a bifiltration.
    Input,
    /// An option has a value that cannot be used.
    Argument,
    /// The job is past a stated limit or the memory budget.
    Limit,
    /// The operating system could not read or write.
    Io,
    /// An [`Observer`](crate::Observer) asked to stop.
    Cancelled,
}

impl Error {
    /// An error of the given kind, with no place attached.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::advising(kind, message.into())
    }

    /// An error whose message may hold advice.
    pub fn advising(kind: ErrorKind, message: impl Into<Message>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), file: None, line: None }))
    }

    pub(crate) fn input(message: impl Into<Message>) -> Self {
        Self::advising(ErrorKind::Input, message)
    }

    pub(crate) fn argument(message: impl Into<Message>) -> Self {
        Self::advising(ErrorKind::Argument, message)
    }

    pub(crate) fn limit(message: impl Into<Message>) -> Self {
        Self::advising(ErrorKind::Limit, message)
    }

    /// Names the file at fault, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Names the line at fault, counted from 1, unless one is named already.
    #[must_use]
    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// The same error with more at the end of its message.
    pub(crate) fn followed_by(mut self, more: Message) -> Self {
        self.0.message.push(more);
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the file and line.
    pub fn message(&self) -> &str {
        self.0.message.as_str()
    }

    /// The cause, with its advice as data.
    pub fn cause(&self) -> &Message {
        &self.0.message
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1, if there is one.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string())
    }
}
