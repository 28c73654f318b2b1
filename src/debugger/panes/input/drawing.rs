//! Scrolls the Input pane to what matters, and draws its lines with their marks.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use sglr_engine::Outcome;
use unicode_width::UnicodeWidthStr;

use super::InputPane;
use super::glyphs::{Glyph, glyphs, shown_at};
use crate::debugger::panes::{effects, style_of};
use crate::debugger::session::Session;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::terminal::theme::{ACTING, AMBIGUOUS, BAD, CHANGED, FAINT, SELECTED, STRONG};

/// Where a mend has only deleted something, the next character stands for it.
pub(super) fn has_mended_spot(session: &Session, offsets: &Range<usize>) -> bool {
    let overlaps = |spot: &Range<usize>| {
        spot.start < offsets.end && offsets.start < spot.end.max(spot.start + 1)
    };
    session.mended.iter().any(overlaps)
}

impl InputPane {
    /// The offset to keep in sight: the cursor, else the selection's nearest part, else the next
    /// character.
    pub(super) fn focus(&self, session: &Session) -> usize {
        if let Some(effect) = effects::nearest(session) {
            return effect.mark.start;
        }
        let position = session.parser().position();
        let usual = self.cursor.unwrap_or(position);
        let Some(span) = session.selection.as_ref().and_then(|selection| selection.span.clone())
        else {
            return usual;
        };
        if self.anchor.is_some() || span.end == position {
            return usual;
        }
        let line_of = |offset| session.input().line_column(offset).0;
        // Of a phrase over several lines, its beginning says the most.
        if line_of(span.start) < line_of(span.end) || self.cursor == Some(span.start) {
            return span.start;
        }
        span.end.saturating_sub(1).max(span.start)
    }

    /// Scrolls `offset` into view, with some lines around it.
    pub(super) fn reveal(&mut self, session: &Session, offset: usize, lines: usize, width: usize) {
        let (line, _) = shown_at(session.input(), offset);
        let margin = (lines - 1) / 3 + usize::from(lines == 3);
        let least_top = (line + margin).saturating_sub(lines);
        let most_top = (line - 1).saturating_sub(margin);
        let is_far = !(self.top..=self.top + lines + 1).contains(&line);
        self.top = if is_far { most_top } else { self.top.max(least_top).min(most_top) };
        // A selected word should show to its end.
        let selected = session.selection.as_ref().and_then(|selection| selection.span.as_ref());
        let word =
            selected.filter(|span| span.start == offset && (1..width / 2).contains(&span.len()));
        let last =
            word.map(|span| span.end - 1).filter(|&last| shown_at(session.input(), last).0 == line);
        self.left = self.left_for(session, last.unwrap_or(offset), width);
    }

    /// How far to scroll sideways for `offset`, and for the start of the marked span if that fits
    /// too. It stays as it is where it can, so that the text does not move at each step.
    fn left_for(&self, session: &Session, offset: usize, width: usize) -> usize {
        let (line, column) = shown_at(session.input(), offset);
        let index = column - 1;
        let cells_through_offset = |left: usize| -> usize {
            let glyphs = glyphs(session.input(), session.spelling, line, left, width);
            let before = glyphs.iter().take_while(|glyph| glyph.offsets.start <= offset);
            before.map(|glyph| glyph.text.width()).sum()
        };
        if index < width && cells_through_offset(0) <= width {
            return 0;
        }
        let margin = width / 8;
        let fits =
            |left: usize| index - left < width && cells_through_offset(left) <= width - margin;
        let mut first_wanted = index.saturating_sub(margin);
        if let Some(marked) = session.marked_span()
            && let Some(start) = marked.start.checked_sub(offset - index)
            && start < first_wanted
            && fits(start)
        {
            first_wanted = start;
        }
        if self.left <= first_wanted && fits(self.left) {
            return self.left;
        }
        let preferred = index.saturating_sub(width * 2 / 3).min(first_wanted);
        (preferred..index).find(|&left| fits(left)).unwrap_or(index)
    }

    pub(super) fn draw_line(
        &mut self,
        session: &Session,
        line: usize,
        area: Rect,
        marks_y: Option<u16>,
        effects: &[Range<usize>],
        buffer: &mut Buffer,
    ) {
        let position = session.parser().position();
        let marked = session.marked_span().unwrap_or_default();
        let next_style = if matches!(session.parser().outcome(), Some(Outcome::Failed(_))) {
            BAD.patch(STRONG)
        } else {
            ACTING
        };
        let has_breakpoint = |glyph: &Glyph| {
            glyph
                .offsets
                .clone()
                .any(|offset| session.breakpoints.list().contains(&Breakpoint::Position(offset)))
        };
        // The further lines of a long phrase keep their colours.
        let is_calm = session.has_long_input() && marks_y.is_none();
        let is_mended = |offsets: &Range<usize>| has_mended_spot(session, offsets);
        let mut x = area.x;
        for glyph in glyphs(session.input(), session.spelling, line, self.left, area.width.into()) {
            let cell = Rect::new(
                x,
                area.y,
                u16::try_from(glyph.text.width()).unwrap_or(u16::MAX).min(area.width + 1),
                1,
            );
            if cell.right() > area.right() {
                buffer.set_string(area.right(), area.y, "›", FAINT);
                break;
            }
            let is_marked =
                glyph.offsets.start.max(marked.start) < glyph.offsets.end.min(marked.end);
            let overlaps = |span: &Range<usize>| {
                span.start < glyph.offsets.end && glyph.offsets.start < span.end
            };
            let colour =
                session.colouring().map(|all| all.at(glyph.offsets.start)).unwrap_or_default();
            let usual = if glyph.is_symbol { FAINT } else { style_of(colour) };
            let (mut style, mark) = if glyph.offsets.contains(&position) {
                (next_style, "▲".to_owned())
            } else if effects.iter().any(overlaps) {
                (AMBIGUOUS.underlined(), "×".repeat(cell.width.into()))
            } else if is_mended(&glyph.offsets) {
                (CHANGED.patch(SELECTED), "+".repeat(cell.width.into()))
            } else if is_marked && is_calm {
                (usual.underlined(), String::new())
            } else if is_marked {
                (CHANGED.underlined(), "~".repeat(cell.width.into()))
            } else if has_breakpoint(&glyph) {
                (BAD.underlined(), "●".to_owned())
            } else {
                (usual, String::new())
            };
            let has_cursor = self.cursor.is_some_and(|cursor| glyph.offsets.contains(&cursor));
            // In a real file, white space shows only where something is about it.
            let is_unseen =
                glyph.is_blank && session.has_long_input() && mark.is_empty() && !has_cursor;
            if let Some(y) = marks_y {
                buffer.set_string(x, y, mark, style.not_underlined().not_reversed());
            } else if glyph.offsets.contains(&position) {
                style = style.patch(SELECTED);
            }
            if has_cursor {
                style = style.patch(SELECTED);
            }
            if !is_unseen {
                buffer.set_string(x, area.y, &glyph.text, style);
            }
            self.drawn.push((cell, glyph.offsets.start));
            x = cell.right();
        }
        if self.left > 0 {
            buffer.set_string(area.x - 1, area.y, "‹", FAINT);
        }
    }
}
