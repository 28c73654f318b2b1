//! `sglrdb check`: each finding, and its nearest neighbour that is no fault.

mod common;

use common::Folder;

const LEXICON: &str = r"
lexical syntax  ID = [a-z]+  LAYOUT = [\ \n]
lexical restrictions  ID -/- [a-z]
context-free restrictions  LAYOUT? -/- [\ \n]
";

fn folder(syntax: &str) -> Folder {
    let text =
        format!("module g context-free start-symbols E context-free syntax\n{syntax}{LEXICON}");
    Folder::new().with("g.sdf3", text)
}

#[track_caller]
fn assert_findings(syntax: &str, wanted: &[&str]) {
    let report = folder(syntax).run(&["check", "g.sdf3", "--format", "json"]).json();
    let describe = |finding: &serde_json::Value| {
        format!("{} {}", finding["severity"].as_str().unwrap(), finding["kind"].as_str().unwrap())
    };
    let found: Vec<_> = report["findings"].as_array().unwrap().iter().map(describe).collect();
    assert_eq!(found, wanted, "{syntax}");
}

#[test]
fn notes_are_folded_and_can_be_left_out_of_the_status() {
    let untidy = folder("E = ID  Lost.A = <a>  Gone.B = <b>");
    let run = untidy
        .run(&["check", "g.sdf3"])
        .gives(1, &["2 notes (2 unreachable-sort); --notes shows them"]);
    assert!(!run.out.contains("Lost"));
    untidy
        .run(&["check", "g.sdf3", "--notes", "--level", "warning"])
        .gives(0, &["note[unreachable-sort]: `Lost`"]);
    folder("E = ID  E.B = Missing")
        .run(&["check", "g.sdf3", "--level", "warning"])
        .gives(1, &["warning[undefined-sort]"]);
}

#[test]
fn a_module_needs_no_start_symbol() {
    let part = format!("module g context-free syntax A.A = <a <B>>  C.C = ID{LEXICON}");
    Folder::new()
        .with("g.sdf3", part)
        .run(&["check", "g.sdf3"])
        .gives(1, &["`B` has no production", "1 finding"]);
    let words = Folder::new().with("g.sdf3", format!("module g{LEXICON}"));
    words.run(&["check", "g.sdf3"]).gives(0, &["0 findings"]);
}

#[test]
fn what_priorities_ban_is_neither_empty_nor_a_cycle() {
    let syntax = "E.All = D*  D.Real = <<ID>;>  D.Hidden = H  H.H = ID*";
    assert_findings(syntax, &["warning nullable-element"]);
    assert_findings(&format!("{syntax} context-free priorities D.Hidden <0> .> H.H"), &[]);
    let syntax = "E.V = ID  E.F = F  F.E = E  F.N = <!>";
    assert_findings(syntax, &["warning cycle"]);
    assert_findings(&format!("{syntax} context-free priorities F.E <0> .> E.F"), &[]);
}

#[test]
fn a_name_twice_in_a_priority() {
    let syntax =
        "E = ID  E.Add = <<E> + <E>>  E.Neg = <-<E>>  E.Not = <!<E>> context-free priorities";
    folder(&format!("{syntax} {{E.Neg E.Neg}} > E.Add"))
        .run(&["check", "g.sdf3"])
        .gives(1, &["`E.Neg` stands twice", "`E.Not`"]);
    assert_findings(
        &format!("{syntax} {{E.Neg E.Not E.Neg}} > E.Add"),
        &["note repeated-in-priority"],
    );
    assert_findings(&format!("{syntax} {{E.Neg E.Not}} > E.Add"), &[]);
}

