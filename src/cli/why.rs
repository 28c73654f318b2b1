//! `sglrdb why`

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Args;
use sglr_engine::{BatchParser, Budget, Parsed};

use super::Status;
use super::options::input::SubjectArguments;
use super::options::presentation::TextFormat;
use super::options::search::SearchArguments;
use crate::explain::findings::Explainer;
use crate::explain::question::{Question, Reply, Topic};
use crate::project::files;
use crate::terminal::english::counted;
use crate::terminal::json::write_json;
use crate::terminal::output::{self, output, write_line};
use crate::terminal::places::span_in;
use crate::terminal::spelling::Spelling;
use crate::terminal::{diagnostics, progress};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: SubjectArguments,
    /// Prose, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
    /// Ask why this span is not a SORT. A and B are offsets from 0, or LINE:COL; B is just behind the span
    #[arg(long, value_name = "A..B", requires = "sort")]
    span: Option<String>,
    /// The sort for --span
    #[arg(long = "as", value_name = "SORT", requires = "span")]
    sort: Option<String>,
    /// Write the fix with this number to the grammar
    #[arg(long, value_name = "NUMBER", conflicts_with = "span")]
    apply: Option<usize>,
    #[command(flatten)]
    search: SearchArguments,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let subject = arguments.subject.options();
    let grammar = Arc::new(subject.grammar.load()?);
    let input = subject.read_input()?;
    let about = match arguments.span.as_ref().zip(arguments.sort.clone()) {
        Some((span, sort)) => Topic::Phrase(span_in(&input.text, span)?, sort),
        None => Topic::Parse,
    };
    let question = Question {
        grammar: Arc::clone(&grammar),
        input: Arc::clone(&input.text),
        about,
        search: arguments.search.options(),
    };
    let budget = Budget::new(question.search.time);
    let found = progress::during("trying", || budget.progress(), || question.ask(&budget))?;
    let explainer = Explainer {
        grammar: &grammar,
        input: &input.text,
        spelling: Spelling::default(),
        width: output::width(),
    };
    let mut out = output();
    match arguments.format {
        TextFormat::Json => write_json(&mut out, &explainer.json(&found))?,
        TextFormat::Text => {
            for (index, finding) in explainer.findings(&found).iter().enumerate() {
                if index > 0 {
                    writeln!(out)?;
                }
                for line in &finding.lines {
                    write_line(&mut out, line)?;
                }
            }
            if arguments.apply.is_none()
                && !found.fixes().is_empty()
                && subject.grammar.example().is_none()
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
    Ok(Status::success_if(parses))
}
