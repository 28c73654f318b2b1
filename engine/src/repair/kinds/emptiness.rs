//! Takes away a way to derive nothing, or to derive the same phrase twice.

use indexmap::IndexSet;

use crate::diagnose::AmbiguityKind;
use crate::diagnose::classify::Comparison;
use crate::dialect::GrammarEdit;
use crate::forest::{DerivationId, NodeId};
use crate::grammar::{Grammar, Item, Production, ProductionId, Role, Rule, SymbolId};
use crate::repair::candidate::Candidate;
use crate::repair::score::{Feature, Features};
use crate::syntax::Symbol;

const MOST_PRODUCTIONS: usize = 8;

/// `+` for `*`, and `A` for `A?`, in each symbol of a written production that `is_meant`.
fn requiring(
    grammar: &Grammar,
    id: ProductionId,
    reason: Feature,
    is_meant: impl Fn(usize) -> bool,
) -> Vec<Candidate> {
    let Some(production) = grammar.written(id) else { return Vec::new() };
    let mut all = Vec::new();
    for (index, mention) in
        production.symbols.iter().enumerate().filter(|&(index, _)| is_meant(index))
    {
        let symbol = match &mention.symbol {
            Symbol::List { element, separator, may_be_empty: true } => {
                element.as_ref().clone().list(separator.as_deref().cloned(), false)
            }
            Symbol::Optional(inner) => inner.as_ref().clone(),
            _ => continue,
        };
        let was_optional = matches!(mention.symbol, Symbol::Optional(_));
        all.extend(
            Features::of(reason)
                .when(was_optional, Feature::RequireOptional)
                .propose(grammar.patch(GrammarEdit::ReplaceSymbol { production, index, symbol })),
        );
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
    let mut under = |symbol, reason| {
        for id in productions_under(grammar, symbol, can_be_empty) {
            all.extend(requiring(grammar, id, reason, |_| true));
            if let Some(empty) = grammar
                .written(id)
                .filter(|written| written.symbols.is_empty() && kind == AmbiguityKind::NullableList)
            {
                all.extend(
                    Features::of(reason)
                        .and(Feature::DropEmptyProduction)
                        .propose(grammar.patch(GrammarEdit::RemoveProduction(empty))),
                );
            }
        }
    };
    if let Some(element) = comparison.empty_element() {
        under(element, Feature::EmptyElement);
    }
    let [one, other] = comparison.outlines.map(|outline| outline.empty_places(forest));
    let uses =
        |places: &[Item], place: &Item| places.iter().filter(|other| *other == place).count();
    let differing: IndexSet<_> =
        one.iter().chain(&other).filter(|place| uses(&one, place) != uses(&other, place)).collect();
    for symbol in differing.iter().filter_map(|&&place| grammar.next_symbol(place)) {
        if grammar.role(symbol) == Role::Token {
            under(symbol, Feature::EmptyPhrase);
        }
    }
    for place in differing {
        let production = grammar.production(place.production);
        let reason =
            if can_be_empty(production) { Feature::EmptyPhrase } else { Feature::EmptyList };
        all.extend(requiring(grammar, place.production, reason, |index| {
            index == production.written_index(place.dot())
        }));
    }
    if let Some(layout) = grammar.optional_layout().filter(|_| kind == AmbiguityKind::Overrun) {
        for id in productions_under(grammar, layout, |_| true) {
            all.extend(requiring(grammar, id, Feature::EmptyList, |_| true));
        }
    }
    if matches!(kind, AmbiguityKind::TokenSorts | AmbiguityKind::TokenBoundaries) {
        for (token, _) in comparison.parting_tokens().into_iter().flatten().flatten() {
            for id in productions_under(grammar, *token, |_| true) {
                all.extend(requiring(grammar, id, Feature::StarInToken, |_| true));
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
        Features::of(Feature::DropInjection)
            .when(is_named, Feature::DropsConstructor)
            .propose(grammar.patch(GrammarEdit::RemoveProduction(written)))
    };
    comparison.outlines.iter().filter_map(|outline| removal(outline.phrases.first()?)).collect()
}
