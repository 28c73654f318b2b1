//! The one table of keys. It feeds dispatch, the hint bar, the help screen and the manual.

use std::sync::LazyLock;

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::{KeyEvent, KeyModifiers};

use super::command::Command::{self, *};
use super::layout::Axis;
use crate::debugger::panes::{Motion, PaneId};
use crate::debugger::session::strides::Stride as By;
use crate::debugger::session::travel::Direction::{Backward, Forward};
use crate::debugger::session::travel::Landmark;

/// What the user is doing, which decides the hint bar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Situation {
    Stepping,
    /// The same, in an input of many lines.
    Exploring,
    /// Text of the input is selected.
    Text,
    /// The parser stands at its error.
    Failed,
    Forest,
    Grammar,
    Why,
    Word,
    Changes,
}

/// A binding's words in the hint bar.
#[derive(Clone)]
pub struct Hint {
    pub situations: &'static [Situation],
    pub words: &'static str,
    /// The highest ranks go first when room is short.
    pub rank: u8,
}

/// A command, with its key and with its name after `:`. Either may be missing.
#[derive(Clone)]
pub struct Entry {
    pub key: Option<KeyCode>,
    name: &'static str,
    pub command: Command,
}

/// One line of the help screen.
pub struct Binding {
    pub label: &'static str,
    pub help: &'static str,
    pub entries: Vec<Entry>,
    pub hints: Vec<Hint>,
    pub needs_shift: bool,
}

fn bind(label: &'static str, help: &'static str, entries: &[Entry], hints: &[Hint]) -> Binding {
    Binding { label, help, entries: entries.to_vec(), hints: hints.to_vec(), needs_shift: false }
}

fn key(key: char, name: &'static str, command: Command) -> Entry {
    code(Char(key), name, command)
}

fn code(key: KeyCode, name: &'static str, command: Command) -> Entry {
    Entry { key: Some(key), name, command }
}

fn name(name: &'static str, command: Command) -> Entry {
    Entry { key: None, name, command }
}

fn hint(situations: &'static [Situation], words: &'static str, rank: u8) -> Hint {
    Hint { situations, words, rank }
}

const SHORT: &[Situation] = &[Situation::Stepping];
const LONG: &[Situation] = &[Situation::Exploring];
const USUAL: &[Situation] = &[Situation::Stepping, Situation::Exploring];
const FAILED: &[Situation] = &[Situation::Failed];
const WHY: &[Situation] = &[Situation::Why];
const WORD: &[Situation] = &[Situation::Word];
const ANSWER: &[Situation] = &[Situation::Why, Situation::Word, Situation::Changes];
const TEXT: &[Situation] = &[Situation::Text];
const FOREST: &[Situation] = &[Situation::Forest];
const GRAMMAR: &[Situation] = &[Situation::Grammar];
const ASKING: &[Situation] = &[
    Situation::Stepping,
    Situation::Exploring,
    Situation::Text,
    Situation::Failed,
    Situation::Forest,
    Situation::Grammar,
];
const ALWAYS: &[Situation] = &[
    Situation::Stepping,
    Situation::Exploring,
    Situation::Text,
    Situation::Failed,
    Situation::Forest,
    Situation::Grammar,
    Situation::Why,
    Situation::Word,
    Situation::Changes,
];

