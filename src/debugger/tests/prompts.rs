//! The prompts: completion, history, the list of modules, and what they can do.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::driver::Driver;
use super::sample::{AMBIGUOUS, PLAIN, open};

#[test]
fn tab_completes_commands_names_and_files() {
    let mut driver = open(PLAIN);
    driver.keys(":sta\t").shows(":start ").keys("Fu\t").shows(":start Function");
    driver.keys("\x1b:break Stm.I\t").shows("Stm.IfElse").shows(":break Stm.If ");
    driver.keys("\t\t\n").shows("on reducing Stm.IfElse");
    driver.keys(":break unpa\t").shows(":break Stm.Unpack").press(KeyCode::Esc);
    let folder = driver.grammar_path().with_file_name("tok");
    driver.keys(&format!(":exp\t\tfo\t{}\t\t", folder.display())).shows("tokens/Main.sdf");
}

#[test]
fn earlier_lines_can_be_recalled() {
    let mut driver = open(PLAIN);
    driver.keys(":12\n:step 7\n:").press(KeyCode::Up).shows(":step 7").press(KeyCode::Up);
    driver.keys("\n").shows(" 12:1 ");
    driver.keys(":s").press(KeyCode::Up).shows(":step 7").press(KeyCode::Down).shows(":s ");
    driver.keys("\x1b/total\n/").press(KeyCode::Up).shows("Search Input: total");
}

#[test]
fn esc_and_ctrl_c_only_cancel() {
    let interrupt = Event::Key(KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL));
    let mut driver = Driver::open(&["sum"]);
    for keys in [":q", "/copyOf", "Msu", "?", "i"] {
        driver.keys(keys).send(interrupt.clone()).shows("q quit");
        driver.keys(keys).press(KeyCode::Esc).shows("q quit");
        assert_eq!(driver.app.request, None);
    }
}

#[test]
fn modules_and_lines_of_the_grammar() {
    let mut driver = open(PLAIN);
    driver.keys("M").shows("statements/Main").keys("tok").hides("statements/Main").keys("\n");
    driver.shows("Grammar · tokens/Main.sdf").keys(":13\n").shows("This follow restriction");
    driver.shows(" 2:1 ").keys(":module stat\n").shows("Grammar · statements/Main.sdf");
    driver.keys("\x1b:2:99\n").shows(" 2:11 ");
}

#[test]
fn a_constructor_stands_for_all_its_productions() {
    let mut driver = open("show a ? show a b ?");
    driver.keys(":break Stm.Ask\nc").shows(" 190:13 ").keys("c").shows(" 190:24 ");
}

#[test]
fn a_fix_can_be_undone_unless_the_file_has_changed() {
    let mut driver = open(AMBIGUOUS);
    let path = driver.grammar_path().with_file_name("statements/Main.sdf");
    let read = || std::fs::read_to_string(&path).unwrap();
    let before = read();
    driver.keys(":undo\n").shows("No fix has been applied");
    driver.keys("w:apply 1\n").shows("→ 1 tree").shows(":undo takes it back");
    assert_ne!(read(), before);
    driver.keys(":undo\n").shows("→ 4 trees");
    assert_eq!(read(), before);
    driver.keys(":apply 1\n");
    let edited = read() + "%% mine\n";
    std::fs::write(&path, &edited).unwrap();
    driver.app.handle(&Event::Key(KeyCode::Char('U').into()));
    assert!(driver.app.session.notice.as_ref().unwrap().contains("has changed"));
    assert_eq!(read(), edited);
    Driver::open(&["sum"]).keys("w:apply 1\n").shows("→ 1 tree").keys("U").shows("→ 2 trees");
}

#[test]
fn u_undoes_a_pick() {
    let mut driver = Driver::open(&["sum"]);
    driver.keys("c").click_on("[a]+[b+c]").keys("u").shows("accepted: 1 tree");
    driver.keys("u").shows("accepted: 2 trees").keys("u").shows("✗ filtered [a+b]");
    driver.keys("\x1bu").shows("accepted: 2 trees");
}
