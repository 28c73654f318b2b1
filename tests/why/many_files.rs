//! The troubles of many files are grouped by cause.

use serde_json::{Value, json};

use crate::common::Folder;
use crate::language::{damaged, program};

/// Three files need a `return` without a value, and one has a slip.
fn project() -> Folder {
    damaged("Exp?", "Exp")
        .with("src/a.txt", program("int x = f(1, 2);\nreturn;"))
        .with("src/b.txt", program("while (a < b) {\n  a = a + 1;\n  return;\n}"))
        .with("src/c.txt", program("x = 1;\nbreak;\nreturn;"))
        .with("src/d.txt", program("x = f(1;"))
        .with("src/e.txt", program("return 1;"))
}

#[test]
fn the_largest_group_comes_first_with_its_smallest_example() {
    let run = project().run(&["why", "g.sdf3", "src", "--format", "json"]).gives(1, &[]);
    let groups: Vec<Value> = run.out.lines().map(|line| line.parse().unwrap()).collect();
    let files: Vec<_> = groups.iter().map(|group| &group["files"]).collect();
    assert_eq!(files, [&json!(["src/c.txt", "src/a.txt", "src/b.txt"]), &json!(["src/d.txt"])]);
    assert!(groups[0]["input"].as_str().unwrap().len() < 32, "{}", groups[0]["input"]);
    assert_eq!(groups[1]["causes"][0]["kind"], "input");
}

#[test]
fn the_fix_of_a_group_can_be_applied() {
    let folder = project();
    folder
        .run(&["why", "g.sdf3", "src", "--apply", "1"])
        .gives(0, &["Of 5 files, 4 fail or are ambiguous, for 2 reasons.", "Mends 3 of 4"]);
    folder.run(&["why", "g.sdf3", "src"]).gives(1, &["Of 5 files, 1 fails or is ambiguous"]);
}

#[test]
fn parse_ends_with_a_summary() {
    let run = project().run(&["parse", "g.sdf3", "src", "--count"]).gives(1, &[]);
    assert!(run.err.contains("5 files"), "{}", run.err);
}
