//! What a project's configuration says, in the same terms for all three generations of Spoofax.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::formats::{self, Entries};
use crate::project::files::read_text;
use crate::project::folders::{Listing, tidy};

const SPOOFAX_2: &str = "metaborg.yaml";
const SPOOFAX_3: &str = "spoofaxc.cfg";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    Spoofax1,
    Spoofax2,
    Spoofax3,
    /// Modules without any configuration.
    #[default]
    Folder,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub kind: Kind,
    /// Of the language, as its tests call it.
    pub name: Option<String>,
    /// `group:id`, as other projects call it.
    pub id: Option<String>,
    pub top_module: Option<String>,
    /// It goes before `top_module`, if it exists.
    pub top_file: Option<PathBuf>,
    /// Whether the top module is a `.sdf` file.
    pub is_sdf2: bool,
    /// Whether it says that it has no grammar.
    pub is_disabled: bool,
    /// Folders and `.def` files with further modules.
    pub includes: Vec<PathBuf>,
    /// The ids of the projects whose modules it may import.
    pub sources: Vec<String>,
    /// The ids of the languages that its files are written in.
    pub languages: Vec<String>,
    pub start: Option<String>,
    pub extensions: Vec<String>,
    /// What stands before and after the sort in a completion placeholder.
    pub placeholder: Option<[String; 2]>,
}

/// Whether a folder is a project, of a language or of tests or examples.
pub fn is_configured(folder: &Path) -> bool {
    folder.join(SPOOFAX_3).is_file()
        || folder.join(SPOOFAX_2).is_file()
        || main_editor_file(folder).is_some()
}

fn main_editor_file(folder: &Path) -> Option<PathBuf> {
    let files = Listing::within(&folder.join("editor"), 0, |_| false);
    files.files_ending_in(&["main.esv"]).into_iter().next()
}

impl Settings {
    pub fn read(root: &Path) -> Result<Self> {
        if root.join(SPOOFAX_3).is_file() {
            let settings = Self::spoofax_3(root)?;
            let has_top = settings.top_file.as_ref().is_some_and(|file| file.is_file());
            if has_top || !root.join(SPOOFAX_2).is_file() {
                return Ok(settings);
            }
        }
        let mut settings = if root.join(SPOOFAX_2).is_file() {
            Self::spoofax_2(root)?
        } else if let Some(editor_file) = main_editor_file(root) {
            Self::spoofax_1(root, &editor_file)?
        } else {
            Self::default()
        };
        settings.add_editor_files(root)?;
        Ok(settings)
    }

