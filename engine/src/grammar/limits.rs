//! The errors for a table or a forest that passes its limit.

use super::{Grammar, Item};
use crate::diagnostic::Diagnostic;
use crate::input::Input;
use crate::limits::{Limit, Limits};

impl Grammar {
    pub(crate) fn limits(&self) -> &Limits {
        &self.form.definition.request.limits
    }

    /// The error for an [`Outcome::TooLarge`](crate::Outcome::TooLarge) at `offset`.
    pub fn forest_too_large(&self, input: &Input, offset: usize) -> Diagnostic {
        let ((line, column), most) = (input.line_column(offset), self.limits().most(Limit::Forest));
        Limit::Forest.refusal(
            None,
            format!("the forest grows past {most} MB, at {line}:{column} of the input"),
        )
    }

    pub(crate) fn too_many_states(&self, item: Item) -> Diagnostic {
        let message =
            format!("the parse table has more than {} states", self.limits().most(Limit::States));
        Limit::States
            .refusal(Some(self.production(item.production).span()), message)
            .note("this production is in the state that was being built")
    }
}
