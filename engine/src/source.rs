//! Grammar files and places in them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::encoding::Encoding;

/// A grammar file as it was read.
#[derive(Debug)]
pub struct SourceFile {
    path: PathBuf,
    text: String,
    encoding: Option<Encoding>,
    line_starts: Vec<usize>,
    /// Set if another file of its grammar has the same name.
    longer_name: OnceLock<String>,
}

impl PartialEq for SourceFile {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.text == other.text && self.encoding == other.encoding
    }
}

impl Eq for SourceFile {}

impl SourceFile {
    pub(crate) fn new(path: PathBuf, text: String, encoding: Option<Encoding>) -> Arc<Self> {
        let ends_line =
            |&(at, found): &(usize, &str)| found == "\n" || !text[at + 1..].starts_with('\n');
        let breaks = text.match_indices(['\n', '\r']).filter(ends_line).map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Arc::new(Self { path, text, encoding, line_starts, longer_name: OnceLock::new() })
    }

    /// The path under which the file was opened.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its file name, after as many folders as it takes to tell it from its grammar's other files.
    pub fn name(&self) -> Cow<'_, str> {
        match self.longer_name.get() {
            Some(name) => name.into(),
            None => self.path.file_name().unwrap_or_default().to_string_lossy(),
        }
    }

    /// Gives longer names to those of one grammar's files that share a file name.
    pub(crate) fn name_apart(files: &[Arc<Self>], may_rename: impl Fn(&Self) -> bool) {
        let mut sorted: Vec<_> = files.iter().collect();
        sorted.sort_by_key(|file| file.path.file_name());
        for namesakes in sorted.chunk_by(|a, b| a.path.file_name() == b.path.file_name()) {
            for file in namesakes.iter().filter(|file| may_rename(file)) {
                let others = namesakes.iter().filter(|other| other.path != file.path);
                let shared_end = |other: &&Arc<Self>| {
                    let pairs = file.path.iter().rev().zip(other.path.iter().rev());
                    pairs.take_while(|(own, other)| own == other).count()
                };
                if let Some(shared) = others.map(shared_end).max() {
                    let left_out = file.path.iter().count().saturating_sub(shared + 1);
                    let end: PathBuf = file.path.iter().skip(left_out).collect();
                    file.longer_name.get_or_init(|| end.to_string_lossy().into_owned());
                }
            }
        }
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How it was stored; `None` if the text did not come from a file.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// Where a byte of the text stands in the stored file.
    pub fn stored_offset(&self, byte: usize) -> usize {
        self.encoding
            .and_then(|encoding| encoding.encode(&self.text[..byte]))
            .map_or(byte, |front| front.len())
    }

    /// The way in which its first line ends.
    pub fn line_end(&self) -> &str {
        self.line_starts.get(1).map_or("\n", |&second| &self.text[self.line_range(1).end..second])
    }

    /// How many lines there are; the empty one after a final line end counts.
    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The line that holds a byte, counted from 1.
    pub(crate) fn line_of(&self, byte: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= byte)
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.line_starts[line - 1];
        let end = self.line_starts.get(line).copied().unwrap_or(self.text.len());
        start..start + self.text[start..end].trim_end_matches(['\n', '\r']).len()
    }
}

/// A stretch of a grammar file. It displays as `name.sdf:12`.
#[derive(Clone)]
pub struct Span {
    file: Arc<SourceFile>,
    range: Range<usize>,
}

impl Span {
    pub(crate) fn new(file: &Arc<SourceFile>, range: Range<usize>) -> Self {
        Self { file: Arc::clone(file), range }
    }

    /// From the start of this span to the end of a later one in the same file.
    pub(crate) fn to(&self, last: &Span) -> Span {
        Span::new(&self.file, self.range.start..last.range.end)
    }

    /// Its text on one line, with single spaces.
    pub(crate) fn compact_text(&self) -> String {
        self.text().split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn contains(&self, other: &Span) -> bool {
        self.file.path == other.file.path
            && self.range.start <= other.range.start
            && other.range.end <= self.range.end
    }

    /// The file that holds it.
    pub fn file(&self) -> &Arc<SourceFile> {
        &self.file
    }

    /// Its byte offsets.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The text as the author wrote it.
    pub fn text(&self) -> &str {
        &self.file.text[self.range()]
    }

    /// The line on which it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.file.line_of(self.range.start)
    }

    /// The column at which it starts, in characters and counted from 1.
    pub fn column(&self) -> usize {
        let line_start = self.file.line_starts[self.line() - 1];
        self.file.text[line_start..self.range.start].chars().count() + 1
    }
}

impl PartialEq for Span {
    fn eq(&self, other: &Self) -> bool {
        self.range == other.range && self.file.path == other.file.path
    }
}

impl Eq for Span {}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file.name(), self.line())
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}:{}", self.column())
    }
}
