//! Changes the user's files: atomically, and never over something that we have not seen.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sglr_engine::{Edit, Encoding, SourceFile};
use tempfile::NamedTempFile;

/// New contents that lie ready beside the file that they will replace.
pub struct Replacement {
    ready: NamedTempFile,
    target: PathBuf,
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
        let permissions = target.metadata()?.permissions();
        ensure!(!permissions.readonly(), "{name} is read-only; nothing was written");
        let bytes = encoding.encode(new).with_context(|| {
            format!("{name} is in {}, which cannot spell the change", encoding.name())
        })?;
        let write = || {
            let mut ready = NamedTempFile::new_in(target.parent().unwrap_or(Path::new(".")))?;
            ready.write_all(&bytes)?;
            ready.as_file().set_permissions(permissions)?;
            ready.as_file().sync_all().map(|()| ready)
        };
        Ok(Self { ready: write().with_context(|| format!("cannot write beside {name}"))?, target })
    }

    pub fn commit(self) -> Result<()> {
        self.ready
            .persist(&self.target)
            .map(drop)
            .with_context(|| format!("cannot replace {}", self.target.display()))
    }
}

/// The files that some edits are for, each once.
pub fn edited_files(edits: &[Edit]) -> Vec<&SourceFile> {
    let mut files: Vec<&SourceFile> = edits.iter().map(|edit| &**edit.span.file()).collect();
    files.sort_by_key(|file| file.path());
    files.dedup_by_key(|file| file.path());
    files
}

/// Writes to no file unless all of them are as they were read.
pub fn write_edits(edits: &[Edit]) -> Result<()> {
    let prepare = |file: &SourceFile| {
        let encoding = file.encoding().with_context(|| {
            format!("{} is built in, and cannot be changed", file.path().display())
        })?;
        Replacement::prepare(file.path(), encoding, file.text(), &Edit::apply(file, edits))
    };
    edited_files(edits)
        .into_iter()
        .map(prepare)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .try_for_each(Replacement::commit)
}

/// Reads a text file in whatever encoding it has.
pub fn read_text(path: &Path) -> Result<(String, Encoding)> {
    let bytes = crate::project::limits::in_force()
        .read(std::fs::File::open(path), &path.to_string_lossy())?;
    let encoding = Encoding::detect(&bytes);
    Ok((encoding.decode(&bytes, &path.to_string_lossy())?, encoding))
}

/// Writes a new file. `hint` tells how to `overwrite` one that is there.
pub fn create(path: &Path, text: &str, overwrite: bool, hint: &str) -> Result<()> {
    ensure!(overwrite || !path.exists(), "{} exists; {hint}", path.display());
    let file = std::fs::File::options()
        .write(true)
        .create_new(!overwrite)
        .create(true)
        .truncate(true)
        .open(path);
    file.and_then(|mut file| file.write_all(text.as_bytes()))
        .with_context(|| format!("cannot write {}", path.display()))
}
