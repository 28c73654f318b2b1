//! A Spoofax project, which stands for its grammar.

mod dependencies;
mod evidence;
mod formats;
mod modules;
pub mod search;
mod settings;

use std::path::{Path, PathBuf};

use anyhow::Result;
use sglr_engine::Loader;

use self::modules::Modules;
use self::settings::{Kind, Settings};
use super::folders::{self, has_extension};

#[derive(Clone, Debug)]
pub struct Project {
    pub root: PathBuf,
    settings: Settings,
    modules: Modules,
    top_file: PathBuf,
    top_module: Option<String>,
    /// The dependencies that an import may need, and that are not near.
    missing_sources: Vec<String>,
    /// The projects beside it that it takes modules from without saying so.
    undeclared_sources: Vec<PathBuf>,
}

impl Project {
    /// The project with this very folder as its root; `None` if that has no grammar.
    fn at(root: &Path) -> Result<Option<Self>> {
        let root = folders::tidy(root);
        let settings = Settings::read(&root)?;
        if settings.is_disabled {
            return Ok(None);
        }
        let mut modules = Modules::default();
        modules.add(&root, settings.is_sdf2);
        let named = settings.top_module.as_deref().and_then(|wanted| {
            let mut names = modules.by_name.keys().map(String::as_str);
            let exact = modules.by_name.get_key_value(wanted).map(|(name, _)| name.as_str());
            exact.or_else(|| names.find(|name| name.eq_ignore_ascii_case(wanted)))
        });
        // Projects of tests and examples have a configuration too, and perhaps stray modules.
        let may_guess =
            modules.has_syntax_folder() || matches!(settings.kind, Kind::Folder | Kind::Spoofax3);
        let found = named.or_else(|| if may_guess { modules.likeliest_top() } else { None });
        let (top_file, top_module) = match (&settings.top_file, found) {
            (Some(file), _) if file.is_file() => {
                let mut own = Modules::default();
                own.add(file, false);
                let named =
                    settings.top_module.clone().filter(|name| own.by_name.contains_key(name));
                (file.clone(), named.or_else(|| own.likeliest_top().map(str::to_owned)))
            }
            (_, Some(name)) => (modules.by_name[name].file.clone(), Some(name.to_owned())),
            (_, None) => return Ok(None),
        };
        Ok(Some(Self {
            root,
            settings,
            modules,
            top_file,
            top_module,
            missing_sources: Vec::new(),
            undeclared_sources: Vec::new(),
        }))
    }

    /// What its tests call the language.
    pub fn name(&self) -> &str {
        self.settings.name.as_deref().or(self.top_module.as_deref()).unwrap_or_default()
    }

    pub fn is_called(&self, language: &str) -> bool {
        self.name().eq_ignore_ascii_case(language)
    }

    pub fn is_spoofax_3(&self) -> bool {
        self.settings.kind == Kind::Spoofax3
    }

    /// Those of the files that are written in its language.
    pub fn extensions(&self) -> &[String] {
        &self.settings.extensions
    }

    pub fn claims(&self, file: &Path) -> bool {
        has_extension(file, self.extensions())
    }

    /// The editor's start symbol, unless that is left over from an earlier grammar.
    pub fn start(&self) -> Option<&str> {
        self.settings.start.as_deref().filter(|sort| self.modules.mention(sort))
    }

    /// Whether a text seems to have a completion placeholder, such as `$Exp`.
    pub fn has_placeholder(&self, text: &str) -> bool {
        let Some([prefix, suffix]) = &self.settings.placeholder else { return false };
        let is_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        if prefix.is_empty() {
            let is_sort = |front: &str| {
                let name = &front[front.trim_end_matches(is_name).len()..];
                self.modules.mention(name)
            };
            return !suffix.is_empty() && text.rsplit(suffix.as_str()).skip(1).any(is_sort);
        }
        text.split(prefix.as_str()).skip(1).any(|rest| {
            let (sort, after) = rest.split_at(rest.find(|c| !is_name(c)).unwrap_or(rest.len()));
            self.modules.mention(sort) && after.starts_with(suffix.as_str())
        })
    }

    /// It has no start symbol yet.
    pub fn loader(&self, with_placeholders: bool) -> Loader {
        let mut loader = Loader::new(&self.top_file);
        for (name, module) in &self.modules.by_name {
            loader = loader.module_file(name, &module.file);
        }
        if let Some(module) = &self.top_module
            && has_extension(&self.top_file, &["def"])
        {
            loader = loader.module(module);
        }
        // The last resort is what an earlier build has left.
        let generated = self.root.join("src-gen/syntax");
        if generated.is_dir() {
            loader = loader.include(generated);
        }
        match &self.settings.placeholder {
            Some([prefix, suffix]) if with_placeholders => loader.placeholders(prefix, suffix),
            _ => loader,
        }
    }

    /// What was found, in one line.
    pub fn summary(&self) -> String {
        let kind = match self.settings.kind {
            Kind::Spoofax1 => "Spoofax 1 project",
            Kind::Spoofax2 => "Spoofax 2 project",
            Kind::Spoofax3 => "Spoofax 3 project",
            Kind::Folder => "grammar",
        };
        let mut parts = vec![format!("top module {}", self.top_file.display())];
        match (self.start(), &self.settings.start) {
            (Some(sort), _) => parts.push(format!("start symbol {sort}")),
            (None, Some(stale)) => parts.push(format!("no sort for the start symbol {stale}")),
            (None, None) => {}
        }
        if !self.extensions().is_empty() {
            parts.push(format!("files *.{}", self.extensions().join(" *.")));
        }
        format!("{kind} {}: {}", self.name(), parts.join(", "))
    }

    pub fn warnings(&self) -> Vec<String> {
        let rivalries = self.top_module.iter().flat_map(|top| self.modules.rivalries(top));
        let undeclared = self.undeclared_sources.iter().map(|folder| {
            format!(
                "modules are taken from {}, which is not among the dependencies",
                folder.display()
            )
        });
        let gaps = self.modules.gaps.iter().map(|gap| format!("modules may be missing: {gap}"));
        gaps.chain(rivalries).chain(undeclared).collect()
    }
}
