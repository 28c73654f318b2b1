//! Brings a node into view in the Forest pane: it opens the way to it, and scrolls there.

use std::ops::Range;

use sglr_engine::{Outcome, Pick};

use super::content::{Content, Form};
use super::folds::FoldKey;
use super::pieces::Scope;
use super::walks::{self, Target};
use super::{ForestPane, SHORT_INPUT};
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::survey::NodeName;
use crate::debugger::session::travel::Direction;

const BEHIND_THE_ERROR: &str = " The parse fails before it has a node.";

/// A wish to see a node. It waits until the parser has arrived and the survey is done.
pub struct Request {
    pub target: Target,
    /// Whether the row gets the cursor. If not, it is only scrolled to.
    pub selects: bool,
    /// The reading of the target to select in its place.
    pub reading: Option<Pick>,
}

/// The node that was revealed last.
pub struct Revealed {
    pub content: Content,
    /// The lines that it stands on.
    pub near: Range<usize>,
}

/// The lines that a span stands on; in a short input, all lines.
pub fn lines_around(session: &Session, span: Range<usize>) -> Range<usize> {
    let input = session.input();
    let length = input.char_count();
    if length <= SHORT_INPUT {
        return 0..length + 1;
    }
    let line = |offset: usize| input.line_span(input.line_column(offset.min(length)).0);
    let last = span.end.saturating_sub(1).max(span.start);
    // A whole file can be one line.
    line(span.start).start.max(span.start.saturating_sub(SHORT_INPUT))
        ..line(last).end.min(last + SHORT_INPUT)
}

impl ForestPane {
    /// Until the next move.
    pub fn show_whole_input(&mut self) {
        self.scope = Scope::Whole;
    }

    /// Selects a node of the whole input.
    pub fn reveal(&mut self, target: Target) {
        self.scope = Scope::Whole;
        self.request = Some(Request { target, selects: true, reading: None });
    }

    /// Selects a reading once the parser has arrived.
    pub fn reveal_reading(&mut self, node: NodeName, reading: Pick) {
        self.request =
            Some(Request { target: Target::Node(node), selects: true, reading: Some(reading) });
    }

    /// Selects the next or the previous ambiguity of the whole input. Tells whether there is one.
    pub fn turn_to_ambiguity(&mut self, session: &Session, direction: Direction) -> bool {
        let Some(trees) = session.trees() else { return false };
        let current = self.list.cursor.and(self.ambiguity(session));
        let index = current
            .and_then(|content| trees.ambiguity_index(self.view(session).name(content.node()?)));
        let next = match (index, direction) {
            (Some(index), _) => direction.turn(index, trees.ambiguities.len()),
            (None, Direction::Forward) => 0,
            (None, Direction::Backward) => return false,
        };
        let Some(&name) = trees.ambiguities.get(next) else { return false };
        self.reveal(Target::Node(name));
        true
    }

    pub fn open_ambiguities(&mut self, session: &Session, open: bool) {
        self.folds.set_ambiguities(open);
        self.built_for = None;
        if open && let Some(name) = self.nearest_ambiguity(session) {
            let selects = self.list.cursor.is_some();
            self.request = Some(Request { target: Target::Node(name), selects, reading: None });
        }
    }

    /// The first ambiguity under the cursor, or else the first in the pane. If there is none, the
    /// pane turns to the whole input.
    fn nearest_ambiguity(&mut self, session: &Session) -> Option<NodeName> {
        let trees = session.trees()?;
        let view = self.view(session);
        let within = |span: Range<usize>| {
            trees
                .ambiguities
                .iter()
                .copied()
                .find(|name| span.start <= name.start && name.end <= span.end)
        };
        if let Some(node) = session.new_ambiguity()
            && self.list.cursor.is_none()
            && view.is_stepped()
        {
            return Some(view.name(node));
        }
        let under_cursor = self.cursor_row().and_then(|row| within(view.span(&row.content)));
        let tops = self.rows.all.iter().filter(|row| row.depth == 0);
        let in_pane = under_cursor
            .or_else(|| tops.into_iter().find_map(|row| within(view.span(&row.content))));
        if in_pane.is_none() && !trees.ambiguities.is_empty() {
            self.scope = Scope::Whole;
        }
        in_pane.or(trees.ambiguities.first().copied())
    }

