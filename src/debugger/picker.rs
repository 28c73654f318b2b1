//! The list of lessons and examples that a bare `sglrdb` opens with.

use anyhow::Result;
use crossterm::event::{
    self, Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Block, Widget};

use super::app::bottom::hints;
use super::app::command::Command;
use super::app::keys::command_for;
use super::app::layout::inside;
use super::app::screen::put_on_border;
use super::lessons::Lesson;
use super::panes::list::{ListState, Row};
use crate::project::bundled::{EXAMPLES, LESSONS};
use crate::terminal::fullscreen::{ScreenOptions, Terminal};
use crate::terminal::theme::{self, ACCENT, FAINT, PLAIN, STRONG};

pub struct Entry {
    pub name: &'static str,
    /// `lesson` or `grammar`.
    pub kind: &'static str,
    pub title: String,
}

/// The lessons, and then the example grammars.
pub fn entries() -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for &(name, text) in LESSONS {
        entries.push(Entry { name, kind: "lesson", title: Lesson::title_of(text)? });
    }
    for example in EXAMPLES {
        let title = example.summary.to_owned();
        entries.push(Entry { name: example.name, kind: "grammar", title });
    }
    Ok(entries)
}

pub enum Choice {
    Open(&'static str),
    /// Back to the debugger that the list was opened from.
    Return,
    Quit,
}

/// The cursor starts on `offered`. Esc and Ctrl-C do nothing unless the user `can_return`.
pub fn choose(
    terminal: &mut Terminal,
    screen: ScreenOptions,
    offered: Option<&str>,
    can_return: bool,
) -> Result<Choice> {
    let entries = entries()?;
    let mut list = ListState::default();
    list.cursor = entries.iter().position(|entry| Some(entry.name) == offered).or(Some(0));
    loop {
        terminal.capture_mouse(!screen.no_mouse)?;
        terminal.draw(|buffer| {
            draw(&entries, &mut list, can_return, buffer);
            theme::finish(buffer, crate::terminal::diagnostics::colour_allowed(), screen.ascii);
        })?;
        match event::read()? {
            Event::Key(key) if key.kind == KeyEventKind::Release => {}
            Event::Key(key) if key.modifiers == KeyModifiers::CONTROL => match key.code {
                KeyCode::Char('c') if can_return => return Ok(Choice::Return),
                KeyCode::Char('z') => terminal.suspend()?,
                _ => {}
            },
            Event::Key(key) => match command_for(key) {
                Some(Command::Quit) => return Ok(Choice::Quit),
                Some(Command::Cancel) if can_return => return Ok(Choice::Return),
                Some(Command::Activate | Command::Stop(_)) => {
                    return Ok(Choice::Open(entries[list.cursor.unwrap_or(0)].name));
                }
                Some(Command::Move(motion)) => list.apply(motion, 0),
                _ => {}
            },
            Event::Mouse(mouse) => match (mouse.kind, list.row_at(mouse.row)) {
                (MouseEventKind::Down(MouseButton::Left), Some(index)) => {
                    return Ok(Choice::Open(entries[index].name));
                }
                (MouseEventKind::ScrollDown, _) => list.scroll(1),
                (MouseEventKind::ScrollUp, _) => list.scroll(-1),
                _ => {}
            },
            _ => {}
        }
    }
}

fn draw(entries: &[Entry], list: &mut ListState, can_return: bool, buffer: &mut Buffer) {
    let area = buffer.area;
    Block::bordered().border_style(FAINT).render(area, buffer);
    list.draw(inside(area), buffer, entries.len(), |index| {
        let Entry { name, kind, title } = &entries[index];
        Row::default()
            .add(format!("{kind:<9}"), FAINT)
            .add(format!("{name:<18}"), ACCENT)
            .add(title, PLAIN)
            .fitted(inside(area).width)
    });
    put_on_border(
        buffer,
        area,
        &Line::styled(" sglrdb: scannerless generalized LR parsing, step by step ", STRONG),
    );
    let keys = hints(&[
        ("↑ ↓", "choose"),
        ("Enter", "open"),
        ("q", "quit"),
        if can_return { ("Esc", "back") } else { ("sglrdb FILE", "debugs your own grammar") },
    ]);
    put_on_border(buffer, Rect { y: area.bottom().saturating_sub(1), ..area }, &keys);
}
