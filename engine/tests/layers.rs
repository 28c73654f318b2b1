//! No folder or file of the engine imports one above it.

use std::path::{Path, PathBuf};

/// From the top down. The modules of one layer may use each other.
const LAYERS: [&[&str]; 16] = [
    &["tree"],
    &["repair"],
    &["ambiguities"],
    &["diagnose"],
    &["compare"],
    &["loader"],
    &["lint"],
    &["generate"],
    &["observe"],
    &["parser", "batch", "chart"],
    &["forest"],
    &["table", "grammar", "normalize"],
    &["dialect"],
    &["syntax"],
    &["input", "budget", "char_class", "arena", "id"],
    &["diagnostic", "limits", "source", "encoding"],
];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// Each file of a module with its code, which is its text without comments and unit tests.
fn code_of(module: &Path) -> Vec<(PathBuf, String)> {
    if module.is_dir() {
        let entries = module.read_dir().unwrap().map(|entry| entry.unwrap().path());
        return entries.flat_map(|path| code_of(&path)).collect();
    }
    let file = if module.exists() { module.to_owned() } else { module.with_extension("rs") };
    if file.extension().is_none_or(|extension| extension != "rs") {
        return Vec::new();
    }
    let text = std::fs::read_to_string(&file).unwrap();
    let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
    vec![(file, lines.filter(|line| !line.trim().starts_with("//")).collect())]
}

#[test]
fn every_module_is_in_a_layer() {
    for entry in source_folder().read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(name == "lib" || LAYERS.concat().contains(&name), "{name} has no layer");
    }
}

#[test]
fn no_layer_imports_one_above_it() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        for (file, code) in layer.iter().flat_map(|name| code_of(&source_folder().join(name))) {
            for above in LAYERS[..depth].concat() {
                let import = format!("crate::{above}");
                assert!(!code.contains(&import), "{} uses {import}", file.display());
            }
            // An import through the crate's root would escape the check above.
            for rest in code.split("crate::").skip(1) {
                let names_a_module = rest.starts_with(char::is_lowercase);
                assert!(names_a_module, "{} imports through the root", file.display());
            }
        }
    }
}
