//! A progress bar on standard error, for work that turns out to be long. It shows only on a
//! terminal.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const FIRST_SHOWN_AFTER: Duration = Duration::from_millis(400);
const REFRESH: Duration = Duration::from_millis(100);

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
            let mut bar = None;
            while ended.recv_timeout(if bar.is_some() { REFRESH } else { FIRST_SHOWN_AFTER })
                == Err(RecvTimeoutError::Timeout)
            {
                let style = ProgressStyle::with_template("{msg} {bar:30} {percent}%")
                    .expect("the template is valid");
                let bar = bar.get_or_insert_with(|| {
                    ProgressBar::new(1).with_style(style).with_message(label)
                });
                let (done, total) = progress();
                bar.set_length(total.max(1) as u64);
                bar.set_position(done as u64);
            }
            bar.inspect(ProgressBar::finish_and_clear);
        });
        let _running = running;
        work()
    })
}
