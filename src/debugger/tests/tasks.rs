//! The four tasks of the help's first page, in a file of 260 lines.

use std::time::Duration;

use super::driver::Driver;
use super::sample::{AMBIGUOUS, PLAIN, open};

const SIZES: [(u16, u16); 3] = [(80, 24), (120, 36), (200, 50)];
const MOST_KEYS: usize = 4;

/// Searches for `word` unless that is empty, and presses the `keys`. Typed text is not counted.
fn task(statement: &str, word: &str, keys: &str) -> impl Iterator<Item = Driver> {
    let search = if word.is_empty() { String::new() } else { format!("/{word}\n") };
    let all = search + keys;
    assert!(all.len() - word.len() <= MOST_KEYS);
    SIZES.into_iter().map(move |(width, height)| {
        let mut driver = open(statement);
        // What the search finds must not depend on the load of the machine.
        driver.app.session.analyses.search.time = Duration::from_secs(3600);
        driver.resize(width, height).keys(&all);
        driver
    })
}

#[test]
fn see_why_a_word_was_rejected() {
    for mut driver in task(PLAIN, "else", "w") {
        driver.shows("Reject. \"else\" did not become an Id.").shows("tokens/Main.sdf:7");
        driver.keys("\n").shows(" 8:28 ").shows("rejects \"else\" as Id");
    }
}

#[test]
fn see_what_a_follow_restriction_did_and_what_happens_without_it() {
    for mut driver in task("show ab ?", "ab", "w!") {
        driver
            .shows("It is switched off")
            .shows("2 ambiguities")
            .shows("This input gets more trees");
        driver
            .keys("!")
            .shows("It removes \"a\" as an Id")
            .shows("tokens/Main.sdf:13")
            .shows("→ 1 tree");
    }
}

#[test]
fn get_from_a_syntax_error_to_the_whole_tree() {
    for keys in ["wF", "F"] {
        for mut driver in task("rest = high - low", "", keys) {
            driver.shows("mended").shows("→ 1 tree").shows("whole input").shows("Stm.Assign");
            driver.shows("190+").keys(":240\n").shows("240+").shows("mended");
            driver.keys(":restore\n").hides("mended");
        }
    }
}

#[test]
fn reach_an_ambiguity_and_compare_its_readings() {
    for mut driver in task(AMBIGUOUS, "", "a|") {
        driver.shows("readings 1 and 2 of 2").shows("low] - [1]").shows("[high] - [low - 1]");
    }
}