#[rustfmt::skip]
pub static SECTIONS: LazyLock<Vec<(&str, Vec<Binding>)>> = LazyLock::new(|| vec![
    ("Step through the parse", vec![
        bind("s S", "one step forward, backward",
            &[key('s', "step", Step(Forward)), key('S', "back", Step(Backward))],
            &[hint(USUAL, "step", 1), hint(FAILED, "step", 2), hint(FOREST, "step", 6), hint(GRAMMAR, "step", 6)]),
        bind("n N", "one character forward, backward",
            &[key('n', "next", Character(Forward)), key('N', "previous", Character(Backward))],
            &[hint(SHORT, "character", 1), hint(LONG, "character", 9)]),
        bind(") (", "one token forward, backward; t is the same as )",
            &[key(')', "token", Stride(By::Token, Forward)), key('(', "back-token", Stride(By::Token, Backward)),
              key('t', "", Stride(By::Token, Forward))],
            &[hint(LONG, "token", 3), hint(SHORT, "token", 8)]),
        bind("J K", "one line forward, backward, past comments",
            &[key('J', "line", Stride(By::Line, Forward)), key('K', "back-line", Stride(By::Line, Backward))],
            &[hint(LONG, "line", 1)]),
        bind("} {", "to the end, the start of the construct that is open",
            &[key('}', "out", Stride(By::Construct, Forward)), key('{', "back-out", Stride(By::Construct, Backward))],
            &[hint(LONG, "construct", 5)]),
        bind("Home End", "the start, the end of the parse",
            &[code(KeyCode::Home, "start", Start), code(KeyCode::End, "end", End)], &[hint(USUAL, "", 6)]),
        bind("g", "go to a line:column", &[key('g', "", Prompt("goto "))], &[hint(USUAL, "go to", 10)]),
        bind("d", "detail: all steps, or only those of your own productions",
            &[key('d', "detail", ToggleAllSteps)], &[hint(SHORT, "detail", 3)]),
    ]),
    ("Find a place", vec![
        bind("/", "search Input, Forest, Grammar, Items or Rejected", &[key('/', "search", Search)],
            &[hint(LONG, "search", 1), hint(FAILED, "search", 3), hint(SHORT, "search", 5), hint(GRAMMAR, "search all modules", 1), hint(FOREST, "search", 5)]),
        bind("; ,", "the next, the previous hit",
            &[key(';', "next-hit", NextHit(Forward)), key(',', "previous-hit", NextHit(Backward))], &[]),
        bind("a A", "the next, the previous ambiguity of the whole input",
            &[key('a', "ambiguity", Find(Landmark::Ambiguity, Forward)), key('A', "", Find(Landmark::Ambiguity, Backward))],
            &[hint(LONG, "ambiguity", 1), hint(SHORT, "ambiguity", 2), hint(FOREST, "ambiguity", 2)]),
        bind("* #", "the same, also those that die or are filtered",
            &[key('*', "any-ambiguity", Find(Landmark::AnyAmbiguity, Forward)), key('#', "", Find(Landmark::AnyAmbiguity, Backward))], &[]),
        bind("r R", "the next, the previous rejection",
            &[key('r', "rejection", Find(Landmark::Rejection, Forward)), key('R', "", Find(Landmark::Rejection, Backward))],
            &[hint(USUAL, "rejection", 5)]),
        bind("b B", "a breakpoint at the cursor; list them all",
            &[key('b', "break", ToggleBreakpoint), key('B', "breakpoints", ListBreakpoints)],
            &[hint(USUAL, "break", 7), hint(GRAMMAR, "break", 4)]),
        bind("c C", "continue forward, backward, to a breakpoint or the end",
            &[key('c', "continue", Continue(Forward)), key('C', "", Continue(Backward))], &[]),
    ]),
    ("Read the trees", vec![
        bind("Enter", "fold or unfold; in Input and Rejected, go there", &[code(KeyCode::Enter, "", Activate)],
            &[hint(TEXT, "go there", 3), hint(FOREST, "fold", 4), hint(WORD, "go to its step", 1)]),
        bind("+ -", "unfold the ambiguities and the way to them; fold them",
            &[key('+', "unfold", UnfoldAmbiguities), key('-', "fold", FoldAmbiguities), key('=', "", UnfoldAmbiguities)],
            &[hint(FOREST, "unfold", 1), hint(USUAL, "unfold", 11)]),
        bind("|", "compare two readings side by side", &[key('|', "compare", Compare)], &[hint(FOREST, "compare", 1)]),
        bind("V", "view the abstract syntax tree, or the forest again", &[key('V', "ast", ToggleAbstract)],
            &[hint(TEXT, "AST", 1), hint(FOREST, "AST", 1), hint(LONG, "AST", 7)]),
        bind("O", "origin: go to the step that built the selected node", &[key('O', "origin", GoToOrigin)],
            &[hint(TEXT, "its step", 2), hint(FOREST, "its step", 3)]),
        bind("L", "show layout in the forest", &[key('L', "layout", ToggleLayout)], &[hint(FOREST, "layout", 8)]),
        bind("f", "form: your notation, or the normal form", &[key('f', "form", ToggleNotation)], &[]),
    ]),
    ("Find out why, and fix it", vec![
        bind("w", "why: all that acted on the selected word; else the whole parse", &[key('w', "why", Why)],
            &[hint(ASKING, "why", 1), hint(WORD, "whole parse", 3)]),
        bind("!", "switch the chosen declaration off or on, and tell what changes", &[key('!', "switch", Switch)],
            &[hint(WORD, "switch off, on", 1)]),
        bind("Y", "yes, the input is right: look only for fixes of the grammar", &[key('Y', "valid", ToggleValid)],
            &[hint(WHY, "the input is right", 1)]),
        bind("F", "try the fix of the input, to see its whole tree; no file changes", &[key('F', "mend", MendInput)],
            &[hint(FAILED, "mend the input", 1), hint(WHY, "mend the input", 1)]),
        bind("v", "select a span in the input, with the arrows", &[key('v', "", MarkSpan)], &[hint(TEXT, "select", 4), hint(WHY, "select a phrase", 3)]),
        bind("W", "why the selection is not of some sort; fixes to make it so", &[key('W', "", Prompt("as "))], &[hint(TEXT, "make it a sort", 3)]),
        bind("u", "use only the selected reading; again, all readings", &[key('u', "use", Pick)],
            &[hint(FOREST, "use reading", 7)]),
        bind("U", "undo the last fix, also on disk", &[key('U', "undo", Undo)], &[]),
        bind(":shrink", "cut the input down to a few tokens with the same trouble", &[name("shrink", Shrink)], &[]),
        bind(":all", "also the doubtful fixes, and all causes", &[name("all", AllFixes)], &[]),
        bind(":restore", "bring your own input back", &[name("restore", RestoreInput)], &[hint(ASKING, "", 2)]),
        bind("X", "search the grammar for ambiguous sentences", &[key('X', "ambiguities", Focus(PaneId::Ambiguities))], &[]),
        bind("P", "the profile: stacks along the input, and wasted work", &[key('P', "profile", Focus(PaneId::Profile))], &[]),
        bind("T", "every reading of the text as a token, and its fate", &[key('T', "tokens", Focus(PaneId::Tokens))], &[]),
    ]),
    ("Read and change the grammar", vec![
        bind("G", "the grammar, at the line of the selection or the step", &[key('G', "grammar", Focus(PaneId::Grammar))],
            &[hint(USUAL, "grammar", 2), hint(FAILED, "grammar", 3), hint(ANSWER, "grammar", 4), hint(TEXT, "grammar", 1), hint(FOREST, "grammar", 2), hint(GRAMMAR, "close", 2)]),
        bind("M", "choose a module from a list", &[key('M', "modules", ChooseModule)], &[hint(GRAMMAR, "module", 1)]),
        bind("[ ]", "the previous, the next file of the grammar",
            &[key('[', "", TurnFile(Backward)), key(']', "", TurnFile(Forward))], &[hint(GRAMMAR, "file", 5)]),
        bind("e", "open $EDITOR at the selected line of the grammar", &[key('e', "edit", Edit)], &[hint(GRAMMAR, "edit", 3)]),
        bind(":diff", "list what the last save, fix or switch has changed", &[name("diff", Focus(PaneId::Changes))], &[]),
        bind("i", "edit the input; no file is changed", &[key('i', "input", EditInput)], &[]),
    ]),
    ("Arrange the panes", vec![
        bind("Tab", "the next pane; with Shift, the previous",
            &[code(KeyCode::Tab, "", NextPane(Forward)), code(KeyCode::BackTab, "", NextPane(Backward))],
            &[hint(SHORT, "pane", 2), hint(LONG, "pane", 4), hint(TEXT, "pane", 6), hint(FOREST, "pane", 6)]),
        bind("1-7", "Input, Stacks, Shifter, Delayed, Rejected, Items, Forest", &[
            key('1', "", Focus(PaneId::Input)), key('2', "", Focus(PaneId::Stacks)), key('3', "", Focus(PaneId::Shifter)),
            key('4', "", Focus(PaneId::Delayed)), key('5', "", Focus(PaneId::Rejected)), key('6', "", Focus(PaneId::Items)),
            key('7', "", Focus(PaneId::Forest)),
        ], &[]),
        bind("arrows hjkl", "select within the pane", &[
            code(KeyCode::Left, "", Move(Motion::Left)), key('h', "", Move(Motion::Left)),
            code(KeyCode::Down, "", Move(Motion::Down)), key('j', "", Move(Motion::Down)),
            code(KeyCode::Up, "", Move(Motion::Up)), key('k', "", Move(Motion::Up)),
            code(KeyCode::Right, "", Move(Motion::Right)), key('l', "", Move(Motion::Right)),
        ], &[]),
        bind("PgUp PgDn", "the same, a page at a time",
            &[code(KeyCode::PageUp, "", Move(Motion::PageUp)), code(KeyCode::PageDown, "", Move(Motion::PageDown))], &[]),
        bind("z", "zoom the pane in and out", &[key('z', "zoom", Zoom)], &[hint(ALWAYS, "zoom", 5)]),
        Binding { needs_shift: true, ..bind("Shift-arrows", "make the pane taller, shorter, wider, narrower", &[
            code(KeyCode::Down, "taller", Resize(Axis::Vertical, Forward)), code(KeyCode::Up, "shorter", Resize(Axis::Vertical, Backward)),
            code(KeyCode::Right, "wider", Resize(Axis::Horizontal, Forward)), code(KeyCode::Left, "narrower", Resize(Axis::Horizontal, Backward)),
        ], &[]) },
        bind("0", "give all panes their usual sizes", &[key('0', "reset-sizes", ResetSizes)], &[]),
    ]),
    ("Teach", vec![
        bind("Space .", "in a lesson: the next stop, as PgDn; back to this stop",
            &[key(' ', "", Stop(Forward)), key('.', "", Return)], &[]),
        bind("8", "the algorithm, with the current line marked", &[key('8', "algorithm", Focus(PaneId::Algorithm))], &[]),
        bind("E D", "beside SGLR: Earley's item set; the calls of a top-down parser",
            &[key('E', "earley", Focus(PaneId::Earley)), key('D', "top-down", Focus(PaneId::TopDown))], &[]),
        bind("y < >", "play and pause; slower, faster",
            &[key('y', "play", TogglePlay), key('<', "", Pace(Backward)), key('>', "", Pace(Forward))], &[]),
        bind("p", "presentation: fewer, larger panes", &[key('p', "present", TogglePresentation)], &[]),
        bind("x", "predict: a step is shown only at the second key", &[key('x', "predict", TogglePredict)], &[]),
        bind("o", "open a lesson or an example", &[key('o', "open", Picker)], &[]),
    ]),
    ("Other", vec![
        bind(":", "type a command; Tab completes, and ↑ recalls", &[key(':', "", Prompt(""))], &[hint(ALWAYS, "command", 9)]),
        bind("m", "mouse capture off and on, to copy text", &[key('m', "mouse", ToggleMouse)], &[]),
        bind("Esc", "cancel; stop long work; drop the selection, the zoom or the extra pane",
            &[code(KeyCode::Esc, "", Cancel)], &[hint(TEXT, "deselect", 4), hint(ANSWER, "close", 2)]),
        bind("?", "help; again, all keys and commands", &[key('?', "help", Help), code(KeyCode::F(1), "", Help)], &[hint(ALWAYS, "help", 0)]),
        bind("q", "quit", &[key('q', "quit", Quit), name("q", Quit)],
            &[hint(USUAL, "quit", 0), hint(FAILED, "quit", 0), hint(TEXT, "quit", 6), hint(FOREST, "quit", 6), hint(GRAMMAR, "quit", 3)]),
    ]),
]);

impl Binding {
    /// What to type after `:` instead of its keys.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.entries.iter().map(|entry| entry.name).filter(|name| !name.is_empty())
    }
}

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    SECTIONS.iter().flat_map(|(_, bindings)| bindings)
}

pub fn command_for(event: KeyEvent) -> Option<Command> {
    if event.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) {
        return None;
    }
    let find = |needs_shift: bool| {
        let fitting = bindings().filter(|binding| binding.needs_shift == needs_shift);
        fitting.flat_map(|binding| &binding.entries).find(|entry| entry.key == Some(event.code))
    };
    // A capital letter comes with Shift too.
    let entry = find(event.modifiers.contains(KeyModifiers::SHIFT)).or_else(|| find(false));
    entry.map(|entry| entry.command.clone())
}

pub fn command_named(name: &str) -> Option<Command> {
    let mut entries = bindings().flat_map(|binding| &binding.entries);
    entries.find(|entry| !name.is_empty() && entry.name == name).map(|entry| entry.command.clone())
}
