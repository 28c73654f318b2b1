//! No folder of the binary imports one above it, and none but the top knows clap.

use std::path::{Path, PathBuf};

/// From the top down.
const LAYERS: [&str; 8] =
    ["benchmark", "cli", "debugger", "pictures", "explain", "project", "trees", "terminal"];
const DEBUGGER_LAYERS: [&str; 4] = ["app", "lessons", "panes", "session"];

/// The Rust files under a folder, without those that are only tests.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            files.push(path);
        } else if !path.ends_with("tests") {
            files.extend(sources(&path));
        }
    }
    files
}

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name)
}

#[track_caller]
fn assert_never_names(folder_name: &str, path: &str) {
    for file in sources(&folder(folder_name)) {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(!text.contains(path), "{} uses {path}", file.display());
    }
}

#[test]
fn every_folder_is_a_layer() {
    for entry in folder("").read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let is_root = name == "main.rs" || name == "lib.rs";
        assert!(is_root || LAYERS.contains(&name.as_str()), "src/{name} has no layer");
    }
}

#[test]
fn no_layer_imports_one_above_it() {
    for (depth, layer) in LAYERS.iter().enumerate() {
        for above in &LAYERS[..depth] {
            assert_never_names(layer, &format!("crate::{above}"));
        }
        // That would hide an import from the check above.
        assert_never_names(layer, "crate::{");
    }
    for (depth, layer) in DEBUGGER_LAYERS.iter().enumerate() {
        for above in &DEBUGGER_LAYERS[..depth] {
            assert_never_names(&format!("debugger/{layer}"), &format!("debugger::{above}"));
            assert_never_names(&format!("debugger/{layer}"), &format!("super::{above}"));
        }
    }
}

#[test]
fn libraries_stay_in_their_layers() {
    for layer in &LAYERS[2..] {
        assert_never_names(layer, "clap::");
    }
    for layer in ["cli", "debugger/session", "pictures", "explain", "project", "trees"] {
        assert_never_names(layer, "ratatui::");
    }
}
