//! From two strings to a tree.

use sglr_engine::{ParseError, TermKind, parse};

const SDF2: &str = r#"module sum exports sorts E lexical syntax [0-9] -> N
    context-free syntax N -> E {cons("Num")}  E "+" E -> E {cons("Add")}"#;

#[test]
fn the_dialect_is_told_from_the_text() {
    let sdf3 = "module m context-free start-symbols M
        context-free syntax M.Module = <module exports <N+>>
        lexical syntax N = [0-9]";
    let tree = parse(sdf3, "moduleexports12").unwrap();
    let list = tree.root().children().next().unwrap();
    assert_eq!((list.kind(), list.symbol()), (TermKind::List, "N+".to_owned()));
    assert_eq!(list.children().map(|digit| digit.text()).collect::<Vec<_>>(), ["1", "2"]);
    assert_eq!(parse(SDF2, "1+2").unwrap().root().constructor(), Some("Add"));
    assert!(parse("module M\rstart syntax S = \"a\";", "a").is_ok());
}

#[test]
fn an_ambiguity_is_a_node() {
    let tree = parse(SDF2, "1+2+3").unwrap();
    assert!(tree.is_ambiguous());
    assert_eq!((tree.root().kind(), tree.root().children().len()), (TermKind::Ambiguity, 2));
}

#[test]
fn errors_say_where() {
    assert_eq!(parse(SDF2, "1+").unwrap_err().to_string(), "syntax error at 1:3: expected E");
    let error = parse(&SDF2.replace("N -> E", "N = E"), "1").unwrap_err();
    assert!(matches!(error, ParseError::Grammar(_)));
    assert!(error.to_string().starts_with("grammar.sdf:2: expected a symbol or `->`"), "{error}");
}
