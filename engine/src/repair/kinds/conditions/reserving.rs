//! Reserves a word: in the keyword sort that its token has behind `\`, or else in a new one.

use crate::diagnose::AmbiguityKind;
use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, NewProduction, Patch};
use crate::forest::NodeId;
use crate::generate::tokens;
use crate::grammar::{Grammar, ProductionId, Role, SymbolId};
use crate::repair::candidate::Candidate;
use crate::repair::kinds::keywords::is_contextual;
use crate::repair::kinds::usage::Usage;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::{self, Condition, ConditionKind, Level, SortKind, Symbol};

pub(super) fn words(usage: &Usage, comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    if let Some([name, word]) = comparison.word_in_token() {
        return in_one_token(grammar, name, grammar.symbol(grammar.production(word).symbols()[0]));
    }
    let Some([Some((one, span)), Some((other, _))]) = comparison.parting_tokens() else {
        return Vec::new();
    };
    let text = comparison.input.text(span.clone());
    let mut all = Vec::new();
    for (kept, token) in [(*one, *other), (*other, *one)] {
        let Some(word) = literal_in(grammar, kept, &text) else { continue };
        if grammar.role(token) == Role::Token && literal_in(grammar, token, &text).is_none() {
            let features = Features::of(Feature::Reserve)
                .when(is_contextual(comparison), Feature::AgainstCustom)
                .when(grammar.role(kept) == Role::Token, Feature::WordOfOtherSort);
            all.extend(reserving(grammar, usage, &word, token, &features));
        }
    }
    all
}

/// `Id \ "yield"` in the one production that takes the word for a name.
pub(super) fn at_one_place(comparison: &Comparison, kind: AmbiguityKind) -> Option<Candidate> {
    let (forest, grammar) = (comparison.forest, comparison.forest.grammar());
    let [Some((literal, _)), Some((token, span))] = comparison.parting_tokens()? else {
        return None;
    };
    let is_name = |node: NodeId| forest.symbol(node) == *token && forest.span(node) == *span;
    let mut phrases = comparison.outlines.iter().flat_map(|outline| &outline.phrases);
    let (id, position) = phrases.find_map(|&(_, reading)| {
        let position =
            forest.child_nodes(reading).iter().position(|one| one.is_some_and(is_name))?;
        Some((forest.production(reading), position))
    })?;
    let mention =
        grammar.written(id)?.symbols.get(grammar.production(id).written_index(position))?;
    let word = grammar.symbol(*literal).bare().clone();
    let condition = Condition::new(ConditionKind::Differ, Some(word), &mention.span);
    let patch = grammar.patch(GrammarEdit::AddCondition { symbol: &mention.span, condition });
    let features = match kind {
        AmbiguityKind::MissedReject => Features::of(Feature::Reserve).and(Feature::ReviveCondition),
        _ if is_contextual(comparison) => {
            Features::of(Feature::Reserve).with_clues([Clue::Customary])
        }
        _ => Features::of(Feature::Except),
    };
    features.propose(patch)
}

/// A token has a word as an alternative of its own, and its pattern matches that word too.
fn in_one_token(grammar: &Grammar, name: ProductionId, word: &Symbol) -> Vec<Candidate> {
    let definition = &grammar.form.definition;
    let mut all = Vec::new();
    for list in definition.sort_definitions().filter(|one| one.kind == SortKind::Keyword) {
        if definition.words(&list.sort).contains(&word.bare()) {
            let patch = behind_backslash(grammar, &[name], &list.sort.symbol);
            all.extend(
                Features::of(Feature::Reserve).with_clues([Clue::LikeSiblings]).propose(patch),
            );
        }
    }
    all.extend(Features::of(Feature::Reserve).propose(behind_backslash(
        grammar,
        &[name],
        word.bare(),
    )));
    all
}

/// The literal by which a symbol derives a text, if it is one or has it as an alternative.
fn literal_in(grammar: &Grammar, symbol: SymbolId, text: &str) -> Option<Symbol> {
    let inside = grammar.reachable_from(symbol, |_| true);
    let is_rejected =
        |id: SymbolId| grammar.rank(id).is_some() && grammar.role(id) != Role::Literal;
    if grammar.symbols().any(|id| inside[id.index()] && is_rejected(id)) {
        return None;
    }
    let mut symbols =
        grammar.symbols().filter(|id| inside[id.index()]).map(|id| grammar.symbol(id));
    let is_it = |symbol: &&Symbol| symbol.text().is_some_and(|own| own.eq_ignore_ascii_case(text));
    symbols.find(is_it).map(|symbol| symbol.bare().clone())
}

