//! `sglrdb why`

mod narrowing;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Args;
use serde_json::{Value, json};
use sglr_engine::{Budget, Fix, Grammar, Input, Inquiry};

use super::Status;
use super::options::input::SubjectArguments;
use super::options::presentation::TextFormat;
use super::options::search::{OUT_OF_TIME, SearchArguments};
use crate::explain::findings::{Explainer, Finding, edit_json};
use crate::explain::question::{Detail, Found, Question, Reply, Topic};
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
    pub subject: SubjectArguments,
    /// Further files or folders. With these, or a folder, the troubles of all are grouped by cause
    #[arg(value_name = "MORE", conflicts_with_all = ["text", "span"])]
    pub more: Vec<PathBuf>,
    /// Prose, or one JSON object for each answer
    #[arg(long, value_enum, default_value_t)]
    pub format: TextFormat,
    /// Ask why this span is not a SORT, and with --valid get fixes that make it one. A and B are offsets from 0, or LINE:COL; B is just behind the span
    #[arg(long, value_name = "A..B", requires = "sort")]
    span: Option<String>,
    /// The sort for --span
    #[arg(long = "as", value_name = "SORT", requires = "span")]
    sort: Option<String>,
    /// Write the fix with this number to the grammar
    #[arg(long, value_name = "NUMBER")]
    pub apply: Option<usize>,
    /// Print all that was weighed, as JSON for the program that fits the weights
    #[arg(long, hide = true)]
    hypotheses: bool,
    #[command(flatten)]
    search: SearchArguments,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let subject = arguments.subject.options();
    let grammar = Arc::new(subject.grammar.load()?);
    if !arguments.more.is_empty() || subject.input.path.as_ref().is_some_and(|path| path.is_dir()) {
        anyhow::ensure!(arguments.span.is_none(), "--span needs one input, and not a folder");
        return super::why_many::run(arguments, &grammar);
    }
    let input = subject.read_input()?;
    let mut question = arguments.question(&grammar, &input.text);
    if let Some((span, sort)) = arguments.span.as_ref().zip(arguments.sort.clone()) {
        let span = span_in(&input.text, span)?;
        let is_valid = question.search.is_valid;
        anyhow::ensure!(
            is_valid || arguments.apply.is_none(),
            "--span has fixes only with --valid"
        );
        question.about =
            if is_valid { Topic::Making(span, sort) } else { Topic::Phrase(span, sort) };
    }
    let budget = Budget::new(question.search.time);
    let found = progress::during("trying", || budget.progress(), || question.ask(&budget))?;
    let explainer = explainer(&grammar, &input.text);
    let mut out = output();
    let mut shows_a_fix = false;
    match arguments.format {
        _ if arguments.hypotheses => write_json(&mut out, &hypotheses(&found))?,
        TextFormat::Json => write_json(&mut out, &explainer.json(&found))?,
        TextFormat::Text => {
            let findings = explainer.findings(&found);
            shows_a_fix = findings.iter().any(|finding| finding.fix.is_some());
            write_findings(&mut out, &findings)?
        }
    }
    let fixes: Vec<_> = found.fixes().iter().collect();
    if arguments.offer_or_apply(&mut out, &fixes, shows_a_fix)? {
        return Ok(Status::Success);
    }
    if arguments.format == TextFormat::Text && !arguments.hypotheses {
        narrowing::write(&mut out, &question, &found)?;
    }
    let parses = match &found.reply {
        Reply::Report(report) => Some(report.verdict.is_ok()),
        Reply::Answer(..) => Inquiry::new(grammar, input.text, &budget).parses()?,
        Reply::Nothing => None,
    };
    parses.map(Status::success_if).context(OUT_OF_TIME)
}

impl Arguments {
    pub fn question(&self, grammar: &Arc<Grammar>, input: &Arc<Input>) -> Question {
        let mut search = self.search.options(self.subject.grammar_options());
        if search.detail == Detail::Trusted && self.format == TextFormat::Text {
            search.detail = Detail::Brief;
        }
        Question {
            grammar: Arc::clone(grammar),
            input: Arc::clone(input),
            about: Topic::Parse,
            search,
        }
    }

    /// Ends the output. Returns whether a fix has been written.
    pub fn offer_or_apply(
        &self,
        out: &mut impl Write,
        fixes: &[&Fix],
        shows_a_fix: bool,
    ) -> Result<bool> {
        let is_writable = self.subject.options().grammar.example().is_none();
        if self.apply.is_none() && self.format == TextFormat::Text && is_writable && shows_a_fix {
            writeln!(out, "\nTo write a fix to the grammar, add --apply and its number.")?;
        }
        out.flush()?;
        let Some(number) = self.apply else { return Ok(false) };
        let fix = number.checked_sub(1).and_then(|index| fixes.get(index));
        let fix = fix.with_context(|| {
            format!("there is no fix {number} among {}", counted(fixes.len(), "fix"))
        })?;
        files::write_edits(&fix.edits)?;
        diagnostics::note(&format!("fix {number} is written"));
        Ok(true)
    }
}

fn hypotheses(found: &Found) -> Value {
    let Reply::Report(report) = &found.reply else { return json!({}) };
    let all = report.hypotheses.iter().map(|one| {
        let edits: Value = one.edits.iter().map(edit_json).collect();
        json!({"edits": edits, "tree": format!("{:?}", one.tree), "features": one.features})
    });
    json!({"ambiguous": report.verdict.is_ok(), "hypotheses": all.collect::<Value>()})
}

pub fn explainer<'a>(grammar: &'a Grammar, input: &'a Input) -> Explainer<'a> {
    Explainer { grammar, input, spelling: Spelling::default(), width: output::width() }
}

pub fn write_findings(out: &mut impl Write, findings: &[Finding]) -> Result<()> {
    for (index, finding) in findings.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        for line in &finding.lines {
            write_line(out, line)?;
        }
    }
    Ok(())
}
