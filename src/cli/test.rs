//! `sglrdb test`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use toml_edit::{DocumentMut, Item, TableLike, Value};

use super::Status;
use crate::project::files::{Replacement, with_line_ends_of, with_line_feeds};
use crate::project::grammar_tests::{Outcome, TestFile};
use crate::terminal::english::counted;
use crate::terminal::output::output;
use crate::terminal::spelling::Spelling;
use crate::terminal::width::fit;

#[derive(Args)]
pub struct Arguments {
    /// A TOML file with `version = 1`, a `grammar`, and cases
    file: PathBuf,
    /// Rewrite the file to expect what happens now
    #[arg(long)]
    update: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let (file, spelling) = (TestFile::open(&arguments.file)?, Spelling::default());
    let outcomes = file.run(&file.grammar.load()?)?;
    let mut out = output();
    let mut differing = Vec::new();
    for (index, ((case, _), outcome)) in file
        .cases
        .iter()
        .zip(&outcomes)
        .enumerate()
        .filter(|(_, ((case, _), outcome))| !case.holds(outcome))
    {
        let stand_in = case
            .file
            .as_ref()
            .map(|file| file.display().to_string())
            .or(case.input.as_ref().map(|text| format!("\"{text}\"")));
        let name = fit(&spelling.text(&case.name.clone().or(stand_in).unwrap_or_default()), 50);
        write!(
            out,
            "{} case {}, {name}: ",
            if arguments.update { "updated" } else { "FAILED" },
            index + 1
        )?;
        match (case.expect, &case.tree, &outcome.tree) {
            (Some(kind), Some(wanted), Some(found)) if kind == outcome.kind => {
                writeln!(
                    out,
                    "another tree\n  expected {}\n  found    {}",
                    spelling.text(wanted.trim()),
                    spelling.text(found)
                )?;
            }
            (Some(kind), ..) => {
                writeln!(out, "expected {}, found {}", kind.names().1, outcome.description)?
            }
            (None, ..) => writeln!(out, "no `expect` yet, found {}", outcome.description)?,
        }
        differing.push((index, outcome));
    }
    if !arguments.update {
        writeln!(out, "{} passed, {} failed", outcomes.len() - differing.len(), differing.len())?;
    } else {
        if !differing.is_empty() {
            Replacement::prepare(
                &arguments.file,
                file.encoding,
                &file.text,
                &updated(&file.text, &differing)?,
            )?
            .commit()?;
        }
        writeln!(
            out,
            "{} updated, {} unchanged",
            counted(differing.len(), "case"),
            outcomes.len() - differing.len()
        )?;
    }
    out.flush()?;
    Ok(if differing.is_empty() || arguments.update { Status::Success } else { Status::Failure })
}

/// Keeps the comments, the order and the line ends.
fn updated(text: &str, outcomes: &[(usize, &Outcome)]) -> Result<String> {
    let plain = with_line_feeds(text);
    let mut document: DocumentMut = plain.parse()?;
    for &(index, outcome) in outcomes {
        let case = document["case"][index].as_table_like_mut().context("a case is a table")?;
        set(case, "expect", outcome.kind.names().0);
        match &outcome.tree {
            Some(tree) => set(case, "tree", tree),
            None => drop(case.remove("tree")),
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
