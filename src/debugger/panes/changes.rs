//! The Changes pane: what the last edit of the grammar did, with a sentence for each change.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use sglr_engine::Difference;

use super::paragraphs::{Paragraphs, note, text_width};
use super::{Motion, Pane, Response};
use crate::debugger::session::Session;
use crate::debugger::session::analyses::Pending;
use crate::debugger::session::changes::Changes;
use crate::debugger::session::selection::Selection;
use crate::explain::differences::{Describer, summary};
use crate::explain::findings::Finding;
use crate::terminal::diagnostics::one_line;
use crate::terminal::spelling::Spelling;
use crate::terminal::styled::Tone;

#[derive(Default)]
pub struct ChangesPane {
    /// A summary, and then one for each difference.
    paragraphs: Paragraphs,
    /// The width at which they were written. That compares files, and is too slow for each frame.
    written_for: Option<usize>,
}

fn paragraphs(changes: &Changes, spelling: Spelling, width: usize) -> Vec<Finding> {
    let grammars = changes.grammars.each_ref().map(|grammar| &**grammar);
    let describer = Describer { grammars, names: &changes.names, noun: "input", spelling, width };
    let mut headline = summary(&changes.differences, "input");
    if changes.is_cut_short {
        headline += " The time ran out, so there may be more.";
    }
    let described = changes.differences.list.iter().map(|difference| Finding {
        lines: describer.lines(difference),
        source: difference.origin.as_ref().and_then(|origin| origin.spans[1].first().cloned()),
        ..Finding::default()
    });
    [note(&headline, Tone::Strong, width)].into_iter().chain(described).collect()
}

impl ChangesPane {
    fn difference<'a>(&self, session: &'a Session) -> Option<&'a Difference> {
        let changes = session.last_edit.changes.get()?.as_ref().ok()?;
        changes.differences.list.get(self.paragraphs.chosen?.checked_sub(1)?)
    }

    fn choose(&mut self, index: usize) -> Response {
        let Some(finding) = self.paragraphs.choose(index) else { return Response::Nothing };
        let description =
            if index > 0 { "Enter steps through its sentence." } else { "" }.to_owned();
        Response::Select(Selection {
            source: finding.source.clone(),
            description,
            ..Selection::default()
        })
    }
}

impl Pane for ChangesPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let width = text_width(area);
        let remark = |text: &str| vec![note(&session.spelling.prose(text), Tone::Place, width)];
        match &session.last_edit.changes {
            Pending::Done(Ok(changes)) if self.written_for != Some(width) => {
                self.paragraphs.all = paragraphs(changes, session.spelling, width);
                self.written_for = Some(width);
                self.paragraphs.chosen =
                    self.paragraphs.chosen.or((self.paragraphs.all.len() > 1).then_some(1));
            }
            Pending::Done(Ok(_)) => {}
            Pending::Done(Err(error)) => self.paragraphs.all = remark(&one_line(error)),
            Pending::Running(_) => self.paragraphs.all = remark("Comparing…"),
            Pending::Crashed(message) => self.paragraphs.all = remark(message),
            Pending::Unasked => {
                self.paragraphs.all = remark(
                    "Once you save the grammar, apply a fix or switch a declaration, this lists what that changes.",
                )
            }
        }
        self.paragraphs.draw(area, buffer);
    }

    fn legend(&self) -> Option<Line<'static>> {
        Some(super::key_legend(&[("↑ ↓", "choose"), ("Enter", "step through it")]))
    }

    fn navigate(&mut self, _session: &Session, motion: Motion) -> Response {
        self.paragraphs.follow(motion).map_or(Response::Nothing, |index| self.choose(index))
    }

    fn activate(&mut self, session: &Session) -> Response {
        self.difference(session)
            .map_or(Response::Nothing, |one| Response::OpenSentence(Box::new(one.clone())))
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.paragraphs.at(position.y) {
            None => Response::Nothing,
            index if index == self.paragraphs.chosen => self.activate(session),
            Some(index) => self.choose(index),
        }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.paragraphs.list.scroll(down);
    }

    /// The changes hold at every step.
    fn drop_cursor(&mut self) {}
}
