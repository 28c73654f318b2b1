//! The examples of the papers, on the bundled grammars.

mod common;

use common::{Folder, run};

#[track_caller]
fn assert_tree(arguments: &[&str], tree: &str) {
    assert_eq!(
        run(&[&["parse", "--format", "aterm"], arguments].concat()).gives(0, &[]).out.trim_end(),
        tree
    );
}

#[test]
fn context_decides_between_tokens() {
    assert_tree(&["pli"], r#"If(Equal("IF","THEN"),Assign("THEN","IF"))"#);
    assert_tree(&["settings"], r#"File([Host("port"),Alias("host","alias"),Port("80")])"#);
    assert_tree(
        &["islands", "-e", "classy; class A A.class;"],
        r#"Text(["classy",";",Class("A"),"A",".",Stray(";")])"#,
    );
    assert_tree(&["fortran"], r#"Loop("57","I","1","10")"#);
    assert_tree(&["fortran", "-e", "DO 57 I = 1.10"], r#"Assign("DO 57 I","1.10")"#);
    assert_tree(
        &["templates"],
        r#"Declare(Template("list",Template("list","int")),"x",Shift("a","b"))"#,
    );
    assert_tree(&["templates", "-e", "a<b<c>> x"], r#"Less(Less("a","b"),Shift("c","x"))"#);
}

#[test]
fn the_multiset_ordering_settles_overloading() {
    let with = |input| ["overloading", "--filter", "multiset", "-e", input];
    assert_tree(&with("n + n + n"), "NatAdd(NatAdd(N(),N()),N())");
    assert_tree(&with("n + n + r"), "RealAdd(NatAdd(N(),N()),R())");
    assert_tree(
        &["overloading", "--filter", "chain-rules", "--filter", "multiset", "-e", "n + n * r"],
        "RealAdd(N(),RealMul(N(),R()))",
    );
}

#[test]
fn patterns_settle_what_priorities_cannot() {
    for filter in ["exclude", "rewrite"] {
        let tree =
            r#"Apply(Apply("1",Plus(),Apply(Apply("2",Times(),"3"),Times(),"4")),Plus(),"5")"#;
        assert_tree(&["operators", "--filter", filter, "-e", "1+2*3*4+5"], tree);
    }
    let with = |input| ["operators", "--filter", "exclude", "-e", input];
    assert_tree(&with("if 1: 2 else if 3: 4"), r#"IfElse("1","2",If("3","4"))"#);
    assert_tree(
        &with("if 1: if 2: 3 else if 4: 5 else 6"),
        r#"If("1",IfElse("2","3",IfElse("4","5","6")))"#,
    );
    run(&["parse", "operators", "--filter", "exclude", "--count", "-e", &["1*2"; 30].join("+")])
        .gives(0, &["1\n"]);
    run(&["parse", "operators", "--filter", "rewrite", "--count", "-e", &["1"; 12].join("+")])
        .gives(0, &["1\n"]);
}

#[test]
fn a_filter_can_give_up_or_leave_nothing() {
    let grammar =
        r#"module g exports start-symbols E syntax [a] -> E  E "-" E -> E  "(" E ")" -> E"#;
    let patterns = "exclude [E -> \"(\" [E -> \"(\" E \")\"] \")\"]\nrewrite [E -> \"(\" x:E \")\"] => [E -> x:E \"-\" x:E]";
    let folder = Folder::new().with("g.sdf", grammar).with("g.patterns", patterns);
    folder
        .run(&["parse", "g.sdf", "--filter", "exclude", "-e", "a-((a))"])
        .gives(1, &["leaves no tree, because of g.patterns:1"]);
    folder
        .run(&["parse", "g.sdf", "--filter", "rewrite", "--count", "-e", &["a"; 14].join("-")])
        .gives(0, &["gave up", "742900"]);
    folder
        .with("g.patterns", "exclude [F -> E]")
        .run(&["check", "g.sdf", "--filter", "exclude"])
        .gives(2, &["no symbol `F`"]);
}

#[test]
fn lexical_rules_are_inferred() {
    let grammar = |word: &str| {
        format!(
            r#"module g exports context-free start-symbols E context-free syntax Id -> E  E E -> E {{left}}  "not" "(" E ")" -> E
                   "(" E ")" -> E lexical syntax {word} -> Id  [\ ] -> LAYOUT  "--" ~[\n]* [\n] -> LAYOUT"#
        )
    };
    let folder =
        Folder::new().with("g.sdf", grammar("[a-z]+")).with("product.sdf", grammar("[a-z]"));
    let rules = [
        r#""not" -> Id {reject}"#,
        "Id -/- [a-z]",
        r#""not" -/- [a-z]"#,
        r"LAYOUT? -/- [\ ] | [\-].[\-]",
    ];
    folder.run(&["check", "g.sdf", "--infer-lexical"]).gives(0, &rules);
    let count = |file, input, more: &[&str]| {
        folder.run(&[&["parse", file, "--count", "-e", input], more].concat()).out
    };
    assert_eq!(
        [count("g.sdf", "not (ab)", &[]), count("g.sdf", "not (ab)", &["--infer-lexical"])],
        ["10\n", "1\n"]
    );
    // The report's case in which the rule is too strong.
    assert_eq!(
        [count("product.sdf", "xy", &[]), count("product.sdf", "xy", &["--infer-lexical"])],
        ["1\n", ""]
    );
}

#[test]
fn inference_knows_line_comments_and_keywords_in_any_case() {
    let grammar = r#"module g exports context-free start-symbols S context-free syntax 'GET' Id+ -> S
        lexical syntax [a-z]+ -> Id  [\ \n] -> LAYOUT  ";" ~[\n]* -> LAYOUT"#;
    let folder = common::Folder::new().with("g.sdf", grammar);
    let count =
        |input| folder.run(&["parse", "g.sdf", "-e", input, "--infer-lexical", "--count"]).out;
    assert_eq!(["get a ; b c\nd", "get get", "geta"].map(count), ["1\n", "", ""]);
}

#[test]
fn a_pattern_must_fit_a_production() {
    let folder = |patterns| {
        common::Folder::new()
            .with("g.sdf", include_str!("../grammars/sum.sdf"))
            .with("g.patterns", patterns)
    };
    let check = |patterns| folder(patterns).run(&["check", "g.sdf", "--filter", "exclude"]);
    check(r#"exclude [E -> [E -> E "+" E] "+"]"#)
        .gives(2, &["no production of `E` has the children"]);
    check(r#"exclude [E → E "+" E]"#).gives(2, &["an arrow"]);
    check("").gives(2, &["has no rule"]);
}
