//! Asks the engine why, and puts its answers into words, for the command line and the debugger alike.

mod answers;
mod causes;
mod excerpts;
mod fixes;
mod json;
mod readings;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use ratatui::style::Style;
use ratatui::text::Line;
use sglr_engine::{
    AmbiguityKind, Answer, Budget, Cause, Diagnostic, Filter, Fix, Grammar, Input, Inquiry, Pick,
    Report, Span, SymbolId, SyntaxError,
};

use super::narration::expectation;
use crate::project::grammar_tests::TestFile;
use crate::terminal::english::{counted, tree_count};
use crate::terminal::spelling::{Spelling, line_column};
use crate::terminal::theme::{ACTING, AMBIGUOUS, BAD, CHANGED, FAINT, PLAIN, STRONG};
use crate::terminal::width::wrap;

const MOST_OPEN: usize = 4;
const MOST_HINTS: usize = 3;

#[derive(Clone, Default, PartialEq, Eq)]
pub enum Topic {
    #[default]
    Parse,
    /// Why is this span not of this sort?
    Phrase(Range<usize>, String),
    /// What would make this reading the only one?
    Keeping(Pick),
}

pub struct Question {
    pub grammar: Arc<Grammar>,
    pub input: Arc<Input>,
    pub about: Topic,
    pub tests: Option<PathBuf>,
}

pub enum Reply {
    Report(Report),
    Answer(Range<usize>, String, Answer),
    Nothing,
}

pub struct Found {
    pub reply: Reply,
    /// If the search stopped early: the trials that it did, and that it had planned.
    pub cut_short: Option<(usize, usize)>,
}

impl Found {
    pub fn fixes(&self) -> &[Fix] {
        if let Reply::Report(report) = &self.reply { &report.fixes } else { &[] }
    }
}

impl Question {
    pub fn ask(&self, budget: &Budget) -> Result<Found> {
        let guard = self
            .tests
            .as_ref()
            .map(|path| TestFile::open(path)?.guard(&self.grammar))
            .transpose()?;
        // A pick is no part of the grammar, so it must not hide an ambiguity.
        let named: Vec<_> = self
            .grammar
            .filters()
            .iter()
            .filter(|filter| Filter::NAMED.contains(filter))
            .cloned()
            .collect();
        let grammar = if named == self.grammar.filters() {
            Arc::clone(&self.grammar)
        } else {
            Arc::new(self.grammar.with_filters(&named)?)
        };
        let mut inquiry = Inquiry::new(grammar, Arc::clone(&self.input), budget);
        if let Some(guard) = &guard {
            inquiry = inquiry.guarded_by(guard);
        }
        let reply = match self.about.clone() {
            Topic::Phrase(span, sort) => self
                .ask_about(&inquiry, span, &sort)?
                .map(|(span, answer)| Reply::Answer(span, sort, answer)),
            Topic::Keeping(pick) => inquiry.keeping(pick).why()?.map(Reply::Report),
            Topic::Parse => inquiry.why()?.map(Reply::Report),
        };
        Ok(Found {
            reply: reply.unwrap_or(Reply::Nothing),
            cut_short: budget.has_cut_short().then(|| budget.progress()),
        })
    }

    /// Layout around a phrase is no part of it, and is easily selected too. But one whose last child is empty
    /// takes the layout before that. So the span is moved if the answer would be about white space.
    fn ask_about(
        &self,
        inquiry: &Inquiry,
        span: Range<usize>,
        sort: &str,
    ) -> Result<Option<(Range<usize>, Answer)>> {
        let is_space = |at: &usize| self.input.get(*at).is_some_and(char::is_whitespace);
        let start = span.clone().find(|at| !is_space(at)).unwrap_or(span.start);
        let end = span.clone().rfind(|at| !is_space(at)).map_or(span.end, |last| last + 1);
        let mut spans = vec![span, start..end, start..end + (end..).take_while(is_space).count()];
        spans.dedup();
        let mut last = None;
        for span in spans {
            let is_spaced = span.start < start || is_space(&span.end) || span.end > end;
            match inquiry.why_not(span.clone(), sort)? {
                Some(answer @ Answer::CannotBeFollowed) if is_spaced => last = Some((span, answer)),
                Some(answer @ Answer::NeverPredicted) if span.start < start => {
                    last = Some((span, answer))
                }
                answer => return Ok(answer.map(|answer| (span, answer))),
            }
        }
        Ok(last)
    }
}

