//! The modules that a grammar could import and does not.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::source::SourceFile;
use crate::syntax::module::Module;
use crate::syntax::{Definition, Sentence, SortKind, Stray, Symbol};

/// A folder such as a home directory is not searched to its end.
const MOST_ENTRIES: usize = 5_000;
const MOST_MODULES: usize = 400;
const LARGEST_FILE: u64 = 200_000;

impl Definition {
    /// They are read when they are first asked for.
    pub fn strays(&self) -> &[Stray] {
        self.strays.get_or_init(|| self.find_strays())
    }

    fn find_strays(&self) -> Vec<Stray> {
        let read = |file: &Arc<SourceFile>| {
            file.language().read(file, &self.request.limits).unwrap_or_default()
        };
        let mut strays = Vec::new();
        // A file can hold several modules.
        let unimported = || self.modules.iter().filter(|module| !module.is_imported);
        for file in self
            .files
            .iter()
            .filter(|file| unimported().any(|module| module.span.file().path() == file.path()))
        {
            let modules = read(file)
                .into_iter()
                .filter(|module| unimported().any(|other| other.name == module.name));
            strays.extend(modules.map(|module| self.stray(module.name.clone(), &module, true)));
        }
        for module in self.files[0].language().built_in_modules().iter().flat_map(read) {
            if self.modules.iter().all(|known| known.name != module.name) {
                strays.push(self.stray(module.name.clone(), &module, true));
            }
        }
        if self.files[0].encoding().is_none() {
            return strays;
        }
        let homes: Vec<_> = self.files.iter().filter_map(|file| file.path().parent()).collect();
        let is_beside = |path: &Path| path.parent().is_some_and(|folder| homes.contains(&folder));
        let mut paths = self.module_files();
        paths.retain(|(name, _)| self.modules.iter().all(|module| module.name != *name));
        paths.sort_by_key(|(name, path)| (!is_beside(path), name.clone()));
        for (name, path) in paths.into_iter().take(MOST_MODULES) {
            let modules = self.request.read(&path).map(|file| read(&file)).unwrap_or_default();
            strays.extend(modules.first().map(|module| self.stray(name, module, is_beside(&path))));
        }
        strays
    }

    /// Each file under the folders of imports, with the name that it would be imported by.
    fn module_files(&self) -> Vec<(String, PathBuf)> {
        let language = self.files[0].language();
        let own_extension = self.files[0].dialect().module_extension();
        let mut files = Vec::new();
        let mut pending: VecDeque<_> =
            self.folders.iter().map(|root| (String::new(), root.clone())).collect();
        let mut entries_left = MOST_ENTRIES;
        while let Some((prefix, folder)) = pending.pop_front() {
            let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { &folder };
            for entry in
                std::fs::read_dir(listed).into_iter().flatten().flatten().take(entries_left)
            {
                entries_left -= 1;
                let name = entry.file_name().to_string_lossy().into_owned();
                let Ok(metadata) = entry.metadata() else { continue };
                if metadata.is_dir() && !name.starts_with('.') {
                    pending.push_back((format!("{prefix}{name}/"), folder.join(&name)));
                } else if let Some((stem, extension)) = name.rsplit_once('.')
                    && extension == own_extension
                    && metadata.is_file()
                    && metadata.len() <= LARGEST_FILE
                {
                    files.push((
                        language.module_name(&format!("{prefix}{stem}")),
                        folder.join(&name),
                    ));
                }
            }
        }
        files
    }

    fn stray(&self, name: String, module: &Module, is_beside_grammar: bool) -> Stray {
        let imported =
            |name: &str| self.modules.iter().find(|known| known.name == name && known.is_imported);
        let imports = &module.exports.imports;
        let mut stray = Stray {
            name,
            results: Vec::new(),
            literals: Vec::new(),
            has_declarations: false,
            has_start: false,
            stands_alone: false,
            is_beside_grammar,
            new_imports: imports
                .iter()
                .filter(|import| imported(&import.name).is_none())
                .map(|import| import.name.clone())
                .collect(),
            imports_top: imports
                .iter()
                .any(|import| imported(&import.name).is_some_and(|known| known.span == self.top)),
        };
        for sentence in &module.exports.sentences {
            stray.has_declarations |=
                matches!(sentence, Sentence::Priority(..) | Sentence::Restriction(..));
            for (_, production) in sentence.productions() {
                if production.has("reject") {
                    stray.has_declarations = true;
                    continue;
                }
                stray.results.push(production.result.symbol.without_level().clone());
                let literals = production.symbols.iter().filter_map(|one| one.symbol.text());
                stray.literals.extend(literals.map(str::to_owned));
            }
            stray.has_start |= matches!(sentence, Sentence::Alternatives(sort) if sort.is_start);
            if matches!(sentence, Sentence::Alternatives(sort) if sort.kind == SortKind::Layout) {
                stray.results.push(Symbol::Layout);
            }
        }
        let is_start = |sentence: &Sentence| matches!(sentence, Sentence::Start(..));
        stray.stands_alone = stray.new_imports.len() == imports.len()
            && (stray.has_start || module.exports.sentences.iter().any(is_start));
        stray.results.sort();
        stray.results.dedup();
        stray
    }
}
