//! What long work reports to, and the memory it may take.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::{Error, ErrorKind, Message, Result, Setting, memory};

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

    /// The user should know this now: the work looks like taking hours, a value is estimated from a
    /// sample, or a setting plays no part.
    fn warn(&self, warning: &Message) {}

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
    watch: Option<Arc<Watch>>,
    /// What helps the whole job fit, in place of what would help any one step.
    advice: Option<Message>,
}

/// What threads and buffers take beside the job's own data.
const OVERHEAD: u64 = 12 << 20;

/// The memory of the process when the job began, and when it was last looked at.
struct Watch {
    baseline: u64,
    start: Instant,
    microseconds: AtomicU64,
}

impl Context {
    /// A budget of 8 GiB, and no observer.
    pub fn new() -> Self {
        Self { memory_budget: 8 << 30, observer: None, watch: None, advice: None }
    }

    /// Refuses, with [`ErrorKind::Limit`], any step that is estimated to need more bytes than this.
    #[must_use]
    pub fn with_memory_budget(mut self, bytes: u64) -> Self {
        self.memory_budget = bytes;
        self
    }

    /// Also stops the job once the process holds more than the budget above `baseline`, which is
    /// usually [what it held](crate::memory::resident) at the start. Jobs that run at once on clones
    /// of this context then share the budget.
    #[must_use]
    pub fn with_memory_watch(mut self, baseline: u64) -> Self {
        self.watch =
            Some(Arc::new(Watch { baseline, start: Instant::now(), microseconds: 0.into() }));
        self
    }

    /// Fails if the process is watched, and holds more than `times` the budget.
    ///
    /// # Errors
    /// With [`ErrorKind::Limit`], and advice.
    pub fn check_memory(&self, times: f64) -> Result<()> {
        self.check_room(0, times)
    }

    /// Refuses a stretch with no check, if what it is about to take would not fit beside the rest.
    pub(crate) fn expect(&self, bytes: usize) -> Result<()> {
        // To look takes longer than a small job does.
        if bytes < 1 << 20 { Ok(()) } else { self.check_room(bytes as u64, 1.15) }
    }

    fn check_room(&self, more: u64, times: f64) -> Result<()> {
        let Some(watch) = &self.watch else { return Ok(()) };
        let held = (memory::resident() + more).saturating_sub(watch.baseline + OVERHEAD) as f64;
        self.afford(
            if held > times * self.memory_budget as f64 { held } else { 0.0 },
            "the job",
            smaller,
        )
    }

    /// Reports to `observer`.
    #[must_use]
    pub fn with_observer(mut self, observer: Arc<dyn Observer>) -> Self {
        self.observer = Some(observer);
        self
    }

    /// The same, but whatever is over the budget gets this `advice`.
    pub(crate) fn advising(&self, advice: Message) -> Self {
        Self { advice: Some(advice), ..self.clone() }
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
            self.advice.clone().unwrap_or_else(|| advice.into()),
            Setting::Memory
        )))
    }

    /// Fails if the observer has asked to stop, or the process has outgrown the budget.
    pub(crate) fn poll(&self) -> Result<()> {
        if let Some(watch) = &self.watch {
            let now = watch.start.elapsed().as_micros() as u64;
            if now > watch.microseconds.load(Relaxed) + 1_000 {
                self.check_memory(1.0)?;
                watch.microseconds.store(now, Relaxed);
            }
        }
        match &self.observer {
            Some(observer) if observer.cancelled() => {
                Err(Error::new(ErrorKind::Cancelled, "interrupted"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn warn(&self, warning: &Message) {
        self.observer.iter().for_each(|observer| observer.warn(warning));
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
        Phase { context: self, name, start: Instant::now(), pace: Mutex::default() }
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
    pace: Mutex<Pace>,
}

/// How far a phase had come when it was last looked at, and what that foretold.
#[derive(Default)]
struct Pace {
    seconds: f64,
    done: usize,
    /// The seconds that the whole phase seemed to need.
    forecast: Option<f64>,
    has_warned: bool,
}

impl Pace {
    /// The hours left, once, if they are over one. The pace is looked at whenever the time has
    /// doubled, and two forecasts in a row must agree: a few dear steps say nothing of the rest.
    fn hours_left(&mut self, seconds: f64, done: usize, total: usize) -> Option<f64> {
        if self.has_warned || seconds < (2.0 * self.seconds).max(5.0) {
            return None;
        }
        // If steps grow dearer, time grows as a power of their number. A high power is a stall.
        let power = (seconds / self.seconds).ln() / (done as f64 / self.done as f64).ln();
        let forecast = (self.done > 0 && done > self.done && power <= 4.0)
            .then(|| seconds * (total as f64 / done as f64).powf(power.max(1.0)));
        let both =
            forecast.zip(self.forecast).filter(|(new, old)| new.max(*old) < 2.0 * new.min(*old));
        let hours = both.map(|(new, _)| (new - seconds) / 3600.0).filter(|&hours| hours > 1.0);
        *self = Self { seconds, done, forecast, has_warned: hours.is_some() };
        hours
    }
}

/// What makes any job smaller.
fn smaller() -> Message {
    let (degree, scale) = (Setting::Degree, Setting::MaxScale);
    message!(
        "ask for a lower {}, set a {} if it has a scale, or give a smaller input",
        degree,
        scale
    )
}

impl Phase<'_> {
    /// Reports progress and polls for cancellation: meant for every thousand steps or so.
    pub(crate) fn progress(&self, done: usize, total: usize) -> Result<()> {
        if let Some(observer) = &self.context.observer {
            observer.progress(&self.name, done as u64, total as u64);
            let seconds = self.start.elapsed().as_secs_f64();
            let pace =
                self.pace.try_lock().ok().and_then(|mut it| it.hours_left(seconds, done, total));
            if let Some(hours) = pace {
                let name = &self.name;
                observer.warn(&message!(
                    "going by its pace so far, the phase \"{name}\" needs about {hours:.0} h more; {}",
                    smaller()
                ));
            }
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

/// The warnings of a phase of a million steps that has `done` so many by each of its first 200 seconds.
#[cfg(test)]
fn forecasts(done: impl Fn(f64) -> f64) -> Vec<f64> {
    let (mut pace, seconds) = (Pace::default(), (1..200).map(f64::from));
    seconds
        .filter_map(|at| pace.hours_left(at, done(at) as usize, 1_000_000))
        .map(f64::round)
        .collect()
}

#[test]
fn a_slow_pace_is_told_once() {
    assert_eq!(forecasts(|seconds| seconds * 1e6 / 36_000.0), [10.0]);
    assert_eq!(forecasts(|seconds| 1e6 * (seconds / 7_200.0).cbrt()), [2.0]);
    assert_eq!(forecasts(|seconds| seconds * 1e3), [0.0; 0]);
}

#[test]
fn a_stall_foretells_nothing() {
    assert_eq!(
        forecasts(|seconds| if seconds < 150.0 { 5_000.0 + seconds } else { 1e6 }),
        [0.0; 0]
    );
    assert_eq!(forecasts(|seconds| if seconds < 15.0 { seconds } else { 4e3 * seconds }), [0.0; 0]);
}
