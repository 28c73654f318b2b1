//! The line at the bottom into which a command, a search or the name of a module is typed.

use crossterm::event::{Event, KeyCode, KeyEvent};
use sglr_engine::Grammar;
use tui_input::InputRequest;
use tui_input::backend::crossterm::EventHandler;

use super::completion::{Completions, complete, modules};
use super::{App, typed};
use crate::debugger::panes::PaneId;
use crate::debugger::session::travel::Direction;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Command,
    Search(PaneId),
    Module,
}

/// What has been entered, the latest last.
#[derive(Default)]
pub struct History {
    commands: Vec<String>,
    searches: Vec<String>,
}

impl History {
    fn of(&mut self, purpose: Purpose) -> &mut Vec<String> {
        if purpose == Purpose::Command { &mut self.commands } else { &mut self.searches }
    }

    fn add(&mut self, purpose: Purpose, line: &str) {
        let lines = self.of(purpose);
        lines.retain(|earlier| earlier != line);
        lines.push(line.to_owned());
    }
}

pub struct Prompt {
    pub purpose: Purpose,
    pub text: tui_input::Input,
    /// The list above the prompt: completions, or modules.
    pub choices: Vec<String>,
    pub chosen: Option<usize>,
    /// What stands before a completion.
    stem: String,
    /// While the history is browsed: how far back, and what had been typed.
    recalled: Option<(usize, String)>,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str, grammar: &Grammar) -> Self {
        let mut prompt = Self {
            purpose,
            text: text.into(),
            choices: Vec::new(),
            chosen: None,
            stem: String::new(),
            recalled: None,
        };
        prompt.edited(grammar);
        prompt
    }

    pub fn paste(&mut self, text: &str, grammar: &Grammar) {
        for c in text.chars().take_while(|c| !matches!(c, '\r' | '\n')) {
            self.text.handle(InputRequest::InsertChar(c));
        }
        self.edited(grammar);
    }

    fn edited(&mut self, grammar: &Grammar) {
        self.recalled = None;
        self.choices.clear();
        if self.purpose == Purpose::Module {
            self.choices
                .extend(modules(grammar, self.text.value()).into_iter().map(|one| one.name));
        }
        self.chosen = (!self.choices.is_empty()).then_some(0);
    }

    /// The first Tab adds what all completions share and lists them. Further ones go through them.
    fn complete(&mut self, grammar: &Grammar) {
        let Completions { stem, words } = complete(self.text.value(), grammar);
        let Some(first) = words.first() else { return };
        let shared = |length: &usize| {
            first.is_char_boundary(*length)
                && words.iter().all(|word| word.starts_with(&first[..*length]))
        };
        let length = (0..=first.len()).rfind(shared).unwrap_or(0);
        let longer = format!("{stem}{}", &first[..length]);
        if words.len() == 1 || longer.starts_with(self.text.value()) {
            self.text = longer.into();
        }
        if words.len() > 1 {
            self.choices = words;
            self.stem = stem;
        }
    }

    fn choose(&mut self, direction: Direction) {
        let count = self.choices.len();
        let index = match (self.chosen, direction) {
            _ if count == 0 => return,
            (Some(index), _) => direction.turn(index, count),
            (None, Direction::Forward) => 0,
            (None, Direction::Backward) => count - 1,
        };
        self.chosen = Some(index);
        if self.purpose == Purpose::Command {
            self.text = format!("{}{}", self.stem, self.choices[index]).into();
        }
    }

    /// Goes through the earlier lines that begin with what has been typed.
    fn recall(&mut self, direction: Direction, history: &[String]) {
        let (back, typed) = self.recalled.take().unwrap_or((0, self.text.value().to_owned()));
        let lines: Vec<_> = history.iter().rev().filter(|line| line.starts_with(&typed)).collect();
        let back = match direction {
            Direction::Backward => (back + 1).min(lines.len()),
            Direction::Forward => back.saturating_sub(1),
        };
        self.text = back.checked_sub(1).map_or(&typed, |index| lines[index]).as_str().into();
        self.recalled = Some((back, typed));
    }
}

impl App {
    pub(super) fn open_prompt(&mut self, purpose: Purpose, text: &str) {
        self.prompt = Some(Prompt::new(purpose, text, self.session.grammar()));
    }

    pub(super) fn edit_prompt(&mut self, key: KeyEvent) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let grammar = self.session.grammar();
        let has_list = !prompt.choices.is_empty() || prompt.purpose == Purpose::Module;
        match key.code {
            KeyCode::Esc => return,
            KeyCode::Backspace if prompt.text.value().is_empty() => return,
            KeyCode::Enter => return self.submit(&prompt),
            KeyCode::Tab | KeyCode::Down if has_list => prompt.choose(Direction::Forward),
            KeyCode::BackTab | KeyCode::Up if has_list => prompt.choose(Direction::Backward),
            KeyCode::Tab if prompt.purpose == Purpose::Command => prompt.complete(grammar),
            KeyCode::Up => prompt.recall(Direction::Backward, self.history.of(prompt.purpose)),
            KeyCode::Down => prompt.recall(Direction::Forward, self.history.of(prompt.purpose)),
            _ => {
                prompt.text.handle_event(&Event::Key(key));
                prompt.edited(grammar);
            }
        }
        self.prompt = Some(prompt);
    }

    fn submit(&mut self, prompt: &Prompt) {
        let line = prompt.text.value();
        self.session.notice = None;
        match prompt.purpose {
            Purpose::Module => {
                let result = self.show_module(line, prompt.chosen.unwrap_or(0));
                self.report(result);
            }
            Purpose::Command if line.trim().is_empty() => {}
            Purpose::Command => {
                self.history.add(prompt.purpose, line);
                match typed::read(line) {
                    Ok(command) => self.run(command),
                    Err(error) => self.report(Err(error)),
                }
            }
            Purpose::Search(pane) => {
                // An empty search repeats the last one.
                let last = self.history.searches.last().cloned().unwrap_or_default();
                let text = if line.is_empty() { &last } else { line };
                if !text.is_empty() {
                    self.history.add(prompt.purpose, text);
                    self.start_search(pane, text);
                }
            }
        }
    }
}
