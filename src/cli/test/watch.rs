//! Waits for a file to be saved.

use std::path::Path;
use std::time::Duration;

use sglr_engine::{Diagnostic, Dialect, Grammar};

use crate::project::folders::Listing;
use crate::project::watching::Watch;

/// What a run of the tests depends on. A folder's stamp changes when it gets a new file.
#[derive(Default)]
pub struct Watched(Watch);

impl Watched {
    pub fn add(&mut self, path: &Path) {
        self.0.add(path);
    }

    /// The folders, tests, modules and configuration under a folder.
    pub fn add_tree(&mut self, top: &Path) {
        let listing = Listing::of(top);
        listing.folders.iter().for_each(|folder| self.add(folder));
        let mut extensions = vec!["spt", "esv", "yaml", "cfg"];
        extensions.extend(Dialect::ALL.iter().flat_map(|dialect| dialect.extensions()));
        for file in listing.files_ending_in(&extensions) {
            self.add(&file);
        }
    }

    pub fn add_grammar(&mut self, grammar: &Grammar) {
        grammar.files().iter().for_each(|file| self.add(file.path()));
    }

    /// The file in which a grammar fails to load, and those that it lacks.
    pub fn add_cause_of(&mut self, error: &anyhow::Error) {
        let Some(Diagnostic { span, missing, .. }) = error.downcast_ref() else { return };
        span.iter().for_each(|span| self.add(span.file().path()));
        missing.iter().for_each(|path| self.add(path));
    }

    /// Returns once something has changed and has then come to rest.
    pub fn wait_for_change(mut self) {
        while !self.0.is_saved() {
            std::thread::sleep(self.0.until_next_check().unwrap_or(Duration::MAX));
        }
    }
}