    /// Switches between the forest and the abstract tree, and stays at the same place.
    pub fn toggle_abstract(&mut self, session: &Session) {
        let view = self.view(session);
        let selected = session.selection.as_ref().filter(|selection| selection.is_text);
        let span = selected
            .and_then(|text| text.span.clone())
            .or(self.cursor_row().map(|row| view.span(&row.content)));
        self.form = if self.form == Form::Abstract { Form::Concrete } else { Form::Abstract };
        if session.parser().steps() == 0 {
            self.scope = Scope::Whole;
        }
        self.follow_parse();
        self.request =
            span.map(|span| Request { target: Target::Text(span), selects: true, reading: None });
    }

    /// Does what has been requested, and updates the selection. It runs before a frame is drawn.
    pub fn catch_up(&mut self, session: &mut Session) {
        if session.is_travelling() || session.analyses.survey.is_running() {
            return;
        }
        // The rows name nodes of one forest, and the pane turns to another when the survey comes.
        if self.built_for.is_some_and(|basis| basis.is_stepped != self.view(session).is_stepped()) {
            self.follow_parse();
        }
        if !std::mem::replace(&mut self.has_opened, true) && self.request.is_none() {
            self.request = first_ambiguity_at_the_end(session);
        }
        let Some(request) = self.request.take() else { return };
        let selection = self.carry_out(session, &request);
        let is_behind_error =
            session.error_offset().is_some_and(|error| request.target.span().end > error);
        match (&mut session.selection, selection) {
            (Some(text @ Selection { is_text: true, .. }), Some(row))
                if matches!(request.target, Target::Text(_)) =>
            {
                text.node = row.node;
                text.source = row.source;
            }
            (_, Some(row)) => session.selection = Some(row),
            (Some(text @ Selection { is_text: true, .. }), None)
                if is_behind_error && !text.description.ends_with(BEHIND_THE_ERROR) =>
            {
                text.description += BEHIND_THE_ERROR
            }
            (_, None) => {}
        }
    }

    /// Returns the selection, if it makes one.
    pub(super) fn carry_out(&mut self, session: &Session, request: &Request) -> Option<Selection> {
        let view = self.view(session);
        let roots = view.pieces().into_iter().map(|piece| piece.content).collect();
        let mut way = walks::way_to(view, roots, &request.target);
        if let (Some(pick), Some(ambiguity)) = (&request.reading, way.last()) {
            let mut readings = view.children(ambiguity).into_iter().map(|row| view.resolve(row));
            let is_picked = |reading: &Content| {
                reading
                    .derived()
                    .is_some_and(|of| view.forest.pick(of.node, of.derivation) == *pick)
            };
            way.extend(readings.find(is_picked));
        }
        self.list.cursor = None;
        self.built_for = None;
        self.revealed = way.pop().map(|content| Revealed {
            content,
            near: lines_around(session, request.target.span()),
        });
        self.folds.open_way(way.iter().filter_map(|content| FoldKey::of(view, content, false)));
        self.build(session);
        self.scrolled_at = None;
        if request.selects {
            self.list.cursor = self.revealed_row();
        }
        self.selection(session)
    }

    pub(super) fn revealed_row(&self) -> Option<usize> {
        let revealed = self.revealed.as_ref()?;
        self.rows.all.iter().position(|row| row.content == revealed.content)
    }

    /// Shows a row with what lies under it, and above it the outermost phrase that begins on its
    /// line.
    pub(super) fn scroll_to(&mut self, session: &Session, index: usize, height: usize) {
        let view = self.view(session);
        let near = lines_around(session, view.span(&self.rows.all[index].content));
        let begins_near = |&row: &usize| view.span(&self.rows.all[row].content).start >= near.start;
        let phrase = self.rows.ancestry(index).take_while(begins_near).last().unwrap_or(index);
        let whole = self.rows.subtree(phrase);
        let top = if whole.len() <= height {
            phrase.saturating_sub((height - whole.len()) / 2)
        } else {
            self.rows.subtree(index).end.saturating_sub(height).clamp(phrase, index)
        };
        self.list.reveal(top..top + height, height as u16);
    }
}

/// The final forest opens on its first ambiguity.
fn first_ambiguity_at_the_end(session: &Session) -> Option<Request> {
    let is_at_the_end = matches!(session.parser().outcome(), Some(Outcome::Accepted(_)))
        && session.current_removal().is_none();
    if !is_at_the_end || !session.has_long_input() && session.input().char_count() <= SHORT_INPUT {
        return None;
    }
    let first = session.trees()?.ambiguities.iter().min_by_key(|name| (name.start, name.end))?;
    Some(Request { target: Target::Node(*first), selects: false, reading: None })
}
