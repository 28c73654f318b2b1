//! `sglrdb check`

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};
use sglr_engine::Lint;

use super::{JSON_VERSION, write_json};
use crate::cli::{CheckArguments, TextFormat};
use crate::words::counted;
use crate::{Status, report};

pub fn run(arguments: &CheckArguments) -> Result<Status> {
    let grammar = arguments.grammar.loader()?.load()?;
    let (lints, inferred) = (grammar.check(), grammar.files().last().filter(|_| arguments.grammar.infer_lexical));
    let inferred = inferred
        .map(|file| file.text().split_inclusive('\n').skip_while(|line| !line.starts_with(' ')).collect::<String>());
    let mut out = super::output();
    match arguments.format {
        TextFormat::Json => write_json(
            &mut out,
            &json!({"version": JSON_VERSION, "findings": lints.iter().map(entry).collect::<Value>(), "inferred": inferred}),
        )?,
        TextFormat::Text => {
            for lint in &lints {
                writeln!(out, "{}\n", report::lint(lint))?;
            }
            for line in inferred.iter().flat_map(|text| ["%% Inferred:"].into_iter().chain(text.lines()).chain([""])) {
                writeln!(out, "{}", crate::words::Words::default().text(line))?;
            }
            writeln!(out, "{}", counted(lints.len(), "finding"))?;
        }
    }
    out.flush()?;
    Ok(if lints.is_empty() { Status::Success } else { Status::Failure })
}

fn entry(Lint { code, diagnostic, .. }: &Lint) -> Value {
    let span = diagnostic.span.as_ref();
    json!({
        "kind": code, "file": span.map(|span| span.file().path().to_string_lossy()),
        "line": span.map(|span| span.line()), "column": span.map(|span| span.column()),
        "message": diagnostic.message, "notes": diagnostic.notes,
    })
}
