//! Two parsers to compare SGLR with: Earley's, and a generalized top-down one (GLL).
//!
//! They need no table, and advance a character at a time. What they share with each other is the
//! [`Chart`]; what they share with SGLR is the grammar, the check of a reduction, the forest and the
//! filters. They are written to be read beside their papers, and not to be fast.

mod earley;
mod reducer;
mod top_down;

use std::sync::Arc;

pub use self::earley::{Deduction, Earley, EarleyItem, Forbidden};
pub use self::reducer::{Chart, Effort};
pub(crate) use self::top_down::Matcher;
pub use self::top_down::{CallEvent, CallStep, OpenCall, TopDown};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::input::Input;
use crate::parser::Watch;
use crate::syntax::Rejects;

/// A way to parse. All give the same trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Scannerless generalized LR.
    #[default]
    Sglr,
    /// [`Earley`]'s algorithm, with priorities.
    Earley,
    /// Scannerless generalized LL: the [`TopDown`] parser.
    Gll,
}

impl Algorithm {
    /// All of them.
    pub const ALL: &[Algorithm] = &[Self::Sglr, Self::Earley, Self::Gll];

    /// What to call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sglr => "sglr",
            Self::Earley => "earley",
            Self::Gll => "gll",
        }
    }

    /// SGLR, unless the grammar has conditions on parameters.
    pub fn usual_for(grammar: &Grammar) -> Self {
        if grammar.first_condition_on_parameter().is_some() { Self::Gll } else { Self::Sglr }
    }

    /// An error if it cannot give the trees that this grammar defines.
    pub fn check(self, grammar: &Grammar) -> Result<(), Diagnostic> {
        if self != Self::Sglr && grammar.rejects() == Rejects::PerState {
            let message = format!("{} has no states, so it cannot reject per state", self.name());
            return Err(Diagnostic::new(message));
        }
        if self == Self::Gll { Ok(()) } else { grammar.refuse_parameters(self.name()) }
    }
}

/// Parses by Earley's algorithm or else top-down. The chart has no outcome if `watch` stopped it.
pub(crate) fn parse(
    algorithm: Algorithm,
    grammar: Arc<Grammar>,
    input: Arc<Input>,
    watch: Watch,
) -> Chart {
    if algorithm == Algorithm::Earley {
        let mut parser = Earley::new(grammar, input);
        while parser.advance() && parser.chart().may_go_on(watch) {}
        parser.into_chart()
    } else {
        let mut parser = TopDown::new(grammar, input);
        while parser.advance() && parser.chart().may_go_on(watch) {}
        parser.into_chart()
    }
}
