//! Tests, examples and generated sentences rank and veto fixes.

use crate::common::Folder;
use crate::common::sdf::{LEXICON, grammar};
use crate::language::{LANGUAGE, damaged, language, program};

#[test]
fn a_fix_that_breaks_a_test_is_dropped() {
    let cases = "version = 1\ngrammar = 'g.sdf'\n[[case]]\ninput = 'no'\nexpect = 'error'\n";
    let folder = Folder::new()
        .with(
            "g.sdf",
            grammar(
                "Id+ -> S",
                &format!("  lexical syntax\n    \"no\" -> Id {{reject}}\n{LEXICON}"),
            ),
        )
        .with("t.toml", cases);
    let fixes = |more: &[&str]| {
        folder.run(&[&["why", "g.sdf", "-e", "a no", "--format", "json"], more].concat()).json()["fixes"]
            .as_array()
            .unwrap()
            .len()
    };
    assert!(fixes(&[]) > 0);
    assert_eq!(fixes(&["--tests", "t.toml"]), 0);
}

#[test]
fn examples_are_counted_in_a_line() {
    let folder = damaged("Exp?", "Exp")
        .with("good/a.txt", program("return;"))
        .with("good/b.txt", program("while (x) return;"))
        .with("good/c.txt", program("x = ;;"))
        .with("good/d.txt", program("return 1;"))
        .with("good/e.txt", program("break;"));
    let report = folder
        .run(&["why", "g.sdf3", "good/a.txt", "--examples", "good", "--format", "json"])
        .json();
    let evidence = report["fixes"][0]["evidence"]["message"].as_str().unwrap();
    assert!(
        evidence.contains("Mends 1 of 2 failing examples; the other 2 keep their trees."),
        "{report:#}"
    );
}

#[test]
fn a_fix_that_puts_a_node_into_the_trees_of_examples_says_so() {
    let folder = damaged("Exp?", "Exp")
        .with("good/a.txt", program("return 1;"))
        .with("good/b.txt", program("break;"));
    let input = program("return;");
    let flags = ["--examples", "good", "--all", "--format", "json"];
    let report = folder.run(&[&["why", "g.sdf3", "-e", &input], &flags[..]].concat()).json();
    let fixes = report["fixes"].as_array().unwrap();
    assert_eq!(fixes[0]["evidence"]["changed_examples"], 0, "{report:#}");
    let optional = fixes.iter().find(|fix| fix["edits"][0]["text"] == "Exp?").unwrap();
    let message = optional["evidence"]["message"].as_str().unwrap();
    assert!(message.contains("Changes the trees of 1 of 2 good examples."), "{message}");
    let mut changes = optional["changes"].as_array().unwrap().iter();
    assert!(changes.any(|one| one["kind"] == "tree" && one["files"][0] == "good/a.txt"));
}

#[test]
fn examples_can_shift_the_blame_to_the_grammar() {
    let mut folder = language();
    for (name, call) in [("a", "f(a,)"), ("b", "g(1, 2,)"), ("c", "h(f(b),)")] {
        folder = folder.with(&format!("good/{name}.txt"), program(&format!("x = {call};")));
    }
    let first_cause = |more: &[&str]| {
        let arguments = [&["why", "g.sdf3", "good/a.txt", "--format", "json"], more].concat();
        folder.run(&arguments).json()["causes"][0]["kind"].clone()
    };
    assert_eq!(first_cause(&[]), "input");
    assert!(first_cause(&["--examples", "good"]).as_str().unwrap().ends_with("production"));
}

#[test]
fn a_fix_that_changes_an_example_is_dropped() {
    let folder = Folder::new()
        .with("g.sdf3", LANGUAGE.replace("  Exp.Var ", "  Exp.Nil = \"nil\"\n  Exp.Var "))
        .with("name.txt", program("nil = 1;"));
    let input = program("x = nil;");
    folder.run(&["why", "g.sdf3", "-e", &input]).gives(0, &[r#"Keyword = "nil""#]);
    let run = folder
        .run(&["why", "g.sdf3", "-e", &input, "--examples", "name.txt"])
        .gives(0, &["prefer", "that would break the tests or examples"]);
    assert!(!run.out.contains("Keyword ="), "{}", run.out);
}

#[test]
fn trees_by_a_production_that_stands_only_in_a_priority_may_change() {
    let productions = r#"Id -> S ;; Id "+" S -> S {left, cons("Add")} ;; S "*" S -> S {left}"#;
    let priority = "  context-free priorities\n    S \"*\" S -> S > S \"+\" S -> S\n";
    let folder = Folder::new()
        .with("g.sdf", grammar(productions, &format!("{priority}{LEXICON}")))
        .with("good.txt", "a * b + c");
    folder.run(&["why", "g.sdf", "-e", "a + b", "--examples", "good.txt", "--apply", "1"]);
    assert!(folder.read("g.sdf").contains(r#"S "+" S -> S {left, cons("Add")}"#));
}
