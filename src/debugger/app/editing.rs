//! Live editing: of files in an editor, and of the input and the start sort in the debugger.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use sglr_engine::{Grammar, Input};

use super::{App, Request, sentence};
use crate::debugger::panes::PaneId;
use crate::debugger::session::travel::Goal;
use crate::project::reload::Saved;
use crate::terminal::diagnostics::one_line;
use crate::terminal::places::{nearest_offset, offset_after_edit};

impl App {
    /// Tells whether something was saved.
    pub(super) fn reload_if_saved(&mut self) -> bool {
        let Some(Saved { grammar, input }) = self.reloader.saved() else { return false };
        let old_grammar = self.session.own_grammar();
        let old_input = Arc::clone(self.session.parser().input());
        let looked_at = self.session.text_looked_at().or(self.text_to_select.take());
        // The input comes first, so that it is current even if the grammar does not load.
        let of_input = if input { self.reload_input() } else { Ok(()) };
        let of_grammar = if grammar { self.reload_grammar() } else { Ok(()) };
        let has_new_grammar = grammar && of_grammar.is_ok();
        let result = of_grammar.and(of_input);
        if self.session.is_travelling() {
            let moved = |offset| offset_after_edit(&old_input, self.session.input(), offset);
            self.text_to_select = looked_at.map(|span| {
                let start = moved(span.start);
                start..moved(span.end).max(start)
            });
        }
        let news = match result {
            Ok(()) if self.reloader.is_broken() => {
                "Reloaded the input. The grammar is still the last good one.".to_owned()
            }
            Ok(()) => match self.session.breakpoints.first_orphan(self.session.grammar()) {
                Some(number) => format!(
                    "Reloaded. Breakpoint {number} no longer matches anything in the grammar."
                ),
                None => "Reloaded.".to_owned(),
            },
            Err(error) => format!("{} The last good version stays.", sentence(&one_line(&error))),
        };
        if has_new_grammar {
            self.tell_changes(old_grammar, news);
        } else {
            self.session.notice = Some(news);
        }
        true
    }

    pub(super) fn tell_changes(&mut self, old: Arc<Grammar>, news: String) {
        self.session.tell_changes(old, news);
        self.panes.changes = Default::default();
    }

    /// After a reload, once the parser is back: selects the text that was selected before.
    pub(super) fn select_text_again(&mut self) {
        if self.session.is_travelling() {
            return;
        }
        if let Some(span) = self.text_to_select.take() {
            let response = self.panes.input.select_span(&self.session, span);
            self.respond(PaneId::Input, response);
            self.panes.follow(&mut self.session);
        }
    }

    fn reload_input(&mut self) -> Result<()> {
        self.session.own_input = None;
        self.session.mended.clear();
        self.replace_input(self.reloader.input()?);
        Ok(())
    }

    pub(in crate::debugger) fn reload_grammar(&mut self) -> Result<()> {
        let grammar = self.reloader.grammar()?;
        self.replace_grammar(self.session.grammar().carry_switches(grammar))
    }

    pub(super) fn replace_grammar(&mut self, grammar: Grammar) -> Result<()> {
        self.session.replace_grammar(grammar)?;
        self.panes.grammar = Default::default();
        self.panes.word = Default::default();
        Ok(())
    }

    fn replace_input(&mut self, input: Arc<Input>) {
        self.caret = self.caret.map(|caret| caret.min(input.char_count()));
        self.session.edit_input(input);
    }

    pub(super) fn change_start(&mut self, sort: String) -> Result<()> {
        self.replace_grammar(self.session.grammar().starting_with(Some(&sort))?)?;
        self.session.notice = Some(format!("The input is now parsed as {sort}."));
        self.reloader.set_start(sort);
        Ok(())
    }

    pub(super) fn editor_request(&self) -> Result<Request> {
        let span = self
            .reloader
            .fault()
            .cloned()
            .or_else(|| self.session.source())
            .context("select a line of the grammar first")?;
        ensure!(
            span.file().encoding().is_some(),
            "{} is built in; only files can be edited",
            span.file().path().display()
        );
        Ok(Request::Editor(span.file().path().to_owned(), span.line()))
    }

    pub(super) fn start_editing(&mut self) {
        let caret = self.panes.input.cursor().unwrap_or(self.session.parser().position());
        self.show(PaneId::Input);
        self.caret = Some(caret);
    }

    pub(super) fn edit_input(&mut self, caret: usize, key: KeyEvent) {
        let input = self.session.input();
        let (line, column) = input.line_column(caret);
        let length = input.char_count();
        let in_line = |line| nearest_offset(input, line, column);
        let (range, new) = match key.code {
            KeyCode::Char(_)
                if key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) =>
            {
                return;
            }
            KeyCode::Char(c) => (caret..caret, Some(c)),
            KeyCode::Enter => (caret..caret, Some(input.line_end())),
            KeyCode::Tab => (caret..caret, Some('\t')),
            KeyCode::Backspace => (caret.saturating_sub(1)..caret, None),
            KeyCode::Delete => (caret..length.min(caret + 1), None),
            code => {
                self.caret = match code {
                    KeyCode::Esc => None,
                    KeyCode::Left => Some(caret.saturating_sub(1)),
                    KeyCode::Right => Some(length.min(caret + 1)),
                    KeyCode::Up => Some(in_line(line.max(2) - 1)),
                    KeyCode::Down => Some(in_line(input.line_count().min(line + 1))),
                    KeyCode::Home => Some(input.line_span(line).start),
                    KeyCode::End => Some(nearest_offset(input, line, usize::MAX)),
                    _ => Some(caret),
                };
                return;
            }
        };
        self.splice_input(range, &new.map(String::from).unwrap_or_default());
    }

    /// Replaces a part of the input, puts the caret behind the new text, and parses to the end.
    pub(super) fn splice_input(&mut self, range: Range<usize>, new: &str) {
        let input = self.session.input();
        let text = input.text(0..range.start) + new + &input.text(range.end..input.char_count());
        self.replace_input(Arc::new(Input::new(&text)));
        self.caret = Some(range.start + new.chars().count());
        self.session.go(Goal::END);
    }
}
