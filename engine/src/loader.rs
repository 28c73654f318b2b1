//! From files to a grammar.

use std::io;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::dialect::{self, Dialect, Edit};
use crate::grammar::{Grammar, Starts};
use crate::limits::Limits;
use crate::normalize;
use crate::source::SourceFile;
use crate::syntax::{Filter, Placeholders, Rejects, Request, Scanner, Store};

/// Says which grammar to load, and how.
#[derive(Clone, Debug)]
pub struct Loader(Request);

impl Loader {
    /// For the grammar in a file. Its extension tells the [`Dialect`].
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(Request { path: path.into(), ..Request::default() })
    }

    /// For a grammar in memory. Messages call it `name`.
    pub fn from_text(name: &str, text: &str) -> Self {
        Self::new(name).with_text(name, text)
    }

    /// Reads `text` wherever the file at `path` would be read.
    pub fn with_text(mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        self.0.texts.insert(path.into(), (text.into(), None));
        self
    }

    /// Asks `read` for the modules instead of the file system, as for those of an earlier revision.
    /// For a file that is not there, it must fail with [`io::ErrorKind::NotFound`].
    pub fn reading_with(
        self,
        read: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self(Request { store: Some(Store(Arc::new(read))), ..self.0 })
    }

    /// Adds a folder in which to look for imported modules.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.includes.push(folder.into());
        self
    }

    /// Says which file has a module, whatever that file is called. It goes before the folders.
    pub fn module_file(mut self, name: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.0.module_files.insert(name.into(), path.into());
        self
    }

    /// Lets Spoofax's completion placeholders, such as `$Exp`, stand for the context-free sorts.
    pub fn placeholders(self, prefix: &str, suffix: &str) -> Self {
        let placeholders = Placeholders { prefix: prefix.to_owned(), suffix: suffix.to_owned() };
        Self(Request { placeholders: Some(placeholders), ..self.0 })
    }

    /// Chooses what a reject production rules out.
    pub fn rejects(self, rejects: Rejects) -> Self {
        Self(Request { rejects, ..self.0 })
    }

    /// Lets the parsers use only the tokens that this scanner makes of the input.
    pub fn scanner(self, scanner: Scanner) -> Self {
        Self(Request { scanner, ..self.0 })
    }

    /// Lets a grammar without start symbols start with any of its sorts, as a part of a larger one.
    pub fn without_needing_start(self) -> Self {
        Self(Request { may_lack_start: true, ..self.0 })
    }

    /// Chooses the top module.
    pub fn module(mut self, name: impl Into<String>) -> Self {
        self.0.module = Some(name.into());
        self
    }

    /// Parses as this sort, instead of the declared start symbols.
    pub fn start(mut self, sort: impl Into<String>) -> Self {
        self.0.start = Some(sort.into());
        self
    }

    /// Adds a filter. They run in the order in which they are added.
    pub fn filter(mut self, filter: Filter) -> Self {
        self.0.filters.push(filter);
        self
    }

    /// Adds the declarations of [`Grammar::inferred_lexical_rules`], in a file named `inferred`.
    pub fn infer_lexical(self) -> Self {
        Self(Request { infers_lexical: true, ..self.0 })
    }

    /// Sets the limits for the grammar, and for every parse with it.
    pub fn limits(self, limits: Limits) -> Self {
        Self(Request { limits, ..self.0 })
    }

    /// Reads the modules and brings them into normal form.
    pub fn load(&self) -> Result<Grammar, Diagnostic> {
        let starts = self.0.start.clone().map_or(Starts::Declared, Starts::Named);
        let grammar = normalize::normalize(
            Dialect::of(&self.0.path).language().join(&self.0)?,
            starts.clone(),
        )?;
        if !self.0.infers_lexical {
            return Ok(grammar);
        }
        let language = grammar.language();
        if !language.abilities().restrictions {
            return Err(Diagnostic::new("lexical rules can be inferred only for an SDF grammar"));
        }
        let name = format!("inferred.{}", grammar.dialect().module_extension());
        let heading = language.module_heading("inferred");
        let mut definition = (*grammar.form.definition).clone();
        dialect::extend(
            &mut definition,
            SourceFile::new(
                name.into(),
                format!("{heading}\n{}", grammar.inferred_lexical_rules()),
                None,
            ),
        )?;
        normalize::normalize(definition, starts)
    }
}

impl Grammar {
    /// The grammar that its files give after these edits. Nothing is written, and only
    /// modules that the edits newly import are read.
    pub fn edited(&self, edits: &[Edit]) -> Result<Grammar, Diagnostic> {
        self.reloaded(edits, self.filters())
    }

    /// The same grammar with these filters instead of its own.
    pub fn with_filters(&self, filters: &[Filter]) -> Result<Grammar, Diagnostic> {
        Ok(self.carry_switches(self.reloaded(&[], filters)?))
    }

    fn reloaded(&self, edits: &[Edit], filters: &[Filter]) -> Result<Grammar, Diagnostic> {
        let mut request = self.form.definition.request.clone();
        request.filters = filters.to_vec();
        request.start =
            if let Starts::Named(sort) = &self.form.starts { Some(sort.clone()) } else { None };
        for file in self.files() {
            request.replace_text(file, Edit::apply(file, edits));
        }
        Loader(request).load()
    }
}
