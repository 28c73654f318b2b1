//! The Items pane: the item set of a state above, its actions and what was withheld below.

mod entries;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use self::entries::{Entry, entries};
use super::list::ListState;
use super::search::{Hit, Pattern};
use super::{Motion, Pane, Response};
use crate::debugger::session::Session;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::terminal::english::counted;

#[derive(Default)]
pub struct ItemsPane {
    /// The items and the verdicts scroll apart, so that a long item set never hides the actions.
    lists: [ListState; 2],
    entries: [Vec<Entry>; 2],
    has_followed: bool,
}

impl ItemsPane {
    /// Counted through both lists.
    fn cursor(&self) -> Option<usize> {
        self.lists[0].cursor.or(self.lists[1].cursor.map(|row| self.entries[0].len() + row))
    }

    fn select(&mut self, session: &Session, section: usize, row: usize) -> Response {
        self.lists[1 - section].cursor = None;
        self.lists[section].select(row);
        Response::Select(self.entries[section][row].select(session))
    }
}

impl Pane for ItemsPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        self.entries = entries(session);
        let [items, verdicts] =
            self.entries.each_ref().map(|entries| u16::try_from(entries.len()).unwrap_or(u16::MAX));
        let gap = u16::from(area.height > 8);
        let room = area.height - gap;
        let lower = verdicts.min(room.saturating_sub(items).max(room * 3 / 5));
        let upper = items.min(room - lower);
        let areas = [
            Rect { height: upper, ..area },
            Rect { y: area.y + upper + gap, height: lower, ..area },
        ];
        for ((list, entries), area) in self.lists.iter_mut().zip(&self.entries).zip(areas) {
            if !self.has_followed
                && let Some(row) = entries.iter().position(|entry| entry.is_current(session))
            {
                list.reveal(row..row + 1, area.height);
            }
            list.draw(area, buffer, entries.len(), |row| {
                entries[row].row(session, area.width).fitted(area.width)
            });
        }
        self.has_followed = true;
    }

    fn detail(&self, session: &Session) -> Option<String> {
        let state = session.parser().stack(session.subject()).state;
        Some(format!("state {state} · {}", counted(self.entries[0].len(), "item")))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        let [items, verdicts] = self.entries.each_ref().map(Vec::len);
        let cursor = self.cursor();
        let row = match (cursor, motion) {
            _ if items == 0 => return Response::Nothing,
            (_, Motion::Right) | (None, Motion::Up) => items - usize::from(verdicts == 0),
            (_, Motion::Left) | (None, _) => 0,
            (Some(row), _) => row.saturating_add_signed(motion.rows(10)).min(items + verdicts - 1),
        };
        self.show_hit(session, Hit::Row(row))
    }

    fn hits(&self, session: &Session, pattern: &Pattern) -> Vec<Hit> {
        let rows = entries(session).into_iter().flatten().enumerate();
        rows.filter(|(_, entry)| pattern.is_in(&entry.text(session)))
            .map(|(row, _)| Hit::Row(row))
            .collect()
    }

    fn place(&self, _session: &Session) -> Option<Hit> {
        self.cursor().map(Hit::Row)
    }

    fn show_hit(&mut self, session: &Session, hit: Hit) -> Response {
        let Hit::Row(row) = hit else { return Response::Nothing };
        self.entries = entries(session);
        match row.checked_sub(self.entries[0].len()) {
            None => self.select(session, 0, row),
            Some(verdict) => self.select(session, 1, verdict),
        }
    }

    fn breakpoint(&self, session: &Session) -> Option<Breakpoint> {
        Some(Breakpoint::State(session.parser().stack(session.subject()).state.index()))
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        let hit =
            (0..2).find_map(|section| Some((section, self.lists[section].row_at(position.y)?)));
        hit.map_or(Response::Nothing, |(section, row)| self.select(session, section, row))
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.lists.iter_mut().for_each(|list| list.scroll(down));
    }

    fn drop_cursor(&mut self) {
        self.lists.iter_mut().for_each(ListState::reset);
        self.has_followed = false;
    }
}