#[test]
fn reserved_words() {
    let reserving = |words: &str| {
        format!("E.W = <while <ID> do;> lexical syntax ID = Word {{reject}}  Word = {words}")
    };
    assert_findings(&reserving(r#""while" | "do""#), &[]);
    assert_findings(&reserving(r#""while" | "do" | "until""#), &["warning unused-keyword"]);
    assert_findings(&reserving(r#""while" | "goto" | "const""#), &["note unused-keyword"; 2]);
    folder(&reserving(r#""whiel" | "goto""#))
        .run(&["check", "g.sdf3"])
        .gives(1, &["`while` is used, and is not reserved"]);
    let sections = "E.All = Part*  Part.In = <in <ID+>>  Part.Out = <out <ID*>>";
    assert_findings(
        &format!(r#"{sections} lexical syntax ID = "in" {{reject}}"#),
        &["warning unreserved-keyword"],
    );
    assert_findings(&format!("{sections} template options ID = keyword {{reject}}"), &[]);
}

#[test]
fn comments_and_the_end_of_the_file() {
    let with = |rest: &str| {
        format!(
            r#"E = ID context-free restrictions LAYOUT? -/- [\;] lexical syntax LAYOUT = ";" ~[\n]* {rest}"#
        )
    };
    assert_findings(&with(r"[\n]"), &["warning comment-at-end"]);
    let ends = r"Stop  Stop = [\n]  Stop = Nothing  Nothing =";
    assert_findings(&with(ends), &["warning unrestricted-end"]);
    assert_findings(&with(&format!("{ends} lexical restrictions Nothing -/- ~[]")), &[]);
}

#[test]
fn quotes_with_layout_inside() {
    let body = r"lexical syntax BODY = ~[\']*";
    assert_findings(&format!("E = ID  E.Text = <'<BODY>'> {body}"), &["warning layout-in-quotes"]);
    assert_findings("E.Name = <'<ID>'>", &["note layout-in-quotes"]);
    assert_findings(&format!(r#"E = ID syntax E-CF.Text = "'" BODY-LEX "'" {body}"#), &[]);
}

#[test]
fn check_finds_each_kind_of_fault() {
    let productions = r#"Idd -> S ;; Loop "." -> S ;; Loop "x" -> Loop ;; Opt* "," -> S ;; Id? -> Opt ;; S -> S ;; "y" -> Lost"#;
    let rest = "  lexical syntax\n    [a-z] -> Id\n    [ \\t] -> LAYOUT\n    Id -> Id {reject}\n  lexical restrictions\n    \"z\" -/- [a]\n  context-free priorities\n    Loop \"x\" -> Loop > Id? -> Opt\n";
    let report = Folder::new()
        .with("g.sdf", common::sdf::grammar(productions, rest))
        .run(&["check", "g.sdf", "--format", "json"])
        .gives(1, &[])
        .json();
    let found: Vec<_> = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| format!("{} {}", finding["kind"].as_str().unwrap(), finding["line"]))
        .collect();
    let wanted = [
        "undefined-sort 5",
        "unproductive-sort 7",
        "space-in-class 14",
        "nullable-element 8",
        "cycle 10",
        "declaration-cycle 15",
        "layout-restriction 14",
        "idle-declaration 17",
        "idle-declaration 19",
        "unreachable-sort 11",
    ];
    assert_eq!(found, wanted);
    for example in ["expressions", "let", "sum", "abc", "json"] {
        common::run(&["check", example]).gives(0, &["0 findings"]);
    }
}

#[test]
fn two_constructors_for_the_same_symbols() {
    assert_findings("E = ID  E.A = <1>  E.B = <1>", &["warning same-alternative"]);
    assert_findings("E = ID  E.A = <1>  E.A = <1>  E.B = <2>", &[]);
}

#[test]
fn a_token_that_cannot_grow_is_advised_no_restriction() {
    let grammar = "module g context-free start-symbols S context-free syntax S.S = <<VAR+> <NUM+>>
        lexical syntax VAR = [a-z] NUM = [0-9]+";
    let run = Folder::new().with("g.sdf3", grammar).run(&["check", "g.sdf3"]);
    assert!(run.out.contains("NUM -/- [0-9]") && !run.out.contains("VAR -/-"), "{}", run.out);
}
