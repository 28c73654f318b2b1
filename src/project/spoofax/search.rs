//! Finds the project that a folder or a file belongs to, and the folders that belong to a project.
//!
//! A repository mostly has the language in one folder, and its tests and examples in others beside it.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::Project;
use super::modules::Modules;
use super::settings::{Settings, is_configured};
use crate::project::folders::{
    Listing, above, has_extension, is_in_repository, is_repository, is_same, tidy,
};
use crate::project::selection::Selection;

/// How far below a folder a project may lie.
const MOST_DEPTH: usize = 4;

/// What is known about the language that is looked for.
#[derive(Clone, Copy)]
pub enum Clue<'a> {
    Nothing,
    Name(&'a str),
    /// A file that is written in it.
    File(&'a Path),
}

impl Clue<'_> {
    fn fits(self, settings: &Settings) -> bool {
        match self {
            Self::Nothing => false,
            Self::Name(name) => {
                settings.name.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name))
            }
            Self::File(file) => has_extension(file, &settings.extensions),
        }
    }
}

/// The project that a folder stands for: its own, the one below it, the one that it has tests or
/// examples for, or else just the modules in it.
pub fn open(folder: &Path) -> Result<Project> {
    if is_configured(folder)
        && let Some(project) = Project::at(folder)?
    {
        return Ok(project.with_dependencies());
    }
    let mut below = below(folder);
    if below.len() > 1 {
        let roots: Vec<_> =
            below.iter().map(|project| project.root.display().to_string()).collect();
        bail!("{} has several languages; name one of them: {}", folder.display(), roots.join(", "));
    }
    let project = match below.pop() {
        Some(project) => Some(project),
        None if is_configured(folder) => language_of(folder, &Settings::read(folder)?),
        None => Project::at(folder)?,
    };
    if let Some(project) = project {
        return Ok(project.with_dependencies());
    }
    let mut modules = Modules::default();
    modules.add(folder, false);
    let reason = match modules.gaps.first() {
        Some(gap) => gap,
        None => "it has no SDF module and no META-INF/RASCAL.MF",
    };
    bail!("found no grammar in the folder {}: {reason}", folder.display())
}

/// The project that a file or folder lies in, or belongs to. One that fits the clue goes first.
pub fn around(path: &Path, clue: Clue) -> Option<Project> {
    let mut folder = tidy(if path.is_dir() { path } else { path.parent()? });
    let mut enclosing = None;
    loop {
        if enclosing.is_none()
            && is_configured(&folder)
            && let Ok(settings) = Settings::read(&folder)
        {
            enclosing =
                Project::at(&folder).ok().flatten().or_else(|| language_of(&folder, &settings));
        }
        let is_settled =
            |project: &Project| matches!(clue, Clue::Nothing) || clue.fits(&project.settings);
        if enclosing.as_ref().is_some_and(is_settled) {
            break;
        }
        // Only a repository is searched to any depth: above it lie unrelated folders.
        let is_top = is_repository(&folder);
        let mut near = configured_below(&folder, if is_top { MOST_DEPTH } else { 1 });
        if !(is_top && matches!(clue, Clue::Nothing)) {
            near.retain(|(_, settings)| clue.fits(settings));
        }
        let mut languages = languages_among(near);
        if languages.len() == 1 || languages.len() > 1 && !matches!(clue, Clue::Nothing) {
            return Some(languages.remove(0).with_dependencies());
        }
        match above(&folder) {
            Some(parent) if !is_top => folder = parent,
            _ => break,
        }
    }
    enclosing.map(Project::with_dependencies)
}

/// Whether a folder has a grammar in it, at any depth.
pub fn has_grammar(folder: &Path) -> bool {
    !below(folder).is_empty() || !matches!(Project::at(folder), Ok(None))
}

/// The projects of languages below a folder.
pub fn below(folder: &Path) -> Vec<Project> {
    languages_among(configured_below(folder, MOST_DEPTH))
}

