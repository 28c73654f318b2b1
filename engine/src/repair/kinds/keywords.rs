//! Rejects a keyword as a name, in the list that the others are in.

use super::usage::Usage;
use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, NewProduction, Patch};
use crate::grammar::{Grammar, Production, ProductionId, Role, SymbolId};
use crate::repair::candidate::Candidate;
use crate::repair::customs::Custom;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax;
use crate::syntax::{Level, Setting, Symbol};

fn rejecting(grammar: &Grammar, symbol: Symbol, token: SymbolId) -> Option<Patch> {
    let (level, sort) = grammar.symbol(token).split();
    let rejects = grammar.productions_of(token).iter().filter(|&&id| grammar.shape(id).is_reject);
    let is_spelled = |written: &&syntax::Production| {
        written.symbols.iter().all(|mention| mention.place.setting != Setting::Implied)
    };
    let near = rejects.rev().filter_map(|&id| grammar.written(id)).find(is_spelled);
    let near =
        near.or_else(|| grammar.definitions(token).find_map(|(id, _)| grammar.written(id)))?;
    let new = NewProduction {
        attribute: Some("reject"),
        ..NewProduction::new(level, vec![symbol], sort.clone())
    };
    grammar.patch(GrammarEdit::AddProduction { new, near })
}

/// The written productions of a symbol, if each is a literal or a choice of literals.
fn word_list(grammar: &Grammar, symbol: SymbolId) -> Option<Vec<&syntax::Production>> {
    let productions: Vec<_> =
        grammar.definitions(symbol).filter_map(|(id, _)| grammar.written(id)).collect();
    let is_words = |production: &&syntax::Production| match &production.symbols[..] {
        [only] => {
            only.symbol.text().is_some()
                || matches!(&only.symbol, Symbol::Alternative(all) if all.iter().all(|one| one.text().is_some()))
        }
        _ => false,
    };
    (!productions.is_empty() && productions.iter().all(is_words)).then_some(productions)
}

/// Adds a word to the last production of a list: as one more choice, or after it.
fn extending(
    grammar: &Grammar,
    level: Level,
    production: &syntax::Production,
    word: &Symbol,
) -> Option<Patch> {
    if let Symbol::Alternative(choices) = &production.symbols[0].symbol {
        let symbol = Symbol::Alternative(choices.iter().chain([word]).cloned().collect());
        return grammar.patch(GrammarEdit::ReplaceSymbol { production, index: 0, symbol });
    }
    let new = NewProduction::new(level, vec![word.clone()], production.result.symbol.clone());
    grammar.patch(GrammarEdit::AddProduction { new, near: production })
}

/// Whether the word in question is by custom a keyword in one place, and a name in all others.
pub(super) fn is_contextual(comparison: &Comparison) -> bool {
    let Some([Some((_, span)), _]) = comparison.parting_tokens() else { return false };
    Custom::ContextualKeywords.has(&comparison.input.text(span.clone()))
}

/// Ends the reject as the production ends that it misses, so that it takes in the same layout.
pub(super) fn reaching_layout(comparison: &Comparison) -> Option<Candidate> {
    let grammar = comparison.forest.grammar();
    let missed = comparison.missed_reject()?;
    let production = grammar.written(missed.reject)?;
    let symbol = grammar.written(missed.spaced)?.symbols.last()?.symbol.clone();
    let index = production.symbols.len();
    Features::of(Feature::Reserve)
        .and(Feature::ReviveCondition)
        .propose(grammar.patch(GrammarEdit::InsertSymbol { production, index, symbol }))
}

