//! The troubles of many files are grouped by cause.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use sglr_engine::{Budget, Input, Inquiry, Loader, TroubleKind};

use crate::common::Folder;
use crate::language::{LANGUAGE, damaged, language, program};

/// Three files need a `return` without a value, and one has a slip.
fn project() -> Folder {
    damaged("Exp?", "Exp")
        .with("src/a.txt", program("int x = f(1, 2);\nreturn;"))
        .with("src/b.txt", program("while (a < b) {\n  a = a + 1;\n  return;\n}"))
        .with("src/c.txt", program("x = 1;\nbreak;\nreturn;"))
        .with("src/d.txt", program("x = f(1;"))
        .with("src/e.txt", program("return 1;"))
}

#[test]
fn the_largest_group_comes_first_with_its_smallest_example() {
    let run = project().run(&["why", "g.sdf3", "src", "--format", "json"]).gives(1, &[]);
    let groups: Vec<Value> = run.out.lines().map(|line| line.parse().unwrap()).collect();
    let files: Vec<_> = groups.iter().map(|group| &group["files"]).collect();
    assert_eq!(files, [&json!(["src/c.txt", "src/a.txt", "src/b.txt"]), &json!(["src/d.txt"])]);
    assert!(groups[0]["input"].as_str().unwrap().len() < 32, "{}", groups[0]["input"]);
    assert_eq!(groups[1]["causes"][0]["kind"], "input");
}

#[test]
fn the_fix_of_a_group_can_be_applied() {
    let folder = project();
    folder
        .run(&["why", "g.sdf3", "src", "--apply", "1"])
        .gives(0, &["Of 5 files, 4 fail or are ambiguous, for 2 reasons.", "Mends 3 of 4"]);
    folder.run(&["why", "g.sdf3", "src"]).gives(1, &["Of 5 files, 1 fails or is ambiguous"]);
}

#[test]
fn parse_ends_with_a_summary() {
    let run = project().run(&["parse", "g.sdf3", "src", "--count"]).gives(1, &[]);
    assert!(run.err.contains("5 files"), "{}", run.err);
}

fn groups(folder: &Folder, budget: &str) -> Vec<Value> {
    let run = folder.run(&["why", "g.sdf3", "src", "--format", "json", "--budget", budget]);
    run.gives(1, &[]).out.lines().map(|line| line.parse().unwrap()).collect()
}

fn sizes(groups: &[Value]) -> Vec<usize> {
    groups.iter().map(|group| group["files"].as_array().unwrap().len()).collect()
}

fn with_programs(folder: Folder, bodies: &[&str]) -> Folder {
    let add = |folder: Folder, (index, body): (usize, &&str)| {
        folder.with(&format!("src/{index}"), program(body))
    };
    bodies.iter().enumerate().fold(folder, add)
}

#[test]
fn every_file_is_counted_and_sorted_whatever_the_budget() {
    let long = "x = f(1, 2);\n".repeat(5_000);
    let folder = project().with("src/long.txt", program(&format!("{long}return;")));
    let run = folder.run(&["why", "g.sdf3", "src", "--budget", "0"]).gives(
        1,
        &["An error in 4 files, as at src/c.txt:4:7\n    return;\n", "The search stopped early"],
    );
    let count = "5 of 6 files have no single tree: 5 with a syntax error, 0 ambiguous.\n";
    assert!(run.out.starts_with(count), "{}", run.out);
    let groups = groups(&folder, "0");
    assert_eq!((sizes(&groups), &groups[0]["input"]), (vec![4, 1], &json!("return;")));
}

#[test]
fn what_one_fix_mends_is_one_group_however_it_fails() {
    let bodies = ["x = 1 < 2;", "while (a < b) break;", "return f(a < b);", "x = (1;", "y = (2;"];
    let grammar = LANGUAGE.replace("  Exp.Less    = Exp \"<\" Exp {left}\n", "");
    let folder = Folder::new().with("g.sdf3", grammar.replace(" > Exp.Less", ""));
    let groups = groups(&with_programs(folder, &bodies), "600");
    assert_eq!(sizes(&groups), [3, 2]);
    assert_eq!(groups[0]["fixes"][0]["evidence"]["repaired_examples"], 3);
}

#[test]
fn a_file_that_only_looks_alike_is_not_in_the_group() {
    let bodies = ["x = 1;\ncontinue;", "continue;", "{ continue; }", "x = 1 +\ncontinue;"];
    let folder = with_programs(damaged("  Stm.Next    = \"continue\" \";\"\n", ""), &bodies);
    assert_eq!(sizes(&groups(&folder, "0")), [4]);
    let groups = groups(&folder, "600");
    assert_eq!((sizes(&groups), &groups[1]["files"]), (vec![3, 1], &json!(["src/3"])));
}

