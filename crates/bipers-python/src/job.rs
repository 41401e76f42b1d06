//! Running the library: off the GIL, on threads that survive a fork, and stopped by Ctrl-C.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use bipers::{Context, Error, ErrorKind, Message, Observer};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::advice::spelt;

/// How long a signal may wait to be handled.
const PATIENCE: Duration = Duration::from_millis(50);

/// Does `work` within the current `bipers.limits`, while this thread watches for signals.
///
/// All that may use rayon must go through here: its global pool would hang in a forked child.
pub fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Context) -> bipers::Result<T> + Send,
) -> PyResult<T> {
    let limits = py.import("bipers._limits")?;
    let (threads, memory) = limits.call_method0("current")?.extract()?;
    let baseline = limits.call_method0("baseline")?.extract()?;
    let stop = Arc::new(Stop::default());
    let context = Context::new().with_memory_budget(memory).with_memory_watch(baseline);
    let context = context.with_observer(stop.clone());
    let pool = pool(threads)?;
    let outcome = py.detach(|| {
        pool.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            scope.spawn(move |_| {
                let _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&context))));
            });
            loop {
                if let Ok(outcome) = receiver.recv_timeout(PATIENCE) {
                    return Ok(outcome);
                }
                if let Some(Err(signal)) = Python::try_attach(|py| stop.attend(py)) {
                    stop.asked.store(true, Ordering::Relaxed);
                    return Err(signal);
                }
            }
        })
    })?;
    outcome
        .map_err(|_| PyRuntimeError::new_err("bipers failed on a bug of its own"))?
        .map_err(raise)
}

/// The bytes that `write` gives.
pub fn written(
    py: Python<'_>,
    write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()> + Send,
) -> PyResult<Vec<u8>> {
    run(py, |_| {
        let mut bytes = Vec::new();
        write(&mut bytes)?;
        Ok(bytes)
    })
}

/// The cores that this process may use, within any quota of its container.
#[pyfunction]
pub fn cores() -> usize {
    static CORES: AtomicUsize = AtomicUsize::new(0);
    if CORES.load(Ordering::Relaxed) == 0 {
        CORES.store(std::thread::available_parallelism().map_or(1, usize::from), Ordering::Relaxed);
    }
    CORES.load(Ordering::Relaxed)
}

/// The bytes that this process holds.
#[pyfunction]
pub fn resident() -> u64 {
    bipers::memory::resident()
}

/// The budget that suits this machine and job, for one of so many processes.
#[pyfunction]
pub fn default_budget(processes: std::num::NonZero<u64>) -> u64 {
    bipers::memory::shared_budget(processes)
}

/// The exception that stands for `error`.
pub fn raise(error: Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Argument => "argument",
        ErrorKind::Limit => "limit",
        ErrorKind::Io => "io",
        _ => "input",
    };
    Python::attach(|py| {
        let message = spelt(error.cause(), error.file().is_some());
        let details = (kind, message, error.file(), error.line());
        let module = py.import("bipers._errors");
        let made = module.and_then(|module| module.call_method1("translate", details));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

#[derive(Default)]
struct Stop {
    asked: AtomicBool,
    warnings: Mutex<Vec<String>>,
}

impl Stop {
    /// Passes on the library's warnings, and fails if Python has a signal to raise.
    fn attend(&self, py: Python<'_>) -> PyResult<()> {
        let warnings =
            std::mem::take(&mut *self.warnings.lock().unwrap_or_else(PoisonError::into_inner));
        for warning in warnings {
            py.import("warnings")?.call_method1("warn", (warning,))?;
        }
        py.check_signals()
    }
}

impl Observer for Stop {
    fn warn(&self, warning: &Message) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(spelt(warning, false));
    }

    fn cancelled(&self) -> bool {
        self.asked.load(Ordering::Relaxed)
    }
}

/// A pool, and the process that its threads live in.
struct Workers {
    pool: Arc<ThreadPool>,
    process: u32,
}

impl Drop for Workers {
    fn drop(&mut self) {
        // After a fork the threads are gone, perhaps holding locks that ending the pool would take.
        if self.process != std::process::id() {
            std::mem::forget(self.pool.clone());
        }
    }
}

/// The pool of the calling thread. Each has its own, so that Python threads never queue for one.
fn pool(threads: usize) -> PyResult<Arc<ThreadPool>> {
    thread_local!(static WORKERS: RefCell<Option<Workers>> = const { RefCell::new(None) });
    WORKERS.with_borrow_mut(|workers| {
        let process = std::process::id();
        let fits =
            |it: &&Workers| it.process == process && it.pool.current_num_threads() == threads;
        if let Some(workers) = workers.as_ref().filter(fits) {
            return Ok(workers.pool.clone());
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
            raise(Error::new(ErrorKind::Limit, format!("cannot start {threads} threads: {error}")))
        })?;
        Ok(workers.insert(Workers { pool: Arc::new(pool), process }).pool.clone())
    })
}
