//! The features of SDF2, each on a small grammar.

mod common;

use common::{count, module, table, table_of};
use sglr_engine::{Loader, Outcome, WithheldAction};

#[track_caller]
fn assert_counts(grammar: &str, cases: &[(&str, &str)]) {
    let table = table(grammar);
    let found: Vec<_> = cases.iter().map(|&(input, _)| (input, count(&table, input))).collect();
    assert_eq!(
        found,
        cases.iter().map(|&(input, count)| (input, count.to_owned())).collect::<Vec<_>>()
    );
}

/// The message, the line and the notes of the error.
fn fault(loader: &Loader) -> String {
    let error = loader.load().expect_err("the grammar is faulty");
    format!("{error} | {}", error.notes.join(" | "))
}

#[test]
fn parameters_and_renamings_reach_what_is_imported_in_turn() {
    let grammar = r#"definition
        module Main imports pair[A][Pair => S Comma => Stop] exports context-free start-symbols S
          context-free syntax "a" -> A  "." -> Stop
        module pair[X] imports inner exports context-free syntax X Comma X -> Pair
        module inner exports context-free syntax "," -> Comma  "(" X ")" -> X"#;
    assert_counts(grammar, &[("a,a", "1"), ("(a).a", "1"), ("a", "0")]);
}

#[test]
fn hiddens_count_in_the_top_module_only() {
    let grammar = r#"definition
        module Main imports other hiddens context-free start-symbols S context-free syntax "own" -> S
        module other exports context-free syntax "shown" -> S hiddens context-free syntax "hidden" -> S"#;
    assert_counts(grammar, &[("own", "1"), ("shown", "1"), ("hidden", "0")]);
}

