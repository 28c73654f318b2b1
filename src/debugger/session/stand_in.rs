//! Puts another text in the place of the user's input for a while. No file is changed.

use std::sync::Arc;

use anyhow::{Context, Result};
use sglr_engine::{Input, InputEdit, Inquiry};

use super::Session;
use super::analyses::Pending;
use super::opening::Opening;
use super::travel::Goal;
use crate::explain::background::Background;
use crate::explain::findings::Explainer;
use crate::explain::question::Reply;
use crate::terminal::english::{counted, listed};

const WAY_BACK: &str = "No file is changed, and :restore brings your input back.";

impl Session {
    pub fn stand_in(&mut self, input: Arc<Input>) {
        self.own_input.get_or_insert(Arc::clone(self.timeline.parser().input()));
        self.replace(Arc::clone(self.parser().table()), input);
    }

    pub fn return_to_own_input(&mut self) {
        match self.own_input.take() {
            Some(input) => self.take_own_input(input),
            None => self.notice = Some("This is your own input.".to_owned()),
        }
    }

    pub(super) fn take_own_input(&mut self, input: Arc<Input>) {
        let table = self.own_table.take().unwrap_or(Arc::clone(self.parser().table()));
        self.replace(table, input);
    }

    /// The best edits of the input that `why` has found.
    pub fn input_fix(&self) -> Option<&[InputEdit]> {
        match &self.analyses.why.get()?.as_ref().ok()?.reply {
            Reply::Report(report) => Some(&report.input_fixes.first()?.edits),
            _ => None,
        }
    }

    /// Tries those edits, and stays at the first of them.
    pub fn mend_input(&mut self) -> Result<()> {
        let edits =
            self.input_fix().context("no fix of the input is known; w looks for one")?.to_vec();
        let explainer = Explainer {
            grammar: self.grammar(),
            input: self.input(),
            spelling: self.spelling,
            width: usize::MAX,
        };
        let clauses: Vec<_> = edits.iter().map(|edit| explainer.input_edit_clause(edit)).collect();
        let mut spots: Vec<_> = edits
            .iter()
            .map(|edit| {
                let start = offset_after(&edits, edit.span.start);
                start..start + edit.text.chars().count()
            })
            .collect();
        let moved = |offset| offset_after(&edits, offset);
        spots.extend(self.mended.iter().map(|earlier| moved(earlier.start)..moved(earlier.end)));

        self.stand_in(Arc::new(InputEdit::apply(self.input(), &edits)));
        self.go(Goal::Position(spots[0].end));
        self.mended = spots;
        self.notice = Some(format!("Mended: {}. {WAY_BACK}", listed(&clauses, "and", 1)));
        Ok(())
    }

    pub fn start_shrinking(&mut self) {
        let grammar = Arc::clone(self.parser().table().grammar());
        let input = Arc::clone(self.parser().input());
        let task = Background::start(self.analyses.search.time, move |budget| {
            Inquiry::new(grammar, input, budget).shrink()
        });
        self.analyses.shrunk = Pending::Running(task);
        self.notice = Some("Cutting the input down. Esc stops, and shows what is left.".to_owned());
    }

    /// If shrinking has ended, goes to the trouble in the small input.
    pub(super) fn take_shrunk_input(&mut self) -> Result<()> {
        let Some(result) = self.analyses.shrunk.take() else { return Ok(()) };
        let small = result?.context("there is no failure or ambiguity to keep")?;
        let before = self.input().char_count();
        self.stand_in(Arc::new(Input::new(&small)));
        // If it fails, this leads to the error.
        self.open_at(Opening::Ambiguity)?;
        let after = counted(self.input().char_count(), "character");
        self.notice = Some(format!("Cut down from {before} to {after}. {WAY_BACK}"));
        Ok(())
    }
}

/// Where an offset is once the edits before it are made.
fn offset_after(edits: &[InputEdit], offset: usize) -> usize {
    let before = || edits.iter().filter(|edit| edit.span.start < offset);
    let added: usize = before().map(|edit| edit.text.chars().count()).sum();
    let removed: usize = before().map(|edit| edit.span.end.min(offset) - edit.span.start).sum();
    offset + added - removed
}
