//! Replaces the contents of files: of all of them, or of none.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use tempfile::NamedTempFile;

/// The new contents of a file, and the old ones in case it must be restored. Both are on the disk
/// already, so a lack of space shows before anything is changed.
pub struct Replacement {
    new: Staged,
    old: Staged,
}

impl Replacement {
    /// `old` is what the file has now.
    pub fn prepare(path: &Path, old: &[u8], new: &[u8]) -> Result<Self> {
        let name = path.display();
        // A link is followed, not replaced.
        let target = path.canonicalize().with_context(|| format!("cannot find {name}"))?;
        let metadata = target.metadata()?;
        ensure!(!metadata.permissions().readonly(), "{name} is read-only; nothing was written");
        let stage = || -> io::Result<Self> {
            File::options().write(true).open(&target)?;
            Ok(Self {
                new: Staged::new(&target, &metadata, new)?,
                old: Staged::new(&target, &metadata, old)?,
            })
        };
        stage().map_err(|error| anyhow!("cannot write {name}: {error}; nothing was written"))
    }
}

/// If one fails, it and those before it get their old contents back.
pub fn commit(replacements: Vec<Replacement>) -> Result<()> {
    let mut changed = Vec::new();
    for Replacement { new, old } in replacements {
        let Err(failure) = new.put_in_place() else {
            changed.push(old);
            continue;
        };
        let name = old.target.display().to_string();
        if failure.has_changed_target {
            changed.push(old);
        }
        let mut losses: Vec<_> = changed.into_iter().filter_map(restore).collect();
        if losses.is_empty() {
            losses.push("nothing was written".to_owned());
        }
        return Err(anyhow!("cannot write {name}: {}; {}", failure.error, losses.join("; ")));
    }
    Ok(())
}

/// Returns what the user must be told, if that fails too.
fn restore(old: Staged) -> Option<String> {
    let name = old.target.display().to_string();
    let Failure { error, contents, .. } = old.put_in_place().err()?;
    let loss = format!("{name} is changed, and cannot be restored: {error}");
    Some(match contents.keep() {
        Ok((_, kept)) => format!("{loss}; its old text is in {}", kept.display()),
        Err(_) => loss,
    })
}

/// Contents that lie ready in a temporary file.
struct Staged {
    contents: NamedTempFile,
    target: PathBuf,
    /// Whether a rename keeps the target's owner and its hard links.
    can_rename: bool,
}

struct Failure {
    error: io::Error,
    has_changed_target: bool,
    contents: NamedTempFile,
}

impl Staged {
    fn new(target: &Path, metadata: &Metadata, bytes: &[u8]) -> io::Result<Self> {
        let folder = target.parent().unwrap_or(Path::new("."));
        let (mut contents, is_beside) = match NamedTempFile::new_in(folder) {
            // A file may be writable though its folder is not.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                (NamedTempFile::new()?, false)
            }
            beside => (beside?, true),
        };
        contents.as_file_mut().write_all(bytes)?;
        let can_rename = is_beside && take_the_place_of(contents.as_file(), metadata);
        if can_rename {
            contents.as_file().set_permissions(metadata.permissions())?;
        }
        contents.as_file().sync_all()?;
        Ok(Self { contents, target: target.to_owned(), can_rename })
    }

    /// Renames it if that can be done, and else writes into the target.
    fn put_in_place(self) -> Result<(), Failure> {
        let Self { mut contents, target, can_rename } = self;
        if can_rename {
            match contents.persist(&target) {
                Ok(_) => return Ok(()),
                // A file that is mounted into a container cannot be renamed over, for one.
                Err(refusal) => contents = refusal.file,
            }
        }
        match File::options().write(true).open(target) {
            Ok(target) => copy_over(contents.as_file_mut(), target).map_err(|error| Failure {
                error,
                has_changed_target: true,
                contents,
            }),
            Err(error) => Err(Failure { error, has_changed_target: false, contents }),
        }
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

fn copy_over(source: &mut File, mut target: File) -> io::Result<()> {
    source.rewind()?;
    let length = io::copy(source, &mut target)?;
    target.set_len(length)?;
    target.sync_all()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::{Replacement, commit};

    #[test]
    fn a_failure_in_a_later_file_restores_the_earlier_ones() {
        let folder = tempfile::tempdir().unwrap();
        let [renamed, linked, last] = ["a", "b", "c"].map(|name| folder.path().join(name));
        for path in [&renamed, &linked, &last] {
            fs::write(path, "old").unwrap();
        }
        fs::hard_link(&linked, folder.path().join("other name")).unwrap();
        let replacements = [&renamed, &linked, &last]
            .map(|path| Replacement::prepare(path, b"old", b"new and longer").unwrap());
        // Nothing can be renamed over a folder, or written into one.
        fs::remove_file(&last).unwrap();
        fs::create_dir(&last).unwrap();

        let error = commit(replacements.into()).unwrap_err().to_string();
        assert!(error.ends_with("; nothing was written"), "{error}");
        assert_eq!([renamed, linked].map(|path| fs::read_to_string(path).unwrap()), ["old", "old"]);
        assert_eq!(folder.path().read_dir().unwrap().count(), 4);
    }
}
