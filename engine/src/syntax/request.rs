//! Which grammar is to be loaded, and how. A grammar keeps this, so that it can be loaded again.

use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

use rustc_hash::FxHashMap;

use super::Filter;
use super::module::ReadFile;
use crate::diagnostic::Result;
use crate::encoding::Encoding;
use crate::limits::Limits;
use crate::source::SourceFile;

/// The choices that a [`Loader`](crate::Loader) gathers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    pub path: PathBuf,
    pub includes: Vec<PathBuf>,
    pub module: Option<String>,
    pub start: Option<String>,
    pub filters: Vec<Filter>,
    pub limits: Limits,
    pub module_files: FxHashMap<String, PathBuf>,
    pub placeholders: Option<Placeholders>,
    pub rejects: Rejects,
    pub scanner: Scanner,
    pub may_lack_start: bool,
    pub infers_lexical: bool,
    /// What is read in the place of these files.
    pub texts: FxHashMap<PathBuf, (String, Option<Encoding>)>,
    /// The files of the grammar that is loaded again with an edit. Only the edited ones are read anew.
    pub read_files: FxHashMap<PathBuf, ReadFile>,
    /// What is asked in the place of the file system.
    pub store: Option<Store>,
}

type ReadBytes = dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + RefUnwindSafe;

/// Gives the contents of files.
#[derive(Clone)]
pub(crate) struct Store(pub Arc<ReadBytes>);

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Store")
    }
}

/// What stands around the name of a sort in a placeholder.
#[derive(Clone, Debug)]
pub(crate) struct Placeholders {
    pub prefix: String,
    pub suffix: String,
}

/// What a reject production rules out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rejects {
    /// Every derivation of its sort over its span.
    #[default]
    Exact,
    /// Only those that lead to the same state as it does, as in the C `sglr` and JSGLR. A production
    /// that priorities send to another state escapes.
    PerState,
}

/// A scanner that cuts the input into tokens before it is parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scanner {
    /// There is none: the parser reads characters.
    #[default]
    None,
    /// The longest match wins, and has one type: a literal, or else the sort that is defined first.
    Classic,
    /// Each type has its own longest match, and every end is a boundary (Aycock and Horspool 2001).
    Schroedinger,
}

impl Scanner {
    /// All of them.
    pub const ALL: &[Scanner] = &[Self::None, Self::Classic, Self::Schroedinger];

    /// What to call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Classic => "classic",
            Self::Schroedinger => "schroedinger",
        }
    }
}

impl Request {
    /// Gives another text to a file that has been read. It still counts as stored.
    pub fn replace_text(&mut self, file: &SourceFile, text: String) {
        if self.read_before(file.path()).is_none_or(|known| known.file.text() != text) {
            self.read_files.remove(file.path());
            self.texts.insert(file.path().to_owned(), (text, file.encoding()));
        }
    }

    pub fn remembering(&self, files: Vec<ReadFile>) -> Self {
        let mut request = self.clone();
        request
            .read_files
            .extend(files.into_iter().map(|read| (read.file.path().to_owned(), read)));
        request
    }

    pub fn read_before(&self, path: &Path) -> Option<&ReadFile> {
        self.read_files.get(path)
    }

    pub fn has(&self, path: &Path) -> bool {
        let is_stored = || match &self.store {
            Some(Store(read)) => {
                !read(path).is_err_and(|why| why.kind() == io::ErrorKind::NotFound)
            }
            None => path.is_file(),
        };
        self.read_files.contains_key(path) || self.texts.contains_key(path) || is_stored()
    }

    pub fn read(&self, path: &Path) -> Result<Arc<SourceFile>> {
        if let Some((text, encoding)) = self.texts.get(path) {
            return Ok(SourceFile::new(path.to_owned(), text.clone(), *encoding));
        }
        let name = path.to_string_lossy();
        let bytes = match &self.store {
            Some(Store(read)) => self.limits.read(read(path).map(io::Cursor::new), &name)?,
            None => self.limits.read(std::fs::File::open(path), &name)?,
        };
        let encoding = Encoding::detect(&bytes);
        let text = encoding.decode(&bytes, &name)?;
        Ok(SourceFile::new(path.to_owned(), text, Some(encoding)))
    }
}
