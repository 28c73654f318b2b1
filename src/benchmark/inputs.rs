//! The texts that the benchmark parses.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use sglr_engine::{BatchParser, Input, Loader, Parsed};

const ENOUGH: usize = 5_000_000;

/// The type declarations of the files that the grammar accepts, in the order of their paths.
pub fn accepted_java(grammar: &Path, roots: &[PathBuf]) -> Result<Vec<String>> {
    let mut parser = BatchParser::new(Loader::new(grammar).start("CompilationUnit").load()?);
    let mut pending = roots.iter().rev().cloned().collect::<Vec<_>>();
    let mut units = Vec::new();
    let mut size = 0;
    while size < ENOUGH
        && let Some(path) = pending.pop()
    {
        if path.is_dir() {
            let mut entries =
                path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
            entries.sort();
            pending.extend(entries.into_iter().rev());
        } else if path.extension().is_some_and(|extension| extension == "java") {
            let (text, _) = crate::project::files::read_text(&path)?;
            let unit: String = text
                .split_inclusive('\n')
                .filter(|line| !line.starts_with("package ") && !line.starts_with("import "))
                .collect();
            if let Parsed::Accepted(..) = parser.parse(&Arc::new(Input::new(&unit)))? {
                size += unit.len();
                units.push(unit);
            }
        }
    }
    ensure!(
        size >= ENOUGH,
        "the grammar accepts {size} bytes of these files, and the benchmark needs {ENOUGH}"
    );
    Ok(units)
}

pub fn joined(units: &[String], size: usize) -> String {
    let mut text = String::new();
    for unit in units {
        if text.len() < size {
            text += unit;
        }
    }
    text
}

/// Records like those of a web service, a line each, with little white space.
pub fn json(size: usize) -> String {
    let mut text = "[".to_owned();
    for id in 0usize.. {
        let hash = id.wrapping_mul(2_654_435_761) % 1_000_003;
        let word = ["amber", "north wind", "caf\\u00e9", "x"][id % 4];
        let place = format!(r#"{{"x": {}.{}, "y": -{}e2}}"#, hash % 180, hash % 997, hash % 90);
        let name = format!("{word} {hash}");
        let tags = format!(r#"["{word}", {}, []]"#, hash % 7);
        text += &format!(
            r#"{{"id": {id}, "name": "{name}", "open": {}, "parent": null, "#,
            hash % 2 == 0
        );
        writeln!(text, r#""place": {place}, "tags": {tags}}},"#).expect("strings grow");
        if text.len() > size {
            break;
        }
    }
    text + "null]"
}

/// Leaves out the blank lines, and the comments that start a line. They are half of the JDK, and
/// cheap to parse.
pub fn without_comments(java: &str) -> String {
    let (mut kept, mut in_comment) = (String::new(), false);
    for line in java.split_inclusive('\n') {
        let mut code = line;
        if in_comment || line.trim_start().starts_with("/*") {
            let rest = line.split_once("*/").map(|(_, rest)| rest);
            in_comment = rest.is_none();
            code = rest.unwrap_or_default();
        }
        if !code.trim().is_empty() && (code.contains("*/") || !code.trim_start().starts_with("//"))
        {
            kept += code;
        }
    }
    kept
}

/// For the bundled grammar `sum`, in which `+` has no associativity.
pub fn sum(operands: usize) -> String {
    vec!["a"; operands].join("+")
}

pub fn concatenation(operands: usize) -> String {
    format!("class A {{ String s = {}; }}", vec![r#""a""#; operands].join(" + "))
}

/// A Stratego module with one long sequence.
pub fn strategy(steps: usize) -> String {
    let step = "(<f> g (h (a(), b()), h (b(), a()))) ;\n";
    format!("module m\nstrategies\nmain = {}id\n", step.repeat(steps))
}
