//! Changes the user's files: whole or not at all, and only if they are still as we read them.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sglr_engine::{Edit, Encoding, SourceFile};

use super::limits;
use super::replacement::Replacement;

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
    pub fn reversed(&self) -> Self {
        Self {
            path: self.path.clone(),
            encoding: self.encoding,
            old: self.new.clone(),
            new: self.old.clone(),
        }
    }
}

/// Writes to no file unless all of them have their old text.
pub fn write_all(rewrites: &[Rewrite]) -> Result<()> {
    let mut ready = Vec::new();
    for Rewrite { path, encoding, old, new } in rewrites {
        ready.push(Replacement::prepare(path, *encoding, old, new)?);
    }
    ready.into_iter().try_for_each(Replacement::commit)
}

/// Returns what it has written.
pub fn write_edits(edits: &[Edit]) -> Result<Vec<Rewrite>> {
    let mut rewrites = Vec::new();
    for file in edited_files(edits) {
        let path = file.path().to_owned();
        let encoding = file
            .encoding()
            .with_context(|| format!("{} is built in, and cannot be changed", path.display()))?;
        rewrites.push(Rewrite {
            path,
            encoding,
            old: file.text().to_owned(),
            new: Edit::apply(file, edits),
        });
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
    ensure!(overwrite || !path.exists(), "{} exists; {hint}", path.display());
    let file =
        File::options().write(true).create_new(!overwrite).create(true).truncate(true).open(path);
    file.and_then(|mut file| file.write_all(text.as_bytes()))
        .with_context(|| format!("cannot write {}", path.display()))
}
