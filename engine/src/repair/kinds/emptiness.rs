//! Takes away a way to derive nothing, or to derive the same phrase twice.

use std::cmp::Reverse;

use indexmap::IndexSet;

use crate::char_class::CharClass;
use crate::diagnose::AmbiguityKind;
use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, Patch};
use crate::forest::{DerivationId, NodeId};
use crate::grammar::{Grammar, Item, Production, ProductionId, Role, Rule, SymbolId};
use crate::repair::candidate::Candidate;
use crate::repair::score::{Feature, Features};
use crate::syntax::{Level, Mention, Symbol};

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
    // With `+` it would still be a list in a list.
    let inner_list = inner_list(comparison, kind).map(|(id, _)| id);
    let mut all = Vec::new();
    let mut under = |symbol, reason| {
        for id in productions_under(grammar, symbol, can_be_empty) {
            all.extend(requiring(grammar, id, reason, |_| Some(id) != inner_list));
            if grammar.shape(id).length == 0 && kind == AmbiguityKind::NullableList {
                let features = Features::of(reason).and(Feature::DropEmptyProduction);
                all.extend(features.propose(removing_copies(grammar, id)));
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
            index == production.written_index(place.dot()) && Some(place.production) != inner_list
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
                let is_meant = |index| !is_rest_of_name(grammar, id, index);
                all.extend(requiring(grammar, id, Feature::StarInToken, is_meant));
            }
        }
    }
    all
}

/// As the list in `[a-z] [a-z0-9]*` is. With `+` it would only refuse the names of one letter.
fn is_rest_of_name(grammar: &Grammar, id: ProductionId, index: usize) -> bool {
    let first = grammar.production(id).symbols().first().and_then(|&first| grammar.class(first));
    index == 1 && first.is_some_and(CharClass::has_letters)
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

/// Removes a production wherever it is written. The grammar has its copies as one.
fn removing_copies(grammar: &Grammar, id: ProductionId) -> Option<Patch> {
    let own = grammar.written(id)?;
    let copies = grammar
        .written_productions()
        .map(|(_, written)| written)
        .filter(|written| written.has_sides_of(own) && written.constructor() == own.constructor());
    Patch::all(copies.filter_map(|copy| grammar.patch(GrammarEdit::RemoveProduction(copy))))
}

pub(super) fn without_stray(comparison: &Comparison) -> Option<Candidate> {
    let patch = removing_copies(comparison.forest.grammar(), comparison.stray_empty()?);
    Features::of(Feature::EmptyElement).propose(patch)
}

/// The one with fewer attributes goes first, and then the one in the importing module.
pub(super) fn without_duplicate(comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let pair = comparison.duplicates().into_iter().flatten();
    let mut pair: Vec<_> = pair.filter_map(|id| grammar.written(id)).collect();
    pair.sort_by_key(|written| {
        let file =
            grammar.files().iter().position(|file| file.path() == written.span.file().path());
        (written.attributes.len(), file, Reverse(written.span.range().start))
    });
    let removals = pair.into_iter().map(|one| grammar.patch(GrammarEdit::RemoveProduction(one)));
    removals.filter_map(|patch| Features::of(Feature::DropDuplicate).propose(patch)).collect()
}

/// The production that makes a list of the elements of the ambiguous list, with its own element.
fn inner_list<'a>(
    comparison: &Comparison<'a>,
    kind: AmbiguityKind,
) -> Option<(ProductionId, &'a Symbol)> {
    let grammar = comparison.forest.grammar();
    let outer = grammar.symbol(comparison.forest.symbol(comparison.phrase.node)).without_level();
    let Symbol::List { separator: outer_separator, .. } = outer else { return None };
    let ids = match kind {
        AmbiguityKind::NullableList => grammar.productions_of(comparison.empty_element()?).to_vec(),
        _ => Vec::from_iter(comparison.inner_list()),
    };
    ids.into_iter().find_map(|id| match &grammar.written(id)?.symbols[..] {
        [Mention { symbol: Symbol::List { element, separator, .. }, .. }]
            if separator == outer_separator =>
        {
            Some((id, &**element))
        }
        _ => None,
    })
}

/// Makes one list of a list of lists: the outer one goes, or else the inner one.
pub(super) fn unnesting(comparison: &Comparison, kind: AmbiguityKind) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let reason = match kind {
        AmbiguityKind::NullableList => Feature::EmptyElement,
        _ => Feature::OneElement,
    };
    let inner = inner_list(comparison, kind);
    let one_element = inner.and_then(|(id, element)| {
        let (production, symbol) = (grammar.written(id)?, element.clone());
        grammar.patch(GrammarEdit::ReplaceSymbol { production, index: 0, symbol })
    });
    let patches = [without_outer_list(comparison, inner.map(|(id, _)| id)), one_element];
    patches.into_iter().filter_map(|patch| Features::of(reason).propose(patch)).collect()
}

/// `A` or `A?` for each `A*` and `A+`, if `A` is a list, or a sort with `inner` as its only production.
fn without_outer_list(comparison: &Comparison, inner: Option<ProductionId>) -> Option<Patch> {
    let grammar = comparison.forest.grammar();
    let outer = grammar.symbol(comparison.forest.symbol(comparison.phrase.node)).without_level();
    let Symbol::List { element, separator, .. } = outer else { return None };
    let id = grammar.symbol_id(&element.as_ref().clone().at(Level::ContextFree))?;
    let is_list = matches!(&**element, Symbol::List { separator: own, .. } if own == separator);
    if !is_list && grammar.productions_of(id) != [inner?] {
        return None;
    }
    let element = element.as_ref().clone();
    let [star, plus] = [true, false]
        .map(|may_be_empty| element.clone().list(separator.as_deref().cloned(), may_be_empty));
    let for_star =
        if grammar.is_nullable(id) { element.clone() } else { element.clone().optional() };
    let mut patches = Vec::new();
    for (_, production) in grammar.written_productions() {
        for (index, mention) in production.symbols.iter().enumerate() {
            let symbol = mention.symbol.replacing(&star, &for_star).replacing(&plus, &element);
            if symbol != mention.symbol {
                let edit = GrammarEdit::ReplaceSymbol { production, index, symbol };
                patches.push(grammar.patch(edit)?);
            }
        }
    }
    Patch::all(patches)
}
