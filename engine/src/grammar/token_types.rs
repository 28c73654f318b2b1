//! Which symbols a conventional scanner would have as its types of token.

use fixedbitset::FixedBitSet;

use super::{DeclarationId, Grammar, ProductionId, Role, Rule, SymbolId};
use crate::syntax::{Level, Scanner};

#[derive(Clone, Debug)]
pub(crate) struct TokenTypes {
    /// The declaration that stands for the scanner.
    pub by: DeclarationId,
    /// In the order in which they win a tie.
    pub symbols: Vec<SymbolId>,
    is_type: FixedBitSet,
    /// The productions that have a token as a child.
    users: FixedBitSet,
    /// The productions of the literals that are tokens and never part of one. They are checked as
    /// soon as they are read, so that a parse fails near its fault.
    spellings: FixedBitSet,
}

impl TokenTypes {
    /// The types are the literals, classes, lexical sorts and layout that phrases are made of.
    pub(super) fn new(grammar: &Grammar, by: DeclarationId) -> Self {
        let is_spelled_out = kernel_tokens(grammar);
        let has_tokens_inside = |symbol: SymbolId| {
            let is_phrase = grammar.role(symbol) == Role::Phrase && !is_spelled_out[symbol.index()];
            is_phrase || Some(symbol) == grammar.optional_layout()
        };
        let mut is_type = FixedBitSet::with_capacity(grammar.symbol_count());
        let mut users = FixedBitSet::with_capacity(grammar.productions().len());
        let start = grammar.production(grammar.top()).symbols()[0];
        let phrases = used_by(grammar, vec![start], has_tokens_inside);
        for phrase in phrases.ones().map(SymbolId::new) {
            for (id, production) in grammar.definitions(phrase) {
                for &child in production.symbols().iter().filter(|&&one| !has_tokens_inside(one)) {
                    is_type.insert(child.index());
                    users.insert(id.index());
                }
            }
        }

        let mut symbols: Vec<_> = is_type.ones().map(SymbolId::new).collect();
        symbols.sort_by_key(|&symbol| {
            let is_literal = grammar.role(symbol) == Role::Literal;
            (!is_literal, grammar.definitions(symbol).next().map(|(id, _)| id))
        });
        let definitions = symbols.iter().flat_map(|&symbol| grammar.definitions(symbol));
        let parts = definitions.flat_map(|(_, production)| production.symbols()).copied().collect();
        let is_inside_token = used_by(grammar, parts, |_| true);
        let mut spellings = FixedBitSet::with_capacity(users.len());
        for &symbol in &symbols {
            if grammar.role(symbol) == Role::Literal && !is_inside_token[symbol.index()] {
                spellings.extend(grammar.definitions(symbol).map(|(id, _)| id.index()));
            }
        }
        Self { by, symbols, is_type, users, spellings }
    }

    pub fn has(&self, symbol: SymbolId) -> bool {
        self.is_type[symbol.index()]
    }

    pub fn are_children_of(&self, production: ProductionId) -> bool {
        self.users[production.index()]
    }

    pub fn is_spelled_by(&self, production: ProductionId) -> bool {
        self.spellings[production.index()]
    }
}

/// The symbols that `pending` leads to through those that are `entered`. Rejects lead nowhere: a
/// word that is only reserved is no type of token.
fn used_by(
    grammar: &Grammar,
    mut pending: Vec<SymbolId>,
    entered: impl Fn(SymbolId) -> bool,
) -> FixedBitSet {
    let mut used = FixedBitSet::with_capacity(grammar.symbol_count());
    while let Some(symbol) = pending.pop() {
        if entered(symbol) && !used.put(symbol.index()) {
            pending.extend(grammar.definitions(symbol).flat_map(|(_, one)| one.symbols()));
        }
    }
    used
}

/// Marks the sorts that are tokens although they are not lexical: a grammar with context-free syntax
/// writes a string in kernel syntax to keep layout out of it.
fn kernel_tokens(grammar: &Grammar) -> FixedBitSet {
    let mut marked = FixedBitSet::with_capacity(grammar.symbol_count());
    if !grammar.productions().any(|(_, production)| production.level == Level::ContextFree) {
        return marked;
    }
    for symbol in grammar.symbols() {
        let is_kernel = grammar
            .definitions(symbol)
            .all(|(_, one)| one.level == Level::Kernel && one.rule == Rule::Written);
        let has_layout = || {
            let mut inside = used_by(grammar, vec![symbol], |_| true).into_ones();
            inside.any(|part| grammar.role(SymbolId::new(part)) == Role::Layout)
        };
        marked.set(symbol.index(), is_kernel && !has_layout());
    }
    marked
}

impl Grammar {
    /// The scanner that was chosen for it, unless that is switched off.
    pub fn scanner(&self) -> Scanner {
        if self.token_types.is_some() {
            self.form.definition.request.scanner
        } else {
            Scanner::None
        }
    }

    /// `None` without a scanner.
    pub(crate) fn token_types(&self) -> Option<&TokenTypes> {
        self.token_types.as_ref()
    }

    /// The same grammar with its scanner switched off. All ids keep their meaning.
    pub(crate) fn scannerless(&self) -> Grammar {
        let scanner = self.token_types().map(|types| types.by);
        self.without(&Vec::from_iter(self.switched_off().iter().copied().chain(scanner)))
    }
}
