//! Why a span is not of a sort.

use crate::common::sdf::{LEXICON, grammar};
use crate::common::{self, Folder};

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
