//! The Rejected pane: every rejection so far, the latest first.

use sglr_engine::{Effect, Event, Rejection};

use super::selection;
use super::simple_list::Entries;
use crate::debugger::panes::list::Row;
use crate::debugger::session::travel::{Direction, Goal, Landmark};
use crate::debugger::session::{Selection, Session};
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
        let (grammar, spelling, span) =
            (session.grammar(), session.spelling, session.parser().forest().span(node));
        let emphasis = if self.changed(session) == Some(index) { STRONG } else { PLAIN };
        Row::default()
            .add(spelling.result(grammar, production) + " ", BAD.patch(emphasis))
            .add(
                spelling.excerpt(session.input(), span.clone(), usize::from(width / 4).max(4)),
                TEXT.patch(emphasis),
            )
            .add(format!(" {}", session.span_text(span)), emphasis)
            .place(spelling.place(grammar.production(production).span()))
    }

    fn select(&self, session: &Session, index: usize) -> Selection {
        selection::of_link(session, self.get(session, index).link)
    }

    fn changed(&self, session: &Session) -> Option<usize> {
        matches!(session.parser().event(), Some(Event::Reduce(reduction)) if reduction.effect == Effect::Rejection)
            .then_some(0)
    }

    fn goal(&self, session: &Session, index: usize) -> Option<Goal> {
        Some(Goal::Next(Landmark::RejectionOf(self.get(session, index).node), Direction::Backward))
    }
}
