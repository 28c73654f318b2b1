//! The list of lessons and examples that a bare `sglrdb` opens with.

use anyhow::Result;
use crossterm::event::{
    self, Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind,
};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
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

/// The lessons that show at first.
const CORE: [&str; 6] =
    ["shift-reduce", "split-merge", "priorities", "longest-match", "keywords", "fix-a-fault"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    Core,
    OtherLessons,
    Examples,
}

impl Entry {
    fn group(&self) -> Group {
        match self.kind {
            "lesson" if CORE.contains(&self.name) => Group::Core,
            "lesson" => Group::OtherLessons,
            _ => Group::Examples,
        }
    }
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Entry(&'a Entry),
    /// A group that folds, and how many entries it has.
    Heading(Group, usize),
}

fn items<'a>(entries: &'a [Entry], unfolded: &[Group]) -> Vec<Item<'a>> {
    let of = |group| entries.iter().filter(move |entry| entry.group() == group).map(Item::Entry);
    let mut items: Vec<_> = of(Group::Core).collect();
    for group in [Group::OtherLessons, Group::Examples] {
        items.push(Item::Heading(group, of(group).count()));
        items.extend(of(group).filter(|_| unfolded.contains(&group)));
    }
    items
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
    let offered = entries.iter().find(|entry| Some(entry.name) == offered).unwrap_or(&entries[0]);
    let mut unfolded = vec![offered.group()];
    let is_offered = |item: &Item| matches!(item, Item::Entry(entry) if entry.name == offered.name);
    list.cursor = items(&entries, &unfolded).iter().position(is_offered);
    loop {
        let items = items(&entries, &unfolded);
        let mut opened = None;
        terminal.capture_mouse(!screen.no_mouse)?;
        terminal.draw(|buffer| {
            draw(&items, &unfolded, &mut list, can_return, buffer);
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
                Some(Command::Activate | Command::Stop(_)) => opened = list.cursor,
                Some(Command::Move(motion)) => list.apply(motion, 0),
                _ => {}
            },
            Event::Mouse(mouse) => match (mouse.kind, list.row_at(mouse.row)) {
                (MouseEventKind::Down(MouseButton::Left), Some(index)) => {
                    list.select(index);
                    opened = Some(index);
                }
                (MouseEventKind::ScrollDown, _) => list.scroll(1),
                (MouseEventKind::ScrollUp, _) => list.scroll(-1),
                _ => {}
            },
            _ => {}
        }
        match opened.map(|index| items[index]) {
            Some(Item::Entry(entry)) => return Ok(Choice::Open(entry.name)),
            Some(Item::Heading(group, _)) if unfolded.contains(&group) => {
                unfolded.retain(|&other| other != group)
            }
            Some(Item::Heading(group, _)) => unfolded.push(group),
            None => {}
        }
    }
}

fn draw(
    items: &[Item],
    unfolded: &[Group],
    list: &mut ListState,
    can_return: bool,
    buffer: &mut Buffer,
) {
    let area = buffer.area;
    Block::bordered().border_style(FAINT).render(area, buffer);
    let rows = inside(area).inner(Margin::new(0, 1));
    list.draw(rows, buffer, items.len(), |index| {
        let row = match items[index] {
            Item::Entry(entry) => {
                Row::default().add(format!("  {:<18}", entry.name), ACCENT).add(&entry.title, PLAIN)
            }
            Item::Heading(group, count) => {
                let marker = if unfolded.contains(&group) { "▾" } else { "▸" };
                let what =
                    if group == Group::Examples { "example grammars" } else { "more lessons" };
                Row::default().add(format!("{marker} {count} {what}"), STRONG)
            }
        };
        row.fitted(rows.width)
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
