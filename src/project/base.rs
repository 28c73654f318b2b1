//! Loads the grammar that another is compared with: itself at a revision, or one at another path.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use sglr_engine::{Grammar, Loader};

use super::grammar::GrammarOptions;
use super::revision::{Repository, Revision};
use super::{bundled, folders};
use crate::terminal::diagnostics;
use crate::terminal::english::listed;

const MOST_NAMED: usize = 3;
const OTHER_BASE: &str = "--base can name the file of another grammar";

/// `grammar` has been loaded by `options`. A file goes before a revision of the same name, and a
/// revision before a folder or a bundled example.
pub fn load(base: &Path, options: &GrammarOptions, grammar: &Grammar) -> Result<Grammar> {
    let name = base.to_string_lossy();
    let is_grammar = base.exists() || bundled::named(&name).is_some();
    if base.is_file() || is_grammar && options.example().is_some() {
        return at_path(base, options);
    }
    let top = grammar.files()[0].path();
    ensure!(
        options.example().is_none(),
        "a bundled example has no revisions, and there is no file `{name}`; {OTHER_BASE}"
    );
    let repository = match Repository::around(top) {
        Err(_) | Ok(None) if is_grammar => return at_path(base, options),
        repository => repository?,
    };
    let Some(repository) = repository else {
        bail!(
            "{} is in no git repository, and there is no file `{name}`; {OTHER_BASE}",
            top.display()
        )
    };
    let root = repository.root().display();
    match repository.revision(&name)? {
        Some(revision) => at_revision(Arc::new(revision), &name, options, top),
        None if is_grammar => at_path(base, options),
        None if name == "HEAD" => bail!("the repository {root} has no commit yet; {OTHER_BASE}"),
        None => bail!("`{name}` is neither a file nor a revision of the repository {root}"),
    }
}

fn at_revision(
    revision: Arc<Revision>,
    name: &str,
    options: &GrammarOptions,
    top: &Path,
) -> Result<Grammar> {
    let is_there = revision.has(top).with_context(|| format!("cannot read the revision {name}"))?;
    ensure!(is_there, "{} is not in the revision {name}; {OTHER_BASE}", top.display());
    let store = Arc::clone(&revision);
    let loader = options.loader()?.reading_with(move |path| store.read(path));
    let grammar = load_old(&loader, &format!("as it was at {name}"))?;
    let paths = grammar.files().iter().map(|file| file.path());
    let current = paths.filter(|path| path.is_file() && !revision.has(path).unwrap_or(true));
    let current: Vec<_> = current.map(|path| path.display().to_string()).collect();
    if !current.is_empty() {
        diagnostics::warn(&format!(
            "the repository does not keep these modules, so both grammars have them as they are now: {}",
            listed(&current, "and", MOST_NAMED)
        ));
    }
    Ok(grammar)
}

fn at_path(path: &Path, options: &GrammarOptions) -> Result<Grammar> {
    let includes = options.includes.iter().map(|folder| mirrored(folder, &options.path, path));
    let old =
        GrammarOptions { path: path.to_owned(), includes: includes.collect(), ..options.clone() };
    load_old(&old.loader()?, &format!("in {}", path.display()))
}

/// A folder in the copy that `new` lies in stands for its twin in the copy of `old`. Else the old
/// grammar would import the new modules, and hide the very edits that are asked about.
fn mirrored(folder: &Path, new: &Path, old: &Path) -> PathBuf {
    let twin = || {
        let copy_of = |path: &Path| {
            let path = path.canonicalize().ok()?;
            if path.is_file() { path.parent().map(Path::to_owned) } else { Some(path) }
        };
        let (mut new, mut old) = (copy_of(new)?, copy_of(old)?);
        let folder = folder.canonicalize().ok()?;
        // Where the two are laid out alike, the copies begin further up.
        while !folder.starts_with(&new) && new != old && new.file_name() == old.file_name() {
            new.pop();
            old.pop();
        }
        let twin = old.join(folder.strip_prefix(&new).ok()?);
        (twin.is_dir() && !folders::is_same(&twin, &folder)).then_some(twin)
    };
    twin().unwrap_or_else(|| folder.to_owned())
}

fn load_old(loader: &Loader, which: &str) -> Result<Grammar> {
    loader.load().map_err(|mut error| {
        error.message = format!("the old grammar, {which}, does not load: {}", error.message);
        error.into()
    })
}
