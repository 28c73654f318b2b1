//! The help screen: a first page with the few keys that get a user going, and then all the rest.

use std::ops::ControlFlow;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};

use super::bottom::hints;
use super::command::Command;
use super::keys::{self, SECTIONS};
use super::layout::inside;
use super::screen::put_on_border;
use super::typed::TYPED;
use crate::debugger::panes::list::ListState;
use crate::debugger::panes::search::Pattern;
use crate::terminal::spelling::Spelling;
use crate::terminal::theme::{ACCENT, FAINT, STRONG};
use crate::terminal::width::wrap;

/// The keys, and what they get done.
const RECIPES: &[(&str, &str)] = &[
    ("/word Enter w", "see why a word was rejected, and all else that acted on it"),
    ("!", "after that: see what happens without the declaration"),
    ("w F", "get from a syntax error to the whole tree"),
    ("a |", "reach an ambiguity, and compare its readings"),
];

/// The bindings of the first page, each in fewer words than the table of keys has.
const FIRST_KEYS: &[(&str, &str)] = &[
    ("s S", "one step forward, backward"),
    (") (", "one token forward, backward"),
    ("J K", "one line forward, backward"),
    ("w", "why the input fails or is ambiguous, with fixes"),
    ("V", "the abstract syntax tree"),
    ("G", "the grammar, at the line at hand"),
    ("Tab", "the next pane"),
    ("z", "zoom the pane in and out"),
    ("Esc", "close, or stop"),
    ("?", "all keys and commands"),
    ("q", "quit"),
];

const PANES: &[(&str, &str)] = &[
    ("Input", "▲ is the next character, and ~ marks the span of the step or the selection"),
    ("Stacks", "the graph-structured stack; (14) is a stack in state 14"),
    ("Shifter", "the stacks that will take the next character"),
    ("Delayed", "links held back until no reject can hit them, first out at the top"),
    ("Rejected", "what reject productions have ruled out, the latest first"),
    ("Items", "the state's items, its actions, and what a declaration withheld"),
    ("Forest", "the trees under the stack, from the bottom of the stack to its top"),
];

const MARKS: &[(&str, &str)] = &[
    ("◀ ○ ? ✓ ✗", "a stack that is acting, waiting, delayed, done, dead"),
    ("━━Exp━━", "the path of this reduction"),
    ("╌Id?╌ ╌Id ✗╌", "a held link, a rejected link"),
    ("Exp×2", "a link with two readings"),
    ("␣ ε", "layout, and layout that is empty"),
    ("⋯5⋯", "five links, folded; Enter unfolds them"),
    ("in Id", "a link over a part of a token"),
    ("+", "text that F has mended"),
    ("↺", "a cycle"),
    ("(2 amb)", "a folded row with two ambiguities under it"),
    ("Exp › Name", "a chain of injections"),
];

const MOUSE: &[(&str, &str)] = &[
    ("click", "select; a second click is Enter"),
    ("wheel", "scroll the pane"),
    ("drag", "move a border"),
];

const LABEL_WIDTH: usize = 15;

const COLUMN_WIDTH: usize = 76;

#[derive(Default)]
pub struct Help {
    shows_all: bool,
    /// Only the entries with this text show.
    search: String,
    is_typing: bool,
    pub list: ListState,
}

impl Help {
    /// Breaks if the key closes the help.
    pub fn press(&mut self, key: KeyEvent) -> ControlFlow<()> {
        match (key.code, keys::command_for(key)) {
            (KeyCode::Char(c), _) if self.is_typing => self.search.push(c),
            (KeyCode::Backspace, _) if self.is_typing => _ = self.search.pop(),
            (KeyCode::Enter, _) if self.is_typing => self.is_typing = false,
            (_, Some(Command::Move(motion))) => self.list.scroll(motion.rows(self.list.height())),
            (_, Some(Command::Search)) => {
                *self = Self { shows_all: true, is_typing: true, ..Self::default() }
            }
            (_, Some(Command::Help)) if !self.shows_all => {
                *self = Self { shows_all: true, ..Self::default() }
            }
            _ => return ControlFlow::Break(()),
        }
        ControlFlow::Continue(())
    }