/// The projects at or below a folder, but for those whose configuration cannot be read.
fn configured_below(top: &Path, depth: usize) -> Vec<(PathBuf, Settings)> {
    let folders = Listing::within(top, depth, |_| true).folders.into_iter();
    let configured = folders.filter(|folder| is_configured(folder));
    configured
        .filter_map(|folder| Settings::read(&folder).ok().map(|settings| (folder, settings)))
        .collect()
}

fn languages_among(configured: Vec<(PathBuf, Settings)>) -> Vec<Project> {
    configured.into_iter().filter_map(|(folder, _)| Project::at(&folder).ok()?).collect()
}

/// The other projects under the folder that lies up to `levels` above `root`, within its repository.
pub(super) fn neighbours(root: &Path, levels: usize) -> Vec<(PathBuf, Settings)> {
    let mut top = root.to_owned();
    for _ in 0..levels {
        if let Some(parent) = above(&top)
            && !is_repository(&top)
        {
            top = parent;
        }
    }
    let mut found = configured_below(&top, levels + 1);
    found.retain(|(folder, _)| !is_same(folder, root));
    found
}

/// Whether a project of tests or examples is for this language.
fn is_for(tests: &Settings, language: &Settings) -> bool {
    language.id.as_ref().is_some_and(|id| tests.languages.contains(id))
        || tests.name.is_some() && tests.name == language.name
}

/// The language beside a project of tests or examples.
fn language_of(folder: &Path, settings: &Settings) -> Option<Project> {
    [1, 2].into_iter().find_map(|levels| {
        let mut near = neighbours(folder, levels);
        near.retain(|(_, language)| is_for(settings, language));
        near.sort_by_key(|(_, language)| language.name != settings.name);
        languages_among(near).into_iter().next()
    })
}

impl Project {
    /// Its root, and the folders beside it that have its tests and examples.
    pub fn folders(&self) -> Vec<PathBuf> {
        let mut folders = Vec::new();
        for levels in [1, 2] {
            if folders.is_empty() {
                let near = neighbours(&self.root, levels).into_iter();
                let users = near.filter(|(_, settings)| is_for(settings, &self.settings));
                folders.extend(
                    users
                        .map(|(folder, _)| folder)
                        .filter(|folder| !matches!(Project::at(folder), Ok(Some(_)))),
                );
            }
        }
        // Some have no configuration, or a broken one, and only their names tell.
        let siblings = self.siblings();
        let links =
            siblings.passed_over.into_iter().filter(|path| path.is_symlink() && path.is_dir());
        for folder in siblings.folders.into_iter().skip(1).chain(links) {
            let name = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            let is_named = name.contains("test") || name.contains("example");
            if is_named && !has_settings(&folder) && !is_same(&folder, &self.root) {
                folders.push(folder);
            }
        }
        folders.insert(0, self.root.clone());
        folders
    }

    /// The folder above its root and those in that, unless its root is that of a repository.
    fn siblings(&self) -> Listing {
        match above(&self.root) {
            Some(parent) if !is_repository(&self.root) => Listing::within(&parent, 1, |_| true),
            _ => Listing::default(),
        }
    }

    /// Why it cannot be told of some folders beside it whether they belong to it.
    pub(super) fn doubts_about_siblings(&self) -> Vec<String> {
        // Outside a repository they are mostly unrelated.
        if !is_in_repository(&self.root) {
            return Vec::new();
        }
        let Listing { folders, mut gaps, .. } = self.siblings();
        let configured = folders.iter().skip(1).filter(|folder| is_configured(folder));
        let errors = configured.filter_map(|folder| Settings::read(folder).err());
        gaps.extend(errors.map(|error| format!("{error:#}")));
        gaps
    }

    /// Its files with one of these extensions, each once.
    pub fn files(&self, extensions: &[impl AsRef<str>]) -> Selection {
        let mut selection = Selection::default();
        for folder in self.folders() {
            selection.add(&folder, |file| has_extension(file, extensions));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        selection.files.retain(|file| seen.insert(file.canonicalize().unwrap_or(file.clone())));
        selection
    }
}

fn has_settings(folder: &Path) -> bool {
    is_configured(folder) && Settings::read(folder).is_ok()
}
