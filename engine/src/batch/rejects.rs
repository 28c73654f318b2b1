//! Finds out whether an input depends on the two ways to read a reject.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::run::Run;
use super::{Attempt, BatchParser};
use crate::diagnostic::Diagnostic;
use crate::forest::TreeCount;
use crate::grammar::{Grammar, ProductionId};
use crate::input::Input;
use crate::syntax::Rejects;

pub(super) struct RejectedPhrase {
    pub by: ProductionId,
    pub span: Range<usize>,
}

/// An input has another number of trees under [`Rejects::Exact`] than under [`Rejects::PerState`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RejectDifference {
    /// The first reject production that a derivation can escape.
    pub reject: ProductionId,
    /// The characters of that derivation.
    pub span: Range<usize>,
    /// `None` if the input does not parse.
    pub exact: Option<TreeCount>,
    /// `None` if the input does not parse.
    pub per_state: Option<TreeCount>,
}

impl Grammar {
    /// Compares the two kinds of [`Rejects`] on an input. The error is that a limit has been passed.
    pub fn reject_difference(
        &self,
        input: &Arc<Input>,
    ) -> Result<Option<RejectDifference>, Diagnostic> {
        let can_escape = |(_, banned, _)| self.rank(self.shape(banned).result).is_some();
        if !self.bans.all().any(can_escape) || self.has_reject_on_cycle() {
            return Ok(None);
        }
        let watch = &mut |_| ControlFlow::Continue(());
        let mut parser = BatchParser::new(self.with_rejects(Rejects::Exact));
        let mut run =
            Run::new(&parser.basis, &mut parser.automaton, input, parser.thresholds, watch);
        let exact = match run.finish()? {
            Attempt::Accepted(forest, root) => Some(forest.count(root)),
            _ => None,
        };
        let Some(RejectedPhrase { by, span }) = run.reject_across_states else { return Ok(None) };
        let mut parser = BatchParser::new(self.with_rejects(Rejects::PerState));
        let per_state = parser.forest(input)?.map(|(forest, root)| forest.count(root));
        Ok((exact != per_state).then_some(RejectDifference { reject: by, span, exact, per_state }))
    }
}
