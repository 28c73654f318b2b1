//! Finds the symbols that a finite automaton recognizes exactly, and builds that automaton.
//!
//! These are the batch parser's terminals. Whatever is not provably regular is left to the GLR part.

use fixedbitset::FixedBitSet;

use crate::grammar::{Grammar, Item, Preference, ProductionId, Role, Rule, SymbolId};
use crate::id::id_type;
use crate::parser::needs_check;
use crate::syntax::Symbol;
use crate::table::{Column, Columns};

/// Bounds the automaton of one symbol and, as each level of nesting costs `LEVEL_SIZE`, the recursion.
const MOST_SIZE: usize = 8_000;
const LEVEL_SIZE: usize = 10;
const MOST_DEPTH: usize = 100;

id_type! {
    /// Names a state of the nondeterministic automaton.
    pub(crate) NfaState
}

#[derive(Clone, Debug)]
enum Transition {
    /// Takes a character of this class.
    Take(SymbolId, NfaState),
    Fork(Vec<NfaState>),
    /// A follow restriction: goes on unless the next character is in these columns.
    Unless(FixedBitSet, NfaState),
    Accept(SymbolId),
    Reject(SymbolId),
}

pub(crate) struct Step {
    /// The states behind the character, sorted.
    pub next: Vec<NfaState>,
    /// The terminals that end before it, unless a restriction of several characters forbids that.
    pub accepted: Vec<SymbolId>,
}

#[derive(Debug)]
pub(crate) struct Lexicon {
    transitions: Vec<Transition>,
    /// By symbol: where a terminal starts.
    entries: Vec<Option<NfaState>>,
}

impl Lexicon {
    pub fn new(grammar: &Grammar, columns: &Columns) -> Self {
        let mut regularity = Regularity::new(grammar);
        let mut builder = Builder { grammar, columns, transitions: Vec::new() };
        let mut entries = vec![None; grammar.symbol_count()];
        let mut seen = FixedBitSet::with_capacity(entries.len());
        let mut pending = vec![grammar.production(grammar.top()).result()];
        while let Some(symbol) = pending.pop() {
            if seen.put(symbol.index()) {
                continue;
            }
            if regularity.is_terminal(symbol) {
                entries[symbol.index()] = Some(builder.terminal(symbol));
            } else {
                pending.extend(
                    grammar
                        .productions_of(symbol)
                        .iter()
                        .flat_map(|&id| grammar.production(id).symbols()),
                );
            }
        }
        Self { transitions: builder.transitions, entries }
    }

    /// Without terminals, for a parser that takes one character at a time.
    pub fn empty(grammar: &Grammar) -> Self {
        Self { transitions: Vec::new(), entries: vec![None; grammar.symbol_count()] }
    }

    /// With just these terminals. `None` unless all of them are regular.
    pub fn of_tokens(grammar: &Grammar, columns: &Columns, tokens: &[SymbolId]) -> Option<Self> {
        let mut regularity = Regularity::new(grammar);
        let mut builder = Builder { grammar, columns, transitions: Vec::new() };
        let mut entries = vec![None; grammar.symbol_count()];
        for &token in tokens {
            if grammar.role(token) != Role::Class && !regularity.is_regular(token) {
                return None;
            }
            entries[token.index()] = Some(builder.terminal(token));
        }
        Some(Self { transitions: builder.transitions, entries })
    }

    /// What a set of states does before a character of `column`. `takes` tells whether a class has it.
    pub fn step(
        &self,
        states: &[NfaState],
        column: Column,
        takes: impl Fn(SymbolId) -> bool,
    ) -> Step {
        let mut pending = states.to_vec();
        let mut seen = FixedBitSet::with_capacity(self.transitions.len());
        let (mut next, mut accepted, mut rejected) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(state) = pending.pop() {
            match &self.transitions[state.index()] {
                _ if seen.put(state.index()) => {}
                Transition::Take(class, to) => {
                    if takes(*class) {
                        next.push(*to);
                    }
                }
                Transition::Fork(ways) => pending.extend(ways),
                Transition::Unless(restricted, to) => {
                    if !restricted[column.index()] {
                        pending.push(*to);
                    }
                }
                Transition::Accept(symbol) => accepted.push(*symbol),
                Transition::Reject(symbol) => rejected.push(*symbol),
            }
        }
        accepted.retain(|symbol| !rejected.contains(symbol));
        next.sort_unstable();
        next.dedup();
        Step { next, accepted }
    }

