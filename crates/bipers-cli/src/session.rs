//! Threads, the memory budget, and all that goes to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use bipers::{Context, Error, ErrorKind, Message, Observer, Result, memory};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::drafts;

/// Work that is over sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Running")]
pub struct SessionFlags {
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Refuse a job that needs more memory, such as 500M or 16G [default: three quarters of
    /// what the machine, its control groups and ulimit allow]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,
    /// Print sizes, counts of operations and the time of each phase
    #[arg(long, global = true)]
    stats: bool,
    /// Print neither progress nor how the input was understood
    #[arg(short, long, global = true)]
    quiet: bool,
}

/// One run of the program.
pub struct Session {
    context: Context,
    reporter: Arc<Reporter>,
    quiet: bool,
}

struct Reporter {
    start: Instant,
    /// None unless standard error is a terminal.
    bar: Option<ProgressBar>,
    /// Whether there are many inputs, so that the bar counts them and not the steps of a phase.
    in_batch: AtomicBool,
    /// None without `--stats`.
    stats: Option<Mutex<Vec<(String, Figure)>>>,
}

enum Figure {
    Count(u64),
    Time(Duration),
}

impl Session {
    pub fn start(flags: &SessionFlags) -> Result<Self> {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let threads = flags.threads.map_or_else(cores, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().map_err(|error| Error::new(ErrorKind::Io, error.to_string()))?;
        let shows_progress = !flags.quiet && io::stderr().is_terminal();
        let reporter = Arc::new(Reporter {
            start: Instant::now(),
            bar: shows_progress.then(bar),
            in_batch: AtomicBool::new(false),
            stats: flags.stats.then(Mutex::default),
        });
        let context =
            Context::new().with_memory_budget(flags.memory.unwrap_or_else(memory::default_budget));
        let context = context.with_memory_watch(memory::resident()).with_observer(reporter.clone());
        guard(context.clone(), reporter.clone());
        Ok(Self { context, reporter, quiet: flags.quiet })
    }

    /// What the library's long work takes.
    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Tells the user something, unless `--quiet`.
    pub fn note(&self, note: impl Display) {
        if !self.quiet {
            self.reporter.print(note);
        }
    }

    /// Reports an error that does not end the run.
    pub fn report(&self, error: &Error) {
        self.reporter.print(format_args!("error: {error}"));
    }

    /// Does `work` as a phase of `--stats`, with the progress bar out of its way.
    pub fn timed<T>(&self, phase: &str, work: impl FnOnce() -> T) -> T {
        if let Some(bar) = self.reporter.phase_bar() {
            bar.finish_and_clear();
        }
        let start = Instant::now();
        let result = work();
        self.reporter.end(phase, start.elapsed());
        result
    }

    pub fn begin_batch(&self, inputs: usize) {
        if let Some(bar) = self.reporter.phase_bar() {
            bar.set_message("inputs");
            bar.set_length(inputs as u64);
            bar.set_position(0);
        }
        self.reporter.in_batch.store(true, Relaxed);
    }

    pub fn advance_batch(&self) {
        self.reporter.bar.iter().for_each(|bar| bar.inc(1));
    }

    /// Prints the statistics, if they were asked for.
    pub fn finish(&self) {
        self.reporter.bar.iter().for_each(ProgressBar::finish_and_clear);
        self.reporter.end("total", self.reporter.start.elapsed());
        let Some(stats) = &self.reporter.stats else { return };
        let stats = stats.lock().unwrap_or_else(PoisonError::into_inner);
        let width = stats.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        for (name, figure) in stats.iter() {
            match figure {
                Figure::Count(count) => print(format_args!("{name:width$} {count:>12}")),
                Figure::Time(time) => {
                    print(format_args!("{name:width$} {:>12.3} s", time.as_secs_f64()));
                }
            }
        }
    }
}

/// Writes a line to standard error, which may be closed.
pub fn print(line: impl Display) {
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Ends the process if it outgrows the budget between two of the library's own checks.
fn guard(context: Context, reporter: Arc<Reporter>) {
    _ = std::thread::Builder::new().spawn(move || {
        loop {
            // Memory fills at a few gigabytes a second, so a large budget needs few looks.
            let room = context.memory_budget().saturating_sub(memory::resident());
            std::thread::sleep(Duration::from_micros((room >> 16).clamp(1_000, 200_000)));
            if let Err(error) = context.check_memory(1.15) {
                reporter.print(format_args!("error: {error}"));
                drafts::abandon(1);
            }
        }
    });
}

/// A bar that appears only once the work has gone on for a while.
fn bar() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{spinner} {elapsed:>3} {msg:32!} {bar:30} {percent:>3}%");
    let bar =
        ProgressBar::hidden().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let shown = bar.clone();
    std::thread::spawn(move || {
        std::thread::sleep(PATIENCE);
        if !shown.is_finished() {
            shown.set_draw_target(ProgressDrawTarget::stderr());
            shown.enable_steady_tick(Duration::from_millis(100));
        }
    });
    bar
}

impl Reporter {
    fn print(&self, line: impl Display) {
        match &self.bar {
            Some(bar) => bar.suspend(|| print(line)),
            None => print(line),
        }
    }

    fn phase_bar(&self) -> Option<&ProgressBar> {
        self.bar.as_ref().filter(|_| !self.in_batch.load(Relaxed))
    }

    /// Figures of one name add up, as they do over many inputs.
    fn record(&self, name: &str, figure: Figure) {
        let Some(stats) = &self.stats else { return };
        let mut stats = stats.lock().unwrap_or_else(PoisonError::into_inner);
        for (_, known) in stats.iter_mut().filter(|(known, _)| known == name) {
            match (known, &figure) {
                (Figure::Count(sum), Figure::Count(count)) => return *sum += count,
                (Figure::Time(sum), Figure::Time(time)) => return *sum += *time,
                _ => {}
            }
        }
        stats.push((name.into(), figure));
    }
}

impl Observer for Reporter {
    fn begin(&self, phase: &str) {
        self.progress(phase, 0, 0);
    }

    fn progress(&self, phase: &str, done: u64, total: u64) {
        if let Some(bar) = self.phase_bar() {
            bar.set_message(phase.to_owned());
            bar.set_length(total.max(1));
            bar.set_position(done.min(total));
        }
    }

    fn end(&self, phase: &str, elapsed: Duration) {
        self.record(phase, Figure::Time(elapsed));
    }

    fn warn(&self, warning: &Message) {
        self.print(format_args!("warning: {warning}"));
    }

    fn count(&self, name: &str, value: u64) {
        self.record(name, Figure::Count(value));
    }
}

/// The bytes in a size such as `500M`, `1.5GiB` or `16GB`. Units are powers of 1,024.
fn size(text: &str) -> std::result::Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].trim_end_matches("IB").trim_end_matches('B');
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    let bytes = power.zip(number.trim().parse::<f64>().ok());
    let bytes = bytes.map(|(power, number)| (number * 1024f64.powi(power as i32)) as u64);
    bytes.filter(|&bytes| bytes > 0).ok_or("give a size with its unit, such as 500M or 16G")
}
