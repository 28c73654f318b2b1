//! Moving, looking and folding.

use crossterm::event::KeyCode;
use ratatui::style::{Color, Modifier};

use super::driver::Driver;
use crate::debugger::app::keys;
use crate::trees::{Tree, outline};

#[test]
fn a_rejection() {
    let mut driver = Driver::open(&["let"]);
    driver.keys("r").snapshot("rejection-80x24");
    assert!(
        include_str!("../../../docs/debugger.md").contains(&driver.screen()),
        "the manual shows this screen"
    );
    driver.resize(160, 48).keys("r").snapshot("rejection-160x48");
}

#[test]
fn an_ambiguity_folds_and_stays_folded() {
    let mut driver = Driver::open(&["sum"]);
    driver.resize(160, 48).keys("a").snapshot("ambiguity-160x48");
    driver.keys("7\n").shows("▸ amb E · 2 readings").hides("[a]+[b+c]");
    driver.keys("cAs").keys("c").shows("▸ amb E · 2 readings");
    driver.keys("+").shows("[a]+[b+c]").keys("-").hides("[a]+[b+c]");
}

#[test]
fn a_failure_keeps_its_forest() {
    Driver::open(&["json", "-e", "[1, {\"a\": true]"]).keys("c").snapshot("failure-80x24");
}

#[test]
fn going_back_shows_the_same_screens() {
    let mut driver = Driver::open(&["let"]);
    driver.resize(160, 48);
    let screens: Vec<_> = (0..40).map(|_| driver.keys("s").screen()).collect();
    for screen in screens.iter().rev() {
        assert_eq!(&driver.screen(), screen);
        driver.keys("S");
    }
    driver.shows("step 0");
}

