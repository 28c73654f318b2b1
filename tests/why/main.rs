//! `why`, `shrink` and `generate`, from the outside.

#[path = "../common/mod.rs"]
mod common;

mod ambiguities;
mod budget;
mod case;
mod declarations;
mod evidence;
mod given;
mod growth;
mod inputs;
mod language;
mod many_files;
mod productions;
mod sentences;
mod slips;
mod spacing;
mod spans;

use common::Folder;
use serde_json::Value;

fn why(grammar: &str, input: &str) -> Value {
    Folder::new()
        .with("g.sdf", grammar)
        .run(&["why", "g.sdf", "-e", input, "--format", "json"])
        .json()
}

/// Checks the first cause, and that the first fix adds `added` and leaves one tree.
#[track_caller]
fn assert_mended(grammar: &str, input: &str, kind: &str, added: &str) {
    let report = why(grammar, input);
    let cause = &report["causes"][0];
    assert!(cause["kind"] == kind || cause["class"] == kind, "{report:#}");
    let folder = Folder::new().with("g.sdf", grammar);
    folder.run(&["why", "g.sdf", "-e", input, "--apply", "1"]).gives(0, &["fix 1 is written"]);
    assert!(folder.read("g.sdf").contains(added), "{}", folder.read("g.sdf"));
    assert_eq!(folder.run(&["parse", "g.sdf", "-e", input, "--count"]).out, "1\n");
}
