//! Finds and loads a grammar.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use sglr_engine::{Filter, Grammar, Loader};

use super::bundled::{self, Example};
use super::limits;
use crate::terminal::diagnostics;

/// Which grammar to load, as the command line, a test file or a lesson says it.
#[derive(Clone, Default)]
pub struct GrammarOptions {
    /// A file, or the name of a bundled example.
    pub path: PathBuf,
    pub includes: Vec<PathBuf>,
    pub module: Option<String>,
    pub start: Option<String>,
    pub filters: Vec<Filter>,
    pub infer_lexical: bool,
}

impl GrammarOptions {
    /// A file of the same name goes before an example.
    pub fn example(&self) -> Option<&'static Example> {
        bundled::named(self.path.to_str()?).filter(|_| !self.path.is_file())
    }

    pub fn loader(&self) -> Result<Loader> {
        let loader = match self.example() {
            Some(example) => example.loader(),
            None if self.path.extension().is_none() && !self.path.exists() => {
                bail!(
                    "there is no file or bundled example `{}`; the examples are {}",
                    self.path.display(),
                    bundled::names()
                )
            }
            None => Loader::new(&self.path),
        };
        Ok(self.configure(loader))
    }

    /// Takes the paths as relative to a file that names them.
    pub fn beside(self, file: &Path) -> Self {
        let folder = file.parent().unwrap_or(Path::new(""));
        let is_example = !folder.join(&self.path).is_file()
            && self.path.to_str().and_then(bundled::named).is_some();
        let path = if is_example { self.path.clone() } else { folder.join(&self.path) };
        Self {
            path,
            includes: self.includes.iter().map(|include| folder.join(include)).collect(),
            ..self
        }
    }

    pub fn configure(&self, mut loader: Loader) -> Loader {
        for folder in &self.includes {
            loader = loader.include(folder);
        }
        loader =
            self.filters.iter().cloned().fold(loader.limits(limits::in_force()), Loader::filter);
        if self.infer_lexical {
            loader = loader.infer_lexical();
        }
        if let Some(module) = &self.module {
            loader = loader.module(module);
        }
        if let Some(start) = &self.start {
            loader = loader.start(start);
        }
        loader
    }

    /// Loads the grammar and prints its warnings.
    pub fn load(&self) -> Result<Grammar> {
        let grammar = self.loader()?.load()?;
        grammar.warnings().iter().for_each(diagnostics::warning);
        Ok(grammar)
    }
}

pub fn filter_named(name: &str) -> Result<Filter, String> {
    if let Some(filter) = Filter::NAMED.iter().find(|filter| filter.name() == name) {
        return Ok(filter.clone());
    }
    let names: Vec<_> = Filter::NAMED.iter().map(Filter::name).collect();
    Err(format!("There is no filter `{name}`; there are {}.", names.join(", ")))
}
