//! Subtree exclusion by patterns, higher-order ones included (Klint and Visser 1994, definitions
//! 5.20 and 5.26).
//!
//! A pattern node is read as a finite automaton over a row of trees: in state `n`, its first `n`
//! members have been matched. A tree's summary is what it does to each automaton, which is all
//! that its parents need to know, so no trees are enumerated.

use super::{Candidate, Criterion, Reason};
use crate::grammar::{DeclarationId, Grammar, Meaning, Role};
use crate::syntax::{Filter, Pattern, Symbol};

/// A set of states, with one bit for each.
type States = u32;

fn only(state: usize) -> States {
    1 << state
}

struct PatternNode<'a> {
    symbol: &'a Symbol,
    members: Vec<Member<'a>>,
    /// Whether its members may lie at any depth.
    is_deep: bool,
    /// Set for the top node of a pattern.
    excluded_by: Option<DeclarationId>,
}

enum Member<'a> {
    /// Any number of trees.
    Gap,
    /// Any tree of this symbol.
    Any(&'a Symbol),
    /// A tree that matches the pattern node with this index.
    Node(usize),
}

/// What a tree is to one pattern node.
#[derive(Clone, PartialEq)]
pub(super) struct Effect {
    matches: bool,
    /// For a deep node, by state: where the tree's children lead from there.
    moves: Vec<States>,
}

pub(super) struct Exclusion<'a> {
    /// The nodes of all patterns, the inner ones first.
    nodes: Vec<PatternNode<'a>>,
}

impl<'a> Exclusion<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut filter = Self { nodes: Vec::new() };
        for (id, declaration) in grammar.in_force() {
            if let Meaning::Pattern(rule) = &declaration.meaning
                && rule.filter() == Filter::Exclude
                && let Member::Node(top) = filter.add(&rule.pattern)
            {
                filter.nodes[top].excluded_by = Some(id);
            }
        }
        filter
    }

    fn add(&mut self, pattern: &'a Pattern) -> Member<'a> {
        match pattern {
            Pattern::Gap => Member::Gap,
            Pattern::Any(symbol, _) => Member::Any(symbol.without_level()),
            Pattern::Node { symbol, members, is_deep } => {
                let members = members.iter().map(|member| self.add(member)).collect();
                let symbol = symbol.without_level();
                self.nodes.push(PatternNode {
                    symbol,
                    members,
                    is_deep: *is_deep,
                    excluded_by: None,
                });
                Member::Node(self.nodes.len() - 1)
            }
        }
    }

    /// Where the children of `tree` lead the automaton of node `index` from `state`.
    fn run(
        &self,
        index: usize,
        state: usize,
        tree: Candidate,
        children: &[&Vec<Effect>],
    ) -> States {
        let grammar = tree.forest.grammar();
        let node = &self.nodes[index];
        let mut states = node.skip_gaps(only(state));
        for (&symbol, child) in grammar.production(tree.production).symbols().iter().zip(children) {
            if grammar.role(symbol) != Role::Layout {
                states = node.advance(index, states, grammar.symbol(symbol).without_level(), child);
            }
        }
        states
    }
}

impl PatternNode<'_> {
    /// Adds the states behind gaps, since a gap may be empty.
    fn skip_gaps(&self, mut states: States) -> States {
        for (state, member) in self.members.iter().enumerate() {
            if matches!(member, Member::Gap) && states & only(state) != 0 {
                states |= only(state + 1);
            }
        }
        states
    }

    /// Where one child leads from `states`: as a whole, or through its own children.
    fn advance(
        &self,
        own_index: usize,
        states: States,
        symbol: &Symbol,
        child: &[Effect],
    ) -> States {
        let mut next = 0;
        for state in (0..=self.members.len()).filter(|&state| states & only(state) != 0) {
            next |= match self.members.get(state) {
                Some(Member::Gap) => only(state),
                Some(&Member::Any(wanted)) if wanted == symbol => only(state + 1),
                Some(&Member::Node(inner)) if child.get(inner).is_some_and(|one| one.matches) => {
                    only(state + 1)
                }
                _ => 0,
            };
            if let Some(inside) = child.get(own_index).and_then(|effect| effect.moves.get(state)) {
                next |= inside;
            }
        }
        self.skip_gaps(next)
    }
}

impl Criterion for Exclusion<'_> {
    /// By pattern node.
    type Summary = Vec<Effect>;

    const SEES_ALL: bool = true;

    fn summarize(&self, tree: Candidate, children: &[&Vec<Effect>]) -> Vec<Effect> {
        let grammar = tree.forest.grammar();
        let symbol = grammar.symbol(grammar.production(tree.production).result()).without_level();
        let effect = |(index, node): (usize, &PatternNode)| {
            let run_from = |state| self.run(index, state, tree, children);
            let last_state = node.members.len();
            let matches = symbol == node.symbol && run_from(0) & only(last_state) != 0;
            let moves =
                if node.is_deep { (0..=last_state).map(run_from).collect() } else { Vec::new() };
            Effect { matches, moves }
        };
        self.nodes.iter().enumerate().map(effect).collect()
    }

    fn excludes(&self, _: Candidate, _: &[&Vec<Effect>], summary: &Vec<Effect>) -> Option<Reason> {
        let mut matched = self.nodes.iter().zip(summary).filter(|(_, effect)| effect.matches);
        matched.find_map(|(node, _)| node.excluded_by).map(Reason::Declaration)
    }
}
