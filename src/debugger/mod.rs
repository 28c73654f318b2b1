//! The interactive debugger: a session that commands change, and a screen that is drawn from it.

mod app;
mod breakpoints;
mod command;
mod help;
mod inquiries;
mod keys;
mod layout;
mod list;
mod origin;
mod panes;
mod screen;
mod session;
#[cfg(feature = "benchmark")]
pub mod stopwatch;
mod terminal;
#[cfg(test)]
mod tests;
mod travel;

use std::io::IsTerminal;
use std::time::Duration;

use anyhow::{Result, bail};
use crossterm::event;

use self::app::App;
use self::terminal::Terminal;
use crate::Status;
use crate::cli::DebugArguments;

/// How often the screen is drawn while other threads work.
const REFRESH: Duration = Duration::from_millis(30);

pub fn run(arguments: &DebugArguments) -> Result<Status> {
    if !std::io::stdout().is_terminal() {
        bail!("the debugger needs a terminal; `sglrdb trace` prints the same steps as text");
    }
    let mut app = App::open(arguments)?;
    let mut terminal = Terminal::enter()?;
    while !app.has_quit {
        app.work();
        terminal.capture_mouse(app.mouse)?;
        terminal.draw(|buffer| screen::draw(&mut app, buffer))?;
        let patience = match () {
            () if app.session.is_travelling() => Duration::ZERO,
            () if app.session.inquiries.is_running() => REFRESH,
            () => Duration::from_secs(3600),
        };
        // Keys that are already waiting are handled before the next frame.
        let mut has_event = event::poll(patience)?;
        while has_event && !app.has_quit {
            app.handle(&event::read()?);
            app.work();
            has_event = !app.session.is_travelling() && event::poll(Duration::ZERO)?;
            if has_event {
                // A key may act on what the last one brought into view.
                terminal.rehearse(|buffer| screen::draw(&mut app, buffer))?;
            }
        }
    }
    Ok(Status::Success)
}
