//! What a new production needs beside itself, so that it makes no other input ambiguous.

use super::operators;
use crate::dialect::{GrammarEdit, NewProduction, Patch};
use crate::generate::tokens;
use crate::grammar::{Grammar, ProductionId};
use crate::repair::kinds::priorities::for_new_operator;
use crate::repair::kinds::usage::Usage;
use crate::syntax::{self, Level, Setting, Symbol};

/// A rank for an operator, a longest match for a token, and for a keyword what its siblings have.
/// The patch is for `grammar`, which has the productions `new` that `before` lacks.
pub(in crate::repair) fn finishing(
    before: &Usage,
    grammar: &Grammar,
    new: &[ProductionId],
) -> Option<Patch> {
    let mut patches = Vec::new();
    for &id in new {
        let production = grammar.production(id);
        if production.level == Level::Lexical {
            patches.extend(longest_match(grammar, id));
            continue;
        }
        if !production.recursive_edges().is_empty() {
            patches.extend(match grammar.abilities().lists_alternatives {
                true => operators::levelling(grammar, id),
                false => for_new_operator(grammar, id),
            });
        }
        for word in keywords(grammar, id).filter(|word| !is_used(before, word)) {
            patches.extend(model(before, grammar, id).and_then(|model| like(grammar, model, word)));
        }
    }
    together(patches)
}

/// One that is in the way of an earlier one is left out.
pub(super) fn together(patches: impl IntoIterator<Item = Patch>) -> Option<Patch> {
    patches.into_iter().reduce(|all, next| all.and(&next).unwrap_or(all))
}

fn is_used(usage: &Usage, word: &Symbol) -> bool {
    word.text().is_some_and(|text| usage.is_used(text))
}

fn keywords(grammar: &Grammar, id: ProductionId) -> impl Iterator<Item = &Symbol> {
    let symbols = grammar.production(id).symbols().iter().map(|&symbol| grammar.symbol(symbol));
    symbols.map(Symbol::bare).filter(|symbol| symbol.text().is_some_and(tokens::is_word))
}

/// A keyword that is treated as most are: most of those of the siblings, or else of the grammar.
fn model<'a>(usage: &Usage, grammar: &'a Grammar, new: ProductionId) -> Option<&'a Symbol> {
    let used_in = |ids: Vec<ProductionId>| -> Vec<_> {
        let words = ids.into_iter().flat_map(|id| keywords(grammar, id));
        words.filter(|word| is_used(usage, word)).collect()
    };
    let siblings = grammar.definitions(grammar.shape(new).result);
    let mut words = used_in(siblings.map(|(id, _)| id).collect());
    if words.is_empty() {
        let phrases = grammar.productions().filter(|(_, one)| one.level == Level::ContextFree);
        words = used_in(phrases.map(|(id, _)| id).collect());
    }
    let (reserved, free): (Vec<_>, Vec<_>) =
        words.into_iter().partition(|word| word.text().is_some_and(|text| usage.is_reserved(text)));
    if reserved.len() >= free.len() { reserved } else { free }.pop()
}

/// Puts `word` into each restriction, reject and list of reserved words that has `model` and lacks it.
fn like(grammar: &Grammar, model: &Symbol, word: &Symbol) -> Option<Patch> {
    let usage = Usage::new(grammar);
    let text = word.text()?;
    let mut edits = Vec::new();
    if !usage.is_restricted(text) {
        for (_, restriction) in grammar.form.definition.restrictions() {
            let is_model = |one: &syntax::Mention| one.symbol == *model && is_spelled(one);
            if restriction.symbols.iter().any(is_model) {
                edits.push(GrammarEdit::ExtendRestriction { restriction, symbol: word.clone() });
            }
        }
    }
    if !usage.is_reserved(text) && usage.is_reserved(model.text()?) {
        for (level, production) in grammar.written_productions() {
            if production.has("reject") || usage.is_list_of_reserved(&production.result.symbol) {
                edits.extend(beside(level, production, model, word));
            }
        }
    }
    together(edits.into_iter().filter_map(|edit| grammar.patch(edit)))
}

fn is_spelled(mention: &syntax::Mention) -> bool {
    mention.place.setting != Setting::Implied
}

/// If a production is `model`, or a choice that has it: the same for `word`.
fn beside<'a>(
    level: Level,
    production: &'a syntax::Production,
    model: &Symbol,
    word: &Symbol,
) -> Option<GrammarEdit<'a>> {
    let [only] = &production.symbols[..] else { return None };
    match &only.symbol {
        Symbol::Alternative(choices) if choices.contains(model) => {
            let symbol = Symbol::Alternative(choices.iter().chain([word]).cloned().collect());
            Some(GrammarEdit::ReplaceSymbol { production, index: 0, symbol })
        }
        symbol if symbol == model && is_spelled(only) => {
            let new = NewProduction {
                attribute: production.has("reject").then_some("reject"),
                ..NewProduction::new(level, vec![word.clone()], production.result.symbol.clone())
            };
            Some(GrammarEdit::AddProduction { new, near: production })
        }
        _ => None,
    }
}

/// For a sort of tokens whose only production ends with a run of characters.
fn longest_match(grammar: &Grammar, id: ProductionId) -> Option<Patch> {
    let production = grammar.production(id);
    let written = grammar.written(id)?;
    let last = &written.symbols.last()?.symbol;
    if !matches!(last, Symbol::List { .. }) || grammar.definitions(production.result()).count() > 1
    {
        return None;
    }
    grammar.patch(GrammarEdit::AddRestriction {
        level: Level::Lexical,
        symbol: written.result.symbol.clone(),
        lookaheads: vec![vec![last.repeated_class()?.clone()]],
        near: production.span(),
    })
}
