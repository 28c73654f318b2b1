//! Subtree exclusion by patterns, higher-order ones included (Klint and Visser 1994, definitions 5.20 and 5.26).
//!
//! The members of a pattern are the states of a finite automaton over a row of trees. What a tree does to
//! that automaton is all that its parents need to know of it, so no trees are enumerated.

use super::{Candidate, Criterion, Reason};
use crate::grammar::Meaning;
use crate::syntax::{Pattern, Symbol};
use crate::{DeclarationId, Grammar, Role};

/// For each state, the set of states that some trees lead to.
type Moves = Vec<u32>;

struct Node<'a> {
    symbol: &'a Symbol,
    /// Each with the index of its own node, if it is one.
    members: Vec<(&'a Pattern, usize)>,
    is_deep: bool,
    excluded_by: Option<DeclarationId>,
}

/// The nodes of all patterns, the inner ones first.
pub(super) struct Exclusion<'a>(Vec<Node<'a>>);

impl<'a> Exclusion<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut filter = Self(Vec::new());
        for (id, declaration) in grammar.in_force() {
            if let Meaning::Pattern(rule) = &declaration.meaning
                && rule.replacement.is_none()
            {
                let top = filter.add(&rule.pattern);
                filter.0[top].excluded_by = Some(id);
            }
        }
        filter
    }

    fn add(&mut self, pattern: &'a Pattern) -> usize {
        let Pattern::Node { symbol, members, is_deep } = pattern else { return 0 };
        let members = members.iter().map(|member| (member, self.add(member))).collect();
        self.0.push(Node {
            symbol: symbol.split().1,
            members,
            is_deep: *is_deep,
            excluded_by: None,
        });
        self.0.len() - 1
    }
}

impl Node<'_> {
    /// A gap may be empty.
    fn closed(&self, states: u32) -> u32 {
        let gaps = self
            .members
            .iter()
            .enumerate()
            .filter(|(_, (member, _))| matches!(member, Pattern::Gap));
        gaps.fold(states, |states, (state, _)| states | (states >> state & 1) << (state + 1))
    }

    /// Where one child leads from `states`: as a whole, or through its own children.
    fn advance(
        &self,
        own_index: usize,
        states: u32,
        symbol: &Symbol,
        child: &[(bool, Moves)],
    ) -> u32 {
        let from = |state: usize| {
            let as_whole = match self.members.get(state) {
                Some((Pattern::Gap, _)) => 1 << state,
                Some((Pattern::Any(wanted, _), _)) => {
                    u32::from(wanted.split().1 == symbol) << (state + 1)
                }
                Some(&(_, inner)) => {
                    u32::from(child.get(inner).is_some_and(|&(matches, _)| matches)) << (state + 1)
                }
                None => 0,
            };
            as_whole
                | child.get(own_index).and_then(|(_, moves)| moves.get(state)).copied().unwrap_or(0)
        };
        self.closed(
            (0..=self.members.len())
                .filter(|state| states >> state & 1 == 1)
                .fold(0, |all, state| all | from(state)),
        )
    }
}

impl Criterion for Exclusion<'_> {
    /// For each node of a pattern: whether the tree matches it, and for a deep one, what its children do.
    type Summary = Vec<(bool, Moves)>;

    const SEES_ALL: bool = true;

    fn summarize(
        &self,
        tree: Candidate,
        children: &[&Self::Summary],
    ) -> (Self::Summary, Option<Reason>) {
        let grammar = tree.forest.grammar();
        let production = grammar.production(tree.production);
        let row = || {
            production
                .symbols()
                .iter()
                .zip(children)
                .filter(|(symbol, _)| grammar.role(**symbol) != Role::Layout)
        };
        let summarize = |(index, node): (usize, &Node)| {
            let run = |state: usize| {
                row().fold(node.closed(1 << state), |states, (&symbol, child)| {
                    node.advance(index, states, grammar.symbol(symbol).split().1, child)
                })
            };
            let matches = grammar.symbol(production.result()).split().1 == node.symbol
                && run(0) >> node.members.len() & 1 == 1;
            (matches, (0..=node.members.len()).filter(|_| node.is_deep).map(run).collect())
        };
        let summary: Self::Summary = self.0.iter().enumerate().map(summarize).collect();
        let by = self
            .0
            .iter()
            .zip(&summary)
            .find_map(|(node, (matches, _))| node.excluded_by.filter(|_| *matches));
        (summary, by.map(Reason::Declaration))
    }
}
