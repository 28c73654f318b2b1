//! `sglrdb check`

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};
use sglr_engine::{DeclarationKind, Grammar, Lint};

use super::{CheckArguments, TextFormat};
use crate::Status;
use crate::terminal::diagnostics;
use crate::terminal::english::counted;
use crate::terminal::json::{JSON_VERSION, write_json};

pub fn run(arguments: &CheckArguments) -> Result<Status> {
    let grammar = arguments.grammar.loader()?.load()?;
    let (lints, inferred) = (grammar.check(), inferred(&grammar, arguments.grammar.infer_lexical));
    let mut out = crate::terminal::output::output();
    match arguments.format {
        TextFormat::Json => {
            let findings: Value = lints.iter().map(entry).collect();
            write_json(
                &mut out,
                &json!({"version": JSON_VERSION, "findings": findings, "inferred": inferred}),
            )?;
        }
        TextFormat::Text => {
            for lint in &lints {
                writeln!(out, "{}\n", diagnostics::lint(lint))?;
            }
            for line in inferred
                .iter()
                .flat_map(|text| ["%% Inferred:"].into_iter().chain(text.lines()).chain([""]))
            {
                writeln!(out, "{}", crate::terminal::spelling::Spelling::default().text(line))?;
            }
            writeln!(out, "{}", counted(lints.len(), "finding"))?;
        }
    }
    out.flush()?;
    Ok(if lints.is_empty() { Status::Success } else { Status::Failure })
}

/// Unasked, only for a grammar without any restriction. Others leave rules out on purpose.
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

pub fn entry(Lint { code, diagnostic, .. }: &Lint) -> Value {
    let head = crate::terminal::json::merged(
        json!({"kind": code}),
        crate::terminal::json::located(diagnostic.span.as_ref()),
    );
    crate::terminal::json::merged(
        head,
        json!({"message": diagnostic.message, "notes": diagnostic.notes}),
    )
}
