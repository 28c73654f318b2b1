//! Lessons, and the modes for a projector.

use std::path::Path;

use crossterm::event::KeyCode;

use super::driver::Driver;
use crate::debugger::app::App;
use crate::debugger::lessons::Lesson;
use crate::debugger::recording;
use crate::project::bundled::LESSONS;
use crate::terminal::fullscreen::ScreenOptions;

fn lesson(name: &str) -> Lesson {
    Lesson::open(Path::new(name)).unwrap_or_else(|error| panic!("{error:#}"))
}

#[test]
fn every_stop_is_reached_and_shows_what_it_claims() {
    for (name, _) in LESSONS {
        assert!(lesson(name).stops.iter().all(|stop| !stop.claims.is_empty()), "{name}");
        assert!(
            recording::faults(lesson(name)).is_empty(),
            "{name}: {}",
            recording::faults(lesson(name)).join("\n")
        );
    }
}

#[test]
fn the_recording_is_current() {
    let is_current =
        recording::animation(lesson("keywords")) == include_str!("../../../demo/recording.svg");
    assert!(is_current, "run: cargo run -- demo keywords --record > demo/recording.svg");
}

#[test]
fn a_clicker_works_and_the_user_can_wander() {
    let mut driver = Driver::of(App::teach(lesson("keywords"), Default::default()));
    let second = driver.press(KeyCode::PageDown).snapshot("lesson-80x24").screen();
    driver.keys(" ").shows("3 of 6").press(KeyCode::PageUp).shows("2 of 6");
    assert_eq!(driver.keys("sss").hides("The letters d and o").keys(".").screen(), second);
    assert_eq!(driver.keys("pixy").press(KeyCode::Esc).press(KeyCode::PageUp).screen(), second);
    driver
        .keys("x ")
        .shows("It is the turn of stack 6, on '('.")
        .hides("Id ✗")
        .keys(" ")
        .shows("Here comes the reject");
    driver.keys("x    ").shows("end of this lesson");
}

#[test]
fn predict_mode_hides_the_step_and_the_actions() {
    let mut driver = Driver::open(&["sum", "--all-steps"]);
    driver
        .shows("on 'a' shift")
        .keys("xs")
        .shows("step 0 ")
        .hides("on 'a' shift")
        .keys("s")
        .shows("step 1 ");
}

#[test]
fn the_algorithm_follows_the_steps() {
    let mut driver = Driver::open(&["let"]);
    driver
        .keys("8r")
        .shows("▶ this is a reject")
        .snapshot("algorithm-80x24")
        .keys("n")
        .shows("▶ shift all");
    driver.keys("p").hides("Shifter").shows("Algorithm").keys("p").shows("Shifter");
}

#[test]
fn autoplay_runs_to_the_end_unless_a_key_stops_it() {
    let mut driver = Driver::open(&["sum", "-e", "a"]);
    driver.keys("y").shows("playing").keys("S").hides("playing").keys(">>>>y");
    while driver.app.teaching.is_playing() {
        std::thread::sleep(driver.app.idle_time());
        driver.settle();
    }
    driver.shows("accepted");
}

fn teach(name: &str) -> Driver {
    Driver::of(App::teach(lesson(name), Default::default()))
}

#[test]
fn a_wide_screen_has_the_grammar_and_short_lines_of_narration() {
    teach("keywords").keys("  ").resize(200, 50).snapshot("lesson-200x50").shows("▶ 9");
}

#[test]
fn a_small_screen_has_the_lines_that_matter() {
    teach("shift-reduce").keys("   8").shows("else SHIFTER").shows("this is a reject");
    teach("shift-reduce").resize(120, 36).keys("   8").shows("shift all");
    teach("fix-a-fault").keys(" ").shows("Cause 1.").shows("<0> >");
    teach("shift-reduce").keys("     ").shows("│   '+'").shows("│   '2'");
}

#[test]
fn a_narration_in_ascii_has_the_glyphs_of_the_panes() {
    let screen = ScreenOptions { ascii: true, ..ScreenOptions::default() };
    Driver::of(App::teach(lesson("shift-reduce"), screen)).shows("^ is the").hides("\\u{");
}

#[test]
fn a_start_that_nobody_wrote_marks_one_line() {
    assert_eq!(teach("occurrences").screen().matches('▶').count(), 1);
}
