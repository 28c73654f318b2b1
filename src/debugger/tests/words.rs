//! `w` on a word.

use super::driver::Driver;
use super::sample::{PLAIN, open};

const LEVELS: &str = r#"context-free syntax
  [a-c] -> S
  S "*" S -> S {left}
  S "+" S -> S {left}
  S "<" S -> S {left}
context-free priorities
  S "*" S -> S >
  S "+" S -> S >
  S "<" S -> S
lexical syntax [\ ] -> LAYOUT"#;

#[test]
fn a_priority_is_told_only_where_two_operators_meet() {
    for text in ["a + b * c", "a * b + c", "a+b*c"] {
        for word in ["+", "*", "b"] {
            let mut driver = Driver::with_grammar(LEVELS, text);
            driver
                .resize(120, 40)
                .keys(&format!("/{word}\nw"))
                .shows("Priority.")
                .shows("g.sdf:10");
            driver.hides("g.sdf:11").hides("Associativity").keys("!").shows("→ 2 trees");
        }
    }
    Driver::with_grammar(LEVELS, "a * b").keys("/*\nw").shows("No declaration removes");
    Driver::with_grammar(LEVELS, "a + b + c").keys("/b\nw").shows("Associativity.");
}

#[test]
fn a_keyword_has_its_reject_its_restriction_and_its_preference() {
    let mut driver = open(PLAIN);
    driver.resize(120, 36).keys("/ls\nw").snapshot("word-120x36").shows("\"else\" is a literal");
    driver.shows("Reject.").shows("Follow restriction.").shows("Preference.");
    driver.keys("j\n").shows(" 8:25 ").keys("j!").shows("26 ambiguities");
    driver.keys("w").shows("You have switched off");
}

#[test]
fn behind_the_error_the_question_is_about_the_parse() {
    let mut driver = open("rest = ;");
    driver.keys("/lists\nw").shows("The input fails at 190:12; w asks why");
    driver.keys("\x1b/copyOf\nw").shows("Why").shows("Cause 1.");
}
