//! A progress bar on standard error, for work that turns out to be long. It shows only on a
//! terminal.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const FIRST_SHOWN_AFTER: Duration = Duration::from_millis(400);
const REFRESH: Duration = Duration::from_millis(100);

/// The bar that is on the screen.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Takes the bar away while `print` writes lines.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    match &*shown() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does `work`, and meanwhile shows how much of how much `progress` says is done.
pub fn during<T>(
    label: &'static str,
    progress: impl Fn() -> (usize, usize) + Send,
    work: impl FnOnce() -> T,
) -> T {
    if !std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        return work();
    }
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut pause = FIRST_SHOWN_AFTER;
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                pause = REFRESH;
                let mut bar = shown();
                let style = ProgressStyle::with_template("{msg} {bar:30} {percent}%")
                    .expect("the template is valid");
                let bar = bar.get_or_insert_with(|| {
                    ProgressBar::new(1).with_style(style).with_message(label)
                });
                let (done, total) = progress();
                bar.set_length(total.max(1) as u64);
                bar.set_position(done as u64);
            }
            shown().take().inspect(ProgressBar::finish_and_clear);
        });
        let _running = running;
        work()
    })
}
