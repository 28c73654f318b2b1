//! Puts another text in the place of the user's input for a while. No file is changed.

use std::sync::Arc;

use anyhow::{Context, Result};
use sglr_engine::{Input, InputEdit, Inquiry};

use super::Session;
use super::analyses::Pending;
use super::opening::Opening;
use super::travel::Goal;
use crate::explain::background::Background;
use crate::explain::question::Reply;
use crate::terminal::english::counted;

const WAY_BACK: &str = "No file is changed, and :restore brings your input back.";

impl Session {
    pub fn stand_in(&mut self, input: Arc<Input>) {
        self.own_input.get_or_insert(Arc::clone(self.timeline.parser().input()));
        self.replace(Arc::clone(self.parser().table()), input);
    }

    pub fn return_to_own_input(&mut self) {
        match self.own_input.take() {
            Some(input) => self.replace(Arc::clone(self.parser().table()), input),
            None => self.notice = Some("This is your own input.".to_owned()),
        }
    }

    /// Tries the best edits of the input that `why` has found.
    pub fn mend_input(&mut self) -> Result<()> {
        let reply = self.analyses.why.get().and_then(|found| Some(&found.as_ref().ok()?.reply));
        let fix = match reply {
            Some(Reply::Report(report)) => report.input_fixes.first(),
            _ => None,
        };
        let edits = &fix.context("no fix of the input is known; w looks for one")?.edits;
        let notice =
            format!("This is the input after {}. {WAY_BACK}", counted(edits.len(), "edit"));
        self.stand_in(Arc::new(InputEdit::apply(self.input(), edits)));
        self.go(Goal::END);
        self.notice = Some(notice);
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
