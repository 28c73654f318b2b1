//! Rascal's syntax definitions, through the commands.

#[path = "../common/mod.rs"]
mod common;

mod check;
mod meaning;
mod modules;
mod why;

use common::Folder;

const LAYOUT: &str = r"layout L = [\ \n]* !>> [\ \n];";
const ID: &str = "lexical Id = [a-z] !<< [a-z]+ !>> [a-z];";

/// `G.rsc` with just these definitions.
fn module(definitions: &str) -> Folder {
    Folder::new().with("G.rsc", format!("module G\n{definitions}\n"))
}

/// The same with the usual layout.
fn grammar(definitions: &str) -> Folder {
    module(&format!("{definitions}\n{LAYOUT}"))
}

/// The number of trees; "0" for a syntax error.
#[track_caller]
fn count(folder: &Folder, input: &str) -> String {
    let run = folder.run(&["parse", "G.rsc", "--count", &format!("-e={input}")]);
    assert!(run.status < 2, "{run:?}");
    if run.status == 0 { run.out.trim().to_owned() } else { "0".to_owned() }
}