    /// `None` if the symbol is not a terminal.
    pub fn entry(&self, symbol: SymbolId) -> Option<NfaState> {
        self.entries[symbol.index()]
    }
}

/// Whether a restriction of several characters on `symbol` begins with `column`.
pub(super) fn needs_a_longer_look(
    grammar: &Grammar,
    columns: &Columns,
    symbol: SymbolId,
    column: Column,
) -> bool {
    grammar
        .lookaheads(symbol)
        .any(|(_, classes)| classes.len() > 1 && columns.has(&classes[0], column))
}

/// A production without the uses of its own result at its two ends, which only make it a loop.
struct Body<'a> {
    after_itself: bool,
    symbols: &'a [SymbolId],
    before_itself: bool,
}

impl<'a> Body<'a> {
    fn of(grammar: &'a Grammar, id: ProductionId) -> Self {
        let production = grammar.production(id);
        let itself = [production.result()];
        let rest = production.symbols().strip_prefix(&itself);
        let symbols = rest.unwrap_or(production.symbols());
        let middle = symbols.strip_suffix(&itself);
        Self {
            after_itself: rest.is_some(),
            symbols: middle.unwrap_or(symbols),
            before_itself: middle.is_some(),
        }
    }

    fn is_loop(&self) -> bool {
        self.after_itself || self.before_itself
    }
}

/// Whether all texts of a symbol have one length.
#[derive(Clone, Copy)]
enum Extent {
    Fixed,
    Varying,
}

struct Regularity<'a> {
    grammar: &'a Grammar,
    banned: FixedBitSet,
    /// By symbol, once it has been entered: the size of its automaton, if it has one.
    sizes: Vec<Option<Option<usize>>>,
}

impl<'a> Regularity<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut banned = FixedBitSet::with_capacity(grammar.productions().len());
        for (id, production) in grammar.productions() {
            let sets =
                (0..production.symbols().len()).map(|dot| grammar.bans.at(Item::new(id, dot)));
            banned.extend(
                sets.flat_map(|set| grammar.bans.members(set)).map(|member| member.index()),
            );
        }
        Self { grammar, banned, sizes: vec![None; grammar.symbol_count()] }
    }

    fn is_terminal(&mut self, symbol: SymbolId) -> bool {
        match self.grammar.role(symbol) {
            Role::Class | Role::Phrase => false,
            _ => self.is_regular(symbol) && !self.shows_preference(symbol),
        }
    }

    fn is_regular(&mut self, symbol: SymbolId) -> bool {
        let productions = self.grammar.productions_of(symbol);
        let is_loop = productions.iter().any(|&id| Body::of(self.grammar, id).is_loop());
        !productions.is_empty()
            && !productions.iter().any(|id| self.banned[id.index()])
            && (!is_loop || self.is_plain(symbol))
            && self.size(symbol, 0).is_some()
            && (!self.grammar.counts_inside_tokens() || self.extent(symbol).is_some())
    }

    /// For a regular symbol. `None` unless it is plain to see that no text has two derivations,
    /// which the automaton would hide.
    fn extent(&self, symbol: SymbolId) -> Option<Extent> {
        let grammar = self.grammar;
        let repeated = match grammar.symbol(symbol).without_level() {
            Symbol::Class(_) => return Some(Extent::Fixed),
            Symbol::List { element, separator: None, .. } | Symbol::Optional(element) => {
                Some(element)
            }
            _ => None,
        };
        if let Some(element) = repeated {
            return matches!(**element, Symbol::Class(_)).then_some(Extent::Varying);
        }
        let mut definitions = grammar.definitions(symbol);
        let (Some((_, only)), None) = (definitions.next(), definitions.next()) else { return None };
        let mut whole = Extent::Fixed;
        for &child in only.symbols() {
            match (whole, if child == symbol { None } else { self.extent(child) }?) {
                (Extent::Varying, Extent::Varying) => return None,
                (_, Extent::Varying) => whole = Extent::Varying,
                (_, Extent::Fixed) => {}
            }
        }
        Some(whole)
    }

    /// Rejects and long restrictions are checked where a terminal ends, so they cannot stand inside one.
    fn is_plain(&self, symbol: SymbolId) -> bool {
        self.grammar.rank(symbol).is_none()
            && self.grammar.lookaheads(symbol).all(|(_, classes)| classes.len() == 1)
    }

    /// The filter looks through injections, and needs the real top production if that is marked.
    fn shows_preference(&self, symbol: SymbolId) -> bool {
        self.grammar.productions_of(symbol).iter().any(|&id| {
            let is_marked_below = match *self.grammar.production(id).symbols() {
                [only] => only != symbol && self.shows_preference(only),
                _ => false,
            };
            is_marked_below || self.grammar.preference(id) != Preference::Neutral
        })
    }

    fn size(&mut self, symbol: SymbolId, depth: usize) -> Option<usize> {
        if self.grammar.role(symbol) == Role::Class {
            return Some(1);
        }
        if let Some(known) = self.sizes[symbol.index()] {
            return known;
        }
        // Meeting the symbol again on the way down is true recursion.
        self.sizes[symbol.index()] = Some(None);
        let mut size = LEVEL_SIZE;
        for &id in self.grammar.productions_of(symbol) {
            if depth > MOST_DEPTH || self.bans_matter(id) || needs_check(self.grammar, id) {
                return None;
            }
            for &child in Body::of(self.grammar, id).symbols {
                size += self.size(child, depth + 1)?;
                if !self.is_plain(child) {
                    return None;
                }
            }
        }
        *self.sizes[symbol.index()].insert((size <= MOST_SIZE).then_some(size))
    }

    /// The associativity of layout chooses between trees, but removes no text.
    fn bans_matter(&self, id: ProductionId) -> bool {
        let grammar = self.grammar;
        let production = grammar.production(id);
        let bans = |dot| grammar.bans.members(grammar.bans.at(Item::new(id, dot)));
        let loops = || {
            grammar
                .productions_of(production.result())
                .iter()
                .filter(|&&id| Body::of(grammar, id).is_loop())
        };
        let is_harmless = production.rule() == Rule::Layout
            && bans(0).is_empty()
            && bans(1) == [id]
            && loops().count() == 1;
        !is_harmless && (0..production.symbols().len()).any(|dot| !bans(dot).is_empty())
    }
}

