//! Failures that a restriction, a reject, a priority or the layout causes.

use crate::common::Folder;
use crate::common::sdf::{LEXICON, grammar};
use crate::{assert_mended, why};

#[test]
fn failures_are_traced_to_their_line_and_mended() {
    let with = |productions, more: &str| grammar(productions, &format!("{more}{LEXICON}"));
    assert_mended(
        &with(r#""<" "<" Id -> S"#, "  lexical restrictions\n    \"<\" -/- [\\<\\=]\n"),
        "<<a",
        "follow-restriction",
        r#""<" -/- [\=]"#,
    );
    let keywords = "  lexical syntax\n    \"do\" -> K\n    \"if\" -> K\n    K -> Id {reject}\n";
    assert_mended(
        &with("Id -> S", keywords),
        "do",
        "reject",
        "syntax\n    \"if\" -> K\n    K -> Id {reject}",
    );
    let priority = "  context-free priorities\n    S \"(\" S \")\" -> S > S \"-\" S -> S\n";
    assert_mended(&with("Id -> S", priority), "f(a-b)", "priority", "-> S <0> > S");
    assert_mended(
        &with(r#"Id -> S ;; S "=" S -> S {non-assoc, cons("Eq")}"#, ""),
        "a=b=c",
        "priority",
        "{left, cons",
    );
    let other_start = Folder::new()
        .with("g.sdf", with(r#"Id -> S ;; "[" S "]" -> T"#, ""))
        .run(&["why", "g.sdf", "-e", "[a]", "--all", "--format", "json"])
        .json();
    let fixes = other_start["fixes"].to_string();
    assert!(fixes.contains("Add `T -> S`") && fixes.contains("Make T a start symbol"), "{fixes}");
    assert_mended(&with("Id+ -> S", ""), "a\r\nb\r\n", "line-ends", r"[\ \t\n\r] -> LAYOUT");
    assert_mended(
        &with("Id+ -> S", "").replace(r"[\ \t", r"[ \t"),
        "a b",
        "layout",
        r"\n\ ] -> LAYOUT",
    );
}

#[test]
fn the_cause_may_lie_far_before_the_error_or_be_a_pair() {
    let rejects = format!(
        "  lexical syntax\n    \"x\" -> Id {{reject}}\n    \"y\" -> Id {{reject}}\n{LEXICON}"
    );
    let report = why(&grammar(r#""x" Id* "." -> S ;; Id+ "!" -> S"#, &rejects), "x a b c d e !");
    assert_eq!(
        (
            &report["error"]["offset"],
            &report["causes"][0]["line"],
            &report["causes"][0]["span"]["end"]
        ),
        (&12.into(), &8.into(), &1.into())
    );
    let report = why(&grammar("Id+ -> S", &rejects), "a x b y");
    assert_eq!(
        (&report["causes"][0]["line"], &report["causes"][0]["together_with"]["line"]),
        (&7.into(), &8.into())
    );
    assert_eq!(report["fixes"][0]["edits"].as_array().unwrap().len(), 2);
}

#[test]
fn a_narrow_fix_is_repeated_wherever_its_declaration_is_in_the_way() {
    let keywords = "  lexical syntax\n    \"do\" -> K\n    \"if\" -> K\n    \"od\" -> K\n    K -> Id {reject}\n";
    let words = grammar("Id+ -> S", &format!("{keywords}{LEXICON}"));
    assert_mended(&words, "od od do do", "reject", "syntax\n    \"if\" -> K\n    K -> Id {reject}");
    let marks =
        grammar(r#"Id "*" Id "." Id -> S"#, &LEXICON.replace("-/- [a-z]", r"-/- [a-z\.A-Z\*\_]"));
    assert_mended(&marks, "a*b.c", "follow-restriction", r"Id -/- [a-zA-Z\_]");
}

#[test]
fn a_restriction_is_blamed_where_it_is_too_wide() {
    let lexicon = LEXICON.replace("-/- [a-z]", r"-/- [a-z\*]");
    let lists = grammar(r#"Id "*" -> S ;; Id "b*" -> S {prefer}"#, &lexicon);
    assert_eq!(why(&lists, "ab*")["causes"][0]["span"]["end"], 2);
    assert_mended(&lists, "ab*", "follow-restriction", "Id -/- [a-z]\n");
}

#[test]
fn lines_of_an_input_may_end_in_a_carriage_return() {
    let error = &why(&grammar("Id+ -> S", &LEXICON.replace(r"\n", r"\r")), "a\rb\rc !\r")["error"];
    assert_eq!((&error["line"], &error["column"]), (&3.into(), &3.into()));
}

#[test]
fn what_is_open_at_the_error_is_named() {
    let folder = Folder::new();
    let texts = [r#"expected "," or "}""#, "insert `}` after `1`", "(json.sdf:7), from 1:2"];
    folder.run(&["why", "json", "-e", r#"[{"a": 1]"#]).gives(1, &texts);
    folder
        .run(&["why", "json", "-e", "[\"one,\n 2]"])
        .gives(1, &["The String that opens at 1:2 is never closed."]);
    let strings = grammar(
        "Str+ -> S",
        &format!("  lexical syntax\n    [\\'] ~[\\']* [\\'] -> Str\n{LEXICON}"),
    );
    let report = why(&strings, "'a\n\n'b'");
    assert_eq!(report["input_fixes"][0]["edits"][0]["text"], "'");
    assert_eq!(report["causes"][1]["kind"], "unclosed");
}

#[test]
fn declarations_are_narrowed_before_they_are_dropped() {
    let comments = format!(
        "  lexical syntax\n    \"--\" ~[\\n]* [\\n] -> LAYOUT\n{}",
        LEXICON.replace("-/- [\\ \\t\\n]", "-/- [\\ \\-]")
    );
    assert_mended(
        &grammar(r#"Id "-" Id -> S"#, &comments),
        "a-b",
        "follow-restriction",
        r"[\ ] | [\-].[\-]",
    );
    let priority =
        format!("  context-free priorities S \"[\" S \"]\" -> S <0,2> > S \"+\" S -> S\n{LEXICON}");
    assert_mended(&grammar("Id -> S", &priority), "a[b+c]", "priority", "<0> >");
}

#[test]
fn slips_are_hinted_at() {
    let typo = format!("  context-free priorities S \"*\" S -> S > S \"+ \" S -> S\n{LEXICON}");
    let productions = r#"Idd -> S ;; Id -> S ;; S "+" S -> S {lef} ;; S "*" S -> S ;; "0" [0-9]+ -> S ;; "(" {Id ", "}+ -> S"#;
    let folder = Folder::new().with("g.sdf", grammar(productions, &typo));
    folder
        .run(&["why", "g.sdf", "-e", "a ) ] ]"])
        .gives(1, &["Hint: `Idd` has no production; nearest names: Id,", "only in a priority"]);
    folder
        .run(&["check", "g.sdf"])
        .gives(1, &["is it `left`?", "layout may stand between", "in this separator"]);
    let keyword = Folder::new().with("g.sdf", grammar(r#"{Id ","}+ "from" Id -> S"#, LEXICON));
    keyword.run(&["parse", "g.sdf", "-e", "a, b"]).gives(1, &[r#"expected "," or "from""#]);
    keyword
        .run(&["why", "g.sdf", "-e", "a , b from c", "--span", "3..6", "--as", "Id"])
        .gives(0, &[r#""b" is an Id"#]);
}

const COMMENTS: &str = r#"  lexical syntax
    "/*" Part* "*/" -> LAYOUT
    ~[\*] | Star    -> Part
    [\*]            -> Star
    "do" -> Keyword
    "go" -> Keyword
    Keyword -> Id {reject}
  lexical restrictions
    Star -/- [\/]
  context-free restrictions
    LAYOUT? -/- [\/]
"#;

#[test]
fn an_error_is_not_swallowed_by_a_comment_or_blamed_on_an_earlier_keyword() {
    let productions = r#"T+ -> S ;; "do" Id ";" -> T ;; Id Id ";" -> T {prefer}"#;
    let text = grammar(productions, &format!("{COMMENTS}{LEXICON}"));
    let report = why(&text, "a b; /* x */ a ?; /* y */");
    assert_eq!(report["input_fixes"][0]["edits"][0]["start"], 15, "{report:#}");
    assert_eq!(report["causes"][0]["kind"], "input");
    assert!(!report["fixes"].to_string().contains("Part"), "{report:#}");
    let report = why(&text, "do a; /* x */ a go; /* y */");
    let causes = report["causes"].as_array().unwrap();
    let reject = causes.iter().find(|cause| cause["kind"] == "reject").unwrap();
    assert!(reject["message"].as_str().unwrap().starts_with("\"go\" cannot"), "{report:#}");
    let fixes = report["fixes"].to_string();
    assert!(fixes.contains(r#"Remove `\"go\" -> Keyword`"#), "{report:#}");
    assert!(!fixes.contains(r#"Remove `\"do\""#), "{report:#}");
    let loose = text.replace(r"Star -/- [\/]", "").replace("{prefer}", "");
    assert_mended(&loose, "a b; /* x */ a b; /* y */", "overrun", r"Star -/- [\/]");
    Folder::new()
        .with("g.sdf", text)
        .run(&["parse", "g.sdf", "-e", "a go;"])
        .gives(1, &["is reserved, and cannot be an Id here"]);
}

#[test]
fn among_priorities_the_narrowest_is_blamed() {
    let chain = r#"  context-free priorities E "-" E -> E > E "<" E -> E > Id "=" E -> E"#;
    let text =
        grammar(r#"E -> S ;; Id -> E ;; E "-" E -> E {non-assoc}"#, &format!("{chain}\n{LEXICON}"));
    assert_mended(&text, "x = a - b - c", "priority", "E {left}");
    let folder = Folder::new().with("g.sdf", text.replace("Id -> E", r#"Id -> E  E "!" -> E"#));
    folder
        .run(&["why", "g.sdf", "-e", "a < b - c", "--span", "0..5", "--as", "E"])
        .gives(0, &[r#"operand of `E "-" E"#]);
}
