//! Finds out whether an input was only parsed with the wrong start symbol.
//!
//! Nearly any fragment is a phrase of some sort, so only a sort for whole files is advised.

use super::cause::Cause;
use super::trial::Trials;
use crate::batch::Attempt;
use crate::grammar::{Grammar, Notation, Role, Rule, Starts, SymbolId};
use crate::source::Span;

/// The input of `trials` may be an excerpt of the `whole` one.
pub(super) fn other_start_symbol(trials: &Trials, whole: &Trials) -> Option<Cause> {
    let grammar = &trials.grammar;
    let start_of = |sort: &str| grammar.language().start_symbol(Some(sort));
    let mut sorts = sorts_of_input(trials)?;
    let for_files = sorts_for_files(grammar);
    sorts.retain(|sort| {
        for_files.iter().any(|own| own == sort || start_of(own).as_ref() == Some(sort))
    });
    if !sorts.is_empty() && whole.input.chars() != trials.input.chars() {
        let of_whole = sorts_of_input(whole)?;
        sorts.retain(|sort| of_whole.contains(sort));
    }
    // `start[S]` is worth naming only if the input needs the layout around `S`.
    let with_layout: Vec<_> = sorts.iter().filter_map(|sort| start_of(sort)).collect();
    sorts.retain(|sort| !with_layout.contains(sort));
    let mut declared = None;
    if grammar.form.starts == Starts::Declared {
        let first = grammar.productions().find(|(_, production)| production.rule() == Rule::Start);
        declared = first.map(|(_, first)| first.span().clone());
    }
    let sort = declared.as_ref().map_or("", Span::text);
    let declared_name = start_of(sort).unwrap_or_else(|| sort.to_owned());
    (!sorts.is_empty()).then_some(Cause::StartSymbol { sorts, declared, declared_name })
}

/// The most specific first.
fn sorts_of_input(trials: &Trials) -> Option<Vec<String>> {
    let any_start = trials.grammar.with_starts(Starts::EveryPhrase).ok()?;
    let Attempt::Accepted(forest, root) = trials.attempt(any_start, &trials.input) else {
        return None;
    };
    let phrases = forest.readings(root.into()).filter_map(|reading| forest.injected(root, reading));
    let solid = phrases.filter(|phrase| !forest.span(phrase.node).is_empty());
    let mut symbols: Vec<_> = solid.map(|phrase| forest.symbol(phrase.node)).collect();
    let order = forest.grammar().span_order();
    symbols.sort_by_key(|symbol| order[symbol.index()]);
    let mut sorts = names(forest.grammar(), symbols);
    sorts.dedup();
    Some(sorts)
}

/// The start symbols that are in use or declared. If the user has chosen none, also each sort
/// that has a start symbol in it and is itself in no other: there the declaration is too low.
fn sorts_for_files(grammar: &Grammar) -> Vec<String> {
    let mut sorts = start_symbols(grammar);
    if grammar.form.starts != Starts::Declared {
        let declared = grammar.with_starts(Starts::Declared).ok();
        let declared = declared.iter().flat_map(|other| names(other, start_symbols(other)));
        return declared.chain(names(grammar, sorts)).collect();
    }
    let mut is_used = vec![false; grammar.symbol_count()];
    for symbol in grammar.productions().flat_map(|(_, production)| production.symbols()) {
        is_used[symbol.index()] = true;
    }
    let is_above_start = |&sort: &SymbolId| {
        let is_inside = grammar.reachable_from(sort, |_| true);
        sorts.iter().any(|start| is_inside[start.index()])
    };
    let unused =
        grammar.symbols().filter(|&id| !is_used[id.index()] && grammar.symbol(id).is_sort());
    let tops: Vec<_> = unused.filter(is_above_start).collect();
    sorts.extend(tops);
    names(grammar, sorts)
}

/// Without the layout around them.
pub(super) fn start_symbols(grammar: &Grammar) -> Vec<SymbolId> {
    let start = grammar.production(grammar.top()).symbols()[0];
    let all = grammar.definitions(start).flat_map(|(_, production)| production.symbols());
    all.copied().filter(|&symbol| grammar.role(symbol) != Role::Layout).collect()
}

fn names(grammar: &Grammar, symbols: Vec<SymbolId>) -> Vec<String> {
    symbols.into_iter().map(|symbol| grammar.symbol_text(symbol, Notation::Written)).collect()
}
