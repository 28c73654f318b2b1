//! The grammar as a parser with a scanner would see it: productions over tokens, without layout.
//!
//! Priorities are kept. Rejects and restrictions of whole phrases are dropped, as are layout
//! constraints and filters. All of those only remove trees.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use crate::grammar::{BanSetId, Grammar, Item, ProductionId, Role, SymbolId, propagate};
use crate::id::{Interner, id_type};

id_type! {
    /// Names a symbol whose inside makes no difference to a tree.
    pub(super) TokenId
}

id_type! {
    /// Names a symbol of phrases together with the productions that priorities ban for it.
    pub(super) SortId
}

/// A symbol of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Token(TokenId),
    Sort(SortId),
}

/// The first step on the shortest way down from a sort to some production.
#[derive(Clone, Copy)]
pub(super) struct Descent {
    /// How many productions lie on the way before that one.
    pub distance: usize,
    /// Its dot counts slots, and means nothing at distance 0.
    pub item: Item,
}

pub(super) struct TokenGrammar<'a> {
    pub grammar: &'a Grammar,
    pub tokens: Interner<SymbolId>,
    sorts: Interner<(SymbolId, BanSetId)>,
    /// The productions of phrases that a sentence can use, the top one first.
    pub productions: Vec<ProductionId>,
    /// By production.
    bodies: Vec<Vec<Slot>>,
    /// By production: the sorts that allow it.
    sorts_of: Vec<Vec<SortId>>,
    /// By sort, as are all that follow.
    choices: Vec<Vec<ProductionId>>,
    /// The dots count slots.
    uses: Vec<Vec<Item>>,
    /// The fewest tokens in a phrase.
    lengths: Vec<u32>,
    firsts: Vec<FixedBitSet>,
    lasts: Vec<FixedBitSet>,
}

/// A name whose rejects or restrictions are context-free is still one token.
fn is_token(grammar: &Grammar, symbol: SymbolId) -> bool {
    if grammar.role(symbol) != Role::Phrase {
        return true;
    }
    let is_filtered = grammar.rank(symbol).is_some() || grammar.lookaheads(symbol).next().is_some();
    let definitions: Vec<_> = grammar.definitions(symbol).map(|(_, one)| one.symbols()).collect();
    let [&[inner]] = definitions[..] else { return false };
    is_filtered && grammar.role(inner) == Role::Token && grammar.rank(inner).is_none()
}

impl<'a> TokenGrammar<'a> {
    /// `usable` are the productions that some sentence can use.
    pub fn new(grammar: &'a Grammar, usable: &FixedBitSet) -> Self {
        let count = grammar.productions().len();
        let mut new = Self {
            grammar,
            tokens: Interner::default(),
            sorts: Interner::default(),
            productions: vec![grammar.top()],
            bodies: vec![Vec::new(); count],
            sorts_of: vec![Vec::new(); count],
            choices: Vec::new(),
            uses: Vec::new(),
            lengths: Vec::new(),
            firsts: Vec::new(),
            lasts: Vec::new(),
        };
        let mut done = 0;
        while let Some(&production) = new.productions.get(done) {
            done += 1;
            for (slot, place) in new.places(production).into_iter().enumerate() {
                let child = new.slot_at(place, usable);
                if let Slot::Sort(sort) = child {
                    new.uses[sort.index()].push(Item::new(production, slot));
                }
                new.bodies[production.index()].push(child);
            }
        }
        new.lengths = vec![u32::MAX; new.sorts.len()];
        while new.improve_lengths() {}
        new.firsts = new.edge_sets(|body| body.iter());
        new.lasts = new.edge_sets(|body| body.iter().rev());
        new
    }

    /// Where the slots of a production are among its symbols.
    pub fn places(&self, production: ProductionId) -> Vec<Item> {
        let symbols = self.grammar.production(production).symbols().iter().enumerate();
        let layout = self.grammar.optional_layout();
        let kept = symbols.filter(|&(_, &symbol)| Some(symbol) != layout);
        kept.map(|(dot, _)| Item::new(production, dot)).collect()
    }

    fn slot_at(&mut self, place: Item, usable: &FixedBitSet) -> Slot {
        let grammar = self.grammar;
        let symbol = grammar.production(place.production).symbols()[place.dot()];
        if is_token(grammar, symbol) {
            return Slot::Token(TokenId::new(self.tokens.insert_full(symbol).0));
        }
        let bans = grammar.bans.at(place);
        let (index, is_new) = self.sorts.insert_full((symbol, bans));
        if is_new {
            let is_choice =
                |&id: &ProductionId| usable[id.index()] && grammar.bans.allows(bans, id);
            let all = grammar.definitions(symbol).map(|(id, _)| id);
            let choices: Vec<_> = all.filter(is_choice).collect();
            for &choice in &choices {
                if self.sorts_of[choice.index()].is_empty() {
                    self.productions.push(choice);
                }
                self.sorts_of[choice.index()].push(SortId::new(index));
            }
            self.choices.push(choices);
            self.uses.push(Vec::new());
        }
        Slot::Sort(SortId::new(index))
    }

    /// One pass towards the fixed point.
    fn improve_lengths(&mut self) -> bool {
        let mut has_improved = false;
        for &production in self.productions.iter().rev() {
            let length = self.length(&self.bodies[production.index()]);
            for sort in self.sorts_of[production.index()].iter().map(|sort| sort.index()) {
                has_improved |= length < self.lengths[sort];
                self.lengths[sort] = self.lengths[sort].min(length);
            }
        }
        has_improved
    }

