//! What the Shifter, Delayed and Rejected panes have in common: one row for each entry of a list.

use std::marker::PhantomData;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::search::{Hit, Pattern};
use super::{Motion, Pane, Response};
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::travel::Goal;
use crate::terminal::theme::FAINT;

/// One of the parser's lists at the current step.
pub trait Entries {
    fn of(session: &Session) -> Self;

    fn len(&self) -> usize;

    fn row(&self, session: &Session, index: usize, width: u16) -> Row;

    fn select(&self, session: &Session, index: usize) -> Selection;

    /// The entry that the last step added or changed.
    fn changed(&self, session: &Session) -> Option<usize>;

    fn detail(&self, _session: &Session) -> Option<String> {
        (self.len() > 0).then(|| self.len().to_string())
    }

    /// What a search looks at.
    fn text(&self, _session: &Session, _index: usize) -> String {
        String::new()
    }

    fn goal(&self, _session: &Session, _index: usize) -> Option<Goal> {
        None
    }
}

pub struct SimpleList<E> {
    list: ListState,
    follows: bool,
    entries: PhantomData<E>,
}

impl<E> Default for SimpleList<E> {
    fn default() -> Self {
        Self { list: ListState::default(), follows: true, entries: PhantomData }
    }
}

impl<E: Entries> SimpleList<E> {
    fn selected(&self, session: &Session) -> Response {
        self.list.cursor.map_or(Response::Nothing, |index| {
            Response::Select(E::of(session).select(session, index))
        })
    }
}

impl<E: Entries> Pane for SimpleList<E> {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let entries = E::of(session);
        let is_new_step = std::mem::take(&mut self.follows);
        if let Some(row) = self.list.cursor.or(entries.changed(session))
            && (is_new_step || self.list.height() != area.height)
        {
            self.list.reveal(row..row + 1, area.height);
        }
        self.list.draw(area, buffer, entries.len(), |index| {
            entries.row(session, index, area.width).fitted(area.width)
        });
        if entries.len() == 0 {
            buffer.set_stringn(area.x, area.y, "(empty)", area.width.into(), FAINT);
        }
    }

    fn detail(&self, session: &Session) -> Option<String> {
        E::of(session).detail(session)
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        self.list.apply(motion, self.list.top());
        self.selected(session)
    }

    fn activate(&mut self, session: &Session) -> Response {
        let entries = E::of(session);
        let index = self.list.cursor.unwrap_or(self.list.top());
        if index >= entries.len() {
            return Response::Nothing;
        }
        entries.goal(session, index).map_or(Response::Nothing, Response::Go)
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.list.row_at(position.y) {
            None => Response::Nothing,
            Some(_) if self.list.click(position.y) => self.activate(session),
            Some(_) => self.selected(session),
        }
    }

    fn hits(&self, session: &Session, pattern: &Pattern) -> Vec<Hit> {
        let entries = E::of(session);
        (0..entries.len())
            .filter(|&index| pattern.is_in(&entries.text(session, index)))
            .map(Hit::Row)
            .collect()
    }

    fn place(&self, _session: &Session) -> Option<Hit> {
        self.list.cursor.map(Hit::Row)
    }

    fn show_hit(&mut self, session: &Session, hit: Hit) -> Response {
        if let Hit::Row(row) = hit {
            self.list.select(row);
        }
        self.selected(session)
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down.signum());
    }

    fn drop_cursor(&mut self) {
        self.list.reset();
        self.follows = true;
    }
}
