//! Changes the user's files: whole or not at all, and only if they are still as we read them.

use std::fs::{File, Metadata};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use sglr_engine::{Edit, Encoding, SourceFile};
use similar::Algorithm;
use tempfile::NamedTempFile;

use super::limits;

/// New contents that lie ready beside the file that they will replace.
pub struct Replacement {
    ready: NamedTempFile,
    target: PathBuf,
    /// Whether renaming keeps the file's owner and its hard links. If not, it is written in place.
    can_rename: bool,
}

impl Replacement {
    /// `old` is the text that the file had when it was read.
    pub fn prepare(path: &Path, encoding: Encoding, old: &str, new: &str) -> Result<Self> {
        let name = path.display();
        // A link is followed, not replaced.
        let target = path.canonicalize().with_context(|| format!("cannot find {name}"))?;
        let now = std::fs::read(&target).with_context(|| format!("cannot read {name}"))?;
        ensure!(
            Some(now) == encoding.encode(old),
            "{name} has changed since it was read; nothing was written"
        );
        let metadata = target.metadata()?;
        ensure!(!metadata.permissions().readonly(), "{name} is read-only; nothing was written");
        let bytes = encoding.encode(new).with_context(|| {
            format!("{name} is in {}, which cannot spell the change", encoding.name())
        })?;
        let write = || -> std::io::Result<Self> {
            let mut ready = NamedTempFile::new_in(target.parent().unwrap_or(Path::new(".")))?;
            ready.write_all(&bytes)?;
            let can_rename = take_the_place_of(ready.as_file(), &metadata);
            ready.as_file().set_permissions(metadata.permissions())?;
            ready.as_file().sync_all()?;
            Ok(Self { ready, target: target.clone(), can_rename })
        };
        write().with_context(|| format!("cannot write beside {name}"))
    }

    pub fn commit(mut self) -> Result<()> {
        let name = self.target.display().to_string();
        if self.can_rename {
            self.ready.persist(&self.target).with_context(|| format!("cannot replace {name}"))?;
            return Ok(());
        }
        let target = File::options().write(true).open(&self.target);
        let target = target.with_context(|| format!("cannot write {name}"))?;
        if let Err(error) = copy_over(self.ready.as_file_mut(), target) {
            // The file may be half written, so the whole text must survive.
            let (_, kept) = self.ready.keep()?;
            bail!("cannot write {name}: {error}; its new text is in {}", kept.display());
        }
        Ok(())
    }
}

/// Gives a new file the owner of an old one. Tells whether a rename would then go unnoticed.
#[cfg(unix)]
fn take_the_place_of(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1 && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

/// Other systems do not tell us of hard links and owners.
#[cfg(not(unix))]
fn take_the_place_of(_new: &File, _old: &Metadata) -> bool {
    false
}

fn copy_over(source: &mut File, mut target: File) -> std::io::Result<()> {
    source.rewind()?;
    let length = std::io::copy(source, &mut target)?;
    target.set_len(length)?;
    target.sync_all()
}

/// `text` with LF as its only line end.
pub fn with_line_feeds(text: &str) -> String {
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}

/// Undoes [`with_line_feeds`] after an edit. Each line of `edited` gets the line end that it has in
/// `original`, and a new line that of the line before it.
pub fn with_line_ends_of(original: &str, edited: &str) -> String {
    if !original.contains('\n') && original.contains('\r') {
        return edited.replace('\n', "\r");
    }
    let is_crlf: Vec<_> = original.split('\n').map(|line| line.ends_with('\r')).collect();
    let plain = with_line_feeds(original);
    let old: Vec<_> = plain.split('\n').collect();
    let new: Vec<_> = edited.split('\n').collect();
    let last_ended = old.len().saturating_sub(2);
    let mut text = String::new();
    for operation in similar::capture_diff_slices(Algorithm::Myers, &old, &new) {
        let replaced = operation.old_range();
        for (offset, index) in operation.new_range().enumerate() {
            text += new[index];
            if index + 1 < new.len() {
                let model = (replaced.start + offset).min(replaced.end.saturating_sub(1));
                text += if is_crlf[model.min(last_ended)] { "\r\n" } else { "\n" };
            }
        }
    }
    text
}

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
