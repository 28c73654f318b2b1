//! Rewrite rules as a filter (Klint and Visser 1994, definition 5.24): a tree goes if it rewrites to another.
//!
//! This one has to enumerate trees, so it has a budget.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Candidate, Criterion, Reason};
use crate::grammar::Meaning;
use crate::id::Interner;
use crate::syntax::{Pattern, Symbol};
use crate::{DeclarationId, Grammar, Role};

/// How many terms rewriting may make, and how deep it looks into one.
const MOST_REWRITES: usize = 200_000;
const MOST_DEPTH: usize = 400;

/// An index into `Rewriting::terms`.
type TermId = usize;
/// What a term rewrites to, each with the first rule on the way.
type Results = Rc<[(TermId, DeclarationId)]>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Term<'a> {
    symbol: &'a Symbol,
    children: Vec<TermId>,
    /// Where a token or character starts, which stands for its text.
    start: Option<usize>,
}

pub(super) struct Rewriting<'a> {
    grammar: &'a Grammar,
    rules: Vec<(&'a Pattern, &'a Pattern, DeclarationId)>,
    terms: RefCell<Interner<Term<'a>>>,
    steps: RefCell<FxHashMap<TermId, Results>>,
    closures: RefCell<FxHashMap<TermId, Results>>,
    spent: Cell<usize>,
}

impl<'a> Rewriting<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let rules = grammar.in_force().filter_map(|(id, declaration)| match &declaration.meaning {
            Meaning::Pattern(rule) => Some((&rule.pattern, rule.replacement.as_ref()?, id)),
            _ => None,
        });
        // The default summary, 0, is a term that nothing matches.
        let terms = Interner::from_iter([Term {
            symbol: &Symbol::Layout,
            children: Vec::new(),
            start: None,
        }]);
        Self {
            grammar,
            rules: rules.collect(),
            terms: terms.into(),
            steps: RefCell::default(),
            closures: RefCell::default(),
            spent: 0.into(),
        }
    }

    fn term(&self, symbol: &'a Symbol, children: Vec<TermId>, start: Option<usize>) -> TermId {
        self.terms.borrow_mut().insert_full(Term { symbol: symbol.split().1, children, start }).0
    }

    fn matches(
        &self,
        pattern: &'a Pattern,
        id: TermId,
        bound: &mut FxHashMap<&'a str, TermId>,
    ) -> bool {
        let term = self.terms.borrow()[id].clone();
        match pattern {
            Pattern::Any(symbol, name) => {
                bound.extend(name.as_deref().map(|name| (name, id)));
                symbol.split().1 == term.symbol
            }
            Pattern::Node { symbol, members, .. } => {
                symbol.split().1 == term.symbol
                    && members.len() == term.children.len()
                    && members
                        .iter()
                        .zip(term.children)
                        .all(|(member, child)| self.matches(member, child, bound))
            }
            Pattern::Gap => false,
        }
    }

    fn instance(&self, pattern: &'a Pattern, bound: &FxHashMap<&str, TermId>) -> TermId {
        match pattern {
            Pattern::Any(symbol, name) => name
                .as_deref()
                .and_then(|name| bound.get(name).copied())
                .unwrap_or_else(|| self.term(symbol, Vec::new(), None)),
            Pattern::Node { symbol, members, .. } => self.term(
                symbol,
                members.iter().map(|member| self.instance(member, bound)).collect(),
                None,
            ),
            Pattern::Gap => 0,
        }
    }

    /// What a term rewrites to in one step.
    fn steps(&self, id: TermId, depth: usize) -> Results {
        if let Some(known) = self.steps.borrow().get(&id) {
            return Rc::clone(known);
        }
        let (term, mut results) = (self.terms.borrow()[id].clone(), Vec::new());
        if depth > MOST_DEPTH {
            self.spent.set(MOST_REWRITES);
        }
        for &(pattern, replacement, by) in &self.rules {
            let mut bound = FxHashMap::default();
            results.extend(
                self.matches(pattern, id, &mut bound)
                    .then(|| (self.instance(replacement, &bound), by)),
            );
        }
        for (position, &child) in term.children.iter().enumerate().filter(|_| !self.has_given_up())
        {
            for &(rewritten, by) in self.steps(child, depth + 1).iter() {
                let mut children = term.children.clone();
                children[position] = rewritten;
                results.push((self.term(term.symbol, children, None), by));
            }
        }
        self.spent.set(self.spent.get() + results.len());
        Rc::clone(self.steps.borrow_mut().entry(id).or_insert(results.into()))
    }

    /// Sorted.
    fn closure(&self, id: TermId) -> Results {
        let (mut found, mut pending) =
            (std::collections::BTreeMap::new(), self.steps(id, 0).to_vec());
        while let Some((term, by)) = pending.pop().filter(|_| !self.has_given_up()) {
            if found.insert(term, by).is_none() {
                self.spent.set(self.spent.get() + 1);
                pending.extend(self.steps(term, 0).iter().map(|&(next, _)| (next, by)));
            }
        }
        found.into_iter().collect()
    }
}

impl Criterion for Rewriting<'_> {
    type Summary = TermId;

    const SEES_ALL: bool = true;

    fn summarize(&self, tree: Candidate, children: &[&TermId]) -> (TermId, Option<Reason>) {
        let (grammar, production) = (self.grammar, self.grammar.production(tree.production));
        let mut offset = tree.forest.span(tree.node).start;
        let child = |((&symbol, node), &&term): ((_, &Option<_>), &&TermId)| {
            let start = offset;
            offset = node.map_or(offset + 1, |node| tree.forest.span(node).end);
            match grammar.role(symbol) {
                Role::Layout => None,
                Role::Phrase => Some(term),
                role => Some(self.term(
                    grammar.symbol(symbol),
                    Vec::new(),
                    (role != Role::Literal).then_some(start),
                )),
            }
        };
        let children = production
            .symbols()
            .iter()
            .zip(tree.children)
            .zip(children)
            .filter_map(child)
            .collect();
        (self.term(grammar.symbol(production.result()), children, None), None)
    }

    fn beats(&self, winner: &TermId, loser: &TermId) -> Option<Reason> {
        let known = self.closures.borrow().get(loser).cloned();
        let results = known.unwrap_or_else(|| self.closure(*loser));
        self.closures.borrow_mut().insert(*loser, Rc::clone(&results));
        results
            .binary_search_by_key(winner, |&(term, _)| term)
            .ok()
            .map(|at| Reason::Declaration(results[at].1))
    }

    fn has_given_up(&self) -> bool {
        self.spent.get() >= MOST_REWRITES
    }
}
