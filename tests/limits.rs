//! Past a limit there is a refusal that names its flag. Below it nothing overflows the stack.

mod common;

use common::{Folder, run};

fn grammar(productions: &str) -> Folder {
    Folder::new().with(
        "g.sdf",
        format!(
            "module g exports context-free start-symbols S\ncontext-free syntax\n{productions}"
        ),
    )
}

#[test]
fn the_size_of_a_file() {
    let folder = grammar("[a]* -> S").with("big.txt", "b".repeat(1_000_001));
    folder
        .run(&["parse", "g.sdf", "big.txt", "--max-input", "1"])
        .gives(2, &["big.txt is larger than 1 MB", "--max-input"]);
    folder.run(&["parse", "g.sdf", "big.txt", "--max-input", "2"]).gives(1, &["unexpected 'b'"]);
    folder.run(&["check", "big.txt", "--max-input", "1"]).gives(2, &["larger than 1 MB"]);
    folder.run(&["test", "big.txt", "--max-input", "1"]).gives(2, &["larger than 1 MB"]);
}

#[test]
fn nesting() {
    let symbols = [
        format!("{}\"a\"{}", "(".repeat(990), ")".repeat(990)),
        format!("{}\"a\"{}", "{".repeat(990), " \",\"}+".repeat(990)),
        format!("{}[a]", "~".repeat(990)),
    ];
    for symbol in symbols {
        let folder = grammar(&format!("{symbol} -> S"));
        folder
            .run(&["parse", "g.sdf", "-e", "a"])
            .gives(2, &["g.sdf:3:", "more than 100 levels", "--max-nesting"]);
        folder
            .run(&["parse", "g.sdf", "-e", "a", "--count", "--max-nesting", "1000"])
            .gives(0, &[]);
    }
    run(&["check", "sum", "--max-nesting", "1001"]).gives(2, &["1..=1000"]);
}

#[test]
fn modules_that_import_themselves() {
    let growing = Folder::new()
        .with("g.def", "definition module Main imports M[A] module M[X] imports M[X*] M[(X X)]");
    growing.run(&["check", "g.def"]).gives(2, &["g.def:1:", "keep growing", "--max-nesting"]);
    let doubling: String =
        (0..14).map(|n| format!("module M{n}[X] imports M{0}[X*] M{0}[X+]\n", n + 1)).collect();
    let folder = Folder::new().with(
        "g.def",
        format!(
            "definition module Main imports M0[A] exports start-symbols A syntax [a] -> A\n{doubling} module M14[X]"
        ),
    );
    folder
        .run(&["parse", "g.def", "-e", "a"])
        .gives(2, &["more than 10000 instances", "--max-instances"]);
    folder.run(&["parse", "g.def", "-e", "a", "--max-instances", "40000"]).gives(0, &[]);
}

#[test]
fn a_table_that_explodes() {
    // The automaton has to remember the last 10 letters.
    let folder = grammar(&format!("[ab] S -> S  [a] {} -> S", "[ab] ".repeat(9)));
    for command in [&["table", "g.sdf"][..], &["trace", "g.sdf", "-e", "b"]] {
        folder
            .run(&[command, &["--max-states", "500"]].concat())
            .gives(2, &["more than 500 states", "--max-states"]);
    }
    folder
        .run(&["parse", "g.sdf", "-e", &"a".repeat(10), "--max-states", "5"])
        .gives(2, &["more than 5 states"]);
    folder.run(&["table", "g.sdf", "--summary"]).gives(0, &[]);
}

#[test]
fn a_forest_that_is_too_large() {
    let sum = ["a"; 90].join("+");
    for command in ["parse", "why", "profile", "export", "trace"] {
        run(&[command, "sum", "-e", &sum, "--max-forest", "1"])
            .gives(2, &["grows past 1 MB, at 1:", "--max-forest"]);
    }
    // One step of the actor would find millions of paths.
    grammar(&format!("[a]* -> A  {} -> S", "A ".repeat(14)))
        .run(&["profile", "g.sdf", "-e", &"a".repeat(40), "--max-forest", "1"])
        .gives(2, &["grows past 1 MB"]);
}

