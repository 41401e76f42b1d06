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
        Self { memory_budget: 8 << 30, observer: None, watch: None }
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

/// How far a phase had come at some time.
#[derive(Default)]
struct Pace {
    seconds: f64,
    done: usize,
    has_warned: bool,
}

impl Pace {
    /// The hours left at the pace since the last call, once, when they are first over one. Steps may
    /// grow dearer, so this is no upper bound.
    fn hours_left(&mut self, seconds: f64, done: usize, total: usize) -> Option<f64> {
        if self.has_warned || seconds < self.seconds + 5.0 {
            return None;
        }
        let (lapse, steps) = (seconds - self.seconds, done.saturating_sub(self.done).max(1));
        let steady = total.saturating_sub(done) as f64 / steps as f64 * lapse;
        // If steps grow dearer, time grows as a power of their number. A few say little of that.
        let power = (seconds / self.seconds).ln() / (steps as f64 / self.done as f64).ln_1p();
        let slowing = match self.done > 0 && total > done {
            true => seconds * ((total as f64 / done as f64).powf(power.min(4.0)) - 1.0),
            false => 0.0,
        };
        let hours = steady.max(slowing) / 3600.0;
        *self = Self { seconds, done: done.max(self.done), has_warned: hours > 1.0 };
        self.has_warned.then_some(hours)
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

#[test]
fn a_slow_pace_is_told_once() {
    let mut pace = Pace::default();
    assert_eq!(pace.hours_left(1.0, 0, 1 << 30), None);
    assert_eq!(pace.hours_left(10.0, 1_000, 8_210), None);
    assert_eq!(pace.hours_left(20.0, 2_000, 8_210), None);
    assert!(pace.hours_left(30.0, 2_010, 8_210).is_some_and(|hours| hours >= 6_200.0 / 3600.0));
    assert_eq!(pace.hours_left(40.0, 2_011, 8_210), None);
}

#[test]
fn a_pace_that_slows_is_told_before_it_is_slow() {
    // The time is the cube of the steps: 8 s for 2,000 of them, and 2 h more for 20,000.
    let mut pace = Pace::default();
    assert_eq!(pace.hours_left(8.0, 2_000, 20_000), None);
    assert_eq!(pace.hours_left(27.0, 3_000, 20_000).map(f64::round), Some(2.0));
}
