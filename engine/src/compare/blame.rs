//! Finds the edit that keeps the other grammar from giving a tree.
//!
//! A tree points to an edit if it uses a production that the other grammar lacks, or breaks a
//! declaration that only the other has. Of several, the surest and nearest is taken.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::delta::{Delta, FactId, OwnFact, Side};
use super::facts::{Fact, Key};
use super::tree::Tree;
use crate::char_class::CharClass;
use crate::forest::{Child, DerivationId, NodeId, Phrase};
use crate::grammar::{Item, Meaning, Production, ProductionId, Role, SymbolId};

/// How surely a part of a tree is impossible in the other grammar. The surest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// It breaks a declaration.
    Forbidden,
    /// Its production, or one of its characters, is not there.
    Missing,
    /// Its production has other symbols there.
    Rewritten,
    /// Something about it differs.
    Touched,
    /// Only its constructor differs, which decides no parse.
    Renamed,
}

/// A part of a tree that points to an edit.
#[derive(Clone, Debug)]
pub(super) struct Suspect {
    pub fact: FactId,
    pub certainty: Certainty,
    pub span: Range<usize>,
}

/// What to look for in the trees of one grammar.
pub(super) struct Blame {
    side: Side,
    /// By the sides of a production.
    productions: FxHashMap<Key, (FactId, Certainty)>,
    nestings: FxHashMap<(Key, usize, Key), (FactId, Certainty)>,
    /// By the key of a symbol: the facts about it, and about the inside of it if it is a token.
    symbols: FxHashMap<Key, Vec<FactId>>,
    /// Of each production that differs in its classes.
    characters: FxHashMap<FactId, CharClass>,
}

impl Blame {
    pub fn new(delta: &Delta, side: Side) -> Self {
        let mut blame = Self {
            side,
            productions: FxHashMap::default(),
            nestings: FxHashMap::default(),
            symbols: FxHashMap::default(),
            characters: FxHashMap::default(),
        };
        for (id, own) in delta.facts().filter(|(_, own)| own.edit.is_some()) {
            blame.add(delta, id, own);
        }
        blame
    }

    fn add(&mut self, delta: &Delta, id: FactId, own: &OwnFact) {
        let version = &delta.versions[own.side];
        let is_here = own.side == self.side;
        match own.fact {
            Fact::Production(production) => self.add_production(delta, id, production),
            Fact::Ban { place, child, is_deep: false, .. } if !is_here => {
                self.nestings.insert(version.nesting_key(place, child), (id, Certainty::Forbidden));
            }
            Fact::Ban { place, .. } if !is_here => {
                let key = version.sides_key(place.production);
                self.productions.entry(key).or_insert((id, Certainty::Touched));
            }
            // Filters read priorities too, where no ban follows from them.
            Fact::Order { parent, child, .. } if !is_here => {
                for dot in 0..version.grammar.production(parent).symbols().len() {
                    let key = version.nesting_key(Item::new(parent, dot), child);
                    self.nestings.entry(key).or_insert((id, Certainty::Touched));
                }
            }
            Fact::Restriction { symbol, .. } if !is_here => {
                self.watch(delta, id, tokens_around(delta, own.side, symbol))
            }
            _ => {}
        }
    }

    fn add_production(&mut self, delta: &Delta, id: FactId, production: ProductionId) {
        let own = delta.fact(id);
        let (version, grammar) = (&delta.versions[own.side], delta.grammar(own.side));
        let result = grammar.production(production).result();
        match (own.side == self.side, grammar.production(production).is_reject()) {
            (true, true) => {}
            (false, true) => self.watch(delta, id, tokens_around(delta, own.side, result)),
            (false, false) => {
                for rejected in rejected_by(delta, own.side, result) {
                    self.watch(delta, id, tokens_around(delta, own.side, rejected));
                }
            }
            (true, false) if grammar.role(result) == Role::Phrase => {
                let certainty = certainty_of(delta, own, production);
                self.productions.insert(version.sides_key(production), (id, certainty));
            }
            // The parser leaves out the inside of tokens.
            (true, false) => {
                self.characters.insert(id, delta.differing_characters(own));
                self.watch(delta, id, tokens_around(delta, own.side, result));
            }
        }
    }

