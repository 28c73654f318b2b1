//! The Algorithm pane: the parser as pseudo-code, with the line of the last step marked.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use sglr_engine::{Effect, Event, Growth, LinkStatus, Parser, StackStatus};

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::session::Session;
use crate::terminal::theme::{ACTING, PLAIN, STRONG};

/// What a step can be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum StepKind {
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

pub const LINES: usize = 21;

const CODE: [(&str, Option<StepKind>); LINES] = [
    ("PARSE-CHARACTER", None),
    ("  for-actor := the active stacks", Some(StepKind::Begin)),
    ("  while for-actor or delayed is left:", None),
    ("    next stack of for-actor: ACTOR", Some(StepKind::Take)),
    ("    if none, release a delayed link", Some(StepKind::Release)),
    ("  no stack to shift: accept or fail", Some(StepKind::Finish)),
    ("  else SHIFTER", None),
    ("ACTOR(stack)", None),
    ("  no action here: the stack dies", Some(StepKind::Die)),
    ("  shift: note it in for-shifter", Some(StepKind::NoteShift)),
    ("  reduce, but it is forbidden: skip", Some(StepKind::Withhold)),
    ("  reduce: for each path, REDUCER", Some(StepKind::Reduce)),
    ("REDUCER(path, production)", None),
    ("  build the node; find the goto state", None),
    ("  link exists: give it this reading", Some(StepKind::Alternative)),
    ("  stack exists: link it, reduce again", Some(StepKind::Merge)),
    ("  else: new stack, into for-actor", Some(StepKind::NewStack)),
    ("  a reject may come: delay the link", Some(StepKind::Hold)),
    ("  this is a reject: mark the link", Some(StepKind::Reject)),
    ("SHIFTER", None),
    ("  shift all; equal states merge", Some(StepKind::Shift)),
];

/// The lines of PARSE-CHARACTER. No other procedure has more.
pub const MAIN_LOOP: usize = 7;
const COLUMN_WIDTH: u16 = 38;

fn step_kind(parser: &Parser) -> StepKind {
    match parser.event() {
        None => StepKind::Begin,
        Some(Event::Act { stack, .. }) if parser.status(stack) == Some(StackStatus::Dead) => {
            StepKind::Die
        }
        Some(Event::Act { .. }) => StepKind::Take,
        Some(Event::NoteShift { .. }) => StepKind::NoteShift,
        Some(Event::Withhold { .. } | Event::Refuse { .. }) => StepKind::Withhold,
        Some(Event::Reduce(reduction)) if reduction.effect == Effect::Rejection => StepKind::Reject,
        Some(Event::Reduce(reduction)) => match reduction.growth {
            Growth::Nothing => StepKind::Alternative,
            _ if parser.link_status(reduction.link) != LinkStatus::Open => StepKind::Hold,
            Growth::NewLink => StepKind::Merge,
            _ => StepKind::NewStack,
        },
        Some(Event::Release { .. }) => StepKind::Release,
        Some(Event::Shift) => StepKind::Shift,
        Some(Event::Accept | Event::Fail | Event::GiveUp) => StepKind::Finish,
        Some(_) => StepKind::Reduce,
    }
}

fn procedure_around(line: usize) -> Range<usize> {
    let is_heading = |&line: &usize| !CODE[line].0.starts_with(' ');
    let start = (0..=line).rfind(is_heading).unwrap_or(0);
    let end = (line + 1..CODE.len()).find(is_heading).unwrap_or(CODE.len());
    start..end
}

fn row(line: usize, current: usize) -> Row {
    let (text, _) = CODE[line];
    match text.strip_prefix("  ") {
        Some(rest) if line == current => Row::default().add(format!("▶ {rest}"), ACTING),
        Some(_) => Row::default().add(text, PLAIN),
        None => Row::default().add(text, STRONG),
    }
}

#[derive(Default)]
pub struct AlgorithmPane {
    list: ListState,
    followed_at: Option<u16>,
}

impl Pane for AlgorithmPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let kind = step_kind(session.parser());
        let current = CODE.iter().position(|&(_, marked)| marked == Some(kind)).unwrap_or(0);
        // In a low and wide pane the main loop stays on the left, and the rest scrolls beside it.
        let is_low = (MAIN_LOOP..CODE.len()).contains(&area.height.into());
        let is_split = is_low && area.width >= 2 * COLUMN_WIDTH;
        let fixed_lines = if is_split { MAIN_LOOP } else { 0 };
        let indent = if is_split { COLUMN_WIDTH + 1 } else { 0 };
        for (line, place) in (0..fixed_lines).zip(area.rows()) {
            let text = row(line, current).fitted(COLUMN_WIDTH);
            buffer.set_line(place.x, place.y, &text, COLUMN_WIDTH);
        }
        let area = Rect { x: area.x + indent, width: area.width - indent, ..area };
        if self.followed_at.replace(area.height) != Some(area.height) {
            let line = current.max(fixed_lines);
            for wanted in [procedure_around(line), line..line + 1] {
                self.list.reveal(wanted.start - fixed_lines..wanted.end - fixed_lines, area.height);
            }
        }
        self.list.draw(area, buffer, CODE.len() - fixed_lines, |index| {
            row(fixed_lines + index, current).fitted(area.width)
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
