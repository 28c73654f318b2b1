//! `parse`, `trace`, `normalize` and `table`, from the outside.

mod common;

use common::{Folder, run};
use serde_json::json;

#[test]
fn every_example_parses_its_own_input() {
    for name in ["expressions", "let", "abc", "json"] {
        let run = run(&["parse", name, "--count"]).gives(0, &[]);
        assert_eq!((run.out.as_str(), run.err.as_str()), ("1\n", ""), "{name}");
    }
}

#[test]
fn rejects_give_as_many_a_as_b_as_c() {
    for (input, status) in
        [("", 0), ("abc", 0), ("aaabbbccc", 0), ("aabbc", 1), ("abbcc", 1), ("aabcc", 1)]
    {
        run(&["parse", "abc", "-e", input]).gives(status, &[]);
    }
}

#[test]
fn trees_in_three_formats() {
    let parse = |format| run(&["parse", "let", "-e", "f x y", "--format", format]).gives(0, &[]);
    assert_eq!(parse("aterm").out, "App(App(Var(\"f\"),Var(\"x\")),Var(\"y\"))\n");
    assert_eq!(parse("tree").out, "App\n├─ App\n│  ├─ Var \"f\"\n│  └─ Var \"x\"\n└─ Var \"y\"\n");
    let json = parse("json").json();
    let root = &json["tree"]["terms"][json["tree"]["root"].as_u64().unwrap() as usize];
    assert_eq!(
        (&json["version"], &root["name"], &root["end"]),
        (&json!(1), &json!("App"), &json!(5))
    );
}

#[test]
fn an_ambiguous_input_parses_with_a_warning() {
    let run = run(&["parse", "sum", "-e", &["a"; 41].join("+"), "--count"])
        .gives(0, &["warning: the input is ambiguous"]);
    assert_eq!(run.out, "2622127042276492108820\n");
}

