//! The Forest pane: the trees under a stack or of the whole input, as rows that fold.

pub mod compare;
mod content;
mod folds;
mod label;
mod picture;
mod pieces;
mod revealing;
mod rows;
mod searching;
mod selecting;
mod walks;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use sglr_engine::{LinkId, Pick, StackId};

use self::content::{Content, Form, View};
use self::folds::Folds;
use self::label::Label;
use self::pieces::Scope;
use self::revealing::{Request, Revealed, lines_around};
use self::rows::{Defaults, ForestRow, Rows};
pub use self::walks::Target;
use super::list::ListState;
use super::search::{Hit, Pattern};
use super::{Motion, Pane, Response};
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::survey::NodeName;
use crate::terminal::theme::FAINT;

/// In an input of at most this many characters, all short phrases start open.
const SHORT_INPUT: usize = 400;
/// In a pane of this height, the readings of a short input start open.
const ROOM_FOR_READINGS: u16 = 15;

/// All that the rows depend on, apart from the step and the folds.
#[derive(Clone, Copy, PartialEq)]
struct Basis {
    stack: (StackId, Option<LinkId>),
    is_stepped: bool,
    is_surveyed: bool,
    shows_layout: bool,
    has_room: bool,
}

#[derive(Default)]
pub struct ForestPane {
    scope: Scope,
    form: Form,
    folds: Folds,
    rows: Rows,
    /// `None` once the rows are stale.
    built_for: Option<Basis>,
    request: Option<Request>,
    revealed: Option<Revealed>,
    /// Whether the pane has chosen where to open at this step.
    has_opened: bool,
    list: ListState,
    /// The height at which the pane last scrolled to what matters.
    scrolled_at: Option<u16>,
    /// As last drawn.
    area: Rect,
    /// The levels of indentation that are left out.
    outdent: usize,
}

impl ForestPane {
    /// A pane for another grammar or input. It keeps what does not depend on them.
    pub fn renewed(self) -> Self {
        Self { form: self.form, request: self.request, area: self.area, ..Self::default() }
    }

    pub fn is_abstract(&self) -> bool {
        self.form == Form::Abstract
    }

    fn view<'a>(&self, session: &'a Session) -> View<'a> {
        View::new(session, self.scope, self.form)
    }

    fn cursor_row(&self) -> Option<&ForestRow> {
        self.rows.all.get(self.list.cursor?)
    }

    /// The reading under the cursor, with its node.
    pub fn pick(&self, session: &Session) -> Option<(NodeName, Pick)> {
        let Content::Reading { of, .. } = self.cursor_row()?.content else { return None };
        let view = self.view(session);
        Some((view.name(of.node), view.forest.pick(of.node, of.derivation)))
    }

    /// The ambiguity that the cursor or the revealed node is in, or else the first of the last
    /// piece.
    fn ambiguity(&self, session: &Session) -> Option<&Content> {
        let is_ambiguity = |&index: &usize| {
            let content = &self.rows.all[index].content;
            content.is_ambiguity()
                && !content.node().is_some_and(|node| self.view(session).forest.is_rejected(node))
        };
        let index = match self.list.cursor.or(self.revealed_row()) {
            Some(index) => self.rows.ancestry(index).find(is_ambiguity),
            None => (self.rows.last_piece..self.rows.all.len()).find(is_ambiguity),
        };
        Some(&self.rows.all[index?].content)
    }

    fn defaults(&self, view: View, last_piece: Option<&Content>) -> Defaults<'static> {
        let session = view.session;
        let end = last_piece.map_or(0, |content| view.span(content).end);
        let is_short = session.input().char_count() <= SHORT_INPUT;
        Defaults {
            near: match &self.revealed {
                Some(revealed) => revealed.near.clone(),
                None => lines_around(session, end.saturating_sub(1)..end),
            },
            prominent_depth: if self.revealed.is_some() && !is_short { 0 } else { 4 },
            opens_readings: is_short && self.area.height >= ROOM_FOR_READINGS,
            opens_within_readings: is_short || self.form == Form::Abstract,
            common: None,
        }
    }

    /// Makes the rows, unless they are current. The cursor stays on its node.
    fn build(&mut self, session: &Session) {
        let view = self.view(session);
        let basis = Basis {
            stack: session.forest_stack(),
            is_stepped: view.is_stepped(),
            is_surveyed: session.survey().is_some(),
            shows_layout: session.shows_layout,
            has_room: self.area.height >= ROOM_FOR_READINGS,
        };
        if self.built_for.replace(basis) == Some(basis) {
            return;
        }
        let selected = self.cursor_row().map(|row| (row.depth, row.content.clone()));
        let pieces = view.pieces();
        let defaults = self.defaults(view, pieces.first().map(|piece| &piece.content));
        self.rows = Rows::build(view, pieces, &self.folds, &defaults);
        let is_selected = |row: &ForestRow| {
            selected
                .as_ref()
                .is_some_and(|(depth, content)| row.depth == *depth && row.content == *content)
        };
        if !self.cursor_row().is_some_and(is_selected) {
            self.list.cursor = self.rows.all.iter().position(is_selected);
        }
    }

    fn selection(&self, session: &Session) -> Option<Selection> {
        self.cursor_row()?;
        Some(selecting::selection(self.view(session), &self.rows, self.list.cursor?))
    }

    fn selected(&self, session: &Session) -> Response {
        self.selection(session).map_or(Response::Nothing, Response::Select)
    }

    /// Where the cursor starts: at the revealed node or the last piece, if that is in sight.
    fn home(&self) -> usize {
        self.revealed_row().unwrap_or(self.rows.last_piece).max(self.list.top())
    }

    fn toggle_fold(&mut self, index: usize) {
        if let Some(fold) = self.rows.all[index].fold {
            self.folds.set(fold.key, !fold.is_open);
            self.built_for = None;
        }
    }

    /// Forgets the rows, and the place in them.
    fn follow_parse(&mut self) {
        self.list.reset();
        self.rows = Rows::default();
        self.built_for = None;
        self.scrolled_at = None;
        self.revealed = None;
        self.has_opened = false;
        self.folds.open_way([]);
    }

    /// Deep rows slide to the left, as far as the shallowest row in sight and the cursor allow.
    fn choose_outdent(&mut self, most_indent: usize) {
        let visible = self.list.visible(self.area, self.rows.all.len());
        let depths = self.rows.all[visible.clone()].iter().map(|row| row.depth);
        let deepest = depths.clone().max().unwrap_or(0);
        let for_all = deepest.saturating_sub(most_indent / 2).min(depths.min().unwrap_or(0));
        let marked = self.list.cursor.or(self.revealed_row()).filter(|row| visible.contains(row));
        let marked_depth = marked.map_or(0, |row| self.rows.all[row].depth);
        self.outdent = for_all.max(marked_depth.saturating_sub(most_indent));
    }
}

