//! Finding one's way in a file of 260 lines.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::style::{Color, Modifier};

use super::driver::Driver;
use super::sample::{AMBIGUOUS, PLAIN, open};
use crate::debugger::recording;

#[test]
fn reach_and_unfold_an_ambiguity() {
    let mut driver = open(AMBIGUOUS);
    driver.shows(" 2:1 ").shows("→ 4 trees, 2 ambiguities").shows("a ambiguity");
    driver.keys("a").shows(" 190:26 ").shows("It stays, as ambiguity 1").shows("+ unfold");
    driver.keys("+").snapshot("file-ambiguity-80x24").shows("1 Sub [high - low] - [1]");
    driver.keys("|").snapshot("file-compare-80x24").shows("readings 1 and 2 of 2");
    driver.keys("a").shows(" 240:26 ").shows("2 Sub [high] - [low - 1]");
    driver.keys("a").shows("There is no ambiguity after").keys("A").shows(" 190:26 ");
}

#[test]
fn see_the_abstract_tree_of_a_statement() {
    let mut driver = open(PLAIN);
    driver.shows("/ search").keys("/copyOf\n").shows("V AST").keys("V");
    driver.snapshot("file-ast-80x24").shows("▾ Assign").shows("Var \"size\"").hides("\"=\"");
    driver.keys(":ast\n").shows("Stm.Assign").shows("\"=\"").shows(" 2:1 ");
}

#[test]
fn why_is_about_what_is_selected() {
    open(PLAIN).keys("/use\nw").shows("\"use lists;\" is an Import");
    open(PLAIN).keys("rw").shows("did not become an Id");
    open(AMBIGUOUS).keys("r5jw").shows("did not become an Id");
}

#[test]
fn the_grammar_pane_marks_where_a_restriction_acts() {
    let mut driver = open(PLAIN);
    driver.keys("/copyOf\n").shows("G grammar").keys("G").shows("/ search all modules");
    driver.keys("/Id -/-\n").snapshot("file-restriction-80x24").shows("×××××");
    driver.shows("At 200:13 it keeps \"c\"");
}

#[test]
fn passing_ambiguities_tell_what_becomes_of_them() {
    let mut driver = open(PLAIN);
    driver.shows("→ 1 tree").keys("a").shows("The input has one tree").shows(" 2:1 ");
    driver.shows("J line");
    driver.resize(160, 48).keys("*").shows("It does not stay: its last stack dies on '1' at 7:10");
    driver.keys("*").shows("the preference at statements/Main.sdf:10 removes a reading");
    driver.keys("G").shows("▶10");
    driver.keys("#").shows("its last stack dies");
    open("rest = ;")
        .press(KeyCode::Home)
        .shows("→ fails at 190:12")
        .keys("a")
        .shows("The parse fails");
}

#[test]
fn the_final_forest_opens_on_the_first_ambiguity() {
    let mut driver = open(AMBIGUOUS);
    driver.resize(160, 48).press(KeyCode::End).snapshot("file-end-160x48");
    driver.shows("amb Exp · 2 readings \"high - low - 1\"").shows("▸ (1 amb) Function");
    driver.keys("a").shows("at 190:12..190:26").keys("a").shows("at 240:12..240:26");
    driver.keys("A").shows("at 190:12..190:26").shows("accepted");
    driver.keys(&"h".repeat(24)).shows("▸ (2 amb) <START> › Program").hides("amb Exp");
    driver.keys("+").shows("1 Sub [high - low] - [1]");
}

#[test]
fn a_word_leads_to_its_node_its_step_and_its_line() {
    let mut driver = open(PLAIN);
    driver.keys("/high\n").shows("whole input").shows("Exp › Atom › Name.Var › Id \"high\"");
    driver.keys("G").shows("Grammar · statements/Main.sdf").shows("▶17");
    driver.keys("G;").shows("high 2 of 2").keys("O").shows(" 240:16 ").shows("by Id -> Name");
    driver.keys("CrG").shows("▶ 6").shows("Grammar · tokens/Main.sdf");
    let mut failing = open("rest = ;");
    failing.press(KeyCode::Home).keys("/lists\nV").shows("up to the error").shows("Use \"lists\"");
    failing.keys("1/copyOf\nVV").shows("before it has a node.").hides("node. The parse");
}