    fn spoofax_3(root: &Path) -> Result<Self> {
        let entries = formats::cfg(&read_configuration(&root.join(SPOOFAX_3))?);
        let of_grammar = |key: &'static str| {
            entries.matching(move |path| path.starts_with("sdf3.") && path.ends_with(key))
        };
        let sources = root.join(of_grammar(".main-source-directory").next().unwrap_or("src"));
        let top_file = sources.join(of_grammar(".main-file").next().unwrap_or("start.sdf3"));
        let name = entries.first("name");
        let mut extensions: Vec<_> = entries.all("file-extension").map(str::to_owned).collect();
        if extensions.is_empty() {
            extensions.extend(name.map(default_extension));
        }
        let start = entries.first("parser.default-start-symbol");
        let placeholder = match [".placeholders.prefix", ".placeholders.postfix"]
            .map(|key| of_grammar(key).next())
        {
            [None, None] => ["[[", "]]"],
            given => given.map(Option::unwrap_or_default),
        };
        Ok(Self {
            kind: Kind::Spoofax3,
            name: name.map(str::to_owned),
            top_file: Some(tidy(&top_file)),
            is_disabled: entries.first("sdf3.source") == Some("prebuilt"),
            includes: of_grammar(".include-directory").map(|path| tidy(&root.join(path))).collect(),
            start: start.and_then(|value| value.split_whitespace().last()).map(str::to_owned),
            extensions,
            placeholder: Some(placeholder.map(str::to_owned)),
            ..Self::default()
        })
    }

    fn spoofax_2(root: &Path) -> Result<Self> {
        let path = tidy(&root.join(SPOOFAX_2));
        let entries = formats::yaml(&read_configuration(&path)?, &path)?;
        let value = |key| entries.first(key).map(|value| entries.expand(value));
        let ids = |key| entries.all(key).map(|id| without_version(&entries.expand(id))).collect();
        let is_sdf2 = entries.first("language.sdf.version") == Some("sdf2");
        let placeholder = match value("language.sdf.placeholder.prefix") {
            Some(prefix) => [prefix, value("language.sdf.placeholder.suffix").unwrap_or_default()],
            None => ["$".to_owned(), String::new()],
        };
        Ok(Self {
            kind: Kind::Spoofax2,
            name: value("name"),
            id: value("id").map(|id| without_version(&id)),
            top_module: value("name"),
            top_file: value("language.sdf.externalDef").map(|file| within(root, &file)),
            is_sdf2,
            is_disabled: entries.is_false("language.sdf.enabled"),
            includes: included(root, entries.all("language.sdf.args")),
            sources: ids("dependencies.source"),
            languages: ids("dependencies.compile"),
            placeholder: (!is_sdf2).then_some(placeholder),
            ..Self::default()
        })
    }

    fn spoofax_1(root: &Path, editor_file: &Path) -> Result<Self> {
        let build_file = root.join("build.main.xml");
        let entries = if build_file.is_file() {
            formats::ant_properties(&read_configuration(&build_file)?)
        } else {
            Entries::default()
        };
        let value = |key| entries.first(key).map(|value| entries.expand(value));
        let file_name = editor_file.file_name().unwrap_or_default().to_string_lossy();
        let stem = file_name.trim_end_matches(".main.esv").to_owned();
        let name = formats::esv(&read_configuration(editor_file)?).first("name").map(str::to_owned);
        let imports = value("build.sdf.imports").unwrap_or_default();
        Ok(Self {
            kind: Kind::Spoofax1,
            name: name.or(Some(stem.clone())),
            top_module: value("sdfmodule").or(Some(stem)),
            top_file: value("externaldef").map(|file| within(root, &file)),
            includes: included(root, formats::arguments(&imports).into_iter()),
            ..Self::default()
        })
    }

    /// Takes the start symbol and the extensions from the first ESV module that has them.
    fn add_editor_files(&mut self, root: &Path) -> Result<()> {
        for text in editor_modules(root)? {
            let entries = formats::esv(&text);
            let words = |key| {
                let all = entries.all(key).flat_map(|value| value.split([',', ' ', '\t']));
                all.filter(|word| !word.is_empty()).map(str::to_owned)
            };
            if self.start.is_none() {
                self.start = words("start symbols").find(|sort| sort != "_");
            }
            if self.extensions.is_empty() {
                self.extensions = words("extensions").collect();
            }
        }
        Ok(())
    }
}

/// The texts of the main ESV module and of those that it leads to by imports. Without a main
/// module, all count.
fn editor_modules(root: &Path) -> Result<Vec<String>> {
    let folder = tidy(&root.join("editor"));
    let mut listing = Listing::of(&folder);
    if let Some(gap) = listing.gaps.pop() {
        bail!(gap);
    }
    let main = Some(folder.join("Main.esv")).filter(|file| file.is_file());
    let mut files = match main.or_else(|| main_editor_file(root)) {
        Some(main) => vec![main],
        None => listing.files_ending_in(&["esv"]),
    };
    let mut texts = Vec::new();
    while let Some(file) = files.get(texts.len()) {
        let text = read_configuration(file)?;
        for name in formats::esv_imports(&text) {
            // One that is not there is generated by the build.
            let imported = tidy(&folder.join(format!("{name}.esv")));
            if imported.is_file() && !files.contains(&imported) {
                files.push(imported);
            }
        }
        texts.push(text);
    }
    Ok(texts)
}

/// The text of a file, with every line ending in LF.
fn read_configuration(path: &Path) -> Result<String> {
    Ok(read_text(path)?.0.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Spoofax 3 takes the first three characters of the name and its final digits: `str2` for `Stratego2`.
fn default_extension(name: &str) -> String {
    let name = name.to_lowercase().replace(['-', '.', ':', ' '], "");
    let front: String = name.chars().take(3).collect();
    let rest = &name[front.len()..];
    let digits = &rest[rest.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
    front + digits
}

/// `group:id:version` without its last part.
fn without_version(id: &str) -> String {
    id.split(':').take(2).collect::<Vec<_>>().join(":")
}

/// A path from a configuration, which may start with a name for the project's folder.
fn within(root: &Path, path: &str) -> PathBuf {
    let inside = ["${path:root}", "${basedir}"].iter().find_map(|name| path.strip_prefix(name));
    tidy(&root.join(inside.map_or(path, |inside| inside.trim_start_matches('/'))))
}

/// The paths after `-I` and `-Idef`.
fn included<'a>(root: &Path, arguments: impl Iterator<Item = &'a str>) -> Vec<PathBuf> {
    let arguments: Vec<_> = arguments.collect();
    let pairs = arguments.windows(2).filter(|pair| ["-I", "-Idef"].contains(&pair[0]));
    pairs.map(|pair| within(root, pair[1])).collect()
}