#[test]
fn a_syntax_error_needs_no_more_memory_than_a_tree() {
    let folder = Folder::new().with("a.json", format!("[{}}}", "\"some words\", ".repeat(5_000)));
    folder
        .run(&["parse", "json", "a.json", "--max-forest", "1"])
        .gives(1, &["a.json:1:70002", "expected"]);
    folder.run(&["profile", "json", "a.json", "--max-forest", "1"]).gives(2, &["--max-forest"]);
}

#[test]
fn more_than_ten_to_the_twenty_trees_in_every_format() {
    let sum = ["a"; 41].join("+");
    run(&["parse", "sum", "-e", &sum]).gives(0, &["amb", "(see #"]);
    assert_eq!(
        run(&["parse", "sum", "-e", &sum, "--format", "json"]).json()["count"],
        "2622127042276492108820"
    );
    run(&["parse", "sum", "-e", &sum, "--format", "aterm"])
        .gives(2, &["--format json keep its sharing"]);
    run(&["export", "sum", "-e", &sum]).gives(0, &["</svg>"]);
    run(&["why", "sum", "-e", &sum]).gives(0, &["attribute `left`", "keeps reading 2"]);
}

#[test]
fn deep_input_in_every_format() {
    let folder = Folder::new().with("a.json", "[".repeat(20_000) + &"]".repeat(20_000));
    for format in ["tree", "aterm", "json"] {
        assert!(
            folder.run(&["parse", "json", "a.json", "--format", format]).gives(0, &[]).out.len()
                > 100_000
        );
    }
    folder.run(&["export", "json", "a.json"]).gives(0, &["</svg>"]);
    folder
        .run(&["export", "json", "a.json", "--picture", "stacks", "--at", "1:20000"])
        .gives(0, &["</svg>"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_limits_shrink_with_the_address_space() {
    let script = r#"ulimit -v 500000; exec "$0" parse json /dev/zero"#;
    let output =
        std::process::Command::new("sh").args(["-c", script, common::BINARY]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("larger than 20 MB"));
}

#[test]
fn a_count_that_no_memory_would_hold() {
    let squares: String = (0..50).map(|n| format!("S{0} S{0} -> S{n}\n", n + 1)).collect();
    grammar(&format!("S0 -> S  {squares}  -> S50  T -> S50  -> T"))
        .run(&["parse", "g.sdf", "-e", "", "--count"])
        .gives(0, &["over 10^1000000 trees"]);
}

#[test]
fn a_cubic_forest_is_announced_with_its_cause() {
    let sum = ["a"; 600].join("+");
    run(&["parse", "sum", "-e", &sum, "--max-forest", "55"]).gives(
        2,
        &["warning: the forest grows with the cube", "sum.sdf:", "ambiguous readings of `"],
    );
}

#[test]
fn profile_offers_the_priority_that_ends_quadratic_work() {
    let folder = grammar(
        "\"a\" -> S\nS \"+\" S -> S {left}\nS \"*\" S -> S {left}\nS \"!\" -> S\n\
         context-free priorities S \"*\" S -> S > S \"+\" S -> S\n",
    );
    let sum = ["a"; 30].join("+");
    folder
        .run(&["profile", "g.sdf", "-e", &sum])
        .gives(0, &["Cause. No priority keeps", "(g.sdf:6)", "Fix. With this priority", "<0> >"]);
    let long = ["a"; 400].join("+");
    folder
        .run(&["profile", "g.sdf", "-e", &long, "--max-forest", "1"])
        .gives(2, &["Fix. With this priority", "grows past 1 MB"]);
    folder
        .run(&["profile", "g.sdf", "-e", "a+a", "--format", "json"])
        .gives(0, &[r#""missing_priority":null"#]);
}

#[test]
fn profile_keeps_a_low_postfix_operator_out_of_the_higher_ones() {
    let text = "module g context-free start-symbols S context-free syntax\n\
                S.A = \"a\"\nS.Mul = S \"*\" S {left}\nS.Add = S \"+\" S {left}\nS.Ask = S \"?\"\n\
                context-free priorities S.Mul > S.Add > S.Ask\n";
    let sum = ["a"; 30].join("+");
    Folder::new()
        .with("g.sdf3", text)
        .run(&["profile", "g.sdf3", "-e", &sum])
        .gives(0, &["No priority keeps `S.Ask", "S.Mul <0> .> S.Ask"])
        .gives(0, &["Fix, at a price.", "No longer lets `a?*a` parse."]);
}
