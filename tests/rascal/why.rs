//! Fixes are written in Rascal's notation, and give the input one tree.

use super::common::Folder;
use super::{ID, count, grammar, module};

/// Applies the first fix, after which the grammar must have `wanted` in it.
#[track_caller]
fn assert_fix(folder: &Folder, input: &str, cause: &str, wanted: &str) {
    let run = folder.run(&["why", "G.rsc", &format!("-e={input}"), "--apply", "1"]);
    let fixed = folder.read("G.rsc");
    assert!(run.out.replace('\n', " ").contains(cause) && fixed.contains(wanted), "{}", run.out);
    assert_eq!(count(folder, input), "1");
}

#[test]
fn tokens_get_conditions() {
    let names = grammar("start syntax S = Id+; lexical Id = [a-z]+;");
    assert_fix(&names, "ab", "Token boundaries", "[a-z]+ !>> [a-z];");
    let keyword = grammar(r#"start syntax S = "if" Id | Id; lexical Id = [a-z]+ !>> [a-z];"#);
    assert_fix(&keyword, "ifx", "Token boundaries", "[a-z] !<< [a-z]+");
}

#[test]
fn words_are_reserved() {
    let with = |rest: &str| grammar(&format!(r#"start syntax S = yes: "true" | Id {rest}"#));
    let cases = [
        (format!("; {ID}"), r"!>> [a-z] \ Keywords;"),
        (format!(r#"\ K; {ID} keyword K = "false";"#), r#""false" | "true""#),
        (format!(r#"\ K name; {ID} keyword K = "true";"#), r"Id \ K;"),
        (format!(r#"\ K; {ID} lexical K = "true";"#), "keyword K"),
        (
            r#"; lexical Id = [a-z] [a-z]* !>> [a-z] \ K; keyword K = "true";"#.to_owned(),
            r"([a-z] [a-z]* !>> [a-z]) \ K",
        ),
    ];
    for (rest, wanted) in cases {
        assert_fix(&with(&rest), "true", "Keyword against identifier", wanted);
    }
    let own = grammar(r#"start syntax S = Id; lexical Id = [a-z] [a-z]* !>> [a-z] | "it";"#);
    assert_fix(&own, "it", r#""it" is also an Id"#, r#"([a-z] [a-z]* !>> [a-z]) \ "it""#);
}

#[test]
fn operators_are_ordered() {
    let with = |rest: &str| grammar(&format!("start syntax E = var: [a-z] | {rest};"));
    assert_fix(&with(r#"add: E "+" E"#), "a+b+c", "Associativity", "left add:");
    let unordered = with(r#"left mul: E "*" E | left add: E "+" E"#);
    assert_fix(&unordered, "a+b*c", "Priority", "> left add:");
    let comma = with(r#"call: "(" {E ","}* ")" > left seq: E "," E"#);
    assert_fix(&comma, "(a,b)", "Separator or operator", r#"{E!seq ","}*"#);
    let dangling = with(r#""?" E | "?" E ":" E"#);
    assert_fix(&dangling, "? ? a : b", "Dangling suffix", r#""?" E () !>> ":""#);
}

#[test]
fn a_low_prefix_operator_reaches_as_far_as_it_can() {
    let folder = grammar(
        r#"start syntax E = var: [a-z] | left mul: E "*" E > left add: E "+" E
           > not: "!" E operand > left and: E "&" E;"#,
    );
    let wanted = r#""!" E!and operand () !>> "*" !>> "+""#;
    assert_fix(&folder, "a + !b + c", "Deep conflict", wanted);
    folder
        .run(&["parse", "G.rsc", "--format", "aterm", "-e", "a * !b + c & d"])
        .gives(0, &[r#"and(mul(var("a"),not(add(var("b"),var("c")))),var("d"))"#]);
}

#[test]
fn a_condition_that_refuses_is_loosened() {
    let cases = [
        (r#""(" !>> [*+] "+" Id"#, "(+a", "forbids '+'", r#""(" !>> [*] "+""#),
        (r##"^ "#" Id"##, " #a", "not at the start of a line", r##"= "#" Id"##),
        (r#"Id | neg: "-" S!neg"#, "--a", "the except at", r#""-" S;"#),
    ];
    for (alternatives, input, cause, wanted) in cases {
        let folder = grammar(&format!("start syntax S = {alternatives}; {ID}"));
        assert_fix(&folder, input, cause, wanted);
    }
}

#[test]
fn a_sort_gets_the_right_kind() {
    let token = grammar(r#"start syntax S = Id Id; syntax Id = ([a-z] [a-z]* !>> [a-z]) \ "if";"#);
    assert_fix(&token, "a b", "is defined with `syntax`", "lexical Id");
    let phrase = grammar(r#"start syntax S = P; lexical P = "(" S ")" | "x";"#);
    assert_fix(&phrase, "( x )", "is defined with `lexical`", "syntax P");
}

#[test]
fn layout_is_supplied() {
    let none = module(&format!("start syntax S = Id Id; {ID}"));
    assert_fix(&none, "a b", "the grammar has no layout", "extend lang::std::Layout;");
    let required = module(&format!(r"start syntax S = Id Id; {ID} layout L = [\ ]+ !>> [\ ];"));
    assert_fix(&required, "a b", "`L = ", r"[\ ]* !>> [\ ]");
}

#[test]
fn a_token_under_conditions_is_widened() {
    let with = |tail: &str| {
        grammar(&format!(
            r#"start syntax S = Id | Number; lexical Number = [0-9]+ !>> [0-9];
               lexical Id = ([a-z] {tail} !>> [a-z0-9]) \ "if";"#
        ))
    };
    assert_fix(&with("[a-z0-9]+"), "a", "Id", "[a-z] [a-z0-9]* !>>");
    assert_fix(&with("[a-z]*"), "a1", "Id", "([a-z] [a-z0-9]* !>>");
}

#[test]
fn shrink_and_ambiguities_work() {
    let folder = grammar(&format!(r#"start syntax S = {{E ";"}}+; syntax E = Id | E "-" E; {ID}"#));
    let small = folder.run(&["shrink", "G.rsc", "-e", "one; two - three; a - b - c; four"]);
    assert_eq!(small.out.replace(' ', "").trim(), "a-b-c");
    folder.run(&["ambiguities", "G.rsc", "--first"]).gives(1, &[r#"left E "-" E"#]);
}
