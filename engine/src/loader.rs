//! From files to a grammar.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Result};
use crate::encoding::Encoding;
use crate::grammar::{Grammar, Rejects, Scanner, Starts};
use crate::limits::Limits;
use crate::source::SourceFile;
use crate::syntax::module::ReadFile;
use crate::syntax::{Dialect, Filter};
use crate::{dialect, normalize};

/// Says which grammar to load, and how.
#[derive(Clone, Debug)]
pub struct Loader {
    pub(crate) path: PathBuf,
    pub(crate) includes: Vec<PathBuf>,
    pub(crate) module: Option<String>,
    pub(crate) start: Option<String>,
    pub(crate) filters: Vec<Filter>,
    pub(crate) limits: Limits,
    pub(crate) module_files: FxHashMap<String, PathBuf>,
    pub(crate) placeholders: Option<Placeholders>,
    pub(crate) rejects: Rejects,
    pub(crate) scanner: Scanner,
    pub(crate) needs_start: bool,
    infers_lexical: bool,
    texts: FxHashMap<PathBuf, (String, Option<Encoding>)>,
    /// The files of the grammar that is loaded again with an edit. Only the edited ones are read anew.
    read_files: FxHashMap<PathBuf, ReadFile>,
}

/// What stands around the name of a sort in a placeholder.
#[derive(Clone, Debug)]
pub(crate) struct Placeholders {
    pub prefix: String,
    pub suffix: String,
}

impl Loader {
    /// For the grammar in a `.sdf`, `.def`, `.sdf3` or `.rsc` file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            includes: Vec::new(),
            module: None,
            start: None,
            filters: Vec::new(),
            limits: Limits::default(),
            module_files: FxHashMap::default(),
            placeholders: None,
            rejects: Rejects::Exact,
            scanner: Scanner::None,
            needs_start: true,
            infers_lexical: false,
            texts: FxHashMap::default(),
            read_files: FxHashMap::default(),
        }
    }

    /// For a grammar in memory. Messages call it `name`.
    pub fn from_text(name: &str, text: &str) -> Self {
        Self::new(name).with_text(name, text)
    }

    /// Reads `text` wherever the file at `path` would be read.
    pub fn with_text(mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        self.texts.insert(path.into(), (text.into(), None));
        self
    }

    /// The same for a file that has been read, and is still to count as stored.
    pub(crate) fn with_source(mut self, file: &SourceFile, text: String) -> Self {
        if self.read_before(file.path()).is_none_or(|known| known.file.text() != text) {
            self.read_files.remove(file.path());
            self.texts.insert(file.path().to_owned(), (text, file.encoding()));
        }
        self
    }

    pub(crate) fn remembering(&self, files: Vec<ReadFile>) -> Self {
        let mut loader = self.clone();
        loader.read_files.extend(files.into_iter().map(|read| (read.file.path().to_owned(), read)));
        loader
    }

    pub(crate) fn read_before(&self, path: &Path) -> Option<&ReadFile> {
        self.read_files.get(path)
    }

    /// Adds a folder in which to look for imported modules.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    /// Says which file has a module, whatever that file is called. It goes before the folders.
    pub fn module_file(mut self, name: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.module_files.insert(name.into(), path.into());
        self
    }

    /// Lets Spoofax's completion placeholders, such as `$Exp`, stand for the context-free sorts.
    pub fn placeholders(self, prefix: &str, suffix: &str) -> Self {
        let placeholders = Placeholders { prefix: prefix.to_owned(), suffix: suffix.to_owned() };
        Self { placeholders: Some(placeholders), ..self }
    }

    /// Chooses what a reject production rules out.
    pub fn rejects(self, rejects: Rejects) -> Self {
        Self { rejects, ..self }
    }

    /// Lets the parsers use only the tokens that this scanner makes of the input.
    pub fn scanner(self, scanner: Scanner) -> Self {
        Self { scanner, ..self }
    }

    /// Lets a grammar without start symbols start with any of its sorts, as a part of a larger one.
    pub fn without_needing_start(self) -> Self {
        Self { needs_start: false, ..self }
    }

    /// Chooses the top module.
    pub fn module(mut self, name: impl Into<String>) -> Self {
        self.module = Some(name.into());
        self
    }

    /// Parses as this sort, instead of the declared start symbols.
    pub fn start(mut self, sort: impl Into<String>) -> Self {
        self.start = Some(sort.into());
        self
    }

    /// Adds a filter. They run in the order in which they are added.
    pub fn filter(mut self, filter: Filter) -> Self {
        self.filters.push(filter);
        self
    }

    /// Adds the declarations of [`Grammar::inferred_lexical_rules`], in a file named `inferred`.
    pub fn infer_lexical(self) -> Self {
        Self { infers_lexical: true, ..self }
    }

    /// Sets the limits for the grammar, and for every parse with it.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Reads the modules and brings them into normal form.
    pub fn load(&self) -> std::result::Result<Grammar, Diagnostic> {
        let starts = self.start.clone().map_or(Starts::Declared, Starts::Named);
        let grammar = normalize::normalize(Dialect::join(self)?, starts.clone())?;
        if !self.infers_lexical {
            return Ok(grammar);
        }
        let language = grammar.language();
        if language.has_conditions() {
            return Err(Diagnostic::new("lexical rules can be inferred only for an SDF grammar"));
        }
        let name = format!("inferred.{}", language.extensions()[0]);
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

    pub(crate) fn has(&self, path: &Path) -> bool {
        self.read_files.contains_key(path) || self.texts.contains_key(path) || path.is_file()
    }

    pub(crate) fn read(&self, path: &Path) -> Result<Arc<SourceFile>> {
        if let Some((text, encoding)) = self.texts.get(path) {
            return Ok(SourceFile::new(path.to_owned(), text.clone(), *encoding));
        }
        let bytes = self.limits.read(std::fs::File::open(path), &path.to_string_lossy())?;
        let encoding = Encoding::detect(&bytes);
        let text = encoding.decode(&bytes, &path.to_string_lossy())?;
        Ok(SourceFile::new(path.to_owned(), text, Some(encoding)))
    }
}
