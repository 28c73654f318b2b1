//! The productions that an edit has brought.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use crate::grammar::{Grammar, ProductionId, Rule};
use crate::syntax::Symbol;

type Sides<'a> = (Vec<&'a Symbol>, &'a Symbol);

fn sides(grammar: &Grammar, id: ProductionId) -> Sides<'_> {
    let production = grammar.production(id);
    (
        production.symbols().iter().map(|&symbol| grammar.symbol(symbol)).collect(),
        grammar.symbol(production.result()),
    )
}

/// The written productions of `grammar` that `other` lacks.
pub(super) fn only_in(grammar: &Grammar, other: &Grammar) -> Vec<ProductionId> {
    // A symbol with a condition is known by its place, which an edit shifts.
    if grammar.abilities().conditions {
        only_in_by(grammar, other, Grammar::sides_text)
    } else {
        only_in_by(grammar, other, sides)
    }
}

fn only_in_by<'a, Key: Hash + Eq>(
    grammar: &'a Grammar,
    other: &'a Grammar,
    key: impl Fn(&'a Grammar, ProductionId) -> Key,
) -> Vec<ProductionId> {
    let known: FxHashSet<_> = other.productions().map(|(id, _)| key(other, id)).collect();
    let written = grammar
        .productions()
        .filter(|(_, production)| production.rule() == Rule::Written && !production.is_reject());
    written.map(|(id, _)| id).filter(|&id| !known.contains(&key(grammar, id))).collect()
}