/// Builds from the end to the front: each method is told where to go on, and returns where to enter.
struct Builder<'a> {
    grammar: &'a Grammar,
    columns: &'a Columns,
    transitions: Vec<Transition>,
}

impl Builder<'_> {
    fn add(&mut self, transition: Transition) -> NfaState {
        self.transitions.push(transition);
        NfaState::new(self.transitions.len() - 1)
    }

    fn terminal(&mut self, symbol: SymbolId) -> NfaState {
        let accept = self.add(Transition::Accept(symbol));
        let mut ways = vec![self.symbol(symbol, accept)];
        for production in
            self.grammar.productions_of(symbol).iter().map(|&id| self.grammar.production(id))
        {
            if production.is_reject() {
                let reject = self.add(Transition::Reject(symbol));
                ways.push(self.sequence(production.symbols(), reject));
            }
        }
        self.add(Transition::Fork(ways))
    }

    fn sequence(&mut self, symbols: &[SymbolId], next: NfaState) -> NfaState {
        symbols.iter().rev().fold(next, |next, &symbol| self.symbol(symbol, next))
    }

    fn symbol(&mut self, symbol: SymbolId, next: NfaState) -> NfaState {
        if self.grammar.role(symbol) == Role::Class {
            return self.add(Transition::Take(symbol, next));
        }
        let [entry, exit] = [(); 2].map(|()| self.add(Transition::Fork(Vec::new())));
        let mut restricted = self.columns.no_columns();
        for (_, classes) in
            self.grammar.lookaheads(symbol).filter(|(_, classes)| classes.len() == 1)
        {
            restricted.union_with(&self.columns.covering(&classes[0]));
        }
        let end = if restricted.is_clear() {
            exit
        } else {
            self.add(Transition::Unless(restricted, exit))
        };
        let mut ways_in = Vec::new();
        let mut ways_on = vec![next];
        for (id, _) in self.grammar.definitions(symbol) {
            let body = Body::of(self.grammar, id);
            let way = self.sequence(body.symbols, if body.before_itself { entry } else { end });
            if body.after_itself { ways_on.push(way) } else { ways_in.push(way) }
        }
        self.transitions[entry.index()] = Transition::Fork(ways_in);
        self.transitions[exit.index()] = Transition::Fork(ways_on);
        entry
    }
}
