//! The Grammar pane: the source with the current production marked, and a switch for each
//! declaration.

mod line;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use sglr_engine::{DeclarationId, Grammar, ProductionId, Rule, SourceFile, Span};

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::ListState;
use crate::debugger::session::Session;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::debugger::session::selection::Selection;

use super::search::{Hit, Pattern};
use crate::debugger::session::travel::Direction;

#[derive(Default)]
pub struct GrammarPane {
    file: usize,
    /// The user's place: a line from 1, and a declaration on it.
    cursor: Option<(usize, Option<DeclarationId>)>,
    /// Whether the user went to that declaration, and not just to its line.
    is_on_declaration: bool,
    /// What was last scrolled into view for the parse's sake.
    followed: Option<(Span, u16)>,
    list: ListState,
    height: u16,
}

fn file_index(grammar: &Grammar, span: &Span) -> usize {
    grammar.files().iter().position(|file| file.path() == span.file().path()).unwrap_or(0)
}

/// The author's declarations in reading order, each with its file and line.
fn declarations(grammar: &Grammar) -> Vec<((usize, usize), DeclarationId)> {
    let own = grammar.declarations().filter(|(_, declaration)| !declaration.is_generated());
    let mut all: Vec<_> =
        own.map(|(id, d)| ((file_index(grammar, d.span()), d.span().line()), id)).collect();
    all.sort_by_key(|&(place, id)| (place, grammar.declaration(id).span().range().start));
    all
}

impl GrammarPane {
    fn source<'a>(&self, session: &'a Session) -> &'a SourceFile {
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
        let on_line = || {
            declarations(grammar)
                .into_iter()
                .find(|&(place, _)| place == (self.file, line))
                .map(|(_, id)| id)
        };
        self.is_on_declaration = declaration.is_some();
        let declaration = declaration.or_else(on_line);
        self.cursor = Some((line, declaration));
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

    fn line(&self, session: &Session) -> usize {
        let current = || {
            session
                .source()
                .filter(|span| file_index(session.grammar(), span) == self.file)
                .map(|span| span.line())
        };
        self.cursor.map(|(line, _)| line).or_else(current).unwrap_or(self.list.top() + 1)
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
        if let Some((line, _)) = self.cursor
            && self.height != area.height
        {
            self.reveal(line, area.height);
        }
        self.height = area.height;
        if let Some(span) = current
            .clone()
            .filter(|span| self.followed.as_ref() != Some(&(span.clone(), area.height)))
        {
            self.file = file_index(session.grammar(), &span);
            self.cursor = None;
            self.reveal(span.line(), area.height);
            self.followed = Some((span, area.height));
        }
        let current = current.filter(|span| file_index(session.grammar(), span) == self.file);
        let all = declarations(session.grammar());
        let mut list = self.list.clone();
        list.draw(area, buffer, self.source(session).line_count(), |index| {
            let on_line: Vec<_> = all
                .iter()
                .filter(|&&(place, _)| place == (self.file, index + 1))
                .map(|&(_, id)| id)
                .collect();
            self.row(session, index + 1, &on_line, current.as_ref()).fitted(area.width)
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
        let all = declarations(session.grammar());
        let line = self.line(session);
        let chosen = all.iter().position(|&(_, id)| self.cursor == Some((line, Some(id))));
        let next = chosen.map_or_else(
            || all.partition_point(|&(place, _)| place < (self.file, line)),
            |index| index + 1,
        );
        let index = match motion {
            Motion::Left | Motion::Right if all.is_empty() => return Response::Nothing,
            Motion::Right => next % all.len(),
            Motion::Left => (chosen.unwrap_or(next) + all.len() - 1) % all.len(),
            _ => {
                let line = line
                    .saturating_add_signed(motion.rows(self.height))
                    .clamp(1, self.source(session).line_count());
                return self.select(session, line, None);
            }
        };
        let ((file, line), id) = all[index];
        self.file = file;
        self.select(session, line, Some(id))
    }

    fn activate(&mut self, session: &Session) -> Response {
        match self.cursor {
            Some((_, Some(declaration))) => Response::Switch(declaration),
            _ => self.navigate(session, Motion::Right),
        }
    }

    fn breakpoint(&self, session: &Session) -> Option<Breakpoint> {
        let grammar = session.grammar();
        let production = self
            .production_on(session, self.line(session))
            .filter(|_| !self.is_on_declaration)
            .map(|id| Breakpoint::of_production(grammar, id));
        production.or_else(|| Some(Breakpoint::of_declaration(grammar, self.cursor?.1?)))
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.list.row_at(position.y).map(|row| row + 1) {
            Some(line) if self.cursor.is_some_and(|(cursor, _)| cursor == line) => {
                self.activate(session)
            }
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
