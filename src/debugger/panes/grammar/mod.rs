//! The Grammar pane: the source with the current production marked, and a switch for each
//! declaration.

mod colours;
mod line;

use std::ops::Range;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use sglr_engine::{DeclarationId, Grammar, ProductionId, Rule, SourceFile, Span};

use self::colours::Colours;
use super::search::{Hit, Pattern};
use super::{Motion, Pane, Response};
use crate::debugger::panes::list::ListState;
use crate::debugger::session::Session;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::travel::Direction;

/// The user's place in the file that shows.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cursor {
    /// From 1.
    line: usize,
    /// One of those on that line.
    declaration: Option<DeclarationId>,
}

#[derive(Default)]
pub struct GrammarPane {
    file: usize,
    cursor: Option<Cursor>,
    /// Whether the user went to the cursor's declaration, and not just to its line.
    is_on_declaration: bool,
    /// What was last scrolled into view for the parse's sake, and the pane's height then.
    followed: Option<(Span, u16)>,
    list: ListState,
    height: u16,
    /// Of the file that was last drawn.
    colours: Option<Colours>,
}

/// One of the author's declarations, with its place.
struct Switch {
    file: usize,
    line: usize,
    id: DeclarationId,
}

fn file_index(grammar: &Grammar, span: &Span) -> usize {
    grammar.files().iter().position(|file| file.path() == span.file().path()).unwrap_or(0)
}

/// A start production that nobody wrote has its whole module for a span, and marks only the heading.
fn marked_bytes(grammar: &Grammar, span: &Span) -> Range<usize> {
    let Range { start, end } = span.range();
    let is_start =
        grammar.productions().any(|(_, one)| one.rule() == Rule::Start && one.span() == span);
    start..if is_start { end.min(span.file().line_range(span.line()).end) } else { end }
}

/// In reading order.
fn switches(grammar: &Grammar) -> Vec<Switch> {
    let mut all = Vec::new();
    for (id, declaration) in grammar.declarations() {
        if !declaration.is_generated() {
            let span = declaration.span();
            all.push(Switch { file: file_index(grammar, span), line: span.line(), id });
        }
    }
    all.sort_by_key(|switch| (switch.file, grammar.declaration(switch.id).span().range().start));
    all
}

impl GrammarPane {
    fn source<'a>(&self, session: &'a Session) -> &'a Arc<SourceFile> {
        let files = session.grammar().files();
        &files[self.file.min(files.len() - 1)]
    }

    /// Scrolls a line into view, with some lines around it.
    fn reveal(&mut self, line: usize, height: u16) {
        let margin = (usize::from(height) / 4).max(usize::from(height > 2));
        self.list.reveal(line.saturating_sub(margin + 1)..line + margin, height);
    }

    fn production_on(&self, session: &Session, line: usize) -> Option<ProductionId> {
        let file = self.source(session);
        let is_here = |span: &Span| span.file().path() == file.path() && span.line() == line;
        let mut written = session
            .grammar()
            .productions()
            .filter(|(_, production)| production.rule() == Rule::Written);
        written.find(|(_, production)| is_here(production.span())).map(|(id, _)| id)
    }

    fn select(
        &mut self,
        session: &Session,
        line: usize,
        declaration: Option<DeclarationId>,
    ) -> Response {
        let grammar = session.grammar();
        self.is_on_declaration = declaration.is_some();
        let declaration = declaration.or(self.on_line(&switches(grammar), line).first().copied());
        self.cursor = Some(Cursor { line, declaration });
        self.reveal(line, self.height);
        let production = self.production_on(session, line);
        let source = declaration
            .map(|id| grammar.declaration(id).span())
            .or(production.map(|id| grammar.production(id).span()));
        let description = match (declaration, production) {
            (Some(_), _) => "",
            (None, Some(_)) => "b sets a breakpoint on this production.",
            (None, None) => "← and → go from declaration to declaration.",
        }
        .to_owned();
        Response::Select(Selection {
            declaration,
            source: source.cloned(),
            description,
            ..Selection::default()
        })
    }

    fn on_line(&self, switches: &[Switch], line: usize) -> Vec<DeclarationId> {
        let here = switches.iter().filter(|switch| switch.file == self.file && switch.line == line);
        here.map(|switch| switch.id).collect()
    }

    fn chosen_declaration(&self) -> Option<DeclarationId> {
        self.cursor?.declaration
    }

    fn has_cursor_on(&self, line: usize) -> bool {
        self.cursor.is_some_and(|cursor| cursor.line == line)
    }

    /// The line of the cursor, else the marked line, else the first in sight.
    fn line(&self, session: &Session) -> usize {
        if let Some(cursor) = self.cursor {
            return cursor.line;
        }
        match session.source() {
            Some(span) if file_index(session.grammar(), &span) == self.file => span.line(),
            _ => self.list.top() + 1,
        }
    }

    /// Selects the next or the previous declaration, also in another file.
    fn turn_to_declaration(&mut self, session: &Session, direction: Direction) -> Response {
        let all = switches(session.grammar());
        if all.is_empty() {
            return Response::Nothing;
        }
        let here = (self.file, self.line(session));
        let chosen = all.iter().position(|switch| Some(switch.id) == self.chosen_declaration());
        let first_from_here = all.partition_point(|switch| (switch.file, switch.line) < here);
        let index = match (chosen, direction) {
            (None, Direction::Forward) => first_from_here % all.len(),
            _ => direction.turn(chosen.unwrap_or(first_from_here), all.len()),
        };
        let Switch { file, line, id } = all[index];
        self.file = file;
        self.select(session, line, Some(id))
    }

    pub fn turn_to_file(&mut self, session: &Session, direction: Direction) -> Response {
        let file = direction.turn(self.file, session.grammar().files().len());
        self.show_hit(session, Hit::Line { file, line: 1 })
    }

    /// A line past the end of the file means its last.
    pub fn go_to_line(&mut self, session: &Session, line: usize) -> Response {
        let line = line.clamp(1, self.source(session).line_count());
        self.show_hit(session, Hit::Line { file: self.file, line })
    }

    /// Drops the cursor, so that the pane opens at the line of the selection or the step.
    pub fn follow_source(&mut self) {
        self.cursor = None;
        self.followed = None;
    }
}

