//! `--budget` bounds a search, and extends it.

use crate::common::{self, Folder};

#[test]
fn a_spent_budget_is_reported() {
    common::run(&["why", "let", "-e", "let in = a in b", "--budget", "0"])
        .gives(1, &["The search stopped early"]);
}

#[test]
fn no_time_to_parse_is_not_a_syntax_error() {
    let folder = Folder::new().with("long", ["a"; 800].join("+")).with("short", "a");
    for call in
        [&["why", "sum", "long"][..], &["why", "sum", "short", "long"], &["shrink", "sum", "long"]]
    {
        folder
            .run(&[call, &["--budget", "0"]].concat())
            .gives(2, &["the time ran out", "--budget"]);
    }
}

#[test]
fn shrinking_without_time_prints_the_input_as_it_is() {
    let input = format!("{}1 2{}", "[".repeat(300), "]".repeat(300));
    let run = common::run(&["shrink", "json", "-e", &input, "--budget", "0"]);
    assert_eq!(run.gives(0, &["stopped early"]).out.trim_end(), input);
}

#[test]
fn an_input_is_mended_even_if_the_whole_table_is_too_large() {
    let call = ["why", "json", "-e", "[1 2]", "--max-states", "30"];
    common::run(&call).gives(1, &["insert `,`", "stopped early"]);
}

/// Without its restriction this grammar takes cubic time, and the input parses.
#[test]
fn a_larger_budget_allows_a_longer_trial() {
    let grammar = r#"module g exports context-free start-symbols S
        context-free syntax  "a" -> E  E "+" E -> E  "go" E -> S
        lexical restrictions "go" -/- [a-z]"#;
    let folder = Folder::new().with("g.sdf", grammar);
    let input = format!("go{}", ["a"; 200].join("+"));
    let why = |budget| {
        folder.run(&["why", "g.sdf", "-e", &input, "--budget", budget, "--format", "json"]).json()
    };
    assert_eq!(why("1")["stopped_early"], true);
    let report = why("600");
    let is_restriction = |cause: &serde_json::Value| cause["kind"] == "follow-restriction";
    assert!(report["causes"].as_array().unwrap().iter().any(is_restriction), "{report:#}");
}
