//! `sglrdb why`

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Result};
use ratatui::text::Line;
use sglr_engine::{BatchParser, Budget, Parsed};

use super::{write_json, write_line};
use crate::cli::{TextFormat, WhyArguments};
use crate::findings::{Explainer, Question, Reply, Topic, span_in};
use crate::words::{Words, counted};
use crate::{Status, files, progress, report};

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
        words: Words::default(),
        width: super::width(),
    };
    let mut out = super::output();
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
        report::note(&format!("fix {number} is written"));
        return Ok(Status::Success);
    }
    let parses = match &found.reply {
        Reply::Report(report) => report.verdict.is_ok(),
        _ => matches!(BatchParser::new(grammar).parse(&input.text)?, Parsed::Accepted(..)),
    };
    Ok(if parses { Status::Success } else { Status::Failure })
}
