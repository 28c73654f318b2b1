//! The Rejected pane: every rejection so far, the latest first.

use sglr_engine::{Effect, Event, Rejection};

use super::selection;
use super::simple_list::Entries;
use crate::debugger::panes::list::Row;
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::survey::NodeName;
use crate::debugger::session::travel::{Direction, Goal, Landmark};
use crate::terminal::theme::{BAD, PLAIN, STRONG, TEXT};

pub struct Rejected(usize);

impl Rejected {
    fn get(&self, session: &Session, index: usize) -> Rejection {
        session.parser().rejections()[self.0 - 1 - index]
    }
}

impl Entries for Rejected {
    fn of(session: &Session) -> Self {
        Self(session.parser().rejections().len())
    }

    fn len(&self) -> usize {
        self.0
    }

    fn row(&self, session: &Session, index: usize, width: u16) -> Row {
        let Rejection { node, production, .. } = self.get(session, index);
        let grammar = session.grammar();
        let spelling = session.spelling;
        let span = session.parser().forest().span(node);
        let emphasis = if self.changed(session) == Some(index) { STRONG } else { PLAIN };
        let width = usize::from(width);
        let mut row =
            Row::default().add(spelling.result(grammar, production) + " ", BAD.patch(emphasis));
        let room = width.saturating_sub(row.width() + 2).clamp(4, 32);
        row = row.add(spelling.excerpt(session.input(), span.clone(), room), TEXT.patch(emphasis));
        // The text matters most. The span and the line show only if they fit whole.
        let at = format!(" {}", session.span_text(span));
        if row.width() + at.len() <= width {
            row = row.add(at, emphasis);
        }
        let place = spelling.place(grammar.production(production).span());
        if row.width() + place.len() < width { row.place(place) } else { row }
    }

    fn text(&self, session: &Session, index: usize) -> String {
        let Rejection { node, production, .. } = self.get(session, index);
        let grammar = session.grammar();
        let text = session.input().text(session.parser().forest().span(node));
        let sort = session.spelling.result(grammar, production);
        format!("{sort} \"{text}\"")
    }

    fn select(&self, session: &Session, index: usize) -> Selection {
        let rejection = self.get(session, index);
        let end = session.parser().forest().span(rejection.node).end;
        if end < session.timeline.remembered_from() {
            return selection::of_rejection(session, rejection);
        }
        selection::of_link(session, rejection.link)
    }

    fn changed(&self, session: &Session) -> Option<usize> {
        match session.parser().event()? {
            Event::Reduce(reduction) if reduction.effect == Effect::Rejection => Some(0),
            _ => None,
        }
    }

    fn goal(&self, session: &Session, index: usize) -> Option<Goal> {
        let name = NodeName::of(session.parser().forest(), self.get(session, index).node);
        Some(Goal::Next(Landmark::RejectionOf(name), Direction::Backward))
    }
}
