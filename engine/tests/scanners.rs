//! The tokens that each scanner allows, under every algorithm.

mod common;

use common::differential::count_by_all;
use sglr_engine::{Loader, Scanner};

#[test]
fn scanners_allow_only_their_tokens() {
    let words = common::module(
        r#"context-free syntax  Word+ -> S  "if" Word ":" -> S  Num ".." Num -> S  Real -> S  Text -> S
           syntax  [\"] <Part-CF> [\"] -> <Text-CF>
           lexical syntax  [a-z]+ -> Word  "goto" -> Word {reject}  [0-9]+ -> Num
             [0-9]+ "." [0-9]* -> Real  ~[\"]* -> Part  [\ ] -> LAYOUT"#,
    );
    let cases = [
        // Without a scanner, with the classic one, and with Schrödinger's.
        (&words[..], "abc", ["4", "1", "1"]),
        (&words, "if if :", ["1", "0", "1"]),
        (&words, "ifx:", ["1", "0", "1"]),
        (&words, "1..2", ["1", "0", "1"]),
        (&words, "if goto:", ["0", "0", "0"]),
        (&words, "\"if 1\"", ["1", "1", "1"]),
        (&words, "a ?", ["0", "0", "0"]),
        (include_str!("../../grammars/pli.sdf"), "IF IF = THEN THEN THEN = IF", ["1", "0", "1"]),
        (include_str!("../../grammars/pli.sdf"), "IF A THEN B = C", ["1", "1", "1"]),
        (include_str!("../../grammars/templates.sdf"), "a<b<c>> x = y >> z", ["1", "0", "1"]),
        (include_str!("../../grammars/templates.sdf"), "a<b<c> > x = y >> z", ["1", "1", "1"]),
    ];
    for (grammar, text, counts) in cases {
        for (&scanner, wanted) in Scanner::ALL.iter().zip(counts) {
            let found =
                count_by_all(&Loader::from_text("test.sdf", grammar).scanner(scanner), text);
            assert_eq!(found, wanted, "{text} with {scanner:?}");
        }
    }
}
