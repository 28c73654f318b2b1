//! A project's tests and examples.

use anyhow::Result;

use super::Project;
use crate::project::spt::Suite;

impl Project {
    /// Its SPT files. Of those outside its own folder, only the ones for its language.
    pub fn suites(&self) -> Result<Vec<Suite>> {
        let mut suites = Vec::new();
        for file in self.files(&["spt"]) {
            let suite = Suite::open(&file)?;
            let is_inside = file.canonicalize()?.starts_with(self.root.canonicalize()?);
            if is_inside || suite.language.as_ref().is_none_or(|language| self.is_called(language))
            {
                suites.push(suite);
            }
        }
        Ok(suites)
    }
}
