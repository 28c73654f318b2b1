//! Each trap that `check` knows, and its nearest neighbour that is no fault.

use super::common::{Folder, run};
use super::{ID, grammar, module};

#[track_caller]
fn assert_findings_of(folder: &Folder, wanted: &[&str]) {
    let report = folder.run(&["check", "G.rsc", "--format", "json"]).json();
    let describe = |finding: &serde_json::Value| {
        format!("{} {}", finding["severity"].as_str().unwrap(), finding["kind"].as_str().unwrap())
    };
    let found: Vec<_> = report["findings"].as_array().unwrap().iter().map(describe).collect();
    assert_eq!(found, wanted, "{}{report:#}", folder.read("G.rsc"));
}

#[track_caller]
fn assert_findings(definitions: &str, wanted: &[&str]) {
    assert_findings_of(&grammar(definitions), wanted);
}

#[test]
fn conditions_that_rascal_ignores() {
    let with = |condition: &str| {
        format!(
            r#"start syntax S = Id {condition} | K | W; keyword K = "if"; lexical W = "do"; {ID}"#
        )
    };
    assert_findings(&with(r"name \ K"), &[]);
    for ignored in [r"\ K name", r"\ W", r#"!>> ("a" | "b")"#, "!>> [a-z]+"] {
        assert_findings(&with(ignored), &["warning ignored-condition"]);
    }
    assert_findings(&with(r"!>> W \ W"), &["warning ignored-condition"; 2]);
    let words = r#"start syntax S = "(" >> K K; keyword K = "a" | "b";"#;
    assert_findings(words, &["warning all-keywords-at-once"]);
}

#[test]
fn a_backslash_on_a_part_of_a_word() {
    let with = |word: &str| {
        format!(
            r#"start syntax S = Id | K L1; keyword K = "if"; lexical L1 = [a-z]; lexical Id = {word};"#
        )
    };
    assert_findings(&with(r"[a-z] [a-z]* !>> [a-z] \ K"), &["warning partial-reserve"]);
    assert_findings(&with(r"L1 L1* !>> [a-z] \ K"), &["warning partial-reserve"]);
    assert_findings(&with(r"([a-z] [a-z]* !>> [a-z]) \ K"), &[]);
    assert_findings(&with(r#""$" [a-z]+ !>> [a-z] \ K"#), &[]);
}

#[test]
fn modifiers_and_priorities_that_do_less_than_they_seem_to() {
    let cases: [(&str, &[&str]); 11] = [
        (r#"left (add: E "+" E | left E "-" E)"#, &[]),
        (r#"left (add: E "+" E | right E "^" E)"#, &["warning idle-declaration"]),
        (r#"left (E "*" E > E "+" E)"#, &["warning idle-declaration"]),
        (r#"non-assoc "-" E"#, &["note idle-declaration"]),
        (r#"left add: E "+" E; syntax E = right (:add)"#, &["warning declaration-cycle"]),
        (r#"a: E "+" E > b: E "*" E; syntax E = :b > :a"#, &["warning declaration-cycle"]),
        (r#""-" E!neg > :add"#, &["warning unknown-name"; 2]),
        (r#"left E "+" E > neg: "-" E"#, &["note deep-conflict"]),
        (r#"left E "+" E!neg > neg: "-" E"#, &[]),
        (r#""if" E "else" E > "if" E"#, &["warning dangling-suffix"]),
        (r#""if" E "else" E | "if" E () !>> "else""#, &[]),
    ];
    for (alternatives, wanted) in cases {
        assert_findings(&format!(r#"start syntax E = "x" | {alternatives};"#), wanted);
    }
}

#[test]
fn alternatives_that_differ_only_in_their_labels() {
    assert_findings(r#"start syntax E = a: "x" | b: "x";"#, &["warning same-alternative"]);
    assert_findings(r#"start syntax E = a: "x" | a: "x";"#, &[]);
}

#[test]
fn tokens() {
    let cases: [(&str, &[&str]); 9] = [
        ("syntax T = [0-9]+ !>> [0-9];", &["warning slip"]),
        ("lexical T = [0-9]+;", &["warning unrestricted-token"]),
        (r#"lexical T = [0-9]+ ";";"#, &[]),
        ("lexical T = [z-a];", &["warning reversed-range"]),
        (r##"lexical T = "#" ![\r\n]* $;"##, &["warning line-ends"]),
        (r##"lexical T = "#" ![\n]* $;"##, &[]),
        (r#"lexical T = "{" P "}"; syntax P = "a" "b";"#, &["note layout-in-token"]),
        (r#"lexical T = @reject "a";"#, &["warning ignored-attribute"]),
        (r#"lexical T = @category="x" "a";"#, &[]),
    ];
    for (definitions, wanted) in cases {
        assert_findings(&format!("start syntax S = T+; {definitions}"), wanted);
    }
    let string = grammar(r#"start syntax S = T; lexical T = "\"" ![]* "\"";"#);
    string.run(&["check", "G.rsc"]).gives(1, &[r#"write `![\"]*` for `![]*`"#]);
}

#[test]
fn layout() {
    let with = |layout: &str| module(&format!(r#"start syntax S = "a" "b"; {layout}"#));
    assert_findings_of(&with(r"layout L = [\ ]*;"), &["warning layout-restriction"]);
    assert_findings_of(&with(r"layout L = [\ ]+ !>> [\ ];"), &["warning required-layout"]);
    let second = grammar(r#"start syntax S = "a" M "b"; layout M = [\t]* !>> [\t];"#);
    assert_findings_of(&second, &["warning several-layouts", "note unreachable-sort"]);
}

#[test]
fn definitions_behind_the_header() {
    let with = |body: &str| module(&format!("start syntax S = \"a\";\n{body}"));
    let slip = with("syntx S = \"b\";\nsyntax S = \"c\";");
    assert_findings_of(&slip, &["warning definition-in-body"]);
    let quoted = "@doc{\nsyntax S = \"c\";\n}\nint one() = 1; /*\nsyntax S = \"d\";\n*/";
    assert_findings_of(&with(quoted), &[]);
}

#[test]
fn the_example_has_no_fault() {
    run(&["check", "conditions"]).gives(0, &["0 findings"]);
}
