//! Tests, examples and generated sentences rank and veto fixes.

use crate::common::Folder;
use crate::common::sdf::{LEXICON, grammar};

#[test]
fn a_fix_that_breaks_a_test_is_dropped() {
    let cases = "version = 1\ngrammar = 'g.sdf'\n[[case]]\ninput = 'no'\nexpect = 'error'\n";
    let folder = Folder::new()
        .with(
            "g.sdf",
            grammar(
                "Id+ -> S",
                &format!("  lexical syntax\n    \"no\" -> Id {{reject}}\n{LEXICON}"),
            ),
        )
        .with("t.toml", cases);
    let fixes = |more: &[&str]| {
        folder.run(&[&["why", "g.sdf", "-e", "a no", "--format", "json"], more].concat()).json()["fixes"]
            .as_array()
            .unwrap()
            .len()
    };
    assert!(fixes(&[]) > 0);
    assert_eq!(fixes(&["--tests", "t.toml"]), 0);
}
