//! Times the debugger for the benchmark: keys in, frames out, and no terminal.

use std::time::Duration;

use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use rustix::time::{ClockId, clock_gettime};

use super::app::{App, screen};
use super::session::travel::Goal;

const JUMPS: usize = 200;
const RELOADS: usize = 5;

pub struct Times {
    pub first_end: Duration,
    pub slowest_jump: Duration,
    /// The 99th percentile.
    pub step: Duration,
}

/// Of the thread that draws, so that other work on the machine changes it little.
fn processor_time() -> Duration {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn timed(app: &mut App, act: impl FnOnce(&mut App)) -> Duration {
    let start = processor_time();
    act(app);
    loop {
        app.work();
        screen::draw(app, &mut Buffer::empty(Rect::new(0, 0, 160, 48)));
        if !app.session.is_travelling() {
            return processor_time() - start;
        }
    }
}

fn press(app: &mut App, key: KeyCode) -> Duration {
    timed(app, |app| app.handle(&Event::Key(key.into())))
}

pub fn run_to_the_end(app: &mut App) {
    app.session.finish_move();
    press(app, KeyCode::End);
}

/// Goes to the end, then jumps to scattered places and steps back and forth at each.
pub fn browse(app: &mut App) -> Times {
    // The colours come with the survey.
    app.session.finish_survey();
    app.session.finish_move();
    let first_end = press(app, KeyCode::End);
    let mut slowest_jump = Duration::ZERO;
    let mut steps = Vec::new();
    for jump in 1..=JUMPS {
        let position = jump * 2_654_435_761 % app.session.input().char_count();
        slowest_jump = slowest_jump.max(timed(app, |app| app.session.go(Goal::Position(position))));
        steps.extend("sssssSSSSS".chars().map(|key| press(app, KeyCode::Char(key))));
    }
    steps.sort();
    Times {
        first_end,
        slowest_jump: slowest_jump.max(press(app, KeyCode::End)),
        step: steps[steps.len() * 99 / 100],
    }
}

/// At the end of the input, reads the grammar again as after a save. It is the best of a few times.
pub fn reload(app: &mut App) -> Duration {
    run_to_the_end(app);
    let once = |_| timed(app, |app| app.reload_grammar().expect("it has loaded before"));
    (0..RELOADS).map(once).min().unwrap_or_default()
}
