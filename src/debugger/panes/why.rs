//! The Why pane: the findings, of which one can be chosen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::ListState;
use crate::debugger::session::Session;
use crate::debugger::session::analyses::Pending;
use crate::debugger::session::selection::Selection;
use crate::explain::findings::{Explainer, Finding};
use crate::terminal::styled::{self, Tone};
use crate::terminal::theme::{self, ACTING};
use crate::terminal::width::wrap;

#[derive(Default)]
pub struct WhyPane {
    findings: Vec<Finding>,
    /// The row at which each finding starts.
    starts: Vec<usize>,
    chosen: Option<usize>,
    list: ListState,
    height: u16,
    /// How many findings were last drawn.
    shown: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    Roomy,
    /// Without blank lines between the findings.
    Tight,
}

impl WhyPane {
    /// Also notes where each finding starts.
    fn rows(&mut self, spacing: Spacing) -> Vec<Line<'static>> {
        self.starts.clear();
        let mut rows = Vec::new();
        for (index, finding) in self.findings.iter().enumerate() {
            if index > 0 && spacing == Spacing::Roomy {
                rows.push(Line::default());
            }
            self.starts.push(rows.len());
            let bar = if self.chosen == Some(index) { "┃ " } else { "  " };
            for line in &finding.lines {
                let mut row = Line::from(Span::styled(bar, ACTING));
                row.extend(
                    line.pieces
                        .iter()
                        .map(|piece| Span::styled(piece.text.clone(), theme::style(piece.tone))),
                );
                rows.push(row);
            }
        }
        rows
    }

    /// The row behind the first fix; 0 if there is none.
    fn end_of_first_fix(&self, rows: usize) -> usize {
        let first = self.findings.iter().position(|finding| finding.fix.is_some());
        first.map_or(0, |index| (self.starts[index] + self.findings[index].lines.len()).min(rows))
    }

    fn drop_context_of_diffs(&mut self) {
        for finding in self.findings.iter_mut().filter(|finding| finding.fix.is_some()) {
            finding.lines.retain(|line| line.pieces.iter().any(|piece| piece.tone != Tone::Faint));
        }
    }

    /// Shows the finding about the selection. Without one, it scrolls past the headline if that
    /// brings the first fix into view: the top line and the input tell the same.
    fn scroll_to_what_matters(&mut self, session: &Session, rows: usize) {
        let selected = session.selection.as_ref().and_then(|selection| selection.span.as_ref());
        let about_selection = self
            .findings
            .iter()
            .position(|finding| selected.is_some() && finding.span.as_ref() == selected);
        let end = self.end_of_first_fix(rows);
        match (about_selection, self.starts.get(1)) {
            (Some(index), _) => self.list.reveal(
                self.starts[index]..self.starts[index] + self.findings[index].lines.len(),
                self.height,
            ),
            (None, Some(&second))
                if end > self.height.into() && end - second <= self.height.into() =>
            {
                self.list.reveal(second..second + usize::from(self.height), self.height)
            }
            _ => {}
        }
    }

    fn choose(&mut self, index: usize) -> Response {
        let Some(finding) = self.findings.get(index) else { return Response::Nothing };
        self.chosen = Some(index);
        self.list.reveal(self.starts[index]..self.starts[index] + finding.lines.len(), self.height);
        let description = match (finding.fix, &finding.moment) {
            (Some(number), _) => {
                format!("Enter offers to write this to the grammar, as :apply {number} does.")
            }
            _ if finding.mends_input => "Enter offers to try this, as :mend does.".to_owned(),
            (_, Some(_)) => "Enter goes to the step.".to_owned(),
            _ => String::new(),
        };
        Response::Select(Selection {
            span: finding.span.clone(),
            source: finding.source.clone(),
            description,
            ..Selection::default()
        })
    }
}

impl Pane for WhyPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let width = usize::from(area.width).saturating_sub(2);
        let note = |text: &str, tone| {
            vec![Finding {
                lines: wrap(text, width)
                    .into_iter()
                    .map(|line| styled::Line::new(line, tone))
                    .collect(),
                ..Finding::default()
            }]
        };
        self.findings = match &session.analyses.why {
            Pending::Done(Ok(found)) => Explainer {
                grammar: session.grammar(),
                input: session.input(),
                spelling: session.spelling,
                width,
            }
            .findings(found),
            Pending::Done(Err(error)) => note(
                &session.spelling.text(&crate::terminal::diagnostics::one_line(error)),
                Tone::Error,
            ),
            Pending::Running(task) => {
                let (done, planned) = task.budget.progress();
                self.chosen = None;
                self.list = ListState::default();
                note(
                    &format!(
                        "Trying: {done} of {planned} parses so far. \
                         Esc stops, and shows what is known."
                    ),
                    Tone::Place,
                )
            }
            Pending::Crashed(message) => note(&session.spelling.text(message), Tone::Error),
            Pending::Unasked => Vec::new(),
        };
        if session.analyses.has_waiting_question() {
            self.findings = note("Looking for a rejection of this text…", Tone::Place);
        }
        let is_new = self.height != area.height || self.shown != self.findings.len();
        self.shown = self.findings.len();
        self.height = area.height;
        let mut rows = self.rows(Spacing::Roomy);
        if self.end_of_first_fix(rows.len()) > area.height.into() {
            self.drop_context_of_diffs();
            rows = self.rows(Spacing::Tight);
        }
        if is_new && self.chosen.is_none() {
            self.scroll_to_what_matters(session, rows.len());
        }
        self.list.draw(area, buffer, rows.len(), |row| rows[row].clone());
    }

    fn legend(&self) -> Option<Line<'static>> {
        Some(super::key_legend(&[
            ("↑ ↓", "choose"),
            ("Enter", "go there, or apply"),
            ("Esc", "close"),
        ]))
    }

    fn navigate(&mut self, _session: &Session, motion: Motion) -> Response {
        let Some(last) = self.findings.len().checked_sub(1) else { return Response::Nothing };
        match motion {
            Motion::Up | Motion::Down => self.choose(
                self.chosen
                    .map_or(1, |index| index.saturating_add_signed(motion.rows(1)))
                    .min(last),
            ),
            _ => {
                self.list.scroll(motion.rows(self.height));
                Response::Nothing
            }
        }
    }

    fn activate(&mut self, _session: &Session) -> Response {
        match self
            .chosen
            .and_then(|index| self.findings.get(index))
            .or(self.findings.get(1))
            .or(self.findings.first())
        {
            Some(Finding { fix: Some(number), .. }) => Response::Prompt(format!("apply {number}")),
            Some(Finding { mends_input: true, .. }) => Response::Prompt("mend".to_owned()),
            Some(Finding { moment: Some(moment), .. }) => Response::Visit(moment.into()),
            _ => Response::Nothing,
        }
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self
            .list
            .row_at(position.y)
            .map(|row| self.starts.partition_point(|&start| start <= row) - 1)
        {
            None => Response::Nothing,
            index if index == self.chosen => self.activate(session),
            Some(index) => self.choose(index),
        }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    /// The findings hold at every step.
    fn drop_cursor(&mut self) {}
}
