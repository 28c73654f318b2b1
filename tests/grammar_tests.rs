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
