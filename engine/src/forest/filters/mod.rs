//! Filters: what removes trees after parsing. One file for each, over one interface.

mod chain_rules;
mod counting;
mod deep;
mod exclusion;
mod longest;
mod multiset;
mod nesting;
mod pick;
mod preferences;
mod rewriting;
mod sieve;

use std::ops::Range;

pub use self::nesting::Violation;
use self::sieve::Sieve;
use super::{DerivationId, Forest, NodeId};
use crate::{DeclarationId, Filter, ProductionId, Role};

/// A filter looks at trees from the leaves up, through a summary of each. Trees with one summary stay shared.
trait Criterion {
    type Summary: Clone + Default + PartialEq;

    /// Whether it must also see the parts of the forest that have one tree.
    const SEES_ALL: bool = false;

    /// The summary of a tree, and why it is excluded if it is.
    /// Characters, literals, layout and tokens have the default summary.
    fn summarize(
        &self,
        tree: Candidate,
        children: &[&Self::Summary],
    ) -> (Self::Summary, Option<Reason>);

    /// Why, of two trees of one phrase, the second must go, if it must.
    fn beats(&self, _winner: &Self::Summary, _loser: &Self::Summary) -> Option<Reason> {
        None
    }

    /// Whether it has run out of its own budget.
    fn has_given_up(&self) -> bool {
        false
    }
}

/// The top of a tree.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    forest: &'a Forest,
    node: NodeId,
    production: ProductionId,
    children: &'a [Option<NodeId>],
}

impl Candidate<'_> {
    /// Whether it is one sort made into another.
    fn is_injection(self) -> bool {
        let grammar = &self.forest.grammar;
        let &[only] = grammar.production(self.production).symbols() else { return false };
        matches!(grammar.role(only), Role::Phrase | Role::Token)
    }
}

/// Why a filter removed a reading.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// Because of this declaration.
    Declaration(DeclarationId),
    /// Because another reading compares better, as this tells.
    Comparison(String),
}

/// A reading that a filter removed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removal {
    /// The reading, as the parser built it.
    pub reading: DerivationId,
    /// The node that the parser put it in.
    pub node: NodeId,
    /// Its characters.
    pub span: Range<usize>,
    /// Why.
    pub reason: Reason,
}

/// The work of one filter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The filter.
    pub name: &'static str,
    /// The readings of which it left no tree.
    pub removals: Vec<Removal>,
    /// The node with the trees that it left.
    pub root: NodeId,
    /// Whether it ran out of its budget, and so removed nothing.
    pub gave_up: bool,
}

/// What became of a forest after its input was accepted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filtering {
    /// In their order.
    pub stages: Vec<Stage>,
    /// What makes the input an error after all.
    pub violation: Option<Violation>,
}

impl Forest {
    /// Applies the grammar's filters. It adds nodes and changes none, and returns the new root.
    /// `prefer` and `avoid` act whenever a node is read, so they are only recorded, and only if it `is_watched`.
    pub(crate) fn filter(&mut self, root: NodeId, is_watched: bool) -> (NodeId, Filtering) {
        let grammar = std::sync::Arc::clone(&self.grammar);
        let mut sieve = Sieve::new(self, root, is_watched);
        if let Some(deep) = deep::DeepConflicts::new(&grammar) {
            sieve.apply("deep-priorities", &deep);
        }
        let mut violation = nesting::first_violation(sieve.forest, sieve.root);
        if is_watched && grammar.has_preferences() {
            sieve.record_preferences();
        }
        sieve.obeys_preferences = true;
        if let Some(longest) = longest::LongestMatch::new(&grammar) {
            sieve.apply("longest-match", &longest);
        }
        for (filter, name) in grammar.filters().iter().map(|filter| (filter, filter.name())) {
            let fault = match filter {
                Filter::ChainRules => sieve.apply(name, &chain_rules::ChainRules::new(&grammar)),
                Filter::Multiset => sieve.apply(name, &multiset::Multiset::new(&grammar)),
                Filter::Exclude => sieve.apply(name, &exclusion::Exclusion::new(&grammar)),
                Filter::Rewrite => sieve.apply(name, &rewriting::Rewriting::new(&grammar)),
                Filter::CountPreferences => sieve.apply(name, &counting::Preferences),
                Filter::CountInjections => sieve.apply(name, &counting::Injections),
                Filter::Pick(pick) => sieve.apply(name, pick),
            };
            if let Some(Removal { reason: Reason::Declaration(by), reading, span, .. }) = fault {
                let message = format!(
                    "the filter {name} leaves no tree, because of {}",
                    grammar.declaration(by).span()
                );
                violation.get_or_insert(Violation {
                    by,
                    outer: sieve.forest.production(reading),
                    inner: None,
                    span,
                    message,
                });
            }
        }
        (sieve.root, Filtering { stages: sieve.stages, violation })
    }
}
