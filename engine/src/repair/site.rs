//! The place of a failure, as an input so short that the search costs the same in any file.

use std::ops::Range;
use std::sync::Arc;

use crate::batch::{Attempt, BatchParser, LastStack};
use crate::diagnose::{Trees, Trials};
use crate::diagnostic::Diagnostic;
use crate::generate::Excerpt;

/// Up to this many characters on either side of the error, an input is searched as it is.
const SHORT: usize = 4_000;
/// In a longer one, this many characters before the error stay.
const KEPT_BEFORE: usize = 2_000;
/// A trial that gets this near to the end of a truncated excerpt may well parse the original.
const MARGIN: usize = 300;

pub(super) struct Site<'a> {
    /// With the excerpt as their input.
    pub trials: Trials<'a>,
    pub excerpt: Excerpt,
    /// Where the batch parser stops in the excerpt.
    pub failure: usize,
}

impl<'a> Site<'a> {
    /// `failure` is where the batch parser stopped in the whole input.
    pub fn new(whole: &Trials<'a>, failure: usize, last_stack: Option<LastStack>) -> Self {
        Self::shortened(whole, failure, last_stack).unwrap_or_else(|| Self {
            trials: whole.clone(),
            excerpt: Excerpt::whole(&whole.input),
            failure,
        })
    }

    fn shortened(
        whole: &Trials<'a>,
        failure: usize,
        last_stack: Option<LastStack>,
    ) -> Option<Self> {
        let LastStack { forest, nodes } = last_stack?;
        let chars = whole.input.chars();
        let start = if failure > SHORT { failure - KEPT_BEFORE } else { 0 };
        let end = if chars.len() - failure > 4 * SHORT { failure + SHORT } else { chars.len() };
        if (start..end) == (0..chars.len()) {
            return None;
        }
        let excerpt = Excerpt::new(&whole.input, &forest, &nodes, start..chars.len(), end);
        let trials = Trials { input: Arc::clone(&excerpt.input), ..whole.clone() };
        let failure = excerpt.offset_of(failure);
        // A layout constraint can object to a shortened phrase.
        let attempt = trials.attempt(Arc::clone(&trials.grammar), &trials.input);
        matches!(attempt, Attempt::Failed(reach) if reach == failure).then_some(Self {
            trials,
            excerpt,
            failure,
        })
    }

    /// Where a span of the whole input is in the excerpt, if that has it unchanged.
    pub fn span_in_excerpt(&self, whole: &Trials, span: &Range<usize>) -> Option<Range<usize>> {
        let start = self.excerpt.offset_of(span.start);
        let here = start..start + span.len();
        let is_kept =
            self.trials.input.chars().get(here.clone()) == whole.input.chars().get(span.clone());
        (is_kept && self.excerpt.to_original(start) == span.start).then_some(here)
    }

    /// Whether a parse of `length` characters that stops at `reach` stops only because the excerpt does.
    pub fn is_at_cut(&self, reach: usize, length: usize) -> bool {
        self.excerpt.is_truncated && reach + MARGIN >= length
    }
}

/// Parses an input once: it gives its trees, or the site of its failure. `None` if it is stopped.
pub(super) fn first_parse<'a>(
    whole: &Trials<'a>,
    parser: &mut BatchParser,
) -> Result<Option<FirstParse<'a>>, Diagnostic> {
    let mut last_stack = None;
    Ok(
        match parser.attempt_keeping(
            &whole.input,
            &mut |_| whole.budget.check(),
            &mut last_stack,
        )? {
            Attempt::Accepted(forest, root) => Some(FirstParse::Accepted(Trees { forest, root })),
            Attempt::Failed(failure) => {
                Some(FirstParse::Failed(Site::new(whole, failure, last_stack)))
            }
            Attempt::Violated(violation) => {
                Some(FirstParse::Failed(Site::new(whole, violation.span.start, None)))
            }
            Attempt::Stopped => None,
        },
    )
}

pub(super) enum FirstParse<'a> {
    Accepted(Trees),
    Failed(Site<'a>),
}
