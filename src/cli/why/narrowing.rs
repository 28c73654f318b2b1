//! Ends an open answer with the command that would narrow it.

use std::io::Write;

use anyhow::Result;
use sglr_engine::{Cause, Report};

use crate::explain::findings::choice;
use crate::explain::question::{Found, Question, Reply, Topic};
use crate::terminal::spelling::{Spelling, line_column};

pub fn write(out: &mut impl Write, question: &Question, found: &Found) -> Result<()> {
    let Reply::Report(report) = &found.reply else { return Ok(()) };
    let Some((lead, flags)) = next_question(question, report) else { return Ok(()) };
    let given = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let words: Vec<_> = given.chain(flags).map(|word| quoted(&word)).collect();
    writeln!(out, "{lead}\n  sglrdb {}", words.join(" "))?;
    Ok(out.flush()?)
}

/// What the author could say next, and the flags that say it.
fn next_question(question: &Question, report: &Report) -> Option<(&'static str, Vec<String>)> {
    if report.verdict.is_ok() || question.about != Topic::Parse {
        return None;
    }
    let valid = (!question.search.is_valid).then(|| "--valid".to_owned());
    let has_choice = choice(report).len() > 1;
    let blames_input = report.causes.iter().any(|cause| matches!(cause, Cause::Input { .. }));
    let is_open =
        matches!(report.causes.first(), Some(Cause::Input { .. })) || report.fixes.is_empty();
    if let Some(flag) = &valid
        && (is_open || blames_input && has_choice)
    {
        return Some(("If the input is right, say so:", vec![flag.clone()]));
    }
    let phrase = report.fixes.first()?.phrase.as_ref().filter(|_| has_choice)?;
    let [start, end] =
        [phrase.span.start, phrase.span.end].map(|offset| line_column(&question.input, offset));
    let named =
        ["--span".to_owned(), format!("{start}..{end}"), "--as".into(), phrase.sort.clone()];
    let lead = "To narrow the choice, say what the phrase is. For fix 1 that is:";
    Some((lead, valid.into_iter().chain(named).collect()))
}

/// As one word of a shell. What a terminal would obey is escaped.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./:=+,@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    let lines: Vec<_> = word.split('\n').map(|line| Spelling::default().text(line)).collect();
    format!("'{}'", lines.join("\n").replace('\'', r"'\''"))
}
