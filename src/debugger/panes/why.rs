//! The Why pane: the findings, of which one can be chosen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::ListState;
use crate::debugger::session::analyses::Pending;
use crate::debugger::session::{Selection, Session};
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
}

impl WhyPane {
    fn choose(&mut self, index: usize) -> Response {
        let Some(finding) = self.findings.get(index) else { return Response::Nothing };
        self.chosen = Some(index);
        self.list.reveal(self.starts[index]..self.starts[index] + finding.lines.len(), self.height);
        let description = match (finding.fix, &finding.moment) {
            (Some(number), _) => {
                format!("Enter offers to write this to the grammar, as :apply {number} does.")
            }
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
                (self.chosen, self.list) = (None, ListState::default());
                note(
                    &format!(
                        "Trying: {done} of {planned} parses so far. Esc stops, and shows what is known."
                    ),
                    Tone::Place,
                )
            }
            Pending::Crashed(message) => note(&session.spelling.text(message), Tone::Error),
            Pending::Unasked => Vec::new(),
        };
        self.starts.clear();
        let mut rows = Vec::new();
        for (index, finding) in self.findings.iter().enumerate() {
            rows.extend((index > 0).then(Line::default));
            self.starts.push(rows.len());
            for line in &finding.lines {
                let bar = if self.chosen == Some(index) { "┃ " } else { "  " };
                let mut row = Line::from(Span::styled(bar, ACTING));
                for piece in &line.pieces {
                    row.push_span(Span::styled(piece.text.clone(), theme::style(piece.tone)));
                }
                rows.push(row);
            }
        }
        self.height = area.height;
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
