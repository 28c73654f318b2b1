//! Finds modules by name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::Dialect;
use crate::diagnostic::{Diagnostic, Remedy, Result};
use crate::syntax::module::{Import, Module, ReadFile};
use crate::syntax::{ModuleHeader, Request};

pub(crate) struct Library<'a> {
    request: &'a Request,
    pub folders: Vec<PathBuf>,
    modules: IndexMap<String, Arc<Module>>,
    pub files: Vec<ReadFile>,
}

impl<'a> Library<'a> {
    /// Reads the request's first file.
    pub fn open(request: &'a Request) -> Result<Self> {
        let mut library = Self {
            request,
            folders: request.includes.clone(),
            modules: IndexMap::new(),
            files: Vec::new(),
        };
        let first = library.add_file(&request.path)?;
        let root = implied_root(&request.path, &first.name);
        if !library.folders.contains(&root) {
            library.folders.push(root);
        }
        Ok(library)
    }

    /// Returns the first module of the file.
    fn add_file(&mut self, path: &Path) -> Result<Arc<Module>> {
        let read = match self.request.read_before(path) {
            Some(known) => known.clone(),
            None => {
                let file = self.request.read(path)?;
                let modules = file.language().read(&file, &self.request.limits)?;
                ReadFile { file, modules: modules.into_iter().map(Arc::new).collect() }
            }
        };
        for module in &read.modules {
            self.modules.entry(module.name.clone()).or_insert_with(|| Arc::clone(module));
        }
        let first = Arc::clone(&read.modules[0]);
        self.files.push(read);
        Ok(first)
    }

    /// The module that was asked for, else `Main`, else the one that nothing imports.
    pub fn top(&mut self) -> Result<Arc<Module>> {
        let path = self.request.path.display();
        if let Some(name) = &self.request.module {
            return self.find(name)?.ok_or_else(|| {
                Diagnostic::new(format!("{path} has no module `{name}`"))
                    .nearest(name, self.modules.keys().map(String::as_str))
            });
        }
        if let Some(main) = self.modules.get("Main") {
            return Ok(Arc::clone(main));
        }
        let imported = |name: &str| {
            let others = self.modules.values().filter(|module| module.name != name);
            others
                .flat_map(|m| m.exports.imports.iter().chain(&m.hiddens.imports))
                .any(|import| import.name == name)
        };
        let roots: Vec<_> =
            self.modules.values().filter(|module| !imported(&module.name)).collect();
        match roots[..] {
            [root] => Ok(Arc::clone(root)),
            _ => {
                let candidates =
                    if roots.is_empty() { self.modules.values().collect() } else { roots };
                let names: Vec<_> = candidates.iter().map(|module| module.name.clone()).collect();
                Err(Diagnostic::new(format!("cannot tell which module of {path} is the top one"))
                    .remedy(Remedy::ChooseModule(names)))
            }
        }
    }

    pub fn headers(&self, is_imported: impl Fn(&str) -> bool) -> Vec<ModuleHeader> {
        let header = |(name, module): (&String, &Arc<Module>)| ModuleHeader {
            name: name.clone(),
            span: module.span.clone(),
            header_end: module.header_end,
            imports: module.exports.imports.iter().map(|import| import.whole.clone()).collect(),
            is_imported: is_imported(&module.name),
        };
        self.modules.iter().map(header).collect()
    }

    pub fn import(&mut self, import: &Import) -> Result<Arc<Module>> {
        let name = &import.name;
        self.find(name)?.ok_or_else(|| {
            let mut error = Diagnostic::at(&import.span, format!("cannot find module `{name}`"));
            if self.files[0].modules.len() > 1 {
                error = error
                    .note(format!("looked among the modules of {}", self.request.path.display()));
            }
            for path in self.candidates(name) {
                error = error.note(format!("looked for {}", path.display()));
            }
            Diagnostic { missing: self.candidates(name), ..error }.remedy(Remedy::IncludeFolder)
        })
    }

    fn candidates(&self, name: &str) -> Vec<PathBuf> {
        let own = self.files[0].file.dialect();
        let dialects = [own].into_iter().chain(own.language().also_imports().iter().copied());
        let in_folders = |extension| {
            self.folders.iter().map(move |folder| {
                folder.join(format!("{}.{extension}", name.trim_start_matches('/')))
            })
        };
        let known = self.request.module_files.get(name).cloned();
        known
            .into_iter()
            .chain(dialects.map(Dialect::module_extension).flat_map(in_folders))
            .collect()
    }

    fn find(&mut self, name: &str) -> Result<Option<Arc<Module>>> {
        if !self.modules.contains_key(name)
            && let Some(path) =
                self.candidates(name).into_iter().find(|path| self.request.has(path))
        {
            // The file answers to the name it was found under, whatever it calls itself.
            let first = self.add_file(&path)?;
            self.modules.entry(name.to_owned()).or_insert(first);
        }
        Ok(self.modules.get(name).cloned())
    }
}

/// The folder under which `path` is the file of module `name`.
pub(super) fn implied_root(path: &Path, name: &str) -> PathBuf {
    let mut root = path.parent().unwrap_or(Path::new("")).to_owned();
    for _ in name.trim_start_matches('/').matches('/') {
        if root.file_name().is_some() {
            root.pop();
        } else {
            root.push("..");
        }
    }
    root
}
