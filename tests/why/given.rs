//! What the author can tell `why`, and the choice that it shows where nothing decides.

use serde_json::Value;

use crate::common::Folder;
use crate::language::{LANGUAGE, damaged, language, program};

fn report(folder: &Folder, input: &str, flags: &[&str]) -> Value {
    folder.run(&[&["why", "g.sdf3", "-e", input, "--format", "json"], flags].concat()).json()
}

fn blames_input(report: &Value) -> bool {
    report["causes"].as_array().unwrap().iter().any(|cause| cause["kind"] == "input")
}

#[test]
fn a_valid_input_is_never_blamed() {
    let input = program("x = not y;");
    assert!(blames_input(&report(&language(), &input, &[])));
    let valid = report(&language(), &input, &["--valid"]);
    assert!(!blames_input(&valid), "{valid:#}");
    assert_eq!(valid["input_fixes"], serde_json::json!([]));
    assert_eq!(valid["fixes"][0]["phrase"]["sort"], "Exp", "{valid:#}");
}

#[test]
fn an_example_is_valid() {
    let input = program("x = not y;");
    let folder = language().with("good/a", &input);
    assert!(!blames_input(&report(&folder, &input, &["--examples", "good"])));
}

#[test]
fn each_fix_makes_the_span_a_phrase_of_the_sort() {
    let input = program("x = y @ z;");
    for (span, sort) in [("2:5..2:10", "Exp"), ("2:1..2:11", "Stm")] {
        let flags = ["--valid", "--span", span, "--as", sort];
        let found = report(&language(), &input, &flags);
        assert_eq!(found["answer"]["kind"], "not-a-phrase");
        let fixes = found["fixes"].as_array().unwrap().len();
        assert!(fixes > 0);
        for number in (1..=fixes).map(|number| number.to_string()) {
            let folder = language();
            folder
                .run(&[&["why", "g.sdf3", "-e", &input, "--apply", &number], &flags[..]].concat());
            assert_eq!(report(&folder, &input, &flags[1..])["answer"]["kind"], "lives");
        }
    }
}

#[test]
fn a_span_chooses_the_reading_of_an_ambiguity() {
    let folder = damaged(r#""+" Exp {left}"#, r#""+" Exp"#);
    let input = program("x = a + b + c;");
    let flags = ["--valid", "--span", "2:9..2:14", "--as", "Exp", "--apply", "1"];
    folder.run(&[&["why", "g.sdf3", "-e", &input], &flags[..]].concat()).gives(0, &[]);
    assert_eq!(folder.read("g.sdf3"), LANGUAGE.replace(r#""+" Exp {left}"#, r#""+" Exp {right}"#));
}

#[test]
fn a_choice_has_different_trees_and_ends_with_a_command_that_runs() {
    let folder = language().with("it's.txt", program("x = a ? b : c;"));
    let out = folder.run(&["why", "g.sdf3", "it's.txt", "--valid"]).gives(1, &["a choice of"]).out;
    let mut trees: Vec<_> = out.lines().filter(|line| line.starts_with("  tree ")).collect();
    let shown = trees.len();
    trees.dedup();
    assert!((2..=3).contains(&shown) && trees.len() == shown, "{out}");
    let command = out.lines().last().unwrap();
    let flags = command.strip_prefix(r"  sglrdb why g.sdf3 'it'\''s.txt' ").expect(&out);
    let flags: Vec<_> = flags.split(' ').collect();
    assert!(flags.contains(&"--span"), "{out}");
    folder.run(&[&["why", "g.sdf3", "it's.txt"], &flags[..]].concat()).gives(1, &["Fix 1"]);
}

#[test]
fn a_blamed_input_can_be_declared_right() {
    let run = language().run(&["why", "g.sdf3", "-e", "fun f() { x = 1 }"]);
    assert!(run.out.ends_with("sglrdb why g.sdf3 -e 'fun f() { x = 1 }' --valid\n"), "{}", run.out);
}

#[test]
fn custom_alone_makes_no_fix_likely() {
    let run = Folder::new().run(&["why", "sum", "-e", "a+b+c", "--format", "json"]);
    assert_eq!(run.json()["fixes"][0]["trust"], "guess");
}
