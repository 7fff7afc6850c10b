//! A line on the terminal that shows how far a long run has come.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::driver::Progress;

/// A run shorter than this shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);

/// Does `work`, and wipes the line before it returns.
pub(super) fn show_during<R>(progress: &Progress, work: impl FnOnce() -> R) -> R {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let (start, mut wait, mut width) = (Instant::now(), DELAY, 0);
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let [checked, found] =
                    [&progress.checked, &progress.found].map(|count| count.load(Ordering::Relaxed));
                let line = format!(
                    "checking: {checked} of {found} modules done, {:.1} s",
                    start.elapsed().as_secs_f32()
                );
                (wait, width) = (REFRESH, width.max(line.len()));
                _ = write!(io::stderr(), "\r{line:width$}");
            }
            if width > 0 {
                _ = write!(io::stderr(), "\r{:width$}\r", "");
            }
        });
        let _running = running;
        work()
    })
}
