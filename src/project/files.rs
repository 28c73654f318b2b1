//! Changes the user's files: whole or not at all, and only if they are still as we read them.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sglr_engine::{Edit, Encoding, SourceFile};

use super::limits;
use super::replacement::{self, Replacement};
use crate::terminal::signals::uninterrupted;

/// The files that some edits are for, each once.
pub fn edited_files(edits: &[Edit]) -> Vec<&SourceFile> {
    let mut files: Vec<&SourceFile> = edits.iter().map(|edit| &**edit.span.file()).collect();
    files.sort_by_key(|file| file.path());
    files.dedup_by_key(|file| file.path());
    files
}

/// A change of one file's whole text.
pub struct Rewrite {
    pub path: PathBuf,
    encoding: Encoding,
    old: String,
    new: String,
}

impl Rewrite {
    /// `old` is the text that the file had when it was read.
    pub fn new(path: &Path, encoding: Encoding, old: &str, new: String) -> Self {
        Self { path: path.to_owned(), encoding, old: old.to_owned(), new }
    }

    pub fn reversed(&self) -> Self {
        Self {
            path: self.path.clone(),
            encoding: self.encoding,
            old: self.new.clone(),
            new: self.old.clone(),
        }
    }

    fn prepare(&self) -> Result<Replacement> {
        let Self { path, encoding, old, new } = self;
        let name = path.display();
        let now = std::fs::read(path).with_context(|| format!("cannot read {name}"))?;
        ensure!(
            Some(&now) == encoding.encode(old).as_ref(),
            "{name} has changed since it was read; nothing was written"
        );
        let bytes = encoding.encode(new).with_context(|| {
            format!("{name} is in {}, which cannot spell the change", encoding.name())
        })?;
        Replacement::prepare(path, &now, &bytes)
    }
}

/// Writes to all of the files or to none, and to none unless all have their old text.
pub fn write_all(rewrites: &[Rewrite]) -> Result<()> {
    uninterrupted(|| {
        let replacements = rewrites.iter().map(Rewrite::prepare).collect::<Result<_>>()?;
        replacement::commit(replacements)
    })
}

/// Returns what it has written.
pub fn write_edits(edits: &[Edit]) -> Result<Vec<Rewrite>> {
    let mut rewrites = Vec::new();
    for file in edited_files(edits) {
        let path = file.path();
        let encoding = file
            .encoding()
            .with_context(|| format!("{} is built in, and cannot be changed", path.display()))?;
        rewrites.push(Rewrite::new(path, encoding, file.text(), Edit::apply(file, edits)));
    }
    write_all(&rewrites)?;
    Ok(rewrites)
}

/// Reads a text file in whatever encoding it has.
pub fn read_text(path: &Path) -> Result<(String, Encoding)> {
    let bytes = limits::in_force().read(File::open(path), &path.to_string_lossy())?;
    let encoding = Encoding::detect(&bytes);
    Ok((encoding.decode(&bytes, &path.to_string_lossy())?, encoding))
}

/// Writes a new file. If one is there and may not be overwritten, the error ends in `hint`.
pub fn create(path: &Path, text: &str, overwrite: bool, hint: &str) -> Result<()> {
    let name = path.display();
    let cannot_write = || format!("cannot write {name}");
    let metadata = match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return match path.read_link() {
                Ok(target) if overwrite => create(&path.with_file_name(target), text, true, hint),
                _ => uninterrupted(|| create_new(path, text).with_context(cannot_write)),
            };
        }
        metadata => metadata.with_context(cannot_write)?,
    };
    ensure!(overwrite, "{name} exists; {hint}");
    if !metadata.is_file() {
        // A device or a pipe has no contents to lose, and must stay what it is.
        return std::fs::write(path, text).with_context(cannot_write);
    }
    let old = std::fs::read(path).with_context(|| format!("cannot read {name}"))?;
    uninterrupted(|| replacement::commit(vec![Replacement::prepare(path, &old, text.as_bytes())?]))
}

/// The file gets its name only when it is complete.
fn create_new(path: &Path, text: &str) -> io::Result<()> {
    // Unlike a usual temporary file, this has the permissions of any new file.
    let open = |temporary: &Path| File::create_new(temporary);
    let mut file = tempfile::Builder::new().make_in(path.with_file_name(""), open)?;
    file.as_file_mut().write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist_noclobber(path)?;
    Ok(())
}
