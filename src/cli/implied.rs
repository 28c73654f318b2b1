//! Fills in what a call may leave out: the command, and in a project the grammar.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use sglr_engine::Dialect;

use super::Cli;
use crate::project::files::read_text;
use crate::project::spoofax::Project;
use crate::project::spoofax::search::{self, Clue};
use crate::project::spt::{Suite, TestPlace};
use crate::project::{bundled, rascal};

pub fn complete(arguments: Vec<OsString>) -> Vec<OsString> {
    with_grammar(with_command(arguments))
}

/// Puts `debug` before a grammar or an input. Without any argument, it is `debug` in a project and
/// `demo` elsewhere.
fn with_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.iter().skip(1).all(|argument| argument == "--ascii" || argument == "--no-mouse") {
        let is_in_project = search::around(Path::new("."), Clue::Nothing).is_some();
        let command = if is_in_project { "debug" } else { "demo" };
        arguments.insert(arguments.len().min(1), command.into());
    }
    let Some(first) = arguments.get(1).map(|first| first.to_string_lossy()) else {
        return arguments;
    };
    let is_command = ["help", "-h", "--help", "-V", "--version"].contains(&&*first)
        || Cli::command().find_subcommand(&*first).is_some();
    // Anything that names no grammar is left to clap, which suggests the nearest command.
    let is_grammar = first.contains(['.', '/', '\\'])
        || bundled::named(&first).is_some()
        || Path::new(&*first).exists();
    if !is_command && (is_grammar || first.starts_with('-')) {
        arguments.insert(1, "debug".into());
    }
    arguments
}

/// Puts a project's folder behind the command, if that wants a grammar and has none.
fn with_grammar(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let command = Cli::command();
    let subcommand = arguments.get(1).and_then(|name| command.find_subcommand(name));
    let first = subcommand.and_then(|subcommand| subcommand.get_positionals().next());
    if first.is_none_or(|first| first.get_id() != "grammar") {
        return arguments;
    }
    let takes_input = subcommand.is_some_and(|subcommand| subcommand.get_positionals().count() > 1);
    let Ok(matches) = command.ignore_errors(true).try_get_matches_from(&arguments) else {
        return arguments;
    };
    let Some((_, matches)) = matches.subcommand() else { return arguments };
    let project = match matches.get_one::<PathBuf>("grammar") {
        None => root_here(),
        // With a text, or in a command that takes no input, the path cannot be an input.
        Some(_) if !takes_input || matches!(matches.try_contains_id("text"), Ok(true)) => None,
        Some(path) if path == Path::new("-") => root_here(),
        Some(path) => project_of_input(path).map(|one| one.root).or_else(|| rascal_root_of(path)),
    };
    if let Some(project) = project {
        arguments.insert(2, project.into());
    }
    arguments
}

fn root_here() -> Option<PathBuf> {
    project_here().map(|project| project.root).or_else(|| rascal::around(Path::new(".")))
}

/// `None` if the path is a grammar, or lies in no Rascal project.
fn rascal_root_of(path: &Path) -> Option<PathBuf> {
    let is_input = match path.is_dir() {
        true => !rascal::is_project(path) && !search::has_grammar(path),
        false => path.is_file() && Dialect::of_file(path).is_none() && !looks_like_grammar(path),
    };
    if is_input { rascal::around(path).or_else(|| rascal::around(Path::new("."))) } else { None }
}

/// A grammar in SDF2 may have any extension.
fn looks_like_grammar(path: &Path) -> bool {
    read_text(path).is_ok_and(|(text, _)| text.contains("module") && text.contains("exports"))
}

fn project_here() -> Option<Project> {
    let here = Path::new(".");
    search::around(here, Clue::Nothing).or_else(|| {
        let mut below = search::below(here);
        if below.len() == 1 { below.pop() } else { None }
    })
}

/// `None` if the path is a grammar, or lies in no project.
fn project_of_input(path: &Path) -> Option<Project> {
    if let Some(place) = TestPlace::parse(path) {
        let language = Suite::open(&place.file).ok().and_then(|suite| suite.language);
        let clue = language.as_deref().map_or(Clue::Nothing, Clue::Name);
        return search::around(&place.file, clue).or_else(project_here);
    }
    if path.is_dir() {
        let is_grammar = rascal::is_project(path) || search::has_grammar(path);
        return if is_grammar { None } else { search::around(path, Clue::Nothing) };
    }
    let is_example = bundled::named(&path.to_string_lossy()).is_some();
    if is_example || Dialect::of_file(path).is_some() {
        return None;
    }
    let project = search::around(path, Clue::File(path)).or_else(project_here)?;
    (project.claims(path) || path.is_file() && !looks_like_grammar(path)).then_some(project)
}
