//! Faults of a production.

use crate::common::Folder;
use crate::language::{LANGUAGE, damaged, language, program};

/// The first fix must bring back the language as it was, to the character.
#[track_caller]
fn assert_restored(right: &str, wrong: &str, input: &str) {
    let folder = damaged(right, wrong);
    let run = folder.run(&["why", "g.sdf3", "-e", input, "--apply", "1"]).gives(0, &[]);
    assert!(folder.read("g.sdf3") == LANGUAGE, "{}", run.out);
}

#[test]
fn optional_symbols_and_lists() {
    assert_restored(r#"{Exp ","}*"#, r#"{Exp ","}+"#, &program("x = f();"));
    assert_restored("Stm*", "Stm?", &program("x = 1; y = 2;"));
    assert_restored(r#"{Exp ","}*"#, r#"{Exp ";"}*"#, &program("x = f(a, b);"));
}

#[test]
fn a_part_less_is_a_choice_between_a_sibling_and_an_optional() {
    let run = damaged("Exp?", "Exp").run(&["why", "g.sdf3", "-e", &program("return;")]);
    run.gives(1, &["a choice of", r#"= "return" ";""#, r#"= "return" Exp? ";""#, "`Some`"]);
}

#[test]
fn literals_and_classes() {
    assert_restored(r#""break" ";""#, r#""braek" ";""#, &program("break;"));
    assert_restored(r#""while" "(" Exp ")""#, r#""while" "(" Exp"#, &program("while (x) break;"));
    assert_restored("[a-zA-Z0-9]*", "[a-zA-Z]*", &program("x1 = 2;"));
}

#[test]
fn a_wrong_sort() {
    assert_restored(
        r#""(" Exp ")" {bracket}"#,
        r#""(" ID ")" {bracket}"#,
        &program("x = (a + 1);"),
    );
}

#[test]
fn a_lost_injection_or_production_is_added_among_its_siblings() {
    let folder = damaged("  Stm.Next    = \"continue\" \";\"\n", "");
    folder.run(&["why", "g.sdf3", "-e", &program("continue;"), "--apply", "1"]).gives(0, &[]);
    assert!(folder.read("g.sdf3").contains("\";\"\n  Stm.Continue = \"continue\" \";\"\n"));

    let folder = damaged("  Stm         = Block\n", "");
    let input = program("while (x) { break; }");
    folder.run(&["why", "g.sdf3", "-e", &input, "--apply", "1"]).gives(0, &[]);
    assert!(folder.read("g.sdf3").contains("\n  Stm = Block\n"));
}

#[test]
fn a_new_operator_joins_the_priorities() {
    let folder = language();
    folder.run(&["why", "g.sdf3", "-e", &program("x = a - b;"), "--apply", "1"]).gives(0, &[]);
    let ast = |statement: &str| {
        folder.run(&["parse", "g.sdf3", "--start", "Exp", "-e", statement, "--count"]).out
    };
    for expression in ["a - b - c", "a - b * c", "a + b - c", "a < b - c", "!a - b"] {
        assert_eq!(ast(expression), "1\n", "{expression} in\n{}", folder.read("g.sdf3"));
    }
}

#[test]
fn the_module_that_has_the_sort_is_imported() {
    let main = "module g\nimports lex\ncontext-free start-symbols S\n\
                context-free syntax\n  S.Print = \"print\" Exp\n";
    let folder = Folder::new()
        .with("g.sdf3", main)
        .with("lex.sdf3", "module lex lexical syntax  INT = [0-9]+  LAYOUT = [\\ ]")
        .with("exp.sdf3", "module exp imports lex context-free syntax  Exp.Num = INT");
    folder.run(&["why", "g.sdf3", "-e", "print 1", "--apply", "1"]).gives(0, &["Import exp."]);
    assert_eq!(folder.read("g.sdf3"), main.replace("lex", "lex exp"));
}

#[test]
fn another_grammar_in_the_folder_is_not_imported() {
    let other = "module other context-free start-symbols Exp context-free syntax Exp.Ask = \"?\"";
    let folder = language().with("other.sdf3", other);
    let run = folder.run(&["why", "g.sdf3", "-e", &program("x = ?;"), "--all"]).gives(1, &[]);
    assert!(!run.out.contains("Import"), "{}", run.out);
}

#[test]
fn a_keyword_joins_the_list_of_keywords() {
    let grammar = LANGUAGE.replace("  Exp.Var ", "  Exp.Nil     = \"nil\"\n  Exp.Var ");
    let folder = Folder::new().with("g.sdf3", grammar);
    folder.run(&["why", "g.sdf3", "-e", &program("x = nil;"), "--apply", "1"]).gives(0, &[]);
    assert!(folder.read("g.sdf3").contains("  Keyword = \"nil\"\n"));
}

#[test]
fn an_operator_that_has_lost_its_priority_goes_back_into_the_chain() {
    assert_restored("Exp.Mul > Exp.Add", "Exp.Add", &program("x = a + b * c;"));
}

#[test]
fn without_a_fix_the_line_is_still_named() {
    let input = program("x = [[1 | 2 ? 3 @ 4 # 5 $ 6 % 7 ^ 8]];");
    let report = language().run(&["why", "g.sdf3", "-e", &input, "--format", "json"]).json();
    assert_eq!(report["fixes"], serde_json::json!([]));
    assert_eq!(report["causes"][0]["line"], 15, "{report:#}");
}

#[test]
fn a_call_without_arguments_is_not_blamed_on_the_input() {
    let folder = damaged(r#"{Exp ","}*"#, r#"{Exp ","}+"#);
    let report = folder.run(&["why", "g.sdf3", "-e", &program("x = now();"), "--format", "json"]);
    assert_eq!(report.json()["causes"][0]["kind"], "production");
}

#[test]
fn a_sign_becomes_a_prefix_operator_and_is_not_demanded_of_all_numbers() {
    let folder = language();
    folder.run(&["why", "g.sdf3", "-e", &program("x = -1;"), "--apply", "1"]).gives(0, &[]);
    folder
        .run(&["parse", "g.sdf3", "-e", &program("x = -y + 1;"), "--format", "aterm"])
        .gives(0, &[r#"Add(Neg(Var("y")),Num("1"))"#]);
}

#[test]
fn a_sort_without_its_brackets_in_a_template_is_pointed_out() {
    damaged(r#""return" Exp? ";""#, "<return Exp;>")
        .run(&["check", "g.sdf3"])
        .gives(1, &["here `Exp` is text, and not the sort"]);
}

#[test]
fn an_unused_sort_of_spaces_is_not_taken_for_layout() {
    let text = LANGUAGE.replace("LAYOUT", "Layout");
    let run = Folder::new().with("g.sdf3", text).run(&["why", "g.sdf3", "-e", "fun f() { }"]);
    run.gives(1, &["Cause 1. The grammar defines no LAYOUT"]);
}
