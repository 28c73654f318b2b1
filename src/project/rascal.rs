//! A Rascal project: a folder with `META-INF/RASCAL.MF`, which stands for its grammar.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use sglr_engine::{Loader, Remedy, Rule, rascal_source_roots};

use super::files::read_text;
use super::folders::{above, has_extension, is_repository, tidy};
use super::limits;
use super::selection::Selection;
use crate::terminal::diagnostics;

const KINDS: [&str; 4] = ["syntax", "lexical", "keyword", "layout"];

/// A module that could be the top one.
struct Candidate {
    name: String,
    file: PathBuf,
    has_start: bool,
    is_test: bool,
    /// The files that give its grammar productions.
    sources: BTreeSet<PathBuf>,
}

pub fn is_project(folder: &Path) -> bool {
    rascal_source_roots(folder).is_some()
}

/// The folder of the project that a file or folder lies in.
pub fn around(path: &Path) -> Option<PathBuf> {
    let mut folder = tidy(if path.is_dir() { path } else { path.parent()? });
    while !is_project(&folder) {
        folder = above(&folder).filter(|_| !is_repository(&folder))?;
    }
    Some(folder)
}

/// The file of the module that is named, or else of the one whose grammar takes in all others.
pub fn top_file(folder: &Path, module: Option<&str>) -> Result<PathBuf> {
    let roots = rascal_source_roots(folder).unwrap_or_default();
    if let Some(name) = module {
        let relative = format!("{}.rsc", name.replace("::", "/").replace('\\', ""));
        let file = roots.iter().map(|root| tidy(&root.join(&relative))).find(|file| file.is_file());
        return file
            .with_context(|| format!("the project {} has no module `{name}`", folder.display()));
    }
    let mut candidates = Vec::new();
    for root in roots.iter().map(|root| tidy(root)) {
        for file in Selection::under(&root, |file| has_extension(file, &["rsc"])).with_warnings() {
            if may_have_syntax(&file) {
                candidates.extend(Candidate::load(folder, &root, file)?);
            }
        }
    }
    // Of two with the same grammar, the one that has a part of it goes first.
    candidates.sort_by_key(|one| {
        (std::cmp::Reverse(one.sources.len()), !one.sources.contains(&one.file))
    });
    let mut tops = tops_among(candidates.iter().collect());
    // A test that adds to a grammar does not take its place.
    for main in tops_among(candidates.iter().filter(|one| !one.is_test).collect()) {
        let is_extended = |top: &&Candidate| top.is_test && top.extends(main);
        if tops.iter().any(is_extended) && tops.iter().all(|top| top.file != main.file) {
            tops.push(main);
        }
    }
    tops.sort_by_key(|top| top.is_test);
    match &tops[..] {
        [] => bail!("found no syntax definitions in the project {}", folder.display()),
        [only] => Ok(only.file.clone()),
        _ => {
            let names: Vec<_> = tops.iter().map(|top| top.name.as_str()).collect();
            bail!(
                "{} has several grammars; choose one with --module: {}",
                folder.display(),
                names.join(", ")
            )
        }
    }
}

/// Those whose grammar no earlier one takes in. If any has a start symbol, only such count.
fn tops_among(mut candidates: Vec<&Candidate>) -> Vec<&Candidate> {
    if candidates.iter().any(|candidate| candidate.has_start) {
        candidates.retain(|candidate| candidate.has_start);
    }
    let mut tops: Vec<&Candidate> = Vec::new();
    for candidate in candidates {
        if !tops.iter().any(|top| candidate.sources.is_subset(&top.sources)) {
            tops.push(candidate);
        }
    }
    tops
}

/// As `tests`, `TestSums` and `SumTests` are, and `Testament` is not.
fn is_name_of_test(name: &str) -> bool {
    let starts_with_it = ["Tests", "Test", "tests", "test"]
        .iter()
        .filter_map(|word| name.strip_prefix(word))
        .any(|rest| !rest.starts_with(char::is_lowercase));
    starts_with_it || name.ends_with("Test") || name.ends_with("Tests")
}

/// Whether it seems to have definitions, or by its name to gather modules that have.
fn may_have_syntax(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let starts_definition = |line: &str| {
        let mut words = line.split_whitespace().skip_while(|&word| word == "start");
        words.next().is_some_and(|word| KINDS.contains(&word))
    };
    if name.contains("syntax") || name.contains("grammar") {
        return true;
    }
    match read_text(file) {
        Ok((text, _)) => text.split(['\n', '\r']).any(starts_definition),
        Err(error) => {
            diagnostics::warn(&format!("{error:#}; it is not searched for a grammar"));
            false
        }
    }
}

impl Candidate {
    /// `None` if it has no productions. A module that does not load may be the grammar, so it is an error.
    fn load(project: &Path, root: &Path, file: PathBuf) -> Result<Option<Self>> {
        let loader = Loader::new(&file).limits(limits::in_force());
        let (grammar, has_start) = match loader.load() {
            Ok(grammar) => (grammar, true),
            Err(error) if error.remedies.contains(&Remedy::ChooseStart) => {
                let Ok(grammar) = loader.without_needing_start().load() else { return Ok(None) };
                (grammar, false)
            }
            Err(error) => return Err(error.into()),
        };
        let written =
            grammar.productions().filter(|(_, production)| production.rule() == Rule::Written);
        let files = written.map(|(_, production)| production.span().file());
        let stored = files.filter(|file| file.encoding().is_some());
        let sources = stored.map(|file| tidy(file.path())).collect();
        let relative = file.strip_prefix(root).unwrap_or(&file).with_extension("");
        let parts: Vec<_> = relative.iter().map(|part| part.to_string_lossy()).collect();
        let in_project = file.strip_prefix(tidy(project)).unwrap_or(&file).with_extension("");
        let is_test = in_project.iter().any(|part| is_name_of_test(&part.to_string_lossy()));
        Ok(Some(Self { name: parts.join("::"), file, has_start, is_test, sources }))
    }

    /// Whether its grammar is that of `other` and more.
    fn extends(&self, other: &Self) -> bool {
        self.sources.len() > other.sources.len() && self.sources.is_superset(&other.sources)
    }
}
