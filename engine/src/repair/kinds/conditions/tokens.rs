//! Faults of tokens that only a grammar with conditions has, or has such a cure for.

use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, Role, SymbolId};
use crate::repair::candidate::Candidate;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::{
    Condition, ConditionKind, Mention, Production, SortDefinition, SortKind, Symbol,
};

/// For `ifx` read as `if` and `x`: no name starts directly behind a letter.
pub(super) fn not_after_a_word(comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let Some([Some((short, span)), Some((long, _))]) = comparison.parting_tokens() else {
        return Vec::new();
    };
    let mut tokens = comparison.outlines.iter().flat_map(|outline| &outline.tokens);
    let next =
        tokens.find(|(symbol, own)| own.start == span.end && grammar.role(*symbol) == Role::Token);
    let class = grammar.tail_class(*long);
    // A token that can hold a space is a comment or a string, and no word.
    let is_in_a_word = span.end > 0
        && !class.contains(Some(' '))
        && class.contains(comparison.input.get(span.end - 1));
    let Some((next, _)) = next.filter(|_| is_in_a_word) else { return Vec::new() };
    let operand = Symbol::Class(class);
    let mut patches = starts_of(grammar, *next).into_iter().map(|first| {
        let condition =
            Condition::new(ConditionKind::NotPrecede, Some(operand.clone()), &first.span);
        grammar.patch(GrammarEdit::AddCondition { symbol: &first.span, condition })
    });
    let patch = patches
        .next()
        .flatten()
        .and_then(|first| patches.try_fold(first, |all, next| all.and(&next?)));
    // Between two names, the first is the one that ends too early.
    let is_after_keyword = grammar.role(*short) == Role::Literal;
    Vec::from_iter(
        Features::of(Feature::NotAfterWord)
            .when(!is_after_keyword, Feature::NotAfterName)
            .propose(patch),
    )
}

/// The first symbol of each production of a sort, unless it is a literal.
fn starts_of(grammar: &Grammar, token: SymbolId) -> Vec<&Mention> {
    let definitions = grammar.form.definition.definitions_of(grammar.symbol(token).bare());
    let firsts =
        definitions.flat_map(|one| one.productions()).filter_map(|one| one.symbols.first());
    firsts.filter(|first| first.symbol.text().is_none()).collect()
}

/// Makes a condition count that Rascal ignores in silence.
pub(super) fn ignored_conditions(comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let definition = &grammar.form.definition;
    let mut all = Vec::new();
    for (_, condition) in definition.conditions() {
        if let Some(operand) =
            condition.operand.as_ref().filter(|one| definition.words(one).is_empty())
        {
            let clue = Clue::IgnoredCondition(condition.span.compact_text());
            all.extend(
                Features::of(Feature::ReviveCondition)
                    .with_clues([clue])
                    .propose(reviving(grammar, condition, operand)),
            );
        }
    }
    all
}

fn reviving(grammar: &Grammar, condition: &Condition, operand: &Mention) -> Option<Patch> {
    let set = |operand: Symbol| grammar.patch(GrammarEdit::SetOperand { condition, operand });
    if operand.label.is_some() {
        return set(operand.symbol.clone());
    }
    if let Some(class) = operand.symbol.repeated_class() {
        return set(Symbol::Class(class.clone()));
    }
    let mut patches = grammar.form.definition.definitions_of(&operand.symbol).map(|definition| {
        grammar.patch(GrammarEdit::SetSortKind { definition, kind: SortKind::Keyword })
    });
    let first = patches.next()??;
    patches.try_fold(first, |all, next| all.and(&next?))
}

/// Whether it is defined with `syntax`, and has a character class or stands between quotes.
pub(super) fn is_spaced_token(definition: &SortDefinition) -> bool {
    let is_quote = |mention: &Mention| matches!(mention.symbol.text(), Some("\"" | "'" | "`"));
    let is_token = |production: &Production| {
        let mut parts = production.symbols.iter().flat_map(|mention| mention.symbol.parts());
        parts.any(|part| matches!(part, Symbol::Class(_)))
            || matches!(&production.symbols[..], [first, _, .., last] if is_quote(first) && is_quote(last))
    };
    definition.kind == SortKind::Syntax
        && !definition.is_start
        && definition.productions().any(is_token)
}

/// A token that is defined with `syntax` has layout between its characters.
pub(super) fn without_layout(comparison: &Comparison) -> Vec<Candidate> {
    let (forest, grammar) = (comparison.forest, comparison.forest.grammar());
    let is_used = |definition: &&SortDefinition| {
        let mut used = comparison.outlines.iter().flat_map(|outline| outline.productions(forest));
        used.any(|id| definition.span.contains(grammar.production(id).span()))
    };
    let definitions = grammar
        .form
        .definition
        .sort_definitions()
        .filter(|one| is_spaced_token(one))
        .filter(is_used);
    let edits = definitions
        .map(|definition| GrammarEdit::SetSortKind { definition, kind: SortKind::Lexical });
    edits.filter_map(|edit| Features::of(Feature::ToLexical).propose(grammar.patch(edit))).collect()
}
