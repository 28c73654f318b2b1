//! The interactive debugger: a session that commands change, and a screen that is drawn from it.

mod app;
mod command;
mod help;
mod keys;
mod layout;
mod list;
mod panes;
mod screen;
mod session;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod travel;

use std::io::IsTerminal;
use std::time::Duration;

use anyhow::{Result, bail};
use crossterm::event;

use self::app::App;
use self::terminal::Terminal;
use crate::Status;
use crate::cli::DebugArguments;

/// How long a journey may run between two looks at the keyboard.
const TIME_SLICE: Duration = Duration::from_millis(40);

pub fn run(arguments: &DebugArguments) -> Result<Status> {
    if !std::io::stdout().is_terminal() {
        bail!("the debugger needs a terminal; `sglrdb trace` prints the same steps as text");
    }
    let mut app = App::open(arguments)?;
    let mut terminal = Terminal::enter()?;
    while !app.has_quit {
        terminal.capture_mouse(app.mouse)?;
        terminal.draw(|buffer| screen::draw(&mut app, buffer))?;
        // Keys that are already waiting are handled before the next frame.
        let mut must_wait = !app.session.is_travelling();
        while !app.has_quit && (std::mem::take(&mut must_wait) || event::poll(Duration::ZERO)?) {
            app.handle(&event::read()?);
            app.session.travel_for(TIME_SLICE);
            if app.session.is_travelling() {
                break;
            }
            // A key may act on what the last one brought into view.
            terminal.rehearse(|buffer| screen::draw(&mut app, buffer))?;
        }
        app.session.travel_for(TIME_SLICE);
    }
    Ok(Status::Success)
}
