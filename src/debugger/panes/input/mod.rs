//! The Input pane: the text around the next character, with a row of marks under one line.

mod drawing;
mod glyphs;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};

pub use self::glyphs::line_count;
use self::glyphs::shown_at;
use super::search::{Hit, Pattern};
use super::selection::EXCERPT;
use super::{Motion, Pane, Response, effects};
use crate::debugger::session::Session;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::debugger::session::colouring::Colour;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::travel::Goal;
use crate::terminal::places::nearest_offset;
use crate::terminal::spelling::line_column;
use crate::terminal::theme::{CHANGED, FAINT};

#[derive(Default)]
pub struct InputPane {
    cursor: Option<usize>,
    /// The other end of the span that is being selected.
    anchor: Option<usize>,
    /// The first line shown, from 0, and how many characters of each line are left out in front.
    top: usize,
    left: usize,
    /// The offset that was last scrolled into view.
    revealed: Option<usize>,
    size: Size,
    /// Where each character was drawn.
    drawn: Vec<(Rect, usize)>,
}

impl InputPane {
    pub fn cursor(&self) -> Option<usize> {
        self.cursor
    }

    pub fn put_cursor(&mut self, offset: usize) {
        self.cursor = Some(offset);
        self.anchor = None;
    }

    /// Starts or drops a span at the cursor.
    pub fn mark(&mut self, session: &Session) -> Response {
        let offset = self.cursor.unwrap_or(session.parser().position());
        self.anchor = self.anchor.xor(Some(offset));
        self.select(session, offset)
    }

    /// Puts the cursor at the start of `span`, and selects that.
    pub fn select_span(&mut self, session: &Session, span: Range<usize>) -> Response {
        self.put_cursor(span.start);
        if span.is_empty() {
            return self.select(session, span.start);
        }
        let text = session.spelling.excerpt(session.input(), span.clone(), EXCERPT);
        let description = format!("{text} at {}.", line_column(session.input(), span.start));
        select_text(span, description)
    }

    fn select(&mut self, session: &Session, offset: usize) -> Response {
        self.cursor = Some(offset);
        if let Some(anchor) = self.anchor {
            let end = (anchor.max(offset) + 1).min(session.input().char_count());
            let span = anchor.min(offset)..end;
            let place = session.span_text(span.clone());
            return select_text(
                span,
                format!("The span {place}. W asks why it is not of some sort."),
            );
        }
        let character = session.input().get(offset);
        let place = line_column(session.input(), offset);
        let code = character.map(|c| format!(" (U+{:04X})", c as u32)).unwrap_or_default();
        let description = format!(
            "At {place}, offset {offset}: {}{code}. Enter goes there.",
            session.spelling.character(character)
        );
        select_text(offset..offset, description)
    }
}

fn select_text(span: Range<usize>, description: String) -> Response {
    let span = Some(span);
    Response::Select(Selection { span, is_text: true, description, ..Selection::default() })
}

impl Pane for InputPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let input = session.input();
        let is_one_line = line_count(input) == 1;
        let gutter = if is_one_line {
            0
        } else {
            (input.line_count().to_string().len() as u16 + 1).min(area.width - 1)
        };
        let text_area = Rect { x: area.x + gutter, width: area.width - gutter, ..area };
        let lines = usize::from(area.height - 1).max(1);
        self.cursor = self.cursor.filter(|&offset| offset <= input.char_count());
        let focus = self.focus(session);
        if self.revealed.replace(focus) != Some(focus) || self.size != area.as_size() {
            self.reveal(session, focus, lines, text_area.width.into());
        }
        self.top = self.top.min(line_count(input).saturating_sub(lines));
        self.size = area.as_size();
        self.drawn.clear();
        let first = input.line_span((self.top + 1).min(input.line_count())).start + self.left;
        let last = input.line_span((self.top + lines).min(input.line_count())).start + self.left;
        let effects = effects::within(session, first..last + usize::from(area.width) * 8);
        let mut y = area.y;
        for line in self.top + 1..=line_count(input) {
            if y >= area.bottom() {
                break;
            }
            let has_marks = line == shown_at(input, focus).0 && y + 1 < area.bottom();
            let marks_y = has_marks.then_some(y + 1);
            buffer.set_stringn(
                area.x,
                y,
                format!("{line:>0$}", usize::from(gutter).saturating_sub(1)),
                gutter.into(),
                FAINT,
            );
            if gutter > 0 && drawing::has_mended_spot(session, &input.line_span(line)) {
                buffer.set_string(text_area.x - 1, y, "+", CHANGED);
            }
            self.draw_line(session, line, Rect { y, ..text_area }, marks_y, &effects, buffer);
            y = marks_y.unwrap_or(y) + 1;
        }
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        let input = session.input();
        let offset = self.cursor.unwrap_or(session.parser().position());
        let moved = match motion {
            Motion::Left => offset.saturating_sub(1),
            Motion::Right => (offset + 1).min(input.char_count()),
            _ => {
                let (line, column) = input.line_column(offset);
                let line = line
                    .saturating_add_signed(motion.rows(self.size.height))
                    .clamp(1, input.line_count());
                nearest_offset(input, line, column)
            }
        };
        self.select(session, moved)
    }

    fn activate(&mut self, _session: &Session) -> Response {
        self.cursor.take().map_or(Response::Nothing, |offset| Response::Go(Goal::Position(offset)))
    }

    fn breakpoint(&self, session: &Session) -> Option<Breakpoint> {
        Some(Breakpoint::Position(self.cursor.unwrap_or(session.parser().position())))
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.drawn.iter().find(|(cell, _)| cell.contains(position)) {
            Some(&(_, offset)) if self.cursor == Some(offset) => self.activate(session),
            Some(&(_, offset)) => self.select(session, offset),
            None => Response::Nothing,
        }
    }

    fn hits(&self, session: &Session, pattern: &Pattern) -> Vec<Hit> {
        let starts = pattern.starts_in(session.input().chars());
        let is_comment =
            |offset| session.colouring().is_some_and(|all| all.at(offset) == Colour::Comment);
        let hit = |start: usize| {
            let end = start + pattern.length();
            if (start..end).any(is_comment) {
                Hit::Comment { start, end }
            } else {
                Hit::Text { start, end }
            }
        };
        let mut hits: Vec<_> = starts.map(hit).collect();
        hits.sort();
        hits
    }

    fn place(&self, session: &Session) -> Option<Hit> {
        let selected = session.selection.as_ref().filter(|selection| selection.is_text);
        let start = self.cursor.unwrap_or(session.parser().position());
        let end = selected.and_then(|text| text.span.as_ref()).map_or(start, |span| span.end);
        Some(Hit::Text { start, end })
    }

    fn show_hit(&mut self, session: &Session, hit: Hit) -> Response {
        let (Hit::Text { start, end } | Hit::Comment { start, end }) = hit else {
            return Response::Nothing;
        };
        self.select_span(session, start..end)
    }

    fn scroll(&mut self, down: isize, right: isize) {
        self.top = self.top.saturating_add_signed(down.signum());
        self.left = self.left.saturating_add_signed(right);
    }

    fn drop_cursor(&mut self) {
        self.cursor = None;
        self.anchor = None;
        self.revealed = None;
    }
}
