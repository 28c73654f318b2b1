//! No folder of the engine imports one above it.

use std::path::{Path, PathBuf};

/// From the top down. The folders of one layer may use each other.
const LAYERS: [&[&str]; 11] = [
    &["repair"],
    &["ambiguities"],
    &["diagnose"],
    &["lint"],
    &["generate"],
    &["observe"],
    &["parser", "batch", "chart"],
    &["forest"],
    &["table", "grammar", "normalize"],
    &["dialect"],
    &["syntax"],
];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// Each file under a folder with its code, which is its text without comments and unit tests.
fn code_under(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut files = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(code_under(&path));
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        files.push((path, lines.filter(|line| !line.trim().starts_with("//")).collect()));
    }
    files
}

#[test]
fn every_folder_is_in_a_layer() {
    for entry in source_folder().read_dir().unwrap() {
        let path = entry.unwrap().path();
        let has_layer = LAYERS.concat().iter().any(|name| path.ends_with(name));
        assert!(path.is_file() || has_layer, "{} has no layer", path.display());
    }
}

#[test]
fn no_layer_imports_one_above_it() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        for (file, code) in layer.iter().flat_map(|name| code_under(&source_folder().join(name))) {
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
