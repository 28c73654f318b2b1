//! Finds modules by name, under the source roots and among those that are built in.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;

use super::cursor::Cursor;
use super::standard;
use crate::diagnostic::{Diagnostic, Result};
use crate::dialect::library::implied_root;
use crate::encoding::Encoding;
use crate::source::SourceFile;
use crate::syntax::Request;
use crate::syntax::module::Module;

pub(super) struct Library<'a> {
    request: &'a Request,
    pub roots: Vec<PathBuf>,
    /// `None` for one that was looked for and not found.
    pub modules: IndexMap<String, Option<Rc<Module>>>,
    pub files: Vec<Arc<SourceFile>>,
}

/// The source folders of the Rascal project in `folder`; `None` if that has no `META-INF/RASCAL.MF`.
pub fn source_roots(folder: &Path) -> Option<Vec<PathBuf>> {
    let bytes = std::fs::read(folder.join("META-INF/RASCAL.MF")).ok()?;
    let text = Encoding::detect(&bytes).decode(&bytes, "RASCAL.MF");
    let text = text.unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned());
    // In a manifest, a line that begins with a space goes on with the one before.
    let manifest = text.replace("\r\n", "\n").replace('\r', "\n").replace("\n ", "");
    let mut attributes = manifest.lines().filter_map(|line| line.split_once(':'));
    let source = attributes.find(|(key, _)| key.eq_ignore_ascii_case("Source"));
    let listed = source.map_or("src", |(_, value)| value);
    let names = listed.split(',').map(|name| name.trim().trim_start_matches('/'));
    Some(names.map(|name| folder.join(name)).collect())
}

/// Those of the nearest project above a file. They stay relative if its path is.
fn roots_around(file: &Path) -> Option<Vec<PathBuf>> {
    let mut folder = file.parent()?.to_owned();
    let depth = file.canonicalize().ok()?.ancestors().count();
    for _ in 1..depth {
        if let Some(roots) = source_roots(&folder) {
            return Some(roots);
        }
        if folder.file_name().is_some() {
            folder.pop();
        } else {
            folder.push("..");
        }
    }
    None
}

impl<'a> Library<'a> {
    /// With the top module.
    pub fn open(request: &'a Request) -> Result<(Self, Rc<Module>)> {
        let roots = request.includes.clone();
        let mut library = Self { request, roots, modules: IndexMap::new(), files: Vec::new() };
        let first = library.add(request.read(&request.path)?)?;
        library.modules.insert(first.name.clone(), Some(Rc::clone(&first)));
        let implied = implied_root(&request.path, &first.name.replace("::", "/"));
        for root in [implied].into_iter().chain(roots_around(&request.path).unwrap_or_default()) {
            if !library.roots.contains(&root) {
                library.roots.push(root);
            }
        }
        let Some(name) = request.module.as_ref().filter(|name| **name != first.name) else {
            return Ok((library, first));
        };
        let top = library.find(name)?;
        let top = top.ok_or_else(|| Diagnostic::new(format!("cannot find module `{name}`")))?;
        Ok((library, top))
    }

    fn add(&mut self, file: Arc<SourceFile>) -> Result<Rc<Module>> {
        let module = Cursor::new(&file, &self.request.limits).module()?;
        self.files.push(file);
        Ok(Rc::new(module))
    }

    pub fn find(&mut self, name: &str) -> Result<Option<Rc<Module>>> {
        if let Some(known) = self.modules.get(name) {
            return Ok(known.clone());
        }
        let relative = format!("{}.rsc", name.replace("::", "/"));
        let mut paths = self.roots.iter().map(|root| root.join(&relative));
        let file = match paths.find(|path| self.request.has(path)) {
            Some(path) => Some(self.request.read(&path)?),
            None => standard::named(name),
        };
        let module = file.map(|file| self.add(file)).transpose()?;
        self.modules.insert(name.to_owned(), module.clone());
        Ok(module)
    }
}
