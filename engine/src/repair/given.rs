//! What only the author knows about an input.

use std::ops::Range;
use std::sync::Arc;

use crate::batch::Attempt;
use crate::diagnose::{Trees, Trials};
use crate::forest::{Child, NodeId, Phrase};
use crate::grammar::Role;
use crate::input::Input;
use crate::syntax::Pick;

#[derive(Clone, Default)]
pub(super) struct Given {
    /// The input is right, so the fault is the grammar's.
    pub is_valid: bool,
    pub phrase: Option<NamedPhrase>,
    /// The reading of an ambiguity that is to stay.
    pub wanted: Option<Pick>,
    /// The doubtful fixes are asked for too.
    pub wants_all: bool,
}

/// A span that is to be a phrase of a sort.
#[derive(Clone)]
pub(super) struct NamedPhrase {
    /// Without white space at its ends.
    pub span: Range<usize>,
    pub sort: String,
}

impl NamedPhrase {
    pub fn new(input: &Input, span: Range<usize>, sort: &str) -> Self {
        Self { span: trimmed(input, span), sort: sort.to_owned() }
    }

    pub fn touches(&self, other: &Range<usize>) -> bool {
        // What the phrase lacks at its end is missed only behind the layout that follows it.
        other.end >= self.span.start && (other.start <= self.span.end || other.is_empty())
    }

    /// Its node in the input's one tree, or that of the token that it is a part of.
    pub fn node_in(&self, trials: &Trials, Trees { forest, root }: &Trees) -> Option<NodeId> {
        let grammar = forest.grammar();
        let sorts = grammar.symbols_named(&self.sort);
        let mut pending = vec![Phrase::from(*root)];
        while let Some(phrase) = pending.pop() {
            let (symbol, span) = (forest.symbol(phrase.node), forest.span(phrase.node));
            if self.span.start < span.start || span.end < self.span.end {
                continue;
            }
            if sorts.contains(&symbol) && trimmed(&trials.input, span) == self.span {
                return Some(phrase.node);
            }
            if grammar.role(symbol) == Role::Phrase {
                let reading = forest.surviving(phrase).next()?;
                pending.extend(forest.children(phrase.node, reading).filter_map(Child::phrase));
                continue;
            }
            // The forest does not have the inside of a token.
            let inside = grammar.reachable_from(symbol, |_| true);
            if sorts.iter().any(|sort| inside[sort.index()])
                && let Ok(alone) = grammar.starting_with(Some(&self.sort))
                && let text = Arc::new(Input::new(&trials.input.text(self.span.clone())))
                && matches!(trials.attempt(alone, &text), Attempt::Accepted(..))
            {
                return Some(phrase.node);
            }
        }
        None
    }
}

fn trimmed(input: &Input, span: Range<usize>) -> Range<usize> {
    let is_solid = |at: &usize| input.get(*at).is_some_and(|c| !c.is_whitespace());
    match (span.clone().find(is_solid), span.clone().rfind(is_solid)) {
        (Some(first), Some(last)) => first..last + 1,
        _ => span,
    }
}
