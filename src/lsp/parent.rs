//! The client's process. Its pipes may outlive it in a child of its own, so the server watches it too.

use std::sync::mpsc::Sender;
use std::time::Duration;

use super::transport::Arrival;

const INTERVAL: Duration = Duration::from_millis(500);

/// Tells `inbox` once the process has ended.
pub(super) fn watch(process: u32, inbox: Sender<Arrival>) {
    std::thread::spawn(move || {
        while is_running(process) {
            std::thread::sleep(INTERVAL);
        }
        inbox.send(Arrival::END)
    });
}

/// Sends no signal: it only asks whether one could be sent.
#[cfg(unix)]
pub(super) fn is_running(process: u32) -> bool {
    use nix::{errno::Errno, sys::signal::kill, unistd::Pid};
    i32::try_from(process).is_ok_and(|process| kill(Pid::from_raw(process), None) != Err(Errno::ESRCH))
}

/// Here only the end of the input tells.
#[cfg(not(unix))]
pub(super) fn is_running(_: u32) -> bool {
    true
}
