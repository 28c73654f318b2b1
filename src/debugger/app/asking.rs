//! The commands that ask about the parse, and that act on an answer.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use sglr_engine::{DeclarationId, Filter, Scanner};

use super::App;
use crate::debugger::panes::{self, PaneId, Response};
use crate::debugger::session::travel::Goal;
use crate::explain::findings::choice;
use crate::explain::question::{Found, Reply, SearchOptions, Topic};
use crate::pictures::{PictureFormat, PictureKind};
use crate::project::files;
use crate::terminal::places::span_in;

impl App {
    /// A selected word gets its own pane. From there, `w` goes on to the whole parse.
    pub(super) fn ask_why(&mut self) {
        if self.focus == PaneId::Word {
            self.session.selection = None;
            self.session.analyses.ask(self.session.timeline.parser(), Topic::Parse);
        } else if self.session.ask_about_word() {
            self.panes.word = Default::default();
            return self.show(PaneId::Word);
        } else {
            self.session.ask_why();
        }
        self.show(PaneId::Why);
    }

    /// Switches off or on the declaration at hand, or else the one that is off.
    pub(super) fn switch_declaration_at_hand(&mut self) -> Result<()> {
        let session = &self.session;
        let of_word =
            self.panes.word.declaration(session).filter(|_| self.aside == Some(PaneId::Word));
        let selected = session.selection.as_ref().and_then(|selection| selection.declaration);
        let at_hand = selected.or(of_word).or(session.grammar().switched_off().last().copied());
        self.switch(
            at_hand.context("choose a declaration first: press w on a word, or G and an arrow")?,
        )?;
        if selected.is_none() {
            self.text_to_select = self.session.word();
        }
        Ok(())
    }

    pub(super) fn switch(&mut self, declaration: DeclarationId) -> Result<()> {
        let old = self.session.own_grammar();
        self.session.switch(declaration)?;
        let state = if old.switched_off().contains(&declaration) { "on again" } else { "off" };
        let news = format!("The {} is {state}.", old.declaration(declaration).kind().name());
        self.tell_changes(old, news);
        Ok(())
    }

    /// Tries the fix of the input, after looking for one if that has not been done.
    pub(super) fn mend(&mut self) -> Result<()> {
        if self.session.input_fix().is_none() && self.session.error_offset().is_some() {
            if self.session.analyses.search.is_valid {
                self.ask_again(|search| search.is_valid = false);
            }
            self.session.analyses.ask(self.session.timeline.parser(), Topic::Parse);
            self.awaits_mend = true;
            self.session.notice =
                Some("The input is mended when the search ends. Esc ends it now.".to_owned());
            self.show(PaneId::Why);
            return Ok(());
        }
        self.show_mended_input()
    }

    pub(super) fn mend_once_found(&mut self) {
        if self.awaits_mend && !self.session.analyses.why.is_running() {
            self.awaits_mend = false;
            let result = match self.session.input_fix() {
                Some(_) => self.show_mended_input(),
                None => Err(anyhow!("no edit of the input was found that gets past the error")),
            };
            self.report(result);
        }
    }

    fn show_mended_input(&mut self) -> Result<()> {
        self.session.mend_input()?;
        self.text_to_select = self.session.mended.first().cloned();
        self.close_aside();
        self.show(PaneId::Forest);
        Ok(())
    }

    /// Asks the last question again, with other options.
    pub(super) fn ask_again(&mut self, change: impl FnOnce(&mut SearchOptions)) {
        change(&mut self.session.analyses.search);
        self.session.analyses.ask_again(self.session.timeline.parser());
        self.show(PaneId::Why);
    }

    pub(super) fn ask_why_not(&mut self, span: Option<&str>, sort: String) -> Result<()> {
        let session = &mut self.session;
        let span = match span {
            Some(text) => span_in(session.input(), text)?,
            None => session
                .marked_span()
                .context("select a span first: press v and move, or pick a link or a tree")?,
        };
        session.analyses.ask(session.timeline.parser(), Topic::Making(span, sort));
        self.show(PaneId::Why);
        Ok(())
    }