    fn watch(&mut self, delta: &Delta, id: FactId, symbols: Vec<SymbolId>) {
        let version = &delta.versions[delta.fact(id).side];
        for symbol in symbols {
            self.symbols.entry(version.symbol_key(symbol)).or_default().push(id);
        }
    }

    /// The edit of this very production, if it has one.
    pub fn of_production(&self, key: Key) -> Option<FactId> {
        self.productions.get(&key).map(|&(fact, _)| fact)
    }

    pub fn suspects(
        &self,
        delta: &Delta,
        tree: &Tree,
        parts: impl IntoIterator<Item = (NodeId, DerivationId)>,
    ) -> Vec<Suspect> {
        let (forest, version) = (&tree.forest, &tree.version);
        let mut suspects = Vec::new();
        for (node, reading) in parts {
            let (production, span) = (forest.production(reading), forest.span(node));
            let mut suspect =
                |fact, certainty| suspects.push(Suspect { fact, certainty, span: span.clone() });
            if let Some(&(fact, certainty)) = self.productions.get(&version.sides_key(production)) {
                suspect(fact, certainty);
            }
            let watched = self.symbols.get(&version.symbol_key(forest.symbol(node)));
            for &fact in watched.into_iter().flatten() {
                if let Some(certainty) = self.test_symbol(delta, fact, tree, &span) {
                    suspect(fact, certainty);
                }
            }
            if self.nestings.is_empty() {
                continue;
            }
            for (dot, child) in forest.children(node, reading).enumerate() {
                for inner in child.phrase().into_iter().flat_map(|child| forest.surviving(child)) {
                    let place = Item::new(production, dot);
                    let key = version.nesting_key(place, forest.production(inner));
                    if let Some(&(fact, certainty)) = self.nestings.get(&key) {
                        suspect(fact, certainty);
                    }
                }
            }
        }
        suspects
    }

    /// Whether a fact about a symbol bears on its phrase over `span`.
    fn test_symbol(
        &self,
        delta: &Delta,
        id: FactId,
        tree: &Tree,
        span: &Range<usize>,
    ) -> Option<Certainty> {
        let (own, input) = (delta.fact(id), &tree.input);
        let grammar = delta.grammar(own.side);
        let forbidden_if = |holds: bool| holds.then_some(Certainty::Forbidden);
        match own.fact {
            Fact::Restriction { by, .. } => match &grammar.declaration(by).meaning {
                Meaning::Restriction { lookaheads, .. } => {
                    let follows = |classes: &Vec<CharClass>| {
                        (span.end..).zip(classes).all(|(at, class)| class.contains(input.get(at)))
                    };
                    forbidden_if(lookaheads.iter().any(follows))
                }
                Meaning::LookBack(_, look_back) => {
                    forbidden_if(!look_back.holds(input.chars(), span.start))
                }
                _ => None,
            },
            Fact::Production(production) if own.side != self.side => {
                let word = match grammar.production(production).symbols() {
                    &[only] => grammar.symbol(only).text(),
                    _ => None,
                };
                word.map_or(Some(Certainty::Touched), |word| {
                    let is_word = || input.text(span.clone()).eq_ignore_ascii_case(word);
                    forbidden_if(word.chars().count() == span.len() && is_word())
                })
            }
            _ if span.is_empty() => None,
            _ => match &self.characters[&id] {
                differing if differing.is_empty() => Some(Certainty::Rewritten),
                differing if span.clone().any(|at| differing.contains(input.get(at))) => {
                    Some(Certainty::Missing)
                }
                _ => Some(Certainty::Touched),
            },
        }
    }
}

