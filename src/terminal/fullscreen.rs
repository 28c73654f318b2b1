//! Takes over the terminal, and gives it back on exit, error, panic and signal.

use std::io::{self, Stdout, Write, stdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

static TAKEN: AtomicBool = AtomicBool::new(false);
/// While an editor has the terminal, Ctrl-C is meant for the editor.
static LENT: AtomicBool = AtomicBool::new(false);

/// The process has been stopped and continued, and the shell has had the terminal meanwhile.
static CONTINUED: AtomicBool = AtomicBool::new(false);

/// Messages for standard error, which would garble the screen. They are printed at the end.
static HELD_MESSAGES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// What the user's terminal can do, or is to be left to do.
#[derive(Clone, Copy, Default)]
pub struct ScreenOptions {
    pub ascii: bool,
    pub no_mouse: bool,
}

pub struct Terminal {
    inner: ratatui::Terminal<CrosstermBackend<io::BufWriter<Stdout>>>,
    captures_mouse: bool,
}

impl Terminal {
    pub fn enter() -> io::Result<Self> {
        let earlier_hook = std::panic::take_hook();
        let drawing_thread = std::thread::current().id();
        std::panic::set_hook(Box::new(move |panic| {
            // The panic of a search is shown in its pane. Printing it would garble the screen.
            if std::thread::current().id() == drawing_thread {
                let _output = stdout().lock();
                restore();
                earlier_hook(panic);
            }
        }));
        super::signals::listen()?;
        #[cfg(target_os = "linux")]
        super::hangup::watch()?;
        let backend = CrosstermBackend::new(io::BufWriter::with_capacity(1 << 16, stdout()));
        let terminal = Self { inner: ratatui::Terminal::new(backend)?, captures_mouse: false };
        take()?;
        Ok(terminal)
    }

    /// Gives the terminal back for as long as `work` takes.
    pub fn lend<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        LENT.store(true, Ordering::SeqCst);
        let result = work();
        LENT.store(false, Ordering::SeqCst);
        take()?;
        self.captures_mouse = false;
        let size = self.inner.size()?;
        self.inner.resize(size.into()).map(|()| result)
    }

    /// Stops the process, as Ctrl-Z does outside raw mode, until the shell continues it.
    pub fn suspend(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        self.lend(|| signal_hook::low_level::raise(signal_hook::consts::SIGTSTP))??;
        Ok(())
    }

    pub fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        match (std::mem::replace(&mut self.captures_mouse, wanted), wanted) {
            (false, true) => execute!(stdout(), EnableMouseCapture),
            (true, false) => execute!(stdout(), DisableMouseCapture),
            _ => Ok(()),
        }
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        if CONTINUED.swap(false, Ordering::SeqCst) {
            let captured = self.captures_mouse;
            self.lend(|| ())?;
            self.capture_mouse(captured)?;
        }
        self.inner.draw(|frame| draw(frame.buffer_mut())).map(drop)
    }

    /// Draws a frame that nobody sees.
    pub fn draw_off_screen(&mut self, draw: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        draw(&mut Buffer::empty(self.inner.size()?.into()));
        Ok(())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        #[cfg(target_os = "linux")]
        super::hangup::exit_if_closed();
        restore();
        let held =
            std::mem::take(&mut *HELD_MESSAGES.lock().unwrap_or_else(PoisonError::into_inner));
        held.into_iter().for_each(print_message);
    }
}

/// Prints to standard error, as soon as the screen is not taken.
pub(super) fn print_message(text: String) {
    if !TAKEN.load(Ordering::SeqCst) {
        // There is nowhere left to report a failure to report.
        let _ = writeln!(io::stderr(), "{text}");
        return;
    }
    let mut held = HELD_MESSAGES.lock().unwrap_or_else(PoisonError::into_inner);
    if !held.contains(&text) {
        held.push(text);
    }
}

fn take() -> io::Result<()> {
    TAKEN.store(true, Ordering::SeqCst);
    enable_raw_mode()?;
    // An old Windows console refuses this, and works without it.
    let _ = execute!(stdout(), EnableBracketedPaste);
    execute!(stdout(), EnterAlternateScreen)
}

/// Errors are ignored: the terminal may be gone, and nothing else can be done.
fn restore() {
    if TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableBracketedPaste);
        let _ = execute!(stdout(), DisableMouseCapture, LeaveAlternateScreen, cursor::Show);
        let _ = disable_raw_mode();
    }
}

#[cfg(unix)]
pub(super) fn is_lent() -> bool {
    LENT.load(Ordering::SeqCst)
}

/// Has the next frame set the terminal up anew, after the process has been stopped.
#[cfg(unix)]
pub(super) fn take_again() {
    CONTINUED.store(true, Ordering::SeqCst);
    // That is an event, which wakes the drawing thread.
    let _ = signal_hook::low_level::raise(signal_hook::consts::SIGWINCH);
}

/// Gives the terminal back, if it is taken. No frame is drawn while the result is held.
#[cfg(unix)]
pub(super) fn give_back_for_good() -> Option<io::StdoutLock<'static>> {
    // A command without a screen may hold the lock for as long as it runs.
    let output = (TAKEN.load(Ordering::SeqCst) || is_lent()).then(|| stdout().lock());
    restore();
    output
}