#[test]
fn a_literal_cites_the_production_at_hand() {
    let mut driver = open(PLAIN);
    driver.keys("/(items\n").shows("Main.sdf:21  Id \"(\"");
    driver.keys("\nnG").shows("▶21");
    let mut driver = open(PLAIN);
    driver.keys("/(size)\n\nndssssG").shows("▶10");
}

#[test]
fn larger_steps_go_both_ways_and_sum_up() {
    let mut driver = open(PLAIN);
    driver
        .press(KeyCode::Home)
        .keys("J")
        .shows(" 2:1 ")
        .keys("JJ")
        .shows(" 6:1 ")
        .keys("K")
        .shows(" 3:1 ");
    driver.keys(":200:5\nt").shows("Over \"items\", to just after the token Id:");
    driver.keys("):token\n").shows(" 200:19 ").keys("(").shows("Back over \"copyOf\"");
    driver.keys("tt}").shows("to the end of this Exp.Call").keys("}").shows("this Stm.Assign");
    driver.keys("{").shows(" 200:5 ").keys(":line\n").shows(" 201:3 ").shows("steps");
    let mut failing = open("rest = ;");
    failing.keys(":12:17\n}").shows("to the end of this Exp.Add").keys("{").shows(" 12:11 ");
    failing.keys("J").shows(" 13:1 ");
}

#[test]
fn every_pane_with_text_can_be_searched() {
    let mut driver = open(PLAIN);
    driver.keys("/rest\n").shows("rest 1 of 2").keys(";").shows("240:5").keys(";").shows("190:5");
    driver.keys(",").shows("rest 2 of 2").keys("/nowhere\n").shows("Input has no `nowhere`");
    driver.keys("7/Exp.Call\n").shows("Exp.Call \"copyOf(items, size + 1)\" at 200:13");
    driver.keys("G/{reject}\n").shows("tokens/Main.sdf").shows("1 of 4");
    driver.press(KeyCode::Esc).keys("5/else\n").shows("so far");
    driver.keys(":30\n/else\n").shows("\"else\" at 28:24").keys(";").shows("at 18:24");
    driver.keys("6/reduce\n").shows("The action on").shows("reduce 1 of 1");
}

#[test]
fn a_comment_is_said_to_be_layout() {
    open(PLAIN).keys("/Function 3\nw").shows("The selected text is layout");
}

#[test]
fn a_long_line_scrolls_to_all_of_the_marked_span() {
    let padding = " ".repeat(30);
    let statement = format!("{padding}rest = firstOperand - secondOperand - lastOperandOfThemAll;");
    open(&statement).keys("a").shows("firstOperand␣-␣secondOperand␣-␣lastOperandOfThemAll;");
}

#[test]
fn a_rejection_far_back_can_be_selected_and_visited() {
    let mut driver = open(&"size = size + 1; ".repeat(400));
    driver.press(KeyCode::End).keys("5/else\n,");
    assert!(driver.app.session.timeline.remembered_from() > 1_000);
    driver.shows("Id \"else\" at 8:24..8:28, rejected.").shows("tokens/Main.sdf:7");
    driver.keys("\n").shows(" 8:28 ").shows("rejects \"else\" as Id");
}

/// The rows at which the panes begin.
fn borders(driver: &Driver) -> Vec<u16> {
    driver.app.tiling.panes.iter().map(|(_, area)| area.y).collect()
}