fn certainty_of(delta: &Delta, own: &OwnFact, production: ProductionId) -> Certainty {
    match own.partner {
        None => Certainty::Missing,
        Some(_) if !delta.shares_sides(own.side, production) => Certainty::Rewritten,
        Some(partner) => {
            let one = delta.grammar(own.side).production(production);
            let other = delta.grammar(own.side.other()).production(partner);
            let is_renamed = one.constructor() != other.constructor()
                && other_attributes(one).eq(other_attributes(other));
            if is_renamed { Certainty::Renamed } else { Certainty::Touched }
        }
    }
}

/// All but its constructor.
fn other_attributes(production: &Production) -> impl Iterator<Item = &str> {
    let others = production.attributes.iter().filter(|attribute| attribute.name != "cons");
    others.map(|attribute| attribute.span.text())
}

/// A symbol, and the tokens and the layout that it can be a part of.
fn tokens_around(delta: &Delta, side: Side, symbol: SymbolId) -> Vec<SymbolId> {
    let grammar = delta.grammar(side);
    symbols_above(delta, side, symbol, |user| {
        let user = grammar.production(user);
        !user.is_reject() && grammar.role(user.result()) != Role::Phrase
    })
}

/// The symbols that have a reject for the phrases of `symbol`, as names have for a sort of keywords.
pub(super) fn rejected_by(delta: &Delta, side: Side, symbol: SymbolId) -> Vec<SymbolId> {
    let grammar = delta.grammar(side);
    let is_chain = |user| {
        let user = grammar.production(user);
        !user.is_reject() && user.symbols().len() == 1
    };
    let lists = symbols_above(delta, side, symbol, is_chain);
    let places = lists.iter().flat_map(|&list| delta.versions[side].places_of(list));
    let users = places.map(|place| grammar.production(place.production));
    let rejects = users.filter(|user| user.is_reject() && user.symbols().len() == 1);
    rejects.map(|reject| reject.result()).collect()
}

/// A symbol, and the results that it leads up to through the productions that are `passed`.
fn symbols_above(
    delta: &Delta,
    side: Side,
    symbol: SymbolId,
    is_passed: impl Fn(ProductionId) -> bool,
) -> Vec<SymbolId> {
    let mut found = vec![symbol];
    let mut seen = FxHashSet::from_iter([symbol]);
    let mut next = 0;
    while let Some(&symbol) = found.get(next) {
        let users = delta.versions[side].places_of(symbol).iter().map(|place| place.production);
        let results = users.filter(|&user| is_passed(user));
        let results = results.map(|user| delta.grammar(side).production(user).result());
        found.extend(results.filter(|&result| seen.insert(result)));
        next += 1;
    }
    found
}

/// The readings of `top` and of the wanted nodes under it, tokens and layout included.
pub(super) fn parts_under(
    tree: &Tree,
    top: (NodeId, DerivationId),
    is_wanted: impl Fn(Range<usize>) -> bool,
) -> Vec<(NodeId, DerivationId)> {
    let forest = &tree.forest;
    let mut parts = vec![top];
    let mut seen = FxHashSet::<Phrase>::default();
    let mut next = 0;
    while let Some(&(node, reading)) = parts.get(next) {
        for child in forest.children(node, reading).filter_map(Child::phrase) {
            if is_wanted(forest.span(child.node)) && seen.insert(child) {
                let known = parts.len();
                parts.extend(forest.surviving(child).map(|reading| (child.node, reading)));
                // A token without an inside has any production of its symbol, perhaps a reject.
                if parts.len() == known {
                    parts.push((child.node, forest.first_derivation(child.node)));
                }
            }
        }
        next += 1;
    }
    parts
}

/// The same for all readings of the whole text.
pub(super) fn parts_of(
    tree: &Tree,
    is_wanted: impl Fn(Range<usize>) -> bool,
) -> Vec<(NodeId, DerivationId)> {
    let readings = tree.forest.surviving(tree.root.into());
    readings.flat_map(|reading| parts_under(tree, (tree.root, reading), &is_wanted)).collect()
}
