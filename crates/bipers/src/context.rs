//! What long work reports to, and the memory it may take.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::{Error, ErrorKind, Message, Result, Setting};

/// Watches long work, and can stop it. Any thread may call it, and phases may overlap.
///
/// The names of phases and counts are for people to read, and may change between releases.
#[allow(unused_variables)]
pub trait Observer: Send + Sync {
    /// A phase has begun.
    fn begin(&self, phase: &str) {}

    /// A phase has done `done` of its `total` steps.
    fn progress(&self, phase: &str, done: u64, total: u64) {}

    /// A phase has ended.
    fn end(&self, phase: &str, elapsed: Duration) {}

    /// A size or a number of operations is known.
    fn count(&self, name: &str, value: u64) {}

    /// Polled many times a second. Once it is true, the work ends with [`ErrorKind::Cancelled`].
    fn cancelled(&self) -> bool {
        false
    }
}

/// The memory budget and the [`Observer`] of a job.
///
/// Work runs on the current [rayon](https://docs.rs/rayon) pool, and its result does not depend on
/// the number of threads.
///
/// ```
/// let context = bipers::Context::new().with_memory_budget(2 << 30);
/// assert_eq!(context.memory_budget(), 2 << 30);
/// ```
#[derive(Clone)]
pub struct Context {
    memory_budget: u64,
    observer: Option<Arc<dyn Observer>>,
}

impl Context {
    /// A budget of 8 GiB, and no observer.
    pub fn new() -> Self {
        Self { memory_budget: 8 << 30, observer: None }
    }

    /// Refuses, with [`ErrorKind::Limit`], any step that is estimated to need more bytes than this.
    #[must_use]
    pub fn with_memory_budget(mut self, bytes: u64) -> Self {
        self.memory_budget = bytes;
        self
    }

    /// Reports to `observer`.
    #[must_use]
    pub fn with_observer(mut self, observer: Arc<dyn Observer>) -> Self {
        self.observer = Some(observer);
        self
    }

    /// The memory budget in bytes.
    pub fn memory_budget(&self) -> u64 {
        self.memory_budget
    }

    /// Fails if `what` takes more than the budget. The size is a float so that it cannot overflow.
    pub(crate) fn afford(&self, bytes: f64, what: &str, advice: impl Into<Message>) -> Result<()> {
        if bytes <= self.memory_budget as f64 {
            return Ok(());
        }
        let (bytes, budget) = (Bytes(bytes), Bytes(self.memory_budget as f64));
        Err(Error::limit(message!(
            "{what} needs at least {bytes}, over the memory budget of {budget}; {}, or raise {}",
            advice,
            Setting::Memory
        )))
    }

    /// Fails if the observer has asked to stop.
    pub(crate) fn poll(&self) -> Result<()> {
        match &self.observer {
            Some(observer) if observer.cancelled() => {
                Err(Error::new(ErrorKind::Cancelled, "interrupted"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn count(&self, name: impl fmt::Display, value: u64) {
        if let Some(observer) = &self.observer {
            observer.count(&name.to_string(), value);
        }
    }

    /// Begins a phase, which ends when it is dropped.
    pub(crate) fn phase(&self, name: impl Into<String>) -> Phase<'_> {
        let name = name.into();
        if let Some(observer) = &self.observer {
            observer.begin(&name);
        }
        Phase { context: self, name, start: Instant::now() }
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("memory_budget", &self.memory_budget)
            .finish_non_exhaustive()
    }
}

/// A named stretch of work.
pub(crate) struct Phase<'a> {
    context: &'a Context,
    name: String,
    start: Instant,
}

impl Phase<'_> {
    /// Reports progress and polls for cancellation: meant for every thousand steps or so.
    pub(crate) fn progress(&self, done: usize, total: usize) -> Result<()> {
        if let Some(observer) = &self.context.observer {
            observer.progress(&self.name, done as u64, total as u64);
        }
        self.context.poll()
    }

    pub(crate) fn memory_budget(&self) -> u64 {
        self.context.memory_budget
    }

    /// Fails if `what`, which grows as the phase goes on, has outgrown the memory budget.
    pub(crate) fn afford(&self, bytes: usize, what: &str) -> Result<()> {
        self.context
            .afford(bytes as f64, what, || message!("use a smaller input or {}", Setting::Bins))
    }
}

impl Drop for Phase<'_> {
    fn drop(&mut self) {
        if let Some(observer) = &self.context.observer {
            observer.end(&self.name, self.start.elapsed());
        }
    }
}

struct Bytes(f64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const UNITS: [&str; 6] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
        let power = ((self.0.log2() / 10.0) as usize).min(UNITS.len() - 1);
        let digits = usize::from(power > 0);
        write!(f, "{:.digits$} {}", self.0 / 1024f64.powi(power as i32), UNITS[power])
    }
}
