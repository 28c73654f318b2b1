//! Spells one line of the Grammar pane, with its marks and its switches.

use sglr_engine::{DeclarationId, Span};

use super::GrammarPane;
use crate::debugger::panes::list::Row;
use crate::debugger::session::Session;
use crate::terminal::theme::{ACTING, BAD, FAINT, PLAIN, SELECTED};

impl GrammarPane {
    pub(super) fn row(
        &self,
        session: &Session,
        line: usize,
        on_line: &[DeclarationId],
        current: Option<&Span>,
    ) -> Row {
        let grammar = session.grammar();
        let file = self.source(session);
        let bytes = file.line_range(line);
        let current = current
            .map(Span::range)
            .filter(|span| span.start <= bytes.end && bytes.start < span.end.max(span.start + 1));
        let has_breakpoint = on_line.iter().any(|&id| session.breakpoints.is_on_declaration(id))
            || self
                .production_on(session, line)
                .is_some_and(|id| session.breakpoints.is_on_production(id));
        let has_cursor = self.cursor.is_some_and(|(cursor, _)| cursor == line);
        let mut row = Row::default()
            .add(if has_breakpoint { "●" } else { " " }, BAD)
            .add(if current.is_some() { "▶" } else { " " }, ACTING)
            .add(
                format!("{line:>0$}", file.line_count().to_string().len()),
                if has_cursor { SELECTED } else { FAINT },
            )
            .add(" ", PLAIN);
        let spans = || on_line.iter().map(|&id| (id, grammar.declaration(id).span().range()));
        let mut cuts: Vec<_> = spans()
            .map(|(_, span)| span)
            .chain(current.clone())
            .flat_map(|span| [span.start, span.end])
            .collect();
        cuts.retain(|cut| bytes.contains(cut));
        cuts.extend([bytes.start, bytes.end]);
        cuts.sort_unstable();
        cuts.dedup();
        for piece in cuts.windows(2) {
            let mut style = if current.as_ref().is_some_and(|span| span.contains(&piece[0])) {
                ACTING
            } else {
                PLAIN
            };
            for (id, _) in spans().filter(|(_, span)| span.contains(&piece[0])) {
                style = if grammar.switched_off().contains(&id) {
                    BAD.crossed_out()
                } else {
                    style.underlined()
                };
                if self.cursor == Some((line, Some(id))) {
                    style = style.patch(SELECTED);
                }
            }
            row = row.add(
                session.spelling.text(&file.text()[piece[0]..piece[1]].replace('\t', "  ")),
                style,
            );
        }
        let switch = |&id: &DeclarationId| match session.analyses.interventions() {
            _ if grammar.switched_off().contains(&id) => "[off]".to_owned(),
            Some(all) => format!("[{}×]", all.by(id).len()),
            None => "[…]".to_owned(),
        };
        // A template option stands for a declaration for each keyword.
        let chosen = on_line.iter().find(|&&id| self.cursor == Some((line, Some(id))));
        row.place(match on_line.len() {
            ..=3 => on_line.iter().map(switch).collect::<Vec<_>>().join(" "),
            count => format!("{} of {count}", switch(chosen.unwrap_or(&on_line[0]))),
        })
    }
}
