//! Runs the commands in the manual, and compares what they print.
//!
//! A block that opens with a language and a name, as in `sdf Calc.sdf`, is a file. In a `console` block, each
//! line after a command must be in its output, except for `…`.

#![cfg(unix)]

mod common;

use std::path::Path;
use std::process::{Command, Stdio};

use common::Folder;

fn run_block(block: &str, folder: &Folder) -> usize {
    let path =
        format!("{}:{}", Path::new(common::BINARY).parent().unwrap().display(), env!("PATH"));
    let block = format!("\n{block}");
    let sessions: Vec<_> = block.split("\n$ ").skip(1).collect();
    for session in &sessions {
        let mut lines = session.lines();
        let command = lines.next().unwrap();
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("exec 2>&1; {command}")])
            .env("PATH", &path)
            .stdin(Stdio::null());
        let output = shell.current_dir(folder.path("")).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(
            matches!(output.status.code(), Some(0 | 1)) || session.contains("\nerror:"),
            "{command}\n{printed}"
        );
        for line in lines.filter(|&line| line != "…") {
            assert!(
                printed.lines().any(|own| own.trim_end() == line),
                "{command} lacks {line:?}:\n{printed}"
            );
        }
    }
    sessions.len()
}

#[test]
fn every_command_does_what_the_manual_says() {
    let (root, mut commands) = (Path::new(env!("CARGO_MANIFEST_DIR")), 0);
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for page in pages.chain([root.join("README.md")]) {
        let mut folder = Folder::new();
        for block in std::fs::read_to_string(page).unwrap().split("```").skip(1).step_by(2) {
            match block
                .split_once('\n')
                .map(|(heading, body)| (heading, heading.split_once(' '), body))
            {
                Some(("console", _, body)) => commands += run_block(body, &folder),
                Some((_, Some((_, name)), body)) => folder = folder.with(name, body),
                _ => {}
            }
        }
    }
    assert!(commands > 20, "{commands}");
}