#[test]
fn many_files_with_one_failure_are_taken_to_be_right() {
    let blames_input = |bodies: &[&str]| {
        let groups = groups(&with_programs(language(), bodies), "600");
        assert_eq!(sizes(&groups), [bodies.len()]);
        groups[0]["causes"].as_array().unwrap().iter().any(|cause| cause["kind"] == "input")
    };
    assert!(blames_input(&["x = f(1,);"]));
    assert!(!blames_input(&["x = f(1,);", "y = g(a, b,);", "return h(2,);"]));
}

#[test]
fn the_example_has_no_comment() {
    let comments = r#"LAYOUT  = [\ \n]  LAYOUT = "/*" ~[\*]* "*/""#;
    let header = "/* Copyright (c) by the authors; all rights { reserved } */\n";
    let folder = damaged(r"LAYOUT  = [\ \n]", comments)
        .with("src/a", format!("{header}public {}", program("break;")))
        .with("src/b", format!("{header}{}{header}public {}", program(""), program("")));
    let [group] = &groups(&folder, "600")[..] else { panic!("one mistake is one group") };
    let example = group["input"].as_str().unwrap();
    assert!(example.starts_with("public") && !example.contains('*'), "{example}");
    assert_eq!([&group["places"][0]["line"], &group["places"][1]["line"]], [2, 6]);
}

#[test]
fn it_says_if_fixes_were_not_tried_on_all_good_files() {
    let padded = program(&format!("break;{}", " ".repeat(150_000)));
    let folder = ["x", "y", "z"]
        .iter()
        .fold(project(), |folder, name| folder.with(&format!("src/{name}.txt"), &padded));
    let run = folder.run(&["why", "g.sdf3", "src", "--budget", "600"]);
    run.gives(1, &["Fix 1 gets all 3 files past this error.", "tried on 3 of the 4 good files"]);
}

#[test]
fn a_fix_of_the_example_must_mend_the_real_file() {
    // On the one line of an example, a comment would hide the fault.
    let comments = r#"LAYOUT  = [\ \n]  LAYOUT = "//" ~[\n]* [\n]"#;
    let bodies = ["x = 1; // one\ny = f(x;\nz = 2; // two", "switch (x) {\ncase 1: break;\n}"];
    let groups = groups(&with_programs(damaged(r"LAYOUT  = [\ \n]", comments), &bodies), "600");
    let of = |file| groups.iter().find(|group| group["files"] == json!([file])).unwrap();
    assert_eq!(of("src/0")["input_fixes"][0]["edits"][0]["text"], ")");
    for fix in groups.iter().flat_map(|group| group["input_fixes"].as_array().unwrap()) {
        assert_ne!(fix["edits"][0]["text"], "//", "{fix}");
    }
}

#[test]
fn of_two_faults_in_one_construct_the_first_gets_its_fix() {
    let modifiers = r#"Mod.Public = "public"  Mod.Static = "static"  Fun.Fun = Mod* "fun""#;
    let mut folder = damaged(r#"Fun.Fun     = "fun""#, modifiers);
    for (name, rest) in [("a", "1 ? 2"), ("b", "where 3 % x"), ("c", "4 ^ 5")] {
        let text = format!("public sealed fun {name}() {rest} {{ return 1; }}");
        folder = folder.with(&format!("src/{name}"), text);
    }
    let groups = groups(&folder, "600");
    assert_eq!(sizes(&groups), [3]);
    let fix = &groups[0]["fixes"][0];
    assert!(fix["message"].as_str().unwrap().contains(r#"= "sealed"`"#), "{}", groups[0]);
    assert_eq!(fix["trust"], "guess");
}

#[test]
fn the_library_gives_all_groups_at_once() {
    let grammar = Loader::from_text("g.sdf3", &LANGUAGE.replace("Exp?", "Exp")).load().unwrap();
    let (grammar, bodies) =
        (Arc::new(grammar), ["x = f(1;", "return 1;", "{ return; }", "return;"]);
    let inputs = bodies.map(|body| Arc::new(Input::new(&program(body))));
    let survey = |budget: &Budget| {
        let inquiry = Inquiry::new(Arc::clone(&grammar), Arc::clone(&inputs[0]), budget);
        inquiry.survey(&inputs).unwrap()
    };
    let budget = Budget::new(Duration::from_secs(600));
    let troubles = survey(&budget);
    let places: Vec<_> = troubles.iter().map(|trouble| &trouble.places[..]).collect();
    assert_eq!(places, [&[(3, 19), (2, 21)][..], &[(0, 20)]]);
    assert!(!troubles[0].report.as_ref().unwrap().fixes.is_empty());
    budget.stop();
    let [unparsed] = &survey(&budget)[..] else { panic!("nothing is known of any") };
    assert_eq!((unparsed.kind, unparsed.places.len()), (TroubleKind::OutOfTime, 4));
}
