//! The kinds of ambiguity, and their fixes.

use serde_json::Value;

use crate::common::Folder;
use crate::common::sdf::{LEXICON, grammar};
use crate::{assert_mended, why};

#[test]
fn ambiguities_are_classified_and_mended() {
    let with = |productions| grammar(productions, LEXICON);
    let without = |productions, line: &str| with(productions).replace(line, "");
    assert_mended(
        &without("Id+ -> S", "    Id -/- [a-z]\n"),
        "abc",
        "token-boundaries",
        "Id -/- [a-z]",
    );
    assert_mended(
        &with(r#"Id -> S ;; "nil" -> S"#),
        "nil",
        "keyword",
        "-> Id\n    \"nil\"    -> Id {reject}\n",
    );
    assert_mended(
        &without(r#""(" Id? ")" -> S"#, "    LAYOUT? -/- [\\ \\t\\n]\n"),
        "( )",
        "layout-placement",
        r"LAYOUT? -/- [\t\n\ ]",
    );
    assert_mended(&with(r#"Id -> S ;; S "-" S -> S"#), "a-b-c-d", "associativity", "-> S {left}");
    assert_mended(
        &with(r#"Id -> S ;; S "-" S -> S ;; "!" S -> S"#),
        "!a-b",
        "priority",
        "  context-free priorities\n    ",
    );
    assert_mended(
        &with(r#"Id -> S ;; "?" S -> S ;; "?" S ":" S -> S"#),
        "??a:b",
        "dangling-suffix",
        "\"?\" S -> S {prefer}",
    );
    assert_mended(
        &with("A -> S ;; B -> S ;; C -> A ;; C -> B ;; Id Id -> C"),
        "a b",
        "injection-chains",
        "C -> B",
    );
    assert_mended(
        &with(r#"A* -> S ;; {Id ","}* -> A"#),
        "a,b",
        "nullable-list",
        r#"{Id ","}+ -> A"#,
    );
    assert_mended(&with("Id -> S ;; T -> S ;; S -> T"), "a", "cycle", "Id -> S\n    S -> T");
    assert_mended(
        &with(r#"A "." Id -> S ;; Id B -> S ;; Id -> A ;; "." Id -> B"#),
        "a.b",
        "unknown",
        "{prefer}",
    );
    assert_mended(
        &with(r#"Id -> S ;; S "-" S -> S ;; "(" S "," T ")" -> S ;; Id -> T ;; T "/" T -> T"#),
        "(a-b-c, a/b/c)",
        "associativity",
        "T -> T {left}",
    );
}

#[test]
fn repeats_are_grouped_and_opposite_fixes_tell_what_they_keep() {
    let report =
        why(&grammar(r#"{E ";"}+ -> S ;; Id -> E ;; E "-" E -> E"#, LEXICON), "a-b-c; d-e-f");
    let (causes, fixes) =
        (report["causes"].as_array().unwrap(), report["fixes"].as_array().unwrap());
    assert_eq!((causes.len(), &causes[0]["repeats"][0]["start"]), (1, &7.into()));
    let kept = |fix: &Value| causes[0]["readings"][fix["keeps"].as_u64().unwrap() as usize].clone();
    assert_eq!(fixes.iter().map(kept).collect::<Vec<_>>(), ["[a-b]-c", "a-[b-c]"]);
}

#[test]
fn strings_and_comments_that_overrun() {
    let with = |lexical: &str| {
        grammar(
            "X* -> S ;; Id -> X ;; Str -> X",
            &format!("  lexical syntax\n    {lexical}\n{LEXICON}"),
        )
    };
    let line =
        with(r##""#" ~[\n]* -> LAYOUT  "'" -> Str  context-free restrictions LAYOUT? -/- [\#]"##);
    assert_mended(&line, "a # b\nc", "overrun", r"~[\n]* -/- ~[\n]");
    let block =
        with(r#""/*" ~[]* "*/" -> LAYOUT  "'" -> Str  context-free restrictions LAYOUT? -/- [\/]"#);
    assert_mended(&block, "/***/ a /* b * c */", "overrun", r"(~[\*] | ([\*]+ ~[\*\/]))* [\*]*");
    assert_mended(
        &with(r#""'" C* "'" -> Str  ~[\n] -> C"#),
        "'a' b 'c'",
        "overrun",
        r"~[\n\'] -> C",
    );
    let report = why(&block, "/* a */ ?");
    assert_eq!(
        (&report["causes"][0]["kind"], &report["hints"][0]["kind"]),
        (&"input".into(), &"overrun".into())
    );
}

#[test]
fn the_customary_order_of_operators_comes_first() {
    let operators = r#"{E ";"}+ -> S ;; Id -> E ;; E "+" E -> E {left} ;; E "-" E -> E {left} ;; E "*" E -> E {left}"#;
    for input in ["a*b+c", "a+b*c"] {
        assert_mended(
            &grammar(operators, LEXICON),
            input,
            "priority",
            r#"E "*" E -> E > E "+" E -> E"#,
        );
    }
    assert_mended(
        &grammar(operators, LEXICON),
        "a-b+c",
        "priority",
        r#"{left: E "+" E -> E  E "-" E -> E}"#,
    );
    let grouped = format!(
        "  context-free priorities E \"*\" E -> E > {{E \"+\" E -> E  E \"-\" E -> E}}\n{LEXICON}"
    );
    assert_mended(&grammar(operators, &grouped), "a-b+c", "priority", r#"> {left: E "+" E"#);
    let both = r#"E "*" E -> E > {left: E "+" E -> E  E "-" E -> E}"#;
    assert_mended(&grammar(operators, LEXICON), "a*b+c;a+b-c", "priority", both);
    // The opposite order would leave one tree at once, as (a+b)*(c+d).
    assert_mended(
        &grammar(&operators.replace(" {left}", ""), LEXICON),
        "a+b*c+d",
        "priority",
        r#"E "*" E -> E > E "+""#,
    );
    let generic = r#"definition module Ops[X] exports context-free syntax X "+" X -> X  X "*" X -> X
        module Main imports Ops[S] exports context-free start-symbols S context-free syntax "a" -> S"#;
    assert_mended(generic, "a+a*a", "priority", r#"X "*" X -> X > X "+" X -> X"#);
}

#[test]
fn start_symbols_and_missing_layout() {
    let several =
        grammar("Id -> S ;; Id -> T", LEXICON).replace("start-symbols S", "start-symbols S T");
    let report = why(&several, "a");
    assert_eq!(
        (&report["causes"][0]["class"], &report["fixes"][0]),
        (&"start-symbols".into(), &Value::Null)
    );
    assert_mended(&grammar(r#""a" "b" -> S"#, ""), "a b", "layout", r"LAYOUT? -/- [\t\n\r\ ]");
}

#[test]
fn the_common_kinds_are_known_and_mended() {
    let with = |productions, lexical: &str| {
        grammar(productions, &format!("  lexical syntax\n    {lexical}\n{LEXICON}"))
    };
    let cases = [
        (with("L+ -> S ;; Id+ -> L", ""), "a b", "list-of-lists"),
        (with("Id -> S ;; Name -> S", "[a-z]+ -> Name"), "abc", "token-sorts"),
        (with(r#""'" Text "'" -> S"#, r"~[\']* -> Text"), "'a '", "layout-in-quotes"),
        (
            with(r#"Id -> S ;; Id "(" {S ","}* ")" -> S ;; S "," S -> S {left}"#, ""),
            "f(a,b)",
            "separator-operator",
        ),
    ];
    for (text, input, class) in cases {
        assert_mended(&text, input, class, "");
    }
}

#[test]
fn the_customary_reading_comes_first_and_the_other_has_a_fix_too() {
    let productions = r#"Id -> S {cons("V")} ;; Id "(" {S ","}* ")" -> S {cons("F")} ;; S "," S -> S {left, cons("Seq")}"#;
    let folder = Folder::new().with("g.sdf", grammar(productions, LEXICON));
    folder
        .run(&["why", "g.sdf", "-e", "f(a,b)", "--apply", "1"])
        .gives(0, &["reading 1", "reading 2"]);
    let tree = folder.run(&["parse", "g.sdf", "-e", "f(a,b)", "--format", "aterm"]).out;
    assert_eq!(tree, "F(\"f\",[V(\"a\"),V(\"b\")])\n");
}

#[test]
fn the_text_of_a_comment_is_not_forbidden_after_a_space() {
    let text = r#"module G
        layout L = Gap* !>> [\ \n\r] !>> "//";
        lexical Gap = [\ \n\r] | "//" ![\n]* $;
        start syntax S = "a"*;"#;
    let folder = Folder::new().with("G.rsc", text);
    let run = folder.run(&["why", "G.rsc", "-e", "//\r", "--all"]).gives(0, &["is ambiguous"]);
    assert!(!run.out.contains("[\\ \\n\\r] !>>"), "{}", run.out);
}
