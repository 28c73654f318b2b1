//! A progress bar on standard error, for work that turns out to be long. It shows only on a
//! terminal.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crossterm::execute;
use crossterm::style::Print;
use crossterm::terminal::{Clear, ClearType};

const FIRST_SHOWN_AFTER: Duration = Duration::from_millis(400);
const REFRESH: Duration = Duration::from_millis(100);
const BAR_WIDTH: usize = 30;

/// Whether a bar is on the screen. Whoever draws or erases it holds the lock.
static IS_SHOWN: Mutex<bool> = Mutex::new(false);

/// Takes the bar away while `print` writes lines. It is back with the next refresh.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    let _lock = erase();
    print()
}

/// Does `work`, and meanwhile shows how much of how much `progress` says is done.
pub fn during<T>(
    label: &'static str,
    progress: impl Fn() -> (usize, usize) + Send,
    work: impl FnOnce() -> T,
) -> T {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    if is_dumb || !std::io::stderr().is_terminal() {
        return work();
    }
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut pause = FIRST_SHOWN_AFTER;
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                pause = REFRESH;
                let columns = crossterm::terminal::size().map_or(0, |(columns, _)| columns);
                draw(&bar(label, progress(), columns.into()));
            }
            drop(erase());
        });
        let _running = running;
        work()
    })
}

/// It leaves the last of the `columns` free, since a line that wraps cannot be erased. 0 is any number.
fn bar(label: &str, (done, total): (usize, usize), columns: usize) -> String {
    let percent = (100 * done as u64 / total.max(1) as u64).min(100) as usize;
    let filled = BAR_WIDTH * percent / 100;
    let line =
        format!("{label} {}{} {percent}%", "█".repeat(filled), "░".repeat(BAR_WIDTH - filled));
    line.chars().take(columns.checked_sub(1).unwrap_or(usize::MAX)).collect()
}

fn draw(line: &str) {
    let mut is_shown = lock();
    *is_shown = true;
    overwrite_line(line);
}

fn erase() -> MutexGuard<'static, bool> {
    let mut is_shown = lock();
    if std::mem::take(&mut *is_shown) {
        overwrite_line("");
    }
    is_shown
}

fn lock() -> MutexGuard<'static, bool> {
    IS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn overwrite_line(text: &str) {
    // A terminal that is gone is no reason to stop the work.
    let _ = execute!(
        std::io::stderr().lock(),
        Print('\r'),
        Print(text),
        Clear(ClearType::UntilNewLine)
    );
}

#[cfg(test)]
mod tests {
    use super::bar;

    #[test]
    fn a_bar_fits_its_line_whatever_the_progress() {
        assert_eq!(bar("parsing", (1, 10), 80), "parsing ███░░░░░░░░░░░░░░░░░░░░░░░░░░░ 10%");
        assert_eq!(bar("parsing", (1, 10), 13), "parsing ███░");
        assert!(bar("trying", (0, 0), 0).ends_with("░ 0%"));
        assert!(bar("trying", (9, 4), 80).ends_with("█ 100%"));
    }
}