#[test]
fn a_syntax_error_has_a_place_and_expectations() {
    let run = run(&["parse", "json", "-e", "[\"é\",\n 1 2]", "--format", "json"]);
    let error = &run.gives(1, &["2 |  1 2]", r#"^ expected "," or "]""#]).json()["error"];
    assert_eq!(
        (&error["offset"], &error["line"], &error["column"]),
        (&json!(9), &json!(2), &json!(4))
    );
}

#[test]
fn unusable_calls_end_with_status_2() {
    let folder = Folder::new().with("bad.sdf", "module bad\nexports\n  syntax\n    \"a\" => A\n");
    folder
        .run(&["parse", "bad.sdf", "-e", "a"])
        .gives(2, &["bad.sdf:4:9", "\"a\" => A", "expected a symbol or `->`"]);
    folder.run(&["parse", "let", "missing.txt"]).gives(2, &["cannot read missing.txt"]);
    folder.run(&["parse", "let", "--start", "Trem"]).gives(2, &["nearest names: Term"]);
    folder.run(&["let"]).gives(2, &["needs a terminal", "sglrdb trace"]);
}

#[test]
fn trace_tells_each_step() {
    let text = run(&["trace", "let"]).gives(0, &[r#"rejects "let" as Var by let.sdf:19"#]).out;
    let lines = run(&["trace", "let", "--format", "json"]).out;
    let records: Vec<serde_json::Value> =
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(records.len(), text.lines().count());
    assert_eq!(records.iter().filter(|record| record["event"] == "reject").count(), 2);
    assert_eq!(records.last().unwrap()["event"], "accept");
}

#[test]
fn normalize_and_table_show_the_grammar() {
    let normal_form =
        run(&["normalize", "let"]).gives(0, &["<Term-CF> <LAYOUT?-CF> <Term-CF> -> <Term-CF>"]).out;
    let folder = Folder::new().with("normal.sdf", normal_form);
    folder.run(&["parse", "normal.sdf", "-e", "let x = y in x"]).gives(0, &["Let"]);
    run(&["table", "sum"])
        .gives(0, &["state 0\n", r#"E "+" E • -> E"#, " states, ", "1 conflict, "]);
}

#[test]
fn a_normal_form_with_invisible_characters_loads_again() {
    let grammar = "module g exports start-symbols S syntax \"a\u{a0}\u{ad}\" -> S";
    let folder = Folder::new().with("g.sdf", grammar);
    let normal_form = folder.run(&["normalize", "g.sdf"]).gives(0, &[]).out;
    let folder = folder.with("again.sdf", normal_form);
    folder.run(&["parse", "again.sdf", "-e", "a\u{a0}\u{ad}", "--count"]).gives(0, &["1"]);
}

#[test]
fn escape_sequences_stay_text() {
    let folder = Folder::new().with(
        "g.sdf",
        "module g exports start-symbols S syntax ~[x]+ \"\x1b[1m\" -> S {cons(\"\x1b\")}",
    );
    for arguments in [&["parse"][..], &["parse", "--format", "json"], &["trace"]] {
        for input in ["\u{9b}2J\x1b[1m", "\x1b[2Jx"] {
            let run = folder.run(&[arguments, &["g.sdf", "-e", input]].concat());
            assert!(
                run.status < 2 && !(run.out + &run.err).contains(['\x1b', '\u{9b}']),
                "{arguments:?} on {input:?}"
            );
        }
    }
}

#[test]
fn many_files_get_a_line_each() {
    let folder = Folder::new().with("one", "a+b").with("two", "a+b+c").with("bad", "a+");
    let run = folder.run(&["parse", "sum", "two", "bad", "one"]).gives(1, &[]);
    assert_eq!(
        run.out,
        "two: 2 trees\nbad:1:3: syntax error: the input ends too early; expected E\none: 1 tree\n"
    );
    folder.run(&["parse", "sum", "one", "two", "--count"]).gives(0, &["one: 1\ntwo: 2\n"]);
    folder
        .run(&["parse", "sum", "one", "none", "--format", "json"])
        .gives(2, &[r#""file":"one","count":"1""#, r#""unusable":"cannot read none"#]);
}

#[test]
fn the_profile_names_the_work_that_dies() {
    let grammar =
        "module g exports start-symbols S syntax\nA+ [x] -> S\nB+ [y] -> S\n[a] -> A\n[a] -> B";
    let profile = Folder::new()
        .with("g.sdf", grammar)
        .run(&["profile", "g.sdf", "-e", "aaay", "--format", "json"])
        .json();
    let wasteful = profile["productions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| (entry["text"].as_str().unwrap(), entry["wasted"].as_u64().unwrap()));
    assert_eq!(wasteful.collect::<Vec<_>>(), [("[a] -> A", 2), ("A -> A+", 1), ("A+ A -> A+", 1)]);
    assert_eq!(profile["stacks"], json!([1, 5, 6, 4, 3]));
}

#[test]
fn pictures_mark_rejects_and_ambiguities_and_keep_text_as_text() {
    run(&["export", "let", "--picture", "stacks", "--step", "25"])
        .gives(0, &["stroke-dasharray", ">Var ✗<"]);
    run(&["export", "sum", "--format", "dot"]).gives(0, &["shape=hexagon", "E.Add"]);
    assert!(!run(&["export", "sum", "--fold"]).gives(0, &["<polygon"]).out.contains("E.Add"));
    run(&["export", "json", "-e", "[1, true"]).gives(0, &["Value.Number"]);
    run(&["export", "sum", "--state", "6"]).gives(0, &["state 6", "state 5"]);
    run(&["export", "json", "-e", r#""<b>&lt;""#]).gives(0, &["&lt;b&gt;&amp;lt;"]);
    run(&["export", "json", "-e", r#""\n&lt;""#, "--format", "dot"])
        .gives(0, &[r#"\"\\n&amp;lt;\""#]);
    let folder = Folder::new().with("mine.svg", "mine");
    folder.run(&["export", "sum", "-o", "mine.svg"]).gives(2, &["--force"]);
    assert_eq!(folder.read("mine.svg"), "mine");
}

#[test]
fn lessons_are_listed_and_a_lecturer_can_write_one() {
    assert!(run(&["demo", "--list"]).gives(0, &["keywords ", "json "]).out.lines().count() > 14);
    let lesson = |at: &str| {
        format!(
            "version = 1\ntitle = 'Mine'\ngrammar = 'sum'\ninput = 'a+b'\n[[stop]]\nat = '{at}'\nsay = 'Look.'\nclaims = ['1:3']\n"
        )
    };
    let folder = Folder::new()
        .with("good.toml", lesson("the second shift"))
        .with("bad.toml", lesson("the first ambiguity"));
    folder.run(&["demo", "good.toml", "--check"]).gives(0, &["1 stop reached, 0 faults"]);
    folder
        .run(&["demo", "bad.toml"])
        .gives(2, &["stop 1 of bad.toml: the parse never gets to the first ambiguity"]);
}

#[test]
fn completions_and_the_manual_page_come_from_the_command_line() {
    run(&["completions", "bash"]).gives(0, &["--normal-form"]);
    run(&["man"]).gives(0, &[".TH sglrdb", "SGLRDB WHY"]);
}

#[test]
fn pictures_of_lessons_nodes_and_whole_automata() {
    let dot = |arguments: &[&str]| run(&[&["export", "--format=dot"], arguments].concat());
    dot(&["keywords", "--stop", "3", "--picture", "stacks"]).gives(0, &["Id ✗"]);
    dot(&["keywords", "--stop", "9"]).gives(2, &["stops 1 to 6"]);
    let node = dot(&["let", "-e", "f (g x)", "--select", "3..6", "--ast"]).gives(0, &["App"]).out;
    assert!(node.contains(r#"\"g\""#) && !node.contains(r#"\"f\""#), "{node}");

    let states = run(&["table", "sum"]).out.matches("state ").count();
    let automaton = dot(&["sum", "--picture", "whole-automaton"]).gives(0, &[": conflict"]).out;
    assert_eq!(automaton.matches("label=\"state ").count(), states);
    run(&["export", "expressions", "--picture", "whole-automaton"]).gives(0, &["</svg>"]);

    // Graphviz keeps shared children in order only if it is told the order of the leaves.
    let forest = dot(&["sum", "-e", "a+b+c"]).out;
    let row = forest.lines().find(|line| line.contains("rank=same")).unwrap();
    let label = |id: &str| forest.split(&format!(" {id} [label=\"")).nth(1).unwrap();
    let leaves = row.split(' ').filter(|word| word.starts_with('n')).map(label);
    let text: String =
        leaves.filter_map(|label| label.chars().find(|c| "abc+".contains(*c))).collect();
    assert_eq!(text, "a+b+c");
}

#[test]
fn an_error_inside_a_token_names_the_word_or_the_sort() {
    run(&["parse", "let", "-e", "let in = a in b"])
        .gives(1, &[":1:5", "^^ `in` is reserved, and cannot be a Var here"]);
    let grammar = r#"module g context-free start-symbols S context-free syntax S.N = Real
        lexical syntax Real = [0-9]+ "." [0-9]+"#;
    let folder = Folder::new().with("g.sdf3", grammar);
    folder.run(&["parse", "g.sdf3", "-e", "1.x"]).gives(1, &["expected the rest of Real"]);
    folder.run(&["parse", "g.sdf3", "-e", "1x"]).gives(1, &["expected \".\"\n"]);
}
