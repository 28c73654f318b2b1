//! The Items pane: the item set of a state above, its actions and what was withheld below.

mod entries;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use self::entries::Entry;
use super::list::ListState;
use super::search::{Hit, Pattern};
use super::{Motion, Pane, Response};
use crate::debugger::session::Session;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::terminal::english::counted;

const PAGE: u16 = 10;

/// The upper or the lower part of the pane.
#[derive(Default)]
struct Section {
    entries: Vec<Entry>,
    list: ListState,
}

impl Section {
    fn height(&self) -> u16 {
        u16::try_from(self.entries.len()).unwrap_or(u16::MAX)
    }

    fn draw(&mut self, session: &Session, follows_step: bool, area: Rect, buffer: &mut Buffer) {
        if follows_step
            && let Some(row) = self.entries.iter().position(|entry| entry.is_current(session))
        {
            self.list.reveal(row..row + 1, area.height);
        }
        self.list.draw(area, buffer, self.entries.len(), |row| {
            self.entries[row].row(session, area.width).fitted(area.width)
        });
    }
}

/// The items and the actions scroll apart, so that a long item set never hides the actions. Rows
/// are counted through both.
#[derive(Default)]
pub struct ItemsPane {
    items: Section,
    actions: Section,
    has_followed: bool,
    is_unfolded: bool,
}

impl ItemsPane {
    fn update(&mut self, session: &Session) {
        let is_whole = self.is_unfolded || session.all_steps;
        self.items.entries =
            if is_whole { entries::items(session) } else { entries::folded_items(session) };
        self.actions.entries = entries::actions(session);
    }

    /// How many rows would show all of it.
    pub fn rows_wanted(&mut self, session: &Session) -> u16 {
        self.update(session);
        self.items.height().saturating_add(self.actions.height())
    }

    fn first_action(&self) -> usize {
        self.items.entries.len()
    }

    fn cursor(&self) -> Option<usize> {
        let among_actions = self.actions.list.cursor.map(|row| self.first_action() + row);
        self.items.list.cursor.or(among_actions)
    }

    fn select(&mut self, session: &Session, row: usize) -> Response {
        self.items.list.cursor = None;
        self.actions.list.cursor = None;
        let (section, row) = match row.checked_sub(self.first_action()) {
            None => (&mut self.items, row),
            Some(row) => (&mut self.actions, row),
        };
        let Some(entry) = section.entries.get(row) else { return Response::Nothing };
        section.list.select(row);
        Response::Select(entry.select(session))
    }
}

impl Pane for ItemsPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let gap = u16::from(area.height > self.rows_wanted(session).max(8));
        let room = area.height - gap;
        let room_for_actions = room.saturating_sub(self.items.height()).max(room * 3 / 5);
        let lower = self.actions.height().min(room_for_actions);
        let upper = self.items.height().min(room - lower);
        let follows_step = !self.has_followed;
        self.items.draw(session, follows_step, Rect { height: upper, ..area }, buffer);
        let below = Rect { y: area.y + upper + gap, height: lower, ..area };
        self.actions.draw(session, follows_step, below, buffer);
        self.has_followed = true;
    }

    fn detail(&self, session: &Session) -> Option<String> {
        let state = session.parser().stack(session.subject()).state;
        Some(format!(
            "state {state} · {}",
            counted(session.parser().table().items(state).len(), "item")
        ))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        let count = self.first_action() + self.actions.entries.len();
        let Some(last) = count.checked_sub(1) else { return Response::Nothing };
        let row = match (self.cursor(), motion) {
            (_, Motion::Right) | (None, Motion::Up) => self.first_action(),
            (_, Motion::Left) | (None, _) => 0,
            (Some(row), _) => row.saturating_add_signed(motion.rows(PAGE)),
        };
        self.select(session, row.min(last))
    }

    fn activate(&mut self, session: &Session) -> Response {
        self.is_unfolded = !self.is_unfolded;
        self.update(session);
        self.cursor().map_or(Response::Nothing, |row| self.select(session, row))
    }

    fn hits(&self, session: &Session, pattern: &Pattern) -> Vec<Hit> {
        let all = [entries::items(session), entries::actions(session)].concat();
        let rows = 0..all.len();
        rows.filter(|&row| pattern.is_in(&all[row].text(session))).map(Hit::Row).collect()
    }

    fn place(&self, _session: &Session) -> Option<Hit> {
        self.cursor().map(Hit::Row)
    }

    fn show_hit(&mut self, session: &Session, hit: Hit) -> Response {
        let Hit::Row(row) = hit else { return Response::Nothing };
        self.is_unfolded = true;
        self.update(session);
        self.select(session, row)
    }

    fn breakpoint(&self, session: &Session) -> Option<Breakpoint> {
        Some(Breakpoint::State(session.parser().stack(session.subject()).state.index()))
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        let action = self.actions.list.row_at(position.y).map(|row| self.first_action() + row);
        match self.items.list.row_at(position.y).or(action) {
            Some(row) => self.select(session, row),
            None => Response::Nothing,
        }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.items.list.scroll(down);
        self.actions.list.scroll(down);
    }

    fn drop_cursor(&mut self) {
        self.items.list.reset();
        self.actions.list.reset();
        self.has_followed = false;
        self.is_unfolded = false;
    }
}
