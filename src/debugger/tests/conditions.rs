//! Each of Rascal's conditions is a declaration like any other.

use crossterm::event::KeyCode;

use super::driver::Driver;

/// In the Grammar pane, on the first of the three conditions of `Var`.
fn on_first_condition(input: &str) -> Driver {
    let mut driver = Driver::open(&["conditions", "-e", input]);
    driver.resize(120, 40).keys("G:14\nl");
    driver
}

#[test]
fn the_grammar_pane_counts_and_switches_each() {
    let mut driver = on_first_condition("let f = g inc in f");
    driver.shows("[1×] [5×] [2×]");
    driver.keys("l\n").shows("[off] [").shows("1 off");
    let mut driver = on_first_condition("let f = g inc");
    driver.shows("→ fails").keys("\n").shows("→ 1 tree");
}

#[test]
fn a_breakpoint_stops_at_the_chosen_one() {
    let cases = [
        ("", "refused Var by [a-z] !<<"),
        ("l", "withheld Var by !>> [a-z]"),
        ("ll", r#"rejects "let" as Var"#),
    ];
    for (keys, wanted) in cases {
        let mut driver = on_first_condition("let f = g inc in f");
        driver.keys(keys).keys("b").shows("takes effect").keys("G");
        driver.press(KeyCode::Home).keys("c").shows("Breakpoint 1").shows(wanted);
    }
}

#[test]
fn a_reserved_word_is_among_the_rejected() {
    let mut driver = Driver::open(&["conditions"]);
    driver.keys("r").shows("Rejected · 1").shows(r#"Var "let" 0..3"#);
    driver.press(KeyCode::End).shows("start[Term]");
}

#[test]
fn an_except_withholds_a_prediction() {
    let mut driver = Driver::open(&["conditions", "-e", "f let x = y in x"]);
    driver.resize(200, 50).keys(":break withheld prediction\n:1:3\nc");
    driver.shows("withheld predict Term = let:").shows("by Term!let");
}
