//! Finds and loads a grammar.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use sglr_engine::{Filter, Grammar, Loader, Rejects, Scanner};

use super::bundled::{self, Example};
use super::input::{NamedInput, examples_at, inputs_under};
use super::spoofax::Project;
use super::spoofax::search;
use super::{limits, rascal};
use crate::terminal::diagnostics;

/// Which grammar to load, as the command line, a test file or a lesson says it.
#[derive(Clone, Default)]
pub struct GrammarOptions {
    /// A file, a project's folder, or the name of a bundled example.
    pub path: PathBuf,
    pub includes: Vec<PathBuf>,
    pub module: Option<String>,
    pub start: Option<String>,
    pub filters: Vec<Filter>,
    pub infer_lexical: bool,
    pub rejects: Rejects,
    pub scanner: Scanner,
    /// Whether a project's completion placeholders, such as `$Exp`, are part of the grammar. They
    /// would be in the way in fixes, findings and tables.
    pub placeholders: bool,
}

impl GrammarOptions {
    /// A file or a project of the same name goes before an example.
    pub fn example(&self) -> Option<&'static Example> {
        let example = bundled::named(self.path.to_str()?)?;
        let is_project = rascal::is_project(&self.path) || matches!(self.project(), Ok(Some(_)));
        (!self.path.is_file() && !is_project).then_some(example)
    }

    /// The Spoofax project, if the path is a folder.
    pub fn project(&self) -> Result<Option<Project>> {
        if !self.path.is_dir() || rascal::is_project(&self.path) {
            return Ok(None);
        }
        match search::open(&self.path) {
            Err(_) if bundled::named(&self.path.to_string_lossy()).is_some() => Ok(None),
            project => project.map(Some),
        }
    }

    pub fn loader(&self) -> Result<Loader> {
        self.loader_in(self.project()?.as_ref())
    }

    fn loader_in(&self, project: Option<&Project>) -> Result<Loader> {
        if let Some(project) = project {
            let mut loader = project.loader(self.placeholders);
            if let Some(start) = project.start()
                && self.module.is_none()
            {
                loader = loader.start(start);
            }
            return Ok(self.configure(loader));
        }
        let loader = match self.example() {
            Some(example) => example.loader(),
            None if rascal::is_project(&self.path) => {
                Loader::new(rascal::top_file(&self.path, self.module.as_deref())?)
            }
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

    /// Replaces each folder by the inputs in it: the files with the project's extensions, or else all.
    pub fn inputs_in(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
        let extensions = self.input_extensions()?;
        let mut inputs = Vec::new();
        for path in paths {
            if !path.is_dir() {
                inputs.push(path.clone());
                continue;
            }
            let files = inputs_under(path, &extensions)?;
            ensure!(!files.is_empty(), "the folder {} has no inputs", path.display());
            inputs.extend(files);
        }
        Ok(inputs)
    }

    /// Reads the same files, but for those of a folder that cannot be read.
    pub fn examples_in(&self, paths: &[PathBuf]) -> Result<Vec<NamedInput>> {
        let extensions = self.input_extensions()?;
        let mut examples = Vec::new();
        for path in paths {
            let found = examples_at(path, &extensions)?;
            ensure!(!found.is_empty(), "the folder {} has no inputs", path.display());
            examples.extend(found);
        }
        Ok(examples)
    }

    fn input_extensions(&self) -> Result<Vec<String>> {
        Ok(self.project()?.map(|project| project.extensions().to_vec()).unwrap_or_default())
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
        loader = loader.rejects(self.rejects).scanner(self.scanner);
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

    /// Loads the grammar, and prints what project it found and the warnings.
    pub fn load(&self) -> Result<Grammar> {
        let grammar = self.load_in(self.project()?.as_ref(), |loader| loader)?;
        grammar.warnings().iter().for_each(diagnostics::warning);
        Ok(grammar)
    }

    /// Loads it from a project that has been opened, with a last change to the loader.
    pub fn load_in(
        &self,
        project: Option<&Project>,
        adjust: fn(Loader) -> Loader,
    ) -> Result<Grammar> {
        let loader = adjust(self.loader_in(project)?);
        let Some(project) = project else {
            let grammar = loader.load()?;
            if rascal::is_project(&self.path) {
                let top = grammar.files()[0].path().display();
                diagnostics::note(&format!("Rascal project: top module {top}"));
            }
            return Ok(grammar);
        };
        diagnostics::note(&project.summary());
        for warning in project.warnings() {
            diagnostics::warn(&warning);
        }
        Ok(loader.load().map_err(|error| project.explain_missing(error))?)
    }
}

pub fn filter_named(name: &str) -> Result<Filter, String> {
    if let Some(filter) = Filter::NAMED.iter().find(|filter| filter.name() == name) {
        return Ok(filter.clone());
    }
    let names: Vec<_> = Filter::NAMED.iter().map(Filter::name).collect();
    Err(format!("There is no filter `{name}`; there are {}.", names.join(", ")))
}

pub fn scanner_named(name: &str) -> Result<Scanner, String> {
    if let Some(&scanner) = Scanner::ALL.iter().find(|scanner| scanner.name() == name) {
        return Ok(scanner);
    }
    let names: Vec<_> = Scanner::ALL.iter().map(|scanner| scanner.name()).collect();
    Err(format!("There is no scanner `{name}`; there are {}.", names.join(", ")))
}
