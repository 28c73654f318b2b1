//! Faults of the input.

use serde_json::Value;

use crate::common::Folder;
use crate::language::{LANGUAGE, language, program};

fn report(folder: &Folder, input: &str) -> Value {
    folder.run(&["why", "g.sdf3", "-e", input, "--format", "json"]).gives(1, &[]).json()
}

/// Checks that the input is blamed, and returns it as its first fix leaves it.
#[track_caller]
fn mended(folder: &Folder, input: &str) -> String {
    let report = report(folder, input);
    assert_eq!(report["causes"][0]["kind"], "input", "{report:#}");
    let mut chars: Vec<char> = input.chars().collect();
    let mut edits = report["input_fixes"][0]["edits"].as_array().unwrap().clone();
    edits.sort_by_key(|edit| edit["start"].as_u64());
    for edit in edits.iter().rev() {
        let [start, end] = ["start", "end"].map(|key| edit[key].as_u64().unwrap() as usize);
        chars.splice(start..end, edit["text"].as_str().unwrap().chars());
    }
    let text = String::from_iter(chars);
    assert_eq!(folder.run(&["parse", "g.sdf3", "-e", &text, "--count"]).out, "1\n");
    text
}

#[test]
fn a_token_is_inserted_deleted_or_replaced() {
    let cases = [
        ("x = 1\ny = 2;", "x = 1;\ny = 2;"),
        ("x = f(a, b;", "x = f(a, b);"),
        ("x = f(a));", "x = f(a);"),
        ("retrun x;", "return x;"),
        ("x = f(y;\na = 1\nb = 2;", "x = f(y);\na = 1;\nb = 2;"),
        ("x = f(y; retrun x;", "x = f(y); return x;"),
        ("whlie (x) { break; }", "while (x) { break; }"),
    ];
    for (wrong, right) in cases {
        assert_eq!(mended(&language(), &program(wrong)), program(right));
    }
}

#[test]
fn later_errors_are_reported_too() {
    let input = program("x = 1\ny = 2;\nz = 3;\nretrun z;");
    assert_eq!(mended(&language(), &input), program("x = 1;\ny = 2;\nz = 3;\nreturn z;"));
    language()
        .run(&["why", "g.sdf3", "-e", &input])
        .gives(1, &["insert `;` after `1`", "Then write `return` for `retrun` at 5:1"]);
}

#[test]
fn a_reserved_word_as_a_name_is_renamed_and_stays_reserved() {
    let input = program("int while = 3;");
    language()
        .run(&["why", "g.sdf3", "-e", &input])
        .gives(1, &["rename the reserved word `while`"]);
    assert_eq!(report(&language(), &input)["fixes"], serde_json::json!([]));
}

#[test]
fn a_missing_brace_goes_where_the_indentation_ends() {
    let right = "fun a() {\n  while (x) {\n    x = 1;\n  }\n  return x;\n}\nfun b() {\n}\n";
    assert_eq!(mended(&language(), &right.replace("  }\n", "")), right);
}

#[test]
fn a_line_is_indented() {
    let grammar = r#"module g context-free start-symbols S
        context-free syntax
          S.If = "if" ID ":" body:S {layout(indent "if" body)}
          S.Do = ID
        lexical syntax  ID = [a-z]  LAYOUT = [\ \n]
        context-free restrictions  LAYOUT? -/- [\ \n]"#;
    Folder::new()
        .with("g.sdf3", grammar)
        .run(&["why", "g.sdf3", "-e", "if a:\nb"])
        .gives(1, &["indent line 2"]);
}

#[test]
fn parse_names_the_best_edit_and_no_input_is_written_to() {
    let input = program("x = 1");
    let folder = language().with("a.txt", &input);
    folder.run(&["parse", "g.sdf3", "a.txt"]).gives(1, &["insert `;` after `1`"]);
    folder.run(&["why", "g.sdf3", "a.txt", "--apply", "1"]).gives(2, &["there is no fix 1"]);
    assert_eq!(folder.read("a.txt"), input);
}

#[test]
fn a_keyword_that_has_run_into_a_name() {
    let report = report(&language(), "funmain() { }");
    let edit = &report["input_fixes"][0]["edits"][0];
    assert_eq!((&edit["start"], &edit["text"]), (&3.into(), &" ".into()), "{report:#}");
    assert_eq!(report["fixes"], serde_json::json!([]));
    assert_eq!(report["causes"][0]["kind"], "follow-restriction");
}

#[test]
fn a_semicolon_in_the_middle_of_a_line_is_only_a_guess() {
    let answer = |statements| language().run(&["why", "g.sdf3", "-e", &program(statements)]);
    answer("x = 1\ny = 2;").gives(1, &["The input is the likelier culprit: insert `;`"]);
    answer("x = 1 y = 2;").gives(1, &["The input is the likelier culprit, at a guess: insert `;`"]);
}

#[test]
fn a_reserved_word_without_a_use_is_not_made_a_kind_of_name() {
    let keywords =
        LANGUAGE.replace("  Keyword = \"int\"", "  Keyword = \"int\"\n  Keyword = \"goto\"");
    let names =
        keywords.replace("Param.Param = Type ID", "Param.Param = Type Name\n  Name.Name = ID");
    let report = report(&Folder::new().with("g.sdf3", names), "fun main(int goto) { }");
    for fix in report["fixes"].as_array().unwrap() {
        assert!(!fix["edits"].to_string().contains("goto"), "{fix:#}");
    }
}

#[test]
fn a_reserved_word_does_not_begin_what_names_begin() {
    let grammar = LANGUAGE
        .replace("  Keyword = \"int\"", "  Keyword = \"int\"\n  Keyword = \"goto\"")
        .replace("Type ID \"=\" Exp \";\"", "Type Init \";\"\n  Init.Init = ID \"=\" Exp");
    let report = report(&Folder::new().with("g.sdf3", grammar), &program("int goto = 1;"));
    assert!(!report["fixes"].to_string().contains("Init.Goto"), "{report:#}");
}

#[test]
fn an_error_in_a_header_is_mended_though_the_body_has_another() {
    let wrong = "fun f(int a {\n  a = 1;\n  b = 2\n}\n";
    assert_eq!(mended(&language(), wrong), "fun f(int a) {\n  a = 1;\n  b = 2;\n}\n");
}

#[test]
fn freeing_a_keyword_stays_a_guess_however_often_it_is_used_as_a_name() {
    let run = Folder::new().run(&["why", "let", "-e", "let in = x in in", "--format", "json"]);
    assert_eq!(run.json()["fixes"][0]["trust"], "guess");
}
