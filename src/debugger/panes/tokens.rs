//! The Tokens pane: under a stretch of the input, every reading of it as a token that some stack
//! has held, or that the scanner has made.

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

impl Pane for TokensPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let Some(all) = session.analyses.tokens.get().and_then(Option::as_ref) else {
            self.shown.clear();
            let text = session.analyses.tokens.crash().unwrap_or("Following the tokens…");
            buffer.set_stringn(
                area.x,
                area.y,
                session.spelling.text(text),
                area.width.into(),
                ACCENT,
            );
            return;
        };
        // The stretch that ends at the parser's position, in the left part of the pane.
        let input = session.input();
        let now = session.parser().steps();
        let room = usize::from(area.width) * 2 / 5;
        let start = session
            .parser()
            .position()
            .saturating_sub(room.saturating_sub(4))
            .min(input.chars().len().saturating_sub(room));
        let end = input.chars().len().min(start + room);
        let text = |range: std::ops::Range<usize>| {
            session.spelling.fragment(
                &input.chars()[range]
                    .iter()
                    .map(|&c| if c.is_whitespace() { ' ' } else { c })
                    .collect::<Vec<_>>(),
            )
        };
        let column = |offset: usize| text(start..offset.clamp(start, end)).width();
        let width = text(start..end).width();
        let near = &all[all.partition_point(|reading| reading.span.start + 4 * room < start)
            ..all.partition_point(|reading| reading.span.start < end)];
        self.shown = near
            .iter()
            .filter(|reading| reading.span.end > start && reading.built <= now)
            .cloned()
            .collect();
        buffer.set_stringn(area.x, area.y, text(start..end), area.width.into(), STRONG);
        let below = Rect { y: area.y + 1, height: area.height - 1, ..area };
        if !std::mem::replace(&mut self.has_followed, true) {
            // A scanner's tokens are there before the parser gets to them.
            let position = session.parser().position();
            let begun = self.shown.partition_point(|reading| reading.span.start <= position);
            self.list.reveal(begun.saturating_sub(1)..begun, below.height);
        }
        let names: Vec<_> = self
            .shown
            .iter()
            .map(|reading| fit(&session.spelling.symbol(session.grammar(), reading.symbol), 14))
            .collect();
        let widest = names.iter().map(|name| name.width()).max().unwrap_or(0);
        self.list.draw(below, buffer, self.shown.len(), |index| {
            let reading = &self.shown[index];
            let (stroke, style) = match reading.fate {
                _ if now < reading.settled => ("?", AMBIGUOUS),
                Fate::Chosen => ("━", CHANGED),
                _ => ("╌", BAD),
            };
            let left = column(reading.span.start);
            let right = column(reading.span.end);
            let bar = format!(
                "{}{}{}  ",
                " ".repeat(left),
                stroke.repeat(right.saturating_sub(left)),
                " ".repeat(width.saturating_sub(right))
            );
            let name = format!("{}{}  ", names[index], " ".repeat(widest - names[index].width()));
            Row::default()
                .add(bar, style)
                .add(name, style)
                .add(fate(session, reading), FAINT)
                .fitted(area.width)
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