#[test]
fn moves_go_where_they_say() {
    let mut driver = Driver::open(&["json"]);
    driver.keys(":3:5\n").shows(" 3:5 ").keys("n").shows(" 3:6 ").keys("NN").shows(" 3:4 ");
    driver.press(KeyCode::End).shows("accepted: 1 tree").press(KeyCode::Home).shows("step 0 ");
    driver.keys("a").shows("There is no ambiguity after this step.").shows("step 0 ");
    driver.keys("g9\n").shows("The input has 6 lines.");
    driver.keys("dss").shows("step 2 ");
    Driver::open(&["let"])
        .keys("cR")
        .shows(r#"rejects "in" as Var"#)
        .keys("R")
        .shows(r#"rejects "let" as Var"#);
}

#[test]
fn items_name_what_was_withheld() {
    let mut driver = Driver::open(&["let", "-e", "ab", "--all-steps"]);
    driver
        .resize(160, 48)
        .keys("nsss")
        .shows("withheld reduce [a-z]+ -> Var  by Var -/- [a-z]")
        .shows("let.sdf:23");
    let mut driver = Driver::open(&["expressions", "-e", "a*b", "--all-steps"]);
    driver.resize(160, 48).keys("nnsssss").shows(r#"withheld predict Exp "+" Exp -> Exp"#);
}

#[test]
fn a_click_selects_a_link_and_shows_its_line() {
    let mut driver = Driver::open(&["let"]);
    driver
        .keys("r")
        .click_on("Var ✗╌")
        .shows("Rejected link from stack")
        .shows(r#"let.sdf:19  "let" -> Var {reject}"#);
    assert!(driver.buffer[driver.find("Var ✗╌")].modifier.contains(Modifier::REVERSED));
    driver.keys("m").press(KeyCode::Esc).click_on("Var ✗╌").hides("Rejected link");
}

#[test]
fn cycles_are_marked() {
    Driver::with_grammar(r#"context-free syntax S -> S  "x" -> S"#, "x")
        .keys("c")
        .shows("infinitely many")
        .keys("7z+")
        .shows("↺ cycle");
}

#[test]
fn wide_and_combining_characters_line_up() {
    let mut driver = Driver::open(&["json", "-e", "[\"日本e\u{301}\",1]"]);
    driver.keys(":1:8\n");
    assert_eq!(driver.find("▲").0, driver.find(",1]").0);
}

#[test]
fn ascii_and_no_colour_lose_no_meaning() {
    let mut driver = Driver::open(&["let", "--ascii"]);
    driver.app.colour = false;
    driver.keys("r").snapshot("ascii-80x24");
    assert!(driver.screen().is_ascii());
    assert!(
        driver.buffer.content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
    );
}

#[test]
fn help_and_manual_list_every_key() {
    let mut driver = Driver::open(&["let"]);
    driver.keys("?").snapshot("help-80x24").hides("↓");
    driver.resize(160, 48).keys("?").snapshot("help-160x48");
    driver.keys("/breakp").shows("b B").hides("one step forward").keys("\n?").shows("Stacks");
    let manual = include_str!("../../../docs/debugger.md");
    let row = |binding: &keys::Binding| {
        let names: Vec<_> = binding.names().map(|name| format!("`:{name}`")).collect();
        format!(
            "| `{}` | {} | {} |\n",
            binding.label.replace('|', "\\|"),
            binding.help,
            names.join(" ")
        )
    };
    let table: String = keys::bindings().map(row).collect();
    assert!(manual.contains(&table), "the manual should have:\n{table}");
}

#[test]
fn the_abstract_view_is_the_tree_that_parse_prints() {
    let sections = r#"context-free syntax
        Name? {Item ","}* ";" -> S {cons("Row")}
        "(" Item ")" -> Item {bracket}
        Name "=" Name -> Item
        Name+ "!" -> Item {cons("Names")}
        "none" -> Item {cons("Nothing")}
        Id -> Name {cons("Name")}
      lexical syntax [A-Z] -> Id  [\ ] -> LAYOUT
      context-free restrictions LAYOUT? -/- [\ ]"#;
    let drivers = [
        Driver::open(&["let"]),
        Driver::open(&["json", "-e", r#"{"a": [1, true, []], "b": null}"#]),
        Driver::open(&["blocks"]),
        Driver::with_grammar(sections, "A (B = C), none, (D E !);"),
        Driver::with_grammar(sections, ";"),
    ];
    let labels = |text: &str| -> Vec<String> {
        let lines =
            text.lines().map(|line| line.trim_start_matches(['│', '├', '└', '─', '▾', ' ']));
        let labels = lines.map(|line| line.split("  ").next().unwrap().to_owned());
        labels.take_while(|label| !label.is_empty()).collect()
    };
    for mut driver in drivers {
        let screen = driver.resize(200, 120).keys("Vz").screen();
        let pane = screen.split_once("whole input").unwrap().1.split_once('\n').unwrap().1;
        let session = &driver.app.session;
        let trees = session.trees().unwrap();
        let ast = trees.forest.ast(trees.root).unwrap();
        let mut printed = Vec::new();
        outline::write(
            &mut printed,
            Tree { ast: &ast, grammar: session.grammar(), input: session.input() },
        )
        .unwrap();
        // The panes show the input's own quotes without a backslash.
        let printed = String::from_utf8(printed).unwrap().replace("\\\"", "\"");
        assert_eq!(labels(pane), labels(&printed), "{screen}");
    }
}

#[test]
fn items_of_layout_and_literals_are_folded() {
    let mut driver = Driver::open(&["let"]);
    driver.keys("r6z").shows("▸ 5 items of layout and literals").hides("-> LAYOUT");
    driver.keys("\n").shows("-> LAYOUT").keys("\n/LAYOUT\n").shows("Predicted item");
}

#[test]
fn a_graph_that_is_too_wide_is_narrowed_to_the_path() {
    let mut driver = Driver::open(&["sum", "-e", "a+b+c+d+e+f+g+h"]);
    driver.keys("cA").shows("only this step's path").shows(")◀").shows("━");
    driver.keys("h").hides("only this step's path");
}
