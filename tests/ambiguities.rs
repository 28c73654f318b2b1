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
