//! The traps of Rascal's notation: what it accepts in silence, and then does not do.

mod alternatives;
mod tokens;

use super::Checker;
use crate::diagnostic::{Diagnostic, LintKind};
use crate::grammar::Meaning;
use crate::syntax::{
    Alternative, Condition, ConditionKind, Definition, Mention, Production, Remark, SortKind,
    Symbol,
};

/// Those that do not hide behind a failure or an ambiguity.
pub(super) fn further_traps(checker: &mut Checker) {
    reversed_ranges(checker);
    alternatives::check(checker);
    tokens::check(checker);
}

pub(super) fn ignored(checker: &mut Checker) {
    let definition = &checker.grammar.form.definition;
    for (production, condition) in definition.conditions() {
        let Some(operand) = &condition.operand else { continue };
        if definition.words(operand).is_empty() {
            checker.warn(LintKind::IgnoredCondition, why_ignored(definition, condition, operand));
            continue;
        }
        for ignored in definition.ignored_words(&operand.symbol) {
            let message = "conditions ignore this alternative of a keyword sort";
            let note = "they take only one literal, class or keyword sort, without a field label";
            checker.warn(
                LintKind::IgnoredCondition,
                Diagnostic::at(&ignored.span, message).note(note),
            );
        }
        let count = definition.words(operand).len();
        if count > 1 && matches!(condition.kind, ConditionKind::Follow | ConditionKind::Precede) {
            let message = format!("this demands all {count} words of the keyword sort at once");
            checker.warn(LintKind::AllKeywordsAtOnce, Diagnostic::at(&condition.span, message));
        }
        if condition.kind == ConditionKind::Differ
            && is_on_part_of_word(definition, production, condition)
        {
            let message = "this tests only the symbol before it, and not the whole word";
            let note =
                format!("put brackets around the word: `(… …) {}`", condition.span.compact_text());
            checker.warn(
                LintKind::PartialReserve,
                Diagnostic::at(&condition.span, message).note(note),
            );
        }
    }
}

/// As in `[a-z] [a-z]* \ K` or `Letter Letter* \ K`. Behind a mark, as in `"$" Id \ K`, it is meant.
fn is_on_part_of_word(
    definition: &Definition,
    production: &Production,
    condition: &Condition,
) -> bool {
    let is_characters = |symbol: &Symbol| {
        let element = match symbol.bare() {
            Symbol::List { element, separator: None, .. } => element,
            other => other,
        };
        let mut alternatives = definition.definitions_of(element).flat_map(|one| one.productions());
        let is_one_class = |one: &Production| matches!(&one.symbols[..], [only] if matches!(only.symbol, Symbol::Class(_)));
        matches!(element, Symbol::Class(_)) || alternatives.any(is_one_class)
    };
    production.symbols.len() > 1
        && production.symbols.iter().all(|one| is_characters(&one.symbol))
        && production.symbols.iter().any(|one| one.symbol.conditions().contains(condition))
}

fn why_ignored(definition: &Definition, condition: &Condition, operand: &Mention) -> Diagnostic {
    let text = operand.span.compact_text();
    let note = match (&operand.label, definition.kinds_of(&operand.symbol).next()) {
        (Some(label), _) => {
            format!("the field label `{label}` belongs to the operand; move it before the operator")
        }
        (None, Some(SortKind::Keyword)) => {
            format!("no alternative of `{text}` is one literal or class")
        }
        (None, Some(kind)) => {
            format!("`{text}` is defined with `{}`, and only `keyword` sorts count", kind.name())
        }
        (None, None) if operand.symbol.is_sort() => format!("`{text}` has no definition"),
        (None, None) => {
            "the operand must be a literal, a class or a keyword sort; write one condition for each"
                .to_owned()
        }
    };
    Diagnostic::at(&condition.span, "Rascal ignores this condition").note(note)
}

/// `!name` and `:name` for which the sort has no alternative.
pub(super) fn unknown_names(checker: &mut Checker) {
    let grammar = checker.grammar;
    let definition = &grammar.form.definition;
    for (_, declaration) in grammar.declarations() {
        if matches!(&declaration.meaning, Meaning::Except(bans) if bans.is_empty()) {
            let name = declaration.span().text().trim_start_matches('!').trim();
            let message = format!("the sort has no alternative `{name}`, so this bans nothing");
            let labels = grammar.productions().filter_map(|(_, one)| one.constructor());
            checker.warn(
                LintKind::UnknownName,
                Diagnostic::at(declaration.span(), message).nearest(name, labels),
            );
        }
    }
    for sort in definition.sort_definitions() {
        let siblings =
            definition.definitions_of(&sort.sort.symbol).flat_map(|one| one.productions());
        let labels: Vec<_> = siblings.filter_map(|production| production.constructor()).collect();
        for leaf in sort.leaves() {
            if let Alternative::Reference(name, span) = leaf
                && !labels.contains(&name.as_str())
            {
                let message = format!("`{}` has no alternative `{name}`", sort.name());
                checker.warn(
                    LintKind::UnknownName,
                    Diagnostic::at(span, message).nearest(name, labels.clone()),
                );
            }
        }
    }
}

/// A `|` with nothing on one side adds an empty alternative. Among operators nobody means that.
pub(super) fn stray_bars(checker: &mut Checker) {
    let grammar = checker.grammar;
    for (_, empty) in checker.reachable() {
        let mut siblings = grammar.definitions(empty.result());
        if grammar.abilities().lists_alternatives
            && empty.is_bare_empty()
            && siblings.any(|(_, sibling)| sibling.is_infix())
        {
            let name = checker.name(empty.result());
            let message = format!("this alternative is empty, so an operand of `{name}` can be");
            let note = "a `|` stands only between alternatives; one before the first adds this";
            checker.warn(LintKind::Slip, Diagnostic::at(empty.span(), message).note(note));
        }
    }
}

fn reversed_ranges(checker: &mut Checker) {
    for remark in checker.grammar.form.definition.remarks() {
        if let Remark::ReversedRange(span) = remark {
            let diagnostic =
                Diagnostic::at(span, "this range is reversed, and Rascal turns it round");
            checker.warn(LintKind::ReversedRange, diagnostic.note("for a dash, write `\\-`"));
        }
    }
}

/// The layout sort is put in as it is, and not as an optional.
pub(super) fn required_layout(checker: &mut Checker) {
    let grammar = checker.grammar;
    let definition = &grammar.form.definition;
    let layouts: Vec<&Symbol> =
        definition.sort_definitions().filter_map(|one| one.layout.as_ref()).collect();
    for (_, production) in checker.reachable() {
        let sort = production.result();
        if layouts.contains(&grammar.symbol(sort).without_level()) && !grammar.is_nullable(sort) {
            let message = format!(
                "the layout `{}` cannot be empty, so it is required between all symbols",
                checker.name(sort)
            );
            checker.warn(
                LintKind::RequiredLayout,
                Diagnostic::at(production.span(), message).note("make it a list with `*`"),
            );
            return;
        }
    }
}
