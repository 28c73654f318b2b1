//! What CI and editors rely on: `parse --strict`, and the lines of `--format short`.

mod common;

use common::Folder;

const GRAMMAR: &str = r#"module g
context-free start-symbols Unit
context-free syntax
  Unit.Unit = {Exp ";"}*
  Exp.Var = ID
  Exp.Add = Exp "+" Exp
  Idle.Idle = "idle"
lexical syntax  ID = [a-z]  LAYOUT = [\ \n]
context-free restrictions  LAYOUT? -/- [\ \n]
"#;

fn project() -> Folder {
    Folder::new()
        .with("g.sdf3", GRAMMAR)
        .with("in/bad", "a;\n b + ?")
        .with("in/good", "a + b")
        .with("in/twice", "a+b+c+d;\nx;\n  x +\n  y + z")
}

/// The output, which must have that status and nothing but short lines.
#[track_caller]
fn short(folder: &Folder, arguments: &[&str], status: i32) -> Vec<String> {
    let run = folder.run(&[arguments, &["--format", "short"]].concat()).gives(status, &[]);
    for line in run.out.lines() {
        let parts: Vec<_> = line.splitn(5, ':').collect();
        assert!(parts[1..3].iter().all(|number| number.parse::<u32>().is_ok()), "{line}");
        assert!([" error", " warning", " note"].contains(&parts[3]), "{line}");
    }
    run.out.lines().map(str::to_owned).collect()
}

#[test]
fn strict_fails_on_an_ambiguity() {
    let folder = project();
    folder.run(&["parse", "g.sdf3", "in/twice"]).gives(0, &["warning: the input is ambiguous"]);
    folder.run(&["parse", "g.sdf3", "in/twice", "--strict"]).gives(1, &["error: the input is"]);
    folder.run(&["parse", "g.sdf3", "in/good", "--strict"]).gives(0, &["Add"]);
    folder.run(&["parse", "g.sdf3", "in/good", "in/twice"]).gives(0, &["1 ambiguous"]);
    folder.run(&["parse", "g.sdf3", "in/good", "in/twice", "--strict"]).gives(1, &["1 ambiguous"]);
}

#[test]
fn parse_has_a_line_for_each_error_and_each_ambiguous_phrase() {
    let folder = project();
    let lines = [
        "in/bad:2:6: error: syntax error: unexpected '?'; expected Exp",
        "in/twice:1:1: warning: ambiguous: this Exp has 2 readings: `a+b+c`",
        "in/twice:3:3: warning: ambiguous: this Exp has 2 readings: `x + y + z`",
    ];
    assert_eq!(short(&folder, &["parse", "g.sdf3", "in"], 1), lines);
    assert_eq!(short(&folder, &["parse", "g.sdf3", "in/bad"], 1), lines[..1]);
    assert_eq!(short(&folder, &["parse", "g.sdf3", "in/twice"], 0), lines[1..]);
    assert!(short(&folder, &["parse", "g.sdf3", "in/good"], 0).is_empty());
    let strict = short(&folder, &["parse", "g.sdf3", "in/twice", "--strict"], 1);
    assert!(strict[0].starts_with("in/twice:1:1: error: ambiguous"), "{strict:?}");
}

#[test]
fn an_odd_file_keeps_to_its_line() {
    let folder = project().with("odd/a\nb", "?").with("odd/stray", b"\xc3\xa9\xc3\xbc\xc3\xa9\xff");
    let lines = short(&folder, &["parse", "g.sdf3", "odd"], 2);
    assert!(lines[0].starts_with(r"odd/a\nb:1:1: error: syntax error"), "{lines:?}");
    assert!(lines[1].starts_with("odd/stray:1:1: error:") && lines.len() == 2, "{lines:?}");
}

#[test]
fn check_and_ambiguities_point_into_the_grammar() {
    let folder = project();
    let lines = short(&folder, &["check", "g.sdf3"], 1);
    let is_idle = |line: &String| line.starts_with("g.sdf3:7:3: note: ");
    assert!(lines.iter().any(|line| is_idle(line) && line.ends_with("[unreachable-sort]")));
    assert!(short(&folder, &["check", "g.sdf3", "--level", "warning"], 0).is_empty());
    let lines = short(&folder, &["ambiguities", "g.sdf3", "--rounds", "1"], 1);
    assert!(lines[0].starts_with("g.sdf3:6:3: warning: `x + y + z` is ambiguous"), "{lines:?}");
}

#[test]
fn a_grammar_that_does_not_load_is_a_trouble_of_every_command() {
    let folder = project()
        .with("g.sdf3", GRAMMAR.replace("Exp.Var = ID", "Exp.Var = ID )"))
        .with("t.toml", "version = 1\ngrammar = 'g.sdf3'");
    let commands: [&[&str]; 4] = [
        &["check", "g.sdf3"],
        &["parse", "g.sdf3", "in"],
        &["ambiguities", "g.sdf3"],
        &["test", "t.toml"],
    ];
    for command in commands {
        let lines = short(&folder, command, 2);
        assert!(lines.len() == 1 && lines[0].starts_with("g.sdf3:5:16: error: "), "{lines:?}");
    }
}

#[test]
fn test_points_at_the_failure_or_else_at_its_case() {
    let cases = r#"version = 1
grammar = "g.sdf3"
[[case]]
file = "in/good"
expect = "one"
tree = 'Unit([Add(Var("a"), Var("c"))])'
[[case]]
input = "a +"
expect = "one"
[[case]]
file = "in/twice"
expect = "one"
[[case]]
input = "a"
expect = "one"
"#;
    let tests = "module t\ntest fine [[a]]\ntest stray [[a ?]]\ntest parses [[a]] parse fails\ntest other [[a; b]] parse to [[a; c]]";
    let folder = project().with("t.toml", cases).with("t.spt", tests);
    let lines = short(&folder, &["test", "t.toml", "t.spt", "--grammar", "g.sdf3"], 1);
    let places: Vec<_> = lines.iter().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!(
        places,
        ["in/good:1:5", "t.toml:7:1", "in/twice:1:1", "t.spt:3:16", "t.spt:4:1", "t.spt:5:17"]
    );
    assert!(lines[0].ends_with(r#"expected Var("c"), found Var("b")"#), "{lines:?}");
    assert!(lines[5].ends_with(r#"expected Var("c"), found Var("b")"#), "{lines:?}");
}
