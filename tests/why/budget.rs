//! `--budget` bounds a search, and extends it.

use crate::common;

#[test]
fn a_spent_budget_is_reported() {
    common::run(&["why", "let", "-e", "let in = a in b", "--budget", "0"])
        .gives(1, &["The search stopped early"]);
}
