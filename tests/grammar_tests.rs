//! Files of grammar tests, from the outside.

mod common;

use common::Folder;
use common::sdf::{LEXICON, grammar};

const CASES: &str = r#"version = 1
grammar = "g.sdf"

[[case]]
input = "a-b"
expect = "one"  # stays
tree = 'Sub("a", "b")'

[[case]]
input = "a-b-c"
expect = "ambiguous"
tree = 'amb([Sub("a",Sub("b","c")), Sub(Sub("a","b"),"c")])'

[[case]]
input = "a-"
expect = "one"  # wrong

[[case]]
input = "a"
"#;

#[test]
fn test_files_run_and_update() {
    let folder = Folder::new()
        .with("g.sdf", grammar(r#"Id -> S ;; S "-" S -> S {cons("Sub")}"#, LEXICON))
        .with("t.toml", CASES);
    folder.run(&["test", "t.toml"]).gives(
        1,
        &["FAILED case 3, \"a-\": expected one tree, found an error at 1:3", "2 passed, 2 failed"],
    );
    assert_eq!(folder.read("t.toml"), CASES);
    folder.run(&["test", "t.toml", "--update"]).gives(0, &["2 cases updated"]);
    assert_eq!(
        folder.read("t.toml"),
        CASES.replace("\"one\"  # wrong", "\"error\"  # wrong")
            + "expect = \"one\"\ntree = '\"a\"'\n"
    );
    folder.run(&["test", "t.toml"]).gives(0, &["4 passed, 0 failed"]);
    let folder = folder
        .with("new.toml", "version = 2\nother = 1")
        .with("typo.toml", CASES.replace("expect", "expected"));
    folder.run(&["test", "new.toml"]).gives(2, &["has version 2"]);
    folder.run(&["test", "typo.toml"]).gives(2, &["typo.toml:6: unknown field `expected`"]);
}

/// The cases after `--update`, which must then pass.
fn updated(cases: &str) -> String {
    let head = "version = 1\ngrammar = \"sum\"\n";
    let folder = Folder::new().with("t.toml", format!("{head}{cases}"));
    folder.run(&["test", "t.toml", "--update"]).gives(0, &[]);
    folder.run(&["test", "t.toml"]).gives(0, &[]);
    folder.read("t.toml").replacen(head, "", 1)
}

#[test]
fn the_comments_of_a_tree_outlast_it() {
    let (input, tree) = ("input = 'a+'\n", "  # above\n  tree = 'A()' # behind\n");
    let comments = "  # above\n  # behind\n";
    let (before, after) = ("expect = \"one\" # own\n", "expect = \"error\" # own\n");
    assert_eq!(
        updated(&format!("[[case]]\n{input}{before}{tree}[[case]]\n{tree}{input}{before}")),
        format!("[[case]]\n{input}{after}{comments}[[case]]\n{comments}{input}{after}")
    );
    let inline =
        updated("case = [{ input = 'a+', expect = 'one', # above\n  tree = 'A()' # behind\n}]\n");
    assert!(inline.contains("# above\n") && inline.contains("# behind\n"), "{inline}");
}
