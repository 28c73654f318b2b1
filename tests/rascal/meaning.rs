//! What definitions mean. The engine's tests check conditions and priorities on random grammars.

use super::{ID, count, grammar, module};

#[test]
fn trees_follow_the_labels() {
    let folder = grammar(&format!(
        r#"start syntax S = call: Id "(" Row[Arg, ","] ")" Mark? "!"?;
           syntax Row[&T, &Sep] = {{&T &Sep}}*;
           syntax Arg = Id | pair: Id ":" Id | "[" Id Id "]";
           lexical Mark = mark: 'ok';
           {ID}"#
    ));
    folder
        .run(&["parse", "G.rsc", "--format", "aterm", "-e", " f(a, b:c, [d e]) OK "])
        .gives(0, &[r#"call("f",["a",pair("b","c"),("d","e")],Some("OK"),None())"#]);
}

#[test]
fn only_start_has_layout_at_its_ends() {
    let folder = grammar(r#"start syntax S = "a" "b";"#);
    folder.run(&["parse", "G.rsc", "--start", "start[S]", "-e", " a b "]).gives(0, &[]);
    folder.run(&["why", "G.rsc", "--start", "S", "-e", " a b "]).gives(1, &["--start start[S]"]);
}

#[test]
fn ambiguity_in_tokens_and_layout_counts() {
    assert_eq!(count(&grammar("start syntax S = T; lexical T = [a]* [a]*;"), "aa"), "3");
    let loose = module(r#"start syntax S = "a" "b"? "c"; layout L = [\ ]*;"#);
    assert_eq!(count(&loose, "a c"), "2");
}

#[test]
fn a_reference_fits_an_operator_among_others() {
    let folder = grammar(
        r#"start syntax E = x: "x" | left mul: E "*" E > left add: E "+" E;
           syntax E = :mul > left mod: E "%" E > :add;"#,
    );
    folder
        .run(&["parse", "G.rsc", "--format", "aterm", "-e", "x + x % x * x"])
        .gives(0, &["add(x(),mod(x(),mul(x(),x())))"]);
}

#[test]
fn the_standard_modules_are_built_in() {
    let folder = module(
        "extend lang::std::Layout; extend lang::std::Id; import lang::std::ASCII;
         start syntax S = Id Digit;",
    );
    assert_eq!(count(&folder, "a_1\u{a0}// note\r\n7 // end"), "1");
    assert_eq!(count(&folder, "a7"), "0");
}

#[test]
fn errors_name_the_place_and_the_cure() {
    let cases = [
        (r#"syntax S = "<";"#, r"must be written `\<`"),
        ("syntax S = P[a];", "before a class, write a space"),
        ("syntax S = A\nsyntax A = \"a\";", "a `;` is missing"),
        (r#"syntax S = "a" | ...;"#, "no longer part of Rascal"),
        ("syntx A = \"a\";\nstart syntax S = A;", "G.rsc:2"),
        ("start syntax S = P[S]; syntax P[&T] = P[(&T &T)];", "keep growing"),
    ];
    for (definitions, wanted) in cases {
        module(definitions).run(&["parse", "G.rsc", "-e", "a"]).gives(2, &[wanted, "G.rsc:"]);
    }
}