fn reserving(
    grammar: &Grammar,
    usage: &Usage,
    word: &Symbol,
    token: SymbolId,
    features: &Features,
) -> Vec<Candidate> {
    let definition = &grammar.form.definition;
    let mut all = Vec::new();
    // Where the token is a name that has keywords, the word joins them.
    for (production, condition) in reservations(grammar, token) {
        let Some(operand) = condition.operand.as_ref() else { continue };
        let features = like_siblings(features);
        if is_on_last_of_several(production, condition) {
            let patch = grammar.patch(GrammarEdit::ExtendCondition { production, condition });
            all.extend(features.clone().with_clues([Clue::TestsOnlyAPart]).propose(patch));
        }
        let last =
            definition.definitions_of(&operand.symbol).flat_map(|one| one.productions()).last();
        let patch = last.and_then(|near| {
            let new =
                NewProduction::new(Level::Lexical, vec![word.clone()], operand.symbol.clone());
            grammar.patch(GrammarEdit::AddProduction { new, near })
        });
        all.extend(features.propose(patch));
    }
    let names = names_in(grammar, token);
    for list in definition.sort_definitions().filter(|one| one.kind == SortKind::Keyword) {
        let sort = &list.sort.symbol;
        if definition.words(&list.sort).contains(&word) {
            let features = like_siblings(features).with_clues(usage.unused(sort));
            all.extend(features.propose(behind_backslash(grammar, &names, sort)));
        }
    }
    all.extend(
        features
            .clone()
            .when(!all.is_empty(), Feature::SecondKeywordList)
            .propose(new_keywords(grammar, &names, word)),
    );
    all
}

/// A word that by custom stays a name is not like the other keywords.
fn like_siblings(features: &Features) -> Features {
    features.clone().clue_when(!features.has(Feature::AgainstCustom), Clue::LikeSiblings)
}

/// Each `\` in the productions that a token is made of.
fn reservations(grammar: &Grammar, token: SymbolId) -> Vec<(&syntax::Production, &Condition)> {
    let inside = grammar.reachable_from(token, |_| true);
    let is_inside = |written: &syntax::Production| {
        let mut all = grammar.productions();
        all.any(|(_, one)| inside[one.result().index()] && *one.span() == written.span)
    };
    let own = grammar.symbol(token).conditions();
    let mut all = grammar.form.definition.conditions();
    all.retain(|(production, condition)| {
        condition.kind == ConditionKind::Differ
            && (own.contains(condition) || is_inside(production))
    });
    all
}

fn is_on_last_of_several(production: &syntax::Production, condition: &Condition) -> bool {
    matches!(&production.symbols[..], [_, .., last] if last.symbol.conditions().contains(condition))
}

/// The productions of a token that match names: those with a class at the top, or in a list there.
fn names_in(grammar: &Grammar, token: SymbolId) -> Vec<ProductionId> {
    let mut sorts = indexmap::IndexSet::from([token]);
    let mut found = Vec::new();
    let mut next = 0;
    while let Some(&sort) = sorts.get_index(next) {
        next += 1;
        for (id, production) in grammar.definitions(sort) {
            match *production.symbols() {
                [only] if grammar.symbol(only).bare().is_sort() => _ = sorts.insert(only),
                [first, ..] if grammar.role(first) != Role::Literal => found.push(id),
                _ => {}
            }
        }
    }
    found
}

fn behind_backslash(grammar: &Grammar, names: &[ProductionId], words: &Symbol) -> Option<Patch> {
    let patches = names
        .iter()
        .map(|&id| grammar.patch(GrammarEdit::Reserve { production: grammar.written(id)?, words }));
    Patch::all(patches.collect::<Option<Vec<_>>>()?)
}

/// The first list of keywords gets the word alone: reserving others might refuse inputs that parse.
fn new_keywords(grammar: &Grammar, names: &[ProductionId], word: &Symbol) -> Option<Patch> {
    let definition = &grammar.form.definition;
    let numbered = (2..).map(|number| format!("Keywords{number}"));
    let mut names_to_try =
        ["Keywords".to_owned(), "Reserved".to_owned()].into_iter().chain(numbered);
    let name = names_to_try
        .find(|name| definition.definitions_of(&Symbol::sort(name)).next().is_none())?;
    let after = grammar.production(*names.first()?).span();
    word.text().filter(|text| tokens::is_word(text))?;
    let list = grammar.patch(GrammarEdit::AddKeywords {
        name: &name,
        words: vec![word.clone()],
        after,
    })?;
    behind_backslash(grammar, names, &Symbol::sort(&name))?.and(&list)
}