impl Pane for GrammarPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let is_browsing = self.cursor.is_some() && session.selection.is_some();
        let current = if is_browsing { None } else { session.source() };
        if let Some(Cursor { line, .. }) = self.cursor
            && self.height != area.height
        {
            self.reveal(line, area.height);
        }
        self.height = area.height;
        if let Some(span) = current.clone()
            && self.followed != Some((span.clone(), area.height))
        {
            self.file = file_index(session.grammar(), &span);
            self.cursor = None;
            self.reveal(span.line(), area.height);
            self.followed = Some((span, area.height));
        }
        let current = current.filter(|span| file_index(session.grammar(), span) == self.file);
        let current = current.map(|span| marked_bytes(session.grammar(), &span));
        let file = self.source(session);
        if !self.colours.as_ref().is_some_and(|known| Arc::ptr_eq(&known.file, file)) {
            self.colours = Some(Colours::of(session.grammar(), file));
        }
        let switches = switches(session.grammar());
        let mut list = self.list.clone();
        list.draw(area, buffer, self.source(session).line_count(), |index| {
            let on_line = self.on_line(&switches, index + 1);
            self.row(session, index + 1, &on_line, current.clone()).fitted(area.width)
        });
        self.list = list;
    }

    fn detail(&self, session: &Session) -> Option<String> {
        Some(session.spelling.text(&self.source(session).name()))
    }

    fn legend(&self) -> Option<Line<'static>> {
        Some(super::key_legend(&[("← →", "declaration"), ("Enter", "off, on")]))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        match motion {
            Motion::Left => self.turn_to_declaration(session, Direction::Backward),
            Motion::Right => self.turn_to_declaration(session, Direction::Forward),
            _ => {
                let line = self.line(session).saturating_add_signed(motion.rows(self.height));
                self.go_to_line(session, line)
            }
        }
    }

    fn activate(&mut self, session: &Session) -> Response {
        match self.chosen_declaration() {
            Some(declaration) => Response::Switch(declaration),
            None => self.turn_to_declaration(session, Direction::Forward),
        }
    }

    fn breakpoint(&self, session: &Session) -> Option<Breakpoint> {
        let grammar = session.grammar();
        match self.production_on(session, self.line(session)) {
            Some(id) if !self.is_on_declaration => Some(Breakpoint::of_production(grammar, id)),
            _ => Some(Breakpoint::of_declaration(grammar, self.chosen_declaration()?)),
        }
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.list.row_at(position.y).map(|row| row + 1) {
            Some(line) if self.has_cursor_on(line) => self.activate(session),
            Some(line) => self.select(session, line, None),
            None => Response::Nothing,
        }
    }

    fn hits(&self, session: &Session, pattern: &Pattern) -> Vec<Hit> {
        let mut hits = Vec::new();
        for (file, source) in session.grammar().files().iter().enumerate() {
            for line in 1..=source.line_count() {
                // Grammars align their columns with runs of spaces, which nobody wants to type.
                let text = &source.text()[source.line_range(line)];
                let spaced = text.split_whitespace().collect::<Vec<_>>().join(" ");
                if pattern.is_in(text) || pattern.is_in(&spaced) {
                    hits.push(Hit::Line { file, line });
                }
            }
        }
        hits
    }

    fn place(&self, session: &Session) -> Option<Hit> {
        Some(Hit::Line { file: self.file, line: self.line(session) })
    }

    fn show_hit(&mut self, session: &Session, hit: Hit) -> Response {
        let Hit::Line { file, line } = hit else { return Response::Nothing };
        self.file = file;
        self.select(session, line, None)
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    /// The cursor goes once the parse is about another place, so that it survives a switch.
    fn drop_cursor(&mut self) {
        self.followed = None;
    }
}
