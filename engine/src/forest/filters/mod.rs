//! Filters: what removes trees after parsing. One file for each, over one interface.

mod chain_rules;
mod counting;
mod declared_operators;
mod deep;
mod exclusion;
mod layout;
mod longest;
mod multiset;
mod nesting;
mod pass;
mod pick;
mod preferences;
mod rewriting;
mod sieve;

use std::ops::Range;

pub use self::nesting::Violation;
use self::sieve::Sieve;
use super::{Application, DerivationId, Extents, Forest, NodeId};
use crate::grammar::{DeclarationId, Grammar, ProductionId, Role};
use crate::syntax::Filter;

/// A filter. It looks at trees from the leaves up, and keeps a summary of each: what it needs to
/// know in order to judge the tree and its parents. Trees with the same summary stay shared.
trait Criterion {
    type Summary: Clone + Default + PartialEq;

    /// Whether it must also see the parts of the forest that have one tree.
    const SEES_ALL: bool = false;

    /// The summary of a tree, from those of its children.
    /// Characters, literals, layout and tokens have the default summary.
    fn summarize(&self, tree: Candidate, children: &[&Self::Summary]) -> Self::Summary;

    /// Why a tree must go, whatever other trees there are.
    fn excludes(
        &self,
        _tree: Candidate,
        _children: &[&Self::Summary],
        _summary: &Self::Summary,
    ) -> Option<Reason> {
        None
    }

    /// Compares two trees of one phrase, and says why the second must go, if it must.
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

impl<'a> Candidate<'a> {
    fn application(self) -> Application<'a> {
        let start = self.forest.span(self.node).start;
        Application { production: self.production, start, children: self.children }
    }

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
    /// Applies the grammar's filters, and returns the new root. It adds nodes and changes none.
    ///
    /// `prefer` and `avoid` act whenever a node is read. Here they are only recorded, and only if
    /// the parse `is_watched`.
    pub(crate) fn filter(
        &mut self,
        root: NodeId,
        extents: &mut Extents,
        is_watched: bool,
    ) -> (NodeId, Filtering) {
        let grammar = std::sync::Arc::clone(&self.grammar);
        // Where there is one tree, deep priorities and longest match remove nothing.
        let compares = is_watched || self.forks.len() > 0;
        let mut sieve = Sieve::new(self, root, is_watched);
        if let Some(constraints) = layout::LayoutConstraints::new(sieve.forest, root, extents) {
            sieve.apply("layout-constraints", &constraints);
        }
        if compares && let Some(deep) = deep::DeepConflicts::new(&grammar) {
            sieve.apply("deep-priorities", &deep);
        }
        let mut violation = nesting::first_violation(sieve.forest, sieve.root);
        if is_watched && grammar.has_preferences() {
            sieve.record_preferences();
        }
        sieve.obeys_preferences = true;
        if compares && let Some(longest) = longest::LongestMatch::new(&grammar) {
            sieve.apply("longest-match", &longest);
        }
        for filter in grammar.filters() {
            let no_tree_left = apply_chosen(&mut sieve, &grammar, filter, extents.page().text());
            violation = violation.or(no_tree_left);
        }
        (sieve.root, Filtering { stages: sieve.stages, violation })
    }
}

/// Applies a filter that the user chose. It is a violation if that would leave no tree.
fn apply_chosen(
    sieve: &mut Sieve,
    grammar: &Grammar,
    filter: &Filter,
    input: &[char],
) -> Option<Violation> {
    let name = filter.name();
    let exclusion = match filter {
        Filter::ChainRules => sieve.apply(name, &chain_rules::ChainRules::new(grammar)),
        Filter::Multiset => sieve.apply(name, &multiset::Multiset::new(grammar)),
        Filter::Exclude => sieve.apply(name, &exclusion::Exclusion::new(grammar)),
        Filter::Rewrite => sieve.apply(name, &rewriting::Rewriting::new(grammar)),
        Filter::CountPreferences => sieve.apply(name, &counting::Preferences),
        Filter::CountInjections => sieve.apply(name, &counting::Injections),
        // The tags have become preferences, which act whenever a node is read.
        Filter::PreferAvoid => None,
        Filter::Pick(pick) => sieve.apply(name, pick),
        Filter::DeclaredOperators => return apply_declared_operators(sieve, name, input),
    };
    let Removal { reason: Reason::Declaration(by), reading, span, .. } = exclusion? else {
        return None;
    };
    let declared = grammar.declaration(by).span();
    let message = format!("the filter {name} leaves no tree, because of {declared}");
    Some(Violation { by, outer: sieve.forest.production(reading), inner: None, span, message })
}

fn apply_declared_operators(
    sieve: &mut Sieve,
    name: &'static str,
    input: &[char],
) -> Option<Violation> {
    let filter = declared_operators::DeclaredOperators::new(sieve.forest, sieve.root, input);
    let Removal { reason: Reason::Comparison(why), reading, span, .. } =
        sieve.apply(name, &filter)?
    else {
        return None;
    };
    let message = format!("the filter {name} leaves no tree; in one of them, {why}");
    let outer = sieve.forest.production(reading);
    Some(Violation { by: filter.declaration()?, outer, inner: None, span, message })
}