    /// By sort: the tokens at one edge of its phrases. `inwards` goes through a body from that edge.
    fn edge_sets<'s, Slots: Iterator<Item = &'s Slot>>(
        &'s self,
        inwards: impl Fn(&'s [Slot]) -> Slots,
    ) -> Vec<FixedBitSet> {
        let mut sets = vec![self.no_tokens(); self.sorts.len()];
        let mut flows_to = vec![Vec::new(); sets.len()];
        for (sort, choices) in self.choices.iter().enumerate() {
            for &production in choices {
                for slot in inwards(self.body(production)) {
                    match slot {
                        Slot::Token(token) => sets[sort].insert(token.index()),
                        Slot::Sort(inner) => flows_to[inner.index()].push(sort),
                    }
                    if self.length(&[*slot]) > 0 {
                        break;
                    }
                }
            }
        }
        propagate(&mut sets, &flows_to);
        sets
    }

    pub fn no_tokens(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.tokens.len())
    }

    pub fn body(&self, production: ProductionId) -> &[Slot] {
        &self.bodies[production.index()]
    }

    pub fn choices(&self, sort: SortId) -> &[ProductionId] {
        &self.choices[sort.index()]
    }

    pub fn sorts_of(&self, production: ProductionId) -> &[SortId] {
        &self.sorts_of[production.index()]
    }

    pub fn uses(&self, sort: SortId) -> &[Item] {
        &self.uses[sort.index()]
    }

    pub fn symbol(&self, slot: Slot) -> SymbolId {
        match slot {
            Slot::Token(token) => self.tokens[token.index()],
            Slot::Sort(sort) => self.sorts[sort.index()].0,
        }
    }

    /// The fewest tokens that some slots derive.
    pub fn length(&self, slots: &[Slot]) -> u32 {
        slots.iter().fold(0, |sum: u32, slot| match slot {
            Slot::Token(_) => sum.saturating_add(1),
            Slot::Sort(sort) => sum.saturating_add(self.lengths[sort.index()]),
        })
    }

    /// The tokens that some slots can begin with.
    pub fn first(&self, slots: &[Slot]) -> FixedBitSet {
        let mut first = self.no_tokens();
        for slot in slots {
            match slot {
                Slot::Token(token) => first.insert(token.index()),
                Slot::Sort(sort) => first.union_with(&self.firsts[sort.index()]),
            }
            if self.length(&[*slot]) > 0 {
                break;
            }
        }
        first
    }

    pub fn can_begin(&self, slots: &[Slot], token: TokenId) -> bool {
        self.edge_has(slots.iter(), &self.firsts, token)
    }

    pub fn can_end(&self, slots: &[Slot], token: TokenId) -> bool {
        self.edge_has(slots.iter().rev(), &self.lasts, token)
    }

    fn edge_has<'s>(
        &self,
        slots: impl Iterator<Item = &'s Slot>,
        sets: &[FixedBitSet],
        token: TokenId,
    ) -> bool {
        for &slot in slots {
            match slot {
                Slot::Token(own) => return own == token,
                Slot::Sort(sort) if sets[sort.index()][token.index()] => return true,
                Slot::Sort(sort) if self.lengths[sort.index()] > 0 => return false,
                Slot::Sort(_) => {}
            }
        }
        false
    }

    /// By sort: how it gets to `target`, if it does.
    pub fn descents_to(&self, target: ProductionId) -> Vec<Option<Descent>> {
        let mut descents = vec![None; self.sorts.len()];
        let mut pending = VecDeque::from([Descent { distance: 0, item: Item::new(target, 0) }]);
        while let Some(descent) = pending.pop_front() {
            for &sort in self.sorts_of(descent.item.production) {
                if descents[sort.index()].is_none() {
                    descents[sort.index()] = Some(descent);
                    let distance = descent.distance + 1;
                    pending.extend(self.uses(sort).iter().map(|&item| Descent { distance, item }));
                }
            }
        }
        descents
    }

    /// The tokens that can follow each production and each token.
    pub fn follows(&self) -> Follows {
        let mut follows = Follows {
            of_productions: vec![self.no_tokens(); self.bodies.len()],
            of_tokens: vec![self.no_tokens(); self.tokens.len()],
        };
        let mut of_sorts = vec![self.no_tokens(); self.sorts.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &production in &self.productions {
                let outer = &mut follows.of_productions[production.index()];
                for sort in self.sorts_of(production) {
                    outer.union_with(&of_sorts[sort.index()]);
                }
                let body = self.body(production);
                for (index, slot) in body.iter().enumerate() {
                    let mut next = self.first(&body[index + 1..]);
                    if self.length(&body[index + 1..]) == 0 {
                        next.union_with(outer);
                    }
                    let known = match slot {
                        Slot::Token(token) => &mut follows.of_tokens[token.index()],
                        Slot::Sort(sort) => &mut of_sorts[sort.index()],
                    };
                    has_grown |= !next.is_subset(known);
                    known.union_with(&next);
                }
            }
        }
        follows
    }
}

pub(super) struct Follows {
    pub of_productions: Vec<FixedBitSet>,
    pub of_tokens: Vec<FixedBitSet>,
}
