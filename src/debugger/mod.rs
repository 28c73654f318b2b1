//! The interactive debugger: a session that commands change, and a screen that is drawn from it.

pub mod app;
pub mod lessons;
pub mod panes;
pub mod picker;
pub mod recording;
pub mod session;
#[cfg(feature = "benchmark")]
pub mod stopwatch;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use crossterm::event;

use self::app::{App, Request, screen};
use self::lessons::Lesson;
use self::picker::Choice;
use self::session::opening::SessionOptions;
use crate::project::grammar::GrammarOptions;
use crate::project::input::Subject;
use crate::terminal::editor;
use crate::terminal::fullscreen::{ScreenOptions, Terminal};

/// On Unix, a wait of zero would never see a key.
const SHORTEST_WAIT: Duration = Duration::from_micros(100);

/// Opens a bundled example, or else a lesson.
pub fn open_demo(name: &Path, screen: ScreenOptions) -> Result<App> {
    let grammar = GrammarOptions { path: name.to_owned(), ..GrammarOptions::default() };
    if grammar.example().is_none() {
        return Ok(App::teach(Lesson::open(name)?, screen));
    }
    let subject = Subject { grammar, ..Subject::default() };
    App::open(&SessionOptions { subject, ..SessionOptions::default() }, screen)
}

/// Runs the debugger until the user quits. Without an `app`, it starts with the picker.
pub fn interact(app: Option<App>, screen: ScreenOptions) -> Result<()> {
    let mut terminal = Terminal::enter()?;
    let mut app = match app {
        Some(app) => app,
        None => match picker::choose(&mut terminal, screen, None, false)? {
            Choice::Open(name) => open_demo(Path::new(name), screen)?,
            Choice::Return | Choice::Quit => return Ok(()),
        },
    };
    loop {
        match until_request(&mut app, &mut terminal)? {
            Request::Quit => return Ok(()),
            Request::Picker => {
                let next = app.teaching.lesson.as_ref().and_then(|(lesson, _)| lesson.next);
                match picker::choose(&mut terminal, screen, next, true)? {
                    Choice::Open(name) => app = open_demo(Path::new(name), screen)?,
                    Choice::Return => {}
                    Choice::Quit => return Ok(()),
                }
            }
            Request::Lesson(name) => app = open_demo(Path::new(name), screen)?,
            Request::Suspend => terminal.suspend()?,
            Request::Editor(path, line) => {
                let result = terminal.lend(|| editor::open(&path, line))?;
                app.session.notice = result.err().map(|error| format!("{error:#}."));
            }
        }
    }
}

fn until_request(app: &mut App, terminal: &mut Terminal) -> Result<Request> {
    let mut is_stale = true;
    loop {
        let has_changed = app.work();
        if has_changed || is_stale {
            terminal.capture_mouse(app.mouse)?;
            terminal.draw(|buffer| screen::draw(app, buffer))?;
        }
        // Keys that are already waiting are handled before the next frame.
        let mut has_event = wait_for_event(app.idle_time())?;
        is_stale = has_event;
        while has_event {
            app.handle(&event::read()?);
            if let Some(request) = app.request.take() {
                return Ok(request);
            }
            app.work();
            has_event = !app.session.is_travelling() && wait_for_event(Duration::ZERO)?;
            if has_event {
                // A key may act on what the last one brought into view.
                terminal.draw_off_screen(|buffer| screen::draw(app, buffer))?;
            }
        }
    }
}

/// The reader sleeps for whole milliseconds and spins for the rest, so it gets only a tiny rest.
fn wait_for_event(time: Duration) -> Result<bool> {
    let milliseconds = u64::try_from(time.as_micros().div_ceil(1000))?;
    Ok(event::poll(Duration::from_millis(milliseconds) + SHORTEST_WAIT)?)
}
