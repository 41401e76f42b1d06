//! Files that are half written, which must not outlive the process.

use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// The files that are half written, which an interrupt removes.
pub fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| on_signal(|| abandon(130)));
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes them, and ends the process.
pub fn abandon(status: i32) -> ! {
    let drafts = drafts();
    drafts.iter().for_each(|draft| _ = fs::remove_file(draft));
    std::process::exit(status)
}

/// Handles the signals that end a process, but for those that it was told to ignore, as by `nohup`.
#[cfg(unix)]
fn on_signal(handle: fn()) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXCPU, SIGXFSZ};
    // With a handler, a write past `ulimit -f` fails as any other does.
    _ = signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default());
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    // Only Linux tells which are ignored. Elsewhere a hang-up may be.
    let ignored = mask.and_then(|it| u64::from_str_radix(it.trim(), 16).ok()).unwrap_or(1);
    let heeded =
        [SIGHUP, SIGINT, SIGTERM, SIGXCPU].into_iter().filter(|it| ignored >> (it - 1) & 1 == 0);
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) {
        std::thread::spawn(move || signals.forever().for_each(|_| handle()));
    }
}

#[cfg(not(unix))]
fn on_signal(handle: fn()) {
    _ = ctrlc::try_set_handler(handle);
}
