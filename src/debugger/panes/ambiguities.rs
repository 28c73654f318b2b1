//! The Ambiguities pane: the ambiguous sentences that a search of the grammar has found.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use sglr_engine::Witness;

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::session::Session;
use crate::debugger::session::analyses::Pending;
use crate::debugger::session::selection::Selection;
use crate::explain::ambiguity_search::{PROOF, coverage_sentence, text_of};
use crate::explain::findings::Explainer;
use crate::terminal::english::counted;
use crate::terminal::theme::{FAINT, TEXT};
use crate::terminal::width::wrap;

#[derive(Default)]
pub struct AmbiguitiesPane {
    /// A row for each witness, and one for the way back to the user's input.
    list: ListState,
}

fn witnesses(session: &Session) -> &[Witness] {
    &session.analyses.grammar_search.witnesses
}

fn summary(session: &Session) -> String {
    let found = counted(witnesses(session).len(), "ambiguity");
    match &session.analyses.grammar_search.outcome {
        Pending::Done(outcome) if outcome.is_unambiguous => PROOF.to_owned(),
        Pending::Done(outcome) if outcome.witnesses.is_empty() => format!(
            "None found, which does not prove that there is none. {}",
            coverage_sentence(&outcome.coverage)
        ),
        Pending::Done(_) => format!("Found {found} in the grammar, the likeliest first."),
        Pending::Crashed(message) => session.spelling.text(message),
        _ => format!("Searching the grammar: {found} so far. Esc stops."),
    }
}

impl AmbiguitiesPane {
    fn selected(&self, session: &Session) -> Response {
        let Some(row) = self.list.cursor else { return Response::Nothing };
        let Some(witness) = witnesses(session).get(row) else {
            return Response::Select(Selection {
                description: "Enter brings your own input back.".to_owned(),
                ..Selection::default()
            });
        };
        let grammar = session.grammar();
        let explainer = Explainer {
            grammar,
            input: &witness.input,
            spelling: session.spelling,
            width: usize::MAX,
        };
        Response::Select(Selection {
            source: Some(grammar.production(witness.ambiguity.productions[0]).span().clone()),
            description: explainer.ambiguity_sentence(&witness.ambiguity),
            ..Selection::default()
        })
    }
}

impl Pane for AmbiguitiesPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let lines = wrap(&summary(session), area.width.into());
        for (line, row) in lines.iter().zip(area.rows()) {
            buffer.set_line(row.x, row.y, &Line::raw(line), row.width);
        }
        let used = area.height.min(lines.len() as u16);
        let below = Rect { y: area.y + used, height: area.height - used, ..area };
        let count = witnesses(session).len() + usize::from(session.own_input.is_some());
        self.list.draw(below, buffer, count, |index| {
            let Some(witness) = witnesses(session).get(index) else {
                return Row::default().add("back to your own input", FAINT).fitted(area.width);
            };
            let production = session.grammar().production(witness.ambiguity.productions[0]);
            let place = session.spelling.place(production.span());
            Row::default()
                .add(format!("{:>2}  ", index + 1), FAINT)
                .add(session.spelling.text(&text_of(witness)), TEXT)
                .place(format!("{}, {place}", witness.ambiguity.kind.name()))
                .fitted(area.width)
        });
    }

    fn legend(&self) -> Option<Line<'static>> {
        Some(super::key_legend(&[
            ("↑ ↓", "choose"),
            ("Enter", "step through it"),
            ("Esc", "close"),
        ]))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        self.list.apply(motion, 0);
        self.selected(session)
    }

    fn activate(&mut self, session: &Session) -> Response {
        match witnesses(session).get(self.list.cursor.unwrap_or(0)) {
            Some(witness) => Response::OpenWitness(Box::new(witness.clone())),
            None => Response::ReturnToOwnInput,
        }
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.list.row_at(position.y) {
            None => Response::Nothing,
            Some(_) if self.list.click(position.y) => self.activate(session),
            Some(_) => self.selected(session),
        }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    /// The findings hold at every step.
    fn drop_cursor(&mut self) {}
}
