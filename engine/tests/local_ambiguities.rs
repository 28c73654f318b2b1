//! What becomes of the nodes that get a second reading.

use std::sync::Arc;
use std::time::Duration;

use sglr_engine::{AmbiguityFate, Budget, Input, Loader, LocalAmbiguity, Table};

fn fates(sections: &str, input: &str) -> Vec<AmbiguityFate> {
    let text = format!("module g exports context-free start-symbols S {sections}");
    let table = Table::new(Loader::from_text("g.sdf", &text).load().unwrap()).unwrap();
    let all = LocalAmbiguity::all(table, Arc::new(Input::new(input)), &Budget::new(Duration::MAX));
    all.unwrap().into_iter().map(|ambiguity| ambiguity.fate).collect()
}

/// An `A` that reads `x` in two ways.
const TWO_WAYS: &str = r#"context-free syntax "x" -> B  "x" -> C  B -> A  C -> A"#;

#[test]
fn each_fate() {
    let with = |more: &str, input| fates(&format!("{TWO_WAYS} {more}"), input);
    assert_eq!(with("A -> S", "x"), [AmbiguityFate::Survives]);
    assert_eq!(with(r#"A "y" "a" -> S  "x" "y" "b" -> S"#, "xyb"), [AmbiguityFate::Stuck(2)]);
    assert!(matches!(
        with(r#"A -> S  "x" -> S {prefer}"#, "x")[..],
        [AmbiguityFate::Unused, AmbiguityFate::Filtered("prefer-avoid", _)]
            | [AmbiguityFate::Filtered("prefer-avoid", _), AmbiguityFate::Unused]
    ));
    assert!(matches!(
        with(r#"A -> S  B -> D  D -> E  E -> A {reject}"#, "x")[..],
        [AmbiguityFate::Rejected(_)]
    ));
    let lexical = r#"lexical syntax [x] -> B  [x] -> C  B -> S  C -> S"#;
    assert_eq!(fates(lexical, "x"), [AmbiguityFate::InsideToken]);
}
