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

/// The report on a JSON text whose tree should be that of another.
fn difference(expected: &str, found: &str) -> String {
    let cases = "version = 1\ngrammar = 'json'\n[[case]]\nfile = 'in'\n";
    let folder = Folder::new().with("t.toml", cases).with("in", expected);
    folder.run(&["test", "t.toml", "--update"]).gives(0, &[]);
    folder.with("in", found).run(&["test", "t.toml"]).gives(1, &[]).out
}

#[test]
fn only_the_first_difference_of_two_large_trees_is_shown() {
    let rows = |middle: &str, last: &str| {
        let same = "[1, 2, 3],\n".repeat(500);
        format!("[{same}{middle}{same}{last}]")
    };
    let expected = rows("[4, 5],\n", "true");
    let reports = [
        ("[4, 6],\n", "first at 501:5 `6`", "expected Number(\"5\")\n  found    Number(\"6\")\n"),
        ("[4, 7, 5],\n", "first at 501:5 `7`", "found    […,Number(\"7\"),Number(\"5\")]\n"),
        ("[4],\n", "first at 501:3", "expected […,Number(\"5\")]\n  found    […]\n"),
        ("null,\n", "first at 501:1 `null`", "found    Null()\n"),
    ];
    for (middle, place, terms) in reports {
        let report = difference(&expected, &rows(middle, "false"));
        assert!(report.contains(place) && report.contains(terms) && report.len() < 300, "{report}");
    }
}

#[test]
fn a_difference_shows_however_deep_or_late_it_is() {
    let nested = |inner| format!("{}{inner}{}", "[".repeat(20_000), "]".repeat(20_000));
    let report = difference(&nested("1"), &nested("2"));
    assert!(report.contains("first at 1:20001 `2`") && report.len() < 300, "{report}");
    let report = difference("1", &nested("2"));
    assert!(report.contains("found    Array([Array([") && report.len() < 300, "{report}");
    let long = |end| format!("\"{}{end}\"", "x".repeat(500));
    let report = difference(&long("a"), &long("b"));
    assert!(report.contains(r#"xxxa\"")"#) && report.contains(r#"xxxb\"")"#), "{report}");
}

#[test]
fn a_tree_that_is_no_term_is_called_so() {
    let cases = "version = 1\ngrammar = 'sum'\ncase = [{input = 'a', expect = 'one', tree = 'A('}]";
    Folder::new().with("t.toml", cases).run(&["test", "t.toml"]).gives(1, &["not a well-formed"]);
}
