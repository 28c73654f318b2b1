//! Spells one line of the Grammar pane, with its marks and its switches.

use std::ops::Range;

use ratatui::style::Style;
use sglr_engine::DeclarationId;

use super::GrammarPane;
use crate::debugger::panes::list::Row;
use crate::debugger::panes::style_of;
use crate::debugger::session::Session;
use crate::debugger::session::colouring::Colour;
use crate::terminal::theme::{ACTING, BAD, FAINT, PLAIN, SELECTED};

/// A line with more declarations shows the switch of only one.
const MOST_SWITCHES: usize = 3;

impl GrammarPane {
    /// `current` is what the step or the selection is about, anywhere in this file.
    pub(super) fn row(
        &self,
        session: &Session,
        line: usize,
        on_line: &[DeclarationId],
        current: Option<Range<usize>>,
    ) -> Row {
        let file = self.source(session);
        let bytes = file.line_range(line);
        let touches_line = |span: &Range<usize>| {
            span.start <= bytes.end && bytes.start < span.end.max(span.start + 1)
        };
        let current = current.filter(touches_line);
        let mut row = self.gutter(session, line, on_line, current.is_some());

        // The style changes only where a colour, a declaration or the current span begins or ends.
        let declared = on_line.iter().map(|&id| session.grammar().declaration(id).span().range());
        let spans = declared.chain(current.clone());
        let mut cuts: Vec<_> = spans.flat_map(|span| [span.start, span.end]).collect();
        cuts.retain(|cut| bytes.contains(cut));
        cuts.extend([bytes.start, bytes.end]);
        cuts.extend(
            bytes.clone().skip(1).filter(|&at| self.colour_at(at) != self.colour_at(at - 1)),
        );
        cuts.sort();
        cuts.dedup();
        for ends in cuts.windows(2) {
            let is_current = current.as_ref().is_some_and(|span| span.contains(&ends[0]));
            let style = self.style_at(session, ends[0], on_line, is_current);
            let text = file.text()[ends[0]..ends[1]].replace('\t', "  ");
            row = row.add(session.spelling.text(&text), style);
        }
        row.place(self.switch_labels(session, on_line))
    }

    /// The marks of a breakpoint and of the current line, and the line's number.
    fn gutter(
        &self,
        session: &Session,
        line: usize,
        on_line: &[DeclarationId],
        is_current: bool,
    ) -> Row {
        let breakpoints = &session.breakpoints;
        let production = self.production_on(session, line);
        let has_breakpoint = on_line.iter().any(|&id| breakpoints.is_on_declaration(id))
            || production.is_some_and(|id| breakpoints.is_on_production(id));
        let digits = self.source(session).line_count().to_string().len();
        let number_style = if self.has_cursor_on(line) { SELECTED } else { FAINT };
        Row::default()
            .add(if has_breakpoint { "●" } else { " " }, BAD)
            .add(if is_current { "▶" } else { " " }, ACTING)
            .add(format!("{line:>digits$}"), number_style)
            .add(" ", PLAIN)
    }

    fn colour_at(&self, byte: usize) -> Colour {
        self.colours.as_ref().and_then(|colours| colours.all.get(byte)).copied().unwrap_or_default()
    }

    fn style_at(
        &self,
        session: &Session,
        byte: usize,
        on_line: &[DeclarationId],
        is_current: bool,
    ) -> Style {
        let grammar = session.grammar();
        let mut style = if is_current { ACTING } else { style_of(self.colour_at(byte)) };
        for &id in on_line {
            if !grammar.declaration(id).span().range().contains(&byte) {
                continue;
            }
            let is_off = grammar.switched_off().contains(&id);
            style = if is_off { BAD.crossed_out() } else { style.underlined() };
            if self.chosen_declaration() == Some(id) {
                style = style.patch(SELECTED);
            }
        }
        style
    }

    /// `[off]`, or at how many places each declaration takes effect.
    fn switch_labels(&self, session: &Session, on_line: &[DeclarationId]) -> String {
        let label = |&id: &DeclarationId| match session.analyses.interventions() {
            _ if session.grammar().switched_off().contains(&id) => "[off]".to_owned(),
            Some(all) => format!("[{}×]", all.by(id).len()),
            None => "[…]".to_owned(),
        };
        if on_line.len() <= MOST_SWITCHES {
            return on_line.iter().map(label).collect::<Vec<_>>().join(" ");
        }
        // A template option stands for a declaration for each keyword.
        let chosen = on_line.iter().find(|&&id| self.chosen_declaration() == Some(id));
        format!("{} of {}", label(chosen.unwrap_or(&on_line[0])), on_line.len())
    }
}
