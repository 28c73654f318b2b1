//! Where the grammar and the input came from, so that they can be read again when they are saved.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result};
use sglr_engine::{Diagnostic, Edit, Filter, Grammar, Input, Loader, Span};

use super::files;
use super::input::Subject;

/// Files are looked at by name, which also works when an editor saves by renaming, and on network drives.
pub const CHECK_INTERVAL: Duration = Duration::from_millis(300);
/// A file that has just changed may still be being written.
const SETTLING: Duration = Duration::from_millis(60);

pub type Stamp = Option<(SystemTime, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Saved {
    pub grammar: bool,
    pub input: bool,
}

pub struct Reloader {
    subject: Subject,
    /// The text of a grammar that is in no file: an example or a lesson's, with what fixes have made of it.
    built_in: Option<Loader>,
    grammar_files: Vec<(PathBuf, Stamp)>,
    input_file: Option<(PathBuf, Stamp)>,
    /// If the files no longer load: where, if that is known.
    fault: Option<Option<Span>>,
    unsettled: Saved,
    next_check: Instant,
}

impl Reloader {
    pub fn new(subject: Subject, grammar: &Grammar) -> Self {
        let input_file = subject
            .input
            .path
            .clone()
            .filter(|path| path.is_file())
            .map(|path| (path.clone(), stamp(&path)));
        let mut reloader = Self {
            subject,
            built_in: None,
            grammar_files: Vec::new(),
            input_file,
            fault: None,
            unsettled: Saved::default(),
            next_check: Instant::now(),
        };
        reloader.follow(grammar);
        reloader
    }

    pub fn follow(&mut self, grammar: &Grammar) {
        let stored = grammar.files().iter().filter(|file| file.encoding().is_some());
        self.grammar_files =
            stored.map(|file| (file.path().to_owned(), stamp(file.path()))).collect();
        let (top, loader) =
            (&grammar.files()[0], self.subject.grammar.example().map(|example| example.loader()));
        let with_texts = |loader| {
            grammar
                .files()
                .iter()
                .fold(loader, |loader: Loader, file| loader.with_text(file.path(), file.text()))
        };
        self.built_in =
            top.encoding().is_none().then(|| with_texts(loader.unwrap_or(Loader::new(top.path()))));
        self.subject.grammar.filters = grammar
            .filters()
            .iter()
            .filter(|filter| Filter::NAMED.contains(filter))
            .cloned()
            .collect();
        self.fault = None;
    }

    pub fn set_start(&mut self, sort: String) {
        self.subject.grammar.start = Some(sort);
    }

    pub fn is_broken(&self) -> bool {
        self.fault.is_some()
    }

    pub fn fault(&self) -> Option<&Span> {
        self.fault.as_ref()?.as_ref()
    }

    pub fn grammar(&mut self) -> Result<Grammar> {
        let loader = match &self.built_in {
            Some(loader) => self.subject.grammar.configure(loader.clone()),
            None => self.subject.grammar.loader()?,
        };
        let loaded = loader.load().inspect(|grammar| self.follow(grammar));
        Ok(loaded.inspect_err(|Diagnostic { span, missing, .. }| {
            // The fault may be in a new module, or be that one is missing.
            let paths = span
                .iter()
                .map(|span| span.file().path())
                .chain(missing.iter().map(PathBuf::as_path));
            let new = paths.map(|path| (path.to_owned(), stamp(path)));
            let new: Vec<_> = new
                .filter(|(path, _)| self.grammar_files.iter().all(|(known, _)| known != path))
                .collect();
            self.grammar_files.extend(new);
            self.fault = Some(span.clone());
        })?)
    }

    pub fn input(&self) -> Result<Arc<Input>> {
        Ok(self
            .subject
            .input
            .read(&self.input_file.as_ref().context("the input is in no file")?.0)?
            .text)
    }

    pub fn until_next_check(&self) -> Option<Duration> {
        (!self.grammar_files.is_empty() || self.input_file.is_some())
            .then(|| self.next_check.saturating_duration_since(Instant::now()))
    }

    /// What has been saved and has come to rest since the last time.
    pub fn saved(&mut self) -> Option<Saved> {
        self.until_next_check().filter(Duration::is_zero)?;
        let restamp = |has_changed: bool, (path, known): &mut (PathBuf, Stamp)| {
            let now = stamp(path);
            has_changed | (std::mem::replace(known, now) != now)
        };
        let new = Saved {
            grammar: self.grammar_files.iter_mut().fold(false, restamp),
            input: self.input_file.iter_mut().fold(false, restamp),
        };
        self.next_check =
            Instant::now() + if new == Saved::default() { CHECK_INTERVAL } else { SETTLING };
        if new == Saved::default() {
            return Some(std::mem::take(&mut self.unsettled))
                .filter(|&saved| saved != Saved::default());
        }
        self.unsettled = Saved {
            grammar: self.unsettled.grammar || new.grammar,
            input: self.unsettled.input || new.input,
        };
        None
    }

    /// Returns where the edits went.
    pub fn apply(&mut self, edits: &[Edit]) -> Result<String> {
        let files = files::edited_files(edits);
        if let [file] = files[..]
            && file.encoding().is_none()
        {
            self.built_in = self
                .built_in
                .take()
                .map(|loader| loader.with_text(file.path(), Edit::apply(file, edits)));
            return Ok("applied to the example, until you quit".to_owned());
        }
        files::write_edits(edits)?;
        Ok(format!(
            "written to {}",
            files
                .iter()
                .map(|file| file.path().to_string_lossy())
                .collect::<Vec<_>>()
                .join(" and ")
        ))
    }
}
