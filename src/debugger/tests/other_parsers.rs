//! The panes for the other parsers, scanners, and constraints on data.

use super::driver::Driver;

#[test]
fn earley_and_top_down_follow_the_position_both_ways() {
    let mut driver = Driver::open(&["expressions"]);
    let earley = driver.keys("nnnnE").snapshot("earley-80x24").shows("✗ predict").screen();
    assert_eq!(
        driver.keys("n").shows("scan").keys("N").screen().lines().nth(13),
        earley.lines().nth(13)
    );
    driver.keys("jj").shows("may not predict").keys("G").shows("▶ 9");
    driver.keys("D").snapshot("top-down-80x24").shows("✗ enter").hides("LAYOUT");
    driver.keys("n").keys("d").shows("LAYOUT").keys("c").shows("accepted");
}

#[test]
fn many_forbidden_deductions_are_folded_and_can_be_searched() {
    let operators = ["*", "/", "+", "-", "<", "&"].map(|one| format!("S \"{one}\" S -> S"));
    let sections = format!(
        "context-free syntax \"a\" -> S {}\ncontext-free priorities {}",
        operators.join(" "),
        operators.join(" > ")
    );
    let mut driver = Driver::with_grammar(&sections, "a*a");
    driver.keys("Ez").shows("and 4 more").hides(r#"✗ predict  S "&" S -> S  for • S "*""#);
    driver.keys("\n").hides("and 4 more").shows(r#"✗ predict  S "&" S -> S  for • S "*""#);
    driver.keys("\n").shows("and 4 more").keys("/\"<\"\n").shows(r#"may not predict `S "<" S"#);
}

#[test]
fn a_reject_and_a_restriction_are_completion_filters() {
    let mut driver = Driver::open(&["let"]);
    driver.keys("nD").shows("✗ completion [a-z]+ • -> Var").shows("let.sdf:23");
    driver.keys("nn").shows("✗ completion").shows("let.sdf:19");
    driver.keys("Ez").shows("✗ complete [a-z]+ • -> Var");
    Driver::open(&["let", "-e", "f ?"]).keys("cD").shows("It fails at 2.");
}

#[test]
fn a_scanner_can_be_chosen_and_blamed() {
    let mut driver = Driver::open(&["pli"]);
    driver.keys(":scanner cl\t\n").shows("→ fails at 1:6").shows("Tokens · classic scanner");
    driver.keys("c").snapshot("scanner-80x24").keys("G").keys("w").shows("scanner is to blame");
    driver.keys(":scanner schroedinger\n").shows("accepted: 1 tree");
}

#[test]
fn a_data_constraint_refuses_and_can_be_switched_off() {
    let mut driver = Driver::open(&["tags", "-e", "<a><bc></a></bc>"]);
    driver
        .keys(":break refusal\nc")
        .shows("tags.sdf:7 refuses")
        .shows("must equal the text of open");
    driver.keys(":delete\nG/where\n\nc").shows("accepted: 1 tree");
}

#[test]
fn sglr_says_that_it_leaves_out_parameters() {
    let mut driver = Driver::open(&["fields", "-e", "2:a,b,"]);
    driver.shows("SGLR leaves out the conditions").shows("→ fails at 1:5");
    driver.keys("nnnD").shows("(n = 1)").keys("c").shows("SGLR leaves out the conditions");
    driver.shows("It fails at 4.");
}
