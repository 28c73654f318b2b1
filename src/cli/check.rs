//! `sglrdb check`

use std::io::Write;

use anyhow::Result;
use clap::Args;
use serde_json::Value;
use sglr_engine::{DeclarationKind, Grammar};

use super::Status;
use super::options::grammar::GrammarArguments;
use super::options::presentation::TextFormat;
use crate::terminal::diagnostics;
use crate::terminal::english::counted;
use crate::terminal::json::{self, JSON_VERSION, write_json};
use crate::terminal::output::output;
use crate::terminal::spelling::Spelling;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Prose, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let options = arguments.grammar.options();
    let grammar = options.loader()?.load()?;
    let lints = grammar.check();
    let inferred = inferred(&grammar, options.infer_lexical);
    let mut out = output();
    match arguments.format {
        TextFormat::Json => {
            let findings: Value = lints.iter().map(json::lint).collect();
            write_json(
                &mut out,
                &serde_json::json!({"version": JSON_VERSION, "findings": findings, "inferred": inferred}),
            )?;
        }
        TextFormat::Text => {
            for lint in &lints {
                writeln!(out, "{}\n", diagnostics::lint(lint))?;
            }
            if let Some(rules) = &inferred {
                writeln!(out, "%% Inferred:")?;
                for line in rules.lines() {
                    writeln!(out, "{}", Spelling::default().text(line))?;
                }
                writeln!(out)?;
            }
            writeln!(out, "{}", counted(lints.len(), "finding"))?;
        }
    }
    out.flush()?;
    Ok(Status::success_if(lints.is_empty()))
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
    is_bare.then(|| grammar.inferred_lexical_rules()).filter(|rules| !rules.is_empty())
}
