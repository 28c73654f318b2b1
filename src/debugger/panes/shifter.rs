//! The Shifter pane: `for-shifter`.

use sglr_engine::{Event, StackId, StateId};

use super::selection;
use super::simple_list::Entries;
use crate::debugger::panes::list::Row;
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::terminal::theme::{CHANGED, FAINT, PLAIN, TEXT};

pub struct Shifter(Vec<(StackId, StateId)>);

fn has_shifted(session: &Session) -> bool {
    session.parser().event() == Some(Event::Shift)
}

impl Entries for Shifter {
    fn of(session: &Session) -> Self {
        Self(session.parser().for_shifter().to_vec())
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn row(&self, session: &Session, index: usize, width: u16) -> Row {
        let (parser, (stack, target)) = (session.parser(), self.0[index]);
        let style = if self.changed(session) == Some(index) { CHANGED } else { PLAIN };
        let character =
            session.spelling.character(session.input().get(parser.stack(stack).position()));
        let from = format!("({})", parser.stack(stack).state);
        let to = format!("({target})");
        let gap = if from.len() + character.len() + to.len() + 2 > width.into() { "" } else { " " };
        let row = Row::default()
            .add(from, style)
            .add(format!("{gap}{character}{gap}"), TEXT)
            .add(to, style);
        match parser.table().kernel(target).first() {
            Some(item) if width >= 28 => row.add(
                format!("  in {}", session.spelling.result(session.grammar(), item.production)),
                FAINT,
            ),
            _ => row,
        }
    }

    fn select(&self, session: &Session, index: usize) -> Selection {
        selection::of_stack(session, self.0[index].0)
    }

    fn changed(&self, session: &Session) -> Option<usize> {
        matches!(session.parser().event(), Some(Event::NoteShift { .. })).then(|| self.0.len() - 1)
    }

    fn detail(&self, session: &Session) -> Option<String> {
        (!self.0.is_empty()).then(|| {
            if has_shifted(session) { "done".to_owned() } else { self.0.len().to_string() }
        })
    }
}