    /// The numbers of the fixes that the focused Why pane offers as a choice. They are its keys.
    pub(super) fn offered_fixes(&self) -> Vec<usize> {
        match self.session.analyses.why.get() {
            Some(Ok(Found { reply: Reply::Report(report), first_fix, .. }))
                if self.focus == PaneId::Why =>
            {
                let numbers: Vec<_> =
                    choice(report).into_iter().map(|index| first_fix + index).collect();
                if numbers.len() > 1 { numbers } else { Vec::new() }
            }
            _ => Vec::new(),
        }
    }

    /// Shows a fix, and asks for Enter before it is written.
    pub(super) fn choose_fix(&mut self, number: usize) {
        let response = self.panes.why.choose_fix(number);
        self.respond(PaneId::Why, response);
        self.respond(PaneId::Why, Response::Prompt(format!("apply {number}")));
    }

    pub(super) fn apply(&mut self, number: usize) -> Result<()> {
        let found = self.session.analyses.why.get().and_then(|found| found.as_ref().ok());
        let fix = found.and_then(|found| found.fixes().get(number.checked_sub(1)?));
        let place = self.reloader.apply(
            &fix.with_context(|| format!("there is no fix {number}; w looks for fixes"))?.edits,
        )?;
        let old = self.session.own_grammar();
        self.reload_grammar()?;
        self.tell_changes(old, format!("Fix {number} is {place}. :undo takes it back."));
        Ok(())
    }

    pub(super) fn undo(&mut self) -> Result<()> {
        let restored = self.reloader.undo()?;
        let old = self.session.own_grammar();
        self.reload_grammar()?;
        self.tell_changes(old, format!("The last fix is taken back in {restored}."));
        Ok(())
    }

    /// Adds a filter or takes it away, and shows the result.
    pub(super) fn toggle_filter(&mut self, filter: Filter) -> Result<()> {
        let mut filters = self.session.grammar().filters().to_vec();
        match filters.iter().position(|known| *known == filter) {
            Some(index) => drop(filters.remove(index)),
            None => filters.push(filter),
        }
        let grammar = self.session.grammar().with_filters(&filters)?;
        self.reloader.follow(&grammar);
        self.replace_grammar(grammar)?;
        self.session.go(Goal::END);
        let names: Vec<_> = filters.iter().map(Filter::name).collect();
        self.session.notice = Some(format!(
            "Further filters: {}. S steps back through them.",
            if names.is_empty() { "none".to_owned() } else { names.join(", ") }
        ));
        Ok(())
    }

    pub(super) fn change_scanner(&mut self, scanner: Scanner) -> Result<()> {
        let grammar = self.session.grammar().with_scanner(scanner)?;
        self.reloader.follow(&grammar);
        self.replace_grammar(grammar)?;
        self.show(PaneId::Tokens);
        Ok(())
    }

    /// Uses the selected reading, or stops using it. Without one, it takes back the last pick.
    pub(super) fn pick(&mut self) -> Result<()> {
        let selected = if self.drawn.contains(&PaneId::Forest) {
            self.panes.forest.pick(&self.session)
        } else {
            None
        };
        let Some((node, pick)) = selected else {
            let last =
                self.session.grammar().filters().iter().rfind(|one| matches!(one, Filter::Pick(_)));
            let last = last.context("select a numbered reading in the Forest pane first")?;
            return self.toggle_filter(last.clone());
        };
        let filter = Filter::Pick(pick.clone());
        self.toggle_filter(filter.clone())?;
        self.panes.forest.reveal_reading(node, pick.clone());
        let mut notice = "All readings are back.";
        if self.session.grammar().filters().contains(&filter) {
            self.session.analyses.ask(self.session.timeline.parser(), Topic::Keeping(pick));
            notice = "The other readings are filtered out; u undoes that. \
                      w offers a declaration that makes it permanent.";
        }
        self.session.notice = Some(notice.to_owned());
        Ok(())
    }

    pub(super) fn export(&mut self, kind: PictureKind, path: &Path, overwrite: bool) -> Result<()> {
        let format = PictureFormat::of_path(path)?;
        let text = panes::picture(kind, &mut self.session, &self.panes.forest)?.write(format);
        files::create(path, &text, overwrite, ":export! overwrites it")?;
        self.session.notice = Some(format!("Written to {}.", path.display()));
        Ok(())
    }
}
