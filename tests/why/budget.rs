//! `--budget` bounds a search, and extends it.

use crate::common::{self, Folder};

#[test]
fn a_spent_budget_is_reported() {
    common::run(&["why", "let", "-e", "let in = a in b", "--budget", "0"])
        .gives(1, &["The search stopped early"]);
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
