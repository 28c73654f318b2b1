//! What Tab offers at the `:` prompt, and the list of modules.

use sglr_engine::{Filter, Grammar, Notation, Rule, Scanner};

use super::keys;
use super::typed::{self, Argument, TYPED};
use crate::debugger::panes::search::{Hit, Pattern};
use crate::debugger::session::breakpoints::{self, constructor_name};
use crate::pictures::PictureKind;

/// The ways to go on with a line.
pub struct Completions {
    /// The part of the line that stays.
    pub stem: String,
    /// Sorted. One after which more must come ends in a space or a slash.
    pub words: Vec<String>,
}

pub fn complete(line: &str, grammar: &Grammar) -> Completions {
    let (start, candidates) = match line.split_once(' ') {
        None => (line, command_names()),
        Some((name, argument)) => arguments(name, argument.trim_start(), grammar),
    };
    let lower = start.to_lowercase();
    let matching = |fits: &dyn Fn(&str) -> bool| -> Vec<String> {
        candidates.iter().filter(|word| fits(word)).cloned().collect()
    };
    let mut words = matching(&|word| word.starts_with(start));
    // A constructor or a module is often known only by the end of its name.
    if words.is_empty() {
        words = matching(&|word| word.to_lowercase().contains(&lower));
    }
    words.sort();
    words.dedup_by(|a, b| a.trim_end() == b.trim_end());
    Completions { stem: line[..line.len() - start.len()].to_owned(), words }
}

fn command_names() -> Vec<String> {
    let plain = keys::bindings().flat_map(|binding| binding.names()).map(str::to_owned);
    plain
        .filter(|name| typed::named(name).is_none())
        .chain(TYPED.iter().map(|typed| format!("{} ", typed.name)))
        .collect()
}

/// The end of the line that is to be completed, and all that could stand there.
fn arguments<'a>(name: &str, text: &'a str, grammar: &Grammar) -> (&'a str, Vec<String>) {
    let candidates = match typed::named(name).map(|typed| typed.argument) {
        Some(Argument::Sort) => sorts(grammar).collect(),
        Some(Argument::Breakpoint) => {
            let constructors =
                grammar.productions().filter_map(|(id, _)| constructor_name(grammar, id));
            sorts(grammar)
                .chain(constructors)
                .chain(breakpoints::keywords().map(str::to_owned))
                .collect()
        }
        Some(Argument::Filter) => Filter::NAMED.iter().map(|one| one.name().to_owned()).collect(),
        Some(Argument::Scanner) => Scanner::ALL.iter().map(|one| one.name().to_owned()).collect(),
        Some(Argument::Module) => modules(grammar, "").into_iter().map(|one| one.name).collect(),
        Some(Argument::PictureAndFile) => match text.split_once(' ') {
            Some((_, path)) => return files(path.trim_start()),
            None => PictureKind::NAMED.iter().map(|(name, _)| format!("{name} ")).collect(),
        },
        Some(Argument::File) => return files(text),
        Some(Argument::Number) | None => Vec::new(),
    };
    (text, candidates)
}

fn sorts(grammar: &Grammar) -> impl Iterator<Item = String> {
    let written =
        grammar.productions().filter(|(_, production)| production.rule() == Rule::Written);
    written.map(|(_, production)| grammar.symbol_text(production.result(), Notation::Written))
}

/// The last part of a path, and the entries of the folder before it.
fn files(path: &str) -> (&str, Vec<String>) {
    let (folder, start) = path.split_at(path.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries = std::fs::read_dir(if folder.is_empty() { "." } else { folder });
    let names = entries.into_iter().flatten().flatten().filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let is_wanted = !name.starts_with('.') || start.starts_with('.');
        is_wanted.then(|| if entry.path().is_dir() { name + "/" } else { name })
    });
    (start, names.collect())
}

pub struct Module {
    pub name: String,
    pub place: Hit,
}

/// The modules whose names have every word of `filter`; one with just that name comes first.
/// A file that has no module header stands under its own name.
pub fn modules(grammar: &Grammar, filter: &str) -> Vec<Module> {
    let mut modules = Vec::new();
    for (file, source) in grammar.files().iter().enumerate() {
        let before = modules.len();
        for line in 1..=source.line_count() {
            let mut words = source.text()[source.line_range(line)].split_whitespace();
            if let (Some("module"), Some(name)) = (words.next(), words.next()) {
                modules.push(Module { name: name.to_owned(), place: Hit::Line { file, line } });
            }
        }
        if modules.len() == before {
            modules.push(Module {
                name: source.name().into_owned(),
                place: Hit::Line { file, line: 1 },
            });
        }
    }
    let patterns: Vec<_> = filter.split_whitespace().map(Pattern::new).collect();
    modules.retain(|module| patterns.iter().all(|pattern| pattern.is_in(&module.name)));
    modules.sort_by_key(|module| (module.name != filter, module.name.clone()));
    modules
}
