//! `sglrdb test` on Spoofax's test files.

mod common;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use common::Folder;

const GRAMMAR: &str = r#"module calc
context-free start-symbols Start
context-free syntax
  Start.Program = <let <Exp*> end>
  Exp.Var = ID
  Exp.Text = TEXT
  Exp.Add = <<Exp> + <Exp>>
  Exp.Row = <[<{Exp ","}*>]>
  Exp = <(<Exp>)> {bracket}
template options  keyword -/- [a-z]  ID = keyword {reject}
lexical syntax  ID = [a-z]+  TEXT = "\"" ~[\"]* "\""  LAYOUT = [\ \r\n]
lexical restrictions  ID -/- [a-z]
context-free restrictions  LAYOUT? -/- [\ \r\n]
"#;

fn project(tests: &str) -> Folder {
    Folder::new()
        .with(".git/HEAD", "")
        .with("calc/metaborg.yaml", "name: calc")
        .with("calc/syntax/calc.sdf3", GRAMMAR)
        .with("calc.test/t.spt", tests)
}

/// The line and the outcome of each test.
fn outcomes(folder: &Folder, arguments: &[&str]) -> String {
    let run = folder.run_in("calc", &[&["test", "--format", "json"], arguments].concat());
    let describe = |line| {
        let test: serde_json::Value = serde_json::from_str(line).unwrap();
        format!("{} {}", test["line"], test["outcome"].as_str().unwrap())
    };
    let outcomes = run.out.lines().map(describe).collect::<Vec<_>>().join(", ");
    assert_eq!(run.status, i32::from(outcomes.contains("fail")), "{}", run.err);
    outcomes
}

#[test]
fn each_expectation_can_pass_and_fail() {
    let pairs = [
        ("[[a]] parse succeeds", "[[a+b+c]] parse succeeds"),
        ("[[a]] analysis fails", "[[+]] analysis fails"),
        ("[[+]] parse fails", "[[a]] parse fails"),
        ("[[a+b+c]] parse ambiguous", "[[a]] parse ambiguous"),
        ("[[(a)]] parse to calc [[ a ]]", "[[a]] parse to [[b]]"),
        ("[[a+b]] parse to Add(_, Var(\"b\"))", "[[a+b]] parse succeeds parse to Add(_, Row(_))"),
        (r#"[["\~"]] parse to Text("\"\~\"")"#, r#"[["x"]] parse to Text("x")"#),
        (
            "[[a+b+c]] parse to amb([Add(Add(_,_),_), Add(_,Add(_,_))])",
            "[[a+b+c]] parse to Add(_,_)",
        ),
        ("[[[ [[a]] ]]] parse to Row([Row([_])])", "[[ [[a]] ]] parse to Row(_)"),
        ("[[a]] parse to Var(\"a\"){}", "[[a]] parse to Var(\"a\"){Wrong()}"),
        (r#"[["\n"]] parse to Text("\"\n\"")"#, "[[\"\n\"]] parse to Text(\"\\\"\\n\\\"\")"),
        ("[[a]] parse to Other [[?]]", "[[a]] parse sideways"),
    ];
    for (passing, failing) in pairs {
        let folder = project(&format!(
            "module t language calc start symbol\n Exp\ntest p {passing}\ntest f {failing}"
        ));
        assert_eq!(outcomes(&folder, &[]), "3 pass, 4 fail", "{passing}");
    }
}

#[test]
fn fixtures_comments_and_what_is_not_checked() {
    let tests = r#"module t
fixture [[let [[ ... ]] end]]
/* test hidden [[ + ]] */
test a test in the description [[ [[a]] b ]] // test [[ + ]]
  resolve #1 to #1
  error like "test [[" at #1
  run test to Pair([[1]], test())
  transform "menu" to [[ test + ]]
test list [[a b]] parse to !ATerm [Var("a"), _]
test // element [[a]] parse to Var("a")
test placeholder [[ $Exp ]]
"#;
    for tests in [tests.to_owned(), tests.replace('\n', "\r\n")] {
        assert_eq!(outcomes(&project(&tests), &[]), "4 pass, 9 pass, 10 pass, 11 pass");
    }
    project(tests).run(&["test"]).gives(
        0,
        &[
            "running 4 tests in 1 file",
            "t.spt:9 list ... ok",
            "messages (1), resolve (1), run (1), transform (1)",
            "test result: ok. 4 passed; 0 failed",
        ],
    );
    let old = "language calc\nmodule t\nsetup start [[let]]\ntest \"old\" [[ [] ]] parse to Row([])\nsetup [[end]]";
    assert_eq!(outcomes(&project(old), &[]), "4 pass");
}

#[test]
fn a_list_of_one_stands_for_its_element() {
    let tests = r#"module t fixture [[let [[...]] end]]
test element [[a]] parse to Var("a")
test list [[a]] parse to !ATerm [Var("a")]"#;
    assert_eq!(outcomes(&project(tests), &[]), "2 pass, 3 fail");
}

#[test]
fn spoofax_3_matches_a_term_with_the_whole_tree() {
    let tests = r#"module t fixture [[let [[...]] end]]
test whole [[a]] parse to Program([Var("a")])
test part [[a]] parse to Var("a")"#;
    assert_eq!(outcomes(&project(tests), &[]), "2 fail, 3 pass");
    let folder = Folder::new()
        .with(".git/HEAD", "")
        .with("calc/spoofaxc.cfg", "name = \"calc\"")
        .with("calc/src/start.sdf3", GRAMMAR)
        .with("calc/test/t.spt", tests);
    assert_eq!(outcomes(&folder, &[]), "2 pass, 3 fail");
    assert_eq!(outcomes(&folder, &["test", "--grammar", "src/start.sdf3"]), "2 pass, 3 fail");
}

#[test]
fn a_diff_shows_annotations_and_escapes_that_are_not_decoded() {
    let tests = "module t start symbol Exp
        test escape [[\"\n\"]] parse to Text(\"\\\"\\n\\\"\")
        test annotation [[a]] parse to Var(\"a\"){Wrong}";
    let lines = [
        r#"expected Text("\"\\n\"")"#,
        r#"found    Text("\"\n\"")"#,
        r#"expected Var("a"){Wrong()}"#,
    ];
    project(tests).run(&["test"]).gives(1, &lines);
}

#[test]
fn a_failure_has_its_place_and_a_diff() {
    let long = " [first, second, third, fourth, fifth, sixth] ";
    let tests = format!(
        "module t\nfixture [[let [[...]] end]]\ntest stray [[\n  [[a]] ? b\n]]\ntest other [[{long}]] \nparse to Row([_, _, Var(\"fird\"), Var(\"fourth\"), Var(\"fifth\"), Var(\"sixth\")])\ntest sum [[a+b+c]]\ntest open [[ a\n"
    );
    project(&tests).run(&["test", "calc", "--quiet"]).gives(
        1,
        &[
            "--> calc.test/t.spt:4:9",
            "unexpected '?'",
            "--> calc.test/t.spt:6:31",
            "^^^^^ first here, in Row",
            "  expected Var(\"fird\")\n  found    Var(\"third\")\n",
            "expected one tree, found 2 trees",
            "its fragment is not closed",
            "0 passed; 4 failed",
        ],
    );
    assert_eq!(
        outcomes(&project(&tests), &["../calc.test/t.spt:8", "--allow-ambiguity"]),
        "8 pass"
    );
}

#[test]
fn each_file_gets_the_grammar_of_its_language() {
    let folder = project("module t language calc start symbol Exp test sum [[a+b]]")
        .with("dots/metaborg.yaml", "name: dots")
        .with("dots/syntax/dots.sdf3", "module dots start-symbols D syntax D = \".\"")
        .with("calc.test/u.spt", "module u\nlanguage dots\ntest dot [[.]]");
    assert_eq!(outcomes(&folder, &[]), "1 pass");
    assert_eq!(outcomes(&folder, &["../calc.test"]), "1 pass, 3 pass");
    assert_eq!(outcomes(&folder, &["../calc.test", "--grammar", "."]), "1 pass, 3 skip");
    assert_eq!(
        outcomes(&folder, &["../calc.test/u.spt", "--grammar", "syntax/calc.sdf3"]),
        "3 fail"
    );
    let alone = Folder::new().with("t.spt", "module t test x [[x]]");
    alone.run(&["test"]).gives(2, &["found no project", "--grammar"]);
    Folder::new().run(&["test"]).gives(2, &["no .spt files"]);
}

#[test]
fn one_test_is_an_input_of_any_command() {
    let folder = project("module t start symbol Exp\n\ntest sum [[\n  a+[[b]]+c\n]]\n");
    folder.run(&["parse", "calc.test/t.spt:4", "--count"]).gives(0, &["2"]);
    folder.run(&["why", "calc.test/t.spt:3"]).gives(0, &["{left}"]);
    folder.run(&["trace", "calc", "calc.test/t.spt:3"]).gives(0, &[]);
    folder.run(&["why", "calc.test/t.spt:2"]).gives(2, &["has no test on line 2"]);
}

#[test]
fn toml_cases_are_json_too() {
    let cases = "version = 1\ngrammar = \".\"\n\n[[case]]\ninput = \"let end\"\nexpect = \"one\"\n\n[[case]]\ninput = \"\"\nexpect = \"one\"\n";
    assert_eq!(
        outcomes(&project("").with("calc/cases.toml", cases), &["cases.toml"]),
        "4 pass, 8 fail"
    );
}

#[test]
fn watching_runs_them_again() {
    let mut folder = project("module t start symbol Exp test sum [[a+b+c]]");
    let mut child = Command::new(common::BINARY)
        .args(["test", "--watch"])
        .current_dir(folder.path("calc"))
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (sender, results) = std::sync::mpsc::channel();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
    std::thread::spawn(move || {
        lines.filter(|line| line.starts_with("test result")).try_for_each(|line| sender.send(line))
    });
    let next = || results.recv_timeout(std::time::Duration::from_secs(60)).unwrap_or_default();
    let mut seen = vec![next()];
    folder = folder.with("calc/syntax/calc.sdf3", GRAMMAR.replace("+ <Exp>>", "+ <Exp>> {left}"));
    seen.push(next());
    let folder = folder.with("calc.test/new.spt", "module u test x [[let end]]");
    seen.push(next());
    child.kill().unwrap();
    child.wait().unwrap();
    drop(folder);
    for (line, wanted) in seen.iter().zip(["FAILED. 0 passed", "ok. 1 passed", "ok. 2 passed"]) {
        assert!(line.contains(wanted), "{seen:?}");
    }
}

#[test]
fn tests_and_examples_are_evidence_for_why() {
    let tests = "module t start symbol Exp
        test long [[ a+b+c+d ]] parse succeeds
        test short [[ a+b ]]
        test keyword [[ let ]] parse fails";
    let folder = project(tests)
        .with("calc/editor/Main.esv", "module Main language\n extensions : calc")
        .with("calc/one.calc", "let x+y+z end");
    let answer = folder.run(&["why", "calc", "-e", "let a+b+c end", "--format", "json"]).json();
    let evidence = &answer["fixes"][0]["evidence"];
    assert_eq!(
        (&evidence["repaired_examples"], &evidence["kept_examples"]),
        (&2.into(), &2.into())
    );

    // Only the test knows that `let` is to stay reserved.
    let frees_keyword = |grammar| {
        let arguments = ["why", grammar, "-e", "let a+let end", "--all", "--format", "json"];
        let report = folder.run(&arguments).json();
        let mut messages =
            report["fixes"].as_array().unwrap().iter().map(|fix| fix["message"].to_string());
        messages.any(|message| message.contains("Remove") && message.contains("reject"))
    };
    assert!(frees_keyword("calc/syntax/calc.sdf3"));
    assert!(!frees_keyword("calc"));
}
