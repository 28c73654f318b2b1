//! Runs a TOML file of inputs with expected outcomes.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use toml_edit::{DocumentMut, Item, RawString, TableLike, Value};

use super::report::{Outcome as Verdict, json_line};
use super::{Arguments, Watched};
use crate::cli::Status;
use crate::cli::options::presentation::TextFormat;
use crate::project::files::{self, Rewrite};
use crate::project::grammar_tests::{Case, Outcome, TestFile};
use crate::project::line_ends::{with_line_ends_of, with_line_feeds};
use crate::terminal::english::counted;
use crate::terminal::json::write_json;
use crate::terminal::output::output;
use crate::terminal::spelling::Spelling;
use crate::terminal::width::fit;

pub fn run(path: &Path, arguments: &Arguments, watched: &mut Watched) -> Result<Status> {
    let file = TestFile::open(path)?;
    let mut options = arguments.flags.added_to(file.grammar.clone());
    if let Some(grammar) = &arguments.grammar {
        options.path = grammar.clone();
    }
    let grammar = options.load()?;
    watched.add_grammar(&grammar);
    let outcomes = file.run(&grammar)?;
    let lines = file.lines();
    let mut out = output();
    let mut differing = Vec::new();
    for (index, ((case, _), outcome)) in file.cases.iter().zip(&outcomes).enumerate() {
        if let Some(input) = &case.file {
            watched.add(&path.with_file_name("").join(input));
        }
        let holds = case.holds(outcome);
        if arguments.format == TextFormat::Json {
            let verdict = if holds { Verdict::Pass } else { Verdict::Fail };
            let message = (!holds).then(|| difference(case, outcome));
            let line = lines.get(index).copied().unwrap_or(1);
            write_json(&mut out, &json_line(path, line, &name(case), verdict, message, &[]))?;
        } else if !holds {
            let label = if arguments.update { "updated" } else { "FAILED" };
            let name = fit(&Spelling::default().text(&name(case)), 50);
            writeln!(out, "{label} case {}, {name}: {}", index + 1, difference(case, outcome))?;
        }
        if !holds {
            differing.push((index, outcome));
        }
    }
    if arguments.update && !differing.is_empty() {
        let text = updated(&file.text, &differing)?;
        files::write_all(&[Rewrite::new(path, file.encoding, &file.text, text)])?;
    }
    let holding = outcomes.len() - differing.len();
    match arguments.format {
        TextFormat::Json => {}
        _ if arguments.update => {
            writeln!(out, "{} updated, {holding} unchanged", counted(differing.len(), "case"))?
        }
        _ => writeln!(out, "{holding} passed, {} failed", differing.len())?,
    }
    out.flush()?;
    Ok(Status::success_if(differing.is_empty() || arguments.update))
}

fn name(case: &Case) -> String {
    match (&case.name, &case.file, &case.input) {
        (Some(name), ..) => name.clone(),
        (_, Some(file), _) => file.display().to_string(),
        (.., input) => format!("\"{}\"", input.as_deref().unwrap_or_default()),
    }
}

fn difference(case: &Case, outcome: &Outcome) -> String {
    let spelling = Spelling::default();
    match (case.expect, &case.tree, &outcome.tree) {
        (Some(kind), Some(wanted), Some(found)) if kind == outcome.kind => format!(
            "another tree\n  expected {}\n  found    {}",
            spelling.text(wanted.trim()),
            spelling.text(found)
        ),
        (Some(kind), ..) => format!("expected {}, found {}", kind.names().1, outcome.description),
        (None, ..) => format!("no `expect` yet, found {}", outcome.description),
    }
}

/// Keeps the comments, the order and the line ends.
fn updated(text: &str, outcomes: &[(usize, &Outcome)]) -> Result<String> {
    let plain = with_line_feeds(text);
    let mut document: DocumentMut = plain.parse()?;
    for &(index, outcome) in outcomes {
        let case = &mut document["case"][index];
        let is_inline = case.is_inline_table();
        let case = case.as_table_like_mut().context("a case is a table")?;
        set(case, "expect", outcome.kind.names().0);
        match &outcome.tree {
            Some(tree) => set(case, "tree", tree),
            None => remove(case, "tree", is_inline),
        }
    }
    let new = document.to_string();
    let new = if plain.ends_with('\n') { &new } else { new.trim_end_matches('\n') };
    Ok(with_line_ends_of(text, new))
}

fn set(case: &mut dyn TableLike, key: &str, text: &str) {
    let mut value = Value::from(text);
    match case.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => drop(case.insert(key, Item::Value(value))),
    }
}

/// The comments above the key and behind its value stay where they are, each on a line of its own.
fn remove(case: &mut dyn TableLike, key: &str, is_inline: bool) {
    let Some((name, Item::Value(value))) = case.get_key_value(key) else { return };
    let above = text_of(name.leaf_decor().prefix());
    let behind = text_of(value.decor().suffix()).trim_start();
    let around = format!("{above}{behind}");
    let comments = around.trim_end();
    let keys: Vec<_> = case.iter().map(|(other, _)| other.to_owned()).collect();
    let previous = keys.iter().take_while(|&other| other != key).last();
    let next = keys.iter().skip_while(|&other| other != key).nth(1);
    case.remove(key);
    if !comments.contains('#') {
        return;
    }
    if let Some(mut next) = next.and_then(|next| case.key_mut(next)) {
        let own = text_of(next.leaf_decor().prefix()).to_owned();
        next.leaf_decor_mut().set_prefix(format!("{comments}\n{own}"));
    } else if let Some(Item::Value(previous)) = previous.and_then(|name| case.get_mut(name)) {
        let own = text_of(previous.decor().suffix()).to_owned();
        // The closing brace must not end up in a comment.
        let end = if is_inline { "\n" } else { "" };
        previous.decor_mut().set_suffix(format!("{own}\n{comments}{end}"));
    }
}

fn text_of(decor: Option<&RawString>) -> &str {
    decor.and_then(RawString::as_str).unwrap_or_default()
}
