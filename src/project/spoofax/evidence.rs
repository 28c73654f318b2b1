//! A project's tests and examples.

use super::Project;
use crate::project::spt::Suite;

impl Project {
    /// Its SPT files. Of those outside its own folder, only the ones for its language.
    pub fn suites(&self) -> Vec<Suite> {
        let root = self.root.canonicalize().unwrap_or_default();
        let is_own = |suite: &Suite| {
            suite.language.as_ref().is_none_or(|language| self.is_called(language))
                || suite.path.canonicalize().is_ok_and(|path| path.starts_with(&root))
        };
        self.files(&["spt"]).iter().map(|file| Suite::found_at(file)).filter(is_own).collect()
    }
}
