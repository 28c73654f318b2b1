//! The input lacks a symbol of a production: makes the symbol optional, or drops it.

use super::siblings::has_neighbour;
use super::unbalanced;
use crate::diagnose::deviations::Deviation;
use crate::dialect::GrammarEdit;
use crate::generate::tokens;
use crate::grammar::{Item, Rule};
use crate::repair::customs::Custom;
use crate::repair::kinds::rewrite::{Idea, Reading};
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::Symbol;

pub(in crate::repair::kinds) fn missing<'a>(
    reading: &Reading<'a>,
    deviation: &Deviation,
    next: &Symbol,
) -> Vec<Idea<'a>> {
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
        let features = Features::of(Feature::StarForPlus)
            .clue_when(holds_arguments(reading, item), Clue::Customary)
            .when(usage.count(&star) > 0, Feature::KnownForm)
            .when(makes_empty_token, Feature::MakesTokenEmpty);
        return reading.replacing(deviation, list, &star, &features);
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
        && reading.chars[..deviation.span.start].last().is_some_and(|c| c.is_alphanumeric())
        && matches!(next, Symbol::Class(class) if class.ranges().len() > 1 && !class.contains(Some('\n')));
    let keyword = symbols[0].text().filter(|_| index == 1 && next.is_sort());
    let is_customary = keyword.is_some_and(|word| Custom::OptionalOperand.has(word));
    let base = Features::of(if next.text().is_some() {
        Feature::OptionalLiteral
    } else {
        Feature::OptionalSort
    })
    .when(is_suffix, Feature::OptionalSuffix)
    .when(reading.is_in_token(deviation) && is_last_solid(reading, item), Feature::MakesTokenEmpty)
    .clue_when(is_customary, Clue::Customary)
    .when(symbols.len() == 1 || is_bracket, Feature::OptionalBracketOrWhole)
    .when(symbols.len() > 1 && is_last_solid(reading, item), Feature::MakesPhraseEmpty)
    .when(
        next.is_sort() && usage.count(next) > 8 && usage.count(&next.clone().optional()) == 0,
        Feature::NeverOptionalElsewhere,
    );
    let mut ideas = Vec::new();
    let forms = [(next.clone().optional(), false), (next.clone().list(None, true), true)];
    for (form, is_list) in forms {
        let features = base
            .clone()
            .when(is_list, Feature::AsList)
            .when(usage.count(&form) > 0, Feature::KnownForm);
        let features = features.clue_when(
            has_neighbour(reading, &symbols, index..index + 1, &form),
            Clue::LikeSiblings,
        );
        ideas.extend(reading.replacing(deviation, next, &form, &features));
    }
    if reading.is_written(item) && symbols.len() > 1 {
        let mut rest = symbols.clone();
        rest.remove(index);
        let is_balancing =
            is_bracket && unbalanced(&symbols).is_some() && unbalanced(&rest).is_none();
        let features = Features::of(Feature::DropSymbol)
            .when(usage.is_last_use(next), Feature::LeavesSortUnused)
            .when(is_balancing, Feature::DropBalancesBrackets);
        ideas.extend(reading.idea(deviation, item, features, |production| {
            GrammarEdit::RemoveSymbol { production, index }
        }));
        let features = Features::of(Feature::SiblingWithoutSymbol)
            .when(is_bracket || is_only_literal || is_operand, Feature::SiblingLacksEssentialPart);
        ideas.extend(reading.sibling(deviation, rest.into_iter().cloned().collect(), features));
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
