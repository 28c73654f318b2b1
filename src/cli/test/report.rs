//! Reports SPT tests as `cargo test` reports its own.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use serde_json::{Value, json};
use sglr_engine::Input;

use super::Arguments;
use crate::cli::Status;
use crate::cli::options::presentation::ReportFormat;
use crate::explain::syntax_error;
use crate::project::spt::run::Failure;
use crate::project::spt::{Suite, Test};
use crate::terminal::diagnostics::{self, Excerpt};
use crate::terminal::english::{counted, tree_count};
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::output::{Output, output, write_line};
use crate::terminal::short::{Place, Severity};
use crate::terminal::spelling::Spelling;
use crate::terminal::styled::{Line, Tone};
use crate::trees::difference::Difference;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Pass,
    Fail,
    Skip,
}

pub fn json_line(
    file: &Path,
    line: usize,
    name: &str,
    outcome: Outcome,
    message: Option<String>,
    unchecked: &[&str],
) -> Value {
    let outcome = match outcome {
        Outcome::Pass => "pass",
        Outcome::Fail => "fail",
        Outcome::Skip => "skip",
    };
    json!({
        "version": JSON_VERSION, "file": file.to_string_lossy(), "line": line, "name": name,
        "outcome": outcome, "message": message, "unchecked": unchecked,
    })
}

pub struct Report<'a> {
    arguments: &'a Arguments,
    out: Output,
    began: Instant,
    passed: usize,
    skipped: usize,
    /// The place of each failed test, and what to say about it at the end.
    failures: Vec<(String, Vec<Line>)>,
    ambiguous: usize,
    unchecked: BTreeMap<&'static str, usize>,
}

impl<'a> Report<'a> {
    pub fn new(arguments: &'a Arguments) -> Self {
        Self {
            arguments,
            out: output(),
            began: Instant::now(),
            passed: 0,
            skipped: 0,
            failures: Vec::new(),
            ambiguous: 0,
            unchecked: BTreeMap::new(),
        }
    }

    /// Writes a line, if the report is prose.
    fn say(&mut self, line: &Line) -> Result<()> {
        if self.arguments.format == ReportFormat::Text {
            write_line(&mut self.out, line)?;
        }
        Ok(())
    }

    pub fn begin(&mut self, suites: &[Suite]) -> Result<()> {
        let tests = counted(suites.iter().map(|suite| suite.tests.len()).sum(), "test");
        self.say(&Line::plain(format!("running {tests} in {}", counted(suites.len(), "file"))))?;
        Ok(self.out.flush()?)
    }

    pub fn add(&mut self, suite: &Suite, test: &Test, failure: Option<Failure>) -> Result<()> {
        for kind in &test.unchecked {
            *self.unchecked.entry(kind).or_default() += 1;
        }
        let Some(failure) = failure else {
            self.passed += 1;
            return self.list(suite, test, Outcome::Pass, None);
        };
        if self.arguments.format == ReportFormat::Short {
            writeln!(self.out, "{}", short_line(suite, test, &failure))?;
        }
        self.ambiguous += usize::from(matches!(failure, Failure::Ambiguous { .. }));
        let heading =
            format!("---- {} {} ----", place(suite, test), Spelling::default().text(&test.name));
        let mut lines = vec![Line::new(heading, Tone::Strong)];
        lines.extend(details(suite, test, &failure));
        self.failures.push((place(suite, test), lines));
        self.list(suite, test, Outcome::Fail, Some(message(&failure)))
    }

    pub fn skip(&mut self, suite: &Suite, test: &Test) -> Result<()> {
        self.skipped += 1;
        let language = suite.language.as_deref().unwrap_or("an unknown language");
        self.list(suite, test, Outcome::Skip, Some(format!("it is for {language}")))
    }

    fn list(
        &mut self,
        suite: &Suite,
        test: &Test,
        outcome: Outcome,
        message: Option<String>,
    ) -> Result<()> {
        if self.arguments.format == ReportFormat::Json {
            let line =
                json_line(&suite.path, test.line, &test.name, outcome, message, &test.unchecked);
            return Ok(write_json(&mut self.out, &line)?);
        }
        let spelling = Spelling::default();
        let line =
            Line::plain(format!("test {} {} ... ", place(suite, test), spelling.text(&test.name)));
        match outcome {
            Outcome::Pass if self.arguments.quiet => Ok(()),
            Outcome::Pass => self.say(&line.then("ok", Tone::Success)),
            Outcome::Fail => self.say(&line.then("FAILED", Tone::Error)),
            Outcome::Skip => {
                let reason = spelling.text(&message.unwrap_or_default());
                self.say(&line.then(format!("skipped, {reason}"), Tone::Faint))
            }
        }
    }

