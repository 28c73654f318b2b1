//! Puts the answers to a question into words, for the command line and the debugger alike.

mod answers;
mod causes;
mod excerpts;
mod fixes;
mod json;
mod readings;

use std::ops::Range;

use sglr_engine::{
    AmbiguityKind, Cause, Diagnostic, Grammar, Input, Report, Span, SymbolId, SyntaxError,
};

use super::question::{Found, Reply};
use super::syntax_error::expectation;
use crate::terminal::english::{counted, tree_count};
use crate::terminal::spelling::{Spelling, line_column};
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::wrap;

const MOST_OPEN: usize = 4;
const MOST_HINTS: usize = 3;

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
            Reply::Report(report) => self.of_report(report, found.cut_short.is_some()),
            Reply::Answer(span, sort, answer) => vec![self.of_answer(span, sort, answer)],
            Reply::Nothing => Vec::new(),
        };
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

    fn of_report(&self, report: &Report, is_cut_short: bool) -> Vec<Finding> {
        let mut findings = vec![match &report.verdict {
            Ok(count) if count.is_one() => {
                self.remark("The input parses and has one tree.", Tone::Success)
            }
            Ok(count) => self.remark(
                &format!("The input is ambiguous: it has {}.", tree_count(count)),
                Tone::Ambiguous,
            ),
            Err(error) => self.of_error(error),
        }];
        let is_solved = report.causes.iter().any(causes::is_sufficient);

        let shown =
            report.causes.iter().take_while(|cause| !is_solved || causes::is_sufficient(cause));
        findings
            .extend((1..).zip(shown).map(|(number, cause)| self.of_cause(number, cause, report)));
        if report.verdict.is_err() && !is_solved {
            let firm = report
                .causes
                .iter()
                .take_while(|cause| !matches!(cause, Cause::Declarations { .. }))
                .count();
            findings.insert(1 + firm, self.of_no_blame(report, is_cut_short));
        }
        if let Err(error) = &report.verdict
            && matches!(
                report.causes.iter().rfind(|cause| causes::is_sufficient(cause)),
                Some(Cause::StartSymbol { .. })
            )
        {
            let text = format!(
                "If the start symbol is right, the fault is elsewhere: here the grammar {}.",
                expectation(error, self.spelling, 10)
            );
            findings.push(self.remark(&text, Tone::Plain));
        }
        findings.extend(
            report.hints.iter().take(MOST_HINTS).map(|hint| self.of_hint(&hint.diagnostic)),
        );
        findings
            .extend((1..).zip(&report.fixes).map(|(number, fix)| self.of_fix(number, fix, report)));
        if report.vetoed > 0 {
            findings.push(self.remark(
                &format!("Left out: {} that would break the tests.", counted(report.vetoed, "fix")),
                Tone::Plain,
            ));
        } else if report.fixes.is_empty()
            && report.causes.first().is_some_and(|cause| match cause {
                Cause::Declarations { .. } => is_solved,
                Cause::Ambiguity(ambiguity) => ambiguity.kind != AmbiguityKind::StartSymbols,
                _ => false,
            })
        {
            findings
                .push(self.remark("None of the edits that were tried settles this.", Tone::Faint));
        }
        findings
    }

    fn of_error(&self, error: &SyntaxError) -> Finding {
        let headline = match self.input.get(error.offset) {
            _ if error.violation.is_some() => {
                format!("The input is an error: {}.", expectation(error, self.spelling, 0))
            }
            _ if error.refusal.is_some() => {
                "The input does not parse: a layout constraint does not hold.".to_owned()
            }
            None => "The input does not parse: it ends too early.".to_owned(),
            found => format!(
                "The input does not parse: unexpected {} at {}.",
                self.spelling.character(found),
                self.place(error.offset)
            ),
        };
        let mut lines = self.paragraph("", &headline, Tone::Error);
        lines.extend(self.input_excerpt(error.offset..error.offset));
        Finding { lines, moment: Some(Moment::End), ..Finding::default() }
    }

    fn of_no_blame(&self, report: &Report, is_cut_short: bool) -> Finding {
        let Err(error) = &report.verdict else { return Finding::default() };
        let verdict = if is_cut_short {
            "None of the declarations that were tried is to blame"
        } else {
            "No restriction, reject or priority is to blame"
        };
        let is_dead_end =
            error.expected.is_empty() && error.violation.is_none() && error.refusal.is_none();
        let wish = if is_dead_end {
            "allows no character at all".to_owned()
        } else {
            expectation(error, self.spelling, 10)
        };
        let mut lines =
            self.paragraph("", &format!("{verdict}. Here the grammar {wish}."), Tone::Plain);
        lines.extend(
            (!report.open.is_empty())
                .then(|| Line::plain("These constructs were open, the innermost first:")),
        );
        for open in report.open.iter().take(MOST_OPEN) {
            let place = self.spelling.place(self.grammar.production(open.item.production).span());
            let item = format!("{}  ({place})", self.spelling.item(self.grammar, open.item));
            lines.push(
                self.gutter_line(&format!("from {}", self.place(open.start)), Line::plain(item)),
            );
        }
        let source = report
            .open
            .first()
            .map(|open| self.grammar.production(open.item.production).span().clone());
        Finding {
            lines,
            moment: Some(Moment::End),
            source,
            span: report.open.first().map(|open| open.start..error.offset),
            fix: None,
        }
    }

    fn of_hint(&self, hint: &Diagnostic) -> Finding {
        let text =
            hint.notes.iter().fold(hint.message.clone(), |text, note| format!("{text}; {note}"));
        let mut lines =
            self.paragraph("Hint: ", &format!("{}.", self.spelling.text(&text)), Tone::Plain);
        lines.extend(hint.span.as_ref().map(|span| self.source_excerpt(span)));
        Finding { lines, source: hint.span.clone(), ..Finding::default() }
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
