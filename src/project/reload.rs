//! Reads the grammar and the input again when they are saved, and applies and undoes fixes.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use sglr_engine::{Diagnostic, Edit, Filter, Grammar, Input, Loader, Span};

use super::files::{self, Rewrite};
use super::input::Subject;
use super::watching::Watch;

pub struct Saved {
    pub grammar: bool,
    pub input: bool,
}

/// A fix that can be undone.
enum Applied {
    ToFiles(Vec<Rewrite>),
    /// To a grammar that is in no file.
    InMemory {
        path: PathBuf,
        old_text: String,
    },
}

pub struct Reloader {
    subject: Subject,
    /// The text of an example's or a lesson's grammar, with the fixes that have been applied.
    built_in: Option<Loader>,
    grammar_files: Watch,
    input_file: Watch,
    /// Why the files no longer load.
    fault: Option<Diagnostic>,
    /// The latest last.
    applied: Vec<Applied>,
}

impl Reloader {
    pub fn new(subject: Subject, grammar: &Grammar) -> Self {
        let input_file = Watch::of(subject.input.path.as_deref().filter(|path| path.is_file()));
        let mut reloader = Self {
            subject,
            built_in: None,
            grammar_files: Watch::default(),
            input_file,
            fault: None,
            applied: Vec::new(),
        };
        reloader.follow(grammar);
        reloader
    }

    /// Makes `grammar` the one that is watched and read again.
    pub fn follow(&mut self, grammar: &Grammar) {
        let stored = grammar.files().iter().filter(|file| file.encoding().is_some());
        self.grammar_files = Watch::of(stored.map(|file| file.path()));
        let is_built_in = grammar.files()[0].encoding().is_none();
        self.built_in = is_built_in.then(|| self.loader_of_texts(grammar));
        let named = grammar.filters().iter().filter(|filter| Filter::NAMED.contains(filter));
        self.subject.grammar.filters = named.cloned().collect();
        self.subject.grammar.scanner = grammar.scanner();
        self.fault = None;
    }

    fn loader_of_texts(&self, grammar: &Grammar) -> Loader {
        let mut loader = match self.subject.grammar.example() {
            Some(example) => example.loader(),
            None => Loader::new(grammar.files()[0].path()),
        };
        for file in grammar.files() {
            loader = loader.with_text(file.path(), file.text());
        }
        loader
    }

    pub fn set_start(&mut self, sort: String) {
        self.subject.grammar.start = Some(sort);
    }

    pub fn is_broken(&self) -> bool {
        self.fault.is_some()
    }

    pub fn fault(&self) -> Option<&Span> {
        self.fault.as_ref()?.span.as_ref()
    }

    pub fn grammar(&mut self) -> Result<Grammar> {
        let loader = match &self.built_in {
            Some(loader) => self.subject.grammar.configure(loader.clone()),
            None => self.subject.grammar.loader()?,
        };
        let loaded = loader.load();
        match &loaded {
            Ok(grammar) => self.follow(grammar),
            Err(fault) => {
                // The fault may be in a new module, or be that one is missing.
                let faulty = fault.span.iter().map(|span| span.file().path());
                for path in faulty.chain(fault.missing.iter().map(PathBuf::as_path)) {
                    self.grammar_files.add(path);
                }
                self.fault = Some(fault.clone());
            }
        }
        Ok(loaded?)
    }

    pub fn input(&self) -> Result<Arc<Input>> {
        let path = self.subject.input.path.as_ref().context("the input is in no file")?;
        Ok(self.subject.input.read(path)?.text)
    }

    pub fn until_next_check(&self) -> Option<Duration> {
        [&self.grammar_files, &self.input_file]
            .into_iter()
            .filter_map(Watch::until_next_check)
            .min()
    }

    /// What has been saved since the last time.
    pub fn saved(&mut self) -> Option<Saved> {
        let saved =
            Saved { grammar: self.grammar_files.is_saved(), input: self.input_file.is_saved() };
        (saved.grammar || saved.input).then_some(saved)
    }

    /// Returns where the edits went, as the end of a sentence.
    pub fn apply(&mut self, edits: &[Edit]) -> Result<String> {
        if let [file] = files::edited_files(edits)[..]
            && file.encoding().is_none()
        {
            let path = file.path().to_owned();
            self.set_built_in_text(path.clone(), Edit::apply(file, edits));
            self.applied.push(Applied::InMemory { path, old_text: file.text().to_owned() });
            return Ok("applied to the example, until you quit".to_owned());
        }
        let rewrites = files::write_edits(edits)?;
        let place = format!("written to {}", names(&rewrites));
        self.applied.push(Applied::ToFiles(rewrites));
        Ok(place)
    }

    /// Takes back the latest fix, unless a file has changed since. Returns what is as it was.
    pub fn undo(&mut self) -> Result<String> {
        let restored = match self.applied.last().context("no fix has been applied")? {
            Applied::ToFiles(rewrites) => {
                let reversed: Vec<_> = rewrites.iter().map(Rewrite::reversed).collect();
                files::write_all(&reversed).context("cannot undo the fix")?;
                names(rewrites)
            }
            Applied::InMemory { path, old_text } => {
                self.set_built_in_text(path.clone(), old_text.clone());
                "the example".to_owned()
            }
        };
        self.applied.pop();
        Ok(restored)
    }

    fn set_built_in_text(&mut self, path: PathBuf, text: String) {
        self.built_in = self.built_in.take().map(|loader| loader.with_text(path, text));
    }
}

fn names(rewrites: &[Rewrite]) -> String {
    let names: Vec<_> = rewrites
        .iter()
        .map(|rewrite| rewrite.path.file_name().unwrap_or_default().to_string_lossy())
        .collect();
    names.join(" and ")
}
