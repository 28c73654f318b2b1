//! Hands a whole parse to the Earley or the top-down parser.

use std::sync::Arc;

use super::{Attempt, BatchParser, Parsed};
use crate::chart::{self, Chart};
use crate::diagnostic::Diagnostic;
use crate::input::Input;
use crate::parser::{Outcome, Parser, Watch};

impl BatchParser {
    fn chart(&self, input: &Arc<Input>, watch: Watch) -> Result<Chart, Diagnostic> {
        let grammar = &self.basis.grammar;
        let chart = chart::parse(self.algorithm, Arc::clone(grammar), Arc::clone(input), watch);
        match chart.outcome() {
            Some(Outcome::TooLarge(offset)) => Err(grammar.forest_too_large(input, offset)),
            _ => Ok(chart),
        }
    }

    pub(super) fn attempt_by_chart(
        &self,
        input: &Arc<Input>,
        watch: Watch,
    ) -> Result<Attempt, Diagnostic> {
        let chart = self.chart(input, watch)?;
        if let Some(Outcome::Accepted(root)) = chart.outcome() {
            return Ok(Attempt::Accepted(chart.into_forest(), root));
        }
        let Some(error) = chart.syntax_error() else { return Ok(Attempt::Stopped) };
        Ok(match error.violation {
            Some(violation) => Attempt::Violated(violation.into()),
            None => Attempt::Failed(error.offset),
        })
    }

    /// `watch` does not stop it. SGLR knows more about what was expected, so it describes an error
    /// if it has the same one.
    pub(super) fn parse_by_chart(
        &self,
        input: &Arc<Input>,
        watch: Watch,
    ) -> Result<Parsed, Diagnostic> {
        let chart = self.chart(input, watch)?;
        if let Some(Outcome::Accepted(root)) = chart.outcome() {
            return Ok(Parsed::Accepted(chart.into_forest(), root));
        }
        let own = chart.syntax_error().expect("the parse has ended");
        let tells_nothing =
            own.expected.is_empty() && own.refusal.is_none() && own.violation.is_none();
        if self.basis.grammar.first_condition_on_parameter().is_some() && !tells_nothing {
            return Ok(Parsed::Failed(own));
        }
        let mut parser = Parser::new(self.table()?, Arc::clone(input));
        parser.run_watched(watch);
        let described = parser.syntax_error().filter(|error| error.offset == own.offset);
        Ok(Parsed::Failed(described.unwrap_or(own)))
    }
}
