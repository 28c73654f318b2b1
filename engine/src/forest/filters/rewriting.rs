//! Rewrite rules as a filter (Klint and Visser 1994, definition 5.24): a tree goes if it rewrites to another.
//!
//! This one has to enumerate trees, so it has a budget.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Candidate, Criterion, Reason};
use crate::grammar::{DeclarationId, Grammar, Meaning, Role};
use crate::id::Interner;
use crate::syntax::{Pattern, Symbol};

/// How many terms rewriting may make, and how deep it looks into one.
const MOST_REWRITES: usize = 200_000;
const MOST_DEPTH: usize = 400;

/// An index into `Rewriting::terms`.
type TermId = usize;
/// The default summary: a term that no pattern matches.
const NOTHING: TermId = 0;

type Results = Rc<[Rewritten]>;

/// A term that another rewrites to.
#[derive(Clone, Copy)]
struct Rewritten {
    term: TermId,
    /// The first rule on the way.
    by: DeclarationId,
}

struct Rule<'a> {
    pattern: &'a Pattern,
    replacement: &'a Pattern,
    by: DeclarationId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Term<'a> {
    symbol: &'a Symbol,
    children: Vec<TermId>,
    /// Where a token or character starts, which stands for its text.
    start: Option<usize>,
}

pub(super) struct Rewriting<'a> {
    grammar: &'a Grammar,
    rules: Vec<Rule<'a>>,
    terms: RefCell<Interner<Term<'a>>>,
    steps: RefCell<FxHashMap<TermId, Results>>,
    closures: RefCell<FxHashMap<TermId, Results>>,
    spent: Cell<usize>,
}

impl<'a> Rewriting<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let rules = grammar.in_force().filter_map(|(id, declaration)| match &declaration.meaning {
            Meaning::Pattern(rule) => Some(Rule {
                pattern: &rule.pattern,
                replacement: rule.replacement.as_ref()?,
                by: id,
            }),
            _ => None,
        });
        // The first term is `NOTHING`.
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
        self.terms
            .borrow_mut()
            .insert_full(Term { symbol: symbol.without_level(), children, start })
            .0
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
                symbol.without_level() == term.symbol
            }
            Pattern::Node { symbol, members, .. } => {
                symbol.without_level() == term.symbol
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
            Pattern::Gap => NOTHING,
        }
    }

    /// What a term rewrites to in one step.
    fn steps(&self, id: TermId, depth: usize) -> Results {
        if let Some(known) = self.steps.borrow().get(&id) {
            return Rc::clone(known);
        }
        if depth > MOST_DEPTH {
            self.spend(MOST_REWRITES);
        }
        let mut results = Vec::new();
        for rule in &self.rules {
            let mut bound = FxHashMap::default();
            if self.matches(rule.pattern, id, &mut bound) {
                results
                    .push(Rewritten { term: self.instance(rule.replacement, &bound), by: rule.by });
            }
        }
        let term = self.terms.borrow()[id].clone();
        for (position, &child) in term.children.iter().enumerate() {
            if self.has_given_up() {
                break;
            }
            for step in self.steps(child, depth + 1).iter() {
                let mut children = term.children.clone();
                children[position] = step.term;
                results
                    .push(Rewritten { term: self.term(term.symbol, children, None), by: step.by });
            }
        }
        self.spend(results.len());
        Rc::clone(self.steps.borrow_mut().entry(id).or_insert(results.into()))
    }

    /// What a term rewrites to in one or more steps, sorted by term.
    fn closure(&self, id: TermId) -> Results {
        let mut found = BTreeMap::new();
        let mut pending = self.steps(id, 0).to_vec();
        while !self.has_given_up()
            && let Some(result) = pending.pop()
        {
            if found.insert(result.term, result).is_none() {
                self.spend(1);
                let steps = self.steps(result.term, 0);
                pending
                    .extend(steps.iter().map(|step| Rewritten { term: step.term, by: result.by }));
            }
        }
        found.into_values().collect()
    }

    fn spend(&self, rewrites: usize) {
        self.spent.set(self.spent.get().saturating_add(rewrites));
    }
}

impl Criterion for Rewriting<'_> {
    type Summary = TermId;

    const SEES_ALL: bool = true;

    fn summarize(&self, tree: Candidate, children: &[&TermId]) -> TermId {
        let production = self.grammar.production(tree.production);
        let mut terms = Vec::new();
        let places = tree.application().child_roles_and_spans(tree.forest);
        for (position, (role, span)) in places.enumerate() {
            let symbol = self.grammar.symbol(production.symbols()[position]);
            match role {
                Role::Layout => {}
                Role::Phrase => terms.push(*children[position]),
                Role::Literal => terms.push(self.term(symbol, Vec::new(), None)),
                Role::Class | Role::Token => {
                    terms.push(self.term(symbol, Vec::new(), Some(span.start)));
                }
            }
        }
        self.term(self.grammar.symbol(production.result()), terms, None)
    }

    fn beats(&self, winner: &TermId, loser: &TermId) -> Option<Reason> {
        let known = self.closures.borrow().get(loser).cloned();
        let results = known.unwrap_or_else(|| self.closure(*loser));
        self.closures.borrow_mut().insert(*loser, Rc::clone(&results));
        let index = results.binary_search_by_key(winner, |result| result.term).ok()?;
        Some(Reason::Declaration(results[index].by))
    }

    fn has_given_up(&self) -> bool {
        self.spent.get() >= MOST_REWRITES
    }
}
