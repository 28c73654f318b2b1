//! No size and no sequence of keys breaks the screen.

use std::time::Duration;

use crossterm::event::{KeyCode, MouseButton, MouseEventKind};

use super::driver::Driver;
use super::sample;
use crate::debugger::app::keys;
use crate::debugger::session::analyses::Pending;
use crate::explain::background::Background;
use crate::terminal::spelling::is_invisible;

fn assert_sound(driver: &Driver) {
    let screen = driver.screen();
    assert!(!screen.contains(|c| c != '\n' && is_invisible(c)), "{screen:?}");
    assert!(!driver.app.session.spelling.ascii || screen.is_ascii(), "{screen}");
}

/// Gives a number below a limit, from a fixed seed.
fn numbers() -> impl FnMut(usize) -> usize {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    move |limit| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    }
}

#[test]
fn every_size_draws() {
    for keys in
        ["r", "rz", "r1z", "c7j", "?", ":goto", "wj", "Gl", "Pj", "cTj", "p", "8", "M", ":\t"]
    {
        let mut driver = Driver::open(&["let"]);
        driver.keys(keys);
        for width in (0..9).chain([20, 55, 56, 79, 300]) {
            for height in (0..26).chain([100]) {
                assert_sound(driver.resize(width, height));
            }
        }
        driver.resize(80, 24).shows("┌");
    }
}

#[test]
fn random_keys_clicks_and_sizes() {
    let keys: Vec<_> = keys::bindings()
        .flat_map(|binding| &binding.entries)
        .filter_map(|entry| entry.key)
        .collect();
    let drivers = [
        Driver::open(&["let", "-e", "let x = a b in let in"]),
        Driver::open(&["sum", "-e", "a+b+c+d+e+f"]),
        Driver::open(&["abc", "--all-steps"]),
        Driver::open(&["json", "--ascii", "-e", "[\"日\u{9b}e\u{301}\u{202e}\",\r\n\t{}\x1b[2J]"]),
        Driver::open(&["json", "-e", "[\"\u{301}日\u{9b}e\u{301}\u{202e}\",\r\n\t{}\x1b[2J]"]),
        Driver::open(&["json", "-e", ""]),
        Driver::open(&["overloading", "-e", "n+n+n", "--filter", "multiset"]),
        Driver::with_grammar(
            r#"context-free syntax S* -> S  "\027" -> S  S S -> S {avoid}"#,
            "\x1b\x1b",
        ),
    ];
    let mut below = numbers();
    for mut driver in drivers {
        for _ in 0..1_500 {
            let (column, row) = (below(100) as u16, below(30) as u16);
            match below(20) {
                0 => driver.resize(column + below(2) as u16 * 50, row + below(2) as u16 * 15),
                1 | 2 => driver.mouse(MouseEventKind::Down(MouseButton::Left), column, row),
                3 => driver.mouse(
                    [MouseEventKind::ScrollDown, MouseEventKind::ScrollUp][below(2)],
                    column,
                    row,
                ),
                4 | 5 => driver.press(KeyCode::Enter),
                6..=8 => driver.keys("s"),
                _ => driver.press(keys[below(keys.len())]),
            };
            assert_sound(&driver);
        }
    }
}

#[test]
fn random_commands() {
    let verbs = [
        "", "goto", "step", "as", "apply", "break", "b", "delete", "filter", "start", "export",
        "use", "why",
    ];
    let words = [
        "",
        "0",
        "1",
        "3",
        "1:0",
        "1:4",
        "99999999999999999999",
        "4..8",
        "8..4",
        "0..99",
        "1:2..1:1",
        "Var",
        "Term",
        "LAYOUT",
        "Term+",
        "state",
        "stacks",
        "reject",
        "reduction",
        "of",
        "the",
        "position",
        "->",
        "\"let\"",
        "\"",
        "é日",
        "multiset",
        "exclude",
        "-1",
    ];
    let (mut driver, mut below) = (Driver::open(&["let"]), numbers());
    for _ in 0..400 {
        let line = [
            verbs[below(verbs.len())],
            words[below(words.len())],
            words[below(words.len()) * below(2)],
        ];
        driver
            .keys(&format!(":{}", line.join(" ")))
            .press(KeyCode::Enter)
            .keys(["c", "C", "s", ""][below(4)]);
        assert_sound(&driver);
    }
}

#[test]
fn a_search_that_panics_leaves_the_debugger_running() {
    let mut driver = Driver::open(&["sum"]);
    let search = Background::start(Duration::MAX, |_| panic!("out of bounds"));
    driver.app.session.analyses.why = Pending::Running(search);
    driver.settle().shows("has crashed").shows("out of bounds").keys("w").shows("Fix 1,");
}

#[test]
fn without_the_outcome_no_ambiguity_is_said_to_die() {
    let mut driver = Driver::open(&["sum"]);
    let survey = Background::start(Duration::MAX, |_| panic!("out of bounds"));
    driver.app.session.analyses.survey = Pending::Running(survey);
    driver.settle().shows("→ unknown").keys("a").shows("this E is ambiguous").hides("stay");
}

#[test]
fn random_keys_in_a_real_file() {
    let keys = "sSnNtJK}{()aA*#rR+-|VVOLG[]1234567hjjjklll;;,z0\n\n\t\x1b";
    let keys: Vec<_> = keys
        .chars()
        .map(String::from)
        .chain(["/size\n", "/(\n", "c", "u"].map(String::from))
        .collect();
    let mut below = numbers();
    for statement in [sample::AMBIGUOUS, "rest = ;"] {
        let mut driver = sample::open(statement);
        for round in 0..600 {
            if round % 40 == 0 {
                driver.resize(below(200) as u16, below(60) as u16);
            }
            assert_sound(driver.keys(&keys[below(keys.len())]));
        }
    }
}
