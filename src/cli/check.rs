//! `sglrdb check`

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::Result;
use clap::{Args, ValueEnum};
use serde_json::Value;
use sglr_engine::{DeclarationKind, Grammar, Lint, Loader, Severity};

use super::Status;
use super::options::grammar::GrammarArguments;
use super::options::presentation::ReportFormat;
use crate::terminal::diagnostics;
use crate::terminal::english::counted;
use crate::terminal::json::{self, JSON_VERSION, write_json};
use crate::terminal::output::output;
use crate::terminal::short::{self, Place};
use crate::terminal::spelling::Spelling;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Prose, one JSON object, or a line for each finding
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
    /// Show each note, and not just how many there are
    #[arg(long)]
    notes: bool,
    /// The least finding that makes the exit status 1
    #[arg(long, value_enum, default_value_t)]
    level: Level,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Level {
    #[default]
    Note,
    Warning,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    arguments.format.apply_to_diagnostics();
    let options = arguments.grammar.options();
    let project = options.project()?;
    let mut grammar = options.load_in(project.as_ref(), Loader::without_needing_start)?;
    if project.is_some() && options.start.is_none() {
        // Its tests use the other declared start symbols.
        grammar = grammar.starting_with(None).unwrap_or(grammar);
    }
    let lints = grammar.check();
    let inferred = inferred(&grammar, options.infer_lexical);
    let least = match arguments.level {
        Level::Note => Severity::Note,
        Level::Warning => Severity::Warning,
    };
    let mut out = output();
    match arguments.format {
        ReportFormat::Json => {
            let findings: Value = lints.iter().map(json::lint).collect();
            write_json(
                &mut out,
                &serde_json::json!({"version": JSON_VERSION, "findings": findings, "inferred": inferred}),
            )?;
        }
        ReportFormat::Short => {
            for lint in lints.iter().filter(|lint| arguments.notes || lint.severity >= least) {
                writeln!(out, "{}", short_line(&grammar, lint))?;
            }
        }
        ReportFormat::Text => {
            let is_shown = |lint: &&Lint| arguments.notes || lint.severity > Severity::Note;
            let (shown, folded): (Vec<_>, Vec<_>) = lints.iter().partition(is_shown);
            for lint in shown {
                writeln!(out, "{}\n", diagnostics::lint(lint))?;
            }
            if let Some(rules) = &inferred {
                writeln!(out, "%% Inferred:")?;
                for line in rules.lines() {
                    writeln!(out, "{}", Spelling::default().text(line))?;
                }
                writeln!(out)?;
            }
            if !folded.is_empty() {
                writeln!(out, "{}", folded_notes(&folded))?;
            }
            writeln!(out, "{}", counted(lints.len(), "finding"))?;
        }
    }
    out.flush()?;
    Ok(Status::success_if(lints.iter().all(|lint| lint.severity < least)))
}

fn short_line(grammar: &Grammar, Lint { code, diagnostic, severity, .. }: &Lint) -> String {
    let place = match &diagnostic.span {
        Some(span) => Place::in_grammar(span),
        None => Place::of_line(grammar.files()[0].path().display(), 1),
    };
    let is_note = *severity == Severity::Note;
    let severity = if is_note { short::Severity::Note } else { short::Severity::Warning };
    let message = diagnostics::joined(&diagnostic.message, &diagnostics::notes(diagnostic));
    place.report(severity, &format!("{message} [{code}]"))
}

/// "5 notes (3 idle-declaration, 2 unreachable-sort); --notes shows them"
fn folded_notes(notes: &[&Lint]) -> String {
    let mut counts = BTreeMap::<_, usize>::new();
    for note in notes {
        *counts.entry(note.code).or_default() += 1;
    }
    let kinds: Vec<_> = counts.iter().map(|(code, count)| format!("{count} {code}")).collect();
    let them = if notes.len() == 1 { "it" } else { "them" };
    format!("{} ({}); --notes shows {them}", counted(notes.len(), "note"), kinds.join(", "))
}

/// The lexical rules that `--infer-lexical` adds. Without that flag they are suggested only to a
/// grammar that has no restriction at all, since any other may leave rules out on purpose.
fn inferred(grammar: &Grammar, is_in_force: bool) -> Option<String> {
    if is_in_force {
        let module = grammar.files().last()?.text();
        return Some(
            module.split_inclusive('\n').skip_while(|line| !line.starts_with(' ')).collect(),
        );
    }
    let is_bare =
        grammar.declarations().all(|(_, one)| one.kind() != DeclarationKind::FollowRestriction);
    is_bare.then(|| grammar.advised_lexical_rules()).filter(|rules| !rules.is_empty())
}