pub(super) fn reserving(usage: &Usage, comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let Some([Some((literal, _)), Some((token, _))]) = comparison.parting_tokens() else {
        return Vec::new();
    };
    let word = grammar.symbol(*literal);
    let is_contextual = is_contextual(comparison);
    let reserve = || Features::of(Feature::Reserve).when(is_contextual, Feature::AgainstCustom);
    let mut all = Vec::from_iter(reserve().propose(rejecting(grammar, word.clone(), *token)));
    let like_siblings = || reserve().clue_when(!is_contextual, Clue::LikeSiblings);
    let inside = grammar.reachable_from(*token, |_| true);
    let is_own_reject = |(_, production): &(ProductionId, &Production)| {
        let result = grammar.symbol(production.result()).without_level();
        production.is_reject()
            && (inside[production.result().index()]
                || result == grammar.symbol(*token).without_level())
    };
    let mut options = Vec::new();
    for (id, reject) in grammar.productions().filter(is_own_reject) {
        let (&[only], Some(written)) = (reject.symbols(), grammar.written(id)) else { continue };
        if written.symbols[0].place.setting == Setting::Implied {
            options.push(written.result.symbol.clone());
        } else if matches!(written.symbols[0].symbol, Symbol::Alternative(_)) {
            all.extend(like_siblings().propose(extending(grammar, reject.level, written, word)));
        } else if let Some(list) = word_list(grammar, only) {
            // Of `Keyword` and `Boolean`, the longer list is that of the keywords.
            let features = like_siblings().times(list.len().min(20) as f32, Feature::WordsInList);
            all.extend(features.propose(extending(
                grammar,
                grammar.symbol(only).split().0,
                list[list.len() - 1],
                word,
            )));
        }
    }
    let near = grammar.definitions(*literal).next().map(|(_, production)| production.span());
    if let Some((sort, near)) = options.into_iter().next().zip(near) {
        all.extend(
            like_siblings()
                .and(Feature::ReserveAllKeywords)
                .propose(grammar.patch(GrammarEdit::RejectKeywords { sort, near })),
        );
    }
    for list in grammar
        .symbols()
        .filter(|&symbol| grammar.role(symbol) == Role::Token && grammar.symbol(symbol).is_sort())
    {
        let sort = grammar.symbol(list).without_level();
        let has_word = |productions: Vec<&syntax::Production>| {
            productions.iter().any(|one| one.symbols[0].symbol.contains(word))
        };
        if usage.unused(sort).is_some() && word_list(grammar, list).is_some_and(has_word) {
            all.extend(
                Features::of(Feature::Reserve).with_clues(usage.unused(sort)).propose(rejecting(
                    grammar,
                    sort.clone(),
                    *token,
                )),
            );
        }
    }
    all
}

/// For a token that two sorts match: takes the words of one out of the other. The sort with fewer words keeps them.
pub(super) fn separating(comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let Some([Some((one, _)), Some((other, _))]) = comparison.parting_tokens() else {
        return Vec::new();
    };
    if comparison.is_run_of_tokens() {
        let run = grammar.symbol(*one).without_levels().list(None, false);
        let patch = rejecting(grammar, run, *other).or_else(|| not_only(grammar, *one, *other));
        return Vec::from_iter(Features::of(Feature::Reserve).propose(patch));
    }
    let candidate = |(kept, rejected): (SymbolId, SymbolId)| {
        let is_list = word_list(grammar, kept).is_some();
        let features =
            Features::of(if is_list { Feature::Reserve } else { Feature::RejectOtherSort })
                .clue_when(is_list, Clue::Customary);
        let patch = rejecting(grammar, grammar.symbol(kept).without_level().clone(), rejected)
            .or_else(|| not_only(grammar, kept, rejected));
        Some(features.propose(patch)?.with_focus(comparison.tops()))
    };
    [(*one, *other), (*other, *one)].into_iter().filter_map(candidate).collect()
}

/// A reject for a notation without one: beside `[0-9]`, `[a-z0-9]+` becomes `[0-9]* [a-z] [a-z0-9]*`.
fn not_only(grammar: &Grammar, narrow: SymbolId, wide: SymbolId) -> Option<Patch> {
    let only_production = |token: SymbolId| {
        let sort = grammar.symbol_id(grammar.symbol(token).bare())?;
        let &[only] = grammar.productions_of(sort) else { return None };
        grammar.written(only).filter(|written| written.symbols.len() == 1)
    };
    let shared = only_production(narrow)?.symbols[0].symbol.repeated_class()?;
    let production = only_production(wide)?;
    let old = &production.symbols[0].symbol;
    let list @ Symbol::List { may_be_empty: false, .. } = old.bare() else { return None };
    let class = list.repeated_class()?;
    let own = Some(class.difference(shared)).filter(|own| !own.is_empty())?;
    let any_of = |class| Symbol::Class(class).list(None, true);
    let row = vec![any_of(class.intersection(shared)), Symbol::Class(own), any_of(class.clone())];
    let symbol = old.replacing(list, &Symbol::Sequence(row));
    grammar.patch(GrammarEdit::ReplaceSymbol { production, index: 0, symbol })
}
