//! Failures at layout or at a line end that the grammar has, but not in that place.

mod brackets;
mod empty_lines;
mod layouts;

use super::cause::Cause;
use super::trial::Trials;
use crate::dialect::Patch;
use crate::grammar::layout;
use crate::source::Span;

/// Why a grammar refuses the spacing of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum SpacingFault {
    /// Layout has several definitions or alternatives, and only one of them stands between two tokens.
    SeveralLayouts,
    /// A line end is a token, and layout takes it first.
    LineEndIsLayout,
    /// A line end is a token, and the input has an empty line.
    EmptyLine,
    /// A line end is a token, and the input has one between brackets.
    LineEndInBrackets,
}

impl SpacingFault {
    /// A fixed name for it, such as `empty-line`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// An edit that has yet to be tried, and the line that it blames.
pub(crate) struct Mend {
    pub fault: SpacingFault,
    source: Span,
    pub patch: Patch,
}

/// For a parse that fails at `offset`. Of each fault, the plainest edit comes first.
pub(crate) fn mends(trials: &Trials, offset: usize) -> Vec<Mend> {
    let grammar = &*trials.grammar;
    let mut all = Vec::from_iter(layouts::merging(trials));
    let line_ends = layout::tokens_of(grammar, '\n');
    if line_ends.is_empty() {
        return all;
    }
    if layout::covers(grammar, '\n') {
        let both = layout::definition(grammar).zip(layout::uncovering(grammar, '\n'));
        let fault = SpacingFault::LineEndIsLayout;
        all.extend(both.map(|(source, patch)| Mend { fault, source, patch }));
    } else if matches!(trials.input.get(offset), Some('\n' | '\r')) {
        all.extend(empty_lines::allowing(trials, &line_ends, offset));
        all.extend(brackets::allowing(grammar, &line_ends));
    }
    all
}

/// That of the edit which gets furthest. Of several, the smallest points best to the responsible line.
pub(super) fn cause(trials: &Trials, offset: usize) -> Option<Cause> {
    let mut mends = mends(trials, offset);
    mends.sort_by_key(|mend| mend.patch.edits.len());
    let tried = trials.budget.try_each(&mends, |mend| {
        let relief = trials.past(trials.edited(&mend.patch)?, offset)?.relief;
        Some((mend.fault, mend.source.clone(), relief))
    });
    let (fault, source, relief) = tried.into_iter().min_by_key(|(.., relief)| relief.rank())?;
    Some(Cause::Spacing { fault, source, span: offset..offset, relief })
}
