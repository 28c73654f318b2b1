//! Waits for a file to be saved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use sglr_engine::{Diagnostic, Grammar};

use crate::project::folders::Listing;
use crate::project::reload::{CHECK_INTERVAL, Stamp, stamp};

/// What a run of the tests depends on. A folder's stamp changes when it gets a new file.
#[derive(Default)]
pub struct Watched(BTreeMap<PathBuf, Stamp>);

impl Watched {
    pub fn add(&mut self, path: &Path) {
        self.0.entry(path.to_owned()).or_insert_with(|| stamp(path));
    }

    /// The folders, tests, modules and configuration under a folder.
    pub fn add_tree(&mut self, top: &Path) {
        let listing = Listing::of(top);
        listing.folders.iter().for_each(|folder| self.add(folder));
        for file in listing.files_ending_in(&["spt", "sdf", "sdf3", "def", "esv", "yaml", "cfg"]) {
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
        let mut has_changed = false;
        loop {
            std::thread::sleep(if has_changed { CHECK_INTERVAL / 5 } else { CHECK_INTERVAL });
            let mut is_changing = false;
            for (path, known) in &mut self.0 {
                let now = stamp(path);
                is_changing |= std::mem::replace(known, now) != now;
            }
            if has_changed && !is_changing {
                return;
            }
            has_changed |= is_changing;
        }
    }
}
