//! The productions that a sort has, as models for a new one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::generate::tokens;
use crate::grammar::{Grammar, ProductionId, Role, Rule, SymbolId};
use crate::repair::kinds::rewrite::Reading;
use crate::syntax::{Level, Symbol};

/// What a symbol is to the eye.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    Word,
    Mark,
    OwnSort,
    OtherPhrase,
}

pub(super) struct Sibling {
    pub id: ProductionId,
    /// Without conditions. For an injection whose sort has only one production, those of that.
    pub symbols: Vec<Symbol>,
    pub looks: Vec<Look>,
}

pub(super) struct Siblings<'a> {
    /// The sort, without its level.
    pub result: &'a Symbol,
    pub all: Vec<Sibling>,
    /// Whether it has phrases and none begins with a literal, as none does that declares a variable.
    pub begin_with_names: bool,
    /// The last of its lexical productions, if it is a sort of tokens.
    pub lexical: Option<ProductionId>,
    /// How many of them have each symbol, be it inside a list or an optional.
    uses: FxHashMap<Symbol, usize>,
}

impl<'a> Siblings<'a> {
    pub fn new(reading: &Reading<'a>, sort: SymbolId) -> Self {
        let result = reading.grammar.symbol(sort).without_level();
        let token = reading.grammar.symbol_id(&result.clone().at(Level::Lexical));
        let lexical =
            token.and_then(|token| reading.grammar.definitions(token).last()).map(|(id, _)| id);
        let mut siblings = Self {
            result,
            all: Vec::new(),
            begin_with_names: false,
            lexical,
            uses: FxHashMap::default(),
        };
        let definitions = reading.grammar.definitions(sort);
        for (id, _) in definitions.filter(|(_, one)| one.rule() == Rule::Written) {
            let written = reading.symbols(unwrapped(reading, id));
            let symbols: Vec<_> =
                written.iter().map(|symbol| symbol.without_conditions().without_levels()).collect();
            // What is only injected is no part of a construct.
            if symbols.len() > 1 {
                let mut parts: Vec<_> = symbols.iter().flat_map(Symbol::parts).collect();
                parts.sort();
                parts.dedup();
                for part in parts {
                    *siblings.uses.entry(part.clone()).or_default() += 1;
                }
            }
            let looks = siblings.looks(&symbols);
            siblings.all.push(Sibling { id, symbols, looks });
        }
        siblings.begin_with_names =
            !siblings.all.is_empty() && !can_begin_with_literal(reading.grammar, sort);
        siblings
    }

    pub fn uses(&self, symbol: &Symbol) -> usize {
        self.uses.get(symbol).copied().unwrap_or(0)
    }

    pub fn looks(&self, symbols: &[Symbol]) -> Vec<Look> {
        let look = |symbol: &Symbol| match symbol.text() {
            Some(text) if text.contains(tokens::is_word_character) => Look::Word,
            Some(_) => Look::Mark,
            None if symbol == self.result => Look::OwnSort,
            None => Look::OtherPhrase,
        };
        symbols.iter().map(look).collect()
    }

    /// The logarithm of one more than the number of siblings that pass a test.
    pub fn log_count(&self, test: impl Fn(&Sibling) -> bool) -> f32 {
        (self.all.iter().filter(|sibling| test(sibling)).count() as f32).ln_1p()
    }
}

fn unwrapped(reading: &Reading, id: ProductionId) -> ProductionId {
    if let [only] = reading.grammar.production(id).symbols()
        && let [inner] = reading.grammar.productions_of(*only)
        && reading.grammar.production(*inner).rule() == Rule::Written
        && reading.grammar.symbol(*only).is_sort()
    {
        return *inner;
    }
    id
}

fn can_begin_with_literal(grammar: &Grammar, sort: SymbolId) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![sort];
    while let Some(symbol) = pending.pop() {
        if grammar.symbol(symbol).text().is_some() {
            return true;
        }
        if grammar.role(symbol) == Role::Phrase && seen.insert(symbol) {
            for (_, production) in grammar.definitions(symbol) {
                pending.extend(grammar.openers(production.symbols()));
            }
        }
    }
    false
}