    pub fn draw(&mut self, spelling: Spelling, buffer: &mut Buffer) {
        let area = buffer.area;
        let (width, height) = (usize::from(inside(area).width), usize::from(inside(area).height));
        let lines = if self.shows_all {
            in_columns(&self.search, width, height)
        } else {
            [table("Four things to do", RECIPES, width), table("Keys", FIRST_KEYS, width)].concat()
        };
        Block::bordered().border_style(FAINT).render(area, buffer);
        self.list.draw(inside(area), buffer, lines.len(), |index| lines[index].clone());
        put_on_border(buffer, area, &Line::styled(" Help ", STRONG));
        let keys = if self.is_typing || !self.search.is_empty() {
            hints(&[("Search:", &spelling.text(&self.search)), ("Esc", "close")])
        } else if self.shows_all {
            hints(&[("↑ ↓ PgDn", "scroll"), ("/", "search"), ("Esc", "close")])
        } else {
            hints(&[("?", "all keys and commands"), ("/", "search them"), ("Esc", "close")])
        };
        put_on_border(buffer, Rect { y: area.bottom().saturating_sub(1), ..area }, &keys);
    }
}

fn table(title: &'static str, entries: &[(&str, &str)], width: usize) -> Vec<Line<'static>> {
    section(title, entries.iter().map(|&(label, text)| (label.to_owned(), text)), width)
}

fn section<'a>(
    title: &'static str,
    entries: impl IntoIterator<Item = (String, &'a str)>,
    width: usize,
) -> Vec<Line<'static>> {
    let mut lines = vec![Line::from(Span::styled(title, STRONG))];
    for (mut label, text) in entries {
        if label.chars().count() >= LABEL_WIDTH {
            lines.push(Line::from(Span::styled(
                format!("  {}", std::mem::take(&mut label)),
                ACCENT,
            )));
        }
        for line in wrap(text, width.saturating_sub(LABEL_WIDTH + 2)) {
            let label = format!("  {:<LABEL_WIDTH$}", std::mem::take(&mut label));
            lines.push(Line::from(vec![Span::styled(label, ACCENT), line.into()]));
        }
    }
    lines.push(Line::default());
    lines
}

/// The sections that have `search`, with only the entries that have it.
fn sections(search: &str, width: usize) -> Vec<Vec<Line<'static>>> {
    let owned = |entries: &[(&str, &'static str)]| {
        entries.iter().map(|&(label, text)| (label.to_owned(), text)).collect()
    };
    let mut all: Vec<(_, Vec<_>)> = Vec::new();
    for (title, bindings) in SECTIONS.iter() {
        all.push((*title, bindings.iter().map(|one| (one.label.to_owned(), one.help)).collect()));
    }
    let typed = TYPED.iter().map(|typed| (format!(":{} {}", typed.name, typed.usage), typed.help));
    all.push(("Commands (most keys have a name too; : and Tab list them)", typed.collect()));
    all.extend([("Mouse", owned(MOUSE)), ("Panes", owned(PANES)), ("Marks", owned(MARKS))]);

    let pattern = Pattern::new(search);
    for (_, entries) in &mut all {
        entries.retain(|(label, text)| pattern.is_in(label) || pattern.is_in(text));
    }
    all.retain(|(_, entries)| !entries.is_empty());
    all.into_iter().map(|(title, entries)| section(title, entries, width)).collect()
}

/// The whole help for a screen of this size. Two columns are filled a screen at a time, so that what
/// matters most is on the first.
fn in_columns(search: &str, width: usize, height: usize) -> Vec<Line<'static>> {
    if width < 2 * COLUMN_WIDTH {
        return sections(search, width.min(COLUMN_WIDTH)).concat();
    }
    let mut columns: Vec<Vec<Line>> = Vec::new();
    for section in sections(search, COLUMN_WIDTH - 2) {
        match columns.last_mut() {
            Some(column) if column.len() + section.len() <= height + 1 => column.extend(section),
            _ => columns.push(section),
        }
    }
    let mut lines = Vec::new();
    for pair in columns.chunks(2) {
        for row in 0..pair.iter().map(Vec::len).max().unwrap_or(0) {
            let cell = |column: usize| {
                pair.get(column).and_then(|lines| lines.get(row)).cloned().unwrap_or_default()
            };
            let mut line = cell(0);
            line.push_span(" ".repeat(COLUMN_WIDTH.saturating_sub(line.width())));
            line.extend(cell(1));
            lines.push(line);
        }
    }
    lines
}
