//! The Algorithm pane: the parser as pseudo-code, with the line of the last step marked.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use sglr_engine::{Effect, Event, Growth, LinkStatus, Parser, StackStatus};

use super::{Motion, Pane, Response};
use crate::debugger::list::{ListState, Row};
use crate::debugger::session::Session;
use crate::theme::{ACTING, PLAIN, STRONG};

/// What a step can be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Deed {
    Begin,
    Take,
    Release,
    Finish,
    NoteShift,
    Withhold,
    Die,
    Reduce,
    Alternative,
    Merge,
    NewStack,
    Reject,
    Hold,
    Shift,
}

const CODE: [(&str, Option<Deed>); 21] = [
    ("PARSE-CHARACTER", None),
    ("  for-actor := the active stacks", Some(Deed::Begin)),
    ("  while for-actor or delayed has entries:", None),
    ("    take a stack from for-actor: ACTOR", Some(Deed::Take)),
    ("    if none, release a link from delayed", Some(Deed::Release)),
    ("  if for-shifter is empty: accept or fail", Some(Deed::Finish)),
    ("  else SHIFTER", None),
    ("ACTOR(stack)", None),
    ("  no action on the character: it dies", Some(Deed::Die)),
    ("  shift: put it into for-shifter", Some(Deed::NoteShift)),
    ("  reduce, but a declaration forbids: skip", Some(Deed::Withhold)),
    ("  reduce: for each path, REDUCER", Some(Deed::Reduce)),
    ("REDUCER(path, production)", None),
    ("  build the node; look up the goto state", None),
    ("  the link exists: add a reading to it", Some(Deed::Alternative)),
    ("  the stack exists: link it, redo via it", Some(Deed::Merge)),
    ("  else: new stack, into for-actor", Some(Deed::NewStack)),
    ("  a reject may come: link into delayed", Some(Deed::Hold)),
    ("  this is a reject: mark it rejected", Some(Deed::Reject)),
    ("SHIFTER", None),
    ("  active := for-shifter, merged by state", Some(Deed::Shift)),
];

fn deed(parser: &Parser) -> Deed {
    match parser.event() {
        None => Deed::Begin,
        Some(Event::Act { stack, .. }) if parser.status(stack) == Some(StackStatus::Dead) => Deed::Die,
        Some(Event::Act { .. }) => Deed::Take,
        Some(Event::NoteShift { .. }) => Deed::NoteShift,
        Some(Event::Withhold { .. } | Event::Refuse { .. }) => Deed::Withhold,
        Some(Event::Reduce(reduction)) if reduction.effect == Effect::Rejection => Deed::Reject,
        Some(Event::Reduce(reduction)) => match reduction.growth {
            Growth::Nothing => Deed::Alternative,
            _ if parser.link_status(reduction.link) != LinkStatus::Open => Deed::Hold,
            Growth::NewLink => Deed::Merge,
            _ => Deed::NewStack,
        },
        Some(Event::Release { .. }) => Deed::Release,
        Some(Event::Shift) => Deed::Shift,
        Some(Event::Accept | Event::Fail | Event::GiveUp) => Deed::Finish,
        Some(_) => Deed::Reduce,
    }
}

#[derive(Default)]
pub struct AlgorithmPane {
    list: ListState,
    followed_at: Option<u16>,
}

impl Pane for AlgorithmPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let current = CODE.iter().position(|&(_, line)| line == Some(deed(session.parser()))).unwrap_or(0);
        if self.followed_at.replace(area.height) != Some(area.height) {
            let is_heading = |&line: &usize| !CODE[line].0.starts_with(' ');
            self.list.reveal(
                (0..current).rfind(is_heading).unwrap_or(0)
                    ..(current..CODE.len()).find(is_heading).unwrap_or(CODE.len()),
                area.height,
            );
            self.list.reveal(current..current + 1, area.height);
        }
        self.list.draw(area, buffer, CODE.len(), |line| {
            let (text, _) = CODE[line];
            let row = match text.strip_prefix("  ") {
                Some(rest) if line == current => Row::default().add(format!("▶ {rest}"), ACTING),
                Some(_) => Row::default().add(text, PLAIN),
                None => Row::default().add(text, STRONG),
            };
            row.fitted(area.width)
        });
    }

    fn navigate(&mut self, _session: &Session, motion: Motion) -> Response {
        self.list.scroll(motion.rows(10));
        Response::Nothing
    }

    fn click(&mut self, _session: &Session, _position: Position) -> Response {
        Response::Nothing
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    fn drop_cursor(&mut self) {
        self.followed_at = None;
    }
}
