//! `sglrdb ambiguities`

mod common;

use common::{Folder, Run};

const SUMS: &str = r#"module Sums exports context-free start-symbols Exp
context-free syntax
  Id          -> Exp
  Exp "+" Exp -> Exp
lexical syntax
  [a-z] -> Id
"#;

fn search(folder: &Folder, flags: &[&str]) -> Run {
    folder.run(&[&["ambiguities", "Sums.sdf", "--rounds", "2"], flags].concat())
}

#[test]
fn a_finding_has_its_readings_and_a_fix_that_leads_to_a_proof() {
    let folder = Folder::new().with("Sums.sdf", SUMS);
    let json = search(&folder, &["--format", "json"]).gives(1, &[]).json();
    assert_eq!(json["unambiguous"], false);
    assert_eq!(json["ambiguities"][0]["input"], "x+y+z");
    assert_eq!(json["ambiguities"][0]["readings"].as_array().unwrap().len(), 2);
    assert_eq!(json["ambiguities"][0]["productions"][0]["line"], 4);
    search(&folder, &["--apply", "2"]).gives(2, &["there is no fix 2"]);
    search(&folder, &["--apply", "1"]).gives(0, &["Found x+y+z", "[x+y]+z", "fix 1 is written"]);
    assert_eq!(search(&folder, &["--format", "json"]).gives(0, &[]).json()["unambiguous"], true);
}

#[test]
fn without_a_proof_it_says_what_was_covered() {
    let palindromes = r#"module Sums exports context-free start-symbols P
        context-free syntax  "a" P "a" -> P  "b" P "b" -> P  -> P"#;
    let folder = Folder::new().with("Sums.sdf", palindromes);
    search(&folder, &[]).gives(0, &["does not prove", "3 of 3 productions"]);
}

#[test]
fn a_baseline_accepts_old_causes_through_a_renaming_but_no_new_one() {
    let folder = Folder::new().with("Sums.sdf", SUMS);
    let baseline = ["--baseline", "known.toml"];
    let accept = ["--baseline", "known.toml", "--accept"];
    search(&folder, &baseline).gives(2, &["known.toml"]);
    search(&folder, &accept).gives(0, &["1 ambiguity added"]);
    let commented = folder.read("known.toml") + "# Until the next release.";
    let folder = folder.with("known.toml", &commented).with("Sums.sdf", SUMS.replace("Exp", "E"));
    search(&folder, &baseline).gives(0, &["but the 1 in the baseline"]);

    let folder = folder.with("Sums.sdf", format!("{SUMS}context-free syntax \"-\" Exp -> Exp"));
    let run = search(&folder, &baseline).gives(1, &["-x+y", "besides the 1 in the baseline"]);
    assert!(!run.out.contains("Found x+y+z"), "{}", run.out);
    search(&folder, &accept).gives(0, &[]);
    assert!(folder.read("known.toml").starts_with(&commented));
    search(&folder, &baseline).gives(0, &["but the 2 in the baseline"]);

    let folder = folder.with("known.toml", "version = 2");
    search(&folder, &accept).gives(2, &["has version 2"]);
}

#[test]
fn a_budget_must_be_a_positive_time() {
    for budget in ["0", "nan", "1e99", "soon"] {
        common::run(&["ambiguities", "sum", "--budget", budget]).gives(2, &["--budget"]);
    }
}

#[test]
fn a_baseline_that_is_a_list_is_extended_in_its_brackets() {
    let other = r#"{ input = "a", kind = "other", productions = [] }"#;
    let lists = [
        "[]".to_owned(),
        "[ # stays\n]".to_owned(),
        format!("[{other}]"),
        format!("[\n  {other} # stays\n]"),
        format!("[\n  {other}, # stays\n]"),
    ];
    let search = ["ambiguities", "sum", "--rounds", "1", "--baseline", "b.toml"];
    for list in lists {
        let folder =
            Folder::new().with("b.toml", format!("accepted = {list} # too\nversion = 1\n"));
        folder.run(&search).gives(1, &[]);
        folder.run(&[&search[..], &["--accept"]].concat()).gives(0, &["1 ambiguity added"]);
        folder.run(&search).gives(0, &[]);
        let text = folder.read("b.toml");
        assert!(text.ends_with(" },\n] # too\nversion = 1\n"), "{text}");
        for part in [other, "# stays"] {
            assert_eq!(text.contains(part), list.contains(part), "{text}");
        }
    }
}

