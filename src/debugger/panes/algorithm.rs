//! The Algorithm pane: the parser as pseudo-code, with the line of the last step marked.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use sglr_engine::{Effect, Event, Growth, LinkStatus, Parser, StackStatus};

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::session::Session;
use crate::terminal::theme::{ACTING, PLAIN, STRONG};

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
    ("  while for-actor or delayed is left:", None),
    ("    next stack of for-actor: ACTOR", Some(Deed::Take)),
    ("    if none, release a delayed link", Some(Deed::Release)),
    ("  no stack to shift: accept or fail", Some(Deed::Finish)),
    ("  else SHIFTER", None),
    ("ACTOR(stack)", None),
    ("  no action here: the stack dies", Some(Deed::Die)),
    ("  shift: note it in for-shifter", Some(Deed::NoteShift)),
    ("  reduce, but it is forbidden: skip", Some(Deed::Withhold)),
    ("  reduce: for each path, REDUCER", Some(Deed::Reduce)),
    ("REDUCER(path, production)", None),
    ("  build the node; find the goto state", None),
    ("  link exists: give it this reading", Some(Deed::Alternative)),
    ("  stack exists: link it, reduce again", Some(Deed::Merge)),
    ("  else: new stack, into for-actor", Some(Deed::NewStack)),
    ("  a reject may come: delay the link", Some(Deed::Hold)),
    ("  this is a reject: mark the link", Some(Deed::Reject)),
    ("SHIFTER", None),
    ("  shift all; equal states merge", Some(Deed::Shift)),
];

/// The lines of PARSE-CHARACTER.
const MAIN_LOOP: usize = 7;
const COLUMN_WIDTH: u16 = 38;

fn deed(parser: &Parser) -> Deed {
    match parser.event() {
        None => Deed::Begin,
        Some(Event::Act { stack, .. }) if parser.status(stack) == Some(StackStatus::Dead) => {
            Deed::Die
        }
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
        let current =
            CODE.iter().position(|&(_, line)| line == Some(deed(session.parser()))).unwrap_or(0);
        let row = |line: usize, width| {
            let (text, _) = CODE[line];
            let row = match text.strip_prefix("  ") {
                Some(rest) if line == current => Row::default().add(format!("▶ {rest}"), ACTING),
                Some(_) => Row::default().add(text, PLAIN),
                None => Row::default().add(text, STRONG),
            };
            row.fitted(width)
        };
        // In a low and wide pane the main loop stays on the left, and the rest scrolls beside it.
        let is_split =
            area.width >= 2 * COLUMN_WIDTH && (MAIN_LOOP..CODE.len()).contains(&area.height.into());
        let (first, indent) = if is_split { (MAIN_LOOP, COLUMN_WIDTH + 1) } else { (0, 0) };
        for (line, place) in (0..first).zip(area.rows()) {
            buffer.set_line(place.x, place.y, &row(line, COLUMN_WIDTH), COLUMN_WIDTH);
        }
        let area = Rect { x: area.x + indent, width: area.width - indent, ..area };
        if self.followed_at.replace(area.height) != Some(area.height) {
            let (is_heading, shown) =
                (|&line: &usize| !CODE[line].0.starts_with(' '), current.max(first));
            let (start, end) =
                ((0..=shown).rfind(is_heading), (shown + 1..CODE.len()).find(is_heading));
            self.list
                .reveal(start.unwrap_or(0) - first..end.unwrap_or(CODE.len()) - first, area.height);
            self.list.reveal(shown - first..shown - first + 1, area.height);
        }
        self.list.draw(area, buffer, CODE.len() - first, |line| row(first + line, area.width));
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