#[test]
fn panes_keep_their_places_until_they_are_resized() {
    let mut driver = open(PLAIN);
    driver.keys(":200\nr").snapshot("file-80x24");
    let before = borders(&driver);
    for key in "sssnnJJ}rt".chars() {
        assert_eq!(borders(driver.keys(&key.to_string())), before, "after {key}");
    }
    let (_, row) = driver.find("Rejected");
    driver.send(Event::Key(KeyEvent::new(KeyCode::Down, KeyModifiers::SHIFT)));
    assert_eq!(driver.find("Rejected").1, row + 1);
    let (_, row) = driver.keys("0").find("Stacks");
    driver.mouse(MouseEventKind::Down(MouseButton::Left), 20, row);
    driver.mouse(MouseEventKind::Drag(MouseButton::Left), 20, row + 2);
    assert_eq!(driver.find("Stacks").1, row + 2);
    assert_eq!(borders(driver.keys("0")), before);
}

#[test]
fn a_picture_takes_the_selected_node() {
    let mut driver = open(AMBIGUOUS);
    let path = driver.grammar_path().with_file_name("node.dot");
    driver.press(KeyCode::End).keys("a").keys(&format!(":export forest {}\n", path.display()));
    let dot = std::fs::read_to_string(path).unwrap();
    assert!(dot.contains("n0 [label=\"amb Exp") && !dot.contains("Stm"), "{dot}");
}

#[test]
fn a_file_opens_at_its_error_or_its_first_token() {
    open(PLAIN).shows(" 2:1 ").shows("whole input").hides("a ambiguity").hides("F mend");
    open("rest = ;").shows(" 190:12 ").shows("failed").shows("F mend");
}

#[test]
fn the_top_line_names_the_input_or_the_test() {
    let folder = tempfile::tempdir().unwrap();
    let open = |name: &str, text: &str, line: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        Driver::open(&["sum", &format!("{}{line}", path.display())])
    };
    open("mine.txt", "a+b", "").shows(" mine.txt ").resize(120, 36).shows("sum.sdf › mine.txt");
    let mut test = open("t.spt", "module t\ntest no operand [[a+]] parse fails", ":2");
    test.shows("t.spt:2 should fail").resize(120, 36).shows("t.spt:2 no operand should fail");
}

#[test]
fn the_input_and_the_grammar_are_coloured() {
    let mut driver = open(PLAIN);
    let style = |driver: &Driver, text| {
        let cell = &driver.buffer[driver.find(text)];
        (cell.fg, cell.modifier)
    };
    driver.resize(120, 36);
    assert_eq!(style(&driver, "fun work() {   "), (Color::Magenta, Modifier::empty()));
    assert_eq!(style(&driver, "work() {   "), (Color::Reset, Modifier::empty()));
    assert_eq!(style(&driver, "1);   "), (Color::Cyan, Modifier::empty()));
    assert_eq!(style(&driver, "Function 1."), (Color::Reset, Modifier::DIM));
    driver.keys("G:module statements\n");
    assert_eq!(style(&driver, "exports").0, Color::Magenta);
    assert_eq!(style(&driver, "\"fun\" Id").0, Color::Green);
    assert_eq!(style(&Driver::open(&["json", "-e", "[\"a b\"]"]), "\"a").0, Color::Green);
}

#[test]
fn a_search_goes_to_code_before_comments() {
    open(PLAIN).keys("/fun\n").shows("\"fun\" at 6:1").keys(",").shows("\"Fun\" at 255:4");
}

#[test]
fn all_panes_show_from_120x36_on() {
    let mut driver = open(PLAIN);
    driver.resize(120, 36).keys(":200\nrr").snapshot("file-120x36");
    for _ in 0..60 {
        driver.keys("s").shows("Input").shows("Stacks").shows("Shifter").shows("Delayed");
        driver.shows("Rejected").shows("Items").shows("Forest");
        if let Some(stack) = driver.app.session.parser().acting() {
            driver.shows(&format!("({})", driver.app.session.parser().stack(stack).state));
        }
    }
}

#[test]
fn the_readme_shows_the_screen() {
    let mut driver = open(PLAIN);
    driver.resize(120, 36).keys(":196\n/else\nw\n");
    let picture = recording::svg(std::slice::from_ref(&driver.buffer));
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/demo/screen.svg");
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(path, &picture).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == picture, "INSTA_UPDATE=always rewrites it");
}
