//! Takes the user's files from folders, and leaves none out without a word.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::folders::Listing;
use crate::terminal::english::listed;
use crate::terminal::{diagnostics, progress};

const MOST_NAMED: usize = 3;

/// The files that are wanted, and why there may be more.
#[derive(Default)]
pub struct Selection {
    pub files: Vec<PathBuf>,
    /// As [`Listing::gaps`].
    gaps: Vec<String>,
    /// What is passed over, though it is or has a wanted file.
    left_out: Vec<PathBuf>,
}

impl Selection {
    pub fn under(top: &Path, is_wanted: impl Fn(&Path) -> bool) -> Self {
        let mut selection = Self::default();
        selection.add(top, is_wanted);
        selection
    }

    pub fn add(&mut self, top: &Path, is_wanted: impl Fn(&Path) -> bool) {
        let Listing { files, passed_over, gaps, .. } = Listing::of(top);
        let matters = |path: &PathBuf| {
            if !path.is_dir() {
                return is_wanted(path);
            }
            let inside = Listing::of(path);
            !inside.gaps.is_empty() || inside.files.iter().any(|file| is_wanted(file))
        };
        self.left_out.extend(passed_over.into_iter().filter(matters));
        self.files.extend(files.into_iter().filter(|file| is_wanted(file)));
        self.gaps.extend(gaps);
    }

    /// For a verdict on all of the files, which a gap would make untrue.
    pub fn all(self) -> Result<Vec<PathBuf>> {
        if let Some(gap) = self.gaps.first() {
            bail!("{gap}; name the folders that are to be searched");
        }
        Ok(self.with_warnings())
    }

    /// For work that is of use with only some of the files.
    pub fn with_warnings(self) -> Vec<PathBuf> {
        self.gaps.iter().for_each(|gap| diagnostics::warn(gap));
        if !self.left_out.is_empty() {
            let names: Vec<_> =
                self.left_out.iter().map(|path| path.display().to_string()).collect();
            let names = listed(&names, "and", MOST_NAMED);
            let note = format!("left out as hidden, generated, linked or special: {names}");
            progress::aside(|| diagnostics::note(&note));
        }
        self.files
    }
}
