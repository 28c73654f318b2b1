//! Fixes that grow the language.

use crate::common::Folder;
use crate::language::{LANGUAGE, language, program};

const RASCAL: &str = r#"module G
layout Space = [\ ]* !>> [\ ];
lexical Id = ([a-z]+ !>> [a-z]) \ Reserved;
keyword Reserved = "nil" | "let";
start syntax Exp
  = var: Id
  | nil: "nil"
  > left mul: Exp "*" Exp
  > left add: Exp "+" Exp
  > left and: Exp "&&" Exp
  > let: "let" Id "=" Exp "." Exp
  ;
"#;

/// Applies the first fix for an input that is said to be right.
#[track_caller]
fn grow(folder: &Folder, file: &str, input: &str, more: &[&str]) {
    let arguments = [&["why", file, "-e", input, "--valid", "--apply", "1"], more].concat();
    folder.run(&arguments).gives(0, &["fix 1 is written"]);
}

/// The output of `parse --count`, which is empty for a syntax error.
fn count(folder: &Folder, file: &str, input: &str) -> String {
    folder.run(&["parse", file, "-e", input, "--count"]).out.trim().to_owned()
}

#[track_caller]
fn assert_counts(folder: &Folder, cases: &[(&str, &str)]) {
    for (statement, expected) in cases {
        let found = count(folder, "g.sdf3", &program(statement));
        assert_eq!(found, *expected, "{statement} in\n{}", folder.read("g.sdf3"));
    }
}

#[test]
fn a_new_statement_takes_the_sorts_of_its_siblings_and_its_keyword_is_reserved() {
    let folder = language();
    grow(&folder, "g.sdf3", &program("unless (x) break;"), &[]);
    assert_counts(
        &folder,
        &[("unless (a < f(1)) { x = 1; }", "1"), ("unless = 1;", ""), ("unlessx = 1;", "1")],
    );
}

#[test]
fn a_name_stays_a_name() {
    let input = program("x = point.size;");
    let report = language()
        .run(&["why", "g.sdf3", "-e", &input, "--valid", "--all", "--format", "json"])
        .json();
    let fixes = report["fixes"].as_array().unwrap();
    assert!(!fixes.is_empty());
    for fix in fixes {
        assert!(!fix["edits"].to_string().contains(r#"\"size\""#), "{fix:#}");
    }
}

#[test]
fn a_name_behind_a_known_construct_is_a_new_part() {
    let grammar = LANGUAGE
        .replace("  Exp.Var ", "  Exp.Is      = Exp \"is\" Type\n  Exp.Var ")
        .replace("Exp.Add > Exp.Less", "Exp.Add > Exp.Less > Exp.Is");
    let folder = Folder::new().with("g.sdf3", grammar);
    grow(&folder, "g.sdf3", &program("x = y is int other;"), &[]);
    assert_counts(&folder, &[("x = f(1) is bool b;", "1"), ("x = y is int;", "1")]);
}

#[test]
fn a_new_kind_of_token_is_generalized_by_its_runs() {
    let folder = language();
    grow(&folder, "g.sdf3", &program("x = 0b101;"), &["--span", "2:5..2:10", "--as", "Exp"]);
    assert_counts(&folder, &[("x = 0b11 + 1;", "1"), ("x = 0b12;", ""), ("x = 0 b1;", "")]);
}

#[test]
fn several_examples_decide_how_general_a_part_is() {
    let folder =
        language().with("in/a", program("print x;")).with("in/b", program("print f(1) + 2, y;"));
    folder.run(&["why", "g.sdf3", "in/a", "--examples", "in", "--apply", "1"]).gives(0, &[]);
    assert_counts(&folder, &[("print 1, 2 * 3, !z;", "1")]);
}

#[test]
fn an_operator_gets_its_level_among_alternatives() {
    for (input, mixed, tree) in [
        ("a - b", "a + b - c * d", r#"sub(add(var("a"),var("b")),mul(var("c"),var("d")))"#),
        ("a == b", "a + b == c && d", r#"and(eq(add(var("a"),var("b")),var("c")),var("d"))"#),
    ] {
        let folder = Folder::new().with("G.rsc", RASCAL);
        grow(&folder, "G.rsc", input, &[]);
        folder.run(&["parse", "G.rsc", "-e", mixed, "--format", "aterm"]).gives(0, &[tree]);
    }
}

#[test]
fn a_keyword_joins_the_reserved_alternatives() {
    let folder = Folder::new().with("G.rsc", RASCAL);
    grow(&folder, "G.rsc", "not nil", &[]);
    assert_eq!(count(&folder, "G.rsc", "not a"), "1");
    assert_eq!(count(&folder, "G.rsc", "not"), "");
}

#[test]
fn a_keyword_ignores_case_if_the_others_do() {
    let grammar = "module g context-free start-symbols S context-free syntax\n\
                   S.Show = 'show' N\n S.Drop = 'drop' N\n\
                   lexical syntax N = [0-9]+ LAYOUT = [\\ ]";
    let folder = Folder::new().with("g.sdf3", grammar);
    grow(&folder, "g.sdf3", "COUNT 1", &["--span", "0..7", "--as", "S"]);
    assert_eq!(count(&folder, "g.sdf3", "Count 2"), "1");
    assert_eq!(count(&folder, "g.sdf3", "show 2"), "1");
}
