//! The modules that a project imports from others.

use std::path::PathBuf;

use sglr_engine::Diagnostic;

use super::modules::Modules;
use super::settings::Settings;
use super::{Project, search};

/// Parts of the names of libraries that nearly every project depends on, and that have no grammar.
const RUNTIME_LIBRARIES: [&str; 6] =
    ["meta.lib.", ".runtime", "nabl2", "strategolib", "dynsem", "flowspec"];
/// Parts of the names of modules that only a build writes, in lower case.
const GENERATED_MODULES: [&str; 8] = [
    "mix",
    "renamed",
    "prefixed",
    "namespaced",
    "-permissive",
    "completion",
    "normalized/",
    ".generated",
];

impl Project {
    /// Adds the modules of the includes and, if an import is then missing, those of other projects.
    pub(super) fn with_dependencies(mut self) -> Self {
        for include in &self.settings.includes {
            self.modules.add(include, false);
        }
        if !self.missing_imports().is_empty() {
            self.add_declared(&search::neighbours(&self.root, 2));
        }
        // Spoofax 1 names only what the build of another project leaves, which is not committed.
        if !self.missing_imports().is_empty() {
            self.add_undeclared(search::neighbours(&self.root, 1));
        }
        self
    }

    fn missing_imports(&self) -> Vec<&str> {
        self.top_module.iter().flat_map(|top| self.modules.missing(top)).collect()
    }

    fn add_declared(&mut self, neighbours: &[(PathBuf, Settings)]) {
        let mut wanted = self.settings.sources.clone();
        let mut next = 0;
        while let Some(id) = wanted.get(next).cloned() {
            next += 1;
            match neighbours.iter().find(|(_, settings)| settings.id.as_ref() == Some(&id)) {
                Some((folder, settings)) => {
                    self.modules.add(folder, settings.is_sdf2);
                    for source in &settings.sources {
                        if !wanted.contains(source) {
                            wanted.push(source.clone());
                        }
                    }
                }
                None if RUNTIME_LIBRARIES.iter().any(|part| id.contains(part)) => {}
                None => self.missing_sources.push(id),
            }
        }
    }

    fn add_undeclared(&mut self, neighbours: Vec<(PathBuf, Settings)>) {
        for (folder, settings) in neighbours {
            let mut theirs = Modules::default();
            theirs.add(&folder, settings.is_sdf2);
            // Every project has a module `Common`, so only a project's top module points to it.
            let is_wanted = |&name: &&str| {
                settings.top_module.as_deref() == Some(name) && theirs.by_name.contains_key(name)
            };
            if self.missing_imports().iter().any(is_wanted) {
                self.modules.add(&folder, settings.is_sdf2);
                self.undeclared_sources.push(folder);
            }
        }
    }

    /// If an import was not found, says where the project expects it to come from.
    pub fn explain_missing(&self, mut error: Diagnostic) -> Diagnostic {
        let Some(import) = &error.span else { return error };
        if error.missing.is_empty() {
            return error;
        }
        let name = import.text();
        let mut notes = vec![format!("no file of the project has the header `module {name}`")];
        if GENERATED_MODULES.iter().any(|part| name.to_lowercase().contains(part)) {
            let note = "Spoofax's build generates a module of such a name, in src-gen/syntax";
            notes.push(note.to_owned());
        }
        for id in &self.missing_sources {
            notes.push(format!("the project depends on {id}, which is in no folder beside it"));
        }
        for include in self.settings.includes.iter().filter(|include| !include.exists()) {
            notes.push(format!("the project includes {}, which does not exist", include.display()));
        }
        error.notes = notes;
        error
    }
}
