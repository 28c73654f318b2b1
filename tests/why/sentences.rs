//! `shrink` and `generate`.

use crate::common::Folder;
use crate::language::{damaged, language, program};

const FILLING: &str = "int count = f(1, 2) * 3;\nwhile (count < 10) { count = count + 1; }\n";

#[test]
fn a_failure_is_cut_down_to_a_few_tokens() {
    let folder = damaged("Exp?", "Exp");
    let input = program(&format!("{FILLING}while (count) {{ return; }}\n{FILLING}"));
    let small = folder.run(&["shrink", "g.sdf3", "-e", &input]).gives(0, &["return;"]).out;
    assert!(small.len() < 25, "{small}");
    folder.run(&["parse", "g.sdf3", "-e", &small]).gives(1, &["unexpected ';'"]);
    language().run(&["parse", "g.sdf3", "-e", &small]).gives(0, &[]);
}

#[test]
fn an_ambiguity_is_cut_down_to_a_few_tokens() {
    let folder = damaged(r#""*" Exp {left}"#, r#""*" Exp"#);
    let input = program(&format!("{FILLING}x = f(1 + a * g(b, c) * (d + e));\n{FILLING}"));
    let small = folder.run(&["shrink", "g.sdf3", "-e", &input]).gives(0, &[]).out;
    assert!(small.len() < 30, "{small}");
    assert_eq!(folder.run(&["parse", "g.sdf3", "-e", &small, "--count"]).out, "2\n");
}

#[test]
fn an_input_without_trouble_is_not_cut_down() {
    language().run(&["shrink", "g.sdf3", "-e", &program(FILLING)]).gives(1, &["has one tree"]);
}

#[test]
fn generated_sentences_parse_and_depend_only_on_the_seed() {
    let mut folder = language();
    let generate = |folder: &Folder, seed| {
        folder.run(&["generate", "g.sdf3", "--count", "60", "--seed", seed, "--format", "json"]).out
    };
    let sentences = generate(&folder, "7");
    assert_eq!(sentences, generate(&folder, "7"));
    assert_ne!(sentences, generate(&folder, "8"));
    for (number, line) in sentences.lines().enumerate() {
        let sentence: serde_json::Value = line.parse().unwrap();
        folder = folder.with(&format!("out/{number}.txt"), sentence["input"].as_str().unwrap());
    }
    folder.run(&["why", "g.sdf3", "out"]).gives(0, &["Each of 60 files parses and has one tree."]);
    for word in ["while", "return", "continue", "bool", "!", "<"] {
        assert!(sentences.contains(word), "no sentence has {word}");
    }
}
