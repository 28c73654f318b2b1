//! Replaces the contents of a file, whole or not at all.

use std::fs::{File, Metadata};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use sglr_engine::Encoding;
use tempfile::NamedTempFile;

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
