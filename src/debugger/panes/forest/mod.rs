//! The Forest pane: the pieces under a stack, as trees that fold.

mod label;
mod picture;
mod rows;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use self::rows::{Content, Folds, ForestRow};
use super::{Motion, Pane, Response, selection};
use crate::debugger::panes::list::ListState;
use crate::debugger::session::{Selection, Session};
use crate::terminal::theme::FAINT;

#[derive(Default)]
pub struct ForestPane {
    folds: Folds,
    rows: Vec<ForestRow>,
    last_piece: usize,
    list: ListState,
    /// The height at which the last piece was scrolled into view.
    followed_at: Option<u16>,
    /// The levels of indentation that are left out, and where the rows begin on the screen.
    outdent: usize,
    x: u16,
}

impl ForestPane {
    pub fn open_ambiguities(&mut self, open: bool) {
        self.folds.set_ambiguities(open);
        self.drop_cursor();
    }

    /// The reading under the cursor.
    pub fn pick(&self, session: &Session) -> Option<sglr_engine::Pick> {
        let Content::Reading { node, derivation, .. } = self.rows.get(self.list.cursor?)?.content
        else {
            return None;
        };
        Some(session.parser().forest().pick(node, derivation))
    }

    pub fn picture(&self, session: &Session) -> crate::pictures::Picture {
        picture::of(session, &rows::build(session, &self.folds, true).0)
    }

    fn selected(&self, session: &Session) -> Response {
        let Some(row) = self.list.cursor.and_then(|index| self.rows.get(index)) else {
            return Response::Nothing;
        };
        Response::Select(match row.content {
            Content::Node { node, ref derivations } => {
                selection::of_node(session, node, derivations)
            }
            Content::Reading { node, derivation, number, .. } => {
                let selection = selection::of_node(session, node, &[derivation]);
                let plain = || format!("Reading {number} of {} u uses it.", selection.description);
                Selection {
                    description: session
                        .removal_of(derivation)
                        .map_or_else(plain, |removal| session.removal_sentence(removal)),
                    ..selection
                }
            }
            Content::Chars(ref span) => Selection {
                description: format!("The characters at {}.", session.span_text(span.clone())),
                span: Some(span.clone()),
                ..Selection::default()
            },
            Content::EarlierPieces(offset) => Selection {
                description: "Select a lower stack to see these pieces.".to_owned(),
                span: Some(0..offset),
                ..Selection::default()
            },
        })
    }

    /// Where the cursor starts: at the last piece if that is in sight.
    fn home(&self) -> usize {
        self.last_piece.max(self.list.top())
    }
}

impl Pane for ForestPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let selected = self
            .list
            .cursor
            .and_then(|index| self.rows.get(index))
            .map(|row| (row.depth, row.content.clone()));
        (self.rows, self.last_piece) = rows::build(session, &self.folds, area.height >= 15);
        // Another height unfolds other rows.
        let is_selected = |row: &ForestRow| {
            selected
                .as_ref()
                .is_some_and(|(depth, content)| (row.depth, &row.content) == (*depth, content))
        };
        if self.followed_at != Some(area.height)
            && !self.list.cursor.and_then(|index| self.rows.get(index)).is_some_and(is_selected)
        {
            self.list.cursor = self.rows.iter().position(is_selected);
        }
        if self.followed_at.replace(area.height) != Some(area.height) {
            let rows = self
                .list
                .cursor
                .map_or(self.last_piece..self.rows.len(), |cursor| cursor..cursor + 1);
            self.list.reveal(rows, area.height);
        }
        // Deep rows slide to the left; any that are still too deep stand at the deepest level that fits.
        let most_indent = usize::from(area.width) / 5;
        let depths = || {
            self.rows[self.list.clone().visible(area, self.rows.len())].iter().map(|row| row.depth)
        };
        let cursor_depth =
            self.list.cursor.and_then(|index| self.rows.get(index)).map(|row| row.depth);
        let all_fit = depths()
            .max()
            .unwrap_or(0)
            .saturating_sub(most_indent)
            .min(depths().min().unwrap_or(0));
        (self.outdent, self.x) =
            (all_fit.max(cursor_depth.unwrap_or(0).saturating_sub(most_indent)), area.x);
        self.list.draw(area, buffer, self.rows.len(), |index| {
            let row = &self.rows[index];
            let indent = row.depth.saturating_sub(self.outdent).min(most_indent * 3 / 2);
            label::row(session, row, indent, area.width.into()).fitted(area.width)
        });
        if self.rows.is_empty() {
            buffer.set_stringn(area.x, area.y, "(empty)", area.width.into(), FAINT);
        }
    }

    fn detail(&self, session: &Session) -> Option<String> {
        Some(format!("under stack {}", session.parser().stack(session.forest_stack().0).state))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        match (self.list.cursor.map(|index| (index, &self.rows[index])), motion) {
            (Some((_, &ForestRow { fold: Some((key, true)), .. })), Motion::Left) => {
                self.folds.set(key, false)
            }
            (Some((_, &ForestRow { fold: Some((key, false)), .. })), Motion::Right) => {
                self.folds.set(key, true)
            }
            (Some((index, row)), Motion::Left) => {
                self.list.select(
                    self.rows[..index]
                        .iter()
                        .rposition(|above| above.depth < row.depth)
                        .unwrap_or(index),
                );
            }
            (_, Motion::Right) => self.list.apply(Motion::Down, self.home()),
            _ => self.list.apply(motion, self.home()),
        }
        self.selected(session)
    }

    fn activate(&mut self, session: &Session) -> Response {
        let index = self.list.cursor.unwrap_or(self.home());
        let Some(row) = self.rows.get(index) else { return Response::Nothing };
        if let Some((key, open)) = row.fold {
            self.folds.set(key, !open);
        }
        self.list.select(index);
        self.selected(session)
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        let Some(index) = self.list.row_at(position.y) else { return Response::Nothing };
        let marker = usize::from(self.x) + 2 * self.rows[index].depth.saturating_sub(self.outdent);
        let is_second_click = self.list.cursor.replace(index) == Some(index);
        if is_second_click || (marker..marker + 2).contains(&position.x.into()) {
            self.activate(session)
        } else {
            self.selected(session)
        }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    fn drop_cursor(&mut self) {
        self.list.reset();
        self.followed_at = None;
    }
}