/// Reads `4..8` or `1:5..1:9`.
pub fn span_in(input: &Input, text: &str) -> Result<Range<usize>> {
    let offset = |end: &str| match crate::cli::place(end) {
        Some((line, column)) if end.contains(':') => input.offset(line, column),
        _ => end.parse().ok().filter(|&offset| offset <= input.chars().len()),
    };
    let span = text.split_once("..").and_then(|(start, end)| Some(offset(start)?..offset(end)?));
    span.filter(|span| span.start <= span.end).with_context(|| {
        format!(
            "`{text}` is no span of the input, which is 0..{}; write offsets such as 4..8, or 1:5..1:9",
            input.chars().len()
        )
    })
}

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
    pub lines: Vec<Line<'static>>,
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
                STRONG,
            ));
        }
        findings
    }

    fn of_report(&self, report: &Report, is_cut_short: bool) -> Vec<Finding> {
        let mut findings = vec![match &report.verdict {
            Ok(count) if count.is_one() => {
                self.remark("The input parses and has one tree.", CHANGED)
            }
            Ok(count) => self.remark(
                &format!("The input is ambiguous: it has {}.", tree_count(count)),
                AMBIGUOUS,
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
            findings.push(self.remark(&text, PLAIN));
        }
        findings.extend(
            report.hints.iter().take(MOST_HINTS).map(|hint| self.of_hint(&hint.diagnostic)),
        );
        findings
            .extend((1..).zip(&report.fixes).map(|(number, fix)| self.of_fix(number, fix, report)));
        if report.vetoed > 0 {
            findings.push(self.remark(
                &format!("Left out: {} that would break the tests.", counted(report.vetoed, "fix")),
                PLAIN,
            ));
        } else if report.fixes.is_empty()
            && report.causes.first().is_some_and(|cause| match cause {
                Cause::Declarations { .. } => is_solved,
                Cause::Ambiguity(ambiguity) => ambiguity.kind != AmbiguityKind::StartSymbols,
                _ => false,
            })
        {
            findings.push(self.remark("None of the edits that were tried settles this.", FAINT));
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
        let mut lines = self.paragraph("", &headline, BAD.patch(STRONG));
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
        let mut lines = self.paragraph("", &format!("{verdict}. Here the grammar {wish}."), PLAIN);
        lines.extend(
            (!report.open.is_empty())
                .then(|| Line::raw("These constructs were open, the innermost first:")),
        );
        for open in report.open.iter().take(MOST_OPEN) {
            let place = self.spelling.place(self.grammar.production(open.item.production).span());
            let item = format!("{}  ({place})", self.spelling.item(self.grammar, open.item));
            lines.push(
                self.gutter_line(&format!("from {}", self.place(open.start)), vec![item.into()]),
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
        let mut lines = self.paragraph("Hint: ", &format!("{}.", self.spelling.text(&text)), PLAIN);
        lines.extend(hint.span.as_ref().map(|span| self.source_excerpt(span)));
        Finding { lines, source: hint.span.clone(), ..Finding::default() }
    }

    fn remark(&self, text: &str, style: Style) -> Finding {
        Finding { lines: self.paragraph("", text, style), ..Finding::default() }
    }

    fn paragraph(&self, label: &str, text: &str, style: Style) -> Vec<Line<'static>> {
        let lines = wrap(&format!("{label}{text}"), self.width).into_iter().enumerate();
        let styled = |(index, line): (usize, String)| match line
            .strip_prefix(label)
            .filter(|_| index == 0)
        {
            Some(rest) => Line::from(vec![
                ratatui::text::Span::styled(label.to_owned(), ACTING),
                ratatui::text::Span::styled(rest.to_owned(), style),
            ]),
            None => Line::styled(line, style),
        };
        lines.map(styled).collect()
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
