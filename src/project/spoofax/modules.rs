//! Finds a project's modules by their headers, as Spoofax does, whatever their files are called.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use sglr_engine::SdfHeader;

use super::settings::is_configured;
use crate::project::files::read_text;
use crate::project::folders::{Listing, has_extension, tidy};

#[derive(Clone, Debug)]
pub struct Module {
    pub file: PathBuf,
    imports: Vec<String>,
    /// Whether it lies where a language keeps its own grammar.
    is_in_syntax_folder: bool,
    /// Another file with this header, which has as good a claim to it.
    rival: Option<PathBuf>,
}

#[derive(Clone, Debug, Default)]
pub struct Modules {
    pub by_name: BTreeMap<String, Module>,
    /// Every word that begins with a capital, which includes the sorts.
    capitalized: BTreeSet<String>,
    /// Why a file or a folder could not be searched, as messages.
    pub gaps: Vec<String>,
}

impl Modules {
    /// Adds the modules under a folder, without those of projects inside it, or those of a file.
    /// Of two with one name, the one that was added first stays.
    pub fn add(&mut self, path: &Path, prefers_sdf2: bool) {
        let order = if prefers_sdf2 { ["sdf", "sdf3", "def"] } else { ["sdf3", "sdf", "def"] };
        let files = if path.is_file() {
            vec![path.to_owned()]
        } else {
            let mut listing = Listing::within(path, usize::MAX, |folder| !is_configured(folder));
            self.gaps.append(&mut listing.gaps);
            listing.files_ending_in(&order)
        };
        let syntax = tidy(&path.join("syntax"));
        let mut found = Vec::new();
        for file in files {
            let text = match read_text(&file) {
                Ok((text, _)) => text,
                Err(error) => {
                    self.gaps.push(format!("{error:#}"));
                    continue;
                }
            };
            let is_in_syntax_folder = file.starts_with(&syntax);
            let rank = order.iter().position(|extension| has_extension(&file, &[extension]));
            for SdfHeader { name, imports, .. } in SdfHeader::all_in(&file, &text) {
                let is_named_alike = file.with_extension("").ends_with(&name);
                let preference = (rank == Some(2), !is_in_syntax_folder, rank, !is_named_alike);
                found.push((
                    preference,
                    name,
                    Module { file: file.clone(), imports, is_in_syntax_folder, rival: None },
                ));
            }
            let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_');
            for word in words.filter(|word| word.starts_with(|c: char| c.is_ascii_uppercase())) {
                if !self.capitalized.contains(word) {
                    self.capitalized.insert(word.to_owned());
                }
            }
        }
        // In a build, the later of two such files overwrites what the earlier has generated.
        found.reverse();
        found.sort_by_key(|(preference, ..)| *preference);
        let mut preferences = BTreeMap::new();
        for (preference, name, module) in found {
            match self.by_name.get_mut(&name) {
                Some(known)
                    if preferences.get(&name) == Some(&preference) && known.file != module.file =>
                {
                    known.rival = Some(module.file)
                }
                Some(_) => {}
                None => {
                    preferences.insert(name.clone(), preference);
                    self.by_name.insert(name, module);
                }
            }
        }
    }

    /// A warning for each module under `top` that two files define.
    pub fn rivalries(&self, top: &str) -> Vec<String> {
        let describe = |name: &str| {
            let module = self.by_name.get(name)?;
            let (used, rival) = (module.file.display(), module.rival.as_ref()?.display());
            Some(format!("two files are the module {name}: {used} is used, and {rival} is not"))
        };
        self.reached_from(top).into_iter().filter_map(describe).collect()
    }

    pub fn mention(&self, sort: &str) -> bool {
        self.capitalized.contains(sort) || self.capitalized.contains(&format!("{sort}-CF"))
    }

    pub fn has_syntax_folder(&self) -> bool {
        self.by_name.values().any(|module| module.is_in_syntax_folder)
    }

    /// The names that a module leads to by imports, its own included.
    fn reached_from<'a>(&'a self, top: &'a str) -> BTreeSet<&'a str> {
        let mut reached = BTreeSet::new();
        let mut pending = vec![top];
        while let Some(name) = pending.pop() {
            if reached.insert(name)
                && let Some(module) = self.by_name.get(name)
            {
                pending.extend(module.imports.iter().map(String::as_str));
            }
        }
        reached
    }

    /// The imports under a module that no known file answers.
    pub fn missing<'a>(&'a self, top: &'a str) -> Vec<&'a str> {
        let reached = self.reached_from(top).into_iter();
        reached.filter(|&name| !self.by_name.contains_key(name)).collect()
    }

    /// The likeliest top module: the one that leads to the most others. Grammars that embed the
    /// language in another are SDF2 and import what is not there, so they come last.
    pub fn likeliest_top(&self) -> Option<&str> {
        let likelihood = |&(name, module): &(&String, &Module)| {
            (
                module.is_in_syntax_folder,
                has_extension(&module.file, &["sdf3"]),
                !has_extension(&module.file, &["def"]),
                !name.contains("Stratego-") && !name.ends_with("Mix"),
                self.reached_from(name).len(),
                Reverse(name.clone()),
            )
        };
        self.by_name.iter().max_by_key(likelihood).map(|(name, _)| name.as_str())
    }
}
