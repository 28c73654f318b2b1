//! The input lacks a symbol of a production: makes the symbol optional, or drops it.

use super::siblings::has_neighbour;
use super::{COPY_SIBLING, KNOWN_FORM, NEW_LOOSE_END, UNLIKELY, unbalanced};
use crate::diagnose::deviations::Deviation;
use crate::generate::tokens;
use crate::grammar::{Item, Rule};
use crate::repair::candidate::{Clue, Prior, Weight};
use crate::repair::kinds::custom;
use crate::repair::kinds::rewrite::{Idea, Reading, Rewrite};
use crate::syntax::Symbol;

const STAR_FOR_PLUS: Weight = 1.8;
const OPTIONAL_SORT: Weight = 0.8;
const OPTIONAL_LITERAL: Weight = -1.5;
const DROP_SYMBOL: Weight = -3.0;

pub(in crate::repair::kinds) fn missing(
    reading: &Reading,
    deviation: &Deviation,
    next: &Symbol,
) -> Vec<Idea> {
    let Reading { usage, grammar, .. } = reading;
    let item = deviation.item;
    let production = grammar.production(item.production);
    if production.rule() == Rule::ListNext {
        return Vec::new();
    }
    // A list keeps its conditions.
    let list = if next.conditions().is_empty() { next } else { next.bare().without_level() };
    if let Symbol::List { element, separator, may_be_empty: false } = list {
        let star = element.as_ref().clone().list(separator.as_deref().cloned(), true);
        let makes_empty_token = reading.is_in_token(deviation) && is_last_solid(reading, item);
        let prior = Prior::new(STAR_FOR_PLUS)
            .with_if(holds_arguments(reading, item), Clue::Customary)
            .plus_if(usage.count(&star) > 0, KNOWN_FORM)
            .plus_if(makes_empty_token, UNLIKELY);
        return reading.replacing(deviation, list, &star, &prior);
    }
    let symbols = reading.symbols(item.production);
    let index = reading.index(item);
    let is_operand = grammar.next_symbol(item) == Some(production.result())
        && (index == 0 || index + 1 == symbols.len());
    let is_bracket = next.text().is_some_and(|text| text.chars().any(|c| tokens::nesting(c) != 0));
    let is_only_literal = next.text().is_some()
        && symbols.iter().filter(|symbol| symbol.text().is_some()).count() == 1;
    // As the `L` of a number is.
    let is_suffix = index > 0
        && matches!(next, Symbol::Class(class) if class.ranges().len() > 1 && !class.contains(Some('\n')));
    let keyword = symbols[0].text().filter(|_| index == 1 && next.is_sort());
    let is_customary = keyword.is_some_and(custom::has_optional_operand);
    let base = Prior::new(if next.text().is_some() { OPTIONAL_LITERAL } else { OPTIONAL_SORT })
        .plus_if(is_suffix, 1.0)
        .plus_if(reading.is_in_token(deviation) && is_last_solid(reading, item), UNLIKELY)
        .with_if(is_customary, Clue::Customary)
        .plus_if(symbols.len() == 1 || is_bracket, UNLIKELY)
        .plus_if(symbols.len() > 1 && is_last_solid(reading, item), UNLIKELY / 2.0)
        .plus_if(is_operand || is_only_literal, UNLIKELY / 2.0)
        .plus_if(
            next.is_sort() && usage.count(next) > 8 && usage.count(&next.clone().optional()) == 0,
            -1.0,
        );
    let mut ideas = Vec::new();
    for (form, weight) in [(next.clone().optional(), 0.0), (next.clone().list(None, true), -2.0)] {
        let prior = base.clone().plus(weight).plus_if(usage.count(&form) > 0, KNOWN_FORM);
        let prior = prior
            .with_if(has_neighbour(reading, &symbols, index..index + 1, &form), Clue::LikeSiblings);
        ideas.extend(reading.replacing(deviation, next, &form, &prior));
    }
    if reading.is_written(item) && symbols.len() > 1 {
        let mut rest = symbols.clone();
        rest.remove(index);
        let is_balancing =
            is_bracket && unbalanced(&symbols).is_some() && unbalanced(&rest).is_none();
        let prior = Prior::new(DROP_SYMBOL)
            .plus_if(usage.is_last_use(next), NEW_LOOSE_END)
            .plus_if(is_balancing, 2.0);
        ideas.push(reading.idea(
            deviation,
            item,
            Rewrite::Remove { production: item.production, index },
            prior,
        ));
        let prior =
            Prior::new(COPY_SIBLING).plus_if(is_bracket || is_only_literal || is_operand, UNLIKELY);
        ideas.push(reading.sibling(deviation, rest.into_iter().cloned().collect(), prior));
    }
    ideas
}

/// Whether the symbol after the dot stands between the parentheses of something like a call.
fn holds_arguments(reading: &Reading, item: Item) -> bool {
    if !reading.is_written(item) {
        return false;
    }
    let symbols = reading.symbols(item.production);
    let (before, from_dot) = symbols.split_at(reading.index(item));
    let (&[.., callee, opener], &[_, closer, ..]) = (before, from_dot) else { return false };
    callee.is_sort() && opener.text() == Some("(") && closer.text() == Some(")")
}

/// Whether all symbols but the one after the dot can be empty.
fn is_last_solid(reading: &Reading, item: Item) -> bool {
    let mut symbols = reading.grammar.production(item.production).symbols().iter().enumerate();
    symbols.all(|(dot, &symbol)| dot == item.dot() || reading.grammar.is_nullable(symbol))
}