    pub fn end(mut self) -> Result<Status> {
        let failures = std::mem::take(&mut self.failures);
        let mut lines = vec![Line::default()];
        if let Some((first, _)) = failures.first() {
            lines.push(Line::plain("failures:"));
            for (_, details) in &failures {
                lines.push(Line::default());
                lines.extend(details.iter().cloned());
            }
            lines.push(Line::default());
            lines.push(Line::plain(format!(
                "`sglrdb why {first}` or `sglrdb debug {first}` opens one test."
            )));
        }
        if self.ambiguous > 0 {
            lines.push(Line::plain(format!(
                "--allow-ambiguity accepts the {}, as SPT did before 2020.",
                counted(self.ambiguous, "ambiguous input")
            )));
        }
        if !self.unchecked.is_empty() {
            let kinds: Vec<_> =
                self.unchecked.iter().map(|(kind, count)| format!("{kind} ({count})")).collect();
            lines.push(Line::plain(format!(
                "not checked, since they need more than a parser: {}",
                kinds.join(", ")
            )));
        }
        let (verdict, tone) =
            if failures.is_empty() { ("ok", Tone::Success) } else { ("FAILED", Tone::Error) };
        let figures = format!(
            ". {} passed; {} failed; {} skipped; finished in {:.2}s",
            self.passed,
            failures.len(),
            self.skipped,
            self.began.elapsed().as_secs_f64()
        );
        lines.push(Line::plain("test result: ").then(verdict, tone).then(figures, Tone::Plain));
        for line in &lines {
            self.say(line)?;
        }
        self.out.flush()?;
        Ok(Status::success_if(failures.is_empty()))
    }
}

fn place(suite: &Suite, test: &Test) -> String {
    Spelling::default().text(&format!("{}:{}", suite.path.display(), test.line))
}

fn message(failure: &Failure) -> String {
    match failure {
        Failure::Syntax { fragment, error } => {
            syntax_error::title(error, &Input::new(&fragment.text))
        }
        Failure::Ambiguous { count, .. } => {
            format!("expected one tree, found {}", tree_count(count))
        }
        Failure::UnlocatedSyntax => "syntax error; run this test alone to see where".to_owned(),
        Failure::Parses(count) => format!("expected a syntax error, found {}", tree_count(count)),
        Failure::Unambiguous => "expected an ambiguity, found 1 tree".to_owned(),
        Failure::OtherTree(_) => "the tree differs from the expected one".to_owned(),
        Failure::Unusable(reason) => reason.clone(),
    }
}

/// The line of the test file on which the failure shows.
fn excerpt(suite: &Suite, test: &Test, failure: &Failure) -> Option<Excerpt> {
    let (fragment, span, label) = match failure {
        Failure::Syntax { fragment, error } => {
            (fragment, error.place(), syntax_error::expectation(error, Spelling::default(), 6))
        }
        Failure::Ambiguous { span, .. } => {
            (&test.input, span.clone(), "this has several readings".to_owned())
        }
        Failure::OtherTree(Some(difference)) => {
            (&test.input, difference.span.clone(), first_here(difference))
        }
        _ => return None,
    };
    let start = fragment.origin(span.start)?;
    let end = fragment.origin(span.end.saturating_sub(1))?.max(start) + 1;
    let excerpt = Excerpt::of_input(&suite.path.to_string_lossy(), &suite.source, start..end);
    Some(excerpt.labelled(label))
}

fn details(suite: &Suite, test: &Test, failure: &Failure) -> Vec<Line> {
    let text = diagnostics::error_text(&message(failure), excerpt(suite, test, failure));
    let mut lines: Vec<_> = text.lines().map(Line::plain).collect();
    if let Failure::OtherTree(Some(difference)) = failure {
        lines.extend(differing_terms(difference));
    }
    lines
}

fn short_line(suite: &Suite, test: &Test, failure: &Failure) -> String {
    let title = format!("test {}: {}", test.name, message(failure));
    let terms = match failure {
        Failure::OtherTree(difference) => difference.as_ref().map(Difference::clause),
        _ => None,
    };
    match excerpt(suite, test, failure) {
        Some(excerpt) => excerpt.short(Severity::Error, &title, terms.as_slice()),
        None => Place::of_line(suite.path.display(), test.line)
            .report(Severity::Error, &diagnostics::joined(&title, terms.as_slice())),
    }
}

fn first_here(difference: &Difference) -> String {
    format!("first here{}", difference.context())
}

pub fn differing_terms(difference: &Difference) -> [Line; 2] {
    [
        Line::plain("  expected ").then(&difference.expected, Tone::Removed),
        Line::plain("  found    ").then(&difference.found, Tone::Added),
    ]
}
