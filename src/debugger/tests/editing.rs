//! Saving files, and editing inside the debugger.

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::driver::Driver;
use crate::debugger::app::Request;

#[track_caller]
fn wait_for(driver: &mut Driver, text: &str) {
    let start = Instant::now();
    while !driver.settle().screen().contains(text) && start.elapsed() < Duration::from_secs(30) {
        std::thread::sleep(driver.app.idle_time());
    }
    driver.shows(text);
}

#[test]
fn saved_files_are_reloaded_at_the_same_place() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| {
        std::fs::write(folder.path().join("new"), text).unwrap();
        std::fs::rename(folder.path().join("new"), folder.path().join(name)).unwrap();
    };
    let module = |attributes: &str| {
        format!("module part exports syntax [a] -> S  S [\\-] S -> S {attributes}")
    };
    save("top.sdf", "module top imports part exports start-symbols S");
    save("part.sdf", &module(""));
    save("input", "a-a-a");
    let [top, input] =
        ["top.sdf", "input"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    let mut driver = Driver::open(&[&top, &input]);
    driver.keys(":break 1:5\n:1:4\n");
    save("part.sdf", &module("{left"));
    wait_for(&mut driver, "part.sdf:1: expected `}`");
    driver.shows("stale").shows(" 1:4 ").keys("e");
    assert_eq!(driver.app.request.take(), Some(Request::Editor(folder.path().join("part.sdf"), 1)));
    save("part.sdf", &module("{left}"));
    wait_for(&mut driver, "Reloaded.");
    driver
        .hides("stale")
        .shows(" 1:4 ")
        .keys("c")
        .shows("Breakpoint 1.")
        .keys("c")
        .shows("accepted: 1 tree");
    save("input", "a-a-a-");
    wait_for(&mut driver, "failed");
    driver.keys(":break part.sdf:1\n");
    save("part.sdf", "module part imports sub/later");
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    wait_for(&mut driver, "cannot find module");
    save("sub/later.sdf", "module sub/later exports syntax [b] -> S");
    wait_for(&mut driver, "Breakpoint 2 no longer matches");
}

#[test]
fn the_place_and_the_selection_move_with_their_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input");
    std::fs::write(&path, "[\n  true,\n  {\"key\": 12}\n]\n").unwrap();
    let mut driver = Driver::open(&["json", path.to_str().unwrap()]);
    driver.keys(":break 3:11\n:3:3\n/key\nV").shows("at 3:5.");
    std::fs::write(&path, "[\n  null,\n  null,\n  true,\n  {\"key\": 12}\n]\n\n").unwrap();
    wait_for(&mut driver, "Reloaded.");
    driver.shows(" 5:3 ").shows("~~~").shows("abstract · whole input").shows("Member");
    driver.keys("c").shows("Breakpoint 1.").shows(" 5:11 ");
}

#[test]
fn the_input_and_the_start_sort_can_be_changed() {
    let mut driver = Driver::open(&["let", "-e", "let"]);
    driver.keys("ci").shows("failed").keys("ter q").shows("letter␣q⊣").shows("accepted");
    driver.press(KeyCode::Esc).keys(":start Var\n").shows("failed");
    driver
        .keys("i")
        .press(KeyCode::End)
        .press(KeyCode::Backspace)
        .press(KeyCode::Esc)
        .shows("accepted");
    driver.keys(":start Vra\n").shows("nearest names: Var");
}

#[test]
fn a_picture_does_not_overwrite_unasked() {
    let mut driver = Driver::with_grammar(r#"context-free syntax "a" -> S"#, "a");
    let path = driver.grammar_path().with_file_name("my tree.dot");
    let command = |verb| format!(":{verb} forest {}\n", path.display());
    driver
        .keys("c")
        .keys(&command("export"))
        .shows("Written")
        .keys(&command("export"))
        .shows("exists");
    driver.keys(&command("export!")).shows("Written");
    assert!(std::fs::read_to_string(path).unwrap().contains(r#"label="\"a\"""#));
}

#[test]
fn pasted_text_and_alt_gr_characters_are_typed() {
    let paste = |text: &str| Event::Paste(text.to_owned());
    let mut driver = Driver::open(&["json", "-e", ""]);
    driver.send(paste("sqrt")).shows("step 0 ").shows("Pasted text goes into a prompt");
    assert_eq!(driver.app.request, None);
    driver.keys(":").send(paste("step 1\rq")).keys("\n").shows("step 1 ");
    let bracket = KeyEvent::new(KeyCode::Char('['), KeyModifiers::CONTROL | KeyModifiers::ALT);
    driver.keys("i").send(Event::Key(bracket)).send(paste("1,\r2]")).shows("accepted: 1 tree");
    assert_eq!(driver.app.session.input().text(0..6), "[1,\n2]");
}

#[test]
fn a_save_tells_what_it_has_changed() {
    let sections = r#"context-free syntax [a-c] -> S  S "+" S -> S {left}  "-" [a-c] -> S"#;
    let mut driver = Driver::with_grammar(sections, "a+b+c");
    driver.resize(120, 30).keys(":diff\n").shows("Once you save").keys("\x1b");
    let path = driver.grammar_path();
    let text = std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, text.replace(r#" {left}  "-" [a-c] -> S"#, "")).unwrap();
    wait_for(&mut driver, "Reloaded. This input gets more trees. No longer lets `-");
    driver.keys(":diff\n").shows("Sentences no longer parse").shows("1 input gets more trees");
    driver.keys("\n").shows("not your input").shows("failed").keys("S").hides("failed");
    driver.keys(":diff\nj\n").shows("amb S · 2 readings").keys(":restore\n").shows("a+b+c⊣");

    std::fs::write(&path, std::fs::read_to_string(&path).unwrap() + "%% only a comment\n").unwrap();
    wait_for(&mut driver, "Reloaded. It is the same grammar");
}

#[test]
fn a_fix_tells_what_it_has_changed_in_the_examples() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("one", "x+y+z"), ("two", "x+x+x"), ("three", "x+y")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut driver = Driver::open(&["sum", "--examples", folder.path().to_str().unwrap()]);
    driver
        .resize(200, 50)
        .keys("w:apply 1\n")
        .shows("This input gets fewer trees")
        .shows("(2 examples)");
    driver.keys("U").shows("This input gets more trees");
}
