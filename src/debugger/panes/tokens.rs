//! The Tokens pane: under a stretch of the input, every reading of it as a token that some stack
//! has held, or that the scanner has made.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use sglr_engine::{Fate, Scanner, TokenReading};
use unicode_width::UnicodeWidthStr;

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::travel::Goal;
use crate::terminal::spelling::line_column;
use crate::terminal::theme::{ACCENT, AMBIGUOUS, BAD, CHANGED, FAINT, STRONG};
use crate::terminal::width::fit;

const CHARACTERS_AHEAD: usize = 4;
/// A token that begins further back is not looked for.
const LONGEST_TOKEN: usize = 256;
const WIDEST_NAME: usize = 14;

#[derive(Default)]
pub struct TokensPane {
    shown: Vec<TokenReading>,
    list: ListState,
    has_followed: bool,
}

fn fate(session: &Session, reading: &TokenReading) -> String {
    let step = reading.settled;
    let spelling = session.spelling;
    match reading.fate {
        _ if session.parser().steps() < step => "undecided".to_owned(),
        Fate::Rejected(by) => {
            format!(
                "eliminated at step {step}: {} rejects it",
                spelling.place(session.grammar().production(by).span())
            )
        }
        Fate::Stuck(at) => format!(
            "eliminated at step {step}: stuck {}, {}",
            spelling.lookahead(&session.input().chars()[at..]),
            line_column(session.input(), at)
        ),
        Fate::Unused if reading.span.start >= session.parser().position() => {
            "not reached".to_owned()
        }
        Fate::Unused => format!("eliminated at step {step}: not taken"),
        Fate::NotScanned => "wanted, but not in the stream".to_owned(),
        Fate::Filtered => format!("eliminated at step {step}: filtered out"),
        _ => format!("chosen at step {step}"),
    }
}

impl TokensPane {
    fn selected(&self, session: &Session) -> Response {
        let Some(reading) = self.list.cursor.and_then(|index| self.shown.get(index)) else {
            return Response::Nothing;
        };
        let text = session.spelling.excerpt(session.input(), reading.span.clone(), 20);
        let symbol = session.spelling.symbol(session.grammar(), reading.symbol);
        let description = format!(
            "{text} as {symbol} is {}. Enter goes to the step that settles it.",
            fate(session, reading)
        );
        Response::Select(Selection {
            span: Some(reading.span.clone()),
            description,
            ..Selection::default()
        })
    }
}

/// The part of the input that stands in the pane's first row.
struct Stretch<'a> {
    session: &'a Session,
    span: Range<usize>,
}

impl<'a> Stretch<'a> {
    /// At most `length` characters, which end a little behind the parser's position.
    fn at_position(session: &'a Session, length: usize) -> Self {
        let input_length = session.input().char_count();
        let behind = length.saturating_sub(CHARACTERS_AHEAD);
        let start = session.parser().position().saturating_sub(behind);
        let start = start.min(input_length.saturating_sub(length));
        Self { session, span: start..input_length.min(start + length) }
    }

    /// Its text up to `offset`, on one line.
    fn text_before(&self, offset: usize) -> String {
        let end = offset.clamp(self.span.start, self.span.end);
        let chars = self.session.input().chars()[self.span.start..end].iter();
        let flat: Vec<_> = chars.map(|&c| if c.is_whitespace() { ' ' } else { c }).collect();
        self.session.spelling.fragment(&flat)
    }

    /// The readings that overlap it and have been built by now. `all` is sorted by start.
    fn readings(&self, all: &[TokenReading]) -> Vec<TokenReading> {
        let earliest = self.span.start.saturating_sub(LONGEST_TOKEN);
        let first = all.partition_point(|reading| reading.span.start < earliest);
        let end = all.partition_point(|reading| reading.span.start < self.span.end);
        let now = self.session.parser().steps();
        let is_shown =
            |reading: &&TokenReading| reading.span.end > self.span.start && reading.built <= now;
        all[first..end].iter().filter(is_shown).cloned().collect()
    }

    /// A bar under the characters of a reading, and its name and fate.
    fn row(&self, reading: &TokenReading, name: &str, name_width: usize) -> Row {
        let (stroke, style) = match reading.fate {
            _ if self.session.parser().steps() < reading.settled => ("?", AMBIGUOUS),
            Fate::Chosen => ("━", CHANGED),
            _ => ("╌", BAD),
        };
        let left = self.text_before(reading.span.start).width();
        let right = self.text_before(reading.span.end).width();
        let whole = self.text_before(self.span.end).width();
        let spaces = |count: usize| " ".repeat(count);
        let bar = stroke.repeat(right.saturating_sub(left));
        Row::default()
            .add(spaces(left) + &bar + &spaces(whole.saturating_sub(right) + 2), style)
            .add(name.to_owned() + &spaces(name_width - name.width() + 2), style)
            .add(fate(self.session, reading), FAINT)
    }
}

impl Pane for TokensPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let width = usize::from(area.width);
        let Some(all) = session.analyses.tokens.get().and_then(Option::as_ref) else {
            self.shown.clear();
            let text = session.analyses.tokens.crash().unwrap_or("Following the tokens…");
            buffer.set_stringn(area.x, area.y, session.spelling.prose(text), width, ACCENT);
            return;
        };
        let stretch = Stretch::at_position(session, width * 2 / 5);
        self.shown = stretch.readings(all);
        buffer.set_stringn(area.x, area.y, stretch.text_before(stretch.span.end), width, STRONG);
        let below = Rect { y: area.y + 1, height: area.height - 1, ..area };
        if !self.has_followed {
            self.has_followed = true;
            // A scanner's tokens are there before the parser gets to them.
            let position = session.parser().position();
            let begun = self.shown.partition_point(|reading| reading.span.start <= position);
            self.list.reveal(begun.saturating_sub(1)..begun, below.height);
        }
        let name = |reading: &TokenReading| {
            fit(&session.spelling.symbol(session.grammar(), reading.symbol), WIDEST_NAME)
        };
        let names: Vec<_> = self.shown.iter().map(name).collect();
        let name_width = names.iter().map(|name| name.width()).max().unwrap_or(0);
        self.list.draw(below, buffer, self.shown.len(), |index| {
            stretch.row(&self.shown[index], &names[index], name_width).fitted(area.width)
        });
    }

    fn detail(&self, session: &Session) -> Option<String> {
        let scanner = session.grammar().scanner();
        (scanner != Scanner::None).then(|| format!("{} scanner", scanner.name()))
    }

    fn legend(&self) -> Option<Line<'static>> {
        Some(super::key_legend(&[("↑ ↓", "choose"), ("Enter", "go to its step")]))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        self.list.apply(motion, self.shown.len().saturating_sub(1));
        self.selected(session)
    }

    fn activate(&mut self, _session: &Session) -> Response {
        self.list
            .cursor
            .and_then(|index| self.shown.get(index))
            .map_or(Response::Nothing, |reading| Response::Go(Goal::Step(reading.settled)))
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        if self.list.click(position.y) { self.activate(session) } else { self.selected(session) }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    fn drop_cursor(&mut self) {
        self.list.reset();
        self.has_followed = false;
    }
}
