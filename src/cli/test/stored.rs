//! Runs a TOML file of inputs with expected outcomes.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sglr_engine::Input;
use toml_edit::{DocumentMut, Item, RawString, TableLike, Value};

use super::report::{Outcome as Verdict, differing_terms, json_line};
use super::{Arguments, Watched};
use crate::cli::Status;
use crate::cli::options::presentation::ReportFormat;
use crate::project::files::{self, Rewrite};
use crate::project::grammar_tests::{Case, Expectation, Outcome, TestFile};
use crate::project::line_ends::{with_line_ends_of, with_line_feeds};
use crate::terminal::diagnostics::joined;
use crate::terminal::english::counted;
use crate::terminal::json::write_json;
use crate::terminal::output::{output, write_line};
use crate::terminal::short::{Place, Severity};
use crate::terminal::spelling::{Spelling, line_column};
use crate::terminal::width::fit;
use crate::trees::difference::Difference;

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
    for (index, ((case, input), outcome)) in file.cases.iter().zip(&outcomes).enumerate() {
        let input_file = case.file.as_ref().map(|name| path.with_file_name("").join(name));
        input_file.iter().for_each(|input_file| watched.add(input_file));
        let line = lines.get(index).copied().unwrap_or(1);
        let holds = case.holds(outcome);
        let run = CaseRun { case, input, input_file, outcome };
        match arguments.format {
            ReportFormat::Json => {
                let verdict = if holds { Verdict::Pass } else { Verdict::Fail };
                let message = (!holds).then(|| run.message());
                write_json(&mut out, &json_line(path, line, &name(case), verdict, message, &[]))?;
            }
            _ if holds => {}
            ReportFormat::Short => {
                let place = run.place_in_file().unwrap_or(Place::of_line(path.display(), line));
                let severity = if arguments.update { Severity::Note } else { Severity::Error };
                let message = format!("{}: {}", run.title(index), run.message());
                writeln!(out, "{}", place.report(severity, &message))?;
            }
            ReportFormat::Text => {
                let label = if arguments.update { "updated" } else { "FAILED" };
                writeln!(out, "{label} {}: {}", run.title(index), run.headline())?;
                for line in run.difference().into_iter().flat_map(differing_terms) {
                    write_line(&mut out, &line)?;
                }
            }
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
        ReportFormat::Json | ReportFormat::Short => {}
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

/// A case with what has become of it.
struct CaseRun<'a> {
    case: &'a Case,
    input: &'a Input,
    input_file: Option<PathBuf>,
    outcome: &'a Outcome,
}

impl CaseRun<'_> {
    fn title(&self, index: usize) -> String {
        format!("case {}, {}", index + 1, fit(&Spelling::default().text(&name(self.case)), 50))
    }

    /// The trees matter only if there are as many as expected.
    fn difference(&self) -> Option<&Difference> {
        self.outcome.difference.as_ref().filter(|_| self.case.expect == Some(self.outcome.kind))
    }

    fn headline(&self) -> String {
        let found = &self.outcome.description;
        match (self.case.expect, self.difference()) {
            (_, Some(difference)) => {
                let place = line_column(self.input, difference.span.start);
                let text = Spelling::default().condensed(self.input, difference.span.clone(), 40);
                let phrase = if text.is_empty() { text } else { format!(" `{text}`") };
                format!("another tree, first at {place}{phrase}{}", difference.context())
            }
            (Some(kind), _) if kind != self.outcome.kind => {
                format!("expected {}, found {found}", kind.names().1)
            }
            (Some(Expectation::Error), _) => "it expects an error, and yet has a `tree`".to_owned(),
            (Some(_), _) => "its `tree` is not a well-formed ATerm".to_owned(),
            (None, _) => format!("no `expect` yet, found {found}"),
        }
    }

    /// The headline and the terms that differ, on one line.
    fn message(&self) -> String {
        joined(&self.headline(), self.difference().map(Difference::clause).as_slice())
    }

    /// Where the failure shows, if the input has a file of its own.
    fn place_in_file(&self) -> Option<Place> {
        let offset = match self.difference() {
            Some(difference) => difference.span.start,
            None if self.case.expect? == self.outcome.kind => return None,
            None => self.outcome.trouble?,
        };
        Some(Place::in_input(&self.input_file.as_ref()?.to_string_lossy(), self.input, offset))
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
