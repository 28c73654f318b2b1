//! Looks through folders.

use std::path::{Component, Path, PathBuf};

/// Build tools keep copies and generated files in these.
const GENERATED: [&str; 3] = ["src-gen", "target", "node_modules"];
/// A search from a home folder must not take minutes.
const MOST_FOLDERS: usize = 20_000;

/// What lies under a folder, without hidden and generated folders. Both lists are sorted.
#[derive(Default)]
pub struct Listing {
    /// The top one first.
    pub folders: Vec<PathBuf>,
    pub files: Vec<PathBuf>,
}

impl Listing {
    pub fn of(top: &Path) -> Self {
        Self::within(top, usize::MAX, |_| true)
    }

    /// Goes at most `depth` folders down, and only into those that it `may_enter`.
    /// Links to folders are not followed.
    pub fn within(top: &Path, depth: usize, may_enter: impl Fn(&Path) -> bool) -> Self {
        let mut listing = Self::default();
        let mut pending = std::collections::VecDeque::from([(top.to_owned(), 0)]);
        while let Some((folder, level)) = pending.pop_front()
            && listing.folders.len() < MOST_FOLDERS
        {
            for entry in or_current(&folder).read_dir().into_iter().flatten().flatten() {
                let name = entry.file_name().to_string_lossy().into_owned();
                let path = tidy(&folder.join(entry.file_name()));
                if name.starts_with('.') {
                    continue;
                }
                if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    listing.files.extend(path.is_file().then_some(path));
                } else if level < depth && !GENERATED.contains(&&*name) && may_enter(&path) {
                    pending.push_back((path, level + 1));
                }
            }
            listing.folders.push(folder);
        }
        listing.folders[1..].sort();
        listing.files.sort();
        listing
    }

    pub fn files_ending_in(self, extensions: &[impl AsRef<str>]) -> Vec<PathBuf> {
        self.files.into_iter().filter(|file| has_extension(file, extensions)).collect()
    }
}

pub fn has_extension(path: &Path, extensions: &[impl AsRef<str>]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    extensions.iter().any(|extension| {
        name.strip_suffix(extension.as_ref()).is_some_and(|stem| stem.ends_with('.'))
    })
}

pub fn is_repository(folder: &Path) -> bool {
    [".git", ".hg", ".svn"].iter().any(|name| folder.join(name).exists())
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
