//! Looks through folders.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

/// Build tools keep copies and generated files in these.
const GENERATED: [&str; 3] = ["src-gen", "target", "node_modules"];
const VERSION_CONTROL: [&str; 3] = [".git", ".hg", ".svn"];
/// A search from a home folder must not take minutes.
const MOST_FOLDERS: usize = 20_000;

/// What lies under a folder. The lists of paths are sorted.
///
/// To take the user's inputs or tests from a folder, use a `Selection`, which tells what it lacks.
#[derive(Default)]
pub struct Listing {
    /// The top one first.
    pub folders: Vec<PathBuf>,
    /// With the links that lead nowhere, so that reading them reports it.
    pub files: Vec<PathBuf>,
    /// What is hidden or generated, links to folders, and pipes and devices.
    pub passed_over: Vec<PathBuf>,
    /// Why a part could not be listed, as messages.
    pub gaps: Vec<String>,
}

impl Listing {
    pub fn of(top: &Path) -> Self {
        Self::within(top, usize::MAX, |_| true)
    }

    /// Goes at most `depth` folders down, and only into those that it `may_enter`.
    pub fn within(top: &Path, depth: usize, may_enter: impl Fn(&Path) -> bool) -> Self {
        let mut listing = Self::default();
        let mut pending = VecDeque::from([(top.to_owned(), 0)]);
        while let Some((folder, level)) = pending.pop_front() {
            if listing.folders.len() == MOST_FOLDERS {
                listing.gaps.push(format!(
                    "the search of {} stops after {MOST_FOLDERS} folders, at {}",
                    top.display(),
                    folder.display()
                ));
                break;
            }
            match listing.add_entries_of(&folder) {
                Ok(inner) => {
                    let entered = inner.into_iter().filter(|path| level < depth && may_enter(path));
                    pending.extend(entered.map(|path| (path, level + 1)));
                }
                Err(error) if is_absent(&error) => {}
                Err(error) => listing
                    .gaps
                    .push(format!("cannot read the folder {}: {error}", folder.display())),
            }
            listing.folders.push(folder);
        }
        listing.folders[1..].sort();
        listing.files.sort();
        listing.passed_over.sort();
        listing
    }

    /// Returns the folders among them that are not passed over.
    fn add_entries_of(&mut self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut inner = Vec::new();
        for entry in or_current(folder).read_dir()? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if VERSION_CONTROL.contains(&&*name) {
                continue;
            }
            let path = tidy(&folder.join(entry.file_name()));
            let is_hidden = name.starts_with('.');
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            if is_folder && !is_hidden && !GENERATED.contains(&&*name) {
                inner.push(path);
            } else if !is_folder && !is_hidden && (path.is_file() || !path.exists()) {
                self.files.push(path);
            } else {
                self.passed_over.push(path);
            }
        }
        Ok(inner)
    }

    pub fn files_ending_in(self, extensions: &[impl AsRef<str>]) -> Vec<PathBuf> {
        self.files.into_iter().filter(|file| has_extension(file, extensions)).collect()
    }
}

/// A folder that is not there has nothing to miss.
fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

pub fn has_extension(path: &Path, extensions: &[impl AsRef<str>]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    extensions.iter().any(|extension| {
        name.strip_suffix(extension.as_ref()).is_some_and(|stem| stem.ends_with('.'))
    })
}

pub fn is_repository(folder: &Path) -> bool {
    VERSION_CONTROL.iter().any(|name| folder.join(name).exists())
}

pub fn is_in_repository(folder: &Path) -> bool {
    or_current(folder).canonicalize().is_ok_and(|path| path.ancestors().any(is_repository))
}

/// The folder above, also for `.` and `..`. It is `None` for the root.
pub fn above(folder: &Path) -> Option<PathBuf> {
    or_current(folder).canonicalize().ok()?.parent()?;
    Some(tidy(&folder.join("..")))
}

pub fn is_same(one: &Path, other: &Path) -> bool {
    or_current(one).canonicalize().ok() == or_current(other).canonicalize().ok()
}

fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// Drops each `.`, and each `..` with the name before it. An empty result is `.`.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() && !tidied.is_symlink() => {
                tidied.pop();
            }
            other => tidied.push(other),
        }
    }
    or_current(&tidied).to_owned()
}