#[test]
fn modules_are_found_under_the_implied_root_and_the_includes() {
    let loader = Loader::new("root/lang/Top.sdf")
        .with_text(
            "root/lang/Top.sdf",
            "module lang/Top imports lang/A lib/B exports context-free start-symbols S",
        )
        .with_text("root/lang/A.sdf", r#"module lang/A exports context-free syntax "a" -> S"#)
        .with_text("elsewhere/lib/B.sdf", r#"module lib/B exports context-free syntax "b" -> S"#);
    assert!(
        fault(&loader)
            .starts_with("Top.sdf:1: cannot find module `lib/B` | looked for root/lib/B.sdf")
    );
    let table = table_of(&loader.include("elsewhere"));
    assert_eq!([count(&table, "a"), count(&table, "b")], ["1", "1"]);
}

#[test]
fn aliases_and_variables() {
    let grammar = module(
        r#"aliases {A ","}+ -> As  context-free syntax "a" -> A  "[" As "]" -> S
           variables "$" [0-9] -> A  "@" -> {A ","}+"#,
    );
    assert_counts(&grammar, &[("[a,$1]", "1"), ("[@]", "1"), ("[a,@,a]", "1"), ("[]", "0")]);
}

#[test]
fn regular_operators() {
    let grammar = module(
        r#"context-free syntax "1" "x"? -> S  "2" "x"* -> S  "3" {"x" ";"}* -> S  "4" ("x" "y")+ -> S
           "5" ("x" | "y") -> S  "6" <"x","y"> -> S  "7" label:() -> S  "f"("x", "y") -> S"#,
    );
    let accepted = ["1", "1x", "2", "2xxx", "3", "3x;x", "4xyxy", "5y", "6<x,y>", "7", "f(x,y)"];
    assert_counts(&grammar, &accepted.map(|input| (input, "1")));
    assert_counts(&grammar, &["1xx", "3x;", "4", "5xy", "6<x>"].map(|input| (input, "0")));
}

#[test]
fn layout_stands_between_context_free_symbols_only() {
    let grammar = module(
        r#"lexical syntax [\ ] -> LAYOUT  "a" "b" -> T  context-free syntax T "c" -> S
           syntax "k" <T-LEX> -> <S-CF>"#,
    );
    assert_counts(&grammar, &[(" ab  c ", "1"), ("a bc", "0"), ("kab", "1"), ("k ab", "0")]);
}

#[test]
fn class_algebra_and_literals_of_any_case() {
    let grammar = module(
        r#"lexical syntax [a-z] / [aeiou] -> S  "1" ([a-m] /\ [k-z]) \/ [\48] -> S  "2" ~[a b] -> S  'end' -> S"#,
    );
    assert_counts(&grammar, &["b", "1l", "10", "2→", "2 ", "eNd"].map(|input| (input, "1")));
    assert_counts(&grammar, &["e", "1j", "2a", "2"].map(|input| (input, "0")));
}

const OPERATORS: &str = r#"context-free syntax "a" -> S  S "+" S -> S  S "*" S -> S  S "^" S -> S  S "[" S "]" -> S
    context-free priorities "#;

#[test]
fn priorities() {
    let with = |priorities: &str| module(&format!("{OPERATORS}{priorities}"));
    assert_counts(
        &with(r#"S "^" S -> S > S "*" S -> S > S "+" S -> S"#),
        &[("a+a^a", "1"), ("a+a+a", "2")],
    );
    assert_counts(
        &with(r#"S "^" S -> S .> S "*" S -> S > S "+" S -> S"#),
        &[("a*a^a", "1"), ("a+a^a", "2")],
    );
    assert_counts(&with(r#"S "[" S "]" -> S > S "+" S -> S"#), &[("a[a+a]", "0")]);
    assert_counts(
        &with(r#"S "[" S "]" -> S <0> > S "+" S -> S"#),
        &[("a[a+a]", "1"), ("a+a[a]", "1")],
    );
    assert_counts(
        &with(r#"{left: S "*" S -> S  S "+" S -> S}"#),
        &[("a+a*a", "1"), ("a+a+a", "2")],
    );
    assert_counts(&with(r#"S "-" S -> S {non-assoc}"#), &[("a-a", "1"), ("a-a-a", "0")]);
}

#[test]
fn a_cycle_of_priorities_is_a_warning() {
    let table =
        table(&module(&format!("{OPERATORS}{}", r#"S "+" S -> S > S "*" S -> S > S "+" S -> S"#)));
    assert_eq!(
        table.grammar().warnings()[0].to_string(),
        "test.def:3: these priorities form a cycle"
    );
}

#[test]
fn restrictions_of_several_characters() {
    let grammar = module(
        r#"lexical syntax "/" -> D  D [a-z\*]* -> S  lexical restrictions D -/- [\*].[a] | [b]"#,
    );
    assert_counts(&grammar, &[("/*b", "1"), ("/*", "1"), ("/*a", "0"), ("/b", "0")]);
}

#[test]
fn preferences_look_through_injections() {
    let with = |attribute: &str| {
        module(&format!(
            r#"context-free syntax A -> S  B -> S  "x" "y" -> A {attribute} "x" "y" -> B"#
        ))
    };
    assert_counts(&with("{unknown(1, [2]), cons(\"A\")}"), &[("xy", "2")]);
    assert_counts(&with("{prefer}"), &[("xy", "1")]);
    assert_counts(&with("{avoid}"), &[("xy", "1")]);
}

#[test]
fn hidden_left_recursion_and_cycles() {
    assert_counts(&module(r#"context-free syntax -> E  E S "b" -> S  "x" -> S"#), &[("xbbb", "1")]);
    assert_counts(&module(r#"context-free syntax S -> S  "x" -> S"#), &[("x", "infinite")]);
}

#[test]
fn ambiguity_inside_a_token_is_not_counted() {
    assert_counts(
        &module("lexical syntax [a]+ [a]+ -> T context-free syntax T -> S"),
        &[("aaaa", "1")],
    );
}

#[test]
fn the_table_names_what_withheld_a_reduction() {
    let table = table(&module(
        "lexical syntax [a-z]+ -> S\nlexical restrictions S -/- [a-z]\ncontext-free syntax S S -> S",
    ));
    let withheld =
        table.states().flat_map(|state| table.withheld(state, &['x'])).collect::<Vec<_>>();
    assert!(matches!(withheld[..], [only] if matches!(only.action, WithheldAction::Reduce(_))));
    assert_eq!(table.grammar().declaration(withheld[0].by).span().line(), 3);
    assert!(table.states().all(|state| table.withheld(state, &[]).is_empty()));
}

#[test]
fn deep_input_needs_no_deep_call_stack() {
    let table = table(&module(r#"context-free syntax "(" S* ")" -> S {cons("S")}"#));
    let mut parser =
        common::parser(&table, &format!("{}{}", "(".repeat(50_000), ")".repeat(50_000)));
    let Outcome::Accepted(root) = parser.run() else { panic!("the brackets match") };
    assert!(parser.forest().count(root).is_one());
    assert_eq!(parser.forest().ast(root).unwrap().terms().len(), 100_000);
}

#[test]
fn faults_name_their_cause_and_line() {
    let of = |sections: &str| fault(&Loader::from_text("g.sdf", &module(sections)));
    assert!(of("context-free syntax\n\"a\" S").starts_with("g.sdf:3: expected a symbol or `->`"));
    assert!(of("lexical syntax [a-z+] -> S").contains(r"write `\+` for `+`"));
    assert!(of("context-free syntax \"a -> S").starts_with("g.sdf:2: this literal has no closing"));
    assert!(of(&format!("context-free syntax {}", "(".repeat(5_000))).contains("nested more than"));
    assert!(of("aliases A* -> A").contains("in terms of itself"));
    let wrong_start =
        Loader::from_text("g.sdf", &module(r#"context-free syntax "a" -> Statement"#))
            .start("Statment");
    assert_eq!(
        fault(&wrong_start),
        "the grammar has no sort `Statment` to start with | nearest names: Statement"
    );
}
