//! The Delayed pane: the held links, in the order of their release.

use sglr_engine::{LinkId, LinkStatus};

use super::selection;
use super::simple_list::Entries;
use crate::debugger::panes::list::Row;
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::terminal::theme::{BAD, FAINT, HELD, PLAIN, STRONG, TEXT};

pub struct Delayed(Vec<LinkId>);

impl Entries for Delayed {
    fn of(session: &Session) -> Self {
        Self(session.parser().delayed())
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn row(&self, session: &Session, index: usize, width: u16) -> Row {
        let parser = session.parser();
        let id = self.0[index];
        let link = parser.link(id);
        let span = parser.link_span(id);
        let symbol = parser.forest().symbol(link.node.expect("only links over symbols are held"));
        let (mark, style) =
            if parser.link_status(id) == LinkStatus::Rejected { (" ✗", BAD) } else { ("", HELD) };
        let style = if self.changed(session) == Some(index) { style.patch(STRONG) } else { style };
        let row = Row::default()
            .add(format!("{}. ({}) ", index + 1, parser.stack(link.above).state), PLAIN)
            .add(format!("{}{mark} ", session.spelling.symbol(session.grammar(), symbol)), style)
            .add(session.spelling.excerpt(session.input(), span.clone(), 12), TEXT);
        let rank = session.grammar().rank(symbol).unwrap_or_default();
        let orders = [
            format!(" from {}, rank {rank}", session.offset_text(span.start)),
            format!(" rank {rank}"),
        ];
        match orders.into_iter().find(|order| row.width() + order.len() <= width.into()) {
            Some(order) => row.add(order, FAINT),
            None => row,
        }
    }

    fn select(&self, session: &Session, index: usize) -> Selection {
        selection::of_link(session, self.0[index])
    }

    fn changed(&self, session: &Session) -> Option<usize> {
        self.0.iter().position(|&link| Some(link) == session.changed_link())
    }
}
