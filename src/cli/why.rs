//! `sglrdb why`

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Result};
use ratatui::text::Line;
use sglr_engine::{BatchParser, Budget, Parsed};

use super::{TextFormat, WhyArguments};
use crate::Status;
use crate::explain::findings::{Explainer, Question, Reply, Topic, span_in};
use crate::project::files;
use crate::terminal::english::counted;
use crate::terminal::json::write_json;
use crate::terminal::output::write_line;
use crate::terminal::spelling::Spelling;
use crate::terminal::{diagnostics, progress};

pub fn run(arguments: &WhyArguments) -> Result<Status> {
    let (grammar, input) =
        (Arc::new(arguments.subject.grammar.load()?), arguments.subject.input()?);
    let about = match arguments.span.as_ref().zip(arguments.sort.clone()) {
        Some((span, sort)) => Topic::Phrase(span_in(&input.text, span)?, sort),
        None => Topic::Parse,
    };
    let question = Question {
        grammar: Arc::clone(&grammar),
        input: Arc::clone(&input.text),
        about,
        tests: arguments.search.tests.clone(),
    };
    let budget = Budget::new(arguments.search.time());
    let found = progress::during("trying", || budget.progress(), || question.ask(&budget))?;
    let explainer = Explainer {
        grammar: &grammar,
        input: &input.text,
        spelling: Spelling::default(),
        width: crate::terminal::output::width(),
    };
    let mut out = crate::terminal::output::output();
    match arguments.format {
        TextFormat::Json => write_json(&mut out, &explainer.json(&found))?,
        TextFormat::Text => {
            for (index, finding) in explainer.findings(&found).iter().enumerate() {
                (index > 0)
                    .then(Line::default)
                    .iter()
                    .chain(&finding.lines)
                    .try_for_each(|line| write_line(&mut out, line))?;
            }
            if arguments.apply.is_none()
                && !found.fixes().is_empty()
                && arguments.subject.grammar.example().is_none()
            {
                writeln!(out, "\nTo write a fix to the grammar, add --apply and its number.")?;
            }
        }
    }
    out.flush()?;
    if let Some(number) = arguments.apply {
        let fix = number.checked_sub(1).and_then(|index| found.fixes().get(index));
        let fix = fix.with_context(|| {
            format!("there is no fix {number} among {}", counted(found.fixes().len(), "fix"))
        })?;
        files::write_edits(&fix.edits)?;
        diagnostics::note(&format!("fix {number} is written"));
        return Ok(Status::Success);
    }
    let parses = match &found.reply {
        Reply::Report(report) => report.verdict.is_ok(),
        _ => matches!(BatchParser::new(grammar).parse(&input.text)?, Parsed::Accepted(..)),
    };
    Ok(if parses { Status::Success } else { Status::Failure })
}
