//! Takes away a way to derive nothing, or to derive the same phrase twice.

use indexmap::IndexSet;

use crate::diagnose::AmbiguityKind;
use crate::diagnose::classify::Comparison;
use crate::dialect::GrammarEdit;
use crate::forest::{DerivationId, NodeId};
use crate::grammar::{Grammar, Item, Production, ProductionId, Role, Rule, SymbolId};
use crate::repair::candidate::{Candidate, Prior, Weight};
use crate::syntax::Symbol;

const EMPTY_ELEMENT: Weight = 2.0;
/// One reading has a phrase that is nothing but an empty list.
const EMPTY_PHRASE: Weight = 1.0;
const EMPTY_LIST: Weight = -0.4;
const STAR_IN_TOKEN: Weight = 0.8;
const DROP_INJECTION: Weight = 0.0;
const MOST_PRODUCTIONS: usize = 8;

/// `+` for `*`, and `A` for `A?`, in each symbol of a written production that `is_meant`.
fn requiring(
    grammar: &Grammar,
    id: ProductionId,
    weight: Weight,
    is_meant: impl Fn(usize) -> bool,
) -> Vec<Candidate> {
    let Some(production) = grammar.written(id) else { return Vec::new() };
    let mut all = Vec::new();
    for (index, mention) in
        production.symbols.iter().enumerate().filter(|&(index, _)| is_meant(index))
    {
        let (symbol, weight) = match &mention.symbol {
            Symbol::List { element, separator, may_be_empty: true } => {
                (element.as_ref().clone().list(separator.as_deref().cloned(), false), weight)
            }
            Symbol::Optional(inner) => (inner.as_ref().clone(), weight - 1.5),
            _ => continue,
        };
        all.extend(Prior::new(weight).of(grammar.patch(GrammarEdit::ReplaceSymbol {
            production,
            index,
            symbol,
        })));
    }
    all
}

/// The written productions under a symbol that `is_entered`, the nearest first.
fn productions_under(
    grammar: &Grammar,
    symbol: SymbolId,
    is_entered: impl Fn(&Production) -> bool,
) -> Vec<ProductionId> {
    let mut symbols: IndexSet<_> = [symbol].into_iter().collect();
    let mut found = Vec::new();
    let mut next = 0;
    while let Some(&symbol) = symbols.get_index(next) {
        next += 1;
        for (id, production) in
            grammar.definitions(symbol).filter(|(_, production)| is_entered(production))
        {
            symbols.extend(
                production.symbols().iter().filter(|&&child| grammar.role(child) != Role::Layout),
            );
            found.extend((production.rule() == Rule::Written).then_some(id));
        }
    }
    found.truncate(MOST_PRODUCTIONS);
    found
}

pub(super) fn never_empty(comparison: &Comparison, kind: AmbiguityKind) -> Vec<Candidate> {
    let forest = comparison.forest;
    let grammar = forest.grammar();
    let can_be_empty = |production: &Production| {
        production.symbols().iter().all(|&symbol| grammar.is_nullable(symbol))
    };
    let mut all = Vec::new();
    let mut under = |symbol, weight| {
        for id in productions_under(grammar, symbol, can_be_empty) {
            all.extend(requiring(grammar, id, weight, |_| true));
            if let Some(empty) = grammar
                .written(id)
                .filter(|written| written.symbols.is_empty() && kind == AmbiguityKind::NullableList)
            {
                all.extend(
                    Prior::new(weight - 1.0)
                        .of(grammar.patch(GrammarEdit::RemoveProduction(empty))),
                );
            }
        }
    };
    if let Some(element) = comparison.empty_element() {
        under(element, EMPTY_ELEMENT);
    }
    let [one, other] = comparison.outlines.map(|outline| outline.empty_places(forest));
    let uses =
        |places: &[Item], place: &Item| places.iter().filter(|other| *other == place).count();
    let differing: IndexSet<_> =
        one.iter().chain(&other).filter(|place| uses(&one, place) != uses(&other, place)).collect();
    for symbol in differing.iter().filter_map(|&&place| grammar.next_symbol(place)) {
        if grammar.role(symbol) == Role::Token {
            under(symbol, EMPTY_PHRASE);
        }
    }
    for place in differing {
        let production = grammar.production(place.production);
        let weight = if can_be_empty(production) { EMPTY_PHRASE } else { EMPTY_LIST };
        all.extend(requiring(grammar, place.production, weight, |index| {
            index == production.written_index(place.dot())
        }));
    }
    if let Some(layout) = grammar.optional_layout().filter(|_| kind == AmbiguityKind::Overrun) {
        for id in productions_under(grammar, layout, |_| true) {
            all.extend(requiring(grammar, id, EMPTY_LIST, |_| true));
        }
    }
    if matches!(kind, AmbiguityKind::TokenSorts | AmbiguityKind::TokenBoundaries) {
        for (token, _) in comparison.parting_tokens().into_iter().flatten().flatten() {
            for id in productions_under(grammar, *token, |_| true) {
                all.extend(requiring(grammar, id, STAR_IN_TOKEN, |_| true));
            }
        }
    }
    all
}

pub(super) fn without_injection(comparison: &Comparison) -> Vec<Candidate> {
    let forest = comparison.forest;
    let grammar = forest.grammar();
    let removal = |&(node, reading): &(NodeId, DerivationId)| {
        forest.injected(node, reading)?;
        let written = grammar.written(forest.production(reading))?;
        // A constructor was written to show in trees.
        let is_named = grammar.production(forest.production(reading)).constructor().is_some();
        Prior::new(DROP_INJECTION)
            .plus_if(is_named, -1.5)
            .of(grammar.patch(GrammarEdit::RemoveProduction(written)))
    };
    comparison.outlines.iter().filter_map(|outline| removal(outline.phrases.first()?)).collect()
}
