//! `--algorithm`, `--scanner`, constraints on data and declared operators, from the command line.

mod common;

use common::{Folder, run};

#[test]
fn every_algorithm_prints_the_same() {
    let cases =
        [("let", "let x = f y in x"), ("sum", "a+b+c+d"), ("abc", "aabbc"), ("let", "let in")];
    for (grammar, text) in cases {
        let parse = |algorithm| {
            let result = run(&["parse", grammar, "-e", text, "--algorithm", algorithm, "--count"]);
            (result.status, result.out, result.err)
        };
        assert_eq!(parse("earley"), parse("sglr"));
        assert_eq!(parse("gll"), parse("sglr"));
    }
    run(&["parse", "let", "--algorithm", "gll", "--rejects", "per-state"])
        .gives(2, &["gll has no states"]);
    let folder = Folder::new().with("good", "1:a,").with("bad", "2:a,");
    folder.run(&["parse", "fields", "good", "bad"]).gives(1, &["good", "bad"]);
}

#[test]
fn traces_tell_deductions_and_calls() {
    let trace = |more: &[&str]| run(&[&["trace", "expressions", "--algorithm"], more].concat());
    trace(&["earley"]).gives(0, &["predict", "scan", "complete", "may not predict", "accept"]);
    trace(&["gll"]).gives(0, &["A call enters", "An enter filter stops", "returns to its callers"]);
    trace(&["gll", "-e", "a+"]).gives(1, &["no sentence", "the input ends too early"]);
    let json = trace(&["earley", "--format", "json"]).out;
    let mut steps =
        json.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let forbidden = steps.find(|step| step["event"] == "forbid").unwrap();
    assert_eq!(forbidden["child"]["text"], r#"Exp "+" Exp -> Exp"#);
    assert_eq!(forbidden["by"]["line"], 12);
}

#[test]
fn the_profile_compares_all_three() {
    let json = run(&["profile", "sum", "--compare", "--format", "json"]).json();
    let rows = json["algorithms"].as_array().unwrap();
    assert!(rows.len() == 3 && rows.iter().all(|row| row["count"] == "2"), "{json}");
    run(&["profile", "fields", "--compare"]).gives(0, &["sglr    cannot follow", "1 tree"]);
    run(&["profile", "fields"]).gives(2, &["reads a parameter"]);
}

#[test]
fn why_blames_a_scanner_only_if_the_input_parses_without_it() {
    let why = |more: &[&str]| {
        run(&[&["why", "pli", "--scanner", "classic", "--format", "json"], more].concat()).json()
    };
    let cause = &why(&[])["causes"][0];
    assert_eq!((&cause["kind"], &cause["span"]["start"]), (&"scanner".into(), &3.into()));
    let causes = why(&["-e", "IF A THEN B ="])["causes"].to_string();
    assert!(causes.contains("input") && !causes.contains("scanner"), "{causes}");
}

#[test]
fn why_blames_a_data_constraint() {
    let json = run(&["why", "tags", "-e", "<a><bc></a></bc>", "--format", "json"]).json();
    let causes = json["causes"].as_array().unwrap();
    assert!(
        causes.iter().any(|one| one["kind"] == "data-constraint" && one["line"] == 7),
        "{json}"
    );
    run(&["why", "fields", "-e", "2:a,b,"]).gives(1, &["fields.sdf:16", "the parameter n is 0"]);
    run(&["parse", "fields", "-e", "1:ab"]).gives(1, &["1:4"]);
    run(&["parse", "fields", "-e", "1:a,?"]).gives(1, &["expected Field or the end"]);
}

#[test]
fn parameters_that_never_end_stop_at_the_limit() {
    let grammar = r#"module g exports start-symbols S
        syntax  s:S [a] -> S {pass("s(n = n + 1)")}  t:S -> T {pass("t(n = 0)")}  [a] -> S {where("n == 3")}"#;
    let arguments = ["parse", "g.sdf", "--start", "T", "-e", "aa", "--max-forest", "5"];
    Folder::new().with("g.sdf", grammar).run(&arguments).gives(2, &["grows past 5 MB"]);
}

/// Example 5.17 of Klint and Visser: each of the five trees, and the declarations that it needs.
#[test]
fn declarations_choose_each_tree_of_the_paper() {
    let cases = [
        ("+ > *.", r#"Apply(Apply("a","+","b"),"*",Apply("c","+","d"))"#),
        ("+ L *. + L +.", r#"Apply(Apply(Apply("a","+","b"),"*","c"),"+","d")"#),
        ("* > +. + L +.", r#"Apply(Apply("a","+",Apply("b","*","c")),"+","d")"#),
        ("* > +. + R +.", r#"Apply("a","+",Apply(Apply("b","*","c"),"+","d"))"#),
        ("+ R *. + R +.", r#"Apply("a","+",Apply("b","*",Apply("c","+","d")))"#),
    ];
    for (declarations, tree) in cases {
        let text = format!("{declarations} a + b * c + d.");
        let arguments = ["--filter", "declared-operators", "--format", "aterm", "-e", &text];
        let out = run(&[&["parse", "prolog"], &arguments[..]].concat()).gives(0, &[tree]).out;
        assert!(!out.contains("amb"), "{out}");
    }
}

#[test]
fn a_fix_is_confirmed_with_the_scanner() {
    let grammar = r#"module G context-free start-symbols S
        context-free syntax  S.Two = "++"  S.B = "b" S
        lexical syntax  Id = [a]* [b]  LAYOUT = [\ ]
        context-free restrictions  LAYOUT? -/- [\ ]"#;
    let folder = Folder::new().with("G.sdf3", grammar);
    let fixes = |scanner| {
        let call = ["why", "G.sdf3", "-e", "+ +b", "--scanner", scanner, "--format", "json"];
        folder.run(&call).json()["fixes"].as_array().unwrap().len()
    };
    assert!(fixes("none") > 0);
    assert_eq!(fixes("classic"), 0);
}
