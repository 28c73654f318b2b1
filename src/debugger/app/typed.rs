//! The commands that take an argument after `:`. One table feeds reading, completion and the help.
//!
//! To add one, give it a variant of [`Command`], an entry here and an arm in `dispatch.rs`.
//! A command without an argument goes into the table of keys instead, with or without a key.

use std::str::FromStr;

use anyhow::{Context, Result, anyhow, bail};

use super::command::Command;
use super::keys;
use crate::pictures::PictureKind;
use crate::project::grammar::{filter_named, scanner_named};
use crate::terminal::places::line_and_column;

/// What Tab offers for an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Number,
    Sort,
    Breakpoint,
    Filter,
    Scanner,
    Module,
    File,
    PictureAndFile,
}

pub struct Typed {
    pub name: &'static str,
    /// How its argument is written.
    pub usage: &'static str,
    pub help: &'static str,
    pub argument: Argument,
    read: fn(&str) -> Result<Command>,
}

#[rustfmt::skip]
pub const TYPED: &[Typed] = &[
    Typed { name: "goto", usage: "LINE:COL", argument: Argument::Number, read: read_place,
        help: "go there; `goto` may be left out. In Grammar, :26 is its line 26" },
    Typed { name: "step", usage: "N", argument: Argument::Number,
        read: |text| Ok(Command::GoToStep(number(text, "a step number")?)),
        help: "go to step N" },
    Typed { name: "as", usage: "SORT", argument: Argument::Sort, read: read_why_not,
        help: "why the selected span is not a SORT; :as SORT 4..8 names the span" },
    Typed { name: "apply", usage: "N", argument: Argument::Number,
        read: |text| Ok(Command::Apply(number(text, "the number of a fix")?)),
        help: "write fix N to the grammar" },
    Typed { name: "examples", usage: "FOLDER", argument: Argument::File, read: |text| Ok(Command::Examples(text.into())),
        help: "try each fix on these inputs too, which should have one tree" },
    Typed { name: "break", usage: "WHAT", argument: Argument::Breakpoint,
        read: |text| Ok(Command::Break(text.to_owned())),
        help: "stop at LINE:COL, a sort, Sort.Constructor, state N, reject, ambiguity, or stacks N" },
    Typed { name: "delete", usage: "N", argument: Argument::Number, read: read_delete,
        help: "delete breakpoint N; without N, all" },
    Typed { name: "filter", usage: "NAME", argument: Argument::Filter,
        read: |text| filter_named(text).map(Command::Filter).map_err(anyhow::Error::msg),
        help: "add or remove a filter" },
    Typed { name: "scanner", usage: "KIND", argument: Argument::Scanner,
        read: |text| scanner_named(text).map(Command::Scanner).map_err(anyhow::Error::msg),
        help: "use only the tokens of a scanner: classic, schroedinger or none" },
    Typed { name: "start", usage: "SORT", argument: Argument::Sort,
        read: |text| Ok(Command::StartSort(text.to_owned())),
        help: "parse the input as this sort" },
    Typed { name: "module", usage: "NAME", argument: Argument::Module,
        read: |text| Ok(Command::Module(text.to_owned())),
        help: "show that module of the grammar" },
    Typed { name: "export", usage: "WHAT FILE", argument: Argument::PictureAndFile,
        read: |text| read_export(text, false),
        help: "draw stacks, forest, automaton or whole-automaton into an .svg or .dot file" },
    Typed { name: "export!", usage: "WHAT FILE", argument: Argument::PictureAndFile,
        read: |text| read_export(text, true),
        help: "the same, over a file that is there" },
];

pub fn named(name: &str) -> Option<&'static Typed> {
    let name = if name == "b" { "break" } else { name };
    TYPED.iter().find(|typed| typed.name == name)
}

/// Reads what was typed after `:`.
pub fn read(line: &str) -> Result<Command> {
    let line = line.trim();
    let (name, argument) = line.split_once(' ').unwrap_or((line, ""));
    if line.starts_with(|c: char| c.is_ascii_digit()) {
        return read_place(line);
    }
    if let Some(command) = keys::command_named(line) {
        return Ok(command);
    }
    match named(name) {
        Some(typed) if argument.is_empty() && name != "delete" => {
            bail!("write :{} {}", typed.name, typed.usage)
        }
        Some(typed) => (typed.read)(argument.trim()),
        None => bail!("there is no command `{line}`. Tab completes a name, and ? lists them"),
    }
}

fn number<T: FromStr>(text: &str, what: &str) -> Result<T> {
    text.parse().map_err(|_| anyhow!("`{text}` is not {what}"))
}

fn read_place(text: &str) -> Result<Command> {
    match line_and_column(text) {
        Some((line, column)) if text.contains(':') => Ok(Command::GoToPlace { line, column }),
        Some((line, _)) => Ok(Command::GoToLine(line)),
        None => bail!("`{text}` is not a place; write LINE:COL, as in 3:14"),
    }
}

fn read_why_not(text: &str) -> Result<Command> {
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        [sort] => Ok(Command::WhyNot { span: None, sort: sort.to_owned() }),
        [sort, span] => Ok(Command::WhyNot { span: Some(span.to_owned()), sort: sort.to_owned() }),
        _ => bail!("name a sort, as in :as Exp or :as Exp 4..8"),
    }
}

fn read_delete(text: &str) -> Result<Command> {
    if text.is_empty() {
        return Ok(Command::Delete(None));
    }
    Ok(Command::Delete(Some(number(text, "the number of a breakpoint")?)))
}

fn read_export(text: &str, overwrite: bool) -> Result<Command> {
    let usage = "name a picture and a file, as in :export forest tree.svg; Tab lists the pictures";
    let (name, path) = text.split_once(' ').context(usage)?;
    let picture = PictureKind::named(name).context(usage)?;
    Ok(Command::Export { picture, path: path.trim().into(), overwrite })
}
