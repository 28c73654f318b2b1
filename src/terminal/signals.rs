//! Ends the process on a signal, but not in the middle of a write, and not with the screen taken.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// It is held during work that must not be cut short.
static BUSY: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &'static Mutex<T>) -> MutexGuard<'static, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A signal that comes during `work` ends the process after it.
pub fn uninterrupted<T>(work: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<T> {
    listen()?;
    let _busy = lock(&BUSY);
    work()
}

/// Handles signals from now on. Only the first call counts.
#[cfg(unix)]
pub(super) fn listen() -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    use super::fullscreen;

    static IS_LISTENING: Mutex<bool> = Mutex::new(false);

    let mut is_listening = lock(&IS_LISTENING);
    if *is_listening {
        return Ok(());
    }
    let mut signals =
        signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGCONT, SIGXFSZ])?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            match signal {
                // The write that is too large fails, and reports that.
                SIGXFSZ => {}
                SIGINT | SIGQUIT | SIGCONT if fullscreen::is_lent() => {}
                SIGCONT => fullscreen::take_again(),
                _ => exit_on(signal),
            }
        }
    })?;
    *is_listening = true;
    Ok(())
}

#[cfg(not(unix))]
pub(super) fn listen() -> io::Result<()> {
    Ok(())
}

#[cfg(unix)]
pub(super) fn exit_on(signal: i32) -> ! {
    let _busy = lock(&BUSY);
    let _output = super::fullscreen::give_back_for_good();
    std::process::exit(128 + signal)
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::Command;
    use std::time::Duration;

    const IS_CHILD: &str = "SGLRDB_TEST_GETS_SIGNAL";

    /// It runs itself in another process, which the signal can end.
    #[test]
    fn a_signal_waits_for_the_end_of_the_work() {
        if std::env::var_os(IS_CHILD).is_some() {
            let work = || {
                signal_hook::low_level::raise(signal_hook::consts::SIGTERM)?;
                std::thread::sleep(Duration::from_millis(50));
                eprintln!("the work is done");
                Ok(())
            };
            super::uninterrupted(work).unwrap();
            return std::thread::sleep(Duration::from_secs(60));
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.args(["a_signal_waits_for_the_end_of_the_work", "--nocapture"]).env(IS_CHILD, "");
        let output = child.output().unwrap();
        assert_eq!(output.status.code(), Some(143));
        assert!(String::from_utf8_lossy(&output.stderr).contains("the work is done"));
    }
}
