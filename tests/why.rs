//! `why`, `check` and `test`, from the outside.

mod common;

use common::Folder;
use serde_json::Value;

const LEXICON: &str = r"  lexical syntax
    [a-z]+   -> Id
    [\ \t\n] -> LAYOUT
  lexical restrictions
    Id -/- [a-z]
  context-free restrictions
    LAYOUT? -/- [\ \t\n]
";

/// The productions start on line 5.
fn grammar(productions: &str, rest: &str) -> String {
    let lines: String =
        productions.split(";;").map(|line| format!("    {}\n", line.trim())).collect();
    format!(
        "module g\nexports\n  context-free start-symbols S\n  context-free syntax\n{lines}{rest}"
    )
}

fn why(grammar: &str, input: &str) -> Value {
    Folder::new()
        .with("g.sdf", grammar)
        .run(&["why", "g.sdf", "-e", input, "--format", "json"])
        .json()
}

/// Checks the first cause, and that the first fix adds `added` and leaves one tree.
#[track_caller]
fn assert_mended(grammar: &str, input: &str, kind: &str, added: &str) {
    let report = why(grammar, input);
    let cause = &report["causes"][0];
    assert!(cause["kind"] == kind || cause["class"] == kind, "{report:#}");
    let folder = Folder::new().with("g.sdf", grammar);
    folder.run(&["why", "g.sdf", "-e", input, "--apply", "1"]).gives(0, &["fix 1 is written"]);
    assert!(folder.read("g.sdf").contains(added), "{}", folder.read("g.sdf"));
    assert_eq!(folder.run(&["parse", "g.sdf", "-e", input, "--count"]).out, "1\n");
}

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
    assert_mended(
        &with(r#"Id -> S ;; "[" S "]" -> T"#, ""),
        "[a]",
        "start-symbol",
        "start-symbols S T\n",
    );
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
    assert_mended(&words, "a od b do", "reject", "syntax\n    \"if\" -> K\n    K -> Id {reject}");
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
fn without_a_culprit_it_says_what_was_open() {
    let folder = Folder::new();
    let texts =
        ["No restriction, reject or priority is to blame", r#"expected "," or "}""#, "from 1:2"];
    folder.run(&["why", "json", "-e", r#"[{"a": 1]"#]).gives(1, &texts);
    folder
        .run(&["why", "json", "-e", "[\"one,\n 2]"])
        .gives(1, &["The String that opens at 1:2 is never closed."]);
    let strings = grammar(
        "Str+ -> S",
        &format!("  lexical syntax\n    [\\'] ~[\\']* [\\'] -> Str\n{LEXICON}"),
    );
    assert_eq!(why(&strings, "'a\n\n'b'")["causes"][0]["kind"], "unclosed");
}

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
        "-> Id\n    \"nil\" -> Id {reject}\n",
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
fn every_answer_to_why_not() {
    let productions = r#"E "." -> S ;; Id -> E ;; E "+" E -> E {left} ;; Id -> T ;; T "+" T "!" -> S ;; "(" E ")" -> E ;; "(" Id ")" -> E {prefer} ;; Id Id -> P  Id "b" "?" -> S"#;
    let folder = Folder::new().with(
        "g.sdf",
        grammar(productions, &format!("  lexical syntax\n    \"no\" -> Id {{reject}}\n{LEXICON}")),
    );
    let cases = [
        ("a+b+c.", "0..3", "E", "lives", None),
        ("a+b+c.", "0..1", "T", "died", None),
        ("(a).", "1..2", "E", "died", Some(11)),
        ("a+b+c.", "2..5", "E", "withheld", Some(7)),
        ("ab.", "1:1..1:2", "Id", "withheld", Some(19)),
        ("a+no.", "2..4", "Id", "rejected", Some(14)),
        ("a+b+c.", "4..5", "T", "never-predicted", None),
        ("a.", "0..1", "T", "cannot-be-followed", None),
        ("+ a b", "2..5", "P", "not-reached", None),
        ("a+b+c.", "0..2", "E", "not-a-phrase", None),
    ];
    for (input, span, sort, kind, line) in cases {
        let answer = &folder
            .run(&["why", "g.sdf", "-e", input, "--span", span, "--as", sort, "--format", "json"])
            .json()["answer"];
        assert_eq!((&answer["kind"], answer["line"].as_u64()), (&kind.into(), line), "{answer}");
    }
    // Without the priority over `=` it is built too, but only as the start of something else.
    common::run(&["why", "let", "-e", "f x y", "--span", "2..5", "--as", "Term"])
        .gives(0, &["let.sdf:9 "]);
    folder
        .run(&["why", "g.sdf", "-e", "a", "--span", "0..9", "--as", "E"])
        .gives(2, &["no span of the input"]);
}

#[test]
fn a_spent_budget_is_reported() {
    common::run(&["why", "let", "-e", "let in = a in b", "--budget", "0"])
        .gives(1, &["The search stopped early"]);
}

#[test]
fn check_finds_each_kind_of_fault() {
    let productions = r#"Idd -> S ;; Loop "." -> S ;; Loop "x" -> Loop ;; Opt* "," -> S ;; Id? -> Opt ;; S -> S ;; "y" -> Lost"#;
    let rest = "  lexical syntax\n    [a-z] -> Id\n    [ \\t] -> LAYOUT\n    Id -> Id {reject}\n  lexical restrictions\n    \"z\" -/- [a]\n  context-free priorities\n    Loop \"x\" -> Loop > Id? -> Opt\n";
    let report = Folder::new()
        .with("g.sdf", grammar(productions, rest))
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

const CASES: &str = r#"version = 1
grammar = "g.sdf"

[[case]]
input = "a-b"
expect = "one"  # stays
tree = 'Sub("a", "b")'

[[case]]
input = "a-b-c"
expect = "ambiguous"
tree = 'amb([Sub("a",Sub("b","c")), Sub(Sub("a","b"),"c")])'

[[case]]
input = "a-"
expect = "one"  # wrong

[[case]]
input = "a"
"#;

#[test]
fn test_files_run_and_update() {
    let folder = Folder::new()
        .with("g.sdf", grammar(r#"Id -> S ;; S "-" S -> S {cons("Sub")}"#, LEXICON))
        .with("t.toml", CASES);
    folder.run(&["test", "t.toml"]).gives(
        1,
        &["FAILED case 3, \"a-\": expected one tree, found an error at 1:3", "2 passed, 2 failed"],
    );
    assert_eq!(folder.read("t.toml"), CASES);
    folder.run(&["test", "t.toml", "--update"]).gives(0, &["2 cases updated"]);
    assert_eq!(
        folder.read("t.toml"),
        CASES.replace("\"one\"  # wrong", "\"error\"  # wrong")
            + "expect = \"one\"\ntree = '\"a\"'\n"
    );
    folder.run(&["test", "t.toml"]).gives(0, &["4 passed, 0 failed"]);
    let folder = folder
        .with("new.toml", "version = 2\nother = 1")
        .with("typo.toml", CASES.replace("expect", "expected"));
    folder.run(&["test", "new.toml"]).gives(2, &["has version 2"]);
    folder.run(&["test", "typo.toml"]).gives(2, &["typo.toml:6: unknown field `expected`"]);
}

#[test]
fn a_fix_that_breaks_a_test_is_dropped() {
    let cases = "version = 1\ngrammar = 'g.sdf'\n[[case]]\ninput = 'no'\nexpect = 'error'\n";
    let folder = Folder::new()
        .with(
            "g.sdf",
            grammar(
                "Id+ -> S",
                &format!("  lexical syntax\n    \"no\" -> Id {{reject}}\n{LEXICON}"),
            ),
        )
        .with("t.toml", cases);
    let fixes = |more: &[&str]| {
        folder.run(&[&["why", "g.sdf", "-e", "a no", "--format", "json"], more].concat()).json()["fixes"]
            .as_array()
            .unwrap()
            .len()
    };
    assert!(fixes(&[]) > 0);
    assert_eq!(fixes(&["--tests", "t.toml"]), 0);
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
        (&report["causes"][0], &report["hints"][0]["kind"]),
        (&Value::Null, &"overrun".into())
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
    let both = "priorities\n    E \"*\" E -> E > E \"+\" E -> E,\n    {left: E \"+\" E -> E  E \"-\" E -> E}";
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
        .run(&["why", "g.sdf", "-e", "?"])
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
    assert_eq!(why(&text, "a b; /* x */ a ? /* y */")["causes"], serde_json::json!([]));
    let report = why(&text, "do a; /* x */ a go; /* y */");
    assert!(
        report["causes"][0]["message"].as_str().unwrap().starts_with("\"go\" cannot"),
        "{report:#}"
    );
    assert_eq!(
        report["fixes"][0]["message"],
        "Remove `\"go\" -> Keyword`. The input then has 1 tree."
    );
    let loose = text.replace(r"Star -/- [\/]", "").replace("{prefer}", "");
    assert_mended(&loose, "a b; /* x */ a b; /* y */", "overrun", r"Star -/- [\/]");
    Folder::new()
        .with("g.sdf", text)
        .run(&["parse", "g.sdf", "-e", "a go;"])
        .gives(1, &["is rejected as Id"]);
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