const CALCULATORS: [(&str, &str); 3] = [
    (
        "C.sdf3",
        "module C context-free start-symbols E
context-free syntax
  E.N = D
  E.Add = <<E> + <E>> {left}
  E.Sub = <<E> - <E>>
  E.Mul = <<E> * <E>>
  E.Pow = <<E> ^ <E>>
  E.Odd = <<E> @ <E>>
context-free priorities
  E.Add > E.Mul
lexical syntax D = [0-9]",
    ),
    (
        "C.sdf",
        r#"module C exports context-free start-symbols E
lexical syntax [0-9] -> D
context-free syntax
  D -> E {cons("N")}
  E "+" E -> E {cons("Add"), left}
  E "-" E -> E {cons("Sub")}
  E "*" E -> E {cons("Mul")}
  E "^" E -> E {cons("Pow")}
  E "@" E -> E {cons("Odd")}
context-free priorities
  E "+" E -> E > E "*" E -> E"#,
    ),
    (
        "C.rsc",
        r#"module C
lexical D = [0-9];
start syntax E
  = N: D
  | Sub: E "-" E // a comment
  | left Add: E "+" E
  > Mul: E "*" E
  | Pow: E "^" E
  | Odd: E "@" E
  ;"#,
    ),
];

#[test]
fn an_incomplete_table_is_one_finding_whose_fix_keeps_what_is_declared() {
    for (file, text) in CALCULATORS {
        let folder = Folder::new().with(file, text);
        let search =
            |flags: &[&str]| folder.run(&[&["ambiguities", file, "--rounds", "1"], flags].concat());
        let json = search(&["--format", "json"]).json();
        let [finding] = &json["ambiguities"].as_array().unwrap()[..] else { panic!("{json:#}") };
        assert!(finding["includes"].as_array().unwrap().len() > 3, "{json:#}");
        let mut rows = finding["table"].as_array().unwrap().iter();
        assert!(rows.any(|row| row["operators"][0] == "_ @ _" && row["basis"] == "a guess"));
        assert_eq!(search(&["--format", "short"]).out.lines().count(), 1);
        let run = search(&["--apply", "1"]).gives(0, &["Found 1 ambiguity", "_ + _"]);
        assert_eq!(run.out.matches("Found ").count(), 2, "{}", run.out);

        search(&[]).gives(0, &[]);
        let parse = |input| folder.run(&["parse", file, "-e", input, "--format", "aterm"]).out;
        assert!(parse("1+2*3").starts_with("Mul(Add("), "{}", folder.read(file));
        assert!(parse("1-2+3").starts_with("Add(Sub(") && parse("1^2^3").starts_with("Pow(N("));
        assert_eq!(folder.read(file).contains("\"-\" E // a comment"), file == "C.rsc");
    }
}

#[test]
fn a_baseline_has_each_gap_of_a_table_so_that_a_new_one_is_found() {
    let (file, text) = CALCULATORS[0];
    let search = ["ambiguities", file, "--rounds", "1", "--baseline", "b.toml"];
    let folder = Folder::new().with(file, text);
    folder.run(&[&search[..], &["--accept"]].concat()).gives(0, &["13 ambiguities added"]);
    folder.run(&search).gives(0, &["but the 13 in the baseline"]);
    let folder = folder.with(file, text.replace("  E.N = D", "  E.N = D\n  E.Not = <!<E>>"));
    folder.run(&search).gives(1, &["Found 1 ambiguity besides the 13"]);
}

#[test]
fn a_baseline_holds_when_its_cause_has_got_a_class_of_its_own() {
    let grammar = r#"module G
        lexical Id = [a-z];
        start syntax E = | v: Id | neg: "-" E > left sub: E "-" E;"#;
    let baseline = r#"version = 1
        accepted = [{ input = "-", kind = "unknown", productions = [] }]"#;
    let folder = Folder::new().with("G.rsc", grammar).with("b.toml", baseline);
    let search = ["ambiguities", "G.rsc", "--rounds", "1"];
    folder.run(&search).gives(1, &["empty-alternative"]);
    folder.run(&[&search[..], &["--baseline", "b.toml"]].concat()).gives(0, &["in the baseline"]);
}
