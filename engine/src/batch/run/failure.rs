//! Finds the character at which a parse fails, and what could have stood there.
//!
//! This needs a run whose only terminals are characters. It gives the error that the stepping
//! parser gives.

use super::{Interruption, Mode, Run};
use crate::batch::shifts::Shifts;
use crate::diagnostic::Diagnostic;
use crate::parser::{Expectations, SyntaxError};
use crate::table::Column;

impl Run<'_> {
    /// For an input that is known to fail. `None` if it is stopped.
    pub fn find_error(&mut self) -> Result<Option<SyntaxError>, Diagnostic> {
        loop {
            self.mode = Mode::Parsing;
            self.run_to_the_end();
            let error = self.describe_error();
            self.check_limits()?;
            if self.interruption != Some(Interruption::BundleNeeded) {
                return Ok(error);
            }
            self.suspend_bundling();
        }
    }

    /// `None` if it is interrupted.
    fn describe_error(&mut self) -> Option<SyntaxError> {
        let basis = self.basis;
        let found = self.column(self.position);
        self.redo_position(found, Mode::Reviewing)?;
        let refusal = self.check.outermost_refusal();
        let rejected = self.rejected.keys().map(|&(symbol, start)| (symbol, start as usize)).min();
        let mut expectations = Expectations::new(&basis.grammar, &basis.lookaheads, found);
        for column in basis.columns.all() {
            self.redo_position(column, Mode::Guessing)?;
            if self.root.is_some() {
                expectations.add_end(column);
            } else if !self.shifts.is_empty() {
                for stack in &self.graph.stacks[self.first_active..] {
                    expectations.add_kernel(self.automaton.kernel(stack.state), column);
                }
            }
        }
        Some(expectations.into_error(self.position as usize, refusal, rejected, self.input))
    }

    /// Does the last position again, as if a character of `column` stood there.
    fn redo_position(&mut self, column: Column, mode: Mode) -> Option<()> {
        if self.interruption.is_none() {
            self.mode = mode;
            self.graph.stacks.truncate(self.first_active);
            self.graph.links.truncate(self.older_links);
            self.forest.move_to(self.older_forest);
            self.shifts = Shifts::default();
            self.root = None;
            self.work_at_position(column);
        }
        self.interruption.is_none().then_some(())
    }
}
