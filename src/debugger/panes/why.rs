//! The Why pane: the findings, of which one can be chosen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::paragraphs::{Paragraphs, note, text_width};
use super::{Motion, Pane, Response};
use crate::debugger::session::Session;
use crate::debugger::session::analyses::Pending;
use crate::debugger::session::selection::Selection;
use crate::explain::findings::{Explainer, Finding};
use crate::terminal::diagnostics::one_line;
use crate::terminal::styled::Tone;

#[derive(Default)]
pub struct WhyPane {
    findings: Paragraphs,
}

fn findings(session: &Session, width: usize) -> Vec<Finding> {
    let spelling = session.spelling;
    match &session.analyses.why {
        Pending::Done(Ok(found)) => {
            Explainer { grammar: session.grammar(), input: session.input(), spelling, width }
                .findings(found)
        }
        Pending::Done(Err(error)) => {
            vec![note(&spelling.text(&one_line(error)), Tone::Error, width)]
        }
        Pending::Running(task) => {
            let (done, planned) = task.budget.progress();
            let progress = format!(
                "Trying: {done} of {planned} parses so far. Esc stops, and shows what is known."
            );
            vec![note(&progress, Tone::Place, width)]
        }
        Pending::Crashed(message) => vec![note(&spelling.text(message), Tone::Error, width)],
        Pending::Unasked => Vec::new(),
    }
}

impl WhyPane {
    /// The row behind the first fix; 0 if there is none.
    fn end_of_first_fix(&self) -> usize {
        let first = self.findings.all.iter().position(|finding| finding.fix.is_some());
        first.map_or(0, |index| self.findings.rows_of(index).end)
    }

    fn drop_context_of_diffs(&mut self) {
        for finding in self.findings.all.iter_mut().filter(|finding| finding.fix.is_some()) {
            finding.lines.retain(|line| line.pieces.iter().any(|piece| piece.tone != Tone::Faint));
        }
    }

    /// Shows the finding about the selection. Without one, it scrolls past the headline if that
    /// brings the first fix into view: the top line and the input tell the same.
    fn scroll_to_what_matters(&mut self, session: &Session, height: u16) {
        let selected = session.selection.as_ref().and_then(|selection| selection.span.as_ref());
        let is_about_selection =
            |finding: &Finding| selected.is_some() && finding.span.as_ref() == selected;
        let end = self.end_of_first_fix();
        if let Some(index) = self.findings.all.iter().position(is_about_selection) {
            self.findings.list.reveal(self.findings.rows_of(index), height);
        } else if end > height.into() && self.findings.all.len() > 1 {
            let second = self.findings.rows_of(1).start;
            if end.saturating_sub(second) <= height.into() {
                self.findings.list.reveal(second..second + usize::from(height), height);
            }
        }
    }

    pub fn choose_fix(&mut self, number: usize) -> Response {
        let index = self.findings.all.iter().position(|finding| finding.fix == Some(number));
        index.map_or(Response::Nothing, |index| self.choose(index))
    }

    fn choose(&mut self, index: usize) -> Response {
        let Some(finding) = self.findings.choose(index) else { return Response::Nothing };
        let description = match (finding.fix, &finding.moment) {
            (Some(number), _) => {
                format!("Enter offers to write this to the grammar, as :apply {number} does.")
            }
            _ if finding.mends_input => "F tries this, as :mend does.".to_owned(),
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
        if session.analyses.why.is_running() {
            self.findings = Paragraphs::default();
        }
        let all = findings(session, text_width(area));
        let is_new =
            self.findings.list.height() != area.height || self.findings.all.len() != all.len();
        self.findings.all = all;
        self.findings.is_tight = false;
        if self.end_of_first_fix() > area.height.into() {
            self.drop_context_of_diffs();
            self.findings.is_tight = true;
        }
        if is_new && self.findings.chosen.is_none() {
            self.scroll_to_what_matters(session, area.height);
        }
        self.findings.draw(area, buffer);
    }

    fn detail(&self, session: &Session) -> Option<String> {
        session.analyses.search.is_valid.then(|| "the input is right".to_owned())
    }

    fn legend(&self) -> Option<Line<'static>> {
        Some(super::key_legend(&[("↑ ↓", "choose"), ("Enter", "go there, or apply")]))
    }

    fn navigate(&mut self, _session: &Session, motion: Motion) -> Response {
        self.findings.follow(motion).map_or(Response::Nothing, |index| self.choose(index))
    }

    fn activate(&mut self, _session: &Session) -> Response {
        let Paragraphs { all, chosen, .. } = &self.findings;
        match all.get(chosen.unwrap_or(1)).or(all.first()) {
            Some(Finding { fix: Some(number), .. }) => Response::Prompt(format!("apply {number}")),
            Some(Finding { mends_input: true, .. }) => Response::Prompt("mend".to_owned()),
            Some(Finding { moment: Some(moment), .. }) => Response::Visit(moment.into()),
            _ => Response::Nothing,
        }
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.findings.at(position.y) {
            None => Response::Nothing,
            index if index == self.findings.chosen => self.activate(session),
            Some(index) => self.choose(index),
        }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.findings.list.scroll(down);
    }

    /// The findings hold at every step.
    fn drop_cursor(&mut self) {}
}