impl Pane for ForestPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        self.area = area;
        self.build(session);
        if self.scrolled_at.replace(area.height) != Some(area.height) {
            match self.list.cursor.or(self.revealed_row()) {
                Some(index) => self.scroll_to(session, index, area.height.into()),
                None => self.list.reveal(self.rows.last_piece..self.rows.all.len(), area.height),
            }
        }
        let width = usize::from(area.width);
        let most_indent = width / 6;
        self.choose_outdent(most_indent);
        let view = self.view(session);
        self.list.draw(area, buffer, self.rows.all.len(), |index| {
            let row = &self.rows.all[index];
            let indent = row.depth.saturating_sub(self.outdent).min(most_indent * 2);
            Label { view, row, width }.spell(indent).fitted(area.width)
        });
        if self.rows.all.is_empty() {
            buffer.set_stringn(area.x, area.y, "(empty)", width, FAINT);
        }
    }

    fn detail(&self, session: &Session) -> Option<String> {
        let form = if self.form == Form::Abstract { "abstract · " } else { "" };
        if !self.view(session).is_stepped() {
            let extent = if session.trees().is_some() { "whole input" } else { "up to the error" };
            return Some(format!("{form}{extent}"));
        }
        Some(format!(
            "{form}under stack {}",
            session.parser().stack(session.forest_stack().0).state
        ))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        match (self.list.cursor.zip(self.cursor_row()), motion) {
            (Some((index, row)), Motion::Left) if row.is_open() => self.toggle_fold(index),
            (Some((index, row)), Motion::Right) if row.is_folded() => self.toggle_fold(index),
            (Some((index, _)), Motion::Left) => {
                let parent = self.rows.ancestry(index).nth(1);
                self.list.select(parent.unwrap_or(index));
            }
            (_, Motion::Right) => self.list.apply(Motion::Down, self.home()),
            _ => self.list.apply(motion, self.home()),
        }
        self.selected(session)
    }

    fn activate(&mut self, session: &Session) -> Response {
        let index = self.list.cursor.unwrap_or(self.home());
        if index >= self.rows.all.len() {
            return Response::Nothing;
        }
        self.toggle_fold(index);
        self.list.select(index);
        self.selected(session)
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        let Some(index) = self.list.row_at(position.y) else { return Response::Nothing };
        let Some(row) = self.rows.all.get(index) else { return Response::Nothing };
        let marker = usize::from(self.area.x) + 2 * row.depth.saturating_sub(self.outdent);
        let is_second_click = self.list.cursor.replace(index) == Some(index);
        if is_second_click || (marker..marker + 2).contains(&position.x.into()) {
            self.activate(session)
        } else {
            self.selected(session)
        }
    }

    fn hits(&self, session: &Session, pattern: &Pattern) -> Vec<Hit> {
        searching::hits(View::new(session, Scope::Whole, self.form), pattern)
    }

    fn place(&self, session: &Session) -> Option<Hit> {
        let span = self.view(session).span(&self.cursor_row()?.content);
        Some(Hit::Text { start: span.start, end: span.end })
    }

    fn show_hit(&mut self, session: &Session, hit: Hit) -> Response {
        let Hit::Text { start, end } = hit else { return Response::Nothing };
        self.scope = Scope::Whole;
        let request = Request { target: Target::Text(start..end), selects: true, reading: None };
        self.carry_out(session, &request).map_or(Response::Nothing, Response::Select)
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    fn drop_cursor(&mut self) {
        self.scope = Scope::Stack;
        self.follow_parse();
    }
}
