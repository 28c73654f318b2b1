//! The one table of keys. It feeds dispatch, the hint bar, the help screen and the manual.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::{KeyEvent, KeyModifiers};

use super::command::Command;
use crate::debugger::panes::{Motion, PaneId};
use crate::debugger::session::travel::Direction::{Backward, Forward};
use crate::debugger::session::travel::Landmark;

/// One line of the help screen.
pub struct Binding {
    pub label: &'static str,
    pub keys: &'static [(KeyCode, Command)],
    pub help: &'static str,
    /// Its words in the hint bar, and how soon they go when room is short: 0 never.
    pub hint: Option<(&'static str, u8)>,
    /// What to type after `:` for each of its keys.
    pub names: &'static [&'static str],
}

const fn bind(
    label: &'static str,
    keys: &'static [(KeyCode, Command)],
    help: &'static str,
) -> Binding {
    Binding { label, keys, help, hint: None, names: &[] }
}

impl Binding {
    const fn hint(self, words: &'static str, rank: u8) -> Self {
        Self { hint: Some((words, rank)), ..self }
    }

    const fn named(self, names: &'static [&'static str]) -> Self {
        Self { names, ..self }
    }
}

#[rustfmt::skip]
pub const SECTIONS: &[(&str, &[Binding])] = &[
    ("Moving through the parse", &[
        bind("s S", &[(Char('s'), Command::Step(Forward)), (Char('S'), Command::Step(Backward))],
            "one step forward, backward").hint("step", 1).named(&["step", "back"]),
        bind("n N", &[(Char('n'), Command::Character(Forward)), (Char('N'), Command::Character(Backward))],
            "one character forward, backward").hint("character", 1).named(&["next", "previous"]),
        bind("a A", &[(Char('a'), Command::Find(Landmark::Ambiguity, Forward)), (Char('A'), Command::Find(Landmark::Ambiguity, Backward))],
            "the next, the previous ambiguity").hint("ambiguity", 4).named(&["ambiguity"]),
        bind("r R", &[(Char('r'), Command::Find(Landmark::Rejection, Forward)), (Char('R'), Command::Find(Landmark::Rejection, Backward))],
            "the next, the previous rejection").hint("rejection", 5).named(&["rejection"]),
        bind("c C", &[(Char('c'), Command::Continue(Forward)), (Char('C'), Command::Continue(Backward))],
            "continue forward, backward, to a breakpoint or the end").named(&["continue"]),
        bind("Home End", &[(KeyCode::Home, Command::Start), (KeyCode::End, Command::End)],
            "the start, the end of the parse").hint("", 6).named(&["start", "end"]),
        bind("g", &[(Char('g'), Command::Prompt("goto "))], "go to a line:column").hint("go to", 8),
        bind("d", &[(Char('d'), Command::ToggleAllSteps)],
            "detail: all steps, or only those of your own productions").hint("detail", 3).named(&["detail"]),
    ]),
    ("Looking", &[
        bind("Tab", &[(KeyCode::Tab, Command::NextPane(Forward)), (KeyCode::BackTab, Command::NextPane(Backward))],
            "the next pane; with Shift, the previous").hint("pane", 2),
        bind("1-7", &[
            (Char('1'), Command::Focus(PaneId::Input)), (Char('2'), Command::Focus(PaneId::Stacks)),
            (Char('3'), Command::Focus(PaneId::Shifter)), (Char('4'), Command::Focus(PaneId::Delayed)),
            (Char('5'), Command::Focus(PaneId::Rejected)), (Char('6'), Command::Focus(PaneId::Items)),
            (Char('7'), Command::Focus(PaneId::Forest)),
        ], "a pane, counted in reading order"),
        bind("arrows hjkl", &[
            (KeyCode::Left, Command::Move(Motion::Left)), (Char('h'), Command::Move(Motion::Left)),
            (KeyCode::Down, Command::Move(Motion::Down)), (Char('j'), Command::Move(Motion::Down)),
            (KeyCode::Up, Command::Move(Motion::Up)), (Char('k'), Command::Move(Motion::Up)),
            (KeyCode::Right, Command::Move(Motion::Right)), (Char('l'), Command::Move(Motion::Right)),
        ], "select within the pane"),
        bind("PgUp PgDn", &[(KeyCode::PageUp, Command::Move(Motion::PageUp)), (KeyCode::PageDown, Command::Move(Motion::PageDown))],
            "the same, a page at a time"),
        bind("Enter", &[(KeyCode::Enter, Command::Activate)],
            "fold or unfold; in Input and Rejected, go there").hint("fold", 7),
        bind("- +", &[(Char('-'), Command::FoldAmbiguities), (Char('+'), Command::UnfoldAmbiguities), (Char('='), Command::UnfoldAmbiguities)],
            "fold, unfold all ambiguity nodes").hint("fold all", 10).named(&["fold", "unfold"]),
        bind("z", &[(Char('z'), Command::Zoom)], "zoom the pane in and out").hint("zoom", 3).named(&["zoom"]),
        bind("L", &[(Char('L'), Command::ToggleLayout)], "show layout in the forest").hint("layout", 11).named(&["layout"]),
        bind("f", &[(Char('f'), Command::ToggleNotation)], "form: your notation, or the normal form").named(&["form"]),
    ]),
    ("Finding out why", &[
        bind("w", &[(Char('w'), Command::Why)], "why the parse fails or is ambiguous, with fixes").hint("why", 1).named(&["why"]),
        bind("v", &[(Char('v'), Command::MarkSpan)], "select a span in the input, with the arrows"),
        bind("W", &[(Char('W'), Command::Prompt("as "))], "why the selected span is not of some sort"),
        bind("G", &[(Char('G'), Command::Focus(PaneId::Grammar))],
            "the grammar; Enter switches a declaration off and on").hint("grammar", 2).named(&["grammar"]),
        bind("[ ]", &[(Char('['), Command::TurnFile(Backward)), (Char(']'), Command::TurnFile(Forward))],
            "the previous, the next file of the grammar"),
        bind("P", &[(Char('P'), Command::Focus(PaneId::Profile))], "the profile: stacks along the input, and wasted work").named(&["profile"]),
        bind("T", &[(Char('T'), Command::Focus(PaneId::Tokens))], "every reading of the text as a token, and its fate").named(&["tokens"]),
        bind("u", &[(Char('u'), Command::Pick)], "use the selected reading, and drop the others").named(&["use"]),
        bind("b B", &[(Char('b'), Command::ToggleBreakpoint), (Char('B'), Command::ListBreakpoints)],
            "a breakpoint at the cursor; list them all").hint("break", 6).named(&["break", "breakpoints"]),
    ]),
    ("Teaching", &[
        bind("Space .", &[(Char(' '), Command::Stop(Forward)), (Char('.'), Command::Return)],
            "in a lesson: the next stop, as PgDn; back to this stop"),
        bind("8", &[(Char('8'), Command::Focus(PaneId::Algorithm))], "the algorithm, with the current line marked").named(&["algorithm"]),
        bind("y < >", &[(Char('y'), Command::TogglePlay), (Char('<'), Command::Pace(Backward)), (Char('>'), Command::Pace(Forward))],
            "play and pause; slower, faster").named(&["play"]),
        bind("p", &[(Char('p'), Command::TogglePresentation)], "presentation: fewer, larger panes").named(&["present"]),
        bind("x", &[(Char('x'), Command::TogglePredict)], "predict: a step is shown only at the second key").named(&["predict"]),
        bind("o", &[(Char('o'), Command::Picker)], "open a lesson or an example").named(&["open"]),
    ]),
    ("Other", &[
        bind("e", &[(Char('e'), Command::Edit)], "open $EDITOR at the selected line of the grammar").named(&["edit"]),
        bind("i", &[(Char('i'), Command::EditInput)], "edit the input; no file is changed").named(&["input"]),
        bind(":", &[(Char(':'), Command::Prompt(""))], "type a command").hint("command", 9),
        bind("m", &[(Char('m'), Command::ToggleMouse)], "mouse capture off and on, to copy text").named(&["mouse"]),
        bind("Esc", &[(KeyCode::Esc, Command::Cancel)], "stop long work; drop the selection, the zoom or the extra pane"),
        bind("?", &[(Char('?'), Command::Help), (KeyCode::F(1), Command::Help)], "help").hint("help", 0).named(&["help"]),
        bind("q", &[(Char('q'), Command::Quit)], "quit").hint("quit", 0).named(&["quit"]),
    ]),
];

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    SECTIONS.iter().flat_map(|(_, bindings)| *bindings)
}

pub fn command_for(key: KeyEvent) -> Option<Command> {
    if key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) {
        return None;
    }
    bindings()
        .flat_map(|binding| binding.keys)
        .find(|(code, _)| *code == key.code)
        .map(|(_, command)| command.clone())
}

pub fn command_named(name: &str) -> Option<Command> {
    let mut named = bindings().flat_map(|binding| binding.names.iter().zip(binding.keys));
    named.find(|(known, _)| **known == name).map(|(_, (_, command))| command.clone())
}
