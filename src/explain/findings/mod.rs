//! Puts the answers to a question into words, for the command line and the debugger alike.

mod answers;
mod causes;
mod excerpts;
mod fixes;
mod input_fixes;
mod interventions;
mod json;
mod readings;
mod rejects;
mod report;
mod witnesses;

use std::ops::Range;

use sglr_engine::{Grammar, Input, Span, SymbolId};

pub use self::fixes::{diff, side_effects};
pub use self::json::edit_json;
pub use self::report::choice;
use super::question::{Found, Reply};
use crate::terminal::english::counted;
use crate::terminal::spelling::{Spelling, line_column};
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::wrap;

/// The moment of the parse that a finding is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Moment {
    Step(u64),
    Position(usize),
    Ambiguity(SymbolId, Range<usize>),
    End,
}

/// A paragraph of the answer.
#[derive(Default)]
pub struct Finding {
    pub lines: Vec<Line>,
    pub moment: Option<Moment>,
    pub span: Option<Range<usize>>,
    pub source: Option<Span>,
    /// The number of the fix that it shows.
    pub fix: Option<usize>,
    /// Whether it shows the fix of the input.
    pub mends_input: bool,
}

#[derive(Clone, Copy)]
pub struct Explainer<'a> {
    pub grammar: &'a Grammar,
    pub input: &'a Input,
    pub spelling: Spelling,
    pub width: usize,
}

impl Explainer<'_> {
    pub fn findings(&self, found: &Found) -> Vec<Finding> {
        let mut findings = match &found.reply {
            Reply::Report(report) => self.of_report(report, found),
            Reply::Answer(span, sort, answer) => vec![self.of_answer(span, sort, answer)],
            Reply::Nothing => Vec::new(),
        };
        if let Some((span, sort, answer)) = &found.answer {
            findings.insert(findings.len().min(1), self.of_answer(span, sort, answer));
        }
        findings.extend(found.rejects_differ.as_ref().map(|one| self.of_reject_difference(one)));
        if let Some((done, planned)) = found.cut_short {
            let how = if done < planned {
                format!("after {done} of {}", counted(planned, "trial"))
            } else {
                "in a parse that took too long".to_owned()
            };
            findings.push(self.remark(
                &format!("The search stopped early, {how}, so there may be more to find."),
                Tone::Strong,
            ));
        }
        findings
    }

    fn remark(&self, text: &str, tone: Tone) -> Finding {
        Finding { lines: self.paragraph("", text, tone), ..Finding::default() }
    }

    fn paragraph(&self, label: &str, text: &str, tone: Tone) -> Vec<Line> {
        let wrapped = wrap(&format!("{label}{text}"), self.width);
        let mut lines: Vec<_> = wrapped.iter().map(|line| Line::new(line, tone)).collect();
        if let Some(rest) = wrapped[0].strip_prefix(label) {
            lines[0] = Line::new(label, Tone::Label).then(rest, tone);
        }
        lines
    }

    fn place(&self, offset: usize) -> String {
        line_column(self.input, offset)
    }

    fn text(&self, span: &Range<usize>) -> String {
        if span.is_empty() {
            "the empty text".to_owned()
        } else {
            self.spelling.excerpt(self.input, span.clone(), 30)
        }
    }
}
