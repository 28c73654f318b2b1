//! Why, what if, and breakpoints.

use crossterm::event::KeyCode;

use super::driver::Driver;

const RESERVED: &str = r#"  context-free syntax
    "let" Id "=" Id -> S {cons("Let")}
  lexical syntax
    [a-z]+ -> Id
    "sort" -> Id {reject}
    [\ ]   -> LAYOUT
  lexical restrictions
    Id -/- [a-z]"#;

#[test]
fn a_finding_leads_to_its_step_and_a_fix_to_the_file() {
    let mut driver = Driver::with_grammar(RESERVED, "let sort = up");
    driver.keys("w").shows(r#""sort" cannot be an Id here: g.sdf:8 rejects it."#);
    driver.keys("j\n").shows(r#"rejects "sort" as Id"#).shows("Stacks");
    let before = std::fs::read_to_string(driver.grammar_path()).unwrap();
    driver.keys("wj\n").shows(":apply 1");
    assert_eq!(std::fs::read_to_string(driver.grammar_path()).unwrap(), before);
    driver.keys("\n").shows("Fix 1 is written").shows("The input parses and has one tree.");
    assert_eq!(
        std::fs::read_to_string(driver.grammar_path()).unwrap(),
        before.replace("    \"sort\" -> Id {reject}\n", "")
    );
}

#[test]
fn a_fix_is_not_written_over_a_changed_file() {
    let mut driver = Driver::with_grammar(RESERVED, "let sort = up");
    driver.keys("w:apply 1");
    // Just before the last key, or the debugger might notice the save first.
    std::fs::write(driver.grammar_path(), "changed").unwrap();
    driver.keys("\n").shows("changed since it was read");
    assert_eq!(std::fs::read_to_string(driver.grammar_path()).unwrap(), "changed");
}

#[test]
fn an_ambiguity_is_explained() {
    let mut driver = Driver::open(&["sum"]);
    driver.keys("w").snapshot("why-80x24").keys("\n").shows("this E is ambiguous");
    driver.keys(":apply 1\nc").shows("accepted: 1 tree");
}

#[test]
fn a_selected_span_can_be_asked_about() {
    let mut driver = Driver::with_grammar(RESERVED, "let sort = up");
    driver
        .keys("1llllvlll")
        .shows("The span 4..8")
        .keys("WId\n")
        .shows("did not become an Id")
        .shows("g.sdf:8 rejects");
    driver.keys(":as Di 0..1\n").shows("no sort `Di`");
}

#[test]
fn a_declaration_shows_its_effects_and_can_be_switched_off() {
    let mut driver = Driver::open(&["let", "-e", "let f = abc in f"]);
    driver.keys(":1:15\nGhhhhhh").snapshot("grammar-80x24").shows("acts at 5 places");
    driver
        .keys("\n")
        .shows("[off]")
        .shows(" 1:15 ")
        .shows("1 off")
        .keys("\n")
        .hides("[off]")
        .shows(" 1:15 ");
    driver.keys("\nc").shows("accepted: 16 trees");
    driver.resize(160, 48).press(KeyCode::Home).keys("r").snapshot("grammar-160x48");
}

#[test]
fn a_fix_is_tried_with_the_same_declarations_switched_off() {
    let sections = r#"context-free syntax  "a" -> S
        S "+" S -> S {left}
        S "*" S -> S
      context-free priorities  S "*" S -> S > S "+" S -> S"#;
    let mut driver = Driver::with_grammar(sections, "a+a+a*a*a");
    driver.resize(200, 60).keys("G/left\n\n").shows("→ 4 trees");
    driver.keys("wz").shows("You have switched off").shows("then has 2 trees");
    driver.keys(":apply 1\n").shows("→ 2 trees");
    let written = std::fs::read_to_string(driver.grammar_path()).unwrap();
    assert_eq!(written.matches("{left}").count(), 2, "{written}");
}

#[test]
fn breakpoints_stop_in_both_directions() {
    let cases = [
        ("1:7", "takes 'n'"),
        ("Term", "by Var -> Term"),
        ("Term.App", "by Term Term -> Term"),
        ("let.sdf:11", r#"by "let" Var"#),
        ("state 14", "Stack 14 acts"),
        ("reject", r#"rejects "let""#),
        ("withheld", "Stack 16 acts on 'e'"),
        ("stacks 4", "5 stacks"),
    ];
    for (breakpoint, shown) in cases {
        let mut driver = Driver::open(&["let"]);
        let first = driver
            .keys(&format!(":break {breakpoint}\nc"))
            .shows("Breakpoint 1.")
            .shows(shown)
            .screen();
        assert_eq!(driver.keys("cC").screen(), first);
        driver.keys("C").shows("step 0 ").keys(":delete 1\nc").shows("accepted");
    }
    Driver::open(&["sum"])
        .keys(":break ambiguity\nc")
        .shows("is ambiguous")
        .keys(":break Nope\n")
        .shows("no sort or production");
    Driver::open(&["let"]).keys("1llb").shows("●").keys("c").shows(" 1:3 ");
    Driver::open(&["let"]).keys("GjjjbB").shows("1 on reducing Term Term -> Term").shows("●");
}

#[test]
fn the_debugger_opens_where_it_is_told() {
    Driver::open(&["let", "-e", "let in", "--at", "error"]).shows("failed");
    Driver::open(&["sum", "--at", "ambiguity"]).shows("this E is ambiguous");
    Driver::open(&["json", "--at", "3:4"]).shows(" 3:4 ");
}

#[test]
fn the_profile_can_be_jumped_through() {
    let mut driver = Driver::open(&["let"]);
    driver
        .keys("Pll")
        .shows(" 1:3 ")
        .snapshot("profile-80x24")
        .keys("j\n")
        .shows("Stacks")
        .shows(" 1:29 ");
}

#[test]
fn filters_are_steps_after_acceptance() {
    let mut driver = Driver::open(&["overloading", "-e", "n+n", "--filter", "multiset"]);
    driver
        .keys("c")
        .shows("accepted: 1 tree")
        .keys("S")
        .shows("filters: 1 of 1")
        .shows("✗ filtered")
        .shows("The filter multiset removes");
    driver
        .keys("S")
        .shows("The filters come next")
        .hides("✗ filtered")
        .keys("Sss")
        .shows("filters: 1 of 1")
        .keys("s")
        .shows("accepted: 1 tree");
    driver.keys(":filter multiset\n").shows("accepted: 2 trees");
}

#[test]
fn a_picked_reading_can_be_made_permanent() {
    let mut driver = Driver::open(&["sum"]);
    driver
        .keys("c")
        .click_on("[a]+[b+c]")
        .keys("u")
        .shows("accepted: 1 tree")
        .shows("✗ filtered [a+b]");
    driver
        .keys("w")
        .shows("the attribute `right`")
        .hides("`left`")
        .keys(":apply 1\n")
        .shows("has one tree");
}

#[test]
fn a_pick_that_takes_several_edits_survives_a_zoom() {
    let mut driver = Driver::with_grammar(
        r#"context-free syntax [a-d] -> S  S "+" S -> S  S "*" S -> S"#,
        "a+b*c+d",
    );
    driver.keys("c").click_on("[a]+[b*c+d]").keys("zuz").shows("✗ filtered [a+b*c]");
    driver
        .keys("w")
        .keys(":apply 1\n")
        .press(KeyCode::Esc)
        .keys("7z")
        .hides("[a+b*c]+[d]")
        .hides("3 readings");
}

#[test]
fn tokens_show_their_fates() {
    let mut driver = Driver::open(&["fortran"]);
    driver
        .keys(":1:12\nT")
        .snapshot("tokens-80x24")
        .hides("stuck on ','")
        .keys("c")
        .shows("stuck on ','");
    Driver::open(&["let", "-e", "let x"]).keys("nnnnTk").keys("k\n").shows("rejects it");
}

#[test]
fn inferred_declarations_are_marked_and_can_be_switched_off() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.sdf");
    std::fs::write(
        &path,
        "module g exports context-free start-symbols S context-free syntax Id+ -> S lexical syntax [a-z]+ -> Id",
    )
    .unwrap();
    let mut driver = Driver::open(&[path.to_str().unwrap(), "-e", "ab", "--infer-lexical"]);
    driver
        .keys("cGl")
        .shows("Grammar · inferred.sdf")
        .shows("accepted: 1 tree")
        .keys("\n")
        .shows("accepted: 2 trees");
}

#[test]
fn a_sentence_that_the_search_finds_can_be_stepped_through() {
    let mut driver = Driver::open(&["sum", "-e", "a+b"]);
    driver.keys(":ambiguities\n").shows("Found 1 ambiguity").shows("x+y+z");
    driver.keys("j").shows("Associativity").keys("\n").shows("x+y+z⊣").shows("is ambiguous");
    driver.keys("Xj").shows("back to your own input").keys("\n").shows("a+b⊣");
    Driver::open(&["json"]).keys("X").shows("The grammar is unambiguous");
}

#[test]
fn a_fix_of_the_input_can_be_tried() {
    let mut driver = Driver::open(&["json", "-e", r#"{"a": [1 2]}"#]);
    driver.keys("w").shows("insert `,` after `1`").keys("\n").shows(":mend");
    driver.keys("\n").shows("[1,␣2]").shows("1 tree").shows("No file is changed");
    driver.keys(":restore\n").shows("[1␣2]");
    Driver::open(&["json"]).keys(":mend\n").shows("No fix of the input is known");
}

#[test]
fn the_input_can_be_cut_down() {
    let mut driver = Driver::open(&["json", "-e", r#"{"a": [1, {"b": [true false]}], "c": 3}"#]);
    driver.keys(":shrink\n").shows("Cut down from 39 to").shows("failed").hides(r#""c""#);
    driver.keys(":restore\n").shows(r#""c":␣3"#);
    Driver::open(&["json"]).keys(":shrink\n").shows("no failure or ambiguity to keep");
}

#[test]
fn an_ambiguity_has_all_its_readings_and_the_numbers_of_why() {
    let sections = r#"context-free syntax Id Rest -> S lexical syntax [a-z]+ -> Id [a-z]+ -> Rest"#;
    let mut driver = Driver::with_grammar(sections, "abcd");
    driver.resize(160, 48).keys("a").shows("3 readings").keys("w");
    let screen = driver.screen();
    for reading in ["[a][bcd]", "[ab][cd]", "[abc][d]"] {
        let numbers: Vec<_> = screen
            .match_indices(reading)
            .map(|(at, _)| screen[..at].trim_end().chars().last())
            .collect();
        assert!(numbers.len() > 1 && numbers[0] == numbers[1], "{screen}");
    }
}

#[test]
fn a_refused_reduction_is_listed_once_with_its_values() {
    let mut driver = Driver::open(&["netstring", "-e", "3:a,1,"]);
    driver.keys(":break refusal\nc6z").shows("refused reduce").shows("the length of body is 1");
    assert_eq!(driver.screen().matches("reduce ").count(), 1, "{}", driver.screen());
}

const UNARY: &str = r#"context-free syntax
  Id "=" Exp -> S   {cons("Set")}
  Id         -> Exp {cons("Var")}
  "-" Exp    -> Exp {cons("Minus")}
lexical syntax [a-z]+ -> Id  [\ ] -> LAYOUT
lexical restrictions Id -/- [a-z]
context-free restrictions LAYOUT? -/- [\ ]"#;

#[test]
fn one_key_says_that_the_input_is_right() {
    let mut driver = Driver::with_grammar(UNARY, "x = ! y");
    driver.resize(120, 60).keys("w").shows("delete `!`").shows("Y the input is right").hides(" --");
    driver
        .keys("Y")
        .shows("Why · the input is right")
        .hides("delete `!`")
        .shows("Fix 1")
        .hides(" --");
    driver.keys("F").shows("mended");
}

#[test]
fn a_selection_gets_fixes_that_make_it_a_sort() {
    let mut driver = Driver::with_grammar(UNARY, "x = ! y");
    driver.resize(120, 60).keys("/! y\nWExp\n").shows("is not an Exp").shows("Fix 1");
    driver
        .keys(":apply 1\n")
        .shows("This input now parses")
        .keys(":as Exp 4..7\n")
        .shows("is an Exp");
}

#[test]
fn a_choice_of_fixes_has_single_keys() {
    let sections = r#"context-free syntax [a-c] -> S  S "@" S -> S"#;
    let mut driver = Driver::with_grammar(sections, "a@b@c");
    let path = driver.grammar_path();
    let before = std::fs::read_to_string(&path).unwrap();
    driver.resize(120, 60).keys("w").shows("a choice of 2 fixes").shows("1 2 choose a fix");
    driver.keys("2").shows("┃ Fix 2").shows(":apply 2");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), before);
    driver.keys("\n").shows("Fix 2 is written").shows("→ 1 tree").hides("choose a fix");
    driver.keys("2").shows("Stacks");
}
